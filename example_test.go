package coppice_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/coppice-mt/coppice"
)

// The examples share a model that [coppice.Train] has learned from this corpus.
// Each line of the source is a parse tree, but CoNLL-U or plain text would do too.
const (
	english = `(S (NP (D the) (N girl)) (VP (V opens) (NP (D the) (N door))))
(S (NP (D the) (N woman)) (VP (V opens) (NP (D the) (N bottle))))
(S (NP (D the) (N girl)) (VP (V sees) (NP (D the) (N woman))))
(S (NP (D the) (N woman)) (VP (V sees) (NP (D the) (N cat))))
(S (NP (D the) (N cat)) (VP (V sees) (NP (D the) (N door))))
(S (NP (D the) (N woman)) (VP (V sleeps)))
(S (NP (D the) (N cat)) (VP (V sleeps)))
(S (NP (D the) (N girl)) (VP (V sleeps)))
(S (NP (D the) (N cat)) (VP (V sleeps)))
(S (NP (D the) (N girl)) (VP (V sees) (NP (D the) (N bottle))))
(S (NP (D the) (N cat)) (VP (V sleeps)))
`
	french = `la fille ouvre la porte
la femme ouvre la bouteille
la fille voit la femme
la femme voit la chatte
la chatte voit la porte
la femme dort
la chatte dort
la fille sommeille
la chatte dort
la fille voit la bouteille
la chatte sommeille
`
	// newSentences are not in the corpus, or not with this translation.
	newSentences = `(S (NP (D the) (N cat)) (VP (V opens) (NP (D the) (N bottle))))
(S (NP (D the) (N woman)) (VP (V sleeps)))
`
)

func ExampleTrain() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()

	model, err := coppice.Train(ctx, filepath.Join(dir, "model"), strings.NewReader(english), strings.NewReader(french), coppice.TrainOptions{})
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = model.Close() }()

	best, err := model.Translate(ctx, "(S (NP (D the) (N woman)) (VP (V opens) (NP (D the) (N door))))")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(best.Text)
	// Output: la femme ouvre la porte
}

// A model translates the sentences of any reader.
func Example() {
	model, err := coppice.Open(modelDir)
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = model.Close() }()

	lists := model.TranslateAll(context.Background(), strings.NewReader(newSentences), coppice.ListOptions{})
	for list, err := range lists.All() {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(list.Best())
	}
	// Output:
	// la chatte ouvre la bouteille
	// la femme dort
}

// One decoding serves any number of weights. The feature egfp is the log probability
// of a rule's target given its source, so a negative weight favours rare translations.
func ExampleStore_WithWeights() {
	ctx := context.Background()
	model, err := coppice.Open(modelDir)
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = model.Close() }()

	if err := model.Decode(ctx, strings.NewReader(newSentences), storePath); err != nil {
		log.Fatal(err)
	}
	store, err := model.OpenStore(storePath)
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = store.Close() }()

	rarer := store.WithWeights(model.Weights().With("egfp", -3))
	for _, s := range []*coppice.Store{store, rarer} {
		if err := s.KBest(ctx, coppice.ListOptions{}).Print(os.Stdout, "text"); err != nil {
			log.Fatal(err)
		}
	}
	// Output:
	// la chatte ouvre la bouteille
	// la femme dort
	// la chatte ouvre la bouteille
	// la femme sommeille
}

// Forcing tells whether the rules can produce a reference, and if not, why.
func ExampleStore_Force() {
	store, closeAll := openExampleStore()
	defer closeAll()

	references := strings.NewReader("la chatte ouvre le flacon\nla femme sommeille\n")
	for list, err := range store.Force(context.Background(), references, coppice.ListOptions{}).All() {
		if err != nil {
			log.Fatal(err)
		}
		if list.Forcing.Derivations.Sign() > 0 {
			fmt.Println("reached:", list.Best())
		} else {
			fmt.Println("no rule writes", list.Forcing.Missing)
		}
	}
	// Output:
	// no rule writes [le flacon]
	// reached: la femme sommeille
}

// Tuning finds weights under which the store gives the references.
func ExampleStore_Tune() {
	ctx := context.Background()
	store, closeAll := openExampleStore()
	defer closeAll()

	references := strings.NewReader("la chatte ouvre la bouteille\nla femme sommeille\n")
	tuned, err := store.Tune(ctx, references, coppice.TuneOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("BLEU %.0f\n", tuned.After)
	if err := store.WithWeights(tuned.Weights).Rerank(ctx, coppice.ListOptions{}).Print(os.Stdout, "text"); err != nil {
		log.Fatal(err)
	}
	// Output:
	// BLEU 100
	// la chatte ouvre la bouteille
	// la femme sommeille
}

package parser_test

import (
	"context"
	"fmt"
	"iter"
	"math/rand/v2"
	"strings"
	"sync"

	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/rtg/treebank"
	"github.com/coppice-mt/coppice/text/parser"
)

// toySentence draws a sentence of a small English, in CoNLL-U. It has a clitic, a
// multiword token ("atte" for "at the"), numbers with a space, and an arc that
// crosses another ("the dog barked at cats too", where "too" goes with "dog").
func toySentence(random *rand.Rand) string {
	var rows []string
	n := 0
	add := func(form, lemma, tag string, head int, relation string, glued bool) {
		n++
		misc := map[bool]string{true: "SpaceAfter=No", false: "_"}[glued]
		rows = append(rows, fmt.Sprintf("%d\t%s\t%s\t%s\t_\t_\t%d\t%s\t_\t%s\n", n, form, lemma, tag, head, relation, misc))
	}
	pick := func(words string) string {
		list := strings.Fields(words)
		return list[random.IntN(len(list))]
	}
	const nouns, verbs = "dog cat bird cow girl boy duck goat", "bark look jump shout wink point"
	subject, verb, object, stress := pick(nouns), pick(verbs), pick(nouns), random.IntN(3) == 0
	add("The", "the", "DET", 2, "det", false)
	root := 3 + 2*random.IntN(2)
	add(subject, subject, "NOUN", root, "nsubj", false)
	if root == 5 {
		add("did", "do", "AUX", root, "aux", true)
		add("n't", "not", "PART", root, "advmod", false)
		add(verb, verb, "VERB", 0, "root", false)
	} else {
		add(verb+"ed", verb, "VERB", 0, "root", false)
	}
	if random.IntN(2) == 0 {
		rows = append(rows, fmt.Sprintf("%d-%d\tatte\t_\t_\t_\t_\t_\t_\t_\t_\n", n+1, n+2))
		add("at", "at", "ADP", root+3, "case", false)
		add("the", "the", "DET", root+3, "det", false)
	} else {
		number := pick("2 7 40") + " 000"
		add("at", "at", "ADP", root+3, "case", false)
		add(number, number, "NUM", root+3, "nummod", false)
	}
	add(object+"s", object, "NOUN", root, "obl", !stress)
	if stress {
		add("too", "too", "ADV", 2, "advmod", true)
	}
	add(".", ".", "PUNCT", root, "punct", false)
	return strings.Join(rows, "") + "\n"
}

func toyTreebank(seed uint64, sentences int) string {
	random := rand.New(rand.NewPCG(seed, 0))
	var text strings.Builder
	for range sentences {
		text.WriteString(toySentence(random))
	}
	return text.String()
}

func read(conllu string) iter.Seq2[treebank.Sentence, error] {
	return must.Get(treebank.NewReader(strings.NewReader(conllu), "toy", "conllu")).Sentences()
}

func train(conllu string, o parser.TrainOptions) *parser.Parser {
	return must.Get(parser.Train(context.Background(), read(conllu), o))
}

var toyParser = sync.OnceValue(func() *parser.Parser { return train(toyTreebank(1, 120), parser.TrainOptions{Epochs: 12}) })

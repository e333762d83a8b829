package parser

import (
	"context"
	"errors"
	"iter"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/coppice-mt/coppice/internal/base/parallel"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/rtg/treebank"
	"github.com/coppice-mt/coppice/text/parser/internal/annotated"
	"github.com/coppice-mt/coppice/text/parser/internal/encoder"
	"github.com/coppice-mt/coppice/text/parser/internal/lemma"
	"github.com/coppice-mt/coppice/text/parser/internal/segment"
	"github.com/coppice-mt/coppice/text/parser/internal/syntax"
)

// TrainOptions adjusts [Train]. The zero value gives the defaults.
type TrainOptions struct {
	// Dev, if not nil, holds other sentences. They choose among the last epochs.
	Dev iter.Seq2[treebank.Sentence, error]
	// Epochs is the number of passes over the treebank. By default a small treebank
	// gets more than a large one.
	Epochs int
	// Threads limits the threads, of which training can use three. It does not
	// change the result.
	Threads int
	// Progress, if not nil, is called before the first epoch and after each.
	Progress func(done, epochs int)
}

// defaultEpochs shows the network about three million words.
func defaultEpochs(words int) int { return min(max(3_200_000/words, 6), 40) }

// Train learns a parser from the sentences of a treebank, in their order, as
// [treebank.Reader.Sentences] yields them. It skips empty sentences, and stops at a
// bad one.
func Train(ctx context.Context, sentences iter.Seq2[treebank.Sentence, error], o TrainOptions) (*Parser, error) {
	train, err := collect(sentences)
	if err != nil {
		return nil, err
	}
	dev, err := collect(o.Dev)
	if err != nil {
		return nil, err
	}
	trainer, err := syntax.NewTrainer(train)
	if err != nil {
		return nil, err
	}
	epochs := o.Epochs
	if epochs <= 0 {
		epochs = defaultEpochs(countWords(train))
	}

	if o.Progress == nil {
		o.Progress = func(_, _ int) {}
	}
	o.Progress(0, epochs)

	var t tables
	threads := parallel.Threads(o.Threads)
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(threads)
	group.Go(func() (err error) {
		t.Lemmas = trainLemmas(train)
		t.Segmenter, err = segment.Train(ctx, train, epochs)
		return err
	})
	group.Go(func() error {
		best := -1
		return trainer.Train(ctx, encoder.Course{Epochs: epochs, AfterEpoch: func(done int) {
			// The rate of learning falls to nothing, so an early epoch is never the best.
			if done == epochs || dev != nil && done > epochs-4 {
				if right := rightArcs(trainer.Model, dev); right >= best {
					best, t.Syntax = right, trainer.Tables()
				}
			}
			o.Progress(done, epochs)
		}}, threads > 1)
	})
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return fromTables(t)
}

func collect(sentences iter.Seq2[treebank.Sentence, error]) ([]annotated.Sentence, error) {
	if sentences == nil {
		return nil, nil
	}
	var all []annotated.Sentence
	for s, err := range sentences {
		if err := errors.Join(err, s.Err); err != nil {
			return nil, err
		}
		if s.Forest == nil || s.Forest.Empty() {
			continue
		}
		sentence := annotated.Sentence{Words: s.Forest.Best().Dependencies().Lowered()}
		forms := annotated.Forms(sentence.Words)
		if len(forms) == 0 || slices.Contains(forms, "") {
			continue
		}
		for _, token := range s.Tokens() {
			sentence.Tokens = append(sentence.Tokens, annotated.Token{Form: token.Form, Words: forms[token.From:token.To], SpaceAfter: token.SpaceAfter})
		}
		all = append(all, sentence)
	}
	return all, nil
}

func countWords(sentences []annotated.Sentence) (words int) {
	for _, s := range sentences {
		words += len(s.Words)
	}
	return words
}

func trainLemmas(sentences []annotated.Sentence) lemma.Tables {
	counts := map[lemma.Word]map[string]int{}
	for _, s := range sentences {
		for _, word := range s.Words {
			if base := word.Word.Factor(tree.Lemma); strings.Trim(base, tree.Unset) != "" {
				query := lemmaQuery(word.Word.Label, syntax.TagOf(word))
				if counts[query] == nil {
					counts[query] = map[string]int{}
				}
				counts[query][base]++
			}
		}
	}
	return lemma.Train(counts)
}

// rightArcs counts the words to which a model gives their true head and relation.
func rightArcs(model *syntax.Model, sentences []annotated.Sentence) (right int) {
	for _, s := range sentences {
		if len(s.Words) > syntax.MaxWords {
			continue
		}
		_, trees := model.Parse(annotated.Forms(s.Words), 1)
		for i, arc := range trees[0].Arcs {
			if arc.Head == s.Words[i].Head && arc.Relation == s.Words[i].Relation {
				right++
			}
		}
	}
	return right
}

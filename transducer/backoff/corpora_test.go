package backoff_test

import (
	"context"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/train"
	"github.com/coppice-mt/coppice/internal/testing/corpora"
	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/rtg/treebank"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/learn"
)

// firstPairs aligns a corpus and returns its first n pairs.
func firstPairs(tb testing.TB, dir, source, target string, n int) (pairs []*learn.Pair) {
	tb.Helper()
	o := train.Plain()
	o.Source.Path, o.Target.Path = corpora.Path(tb, "corpora", dir, source), corpora.Path(tb, "corpora", dir, target)
	must.Get(0, train.WithPairs(context.Background(), o, func(corpus learn.Corpus) error {
		for p, err := range corpus {
			if pairs = append(pairs, p); err != nil || len(pairs) == n {
				return err
			}
		}
		return nil
	}))
	return pairs
}

func lastSentences(tb testing.TB, dir, file string, n int) (inputs []*tree.Forest) {
	tb.Helper()
	in := must.Get(textio.Open(corpora.Path(tb, "corpora", dir, file), ""))
	defer func() { _ = in.Close() }()
	for s, err := range must.Get(treebank.NewReader(in, file, "")).Sentences() {
		if inputs = append(inputs, must.Get(s, err).Forest); s.Forest.Empty() {
			inputs = inputs[:len(inputs)-1]
		}
	}
	return inputs[max(len(inputs)-n, 0):]
}

// The models see very little, so that nearly every node backs off.
func TestEverySentenceIsTranslated(t *testing.T) {
	const withTrees = "ghkm stsg mbot em gibbs psdig psdig-ngram"
	for _, c := range []struct{ dir, source, target, test, learners string }{
		{"atis-en-tr", "dev.en.conllu.gz", "dev.tr.conllu.gz", "test.en.conllu.gz", withTrees},
		{"cdt-da-en", "dev.en.conllu.gz", "dev.da.conllu.gz", "test.en.conllu.gz", withTrees},
		{"pud", "en.conllu.gz", "cs.conllu.gz", "en.conllu.gz", withTrees},
		{"enja", "dev.en.trees.gz", "dev.ja.txt.gz", "test.en.trees.gz", "ghkm mbot psdig-ngram"},
		{"enja", "dev.en.trees.gz", "dev.ja.txt.gz", "test.en.forests.gz", "ghkm psdig-ngram"},
	} {
		pairs, inputs := firstPairs(t, c.dir, c.source, c.target, 30), lastSentences(t, c.dir, c.test, 40)
		for i, learner := range strings.Fields(c.learners) {
			chain, how := defaultChain(learner), []tree.Binarization{tree.Head, tree.Right, tree.None}[i%3]
			if learner == "stsg" {
				chain = "drop,word,keep"
			}
			s := learned(pairs, options(how), learner, chain, nil)
			for n, input := range inputs {
				if best := s.best(s.decode(tree.Binarize(input, how)), 1); len(best) == 0 || len(best[0].Words) == 0 {
					t.Errorf("%s/%s, %s: sentence %d has no translation", c.dir, c.test, learner, n)
				}
			}
		}
	}
}

func BenchmarkChains(b *testing.B) {
	pairs := firstPairs(b, "cdt-da-en", "train.en.conllu.gz", "train.da.conllu.gz", 1000)
	inputs := lastSentences(b, "cdt-da-en", "dev.en.conllu.gz", 100)
	for i := range inputs {
		inputs[i] = tree.Binarize(inputs[i], tree.Head)
	}
	for _, chain := range []string{"unknown", "drop,word,keep", defaultChain("ghkm"), defaultChain("psdig")} {
		b.Run(chain, func(b *testing.B) {
			s := learned(pairs, options(tree.Head), "ghkm", chain, nil)
			decoder, scorer := transducer.NewDecoder(s.model, s.chain), transducer.NewScorer(s.model, s.chain)
			scorer = scorer.WithWeights(scorer.Vector(s.weights))
			b.ReportAllocs()
			for b.Loop() {
				for _, input := range inputs {
					must.Get(scorer.Chart(must.Get(decoder.Apply(input))))
				}
			}
		})
	}
}

package train

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/shard"
	"github.com/coppice-mt/coppice/transducer/contextual"
)

const contextFile = "context.model"

// pairsForLull is about the size of corpus from which scoring the rules takes longer
// than fitting the context model, so that the one can hide the other.
const pairsForLull = 20_000

func planContext(_ context.Context, r *run) error {
	if !r.Context {
		return nil
	}
	r.settings.Context = contextFile
	s := stage{name: "context", inTask: true, after: r.afterCasing("align"), settings: fmt.Sprint(r.caseName(), r.corpus.strideFor(r.contextWords())), make: r.learnContext}
	if r.corpus.len() >= pairsForLull {
		s.beside = "rules"
	}
	r.plan(s)
	return nil
}

func (r *run) learnContext(ctx context.Context, dir string) (result, error) {
	pairs, err := r.pairs(shard.Part{})
	if err != nil {
		return result{}, err
	}
	m, err := contextual.TrainOnSample(ctx, pairs, r.corpus.strideFor(r.contextWords()))
	if err != nil {
		return result{}, err
	}
	account := counted(m.NumCandidates(), "choice") + " of a word, and the order of words, given the sentence"
	return result{account, contextual.Weights()}, textio.WriteFile(filepath.Join(modelFiles(dir), contextFile), m.Write)
}

// contextWords returns about the most source words that the regressions are fitted
// to. Their time goes with that number.
func (r *run) contextWords() int {
	if r.Network {
		return 5_000_000
	}
	return 1_500_000
}

// strideFor returns n such that every nth pair makes a sample of at most about so
// many source words.
func (c *corpus) strideFor(words int) int {
	total := 0
	for n, kept := range c.kept {
		if kept {
			total += int(c.source.sentences[n].words)
		}
	}
	return 1 + total/words
}

package train

import (
	"context"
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
	s := stage{name: "context", after: r.afterCasing("align"), settings: r.caseName(), make: r.learnContext}
	if r.corpus.len() >= pairsForLull {
		s.beside = "rules"
	}
	r.plan(s)
	return nil
}

func (r *run) learnContext(ctx context.Context, dir string) (result, error) {
	pairs, err := r.pairs(shard.Part{Number: 1, Count: 1 + r.corpus.len()/contextual.MostPairs})
	if err != nil {
		return result{}, err
	}
	m, err := contextual.Train(ctx, pairs)
	if err != nil {
		return result{}, err
	}
	account := counted(m.NumCandidates(), "choice") + " of a word, and the order of words, given the sentence"
	return result{account, contextual.Weights()}, textio.WriteFile(filepath.Join(modelFiles(dir), contextFile), m.Write)
}

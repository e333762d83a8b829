package pipeline

import (
	"context"
	"fmt"
	"math/big"
	"strings"
	"sync/atomic"

	"github.com/coppice-mt/coppice/internal/engine/reference"
	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/transducer"
)

// forcedPool is the least number of a reference's derivations that are
// rescored. A word language model gives them all the same score, but a feature
// of tags or trees may reorder them.
const forcedPool = 100

// References reads one reference for each sentence of the store, in the case
// that the model writes. The format is one of package treebank, or "".
func (e *Engine) References(path, format string) ([][]string, error) {
	settings := &e.Model.Settings
	references, found, surplus := make([][]string, e.Len()), 0, false
	err := reference.Each(path, reference.Options{Format: format, Encoding: e.options.Encoding, Lowercase: settings.Lowercase}, func(words []string) {
		if found < len(references) {
			references[found] = words
		}
		found++
		surplus = surplus || found > len(references) && len(words) > 0
	})
	if err != nil {
		return nil, err
	}
	if surplus || !e.emptyFrom(found) { // blank lines at the end of either file shift nothing
		return nil, fmt.Errorf("%s: found %d sentences, want %d, as in %s", path, found, e.Len(), e.options.Store)
	}
	if settings.Truecaser != "" && settings.Casing != "" {
		truecaser, err := casing.Open(e.Model.Path(settings.Casing))
		if err != nil {
			return nil, err
		}
		for i, words := range references {
			references[i] = truecaser.Truecase(words)
		}
	}
	return references, nil
}

// emptyFrom reports whether the store has only empty sentences from this one on.
func (e *Engine) emptyFrom(id int) bool {
	for ; id < e.Len(); id++ {
		if s := e.Read(id); s.Err != nil || !s.Forest.Input().Empty() {
			return false
		}
	}
	return true
}

// Forced returns the k best derivations of a reference, under all features.
func (e *Engine) Forced(c *transducer.Chart, words []string, k int) (*transducer.Forced, error) {
	if c.Forest().Input().Empty() && len(words) == 0 {
		return &transducer.Forced{Count: big.NewInt(1)}, nil
	}
	pool := k
	if len(e.Features) > 0 {
		pool = max(k, forcedPool)
	}
	forced, err := c.Force(words, pool)
	if err != nil || len(forced.Best) == 0 {
		return forced, err
	}
	for i, t := range forced.Best {
		before := t.Score
		if rerank.Rescore(t, e.Features...); i == 0 {
			forced.LogSum += t.Score - before
		}
	}
	rerank.Sort(forced.Best)
	forced.Best = forced.Best[:min(k, len(forced.Best))]
	return forced, nil
}

// Force prints the best derivations of each sentence's reference.
func (e *Engine) Force(ctx context.Context, references [][]string, o Output) error {
	var reached atomic.Int64
	blank := result{forced: &transducer.Forced{Count: new(big.Int)}}
	err := e.answer(ctx, "forcing", o, blank, func(s *Sentence, c *transducer.Chart, pg *page) error {
		forced, err := e.Forced(c, references[s.ID], o.K)
		if err != nil {
			return err
		}
		for _, t := range forced.Best {
			pg.add(result{translation: t, forced: forced})
		}
		if len(forced.Best) == 0 {
			pg.add(result{forced: forced})
		}
		if forced.Count.Sign() > 0 {
			reached.Add(1)
		} else if o.Format != "json" {
			pg.note = whyUnreachable(s, forced)
		}
		return nil
	})
	if completed(err) {
		e.logf("reached %d of %d references", reached.Load(), len(references))
	}
	return err
}

func whyUnreachable(s *Sentence, f *transducer.Forced) string {
	if len(f.Missing) > 0 {
		return fmt.Sprintf("sentence %d is out of reach: no rule can produce %s", s.ID, strings.Join(f.Missing, " "))
	}
	return fmt.Sprintf("sentence %d is out of reach: the rules have its words, but not in this order and number", s.ID)
}

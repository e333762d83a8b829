package translate

import (
	"fmt"
	"math/big"
	"strings"
	"sync/atomic"

	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/transducer"
)

// forcedPool is the least number of a reference's derivations that are
// rescored. A word language model gives them all the same score, but a feature
// of tags or trees may reorder them.
const forcedPool = 100

// Force asks for the k best derivations of each sentence's reference.
func (e *Engine) Force(references [][]string, k int) Question {
	var reached atomic.Int64
	ask := func(s *Sentence, c *transducer.Chart, add func(Result)) error {
		forced, err := e.Forced(c, references[s.ID], k)
		if err != nil {
			return err
		}
		if forced.Count.Sign() == 0 {
			add(Result{Forced: forced, Remark: whyUnreachable(s, forced)})
			return nil
		}
		reached.Add(1)
		for _, t := range forced.Best {
			add(Result{Translation: t, Forced: forced})
		}
		if len(forced.Best) == 0 {
			add(Result{Forced: forced}) // The sentence and its reference are both empty.
		}
		return nil
	}
	summary := func() string { return fmt.Sprintf("reached %d of %d references", reached.Load(), len(references)) }
	blank := Result{Forced: &transducer.Forced{Count: new(big.Int)}}
	return Question{K: k, label: "forcing", ask: ask, blank: blank, summary: summary}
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
		rerank.Rescore(t, e.Features...)
		if i == 0 {
			forced.LogSum += t.Score - before
		}
	}
	rerank.Sort(forced.Best)
	forced.Best = forced.Best[:min(k, len(forced.Best))]
	return forced, nil
}

func whyUnreachable(s *Sentence, f *transducer.Forced) string {
	if len(f.Missing) > 0 {
		return fmt.Sprintf("sentence %d is out of reach: no rule can produce %s", s.ID, strings.Join(f.Missing, " "))
	}
	return fmt.Sprintf("sentence %d is out of reach: the rules have its words, but not in this order and number", s.ID)
}

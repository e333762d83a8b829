package translate

import (
	"fmt"
	"math/big"
	"strings"
	"sync/atomic"

	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// Force asks for the k best derivations of each sentence's reference. If byTree is
// set, they must also have its tree.
func (e *Engine) Force(references *References, k int, byTree bool) (Question, error) {
	q := Question{K: k, label: "forcing", blank: Result{Forced: &transducer.Forced{Count: new(big.Int)}}}
	switch flat := e.Model.Settings.Flat; {
	case byTree && references.Trees == nil:
		return q, fmt.Errorf("%s: found text, want references that are trees", references.Name)
	case byTree && flat:
		return q, fmt.Errorf("%s: the rules write strings, so no tree can be forced: train on target trees with --learner mbot or stsg", e.Model.Dir)
	case !byTree && references.Trees != nil && !flat:
		q.TreeWarning = "only the words of the references are forced, so the trees may differ from theirs: --trees forces those too"
	}
	var reached atomic.Int64
	q.ask = func(s *Sentence, c *transducer.Chart, add func(Result)) error {
		var target *tree.Tree
		if byTree {
			target = references.Trees[s.ID]
		}
		forced, err := e.Forced(c, references.Words[s.ID], target, k)
		if err != nil {
			return err
		}
		if forced.Count.Sign() == 0 {
			add(Result{Forced: forced, Remark: whyUnreachable(s, forced, byTree)})
			return nil
		}
		reached.Add(1)
		for _, t := range forced.Best {
			add(Result{Translation: t, Forced: forced, Exact: forced.Inexact == nil, Remark: whyInexact(s, forced)})
		}
		if len(forced.Best) == 0 {
			add(Result{Forced: forced}) // The sentence and its reference are both empty.
		}
		return nil
	}
	q.summary = func() string {
		return fmt.Sprintf("reached %d of %d references", reached.Load(), len(references.Words))
	}
	return q, nil
}

// Forced returns the k best derivations of a reference under all features. If
// target is not nil, only the derivations of that tree count.
func (e *Engine) Forced(c *transducer.Chart, words []string, target *tree.Tree, k int) (*transducer.Forced, error) {
	if c.Forest().Input().Empty() && len(words) == 0 {
		return &transducer.Forced{Count: big.NewInt(1)}, nil
	}
	return rerank.Force(c, words, target, k, e.Features...)
}

func whyUnreachable(s *Sentence, f *transducer.Forced, byTree bool) string {
	why := "the rules have its words, but not in this order and number"
	if len(f.Missing) > 0 {
		why = "no rule can produce " + strings.Join(f.Missing, " ")
	} else if byTree {
		why = "the rules have its words, but not in this tree"
	}
	return fmt.Sprintf("sentence %d is out of reach: %s", s.ID, why)
}

func whyInexact(s *Sentence, f *transducer.Forced) string {
	if f.Inexact == nil {
		return ""
	}
	return fmt.Sprintf("sentence %d: only the count is exact, as its derivations are too many to evaluate %s on all", s.ID, strings.Join(f.Inexact, ", "))
}

package translate

import (
	"fmt"
	"math/big"
	"strings"
	"sync/atomic"

	"github.com/coppice-mt/coppice/internal/text/memory"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/transducer"
)

// Force asks for the k best derivations of each sentence's reference. If byTree is
// set, they must also have its tree.
func (e *Engine) Force(references *References, k int, byTree bool, spell Spell) (Question, error) {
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
		reference := references.At(s.ID)
		if byTree {
			reference.Tree = references.Trees[s.ID]
		}
		forced, err := e.Forced(s, c, reference, k, spell)
		if err != nil {
			return err
		}
		if forced.Count.Sign() == 0 {
			add(Result{Forced: forced, Remark: whyUnreachable(s, forced, byTree) + e.noteOfMemory(s, reference)})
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

// Forced returns the k best derivations of a reference under all features. A
// reference that is real text is reached by any of its readings.
func (e *Engine) Forced(s *Sentence, c *transducer.Chart, reference Reference, k int, spell Spell) (*transducer.Forced, error) {
	if c.Forest().Input().Empty() && len(reference.Words) == 0 {
		return &transducer.Forced{Count: big.NewInt(1)}, nil
	}
	forced, err := rerank.Force(c, reference.Words, reference.Tree, k, e.Features...)
	if err != nil {
		return nil, err
	}
	readings, err := e.otherReadings(s, c, reference, spell)
	if err != nil {
		return nil, err
	}
	for _, words := range readings {
		other, err := rerank.Force(c, words, reference.Tree, k, e.Features...)
		if err != nil {
			return nil, err
		}
		forced = either(forced, other, k)
	}
	return forced, nil
}

// noteOfMemory explains how the model can print a reference that is out of its reach.
func (e *Engine) noteOfMemory(s *Sentence, reference Reference) string {
	remembered, err := e.Model.Remembered(s, memory.Segment{Source: s.Written})
	if err != nil || len(remembered) == 0 || !sameText(remembered[0], reference.Text) {
		return ""
	}
	return "; it is the translation in the memory, and only the rules are forced"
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

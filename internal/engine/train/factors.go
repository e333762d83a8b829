package train

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/rerank/ngram"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// FactorOptions says which models look at the factors of words. What the steps
// match and factors learn is in [Options.Learn].
type FactorOptions struct {
	// Steps names those of the two steps that join the default chain.
	Steps []string
	// LMs lists language models, each as FACTOR[:ORDER].
	LMs []string
	// Tag is the factor that is generated from each target form of a rule.
	Tag string
	// Binodes lists binode models, each by its factors.
	Binodes []string
}

// none turns off an option whose default depends on the learner.
const none = "none"

// factorOrder is the default order of a model over a factor, that of the tag
// models of Bojar and Hajič (2008).
const factorOrder = 7

func (o *Options) checkFactors() error {
	_, lmErr := parseFactorModels(o.Factors.LMs)
	_, binodeErr := o.binodeViews()
	if tag := o.Factors.Tag; tag != "" && tag != none {
		if f, err := tree.ParseFactor(tag); err != nil || f == tree.Form {
			return errors.Join(fmt.Errorf("found --generate-tag %s, want none or a factor other than the form", tag), err)
		}
	}
	return errors.Join(lmErr, binodeErr)
}

// factorModel is a language model over a factor.
type factorModel struct {
	factor tree.Factor
	order  int
}

func parseFactorModels(options []string) (models []factorModel, err error) {
	for _, option := range options {
		if option == none {
			continue
		}
		name, order, given := strings.Cut(option, ":")
		m := factorModel{order: factorOrder}
		if m.factor, err = tree.ParseFactor(name); err != nil {
			return nil, err
		}
		if given {
			if m.order, err = strconv.Atoi(order); err != nil || m.order < 1 || m.order > ngram.MaxOrder {
				return nil, fmt.Errorf("found --factor-lm %s, want FACTOR or FACTOR:ORDER, with an order of 1 to %d", option, ngram.MaxOrder)
			}
		}
		if slices.ContainsFunc(models, func(other factorModel) bool { return other.factor == m.factor }) {
			return nil, fmt.Errorf("found two language models over %s, want one", name)
		}
		models = append(models, m)
	}
	return models, nil
}

// trees returns the sentences of a side, in the case that the model works in.
func (s *side) trees(ctx context.Context, change caseChange) iter.Seq2[*tree.Tree, error] {
	return func(yield func(*tree.Tree, error) bool) {
		for c, err := range s.cursors(ctx) {
			var f *tree.Forest
			if err == nil {
				f, err = change.forest(&c)
			}
			if err != nil {
				yield(nil, err)
				return
			}
			if !f.Empty() && !yield(f.Best(), nil) {
				return
			}
		}
	}
}

// has reports whether any word of the side has a factor.
func (s *side) has(ctx context.Context, f tree.Factor) (bool, error) {
	if f == tree.Form || s.format == "text" {
		return f == tree.Form, nil
	}
	for t, err := range s.trees(ctx, nil) {
		if err != nil {
			return false, err
		}
		if slices.ContainsFunc(t.Leaves(), func(w *tree.Tree) bool { return w.Factor(f) != "" }) {
			return true, nil
		}
	}
	return false, nil
}

// need fails unless the side has each of the factors, for the named purpose.
func (s *side) need(ctx context.Context, purpose string, factors ...tree.Factor) error {
	for _, f := range factors {
		if ok, err := s.has(ctx, f); err != nil {
			return err
		} else if !ok {
			return fmt.Errorf("%s: found no word with the factor %s, want CoNLL-U, Treex or factored text that has it, for %s", s.name, f, purpose)
		}
	}
	return nil
}

// tagFactor returns the factor that is generated from forms, or [tree.Form] if none
// is. By default phrases get the finest tag that the target has.
func (r *run) tagFactor(ctx context.Context) (tree.Factor, error) {
	if name := r.Factors.Tag; name != "" && name != none {
		f, _ := tree.ParseFactor(name) // Validate has seen it
		return f, r.corpus.target.need(ctx, "--generate-tag", f)
	}
	if r.Factors.Tag == "" && r.anyLearner(matchesSpans) {
		for _, f := range []tree.Factor{tree.FineTag, tree.Tag} {
			if ok, err := r.corpus.target.has(ctx, f); ok || err != nil {
				return f, err
			}
		}
	}
	return tree.Form, nil
}

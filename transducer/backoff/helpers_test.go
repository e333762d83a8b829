package backoff_test

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/rtg/treebank"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/backoff"
	"github.com/coppice-mt/coppice/transducer/learn"
)

// system is a model with a chain.
type system struct {
	model *transducer.Model
	names []string
	chain []transducer.Fallback
	// weights starts as those of the chain and of the learners.
	weights map[string]float64
}

func newSystem(model *transducer.Model, chain string) *system {
	names := strings.Split(chain, ",")
	return &system{model, names, must.Get(backoff.Chain(names...)), backoff.Weights(names)}
}

func compileText(table string) *transducer.Model {
	var c transducer.Compiler
	for rule, err := range transducer.ReadRules(strings.NewReader(table), "table", "coppice") {
		if err = c.Add(must.Get(rule, err)); err != nil {
			panic(err)
		}
	}
	return c.Model()
}

// learned trains a system. If change is not nil, it sees each rule first.
func learned(pairs []*learn.Pair, o learn.Options, learners, chain string, change func(*transducer.Rule)) *system {
	table := must.Get(learn.NewTable(o))
	defer func() { _ = table.Close() }()
	corpus := func(yield func(*learn.Pair, error) bool) {
		for i := 0; i < len(pairs) && yield(pairs[i], nil); i++ {
			continue
		}
	}
	names := backoff.Learners(strings.Split(chain, ","), strings.Split(learners, ",")...)
	must.Get(0, table.Learn(context.Background(), corpus, names...))
	var c transducer.Compiler
	for rule, err := range table.Rules(context.Background()) {
		if rule = must.Get(rule, err); change != nil {
			change(rule)
		}
		must.Get(0, c.Add(rule))
	}
	s := newSystem(c.Model(), chain)
	for name, weight := range table.Weights() {
		if _, set := s.weights[name]; !set {
			s.weights[name] = weight
		}
	}
	return s
}

func (s *system) decode(input *tree.Forest) *forest.Forest {
	return must.Get(transducer.NewDecoder(s.model, s.chain).Apply(input))
}

func (s *system) chart(f *forest.Forest) *transducer.Chart {
	scorer := transducer.NewScorer(s.model, s.chain)
	return must.Get(scorer.WithWeights(scorer.Vector(s.weights)).Chart(f))
}

// best returns up to k derivations.
func (s *system) best(f *forest.Forest, k int) (list []*transducer.Translation) {
	for t := range s.chart(f).KBest(false) {
		if list = append(list, t.Clone()); len(list) == k {
			break
		}
	}
	return list
}

// strings returns the translations of all derivations, sorted.
func (s *system) strings(input *tree.Forest) (all []string) {
	for _, t := range s.best(s.decode(input), -1) {
		all = append(all, t.String())
	}
	slices.Sort(all)
	return all
}

func value(t *transducer.Translation, feature string) float64 {
	for _, f := range t.Features {
		if t.Chart.Scorer().Features()[f.Feature] == feature {
			return f.Value
		}
	}
	return 0
}

func read(tb testing.TB, text, format string) (inputs []*tree.Forest) {
	tb.Helper()
	for s, err := range must.Get(treebank.NewReader(strings.NewReader(text), "input", format)).Sentences() {
		if err != nil || s.Err != nil {
			tb.Fatal(err, s.Err)
		}
		inputs = append(inputs, s.Forest)
	}
	return inputs
}

func penn(tb testing.TB, text string) *tree.Forest {
	tb.Helper()
	return read(tb, text, "penn")[0]
}

// dependencies reads words such as "cats:cat/NOUN/nsubj/2", whose lemma may be
// left out and whose heads count from 1.
func dependencies(text string) *tree.Tree {
	var words tree.Dependencies
	for _, token := range strings.Fields(text) {
		fields := strings.Split(token, "/")
		form, lemma, _ := strings.Cut(fields[0], ":")
		word := tree.Symbol{Label: form, Factors: tree.Factors(nil).With(tree.Lemma, lemma)}
		words = append(words, tree.Dependency{Word: word, Tag: fields[1], Relation: fields[2], Head: int(fields[3][0] - '1')})
		if fields[3] == "0" {
			words[len(words)-1].Head = -1
		}
	}
	return must.Get(words.Tree())
}

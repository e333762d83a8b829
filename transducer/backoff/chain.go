package backoff

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
	"github.com/coppice-mt/coppice/transducer/learn"
)

// entry is a step with what training must know about it.
type entry struct {
	step transducer.Step
	// learners names those of package learn that fill the tables it reads.
	learners []string
	// weights holds the untuned weights of its features.
	weights map[string]float64
}

// steps holds every step by name. Each has a file that registers it.
var steps = map[string]entry{}

func register(name string, e entry) { steps[name] = e }

const always = ":always"

// Names returns the names of all steps, in alphabetical order.
func Names() []string { return slices.Sorted(maps.Keys(steps)) }

// Chain returns the named steps. A name that ends in ":always" makes its step
// fire at every node. The name "none" stands for no step.
func Chain(names ...string) ([]transducer.Fallback, error) {
	var chain []transducer.Fallback
	for _, name := range names {
		if name == "none" {
			continue
		}
		base, everywhere := strings.CutSuffix(name, always)
		e, ok := steps[base]
		if !ok {
			return nil, fmt.Errorf("found back-off step %q, want none or one of %s, each with :always or without", name, strings.Join(Names(), ", "))
		}
		chain = append(chain, transducer.Fallback{Step: e.step, Always: everywhere})
	}
	return chain, nil
}

// Default returns the recommended chain for the rules of the named learners.
func Default(learners ...string) []string {
	var chain []string
	if len(learners) == 0 || slices.ContainsFunc(learners, func(name string) bool { return !learnsElementaryTrees(name) }) {
		chain = append(chain, "glue"+always)
	}
	return append(chain, "insert"+always, "word"+always, "lemma", "keep", "literal"+always)
}

// learnsElementaryTrees reports whether a learner's rules are for insert, which
// then needs no others.
func learnsElementaryTrees(name string) bool {
	return learn.TraitsOf(name).WritesElementaryTrees
}

// Learners returns the given learners of package learn, followed by those that
// fill the tables of the named steps. A step whose tables are missing does what
// it can without them.
func Learners(chain []string, given ...string) []string {
	learners := slices.Clone(given)
	for _, name := range chain {
		for _, l := range steps[strings.TrimSuffix(name, always)].learners {
			if !slices.Contains(learners, l) && (l != tables.Tree || !slices.ContainsFunc(given, learnsElementaryTrees)) {
				learners = append(learners, l)
			}
		}
	}
	return learners
}

// Weights returns an untuned weight for each feature of the named steps. They
// suit a weight of about 0.3 on a log10 language model.
func Weights(chain []string) map[string]float64 {
	weights := map[string]float64{}
	for _, name := range chain {
		maps.Copy(weights, steps[strings.TrimSuffix(name, always)].weights)
	}
	return weights
}

// features returns the features that have the given weights, in a fixed order.
func features(weights map[string]float64) []string { return slices.Sorted(maps.Keys(weights)) }

// once returns a feature with the value 1.
func once(name string) transducer.Feature { return transducer.Feature{Name: name, Value: 1} }

// open reports whether a step that makes a translation in any state of rank 1
// has work at a site. In a named state it has only if there is nothing else,
// since glue brings there whatever it makes in the start state.
func open(s *transducer.Site) bool {
	q := s.State()
	return q.Rank == 1 && (q.Name == "" || s.Empty())
}

package backoff

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/transducer"
)

// steps holds every step by name. Each has a file that registers it.
var steps = map[string]transducer.Step{}

func register(name string, step transducer.Step) { steps[name] = step }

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
		base, always := strings.CutSuffix(name, ":always")
		step, ok := steps[base]
		if !ok {
			return nil, fmt.Errorf("found back-off step %q, want none or one of %s, each with :always or without", name, strings.Join(Names(), ", "))
		}
		chain = append(chain, transducer.Fallback{Step: step, Always: always})
	}
	return chain, nil
}

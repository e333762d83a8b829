package pipeline

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xrash/smetrics"

	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/transducer"
)

// mostNamed is how many features one warning lists.
const mostNamed = 20

// checkWeights returns warnings about weights that name no feature, and about
// features in use that have no weight. Other known features may have one or not.
// So may the parse feature, which most inputs lack.
func checkWeights(path string, weights model.Weights, used, known []string) (warnings []string) {
	named := weights.Map()
	unweighted := slices.DeleteFunc(slices.Clone(used), func(name string) bool {
		_, ok := named[name]
		return ok || name == transducer.ParseFeature
	})
	for _, name := range slices.Concat(used, known) {
		delete(named, name)
	}
	var stray []string
	for _, w := range weights {
		if _, ok := named[w.Name]; ok && len(stray) < mostNamed {
			stray = append(stray, w.Name+suggestion(w.Name, unweighted))
		} else if ok {
			stray = append(stray, w.Name)
		}
	}
	if len(stray) > 0 {
		warnings = append(warnings, fmt.Sprintf("%s: a weight names no feature of the model, and is ignored: %s", path, some(stray)))
	}
	if len(unweighted) > 0 {
		warnings = append(warnings, noWeight(path, unweighted))
	}
	return warnings
}

func noWeight(path string, features []string) string {
	return fmt.Sprintf("%s: a feature has no weight, and gets 0: %s", path, some(features))
}

// suggestion names the candidate that name is likely a misspelling of.
func suggestion(name string, candidates []string) string {
	best, least := "", min(3, len(name))
	for _, c := range candidates {
		if distance := smetrics.WagnerFischer(strings.ToLower(name), strings.ToLower(c), 1, 1, 1); distance < least {
			best, least = fmt.Sprintf(" (misspelt for %s?)", c), distance
		}
	}
	return best
}

func some(names []string) string {
	if len(names) > mostNamed {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:mostNamed], ", "), len(names)-mostNamed)
	}
	return strings.Join(names, ", ")
}

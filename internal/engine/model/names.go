package model

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xrash/smetrics"

	"github.com/coppice-mt/coppice/transducer"
)

// mostNamed is how many features one warning lists.
const mostNamed = 20

// Check returns warnings about weights that name no feature, and about
// features in use that have no weight. Other known features may have one or not.
// So may the parse feature, which most inputs lack.
func (ws Weights) Check(path string, used, known []string) (warnings []string) {
	named := ws.Map()
	unweighted := slices.DeleteFunc(slices.Clone(used), func(name string) bool {
		_, ok := named[name]
		return ok || name == transducer.ParseFeature
	})
	for _, name := range slices.Concat(used, known) {
		delete(named, name)
	}
	var stray []string
	for _, w := range ws {
		if _, ok := named[w.Name]; ok && len(stray) < mostNamed {
			stray = append(stray, w.Name+Suggestion(w.Name, unweighted))
		} else if ok {
			stray = append(stray, w.Name)
		}
	}
	if len(stray) > 0 {
		warnings = append(warnings, fmt.Sprintf("%s: a weight names no feature of the model, and is ignored: %s", path, some(stray)))
	}
	if len(unweighted) > 0 {
		warnings = append(warnings, NoWeight(path, unweighted))
	}
	return warnings
}

// NoWeight is the warning about features that the weights in path leave out.
func NoWeight(path string, features []string) string {
	return fmt.Sprintf("%s: a feature has no weight, and gets 0: %s", path, some(features))
}

// Suggestion names the candidate that name is likely a misspelling of.
func Suggestion(name string, candidates []string) string {
	best, least := "", min(3, len(name))
	for _, c := range candidates {
		if distance := smetrics.WagnerFischer(strings.ToLower(name), strings.ToLower(c), 1, 1, 1); distance < least {
			best = fmt.Sprintf(" (misspelt for %s?)", c)
			least = distance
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

// SplitSteps cuts lists of back-off steps, such as "word,glue", into names.
func SplitSteps(lists []string) []string {
	names := strings.FieldsFunc(strings.Join(lists, ","), func(r rune) bool { return r == ',' || r == ' ' })
	return slices.DeleteFunc(names, func(name string) bool { return name == "none" })
}

package count

import "math"

// facts is what the features know about a rule.
type facts struct {
	count, smoothed float64
	// The total counts of the rules with the same source, the same target, the
	// same root label, and the same root label and state.
	source, target, root, state float64
	forward, backward           float64 // lexical weights
	words, gaps                 int
	inserted, deleted           int // words with no link
}

type feature struct {
	name   string
	weight float64 // a starting point, on the scale of 0.3 for a log10 language model
	value  func(*facts) float64
}

// features lists the standard features. Where Travatar has the same one, it has
// the same name: e is the target, f the source, and g stands for "given".
var features = []feature{
	{"egfp", 0.1, func(f *facts) float64 { return math.Log(f.smoothed / f.source) }},
	{"fgep", 0.05, func(f *facts) float64 { return math.Log(f.smoothed / f.target) }},
	{"egfl", 0.05, func(f *facts) float64 { return f.forward }},
	{"fgel", 0.05, func(f *facts) float64 { return f.backward }},
	{"rootp", 0.01, func(f *facts) float64 { return math.Log(f.smoothed / f.root) }},
	{"statep", 0, func(f *facts) float64 { return math.Log(f.smoothed / f.state) }},
	{"lfreq", 0.02, func(f *facts) float64 { return math.Log(f.smoothed) }},
	{"p", -0.15, func(*facts) float64 { return 1 }},
	{"w", 0.2, func(f *facts) float64 { return float64(f.words) }},
	{"gaps", -0.2, func(f *facts) float64 { return float64(f.gaps) }},
	{"once", -0.05, func(f *facts) float64 { return indicator(f.count < 1.5) }},
	{"twice", 0, func(f *facts) float64 { return indicator(f.count >= 1.5 && f.count < 2.5) }},
	{"rare_source", 0, func(f *facts) float64 { return indicator(f.source < 1.5) }},
	{"inserted", 0, func(f *facts) float64 { return float64(f.inserted) }},
	{"deleted", 0, func(f *facts) float64 { return float64(f.deleted) }},
}

// originPrefix and a learner's name make the feature that marks its rules in a
// table that several learners filled.
const originPrefix = "from_"

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// FeatureNames lists the standard features.
func FeatureNames() []string {
	names := make([]string, len(features))
	for i, f := range features {
		names[i] = f.name
	}
	return names
}

// startingWeight returns the weight of a standard feature, and 0 for any other.
func startingWeight(name string) float64 {
	for _, f := range features {
		if f.name == name {
			return f.weight
		}
	}
	return 0
}

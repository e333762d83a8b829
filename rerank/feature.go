package rerank

import "github.com/coppice-mt/coppice/transducer"

// Feature is a property of a whole translation, or several related ones. It
// must be safe for concurrent use.
type Feature interface {
	// Names names its values, which is how weights refer to them.
	Names() []string
	// Evaluate sets values[i], which starts at 0, to the value called Names()[i].
	Evaluate(t *transducer.Translation, values []float64)
}

// Names returns the names of all the features' values. A scorer must know them
// before they can be weighted: pass them to [transducer.NewScorer].
func Names(features ...Feature) []string {
	var names []string
	for _, f := range features {
		names = append(names, f.Names()...)
	}
	return names
}

// Rescore adds the features to a translation's vector and score. Values whose
// names its scorer does not know are left out, and so are features that are
// [InChart], whose values it has already.
func Rescore(t *transducer.Translation, features ...Feature) {
	for _, f := range features {
		if InChart(t.Chart, f) {
			continue
		}
		names := f.Names()
		values := make([]float64, len(names))
		f.Evaluate(t, values)
		addValues(t, names, values)
	}
}

package compile

import (
	"maps"
	"slices"

	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/backoff"
)

// phraseWeights returns Moses's untuned weights, under our names and for a log10
// language model, and 0.2 for any other feature.
func phraseWeights(features, chain []string) model.Weights {
	known := backoff.Weights(chain)
	maps.Copy(known, map[string]float64{
		"lm": 1.15, "lmunk": 0, "w": 1, "p": 0.2, "unk": -100, "inverted": 0, "distortion": -0.6, transducer.ParseFeature: 0,
	})
	return weightsOf(features, known, 0.2)
}

// defaultWeights gives a table with Travatar's features the weights that
// Travatar starts from. Any other table is taken to hold log probabilities, unless
// it is said to hold costs.
func defaultWeights(features []string, format string) model.Weights {
	known := map[string]float64{"unk": -10, "lmunk": 0}
	other := 1.0
	if format == Tropical {
		known[transducer.CostFeature] = -1
	}
	if slices.Contains(features, "egfp") {
		known = map[string]float64{"lm": 0.3, "w": 0.3, "p": -0.15, "unk": 0, "lmunk": 0, transducer.ParseFeature: 1}
		other = 0.05
	}
	return weightsOf(features, known, other)
}

func weightsOf(features []string, known map[string]float64, other float64) model.Weights {
	weights := map[string]float64{}
	for _, name := range features {
		value, ok := known[name]
		if !ok {
			value = other
		}
		weights[name] = value
	}
	return model.NewWeights(weights)
}

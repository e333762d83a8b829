package compile

import (
	"maps"

	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/backoff"
)

// leastSpans is the width of a compiled phrase table's spans, unless its phrases
// are longer. It is about as far as Moses reorders by default.
const leastSpans = 8

// phraseSurvey tells a table of phrase pairs, in any format, from others.
type phraseSurvey struct {
	longest int
	others  bool
}

func (s *phraseSurvey) add(r *transducer.Rule) {
	if s.others || r.Table != "" {
		return
	}
	s.others, s.longest = r.Source[0].Label != tree.SpanLabel, max(s.longest, len(r.Source)-1)
	for _, it := range r.Source[1:] {
		s.others = s.others || it.Kind != transducer.Word
	}
}

// settle fills in the settings that were left to depend on the table.
func (s *phraseSurvey) settle(settings *model.Settings, defaultChain bool) {
	if settings.Spans == 0 && !s.others && s.longest > 0 {
		settings.Spans = min(max(leastSpans, s.longest), tree.MaxSpan)
	}
	switch {
	case defaultChain && settings.Spans > 0:
		settings.Backoff = []string{"join:always", "unknown"}
	case defaultChain:
		settings.Backoff = []string{"unknown"}
	}
}

// phraseWeights returns Moses's untuned weights, under our names and for a log10
// language model, and 0.2 for any other feature.
func phraseWeights(features, chain []string) model.Weights {
	known := backoff.Weights(chain)
	maps.Copy(known, map[string]float64{
		"lm": 1.15, "lmunk": 0, "w": 1, "p": 0.2, "unk": -100, "inverted": 0, "distortion": -0.6, transducer.ParseFeature: 0,
	})
	return weightsOf(features, known, 0.2)
}

package translate

import (
	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer"
)

// Engine is a sequence of forests with all that is needed to score them.
type Engine struct {
	Model   *Model
	Forests Forests
	Weights Weights
	scoring
}

// Engine returns an engine that scores the forests with the features of a pass.
func (w *Weighing) Engine(forests Forests, pass Pass) (*Engine, error) {
	s, err := w.scoring(forests, pass)
	if err != nil {
		return nil, err
	}
	return &Engine{Model: w.Model, Forests: forests, Weights: w.Weights, scoring: *s}, nil
}

// WithVector returns the engine under other weights, which are given in the order
// of the scorer's features.
func (e *Engine) WithVector(weights []float64) *Engine {
	other := *e
	other.Scorer = e.Scorer.WithWeights(weights)
	return &other
}

// WithFirstPass returns the engine with other first-pass weights, which are given in
// the order of the scorer's features.
func (e *Engine) WithFirstPass(weights []float64) *Engine {
	other, scorer := *e, e.Scorer.WithWeights(weights)
	other.firstPass = func() (*transducer.Scorer, error) { return scorer, nil }
	return &other
}

// Chart weighs the forest of a sentence that has one, under the constraints of the glossary.
func (e *Engine) Chart(s *Sentence) (*transducer.Chart, error) {
	if e.warnOfParseScores != nil && hasParseScores(s.Forest) {
		e.warnOfParseScores()
	}
	if err := e.Model.findTerms(s); err != nil {
		return nil, err
	}
	if s.Terms != nil {
		return e.termChart(s)
	}
	if e.Scored && len(s.scored) > 0 {
		return e.Scorer.ReadScored(s.Forest, s.scored)
	}
	return e.Scorer.Chart(s.Forest)
}

func hasParseScores(f *forest.Forest) bool {
	for e := range rtg.EdgeID(f.Graph().NumEdges()) {
		if f.Edge(e).Parse != 0 {
			return true
		}
	}
	return false
}

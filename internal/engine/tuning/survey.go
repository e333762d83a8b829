package tuning

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/metric"
	"github.com/coppice-mt/coppice/rerank/search"
	"github.com/coppice-mt/coppice/rerank/tune"
	"github.com/coppice-mt/coppice/transducer"
)

// mostKeptSteps bounds the charts that stay in memory from one pass over the store
// to the next, at about 100 bytes a step. The others are made again in each.
const mostKeptSteps = 3_000_000

// density is that of the explored forests. The weights of tuning move further than
// those of a scored store are expected to.
const density = 80

// surveyor translates a tuning set under changing weights, and pools what it finds.
type surveyor struct {
	*set
	engine *translate.Engine
	// method is the search that the weights are for, if the engine needs one.
	method string
	pool   *tune.Pool
	bad    int // sentences that could not be decoded

	// These have an element for each sentence.
	best     []string            // its latest translation
	charts   []*transducer.Chart // its chart under some weights, or nil
	explored [][]byte            // the stored form of what the latest search explored
	features [][]rerank.Feature  // the engine's, with a memory of the costly values

	keptSteps atomic.Int64
}

func newSurveyor(s *set, e *translate.Engine, method string) *surveyor {
	n := len(s.sentences)
	return &surveyor{
		set: s, engine: e, method: method, pool: tune.NewPool(n),
		best: make([]string, n), charts: make([]*transducer.Chart, n), explored: make([][]byte, n),
		features: make([][]rerank.Feature, n),
	}
}

// searches reports whether some features lie outside the charts.
func (s *surveyor) searches() bool { return len(s.engine.Features) > 0 }

// survey describes the best translations under some weights.
type survey struct {
	bleu    float64
	changed float64 // the share that differ from those of the survey before
}

// A gatherer adds candidates from the chart of its judge to the pool.
type gatherer func(id int, j *judge)

// A finder returns the best translation of a sentence, or nil, and the chart in
// which to look for other candidates.
type finder func(*translate.Engine, *translate.Sentence) (*transducer.Translation, *transducer.Chart, error)

// measure translates just as users will with these weights.
func (s *surveyor) measure(ctx context.Context, weights []float64, gather gatherer) (survey, error) {
	if s.searches() {
		return s.visit(ctx, "searching", weights, s.search, gather)
	}
	return s.visit(ctx, "listing", weights, func(e *translate.Engine, in *translate.Sentence) (*transducer.Translation, *transducer.Chart, error) {
		chart, err := s.chart(e, in)
		if err != nil {
			return nil, nil, err
		}
		if s.method == NoSearch {
			return firstOf(chart), chart, nil
		}
		best, err := s.bestOf(e, chart)
		return best, chart, err
	}, gather)
}

// estimate translates from the forests that the latest search explored.
func (s *surveyor) estimate(ctx context.Context, weights []float64, gather gatherer) (survey, error) {
	return s.visit(ctx, "listing", weights, func(e *translate.Engine, in *translate.Sentence) (*transducer.Translation, *transducer.Chart, error) {
		if s.explored[in.ID] == nil {
			return nil, nil, nil
		}
		chart, err := e.Scorer.ReadScored(in.Forest, s.explored[in.ID])
		if err != nil {
			return nil, nil, err
		}
		return firstOf(chart), chart, nil
	}, gather)
}

// search is the finder that runs a search, and keeps the forest that it explored.
func (s *surveyor) search(shared *translate.Engine, in *translate.Sentence) (*transducer.Translation, *transducer.Chart, error) {
	if s.features[in.ID] == nil {
		s.features[in.ID] = rerank.Remember(shared.Features)
	}
	e := new(*shared)
	e.Features = s.features[in.ID]
	chart, err := s.chart(e, in)
	if err != nil {
		return nil, nil, err
	}
	// Cube pruning stands in for the searches that keep no forest. Reranking does
	// not need it, as it can choose only from its list.
	how := search.Options{Method: "cube", Density: density}
	if s.method == "kbest" {
		how.Method = s.method
	}
	explored, err := e.Explore(chart, how)
	if err != nil || explored == nil {
		return nil, nil, err
	}
	s.explored[in.ID] = explored.AppendScored(s.explored[in.ID][:0])
	best := firstOf(explored)
	if s.method != how.Method || len(best.Words) == 0 || !exploresAsItSearches(e) {
		best, err = s.bestOf(e, chart)
	}
	return best, explored, err
}

// exploresAsItSearches reports whether the best translation that Explore keeps is
// the one that a plain search finds. For that, both must use the same features.
func exploresAsItSearches(e *translate.Engine) bool {
	weighted := func(name string) bool { return e.Scorer.Weights()[e.Scorer.Feature(name)] != 0 }
	for _, f := range e.Features {
		switch f.(type) {
		case *rerank.LanguageModel, rerank.Stateful, rerank.ListFeature:
			if !slices.ContainsFunc(f.Names(), weighted) {
				return false
			}
		default: // Explore lists distinct strings for it, where a plain search does not.
			return false
		}
	}
	return true
}

// bestOf returns what rerank prints for a chart.
func (s *surveyor) bestOf(e *translate.Engine, c *transducer.Chart) (*transducer.Translation, error) {
	found, err := e.Search(c, search.Options{Method: s.method})
	if err != nil || len(found.Translations) == 0 {
		return nil, err
	}
	return found.Translations[0], nil
}

// firstOf returns what kbest prints for a chart.
func firstOf(c *transducer.Chart) *transducer.Translation {
	for t := range c.KBest(false) {
		return t.Clone()
	}
	return nil
}

// chart returns a sentence's chart under the engine's weights. Weighing one again
// is much cheaper than making it, so charts are kept as far as there is room.
func (s *surveyor) chart(e *translate.Engine, in *translate.Sentence) (*transducer.Chart, error) {
	if kept := s.charts[in.ID]; kept != nil {
		return kept.Reweigh(e.Scorer)
	}
	chart, err := e.Chart(in)
	if err != nil || chart.IsScored() {
		return chart, err
	}
	var steps int64
	for _, w := range chart.RuleWeights() {
		steps += int64(len(w.Choices))
	}
	if s.keptSteps.Add(steps) <= mostKeptSteps {
		s.charts[in.ID] = chart
	}
	return chart, nil
}

// visit makes one pass over the store, on many threads. A sentence that has no
// translation counts as an empty one.
func (s *surveyor) visit(ctx context.Context, label string, weights []float64, find finder, gather gatherer) (survey, error) {
	e := s.engine.WithVector(weights)
	// The messages of the first pass over the store would only repeat in every other.
	s.engine.Model = e.Model.Silent()
	stats := make([]metric.BLEUStats, len(s.sentences))
	var changed atomic.Int64
	take := func(id int, best *transducer.Translation) {
		// Of candidates that tie, the pool prefers the first, so the best goes in first.
		stats[id] = s.add(id, s.sentences[id].judge(best.Chart), best)
		if text := best.String(); text != s.best[id] {
			s.best[id] = text
			changed.Add(1)
		}
	}
	work := func(in *translate.Sentence) (found bool, err error) {
		best, chart, err := find(e, in)
		if err != nil || best == nil {
			return false, err
		}
		take(in.ID, best)
		if gather != nil {
			gather(in.ID, s.sentences[in.ID].judge(chart))
		}
		return true, nil
	}
	err := translate.Map(ctx, e.Model, e.Forests, label, work, func(in *translate.Sentence, found bool) error {
		if !found {
			take(in.ID, &transducer.Translation{})
		}
		return nil
	})
	if some := new(translate.BadSentencesError); errors.As(err, &some) && some.Bad < some.Total {
		s.bad, err = some.Bad, nil
	}
	return survey{corpusBLEU(stats), float64(changed.Load()) / float64(len(stats))}, err
}

// add adds a translation to the pool, and returns how it compares with the references.
func (s *surveyor) add(id int, j *judge, t *transducer.Translation) metric.BLEUStats {
	stats := j.stats(t.Words)
	j.features = appendFeatures(j.features[:0], t.Features)
	s.pool.Add(id, j.features, stats)
	return stats
}

// lists returns the gatherer of the best distinct translations.
func (s *surveyor) lists(length int) gatherer {
	return func(id int, j *judge) {
		listed := 0
		for t := range j.chart.KBest(true) {
			s.add(id, j, t)
			listed++
			if listed == length {
				return
			}
		}
	}
}

// envelopes returns the gatherer of the derivations that are best somewhere on a
// fan of lines through the weights.
func (s *surveyor) envelopes(weights []float64, fan tune.Fan) gatherer {
	lines := s.pool.Lines(weights, fan)
	return func(id int, j *judge) { lines.Harvest(s.pool, id, newChartForest(j)) }
}

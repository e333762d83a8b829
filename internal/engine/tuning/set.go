package tuning

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/rerank/metric"
	"github.com/coppice-mt/coppice/rerank/search"
	"github.com/coppice-mt/coppice/rerank/tune"
	"github.com/coppice-mt/coppice/transducer"
)

// set is a tuning set: forests with references, and what has been found in them.
type set struct {
	engine    *translate.Engine
	sentences []sentence
	words     int // in the first references
	bad       int // sentences that could not be decoded

	pool    *tune.Pool
	forests []tune.Forest // as last rescored, if asked for
}

func newSet(data *Data) (*set, error) {
	engine, err := data.Weighing.Engine(data.Store, translate.AllFeatures)
	if err != nil {
		return nil, err
	}
	s := &set{engine: engine, sentences: make([]sentence, data.Store.Len()), pool: tune.NewPool(data.Store.Len())}
	for i := range s.sentences {
		for _, references := range data.references {
			s.sentences[i].references = append(s.sentences[i].references, references[i])
		}
		s.words += s.sentences[i].index(engine.Model.Settings.Lowercase)
	}
	if s.words == 0 {
		return nil, fmt.Errorf("%s: found no words, want reference translations", data.referenceName)
	}
	return s, nil
}

// score returns the BLEU score of what rerank prints under the weights.
func (s *set) score(ctx context.Context, weights []float64) (float64, error) {
	stats := make([]metric.BLEUStats, len(s.sentences))
	err := s.search(ctx, "scoring", weights, search.Options{}, func(id int, j *judge, found search.Result) {
		stats[id] = j.stats(found.Translations[0].Words)
	})
	return corpusBLEU(stats), err
}

// survey describes the best translations that a call of gather found.
type survey struct {
	bleu    float64
	changed float64 // the share that differ from those of the call before
}

// gather adds a list of good translations of each sentence to the pool, and on
// request keeps the rescored forests that they come from.
func (s *set) gather(ctx context.Context, weights []float64, o search.Options) (survey, error) {
	s.forests = make([]tune.Forest, len(s.sentences))
	stats := make([]metric.BLEUStats, len(s.sentences))
	var changed atomic.Int64
	err := s.search(ctx, "listing", weights, o, func(id int, j *judge, found search.Result) {
		var features []tune.Feature
		for _, t := range found.Translations {
			features = appendFeatures(features[:0], t.Features)
			s.pool.Add(id, features, j.stats(t.Words))
		}
		if found.Hypergraph != nil {
			s.forests[id] = &rescored{Hypergraph: found.Hypergraph, judge: j}
		}
		best := found.Translations[0]
		stats[id] = j.stats(best.Words)
		if text := best.String(); text != s.sentences[id].best {
			s.sentences[id].best = text
			changed.Add(1)
		}
	})
	return survey{corpusBLEU(stats), float64(changed.Load()) / float64(len(stats))}, err
}

func corpusBLEU(sentences []metric.BLEUStats) float64 {
	var sum metric.BLEUStats
	for _, stats := range sentences {
		sum.Add(stats)
	}
	return sum.Score()
}

// search runs a search on every forest and hands over the results, on many
// threads. A sentence that has no translation gets an empty one.
func (s *set) search(ctx context.Context, label string, weights []float64, o search.Options, use func(id int, j *judge, found search.Result)) error {
	e := s.engine.WithVector(weights)
	// The messages of the first pass over the store would only repeat in every other.
	s.engine.Model = e.Model.Silent()
	empty := []*transducer.Translation{{}}
	work := func(in *translate.Sentence) (none struct{}, err error) {
		chart, err := e.Chart(in)
		if err != nil {
			return none, err
		}
		found, err := e.Search(chart, o)
		if len(found.Translations) == 0 {
			found.Translations = empty
		}
		if err == nil {
			use(in.ID, s.sentences[in.ID].judge(chart), found)
		}
		return none, err
	}
	err := translate.Map(ctx, e.Model, e.Forests, label, work, func(in *translate.Sentence, _ struct{}) error {
		if in.Err != nil {
			use(in.ID, s.sentences[in.ID].judge(nil), search.Result{Translations: empty})
		}
		return nil
	})
	if some := new(translate.BadSentencesError); errors.As(err, &some) && some.Bad < some.Total {
		s.bad, err = some.Bad, nil
	}
	return err
}

func appendFeatures(features []tune.Feature, values []transducer.Value) []tune.Feature {
	for _, v := range values {
		features = append(features, tune.Feature{ID: v.Feature, Value: v.Value})
	}
	return features
}

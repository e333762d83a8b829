package translate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/forest/store"
	"github.com/coppice-mt/coppice/rerank/search"
	"github.com/coppice-mt/coppice/transducer"
)

// ErrOtherFeatures is wrapped by the error for a scored store whose values no
// longer hold.
var ErrOtherFeatures = errors.New("other features")

// Explore searches a chart under all features, and returns what the search
// explored as a scored chart. That is nil if there is no derivation.
func (e *Engine) Explore(c *transducer.Chart, how search.Options) (*transducer.Chart, error) {
	how, err := e.withFirstPass(e.withDefaults(how))
	if err != nil {
		return nil, err
	}
	return search.Explore(c, e.Features, how)
}

// Rescore searches each forest of a store once, and writes a scored store. A
// sentence that fails keeps its place there, and Rescore ends as [Map] does.
func (w *Weighing) Rescore(ctx context.Context, forests *Store, how search.Options, path string) error {
	e, err := w.Engine(forests, AllFeatures)
	if err != nil {
		return err
	}
	if err := e.checkSearch(how); err != nil {
		return err
	}
	header := forests.reader.Header()
	header.Scoring = &store.Scoring{Search: cmp.Or(e.withDefaults(how).Method, search.DefaultMethod), Features: e.Scorer.Features()}
	if header.Scoring.Sources, err = w.Model.sources(); err != nil {
		return err
	}
	writer, err := store.CreateScored(path, header)
	if err != nil {
		return err
	}
	defer writer.Close()

	type rescored struct {
		record store.Packed
		scored []byte
		edges  int
	}
	work := func(s *Sentence) (rescored, error) {
		chart, err := e.Chart(s)
		if err == nil {
			chart, err = e.Explore(chart, how)
		}
		if err != nil || chart == nil {
			return rescored{}, err
		}
		return rescored{s.Record().Pack(), chart.AppendScored(nil), chart.Forest().Graph().NumEdges()}, nil
	}
	edges := 0
	err = Map(ctx, w.Model, forests, "rescoring", work, func(s *Sentence, r rescored) error {
		if r.scored == nil {
			r.record = s.Record().Pack()
		}
		edges += r.edges
		return writer.Append(r.record, r.scored)
	})
	if err = Finish(err, writer.Finish); Completed(err) {
		w.Model.Log.Info(fmt.Sprintf("rescored %d sentences into %d edges", forests.Len(), edges))
	}
	return err
}

// sources names what gives a derivation its feature values. A program's own
// feature goes by its names and, if it has that method, by its Fingerprint.
func (m *Model) sources() ([]store.Source, error) {
	sources, err := m.Sources(m.Options.LanguageModels)
	if m.glossary != nil {
		sources = append(sources, store.Source{Name: "the glossary", Digest: m.glossary.Digest()})
	}
	for _, f := range m.Options.Features {
		source := store.Source{Name: "the feature " + strings.Join(f.Names(), ", ")}
		if versioned, ok := f.(interface{ Fingerprint() string }); ok {
			source.Digest = versioned.Fingerprint()
		}
		sources = append(sources, source)
	}
	return sources, err
}

// checkSources refuses a scored store, naming each feature that has changed.
func (m *Model) checkSources(path string, then []store.Source) error {
	now, err := m.sources()
	if err != nil {
		return err
	}
	find := func(sources []store.Source, name string) int {
		return slices.IndexFunc(sources, func(s store.Source) bool { return s.Name == name })
	}
	var changes []string
	for _, old := range then {
		if at := find(now, old.Name); at < 0 {
			changes = append(changes, old.Name+" is missing")
		} else if now[at].Digest != old.Digest {
			changes = append(changes, old.Name+" has changed")
		}
	}
	for _, source := range now {
		if find(then, source.Name) < 0 {
			changes = append(changes, source.Name+" is new")
		}
	}
	if len(changes) > 0 {
		return fmt.Errorf("%s was scored with %w than those of %s: %s; rescore the store that it was made from",
			path, ErrOtherFeatures, m.Dir, strings.Join(changes, ", "))
	}
	return nil
}

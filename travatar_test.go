package coppice_test

import (
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/compile"
	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/internal/testing/corpora"
	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/transducer"
)

// referenceSystem is one of Travatar's models, compiled, with a decoded input.
type referenceSystem struct{ model, input, store string }

func newReferenceSystem(tb testing.TB, name, input string) referenceSystem {
	dir, scratch := corpora.Path(tb, "reference", name), tb.TempDir()
	s := referenceSystem{model: filepath.Join(scratch, "model"), input: filepath.Join(dir, input), store: filepath.Join(scratch, "store")}
	must.Succeed(tb, compile.Run(tb.Context(), compile.Options{
		Rules: filepath.Join(dir, "rules.gz"), Weights: filepath.Join(dir, "weights.txt"), Model: s.model, Log: io.Discard,
		Settings: model.Settings{
			Binarize: "right", Backoff: []string{"unknown"},
			LanguageModels: []model.LanguageModel{{Name: "lm", File: filepath.Join(dir, "lm.arpa.gz")}},
		},
	}))
	s.decode(tb, coppice.Options{})
	return s
}

func (s referenceSystem) decode(tb testing.TB, o coppice.Options) {
	m, err := coppice.OpenWith(s.model, o)
	must.Succeed(tb, err)
	trees, err := os.Open(s.input)
	must.Succeed(tb, err)
	must.Succeed(tb, errors.Join(m.Decode(tb.Context(), trees, s.store), trees.Close(), m.Close()))
}

// use opens the store for the time of one job.
func (s referenceSystem) use(tb testing.TB, o coppice.Options, job func(*coppice.Store)) {
	m, err := coppice.OpenWith(s.model, o)
	must.Succeed(tb, err)
	store, err := m.OpenStore(s.store)
	must.Succeed(tb, err)
	job(store)
	must.Succeed(tb, errors.Join(store.Close(), m.Close()))
}

// entry is a line of an n-best list.
type entry struct {
	ID       int
	Text     string
	Score    float64
	Features map[string]float64
}

// entries returns the results by sentence.
func entries(t *testing.T, lists *coppice.Lists) (all [][]entry) {
	t.Helper()
	for list, err := range lists.All() {
		must.Succeed(t, err)
		all = append(all, nil)
		for _, found := range list.Translations {
			all[list.ID] = append(all[list.ID], entry{list.ID, found.Text, found.Score, found.Features})
		}
	}
	return all
}

func appendEntry(lists [][]entry, e entry) [][]entry {
	for len(lists) <= e.ID {
		lists = append(lists, nil)
	}
	lists[e.ID] = append(lists[e.ID], e)
	return lists
}

// travatarLists reads "id ||| words ||| total ||| features".
func travatarLists(t *testing.T, path string) (lists [][]entry) {
	in, err := textio.Open(path, "")
	must.Succeed(t, err)
	for in.Next() {
		fields := strings.Split(in.Text(), "|||")
		e := entry{Text: textio.Trim(fields[1]), Features: map[string]float64{}}
		e.ID, err = strconv.Atoi(textio.Trim(fields[0]))
		must.Succeed(t, err)
		e.Score, err = strconv.ParseFloat(textio.Trim(fields[2]), 64)
		must.Succeed(t, err)
		for _, pair := range textio.Fields(fields[3]) {
			name, value, _ := strings.Cut(pair, "=")
			e.Features[name], err = strconv.ParseFloat(value, 64)
			must.Succeed(t, err)
		}
		lists = appendEntry(lists, e)
	}
	must.Succeed(t, errors.Join(in.Err(), in.Close()))
	return lists
}

// sixDigits compares a number with one that Travatar printed.
func sixDigits(got, want float64) bool { return math.Abs(got-want) <= 2e-5*max(1, math.Abs(want)) }

func sameFeatures(got, want map[string]float64) bool {
	for _, names := range []map[string]float64{got, want} {
		for name := range names {
			if !sixDigits(got[name], want[name]) {
				return false
			}
		}
	}
	return true
}

func TestListsEqualTravatars(t *testing.T) {
	for name, input := range map[string]string{"atis": "test.trees.gz", "enja": "test.forests.gz"} {
		t.Run(name, func(t *testing.T) {
			system := newReferenceSystem(t, name, input)
			var got [][]entry
			system.use(t, coppice.Options{}, func(store *coppice.Store) {
				got = entries(t, store.KBest(t.Context(), coppice.ListOptions{K: 50, Unique: true}))
			})
			want := travatarLists(t, corpora.Path(t, "reference", name, "test.50best.gz"))
			if len(got) != len(want) {
				t.Fatalf("%d sentences, want %d", len(got), len(want))
			}
			opened, err := translate.Files{Model: system.model, Store: system.store}.Open(nil)
			must.Succeed(t, err)
			rulesAlone, err := opened.Engine(translate.FirstPass)
			must.Succeed(t, err)
			for id := range want {
				chart, err := rulesAlone.Chart(opened.Store.Read(id))
				must.Succeed(t, err)
				compareLists(t, chart, got[id], want[id])
			}
			must.Succeed(t, opened.Close())
		})
	}
}

// compareLists wants the same scores, rank by rank. Where a tie lets the string
// or the features differ, Travatar's entry must be in the forest all the same.
func compareLists(t *testing.T, chart *transducer.Chart, got, want []entry) {
	for rank, w := range want {
		if rank >= len(got) || !sixDigits(got[rank].Score, w.Score) {
			t.Fatalf("sentence %d, rank %d: want %v in %v", w.ID, rank, w, got)
		}
		if slices.ContainsFunc(got, func(g entry) bool { return g.Text == w.Text && sameFeatures(g.Features, w.Features) }) {
			continue
		}
		t.Logf("sentence %d, rank %d: a tie", w.ID, rank)
		forced, err := chart.Force(textio.Fields(w.Text), 100)
		must.Succeed(t, err)
		found := false
		for _, d := range forced.Best {
			features := map[string]float64{}
			for _, f := range d.Features {
				features[chart.Scorer().Features()[f.Feature]] = f.Value
			}
			found = found || sixDigits(forced.Best[0].Score, w.Score) && sameFeatures(features, w.Features)
		}
		if !found {
			t.Fatalf("sentence %d, rank %d: got %v, want %v", w.ID, rank, got[rank], w)
		}
	}
}

func TestForcingReachesOwnOutput(t *testing.T) {
	newReferenceSystem(t, "atis", "test.trees.gz").use(t, coppice.Options{}, func(store *coppice.Store) {
		best := entries(t, store.Rerank(t.Context(), coppice.ListOptions{Search: coppice.SearchOptions{Method: "kbest", Pool: 20}}))
		var references strings.Builder
		for _, list := range best {
			references.WriteString(list[0].Text + "\n")
		}
		for id, list := range entries(t, store.Force(t.Context(), strings.NewReader(references.String()), coppice.ListOptions{})) {
			if want := best[id][0]; len(list) != 1 || list[0].Text != want.Text || math.Abs(list[0].Score-want.Score) > 1e-9 {
				t.Errorf("forcing %v gives %v", want, list)
			}
		}
	})
}

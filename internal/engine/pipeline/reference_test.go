package pipeline

import (
	"encoding/json"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/compile"
	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/internal/testing/corpora"
	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/rerank/search"
)

// referenceSystem compiles one of Travatar's models and decodes an input with it.
func referenceSystem(tb testing.TB, name, input string) Options {
	dir, scratch := corpora.Path(tb, "reference", name), tb.TempDir()
	o := Options{Model: filepath.Join(scratch, "model"), Store: filepath.Join(scratch, "store"), Input: filepath.Join(dir, input), Log: io.Discard}
	must.Succeed(tb, compile.Run(tb.Context(), compile.Options{
		Rules: filepath.Join(dir, "rules.gz"), Weights: filepath.Join(dir, "weights.txt"), Model: o.Model, Log: io.Discard,
		Settings: model.Settings{
			Binarize: "right", Backoff: []string{"unknown"},
			LanguageModels: []model.LanguageModel{{Name: "lm", File: filepath.Join(dir, "lm.arpa.gz")}},
		},
	}))
	must.Succeed(tb, Decode(tb.Context(), o, false))
	return o
}

// listed runs a command and returns its results by sentence.
func listed(t *testing.T, o Options, out Output, run func(*Engine, Output) error) (lists [][]object) {
	t.Helper()
	out.Path, out.Format = filepath.Join(t.TempDir(), "out"), "json"
	e, err := Open(o)
	must.Succeed(t, err)
	must.Succeed(t, errors.Join(run(e, out), e.Close()))
	data, err := os.ReadFile(out.Path)
	must.Succeed(t, err)
	for line := range strings.Lines(string(data)) {
		var entry object
		must.Succeed(t, json.Unmarshal([]byte(line), &entry))
		lists = appendEntry(lists, entry)
	}
	return lists
}

func appendEntry(lists [][]object, entry object) [][]object {
	for len(lists) <= entry.ID {
		lists = append(lists, nil)
	}
	lists[entry.ID] = append(lists[entry.ID], entry)
	return lists
}

// travatarLists reads "id ||| words ||| total ||| features".
func travatarLists(t *testing.T, path string) (lists [][]object) {
	in, err := textio.Open(path, "")
	must.Succeed(t, err)
	for in.Next() {
		fields := strings.Split(in.Text(), "|||")
		entry := object{Text: textio.Trim(fields[1]), Features: map[string]float64{}}
		entry.ID, err = strconv.Atoi(textio.Trim(fields[0]))
		must.Succeed(t, err)
		entry.Score, err = strconv.ParseFloat(textio.Trim(fields[2]), 64)
		must.Succeed(t, err)
		for _, pair := range textio.Fields(fields[3]) {
			name, value, _ := strings.Cut(pair, "=")
			entry.Features[name], err = strconv.ParseFloat(value, 64)
			must.Succeed(t, err)
		}
		lists = appendEntry(lists, entry)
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
			o := referenceSystem(t, name, input)
			o.RulesOnly = true
			got := listed(t, o, Output{K: 50, Unique: true}, func(e *Engine, out Output) error { return e.KBest(t.Context(), out) })
			want := travatarLists(t, corpora.Path(t, "reference", name, "test.50best.gz"))
			if len(got) != len(want) {
				t.Fatalf("%d sentences, want %d", len(got), len(want))
			}
			e, err := Open(o)
			must.Succeed(t, err)
			for id := range want {
				compareLists(t, e, got[id], want[id])
			}
			must.Succeed(t, e.Close())
		})
	}
}

// compareLists wants the same scores, rank by rank. Where a tie lets the string
// or the features differ, Travatar's entry must be in the forest all the same.
func compareLists(t *testing.T, e *Engine, got, want []object) {
	for rank, w := range want {
		if rank >= len(got) || !sixDigits(got[rank].Score, w.Score) {
			t.Fatalf("sentence %d, rank %d: want %v in %v", w.ID, rank, w, got)
		}
		if slices.ContainsFunc(got, func(g object) bool { return g.Text == w.Text && sameFeatures(g.Features, w.Features) }) {
			continue
		}
		t.Logf("sentence %d, rank %d: a tie", w.ID, rank)
		chart, err := e.Chart(e.Read(w.ID))
		must.Succeed(t, err)
		forced, err := chart.Force(textio.Fields(w.Text), 100)
		must.Succeed(t, err)
		found := false
		for _, d := range forced.Best {
			features := map[string]float64{}
			for _, f := range d.Features {
				features[e.Scorer.Features()[f.Feature]] = f.Value
			}
			found = found || sixDigits(forced.Best[0].Score, w.Score) && sameFeatures(features, w.Features)
		}
		if !found {
			t.Fatalf("sentence %d, rank %d: got %v, want %v", w.ID, rank, got[rank], w)
		}
	}
}

func TestForcingReachesOwnOutput(t *testing.T) {
	o := referenceSystem(t, "atis", "test.trees.gz")
	best := listed(t, o, Output{K: 1}, func(e *Engine, out Output) error {
		return e.Rerank(t.Context(), search.Options{Method: "kbest", Pool: 20}, out)
	})
	var references [][]string
	for _, list := range best {
		references = append(references, textio.Fields(list[0].Text))
	}
	forced := listed(t, o, Output{K: 1}, func(e *Engine, out Output) error { return e.Force(t.Context(), references, out) })
	for id, list := range forced {
		if got, want := list[0], best[id][0]; !*got.Reachable || got.Text != want.Text || math.Abs(got.Score-want.Score) > 1e-9 {
			t.Errorf("forcing %v gives %v", want, got)
		}
	}
}

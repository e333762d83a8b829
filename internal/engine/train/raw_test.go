package train

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/coppice-mt/coppice/internal/engine/output"
	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/internal/text/raw"
	"github.com/coppice-mt/coppice/transducer/align"
)

func TestSegmentsAreLearnedAndTranslatedWithTheirLineEnds(t *testing.T) {
	o := Defaults()
	o.Model = filepath.Join(t.TempDir(), "model")
	o.Text.Pairs = func(yield func(raw.Pair, error) bool) {
		_ = yield(raw.Pair{Source: "Copy {0}\nto {1}.\n", Target: "Nach {1}\n{0} kopieren.\n"}, nil) &&
			yield(raw.Pair{Source: "Done.", Target: "Fertig."}, nil)
	}
	trained(t, o)

	m, err := translate.OpenModel(o.Model, translate.Options{}, nil)
	succeed(t, err)
	defer func() { succeed(t, m.Close()) }()
	segments, err := m.NewSegments("segments", []string{"\nDone.\n\nDone.\n", "Copy %s to /tmp/a."})
	succeed(t, err)
	weights, err := m.OwnWeights()
	succeed(t, err)
	engine, err := m.Weigh(weights).Engine(segments, translate.FirstPass)
	succeed(t, err)
	printer, err := output.NewPrinter(engine, engine.KBest(50, true, false), "text", output.Style{})
	succeed(t, err)
	var text strings.Builder
	succeed(t, printer.Print(t.Context(), &text))
	for _, want := range []string{"\nFertig.\n\nFertig.\n\n"} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("found no %q in %q", want, text.String())
		}
	}
}

func TestHeldOutPairsAreNeverTrainedOn(t *testing.T) {
	var c rawCorpus
	for n := range 4000 {
		c.pairs = append(c.pairs, raw.Pair{Source: fmt.Sprint("sentence ", n%3000), Target: "Satz"})
	}
	succeed(t, c.holdOut(0))
	if len(c.heldOut) != 200 || len(c.pairs) != 3800 {
		t.Errorf("held out %d pairs and kept %d", len(c.heldOut), len(c.pairs))
	}
	for _, p := range c.heldOut {
		if slices.Contains(c.pairs, p) {
			t.Errorf("%q is held out and trained on", p.Source)
		}
	}
}

func TestClassesAreLinkedToTheirCounterpartsAlone(t *testing.T) {
	source := []align.Word{{Form: "⟦code⟧1"}, {Form: "of"}, {Form: "⟦code⟧2"}}
	target := []align.Word{{Form: "⟦code⟧2"}, {Form: "no"}, {Form: "⟦code⟧1"}}
	link := func(source, target int32) align.Link { return align.Link{Source: source, Target: target} }
	got := linkClasses([]align.Link{link(0, 0), link(1, 1), link(1, 2)}, source, target)
	if diff := cmp.Diff([]align.Link{link(0, 2), link(1, 1), link(2, 0)}, got); diff != "" {
		t.Error(diff)
	}
}

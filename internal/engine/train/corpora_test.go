package train

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/output"
	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/internal/testing/corpora"
)

// joined writes the splits of one language of the Copenhagen treebank to one
// file, with the test split first.
func joined(t *testing.T, language string) Input {
	t.Helper()
	path := filepath.Join(t.TempDir(), language)
	err := textio.WriteFile(path, func(w io.Writer) error {
		for _, split := range []string{"test", "dev", "train"} {
			content, err := os.ReadFile(corpora.Path(t, "corpora", "cdt-da-en", split+"."+language+".conllu.gz"))
			if err != nil {
				return err
			}
			if _, err := w.Write(content); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return Input{Path: path}
}

func TestAlignmentErrorOnCopenhagen(t *testing.T) {
	gold := corpora.Path(t, "corpora", "cdt-da-en", "test.da-en.align")
	var report strings.Builder
	err := Align(t.Context(), AlignOptions{
		Source: joined(t, "da"), Target: joined(t, "en"), Output: filepath.Join(t.TempDir(), "links"),
		Method: "posterior", Gold: gold, Report: &report,
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Log(report.String())
	var rate float64
	if _, err := fmt.Sscanf(report.String(), "alignment error rate %f", &rate); err != nil || rate > 16 {
		t.Errorf("got %q, want a rate of at most 16", report.String())
	}
}

func TestEveryAtisSentenceIsTranslated(t *testing.T) {
	atis := func(name string) string { return corpora.Path(t, "corpora", "atis-en-tr", name+".conllu.gz") }
	o := Defaults()
	o.Source.Path, o.Target.Path, o.Lowercase, o.Model = atis("train.en"), atis("train.tr"), true, filepath.Join(t.TempDir(), "model")
	t.Log(trained(t, o))

	opened, err := translate.Files{Model: o.Model, Input: atis("test.en")}.Open(nil)
	succeed(t, err)
	defer func() { succeed(t, opened.Close()) }()
	engine, err := opened.Engine(translate.FirstPass)
	succeed(t, err)
	printer, err := output.NewPrinter(engine, engine.KBest(1, false, false), "text", output.Style{})
	succeed(t, err)
	var text strings.Builder
	succeed(t, printer.Print(t.Context(), &text))
	if lines := strings.FieldsFunc(text.String(), func(r rune) bool { return r == '\n' }); len(lines) != 586 {
		t.Errorf("got %d translations, want 586", len(lines))
	}
}

func TestTreexBringsItsOwnLinks(t *testing.T) {
	file := corpora.Path(t, "corpora", "czeng-treex", "f00001.treex.gz")
	for formats, want := range map[[2]string]string{
		{"treex:en:t", "treex:cs:t"}: "links given",
		{"treex:en:a", "treex:cs:t"}: "links by hmm", // its links never change layer
	} {
		o := Defaults()
		o.Source, o.Target = Input{Path: file, Format: formats[0]}, Input{Path: file, Format: formats[1]}
		o.Model = filepath.Join(t.TempDir(), "model")
		if report := trained(t, o); !strings.Contains(report, want) {
			t.Errorf("%v: want %q in\n%s", formats, want, report)
		}
	}
}

func tanaka(b *testing.B) (source, target Input) {
	return Input{Path: corpora.Path(b, "corpora", "enja", "train.en.trees.gz")}, Input{Path: corpora.Path(b, "corpora", "enja", "train.ja.txt.gz")}
}

func BenchmarkAlignTanaka(b *testing.B) {
	o := AlignOptions{Method: "posterior", Output: filepath.Join(b.TempDir(), "links")}
	o.Source, o.Target = tanaka(b)
	for b.Loop() {
		if err := Align(b.Context(), o); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkTrainTanaka(b *testing.B) {
	o := Defaults()
	o.Source, o.Target = tanaka(b)
	o.Model = filepath.Join(b.TempDir(), "model")
	for b.Loop() {
		if err := Run(b.Context(), o); err != nil {
			b.Fatal(err)
		}
	}
}

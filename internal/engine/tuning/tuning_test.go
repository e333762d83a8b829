package tuning

import (
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/base/lock"
	"github.com/coppice-mt/coppice/internal/base/logline"
	"github.com/coppice-mt/coppice/internal/engine/compile"
	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/internal/engine/output"
	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/rerank/metric"
	"github.com/coppice-mt/coppice/rerank/search"
)

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func write(tb testing.TB, text string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "file")
	check(tb, os.WriteFile(path, []byte(text), 0o666))
	return path
}

func read(tb testing.TB, elem ...string) string {
	tb.Helper()
	text, err := os.ReadFile(filepath.Join(elem...))
	check(tb, err)
	return string(text)
}

func compileRules(tb testing.TB, rules, lm, weights string) string {
	tb.Helper()
	c := compile.Options{
		Rules: rules, Weights: write(tb, weights), Model: filepath.Join(tb.TempDir(), "model"), Log: io.Discard,
		Settings: model.Settings{Binarize: "right", Backoff: []string{"unknown"}, LanguageModels: []model.LanguageModel{{Name: "lm", File: lm}}},
	}
	check(tb, compile.Run(tb.Context(), c))
	return c.Model
}

func decode(tb testing.TB, dir string, trees []string) string {
	tb.Helper()
	files := translate.Files{Model: dir, Input: write(tb, strings.Join(trees, "\n")), Store: filepath.Join(tb.TempDir(), "store")}
	check(tb, files.Decode(tb.Context(), nil))
	return files.Store
}

// reranked returns the best translations of a store under the weights on disk.
func reranked(tb testing.TB, dir, store string) (lines []string) {
	tb.Helper()
	opened, err := translate.Files{Model: dir, Store: store}.Open(nil)
	check(tb, err)
	e, err := opened.Engine(translate.AllFeatures)
	check(tb, err)
	question, err := e.Rerank(search.Options{K: 1}, false)
	check(tb, err)
	printer, err := output.NewPrinter(e, question, "text", output.Style{})
	check(tb, err)
	var text strings.Builder
	check(tb, errors.Join(printer.Print(tb.Context(), &text), opened.Close()))
	return strings.Split(strings.TrimSuffix(text.String(), "\n"), "\n")
}

// task is a tuning run on named files, which saves its weights.
type task struct {
	Options
	Model, Store string
	References   []string
	Threads      int
	Log          io.Writer
}

func (k task) run(ctx context.Context) (result *Result, err error) {
	files := translate.Files{Model: k.Model, Store: k.Store, Options: translate.Options{Threads: k.Threads}}
	opened, err := files.Open(logline.Logger(k.Log))
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, opened.Close()) }()
	data, err := ReadData(opened, k.References, "")
	if err != nil {
		return nil, err
	}
	k.Save = true
	return Run(ctx, data, k.Options)
}

func single(lines []string) (references [][]string) {
	for _, line := range lines {
		references = append(references, []string{line})
	}
	return references
}

// toy returns a tuning task. Each source word has three translations, and the
// feature "good" marks the right one, with some noise. Word 0 is right as two
// words joined by a no-break space.
func toy(t *testing.T, weights string) task {
	const words = 12
	random := rand.New(rand.NewPCG(1, 1))
	rules := "S ( x0:W x1:S ) ||| x0 x1 ||| p=1\nS ( x0:W x1:S ) ||| x1 x0 ||| p=1 swap=1\nS ( x0:W ) ||| x0 ||| p=1\n"
	right := func(w int) string { return strings.Replace(fmt.Sprint("t", w, "v0"), "t0v0", "10\u00a0000", 1) }
	for w := range words {
		for v, target := range []string{right(w), fmt.Sprint("t", w, "v1"), fmt.Sprint("t", w, "v2")} {
			rules += fmt.Sprintf("W ( \"s%d\" ) ||| \"%s\" ||| good=%.3f luck=%.3f\n", w, target, 0.3*random.NormFloat64()-float64(min(v, 1)), random.NormFloat64())
		}
	}
	const arpa = "\\data\\\nngram 1=5\nngram 2=1\n\n\\1-grams:\n-2\t<unk>\n-99\t<s>\t0\n-1\t</s>\n-1\tt1v0\t-0.2\n-1\tt2v0\n\n\\2-grams:\n-0.1\tt1v0 t2v0\n\n\\end\\\n"
	trees, references := []string{"(())"}, []string{"a sentence with no parse"}
	for range 15 {
		tree, reference := "", ""
		for range 5 + random.IntN(3) {
			w := random.IntN(words)
			tree, reference = strings.Replace(fmt.Sprintf("(S (W s%d) %s)", w, tree), " )", ")", 1), right(w)+" "+reference
		}
		trees, references = append(trees, tree), append(references, reference)
	}
	dir := compileRules(t, write(t, rules), write(t, arpa), weights)
	return task{Model: dir, Store: decode(t, dir, trees), References: []string{write(t, strings.Join(references, "\n"))}, Log: io.Discard}
}

func scoreOnDisk(t *testing.T, o task) float64 {
	return metric.BLEU(reranked(t, o.Model, o.Store), single(readLines(t, o.References[0])), metric.TokenizeNone).Score()
}

const poorStart = "luck=1 good=0.1 swap=0.3 lm=0.2"

func TestSavedWeightsReproduceTheScore(t *testing.T) {
	for _, method := range Methods {
		for _, start := range []string{poorStart, "good=0", "good=-1 swap=1 lm=-1"} {
			t.Run(method+" from "+start, func(t *testing.T) {
				o := toy(t, start)
				o.Method = method
				old, before := read(t, o.Model, model.WeightsFile), scoreOnDisk(t, o)
				r, err := o.run(t.Context())
				check(t, err)
				if after := scoreOnDisk(t, o); r.Before != before || r.After != after || after < 85 {
					t.Errorf("reported %+v; rerank gives %v, then %v; want over 85", r, before, after)
				}
				if kept := read(t, o.Model, model.OldWeightsFile); kept != old {
					t.Errorf("kept %q, want %q", kept, old)
				}
			})
		}
	}
}

func TestSeedAloneDecidesTheWeights(t *testing.T) {
	for _, method := range Methods {
		var weights []string
		for _, run := range []struct{ threads, seed int }{{1, 1}, {3, 1}, {1, 2}} {
			o := toy(t, poorStart)
			o.Method, o.Threads, o.Seed, o.Rounds = method, run.threads, uint64(run.seed), 2
			_, err := o.run(t.Context())
			check(t, err)
			weights = append(weights, read(t, o.Model, model.WeightsFile))
		}
		if weights[0] != weights[1] || method != "risk" && weights[0] == weights[2] {
			t.Errorf("%s with seeds 1, 1 and 2: %q", method, weights)
		}
	}
}

func TestPerfectWeightsStay(t *testing.T) {
	o := toy(t, "good=1 swap=-5 stray=3")
	old := read(t, o.Model, model.WeightsFile)
	r, err := o.run(t.Context())
	check(t, err)
	if now := read(t, o.Model, model.WeightsFile); r.Saved != 0 || now != old {
		t.Errorf("%v: the weights went from %q to %q", r, old, now)
	}
}

// watcher calls a function on each line of the log.
type watcher func(line string)

func (w watcher) Write(line []byte) (int, error) {
	w(string(line))
	return len(line), nil
}

func TestInterruptionKeepsTheBestSoFar(t *testing.T) {
	o := toy(t, poorStart)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	o.Plot = filepath.Join(t.TempDir(), "plot.svg")
	o.Log = watcher(func(line string) {
		if held, err := lock.Acquire(o.Model); err == nil {
			held.Release()
			t.Error("the model is not locked")
		}
		if strings.Contains(line, "saved") {
			interrupt()
		}
	})
	r, err := o.run(ctx)
	if !errors.Is(err, context.Canceled) || r.After <= r.Before || scoreOnDisk(t, o) != r.After {
		t.Errorf("got %v and error %v; rerank gives %v", r, err, scoreOnDisk(t, o))
	}
	var svg struct {
		Points []struct{} `xml:"circle"`
	}
	check(t, xml.Unmarshal([]byte(read(t, o.Plot)), &svg))
	if len(svg.Points) != len(r.Rounds) {
		t.Errorf("the plot has %d points for %d rounds", len(svg.Points), len(r.Rounds))
	}
}

func TestDamagedStoreIsRefused(t *testing.T) {
	o := toy(t, poorStart)
	content := []byte(read(t, o.Store))
	content[len(content)/2] ^= 1
	o.Store = write(t, string(content))
	if r, err := o.run(t.Context()); r != nil || err == nil || !strings.Contains(err.Error(), "damaged") {
		t.Errorf("got %v and error %v", r, err)
	}
}

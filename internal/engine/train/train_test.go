package train

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

func demoOptions(t *testing.T) Options {
	o := Defaults()
	o.Source.Path, o.Target.Path = "../../../cmd/coppice/internal/demo/treebank/train.en.trees", "../../../cmd/coppice/internal/demo/treebank/train.de.trees"
	o.Model = filepath.Join(t.TempDir(), "model")
	return o
}

// trained runs a training, and returns its report.
func trained(t *testing.T, o Options) string {
	t.Helper()
	var report strings.Builder
	o.Report = &report
	if err := Run(t.Context(), o); err != nil {
		t.Fatal(err)
	}
	return report.String()
}

// contents returns a digest of each file of a directory.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	files, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	digests := map[string]string{}
	for _, file := range files {
		content, err := os.ReadFile(filepath.Join(dir, file.Name()))
		if err != nil {
			t.Fatal(err)
		}
		digests[file.Name()] = digestOf(string(content))
	}
	return digests
}

func TestThreadsAndMemoryChangeNoByte(t *testing.T) {
	var first map[string]string
	for _, limits := range []Options{{Threads: 1}, {Threads: 4}, {Threads: 2, Memory: 64 << 20}} {
		o := demoOptions(t)
		o.Learners, o.Methods, o.Truecase, o.Classes = []string{"ghkm", "stsg"}, []string{"posterior", "union"}, true, 5
		o.Threads, o.Memory = limits.Threads, limits.Memory
		trained(t, o)
		if first == nil {
			first = contents(t, o.Model)
		} else if diff := cmp.Diff(first, contents(t, o.Model)); diff != "" {
			t.Errorf("with %d threads: %s", o.Threads, diff)
		}
	}
}

// stopAt cancels a run when its report reaches a stage.
type stopAt struct {
	stage  string
	cancel context.CancelFunc
}

func (s stopAt) Write(line []byte) (int, error) {
	if strings.HasPrefix(string(line), s.stage) {
		s.cancel()
	}
	return len(line), nil
}

var reusedStage = regexp.MustCompile(`(?m)^(\w+) .*kept from an earlier run`)

func reused(report string) string {
	var names []string
	for _, match := range reusedStage.FindAllStringSubmatch(report, -1) {
		names = append(names, match[1])
	}
	return strings.Join(names, " ")
}

func TestInterruptedRunGoesOn(t *testing.T) {
	whole := demoOptions(t)
	trained(t, whole)

	o := demoOptions(t)
	o.Order = 2
	trained(t, o)
	old := contents(t, o.Model)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o.Order, o.Report = whole.Order, stopAt{"align", cancel}
	if err := Run(ctx, o); !errors.Is(err, context.Canceled) {
		t.Fatalf("got error %v", err)
	}
	if diff := cmp.Diff(old, contents(t, o.Model)); diff != "" {
		t.Errorf("the old model changed: %s", diff)
	}
	if report := trained(t, o); !strings.Contains(reused(report), "align") {
		t.Errorf("the alignment was made again:\n%s", report)
	}
	if diff := cmp.Diff(contents(t, whole.Model), contents(t, o.Model)); diff != "" {
		t.Error(diff)
	}
	if left, _ := os.ReadDir(filepath.Dir(o.Model)); len(left) != 1 {
		t.Errorf("left beside the model: %v", left)
	}
}

func TestOnlyWhatChangedIsMadeAgain(t *testing.T) {
	base := demoOptions(t)
	base.Work = filepath.Join(t.TempDir(), "work")
	trained(t, base)
	text, err := os.ReadFile(base.Target.Path)
	if err != nil {
		t.Fatal(err)
	}
	edited := filepath.Join(t.TempDir(), "edited")
	if err := os.WriteFile(edited, []byte(strings.Replace(string(text), "Hund", "Hand", 1)), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		change func(*Options)
		want   string
	}{
		{func(o *Options) { o.Threads = 3 }, "align case context lm classlm rules"},
		{func(o *Options) { o.Order = 2 }, "align case context classlm rules"},
		{func(o *Options) { o.LMText = []string{edited} }, "align case context rules"},
		{func(o *Options) { o.Learn.MaxWords = 2 }, "align case context lm classlm"},
		{func(o *Options) { o.Methods = []string{"union"} }, "case lm classlm"},
		{func(o *Options) { o.Alignments = []string{"../../../cmd/coppice/internal/demo/treebank/train.align"} }, "case lm classlm"},
		{func(o *Options) { o.Lowercase = !o.Lowercase }, "align"},
		{func(o *Options) { o.MaxLength = 6 }, ""},
		{func(o *Options) { o.Target.Path = edited }, ""},
	} {
		o := base
		c.change(&o)
		report := trained(t, o)
		if got := reused(report); got != c.want {
			t.Errorf("reused %q, want %q:\n%s", got, c.want, report)
		}
	}
}

func TestSecondWriterIsRefused(t *testing.T) {
	o := demoOptions(t)
	draft, err := model.Create(o.Model)
	if err != nil {
		t.Fatal(err)
	}
	if err := Run(t.Context(), o); err == nil || !strings.Contains(err.Error(), "another run is writing it") {
		t.Errorf("got error %v", err)
	}
	draft.Abort()
	trained(t, o)
}

func FuzzRecordsKeepForests(f *testing.F) {
	f.Add("(S (NP (N rain)) (V fell))\n")
	f.Add("1\tRain\train\tNOUN\t_\tNumber=Sing\t2\tnsubj\t_\t_\n2\tfell\tfall\tVERB\t_\t_\t0\troot\t_\tSpaceAfter=No\n\n")
	f.Add("sentence 1 :\nrain\nN[0,0] => rain ||| -0.25\nV[0,0] => rain ||| -2\nS[0,0] => N[0,0] ||| -1\nS[0,0] => V[0,0] ||| -3\n\n")
	f.Fuzz(func(t *testing.T, text string) {
		r, err := treebank.NewReader(strings.NewReader(text), "text", "")
		if err != nil {
			return
		}
		for s, err := range r.Sentences() {
			if err != nil || s.Forest.Empty() {
				return
			}
			words := appendWords(nil, s.Forest.Best(), "")
			first := appendRecord(nil, words, s.Forest)
			c := cursor{record(first)}
			wordsAgain := c.words(nil)
			again, err := c.forest()
			if err != nil || c.rest != "" || !cmp.Equal(s.Forest.Best(), again.Best()) || !cmp.Equal(first, appendRecord(nil, wordsAgain, again)) {
				t.Errorf("%q changed; error %v", text, err)
			}
		}
	})
}

//go:build unix

package outside

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

func TestFailuresNameTheScorer(t *testing.T) {
	for command, want := range map[string]string{
		"echo 1; echo no memory >&2; exit 3": `it died after 1 of 2 answers: exit status 3; its last words were "no memory"`,
		"echo 1":                             "found 1 answers, want one for each of 2 lines",
		"yes 1":                              "found more than 2 answers",
		"cat":                                `found "a\tb" as answer 1`,
		"echo 1; echo nan":                   `found "nan" as answer 2`,
		"echo 1; sleep 100 | cat":            "it hangs",
		"no-such-program-here":               "it died after 0 of 2 answers",
	} {
		s := Scorer{Name: "mine", Command: command}
		if strings.Contains(command, "sleep") {
			s.Timeout = 200 * time.Millisecond
		}
		if _, err := s.run(t.Context(), []string{"a\tb\n", "a\tc\n"}); err == nil || !strings.HasPrefix(err.Error(), "scorer mine: "+want) {
			t.Errorf("%s: got %v, want %s", command, err, want)
		}
	}
}

// Neither side of the pipe may block the other, whichever way the program reads.
func TestLongBatches(t *testing.T) {
	lines := slices.Repeat([]string{strings.Repeat("x", 99) + "\n"}, 50_000)
	for _, command := range []string{"awk '{print length($0)}'", "sort | awk '{print length($0)}'"} {
		if scores := must.Get(Scorer{Command: command}.run(t.Context(), lines)); len(scores) != len(lines) || scores[0] != 99 {
			t.Errorf("%s: got %d scores, the first %v", command, len(scores), scores[0])
		}
	}
}

func TestSentencesShareAStart(t *testing.T) {
	starts := filepath.Join(t.TempDir(), "starts")
	p := NewPool([]Scorer{{Name: "a", Command: "echo >>'" + starts + "'; awk '{print length($0)}'"}, {Name: "b", Command: "sed 's/.*/7/'"}}, 1)
	p.enter() // This holds the batch back until all have come.
	var sentences sync.WaitGroup
	for n := range 20 {
		sentences.Go(func() {
			err := p.Work(t.Context(), func() {
				lines := []string{strings.Repeat("x", n) + "\n", "x\n"}
				if got := slices.Concat(p.ask(p.features[0], lines), p.ask(p.features[1], lines)); !slices.Equal(got, []float64{float64(n), 1, 7, 7}) {
					t.Errorf("sentence %d: got %v", n, got)
				}
			})
			if err != nil {
				t.Error(err)
			}
		})
	}
	for waiting := 0; waiting < 20; time.Sleep(time.Millisecond) {
		p.mutex.Lock()
		waiting = p.waiting
		p.mutex.Unlock()
	}
	p.leave()
	if sentences.Wait(); len(must.Get(os.ReadFile(starts))) != 1 {
		t.Error("the scorer was started more than once")
	}
}

func TestCancellingKillsTheScorer(t *testing.T) {
	p := NewPool([]Scorer{{Name: "slow", Command: "sleep 1000", Timeout: time.Hour}}, 1)
	ctx, cancel := context.WithTimeout(t.Context(), 4*lull)
	defer cancel()
	if err := p.Work(ctx, func() { p.ask(p.features[0], []string{"a\n"}) }); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
	if err := p.Work(t.Context(), func() {}); err != nil {
		t.Errorf("later work: got %v", err)
	}
}

func TestParse(t *testing.T) {
	if got := must.Get(Parse([]string{"nmt=A=1 run, now"}, 0)); !slices.Equal(got, []Scorer{{Name: "nmt", Command: "A=1 run, now"}}) {
		t.Errorf("got %v", got)
	}
	for _, options := range [][]string{{"run"}, {"a="}, {"=run"}, {"a b=run"}, {"a=x", "a=y"}} {
		if _, err := Parse(options, 0); err == nil {
			t.Errorf("%q: got no error", options)
		}
	}
}

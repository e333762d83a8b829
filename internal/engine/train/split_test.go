package train

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/transducer/align"
)

// writeParagraphs writes a corpus that translates word by word. Its last pair has
// over 1,000 words, and only that one has the word "rare".
func writeParagraphs(t *testing.T, o *Options) (lastLength int) {
	t.Helper()
	r := rand.New(rand.NewPCG(1, 2))
	var source strings.Builder
	for _, sentences := range append(r.Perm(30), 180) {
		lastLength = 0
		for i := range 1 + sentences {
			words := 3 + r.IntN(6)
			for range words {
				fmt.Fprint(&source, "s", r.IntN(40), " ")
			}
			if i == 150 {
				source.WriteString("srare ")
				lastLength++
			}
			source.WriteString(". ")
			lastLength += words + 1
		}
		source.WriteString("\n")
	}
	o.Source.Path, o.Target.Path = filepath.Join(t.TempDir(), "source"), filepath.Join(t.TempDir(), "target")
	succeed(t, os.WriteFile(o.Source.Path, []byte(source.String()), 0o666))
	succeed(t, os.WriteFile(o.Target.Path, []byte(strings.ReplaceAll(source.String(), "s", "t")), 0o666))
	return lastLength
}

func TestLongPairsAreLearnedFrom(t *testing.T) {
	o := demoOptions(t)
	length := writeParagraphs(t, &o)
	o.Context, o.Classes = false, 0
	o.WriteRules, o.WriteAlignment = filepath.Join(t.TempDir(), "rules"), filepath.Join(t.TempDir(), "links")
	const rule = `(X "srare") -> "trare"`
	report := trained(t, o)
	rules, err := os.ReadFile(o.WriteRules)
	succeed(t, err)
	if !strings.Contains(report, "100% of the words") || !strings.Contains(string(rules), rule) {
		t.Errorf("the longest pair gave no rule:\n%s", report)
	}
	text, err := os.ReadFile(o.WriteAlignment)
	succeed(t, err)
	links, _, err := align.ParseLinks([]byte(strings.Split(string(text), "\n")[30]))
	succeed(t, err)
	right := 0
	for _, l := range links {
		if l.Source == l.Target {
			right++
		}
	}
	if length <= align.MaxWords || right < length*99/100 {
		t.Errorf("%d of the %d words of the longest pair have the right link", right, length)
	}

	o.MaxLength = 100
	report = trained(t, o)
	rules, err = os.ReadFile(o.WriteRules)
	succeed(t, err)
	if !strings.Contains(report, "longer than 100 words") || strings.Contains(string(rules), rule) {
		t.Errorf("--max-length left the longest pair in:\n%s", report)
	}
}

func TestEveryLearnerTakesSplitTrees(t *testing.T) {
	for _, learner := range []string{"ghkm", "mbot", "stsg", "phrase", "psdig"} {
		o := demoOptions(t)
		o.Learners, o.Context, o.Classes, o.SplitLength = []string{learner}, false, 0, 3
		if report := trained(t, o); !strings.Contains(report, "split: ") {
			t.Errorf("%s split nothing:\n%s", learner, report)
		}
	}
}

package rtg_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/rtg"
)

// rewrite reads a grammar and writes it again.
func rewrite(text string, from, to rtg.Scale) (string, error) {
	g, err := rtg.Read(strings.NewReader(text), "in", from)
	if err != nil {
		return "", err
	}
	var out strings.Builder
	err = g.Write(&out, to)
	return out.String(), err
}

const untidy = `% a comment
s % the start
n->NP( """ "a (b) #%" ) #.5@3
s -> n
s -> s(n "n" *e*) # 1E-400
`

func TestReadAndWrite(t *testing.T) {
	g, err := rtg.Read(strings.NewReader(untidy), "in", rtg.Probabilities)
	if err != nil {
		t.Fatal(err)
	}
	if got, want := g.Weight(1), -400*math.Ln10; math.Abs(got-want) > 1e-9 {
		t.Errorf("1E-400 has log weight %v, want %v", got, want)
	}
	for _, c := range []struct {
		derivation []rtg.EdgeID
		want       string
	}{
		{[]rtg.EdgeID{0, 2}, `NP(""" "a (b) #%") [""" "a (b) #%"]`},
		{[]rtg.EdgeID{1, 2}, `s(NP(""" "a (b) #%") "n" *e*) [""" "a (b) #%" "n"]`},
	} {
		if got := fmt.Sprint(g.Tree(c.derivation), " ", g.Yield(c.derivation)); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
	got, err := rewrite("q\nq -> a # -0.5\nq -> A(q)\n", rtg.Costs, rtg.Probabilities)
	if want := "% TYPE RTG\nq\nq -> a # 1.6487212707\nq -> A(q) # 1\n"; got != want || err != nil {
		t.Errorf("got %q, %v, want %q", got, err, want)
	}
}

func TestReadErrors(t *testing.T) {
	for text, want := range map[string]string{
		"":                   "in: found no grammar",
		"q -> a":             "in:1: found \"-> a\" after q, want the start state alone",
		"q\nq a":             `in:2: found "a", want "->"`,
		"q\n\nq -> A(b":      `in:3: found the end of the line, want a symbol or ")"`,
		"q\nq -> A()":        `in:2: found ")", want a symbol`,
		"q\nq -> A(b))":      `in:2: found ")" after the tree`,
		"q\nq -> \"a":        "in:2: found a quote that is not closed",
		"q\nq -> a # -1":     `in:2: found weight "-1"`,
		"q\nq -> a # 0,5":    `in:2: found weight "0,5"`,
		"q\nq -> a # NaN":    `in:2: found weight "NaN"`,
		"q\nq -> a # 1 @ up": `in:2: found tie "up"`,
	} {
		if _, err := rewrite(text, rtg.Probabilities, rtg.Probabilities); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(untidy)
	f.Add("q\nq -> A(q q) # 2\nq -> a # 0\n")
	f.Fuzz(func(t *testing.T, text string) {
		once, err := rewrite(text, rtg.Probabilities, rtg.Costs)
		if err != nil {
			return
		}
		g, err := rtg.Read(strings.NewReader(once), "written", rtg.Costs)
		if err != nil {
			t.Fatalf("%q: %v", once, err)
		}
		_, _ = g.Best() // any answer will do, as long as it comes
		if twice, _ := rewrite(once, rtg.Costs, rtg.Costs); twice != once {
			t.Fatalf("%q is written again as %q", once, twice)
		}
	})
}

package rtg_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/rtg"
)

func TestMarksInsideBareSymbols(t *testing.T) {
	for right, want := range map[string]string{
		"C# # 0.75":         "C# # 0.75",
		"C#":                "C# # 1",
		"C#0.75":            "C # 0.75",
		"NOTE(F# low)":      "NOTE(F# low) # 1",
		"A(# @ #1 a@2)#2@3": "A(# @ #1 a@2) # 2",
		"me@home @ 3 % tie": "me@home # 1",
		"# # 0.5":           "# # 0.5",
		"OP(a -> b)":        "OP(a -> b) # 1",
	} {
		got, err := rewrite("q#1\nq#1 -> "+right, rtg.Probabilities, rtg.Probabilities)
		if want = "% TYPE RTG\nq#1\nq#1 -> " + want + "\n"; got != want || err != nil {
			t.Errorf("%s: got %q, %v, want %q", right, got, err, want)
		}
	}
}

func TestOtherKindsOfFileAreNamed(t *testing.T) {
	for text, want := range map[string]string{"S\nS -> A B": "context-free", "q\nq.A(x0:) -> q.x0": "transducer"} {
		if _, err := rewrite(text, rtg.Probabilities, rtg.Probabilities); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

// Any text survives once it is quoted, and so does any bare symbol that a grammar takes.
func TestSymbolsSurviveWritingAndReading(t *testing.T) {
	parts := []string{"a", "q", "1", "é", " ", "\t", "\n", "\r", "\x00", "\ufeff", `"`, "%", "#", "@", "->", "(", ")", ".", "&", "&#37;", "&#38;", "#34;", "*e*"}
	dice, bare := rand.New(rand.NewPCG(1, 2)), 0
	for range 3000 {
		var label string
		for range dice.IntN(4) {
			label += parts[dice.IntN(len(parts))]
		}
		if got := rtg.Label(rtg.Quote(label)); got != label {
			t.Fatalf("%q comes back as %q", label, got)
		}
		symbols := []string{rtg.Quote(label)}
		if !strings.ContainsAny(label, "\x00\ufeff") {
			symbols = append(symbols, label)
		}
		for i, symbol := range symbols {
			g, err := rtg.NewGrammar("start", []rtg.Production{
				{State: "start", Right: []rtg.Item{{Symbol: symbol}}},
				{State: "start", Right: []rtg.Item{{Symbol: symbol, Children: 2}, {Symbol: symbol}, {Symbol: symbol}}},
			})
			if err != nil && i > 0 {
				continue
			}
			must.Succeed(t, err)
			bare += i
			var text strings.Builder
			must.Succeed(t, g.Write(&text, rtg.Probabilities))
			if again, err := rewrite(text.String(), rtg.Probabilities, rtg.Probabilities); again != text.String() {
				t.Fatalf("%q comes back as %q, %v", &text, again, err)
			}
		}
	}
	if bare < 300 {
		t.Errorf("only %d symbols could be bare", bare)
	}
}

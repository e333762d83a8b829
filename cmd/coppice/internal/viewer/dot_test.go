package viewer

import (
	"bytes"
	"encoding/xml"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// TestGraphvizReadsWordsAsText has dot draw a forest, and reads the words back.
func TestGraphvizReadsWordsAsText(t *testing.T) {
	program, err := exec.LookPath("dot")
	if err != nil {
		t.Skip("the drawing is not tested: found no Graphviz dot on PATH")
	}
	long := "(ROOT (X \x01" + strings.Repeat("é", 20_000) + "))\n"
	e := smallEngine(t, markupTree()+long+"(())\n", "unknown")
	for id, words := range [][]string{markupWords, {"…"}, {"the sentence is empty"}} {
		var text, complaints bytes.Buffer
		check(t, Dot(&text, e, id, Options{}))
		dot := exec.CommandContext(t.Context(), program, "-Tsvg")
		dot.Stdin, dot.Stderr = &text, &complaints
		picture, err := dot.Output()
		if err != nil {
			t.Fatalf("sentence %d: %v: %s", id, err, &complaints)
		}
		var svg struct {
			Title  []string `xml:"g>text"`
			Labels []string `xml:"g>g>text"`
		}
		check(t, xml.Unmarshal(picture, &svg))
		for _, w := range words {
			if lines := slices.Concat(svg.Title, svg.Labels); !slices.Contains(lines, w) {
				t.Errorf("sentence %d: %q is not among %q", id, w, lines)
			}
		}
	}
}

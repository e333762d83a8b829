package viewer

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer"
)

const (
	// dotHighlight marks the best translation's derivation.
	dotHighlight = `, color="#1f7a4d", penwidth=2.5`
	// dotLineLength is the most characters on a line of a label. Graphviz refuses
	// a string of 16 KiB, so labels are cut at dotLines lines.
	dotLineLength, dotLines = 60, 20
)

// Dot draws the forest of one sentence of the store as Graphviz text. Ovals are
// nodes. Boxes are edges, each with its best rule, and dashed if a back-off step
// made it. The derivation of the best translation is drawn in bold.
func Dot(w io.Writer, e *translate.Engine, id int, o Options) error {
	s, f, err := o.examineOne(e, id)
	if err != nil {
		return err
	}
	d := drawing{printer: printer{engine: e}, chart: f.chart, used: map[rtg.EdgeID]transducer.RuleID{}}
	outcome := whyNone(s)
	if len(f.Translations) > 0 {
		outcome = spelled(e.Model, s, f.Translations[0])
		for _, step := range f.Translations[0].Derivation {
			d.used[step.Edge] = step.Choice
		}
	}
	d.line("digraph forest {")
	d.line("  graph [label=", dotString(fmt.Sprintf("sentence %d: %s", id, sourceText(s)), outcome), `, labelloc=t, ordering=out, fontname="Helvetica"];`)
	d.line(`  node [fontname="Helvetica", fontsize=11, color="#808080"];`)
	d.line(`  edge [fontname="Helvetica", fontsize=9, color="#808080", arrowsize=0.6];`)
	source := newSourceTree(s.Forest.Input(), nil)
	for n := rtg.NodeID(s.Forest.Graph().NumNodes()) - 1; n >= 0; n-- {
		d.node(n, source)
	}
	d.line("}")
	_, err = d.WriteTo(w)
	return err
}

type drawing struct {
	printer
	chart *transducer.Chart
	used  map[rtg.EdgeID]transducer.RuleID // by the best translation
}

func (d *drawing) node(n rtg.NodeID, source *sourceTree) {
	f := d.chart.Forest()
	state := d.chart.State(n)
	input := f.Input().Node(f.Node(n).Input)
	name := fmt.Sprintf("%s [%d,%d)", input.Label, input.From, input.To)
	if state.Name != "" {
		name += " @" + state.Name
	}
	if state.Rank > 1 {
		name += " rank " + strconv.Itoa(state.Rank)
	}
	highlight := ""
	for e, end := f.Graph().Edges(n); e < end; e++ {
		if _, ok := d.used[e]; ok {
			highlight = dotHighlight
		}
	}
	d.line(fmt.Sprintf("  n%d [label=%s%s];", n, dotString(name, source.text(f.Node(n).Input)), highlight))
	for e, end := f.Graph().Edges(n); e < end; e++ {
		d.edge(n, e)
	}
}

func (d *drawing) edge(head rtg.NodeID, e rtg.EdgeID) {
	step, choices := kbest.Step{Edge: e}, d.chart.Weights()[e].Choices
	lines := []string{"no rule"}
	style := "rounded"
	highlight := ""
	if len(choices) > 0 {
		step.Choice = choices[0].ID
		if rule, ok := d.used[e]; ok {
			step.Choice, highlight = rule, dotHighlight
		}
		rule := d.chart.Rule(step)
		lines = []string{bare(rule), "score " + number(ruleScore(d.chart.Scorer(), rule))}
	}
	if len(choices) > 1 {
		lines[1] += fmt.Sprintf(", one of %d rules", len(choices))
	}
	if name := backoffName(d.engine.Forests.Backoff(), d.chart, step); name != "" {
		lines = append(lines, "back-off: "+name)
		style = `"rounded,dashed"`
	}
	d.line(fmt.Sprintf("  e%d [label=%s, shape=box, style=%s%s];", e, dotString(lines...), style, highlight))
	d.line(fmt.Sprintf("  n%d -> e%d [arrowhead=none%s];", head, e, highlight))
	for i, tail := range d.chart.Forest().Graph().Tails(e) {
		d.line(fmt.Sprintf(`  e%d -> n%d [label="x%d"%s];`, e, tail, i, highlight))
	}
}

// dotEscapes keeps text from being read as an escape, such as \N, or an entity.
var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

// dotString quotes paragraphs as one label.
func dotString(paragraphs ...string) string {
	var lines []string
	for _, paragraph := range paragraphs {
		lines = append(lines, wrap(paragraph)...)
	}
	if len(lines) > dotLines {
		lines = append(lines[:dotLines], "…")
	}
	for i, line := range lines {
		lines[i] = dotEscapes.Replace(line)
	}
	return `"` + strings.Join(lines, `\n`) + `"`
}

// wrap breaks text into lines, at a space where one is near. Control characters,
// which no picture can hold, are replaced.
func wrap(text string) (lines []string) {
	var line []rune
	for _, r := range text {
		if unicode.IsControl(r) {
			r = unicode.ReplacementChar
		}
		if len(line) == dotLineLength || r == ' ' && len(line) >= dotLineLength*2/3 {
			lines = append(lines, string(line))
			line = nil
		}
		if r != ' ' || len(line) > 0 {
			line = append(line, r)
		}
	}
	return append(lines, string(line))
}

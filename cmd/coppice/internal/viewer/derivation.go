package viewer

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// derivation is a translation laid out for reading.
type derivation struct {
	*transducer.Translation
	steps  []step // in preorder
	source *sourceTree
}

// step is one use of a rule.
type step struct {
	kbest.Step
	rule  *transducer.Rule
	node  tree.NodeID // of the input
	tails []int       // the steps that fill its frontiers
}

func newDerivation(t *transducer.Translation) *derivation {
	f := t.Chart.Forest()
	d := &derivation{Translation: t, steps: make([]step, len(t.Derivation))}
	var finished []int // subtrees that still lack a parent, the leftmost on top
	for i := len(d.steps) - 1; i >= 0; i-- {
		s := &d.steps[i]
		s.Step = t.Derivation[i]
		s.rule, s.node = t.Chart.Rule(s.Step), f.Node(f.Graph().Head(s.Edge)).Input
		for range f.Graph().Tails(s.Edge) {
			s.tails = append(s.tails, finished[len(finished)-1])
			finished = finished[:len(finished)-1]
		}
		finished = append(finished, i)
	}
	d.source = newSourceTree(f.Input(), d.steps)
	return d
}

// span is the stretch of a translation that one component of a step yields.
type span struct{ from, length int }

// spans returns them for each step. Lengths are summed from the leaves up, and
// places then handed down from the root.
func (d *derivation) spans() [][]span {
	spans := make([][]span, len(d.steps))
	sweep := func(i int) {
		part, at := 0, spans[i][0].from
		for _, token := range d.Chart.Yield(d.steps[i].Choice) {
			switch {
			case token == transducer.Break:
				part++
				at = spans[i][part].from
			case token >= 0:
				at++
			default:
				tail, tailPart := token.Frontier()
				inner := &spans[d.steps[i].tails[tail]][tailPart]
				inner.from = at
				at += inner.length
			}
			spans[i][part].length = at - spans[i][part].from
		}
	}
	for i := len(d.steps) - 1; i >= 0; i-- {
		spans[i] = make([]span, len(d.steps[i].rule.Target))
		sweep(i)
	}
	for i := range d.steps {
		sweep(i)
	}
	return spans
}

// spell puts an ellipsis between the words of the spans.
func (d *derivation) spell(spans []span) string {
	parts := make([]string, len(spans))
	for i, p := range spans {
		parts[i] = abridge(d.Words[p.from:p.from+p.length], d.Chart.Text)
	}
	return strings.Join(parts, " … ")
}

// abridge joins words, but leaves out the middle of very many: they are repeated
// at each level of a tree. No words at all are ε.
func abridge[W transducer.Token | string](words []W, text func(W) string) string {
	const kept = 20 // at each end
	if left := len(words) - 2*kept; left > kept {
		return fmt.Sprintf("%s [%d words] %s", abridge(words[:kept], text), left, abridge(words[kept+left:], text))
	}
	texts := make([]string, len(words))
	for i, w := range words {
		texts[i] = text(w)
	}
	return cmp.Or(strings.Join(texts, " "), "ε")
}

// backoffName names the back-off step that made an edge, or the glossary. It is "" if
// neither did.
func backoffName(chain []string, c *transducer.Chart, s kbest.Step) string {
	switch place := c.Forest().Edge(s.Edge).Step; {
	case place > 0:
		return strings.TrimSuffix(chain[place-1], ":always")
	case place == transducer.TermStep:
		return "glossary"
	}
	return ""
}

// bare returns a rule in the readable format, less its features.
func bare(r *transducer.Rule) string {
	plain := *r
	plain.Features = nil
	return plain.String()
}

// ruleScore is the weighted sum of a rule's features.
func ruleScore(s *transducer.Scorer, r *transducer.Rule) float64 {
	sum := 0.0
	for _, f := range r.Features {
		sum += float64(s.Weights()[s.Feature(f.Name)] * f.Value)
	}
	return sum
}

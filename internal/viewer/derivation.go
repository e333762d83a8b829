package viewer

import (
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
			s.tails, finished = append(s.tails, finished[len(finished)-1]), finished[:len(finished)-1]
		}
		finished = append(finished, i)
	}
	d.source = newSourceTree(f.Input(), d.steps)
	return d
}

// phrase holds the words of each target component.
type phrase [][]string

// phrases returns what each step yields, together with the steps below it.
func (d *derivation) phrases() []phrase {
	phrases := make([]phrase, len(d.steps))
	for i := len(d.steps) - 1; i >= 0; i-- {
		var words []string
		for _, token := range d.Chart.Yield(d.steps[i].Choice) {
			switch {
			case token == transducer.Break:
				phrases[i], words = append(phrases[i], words), nil
			case token >= 0:
				words = append(words, d.Chart.Text(token))
			default:
				tail, part := token.Frontier()
				words = append(words, phrases[d.steps[i].tails[tail]][part]...)
			}
		}
		phrases[i] = append(phrases[i], words)
	}
	return phrases
}

// String puts an ellipsis between components, and ε for one that is empty.
func (p phrase) String() string {
	parts := make([]string, len(p))
	for i, words := range p {
		if parts[i] = strings.Join(words, " "); len(words) == 0 {
			parts[i] = "ε"
		}
	}
	return strings.Join(parts, " … ")
}

// backoffName names the back-off step that made an edge, or is "" if none did.
func backoffName(chain []string, c *transducer.Chart, s kbest.Step) string {
	if place := c.Forest().Edge(s.Edge).Step; place > 0 {
		return strings.TrimSuffix(chain[place-1], ":always")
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

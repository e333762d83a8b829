package viewer

import (
	"strings"

	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// sourceTree is the one tree of an input forest that a derivation translates.
//
// A stored edge does not say which input edges it matched, so they are found
// again: each rule's treelet is laid on the input between its node and those of
// its tails. Where a rule made on the fly has no treelet that fits, the choice is
// the best parse that holds the nodes at which other rules start.
type sourceTree struct {
	input  *tree.Forest
	choice []rtg.EdgeID // per inner node
}

func newSourceTree(input *tree.Forest, steps []step) *sourceTree {
	t := &sourceTree{input: input, choice: make([]rtg.EdgeID, input.Graph().NumNodes())}
	anchored := make([]bool, len(t.choice))
	for _, s := range steps {
		anchored[s.node] = true
	}
	t.chooseBest(anchored)
	for _, s := range steps {
		m := matching{input: input, items: s.rule.Source}
		for _, tail := range s.tails {
			m.frontiers = append(m.frontiers, steps[tail].node)
		}
		if m, ok := m.lay(s.node); ok {
			for _, e := range m.edges {
				t.choice[input.Graph().Head(e)] = e
			}
		}
	}
	return t
}

// chooseBest gives each node the edge that reaches the most anchored nodes and,
// among those, the best parse score.
func (t *sourceTree) chooseBest(anchored []bool) {
	g := t.input.Graph()
	reached, scores := make([]int, len(t.choice)), make([]float64, len(t.choice))
	for n := range tree.NodeID(len(t.choice)) {
		first, end := g.Edges(n)
		for e := first; e < end; e++ {
			count, score := 0, t.input.Score(e)
			for _, child := range g.Tails(e) {
				count, score = count+reached[child], score+scores[child]
			}
			if e == first || count > reached[n] || count == reached[n] && score > scores[n] {
				t.choice[n], reached[n], scores[n] = e, count, score
			}
		}
		if anchored[n] {
			reached[n]++
		}
	}
}

// matching is a treelet that is partly laid on the input.
type matching struct {
	input     *tree.Forest
	items     []transducer.Item // still to be laid
	frontiers []tree.NodeID     // still to be reached
	edges     []rtg.EdgeID      // taken so far
}

// lay lays the next subtree of the treelet on a node. A word may have been
// matched by any of its factors, since back-off steps do that.
func (m matching) lay(n tree.NodeID) (matching, bool) {
	item, node := m.items[0], m.input.Node(n)
	m.items = m.items[1:]
	switch {
	case item.Kind == transducer.Word:
		fits := node.Label == item.Label
		for _, factor := range node.Factors {
			fits = fits || factor == item.Label
		}
		return m, node.Word && fits
	case item.Kind == transducer.Frontier:
		if len(m.frontiers) == 0 || m.frontiers[0] != n {
			return m, false
		}
		m.frontiers = m.frontiers[1:]
		return m, true
	case node.Label != item.Label:
		return m, false
	}
	for e, end := m.input.Graph().Edges(n); e < end; e++ {
		children := m.input.Graph().Tails(e)
		rest := m
		ok := len(children) == item.Arity
		for i := 0; ok && i < len(children); i++ {
			rest, ok = rest.lay(children[i])
		}
		if ok {
			rest.edges = append(rest.edges, e)
			return rest, true
		}
	}
	return m, false
}

func (t *sourceTree) children(n tree.NodeID) []tree.NodeID {
	if t.input.Node(n).Word {
		return nil
	}
	return t.input.Graph().Tails(t.choice[n])
}

func (t *sourceTree) appendWords(words []string, n tree.NodeID) []string {
	if node := t.input.Node(n); node.Word {
		return append(words, node.Label)
	}
	for _, child := range t.children(n) {
		words = t.appendWords(words, child)
	}
	return words
}

// text returns the words under a node, abridged.
func (t *sourceTree) text(n tree.NodeID) string {
	return abridge(t.appendWords(nil, n), func(word string) string { return word })
}

// size returns the number of nodes from n down.
func (t *sourceTree) size(n tree.NodeID) int {
	size := 1
	for _, child := range t.children(n) {
		size += t.size(child)
	}
	return size
}

// sourceText returns a sentence as it was written, or "" if it could not be read.
func sourceText(s *translate.Sentence) string {
	if s.Written != "" || s.Forest == nil || s.Forest.Input().Empty() {
		return s.Written
	}
	input := s.Forest.Input()
	return strings.Join(newSourceTree(input, nil).appendWords(nil, input.Root()), " ")
}

package binode

import (
	"math"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// Scores holds log10 probabilities: the direct, the reverse and the joint.
type Scores [3]float64

const (
	direct = iota
	reverse
	joint
)

func (s *Scores) add(other Scores, sign float64) {
	for i := range s {
		s[i] += sign * other[i]
	}
}

// word numbers what the model sees of a word. The vocabulary follows these two.
type word = int32

const (
	unknown word = iota
	root
	firstWord
)

type arc struct{ child, governor word }

// Model scores arcs. It is safe for concurrent use.
type Model struct {
	view       tree.View
	vocabulary blob.Strings
	// What a file holds: the arcs seen, in order, with their counts.
	arcs   []arc
	counts []int64

	seen map[arc]Scores
	// An arc that was never seen scores the sum of what its two ends say.
	asChild, asGovernor []Scores
	// The highest and the lowest scores of each word, under any governor.
	highest, lowest []Scores
}

// View returns the factors by which the model knows a word.
func (m *Model) View() tree.View { return m.view }

// NumArcs returns the number of distinct arcs that it has seen.
func (m *Model) NumArcs() int { return len(m.arcs) }

func (m *Model) index(w *tree.Symbol) word {
	if id := m.vocabulary.Find(m.view.Of(w)); id >= 0 {
		return firstWord + id
	}
	return unknown
}

func (m *Model) score(a arc) Scores {
	scores, ok := m.seen[a]
	if !ok {
		scores = m.asChild[a.child]
		scores.add(m.asGovernor[a.governor], 1)
	}
	return scores
}

// ScoreTree sums over the arcs of [tree.Tree.Dependencies].
func (m *Model) ScoreTree(t *tree.Tree) (sum Scores) {
	eachArc(t, m.index, func(a arc) { sum.add(m.score(a), 1) })
	return sum
}

func eachArc(t *tree.Tree, index func(*tree.Symbol) word, visit func(arc)) {
	words := t.Dependencies()
	ids := make([]word, len(words))
	for i := range words {
		ids[i] = index(&words[i].Word)
	}
	for i, w := range words {
		a := arc{ids[i], root}
		if w.Head >= 0 {
			a.governor = ids[w.Head]
		}
		visit(a)
	}
}

// end holds the counts of a word at one end of arcs.
type end struct{ tokens, types float64 }

// spare returns the probability that discounting frees for unseen partners.
func (e end) spare(discount float64) float64 {
	if e.tokens == 0 {
		return 1
	}
	return discount * e.types / e.tokens
}

// smooth turns the counts into scores.
func (m *Model) smooth() {
	size := int(firstWord) + m.vocabulary.Len()
	children, governors := make([]end, size), make([]end, size)
	var all end
	for i, a := range m.arcs {
		for _, e := range []*end{&children[a.child], &governors[a.governor], &all} {
			e.tokens, e.types = e.tokens+float64(m.counts[i]), e.types+1
		}
	}
	// The lower-order distributions add one to each count. The root is no child.
	childBase := func(w word) float64 { return (children[w].types + 1) / (all.types + float64(size-1)) }
	governorBase := func(w word) float64 { return (governors[w].types + 1) / (all.types + float64(size)) }
	prior := func(w word) float64 { return (governors[w].tokens + 1) / (all.tokens + float64(size)) }

	d := discount(m.counts)
	m.asChild, m.asGovernor = make([]Scores, size), make([]Scores, size)
	for w := range word(size) {
		m.asChild[w] = logs(children[w].spare(d), childBase(w), childBase(w))
		m.asGovernor[w] = logs(governorBase(w), governors[w].spare(d), governors[w].spare(d)*prior(w))
	}
	m.seen = make(map[arc]Scores, len(m.arcs))
	for i, a := range m.arcs {
		kept := float64(m.counts[i]) - d
		c := children[a.child]
		g := governors[a.governor]
		ofChild := kept/g.tokens + float64(g.spare(d)*childBase(a.child))
		m.seen[a] = logs(kept/c.tokens+float64(c.spare(d)*governorBase(a.governor)), ofChild, ofChild*prior(a.governor))
	}
	m.findExtremes()
}

func logs(direct, reverse, joint float64) Scores {
	return Scores{math.Log10(direct), math.Log10(reverse), math.Log10(joint)}
}

// discount is the estimate of Ney, Essen and Kneser (1994). Adding one to each
// count of counts keeps it between 0 and 1 on any corpus.
func discount(counts []int64) float64 {
	once, twice := 1.0, 1.0
	for _, n := range counts {
		switch n {
		case 1:
			once++
		case 2:
			twice++
		}
	}
	return once / (once + 2*twice)
}

func (m *Model) findExtremes() {
	widen := func(highest, lowest *Scores, s Scores) {
		for i := range s {
			highest[i], lowest[i] = max(highest[i], s[i]), min(lowest[i], s[i])
		}
	}
	most, least := m.asGovernor[unknown], m.asGovernor[unknown]
	for _, s := range m.asGovernor {
		widen(&most, &least, s)
	}
	m.highest, m.lowest = make([]Scores, len(m.asChild)), make([]Scores, len(m.asChild))
	for w, s := range m.asChild {
		m.highest[w], m.lowest[w] = s, s
		m.highest[w].add(most, 1)
		m.lowest[w].add(least, 1)
	}
	for _, a := range m.arcs {
		widen(&m.highest[a.child], &m.lowest[a.child], m.seen[a])
	}
}

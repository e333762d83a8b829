package tree

// SpanLabel is the label of every inner node that [Spans] makes.
const SpanLabel = "X"

// The roles of the nodes of [Spans] say what their edges of two inner nodes mean.
// Without a role, the two keep their order.
const (
	InvertedRole = "inverted" // the two change places
	PrefixRole   = "prefix"   // they keep their order, and the first starts the sentence
)

// MaxSpan is the largest width that [Spans] takes.
const MaxSpan = 64

// Spans returns the forest of all ways to cut the words of f into phrases, and
// to join neighbours straight or inverted. A phrase is an edge of words. Phrases
// and inverted joins cover at most width words, so the forest grows with the
// length of the sentence times the square of the width. Word i is node i.
//
// The forest is in the normal form of Wu (1997): the second child of a join is
// never a join of the same kind. So each order of each sequence of phrases has
// one tree, however many bracketings could give it.
func Spans(f *Forest, width int) *Forest {
	words := f.Best().Leaves()
	if len(words) == 0 {
		return new(Forest)
	}
	width = max(1, min(width, MaxSpan))
	s := spanner{built: map[span]NodeID{}}
	for i, w := range words {
		s.words = append(s.words, s.AddWord(w.Symbol, i))
	}
	prefixes := make([]NodeID, len(words)+1)
	for to := 1; to <= len(words); to++ {
		var edges [][]NodeID
		for from := to - 1; from >= max(0, to-width); from-- {
			if last := s.node(span{from, to, notStraight}); from == 0 {
				edges = append(edges, []NodeID{last})
			} else {
				edges = append(edges, []NodeID{prefixes[from], last})
			}
		}
		prefixes[to] = s.finish(edges, PrefixRole)
	}
	return &s.forest
}

// span is a run of words, with the ways in which it may be built.
type span struct {
	from, to int
	kind     spanKind
}

type spanKind uint8

const (
	notStraight spanKind = iota // a phrase or an inverted join
	notInverted                 // a phrase or a straight join
	anyKind
)

type spanner struct {
	Builder
	words []NodeID
	built map[span]NodeID
}

func (s *spanner) node(at span) NodeID {
	if at.to-at.from == 1 {
		at.kind = notInverted // one word can only be a phrase
	}
	if n, ok := s.built[at]; ok {
		return n
	}
	edges, second, role := [][]NodeID{s.words[at.from:at.to]}, notStraight, ""
	switch at.kind {
	case notStraight:
		second, role = notInverted, InvertedRole
	case anyKind:
		edges[0] = []NodeID{s.node(span{at.from, at.to, notStraight})}
	}
	for cut := at.from + 1; cut < at.to; cut++ {
		edges = append(edges, []NodeID{s.node(span{at.from, cut, anyKind}), s.node(span{cut, at.to, second})})
	}
	s.built[at] = s.finish(edges, role)
	return s.built[at]
}

func (s *spanner) finish(edges [][]NodeID, role string) NodeID {
	for _, children := range edges {
		s.AddEdge(0, children...)
	}
	return s.AddNode(Symbol{Label: SpanLabel, Role: role})
}

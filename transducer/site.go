package transducer

import (
	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// Step is a way to back off: a source of rules made on the fly. It works in two
// halves, so that a stored forest never holds a target word or a score. Propose
// runs in decoding, and may consult only the input and the source model. Rules
// runs whenever the forest is used. A step must be safe for concurrent use.
type Step interface {
	// Features names the features that its rules may have.
	Features() []string
	// Propose adds edges at a site.
	Propose(*Site)
	// Rules makes the rules of one such edge.
	Rules(*Maker)
}

// Fallback is a step in a back-off chain.
type Fallback struct {
	Step
	// Always makes the step fire at every node. Otherwise it fires only where
	// the ordinary rules and the earlier steps gave no complete derivation.
	Always bool
}

// Site is a forest node under construction: an input node that is wanted in
// some state. It is valid during the call that it was passed to.
type Site struct {
	decoder            *Decoder
	goal               forest.Node
	step               int32
	edges, tails, args int // where its part of the decoder's stacks begins
}

// Model returns the model being applied.
func (s *Site) Model() *Model { return s.decoder.model }

// Input returns the whole input.
func (s *Site) Input() *tree.Forest { return s.decoder.input }

// Node returns the input node to be translated.
func (s *Site) Node() tree.NodeID { return s.goal.Input }

// State returns the state that is wanted.
func (s *Site) State() State { return s.decoder.model.source.state(s.goal.State) }

// Empty reports whether the site has no edge yet.
func (s *Site) Empty() bool { return len(s.decoder.edges) == s.edges }

// MaxRank returns the highest rank of the ordinary rules whose source fits here,
// or 0 if none does.
func (s *Site) MaxRank() int {
	source, rank := &s.decoder.model.source, 0
	for _, found := range s.decoder.matcher("", tree.Form).at(s.goal.Input) {
		for group := found.firstGroup; group < found.endGroup; group++ {
			if q := source.signature(group)[0]; q > 0 || rank == 0 {
				rank = max(rank, source.state(q).Rank)
			}
		}
	}
	return rank
}

// Offer returns the state that the rules of a group offer.
func (s *Site) Offer(group int32) State {
	source := &s.decoder.model.source
	return source.state(source.signature(group)[0])
}

// Fits reports whether the rules of a group have rank 1, and frontiers of the ranks
// that the given source treelet has. [Model.Lookup] looks at neither.
func (s *Site) Fits(group int32, treelet []Item) bool {
	source := &s.decoder.model.source
	states := source.signature(group)
	fits := source.accepts(0, states[0])
	for i := range treelet {
		if it := &treelet[i]; it.Kind == Frontier {
			states = states[1:]
			fits = fits && source.accepts(int32(it.State.Rank-1), states[0])
		}
	}
	return fits
}

// Begins reports whether any source treelet of a table begins with the given
// items, so that a step that builds keys for [Model.Lookup] can give up early.
func (s *Site) Begins(table string, prefix []Item) bool {
	source := &s.decoder.model.source
	at, owed := source.root(table), 1
	for i := 0; i < len(prefix) && at != noMatch; i++ {
		sym, known := source.symbolOf(&prefix[i])
		if !known || owed == 0 {
			return false
		}
		_, _, arity := splitSymbol(sym)
		at, owed = source.advance(at, sym), owed+arity-1
	}
	return at != noMatch
}

// Need returns the forest node that translates an input node in a state, and
// whether there is one. Lest a node depend on itself, a step may need the site's
// own input node only in a nameless state: from a named state, that of the same
// rank, and from [Start], one of a higher rank.
func (s *Site) Need(n tree.NodeID, q State) (rtg.NodeID, bool) {
	node := s.decoder.need(forest.Node{Input: n, State: s.decoder.model.source.stateID(q)})
	return node, node >= 0
}

// Part returns a new forest node of the given rank, with the edges that build
// adds, and whether it added any. Parts let a step pack independent choices side
// by side where one edge for each combination would multiply them.
func (s *Site) Part(rank int, build func(*Site)) (rtg.NodeID, bool) {
	part := s.decoder.site(forest.Node{Input: s.goal.Input, State: int32(rank - 1)})
	part.step = s.step
	if !s.decoder.overflowed() {
		build(&part)
	}
	node := part.finish()
	return node, node >= 0
}

// Add adds an edge. The group may be [forest.NoGroup], parse is the summed score
// of the input edges covered, and args are whatever [Step.Rules] needs to know.
func (s *Site) Add(group int32, parse float64, tails []rtg.NodeID, args ...int32) {
	d := s.decoder
	firstTail, firstArg := len(d.tails), len(d.args)
	d.tails, d.args = append(d.tails, tails...), append(d.args, args...)
	s.push(group, parse, firstTail, firstArg)
}

func (s *Site) push(group int32, parse float64, firstTail, firstArg int) {
	d := s.decoder
	d.edges = append(d.edges, pendingEdge{
		Edge:  forest.Edge{Parse: parse, Group: group, Step: s.step},
		tails: [2]int32{int32(firstTail), int32(len(d.tails))},
		args:  [2]int32{int32(firstArg), int32(len(d.args))},
	})
}

// Match adds an edge for each group of a table that fits here, offers the wanted
// state, and has a derivation at every frontier. The words of its rules are
// compared with the given factors of the input words, as [tree.View.Of] joins them.
func (s *Site) Match(table string, factors ...tree.Factor) {
	d, source := s.decoder, &s.decoder.model.source
	m := d.matcher(table, factors...)
	matches := m.at(s.goal.Input)
	for i := range matches {
		found := &matches[i]
		for group := found.firstGroup; group < found.endGroup; group++ {
			states, firstTail := source.signature(group), len(d.tails)
			if source.accepts(s.goal.State, states[0]) && s.pushTails(m.frontiersOf(found), states[1:]) {
				s.push(group, found.parse, firstTail, len(d.args))
			}
		}
	}
}

// pushTails pushes the forest nodes of all the frontiers, or of none.
func (s *Site) pushTails(frontiers []tree.NodeID, states []int32) bool {
	d := s.decoder
	base := len(d.tails)
	for i, n := range frontiers {
		tail := d.need(forest.Node{Input: n, State: states[i]})
		if tail < 0 {
			d.tails = d.tails[:base]
			return false
		}
		d.tails = append(d.tails, tail)
	}
	return true
}

// chooseRoot passes on the translations of each root of an input that has several.
func (s *Site) chooseRoot() {
	g := s.Input().Graph()
	for e, end := g.Edges(s.goal.Input); e < end; e++ {
		if roots := g.Tails(e); len(roots) == 1 {
			if tail, ok := s.Need(roots[0], s.State()); ok {
				s.Add(forest.NoGroup, s.Input().Score(e), []rtg.NodeID{tail})
			}
		}
	}
}

// finish moves the site's edges from the stacks into the forest.
func (s *Site) finish() rtg.NodeID {
	d, node := s.decoder, underivable
	if len(d.edges) > s.edges {
		for _, e := range d.edges[s.edges:] {
			d.out.AddEdge(e.Edge, d.tails[e.tails[0]:e.tails[1]], d.args[e.args[0]:e.args[1]])
		}
		node = d.out.AddNode(s.goal)
	}
	d.edges, d.tails, d.args = d.edges[:s.edges], d.tails[:s.tails], d.args[:s.args]
	return node
}

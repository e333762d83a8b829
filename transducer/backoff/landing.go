package backoff

import (
	"math"
	"slices"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/heads"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
)

// This file has the edges that put dependents beside a head, and their rules.

// forbidden stands for the group of a move that the landing model rules out.
const forbidden = forest.NoGroup - 1

// dependent is a dependent that is ready to land.
type dependent struct {
	node rtg.NodeID // its translations, or a negative number
	// groups holds the rule of each move. Where the model has never seen the like,
	// all are [forest.NoGroup].
	groups [tables.NumMoves]int32
}

// dependents prepares those of one head when they are first asked for.
type dependents struct {
	*heads.Frame
	site  *transducer.Site
	ready [2][]*dependent
}

func newDependents(s *transducer.Site, f *heads.Frame) *dependents {
	d := &dependents{Frame: f, site: s}
	for side := range d.ready {
		d.ready[side] = make([]*dependent, len(f.Dependents[side]))
	}
	return d
}

func (ds *dependents) at(side heads.Side, i int) *dependent {
	if ds.ready[side][i] != nil {
		return ds.ready[side][i]
	}
	s, n, d := ds.site, ds.Dependents[side][i], new(dependent)
	d.node, _ = s.Need(n, transducer.Start)
	context := tables.Dependent{
		HeadTag: s.Input().Node(ds.Preterminal).Label, Label: s.Input().Node(n).Label, Role: s.Input().Node(n).Role,
		Side: side, Opposed: len(ds.Dependents[side.Other()]) > 0,
	}
	key := context.Key()
	first, end := s.Model().Lookup(tables.Landing, key)
	if first == end {
		first, end = s.Model().Lookup(tables.Landing, context.Coarse().Key())
	}
	for move := range d.groups {
		if d.groups[move] = forbidden; first == end {
			d.groups[move] = forest.NoGroup
		}
	}
	for group := first; group < end; group++ {
		if move := slices.Index(tables.MoveNames[:], s.Offer(group).Name); move >= 0 && s.Fits(group, key) {
			d.groups[move] = group
		}
	}
	ds.ready[side][i] = d
	return d
}

// What an edge of insert or drop does is its first argument.
const (
	useTree      = iota // use the group; the second argument counts the dependents skipped
	land                // land the tails after the first; see landing
	landAndClose        // the same, and make a phrase of the whole
	emptySlot
)

// landing is an edge in the making that lands dependents around its first tail.
// For each, from the head outwards, its arguments hold a group, a move and a side.
type landing struct {
	tails []rtg.NodeID
	args  []int32
}

const argsPerDependent = 3

func newLanding(head rtg.NodeID) landing {
	return landing{append(make([]rtg.NodeID, 0, 2), head), append(make([]int32, 0, 1+argsPerDependent), land)}
}

// addRun lands the next count dependents of a side, and returns the progress
// after that and whether they may land so. They keep their side or all cross.
// The furthest of them lands nearest.
func (l *landing) addRun(ds *dependents, p progress, side heads.Side, count int, cross bool) (progress, bool) {
	move := tables.Stay
	if cross && p.waiting(ds.Frame, side.Other()) {
		move = tables.Between
	} else if cross {
		move = tables.Cross
	}
	firstTail, firstArg := len(l.tails), len(l.args)
	for k := range count {
		if !p.waiting(ds.Frame, side) {
			return p, false
		}
		d, tail, arg := ds.at(side, p[side].next), len(l.tails), len(l.args)
		if k > 0 {
			move, tail, arg = move|tables.Jump, firstTail, firstArg
		}
		if d.node < 0 || d.groups[move] == forbidden {
			return p, false
		}
		l.tails = slices.Insert(l.tails, tail, d.node)
		l.args = slices.Insert(l.args, arg, d.groups[move], int32(move), int32(move.Side(side)))
		p[side] = p[side].pop()
	}
	return p, true
}

// addTo adds the edge to a site.
func (l *landing) addTo(s *transducer.Site) { s.Add(l.args[1], 0, l.tails, l.args...) }

// close adds the edge to the site of a frame, as the last of its dependents.
func (l *landing) close(s *transducer.Site, f *heads.Frame) {
	l.args[0] = landAndClose
	s.Add(forest.NoGroup, f.Parse, l.tails, l.args...)
}

// insertionRules makes the rules of an edge. Each elementary tree counts towards
// treeFeature, and each dependent that lands towards dependentFeature.
func insertionRules(m *transducer.Maker, treeFeature, dependentFeature string) {
	f := m.Forest()
	args := f.Args(m.Edge())
	switch args[0] {
	case emptySlot:
		m.Add(transducer.NoRule, nil)
	case useTree:
		m.UseGroup()
		m.Charge(once(treeFeature))
		if args[1] > 0 {
			m.Charge(transducer.Feature{Name: skippedFeature, Value: float64(args[1])})
		}
	default:
		count := len(args) / argsPerDependent
		if args[0] == land && count == 1 && m.Rank() == 1 && args[1] != forest.NoGroup {
			m.UseGroup()
		} else {
			addLanding(m, args[1:], args[0] == landAndClose)
		}
		m.Charge(transducer.Feature{Name: dependentFeature, Value: float64(count)})
	}
}

// addLanding makes the rule of a landing that no stored rule describes.
func addLanding(m *transducer.Maker, args []int32, closing bool) {
	f := m.Forest()
	tails := f.Graph().Tails(m.Edge())
	var sides [2][]transducer.Item
	logProb, moved := transducer.Feature{Name: tables.LandingFeature}, transducer.Feature{Name: tables.MovedFeature}
	for v := 1; v < len(tails); v, args = v+1, args[argsPerDependent:] {
		group, move, side := args[0], tables.Move(args[1]), args[2]
		role := f.Input().Node(f.Node(tails[v]).Input).Role
		sides[side] = append(sides[side], transducer.Item{Kind: transducer.Frontier, Var: v, Role: role})
		logProb.Value += landingScore(m, group, move)
		if move != tables.Stay {
			moved.Value++
		}
	}
	left, right := sides[heads.Left], sides[heads.Right]
	slices.Reverse(left)
	if m.Rank() == 2 {
		left = append(left, transducer.Item{Kind: transducer.Frontier, Part: 0})
		right = slices.Insert(right, 0, transducer.Item{Kind: transducer.Frontier, Part: 1})
		m.Add(transducer.NoRule, [][]transducer.Item{left, right}, logProb, moved)
		return
	}
	items := make([]transducer.Item, 0, len(tails)+1)
	if closing {
		items = append(items, transducer.Item{Kind: transducer.Node, Label: f.Input().Node(m.Node()).Label, Arity: len(tails)})
	}
	items = append(append(items, left...), transducer.Item{Kind: transducer.Frontier, Role: tree.HeadRole})
	m.Add(transducer.NoRule, [][]transducer.Item{append(items, right...)}, logProb, moved)
}

// landingScore returns the log probability of a move. With no model, half of the
// dependents stay.
func landingScore(m *transducer.Maker, group int32, move tables.Move) float64 {
	switch {
	case group != forest.NoGroup:
		rule, _ := m.Model().Group(group)
		return m.Value(rule, tables.LandingFeature)
	case move == tables.Stay:
		return math.Log(0.5)
	}
	return math.Log(0.5 / (tables.NumMoves - 1))
}

package transducer

import (
	"math"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/intern"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// TreeKey is [Chart.YieldKey] for target trees: derivations are equal under it when
// [Translation.Tree] builds the same trees of them.
func (c *Chart) TreeKey() kbest.Key {
	s := &treeSet{chart: c, roles: true, factors: true}
	return s.key
}

// treeSet numbers the distinct target trees of partial derivations.
//
// A tree is the list of its label and its children, and a sequence of trees is a
// list of pairs of a tree and its role. The role stands apart because the rule
// above may replace it. A derivation yields a sequence for each component, with
// [Break] between them.
type treeSet struct {
	chart *Chart
	// roles and factors say whether trees that differ only in these are distinct.
	roles, factors bool

	names     intern.Strings // labels and roles
	trees     listSet[int32]
	sequences listSet[int32]
	targets   map[RuleID][][]Item
}

const (
	treeIsWord = iota
	treeIsNode
)

// key is a [kbest.Key].
func (s *treeSet) key(step kbest.Step, tails []int32) int32 {
	target, known := s.targets[step.Choice]
	if !known {
		if s.targets == nil {
			s.targets = map[RuleID][][]Item{}
		}
		target = s.chart.Target(step.Choice)
		s.targets[step.Choice] = target
	}
	var sequence []int32
	for part, items := range target {
		if part > 0 {
			sequence = append(sequence, int32(Break))
		}
		for len(items) > 0 {
			sequence, items = s.substitute(sequence, items, tails)
		}
	}
	return s.sequences.intern(sequence)
}

// substitute is the function of that name in explain.go, on numbers.
func (s *treeSet) substitute(sequence []int32, items []Item, tails []int32) ([]int32, []Item) {
	it, items := items[0], items[1:]
	switch it.Kind {
	case Word:
		return append(sequence, s.word(it.Label, it.Factors), s.role(it.Role)), items
	case Frontier:
		filling := s.component(tails[it.Var], it.Part)
		sequence = append(sequence, filling...)
		if it.Role != "" && len(filling) == 2 {
			sequence[len(sequence)-1] = s.role(it.Role)
		}
		return sequence, items
	}
	var children []int32
	for range it.Arity {
		children, items = s.substitute(children, items, tails)
	}
	if len(children) == 0 {
		return sequence, items
	}
	return append(sequence, s.node(it.Label, children), s.role(it.Role)), items
}

func (s *treeSet) component(sequence int32, part int) []int32 {
	rest := s.sequences.at(sequence)
	for ; part > 0; part-- {
		rest = rest[slices.Index(rest, int32(Break))+1:]
	}
	if end := slices.Index(rest, int32(Break)); end >= 0 {
		return rest[:end]
	}
	return rest
}

func (s *treeSet) word(form string, factors tree.Factors) int32 {
	if s.factors {
		form = wordKey(form, factors)
	}
	return s.trees.intern([]int32{treeIsWord, s.names.ID(form)})
}

func (s *treeSet) node(label string, children []int32) int32 {
	return s.trees.intern(append([]int32{treeIsNode, s.names.ID(label)}, children...))
}

func (s *treeSet) role(role string) int32 {
	if !s.roles {
		role = ""
	}
	return s.names.ID(role)
}

// appendTrees numbers whole trees, whose words are taken from the front of words.
func (s *treeSet) appendTrees(sequence []int32, trees []*tree.Tree, words *[]string) []int32 {
	for _, t := range trees {
		if t.Word {
			sequence, *words = append(sequence, s.word((*words)[0], nil), s.role(t.Role)), (*words)[1:]
		} else {
			sequence = append(sequence, s.node(t.Label, s.appendTrees(nil, t.Children, words)), s.role(t.Role))
		}
	}
	return sequence
}

// onlyTree returns a function that allows just the derivations of a target tree,
// whose leaves are to be read as the given words. Roles count if it has any.
func (c *Chart) onlyTree(reference *tree.Tree, words []string) StateFunc {
	s := &treeSet{chart: c, roles: hasRoles(reference)}
	whole := s.appendTrees(nil, []*tree.Tree{reference}, &words)
	subtrees := s.trees.len() // all trees that get a higher number are no part of it
	// The rules may leave out a ROOT on top, as Translation.Tree may add one.
	var belowRoot []int32
	if reference.Label == "ROOT" && !reference.Word {
		belowRoot = slices.Clone(s.trees.at(whole[0])[2:])
	}
	return func(step kbest.Step, tails []int32, root bool) (int32, float64) {
		state := s.key(step, tails)
		sequence := s.sequences.at(state)
		fits := !root || slices.Equal(sequence, whole) || belowRoot != nil && slices.Equal(sequence, belowRoot)
		for i := 0; fits && i < len(sequence); i++ {
			if sequence[i] != int32(Break) {
				fits = sequence[i] < subtrees
				i++ // past the role
			}
		}
		if !fits {
			return 0, math.Inf(-1)
		}
		return state, 0
	}
}

func hasRoles(t *tree.Tree) bool { return t.Role != "" || slices.ContainsFunc(t.Children, hasRoles) }

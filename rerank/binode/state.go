package binode

import (
	"slices"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/internal/base/intern"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// top is all that matters of a finished tree that has no parent yet.
type top struct {
	head word
	// role and label, which only a top without a role keeps, say whether it will
	// head its parent. A word has no label.
	role, label int32
	// loose lists the words that are roots beside head if the tree stays on top,
	// and else depend on it. Only a tree labelled ROOT has any.
	loose int32
}

// The roles that a state tells apart.
const (
	noRole = iota
	headRole
	otherRole
)

var roleNames = [...]string{headRole: tree.HeadRole, otherRole: "dep"}

func roleOf(name string) int32 {
	switch name {
	case "":
		return noRole
	case tree.HeadRole:
		return headRole
	}
	return otherRole
}

func (t top) withRole(role int32) top {
	if role != noRole {
		t.role, t.label = role, 0
	}
	return t
}

// A state is a list of numbers: for each component, its count of tops and then
// topSize numbers for each.
const topSize = 4

func appendComponent(state []int32, tops []top) []int32 {
	state = append(state, int32(len(tops)))
	for _, t := range tops {
		state = append(state, t.head, t.role, t.label, t.loose)
	}
	return state
}

// appendTops appends those of one component of a state.
func appendTops(tops []top, state []int32, part int) []top {
	for range part {
		state = state[1+topSize*state[0]:]
	}
	for rest := state[1 : 1+topSize*state[0]]; len(rest) > 0; rest = rest[topSize:] {
		tops = append(tops, top{rest[0], rest[1], rest[2], rest[3]})
	}
	return tops
}

// listSet numbers distinct lists from 0.
type listSet struct {
	ids   intern.Strings
	lists [][]int32
}

func (s *listSet) intern(list []int32) int32 {
	id := s.ids.IDOfBytes(blob.Bytes(list))
	if int(id) == len(s.lists) {
		s.lists = append(s.lists, slices.Clone(list))
	}
	return id
}

package treebank

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/lazy"
)

// enhancedPattern is the form of an enhanced relation: a universal one, then
// perhaps a subtype, a preposition in any script, and a case.
var enhancedPattern = lazy.Compile(`^[a-z]+(:[a-z]+)?(:[\p{Ll}\p{Lm}\p{Lo}\p{M}]+(_[\p{Ll}\p{Lm}\p{Lo}\p{M}]+)*)?(:[a-z]+)?$`)

// conformGraph keeps a sentence's enhanced graph if it is valid and the file has
// such graphs. Where the file has them and the sentence lacks one, its basic
// tree serves.
func (u *universalizer) conformGraph(b *block) {
	b.emptyNodes = slices.Clone(b.emptyNodes)
	valid := sortGraph(b)
	if len(u.ids) == 0 {
		u.enhanced = valid
	}
	if valid && u.enhanced {
		for i := range b.emptyNodes {
			r := &b.emptyNodes[i].row
			tagged := r[tagField] != unset // unlike a word, an empty node needs no tag
			conformWord(r)
			if !tagged {
				r[tagField] = unset
			}
			r[headField], r[relationField], r[miscField] = unset, unset, conformMisc(r[miscField], true)
		}
		return
	}
	b.emptyNodes = nil
	for i := range b.words {
		w := &b.words[i]
		w[depsField] = unset
		if u.enhanced {
			w[depsField] = w[headField] + ":" + w[relationField]
		}
	}
}

// arc is one entry of DEPS.
type arc struct {
	head     int // the place of its head among the nodes
	relation string
}

// sortGraph puts each node's arcs in order, and reports whether they form a
// valid graph: their heads exist, and every node can be reached from the root.
func sortGraph(b *block) bool {
	if b.words[0][depsField] == unset {
		return false
	}
	nodes, places := []*row{{idField: "0"}}, map[string]int{"0": 0}
	word, empty := 0, 0
	for r := range b.rows {
		switch _, kind := rowID(r[idField]); kind {
		case multiwordRow:
			continue
		case emptyRow:
			empty++
			if r[idField] != strconv.Itoa(word)+"."+strconv.Itoa(empty) {
				return false
			}
		default:
			word, empty = word+1, 0
		}
		places[r[idField]], nodes = len(nodes), append(nodes, r)
	}
	dependents := make([][]int, len(nodes))
	for place := 1; place < len(nodes); place++ {
		arcs, ok := parseArcs(nodes[place][depsField], place, places)
		if !ok {
			return false
		}
		entries := make([]string, len(arcs))
		for i, a := range arcs {
			entries[i] = nodes[a.head][idField] + ":" + a.relation
			dependents[a.head] = append(dependents[a.head], place)
		}
		nodes[place][depsField] = strings.Join(entries, "|")
	}
	return reachesAll(dependents)
}

// parseArcs returns the distinct arcs of the node at the given place, in order.
func parseArcs(deps string, place int, places map[string]int) (arcs []arc, ok bool) {
	for entry := range strings.SplitSeq(deps, "|") {
		id, relation, _ := strings.Cut(entry, ":")
		main, _, _ := strings.Cut(relation, ":")
		head, exists := places[id]
		known := main == "ref" || slices.Contains(universalRelations, main)
		if !exists || head == place || !known || !enhancedPattern.MatchString(relation) || (head == 0) != (main == "root") {
			return nil, false
		}
		arcs = append(arcs, arc{head, relation})
	}
	slices.SortFunc(arcs, func(a, b arc) int { return cmp.Or(a.head-b.head, cmp.Compare(a.relation, b.relation)) })
	return slices.Compact(arcs), true
}

func reachesAll(dependents [][]int) bool {
	reached := make([]bool, len(dependents))
	reached[0] = true
	for queue := []int{0}; len(queue) > 0; queue = queue[1:] {
		for _, d := range dependents[queue[0]] {
			if !reached[d] {
				reached[d], queue = true, append(queue, d)
			}
		}
	}
	return !slices.Contains(reached, false)
}

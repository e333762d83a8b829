package tree

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Dependency is a word of a dependency tree, with the arc that leads to it.
type Dependency struct {
	Word     Symbol
	Tag      string // the label of its preterminal
	Head     int    // the position of its head, from 0, or -1 for a root
	Relation string
}

// Dependencies is the flat view of a dependency tree: its words in order.
type Dependencies []Dependency

// Tree returns the tree in the shape that [Tree] describes. Arcs that cross are
// first lifted, and marked so that [Dependencies.Lowered] can restore them.
// Several roots become children of ROOT. It fails unless the heads form a tree.
func (d Dependencies) Tree() (*Tree, error) {
	f, err := d.Forest()
	if err != nil {
		return nil, err
	}
	return f.Best(), nil
}

// Forest returns the forest that holds [Dependencies.Tree] alone.
func (d Dependencies) Forest() (*Forest, error) {
	if len(d) == 0 {
		return new(Forest), nil
	}
	order, err := d.bottomUp()
	if err != nil {
		return nil, err
	}
	d = d.lifted(order)
	p := phraser{words: d, dependents: d.dependents(), stack: make([]NodeID, 0, len(d))}
	inner := len(d) + 1 // the preterminals and ROOT
	for i := range d {
		inner += min(len(p.dependents.of(i)), 1)
	}
	p.Grow(len(d)+inner, inner, len(d)+inner)
	p.pushAll(p.dependents.of(-1))
	p.reduce(0, Symbol{Label: "ROOT"})
	return p.Forest()
}

// phraser builds the phrases of dependencies whose arcs do not cross.
type phraser struct {
	Builder
	words      Dependencies
	dependents adjacency
	stack      []NodeID // finished nodes that wait for their parent
}

// pushAll builds each word with all that depends on it.
func (p *phraser) pushAll(words []int) {
	for _, i := range words {
		w, dependents, base := &p.words[i], p.dependents.of(i), len(p.stack)
		top := Symbol{Label: w.Tag, Role: w.Relation}
		if top.Role == HeadRole {
			top.Role += liftMark // a treebank's own "hd" must not pass for ours
		}
		left, _ := slices.BinarySearch(dependents, i)
		p.pushAll(dependents[:left])
		p.stack = append(p.stack, p.AddWord(w.Word, i))
		if len(dependents) > 0 {
			p.reduce(len(p.stack)-1, Symbol{Label: w.Tag, Role: HeadRole})
			p.pushAll(dependents[left:])
			top.Label += "P"
		}
		p.reduce(base, top)
	}
}

// reduce puts the nodes of the stack from base on under a new one.
func (p *phraser) reduce(base int, s Symbol) {
	p.AddEdge(0, p.stack[base:]...)
	p.stack = append(p.stack[:base], p.AddNode(s))
}

// adjacency lists the dependents of each word, and of -1, in sentence order.
type adjacency struct{ start, words []int }

func (a adjacency) of(head int) []int { return a.words[a.start[head+1]:a.start[head+2]] }

func (d Dependencies) dependents() adjacency {
	a := adjacency{make([]int, len(d)+3), make([]int, len(d))}
	for i := range d {
		a.start[d[i].Head+3]++
	}
	for i := 1; i < len(a.start); i++ {
		a.start[i] += a.start[i-1]
	}
	for i := range d {
		a.words[a.start[d[i].Head+2]] = i
		a.start[d[i].Head+2]++
	}
	return a
}

// bottomUp returns the words in postorder, or says why they are not a tree.
func (d Dependencies) bottomUp() ([]int, error) {
	for i := range d {
		if d[i].Head < -1 || d[i].Head >= len(d) {
			return nil, fmt.Errorf("found head %d on word %d, want 0 to %d", d[i].Head+1, i+1, len(d))
		}
	}
	dependents := d.dependents()
	order := make([]int, 0, len(d))
	reached := make([]bool, len(d))
	for stack := slices.Clone(dependents.of(-1)); len(stack) > 0; {
		i := stack[len(stack)-1]
		stack = append(stack[:len(stack)-1], dependents.of(i)...)
		order, reached[i] = append(order, i), true
	}
	if i := slices.Index(reached, false); i >= 0 {
		for range d { // long enough to leave any path that only leads into the cycle
			i = d[i].Head
		}
		return nil, fmt.Errorf("found a cycle of heads through word %d (%q), want a tree", i+1, d[i].Word.Label)
	}
	slices.Reverse(order)
	return order, nil
}

// Dependencies returns the flat view of t. No arcs cross in it, and lifted ones
// keep their marks.
//
// Any tree has such a view. The head of a phrase is its first child with
// [HeadRole]; failing that, it is guessed from the labels. A word without a
// preterminal has the tag X, and one without a role has its [Relation] factor,
// or else "root" or "dep". Nodes that binarisation added are passed over.
func (t *Tree) Dependencies() Dependencies {
	var d Dependencies
	if t == nil {
		return nil
	}
	d.attach(t, "X", true)
	for i := range d {
		fallback := "dep"
		if d[i].Head < 0 {
			fallback = "root"
		}
		d[i].Relation = cmp.Or(d[i].Relation, d[i].Word.Factor(Relation), fallback)
	}
	return d
}

// attach appends the words of t and returns the position of its head word, or
// -1 if it has no words.
func (d *Dependencies) attach(t *Tree, tag string, top bool) int {
	head := len(*d)
	if t.Word {
		word := t.Symbol
		word.Role = ""
		*d = append(*d, Dependency{Word: word, Tag: tag, Head: -1})
	} else if head = d.attachChildren(t, top); head < 0 {
		return -1
	}
	if t.Role != "" && t.Role != HeadRole {
		(*d)[head].Relation = t.Role
	}
	return head
}

func (d *Dependencies) attachChildren(t *Tree, top bool) int {
	all := appendOriginal(nil, t.Children)
	tag := "X"
	if len(all) == 1 {
		tag = cmp.Or(t.Label, tag)
	}
	var heads []int
	children := all[:0]
	for _, c := range all {
		if head := d.attach(c, tag, false); head >= 0 {
			heads, children = append(heads, head), append(children, c)
		}
	}
	if len(children) == 0 {
		return -1
	}
	chosen := headChild(t.Label, children)
	severalRoots := top && t.Label == "ROOT" && children[chosen].Role != HeadRole
	for i, head := range heads {
		if i != chosen && (!severalRoots || children[i].Role == "") {
			(*d)[head].Head = heads[chosen]
		}
	}
	return heads[chosen]
}

// appendOriginal appends the trees, with added nodes replaced by their children.
func appendOriginal(out, trees []*Tree) []*Tree {
	for _, t := range trees {
		if t != nil && t.Added {
			out = appendOriginal(out, t.Children)
		} else if t != nil {
			out = append(out, t)
		}
	}
	return out
}

// headChild returns the first of the children that look most like the head.
func headChild(label string, children []*Tree) int {
	best := 0
	for i, c := range children {
		if c.HeadRank(label) > children[best].HeadRank(label) {
			best = i
		}
	}
	return best
}

// HeadRank says how much s looks like the head of a phrase with the given label.
// [Tree.Dependencies] takes the first child of the highest rank. The label of a
// word, or of a node that has a role, does not matter.
func (s *Symbol) HeadRank(phrase string) int {
	switch {
	case s.Role == HeadRole:
		return 4
	case s.Word || s.Role != "" || s.Label == "" || phrase == "":
		return 0
	case s.Label+"P" == phrase: // a dependency tree that has lost its roles
		return 3
	case phrase[0] == 'S' && s.Label == "VP", phrase == "PP" && (s.Label == "IN" || s.Label == "TO"):
		return 2
	case strings.HasPrefix(s.Label, phrase[:1]): // as NN in NP, and VBD in VP
		return 1
	}
	return 0
}

package treebank

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// egretSuffix ends some of Egret's phrase labels. It tells nodes apart, but is
// no part of the category.
const egretSuffix = "^g"

func isEgretHeader(line string) bool {
	rest, found := strings.CutPrefix(textio.Trim(line), "sentence")
	return found && strings.TrimLeft(rest, " \t0123456789") == ":"
}

func isEgretEdge(line string) bool {
	head, rest := textio.Cut(line)
	arrow, _ := textio.Cut(rest)
	return arrow == "=>" && strings.HasSuffix(head, "]")
}

// cutEgret takes a header, a line of words, and the edges that follow.
func (l *lines) cutEgret() (Chunk, bool) {
	if !l.skip(isBlank) {
		return Chunk{}, false
	}
	for n := 1; ; n++ {
		line, ok := l.peek(n)
		switch {
		case !ok:
			return l.takeIfWhole(n)
		case n == 1 && isEgretHeader(l.ahead[0]): // the words, whatever they look like
		case isEgretHeader(line):
			return l.take(n), true
		case isBlank(line):
			if next, _ := l.glance(n + 1); !isEgretEdge(next) {
				return l.take(n), true
			}
		}
	}
}

type egretNode struct {
	name, label string
	from, to    int     // half-open
	edges       []int32 // into egretParser.edges
	isTail      bool
	visiting    bool
	id          tree.NodeID // in the forest, or -1
}

type egretEdge struct {
	head   int32
	offset int32  // its line within the sentence
	tails  string // unsplit
	score  float64
}

type egretWord struct {
	form     string
	position int
}

// egretParser first lists the edges under their heads, since they may come in
// any order, and then builds what the root reaches.
type egretParser struct {
	words   []string
	nodes   []egretNode
	edges   []egretEdge
	byName  map[string]int32
	leaves  map[egretWord]tree.NodeID
	builder tree.Builder
	stack   []tree.NodeID
}

func parseEgret(text string) (*tree.Forest, error) {
	header, rest, _ := strings.Cut(text, "\n")
	if !isEgretHeader(header) {
		return nil, fmt.Errorf(`found %q, want a header such as "sentence 1 :"`, excerpt(header))
	}
	words, rest, _ := strings.Cut(rest, "\n")
	p := egretParser{byName: map[string]int32{}, leaves: map[egretWord]tree.NodeID{}}
	for word, more := textio.Cut(words); word != ""; word, more = textio.Cut(more) {
		p.words = append(p.words, word)
		if len(p.words) > maxWords {
			return nil, errTooLong
		}
	}
	count := strings.Count(rest, "\n") + 1
	if count > maxEdges {
		return nil, errTooLarge
	}
	p.edges = make([]egretEdge, 0, count)
	offset := 1
	for line := range strings.SplitSeq(rest, "\n") {
		offset++
		if isBlank(line) {
			continue
		}
		if err := p.addEdge(line, offset); err != nil {
			return nil, &lineError{err, offset}
		}
	}
	if len(p.edges) == 0 { // no parse
		return nil, nil
	}
	root, err := p.root()
	if err != nil {
		return nil, err
	}
	p.builder.Grow(len(p.nodes)+len(p.words), count, 2*count)
	if err := p.build(root, 1); err != nil {
		return nil, err
	}
	return checked(&p.builder)
}

func (p *egretParser) addEdge(line string, offset int) error {
	name, rest := textio.Cut(line)
	arrow, rest := textio.Cut(rest)
	bars := strings.LastIndex(rest, "|||")
	if arrow != "=>" || bars < 0 || isBlank(rest[:bars]) {
		return fmt.Errorf(`found %q, want an edge such as "NP[0,1] => DT[0,0] NN[1,1] ||| -0.5"`, excerpt(line))
	}
	number := textio.Trim(rest[bars+len("|||"):])
	score, err := strconv.ParseFloat(number, 64)
	if err != nil || !(math.Abs(score) < 1e100) {
		return fmt.Errorf("found score %q, want a finite number", excerpt(number))
	}
	head, known := p.byName[name]
	if !known {
		node, ok := parseEgretNode(name)
		if !ok || node.to > len(p.words) {
			return fmt.Errorf("found node %q, want LABEL[first,last] within the sentence's %d words", excerpt(name), len(p.words))
		}
		head = int32(len(p.nodes))
		p.byName[name], p.nodes = head, append(p.nodes, node)
	}
	p.nodes[head].edges = append(p.nodes[head].edges, int32(len(p.edges)))
	p.edges = append(p.edges, egretEdge{head, int32(offset), rest[:bars], score})
	return nil
}

func parseEgretNode(name string) (egretNode, bool) {
	open := strings.LastIndexByte(name, '[')
	span, closed := strings.CutSuffix(name[open+1:], "]")
	if open < 0 || !closed {
		return egretNode{}, false
	}
	first, last, _ := strings.Cut(span, ",")
	from, err1 := strconv.ParseUint(first, 10, 30)
	to, err2 := strconv.ParseUint(last, 10, 30)
	label := name[:open]
	for len(label) > len(egretSuffix) && strings.HasSuffix(label, egretSuffix) {
		label = strings.TrimSuffix(label, egretSuffix)
	}
	return egretNode{name: name, label: label, from: int(from), to: int(to) + 1, id: -1}, err1 == nil && err2 == nil && from <= to
}

// root returns the head of the last edge, as Egret lists them. For any other
// order it takes the node over all the words that looks most like a root.
func (p *egretParser) root() (int32, error) {
	whole := func(n *egretNode) bool { return n.from == 0 && n.to == len(p.words) }
	for _, e := range p.edges {
		if tail := textio.Trim(e.tails); whole(&p.nodes[e.head]) && tail != p.words[0] {
			if n, ok := p.byName[tail]; ok {
				p.nodes[n].isTail = true
			}
		}
	}
	root, best := int32(-1), 0
	for _, e := range slices.Backward(p.edges) {
		n, likeness := &p.nodes[e.head], 1
		if !n.isTail {
			likeness = 2
			if isRootLabel(n.label) {
				likeness = 3
			}
		}
		if whole(n) && likeness > best {
			root, best = e.head, likeness
		}
	}
	if root < 0 {
		return 0, fmt.Errorf("found no node over all %d words, want a root; the forest may be cut short", len(p.words))
	}
	return root, nil
}

// build adds a node after all that lies below it.
func (p *egretParser) build(n int32, depth int) error {
	node := &p.nodes[n]
	if depth > maxDepth {
		return errTooDeep
	}
	node.visiting = true
	base := len(p.stack)
	ends := make([]int, 0, 16)
	total := math.Inf(-1)
	for _, e := range node.edges {
		if err := p.pushTails(&p.edges[e], depth); err != nil {
			return err
		}
		ends = append(ends, len(p.stack))
		total = rtg.LogSum{}.Plus(total, p.edges[e].score)
	}
	// Egret gives posteriors. Like Travatar, we make them conditional on the head.
	from := base
	for i, e := range node.edges {
		p.builder.AddEdge(p.edges[e].score-total, p.stack[from:ends[i]]...)
		from = ends[i]
	}
	if node.label == "" && (depth > 1 || len(p.stack)-base != len(node.edges)) {
		return errorAt(int(p.edges[node.edges[0]].offset), "found node %q, want a label before its span", node.name)
	}
	node.id = p.builder.AddNode(tree.Symbol{Label: node.label, Added: node.label == ""})
	p.stack, node.visiting = p.stack[:base], false
	return nil
}

// pushTails builds the tails of an edge and leaves them on the stack.
func (p *egretParser) pushTails(e *egretEdge, depth int) error {
	head := &p.nodes[e.head]
	position := head.from
	for tail, rest := textio.Cut(e.tails); tail != ""; tail, rest = textio.Cut(rest) {
		if position >= head.to {
			return errorAt(int(e.offset), "found %q beyond the span of %s", excerpt(tail), excerpt(head.name))
		}
		n, isNode := p.byName[tail]
		if listed := tail == p.words[position]; listed || !isNode {
			if _, looksLikeNode := parseEgretNode(tail); looksLikeNode && !listed {
				return errorAt(int(e.offset), "found node %q, which heads no edge", excerpt(tail))
			}
			p.stack = append(p.stack, p.leaf(egretWord{tail, position}))
			position++
			continue
		}
		child := &p.nodes[n]
		switch {
		case child.visiting:
			return errorAt(int(e.offset), "found a cycle through %s, want an acyclic forest", excerpt(tail))
		case child.from != position:
			return errorAt(int(e.offset), "found %q, want a node that starts at word %d", excerpt(tail), position)
		case child.id < 0:
			if err := p.build(n, depth+1); err != nil {
				return err
			}
		}
		p.stack = append(p.stack, child.id)
		position = child.to
	}
	if position != head.to {
		return errorAt(int(e.offset), "found children that end at word %d, want them to fill %s", position-1, excerpt(head.name))
	}
	return nil
}

func (p *egretParser) leaf(w egretWord) tree.NodeID {
	id, ok := p.leaves[w]
	if !ok {
		id = p.builder.AddWord(tree.Symbol{Label: Unescape(w.form)}, w.position)
		p.leaves[w] = id
	}
	return id
}

package treebank

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/coppice-mt/coppice/rtg/tree"
)

const (
	stanfordNoParse = "SENTENCE_SKIPPED_OR_UNPARSABLE"
	emptyElement    = "-NONE-"
)

// pennParser builds a forest straight from brackets, without recursion and with
// no tree in between. Labels and words are parts of the text, not copies.
type pennParser struct {
	text       string
	fullLabels bool
	builder    *tree.Builder
	open       []openNode
	children   []tree.NodeID // of all open nodes
	words      int
}

type openNode struct {
	label   string
	base    int  // where its children start
	filled  bool // something stood inside it, if only an empty element
	phrase  bool // an inner node stood inside it
	dropped bool // it is, or lies within, an empty element
}

var pennParsers = sync.Pool{New: func() any { return new(pennParser) }}

func parsePenn(text string, fullLabels bool) (*tree.Forest, error) {
	if rest := strings.Trim(text, " \t\n"); rest == "" || rest == stanfordNoParse {
		return nil, nil
	}
	p := pennParsers.Get().(*pennParser)
	defer pennParsers.Put(p)
	*p = pennParser{text: text, fullLabels: fullLabels, builder: new(tree.Builder), open: p.open[:0], children: p.children[:0]}
	inner := strings.Count(text, "(")
	if inner > maxEdges {
		return nil, errTooLarge
	}
	// A word is last in its bracket, and so nearly always before a lone ")".
	nodes := inner + min(countWords(text), maxWords)
	p.builder.Grow(nodes, inner, nodes)
	if err := p.parse(); err != nil {
		return nil, err
	}
	return p.builder.Forest()
}

// countWords counts the runs of closing brackets, which is the number of words
// in a tree as parsers write it.
func countWords(text string) int {
	n := 0
	for i := 1; i < len(text); i++ {
		if text[i] == ')' && text[i-1] != ')' {
			n++
		}
	}
	return n
}

func (p *pennParser) parse() error {
	text := p.text
	i := skipSpace(text, 0)
	if text[i] == '#' || text[i] == '-' || isDigit(text[i]) {
		return p.errorAt(i, `found %q, want "(" to start a tree; remove comments, numbers and scores, and keep one tree for each sentence, `+
			"or for plain text use --from text", excerpt(text[i:]))
	}
	if text[i] != '(' {
		return p.errorAt(i, `found %q, want "(" to start a tree; for plain text use --from text`, excerpt(text[i:]))
	}
	for i < len(text) {
		var err error
		end := i + 1
		switch text[i] {
		case '(':
			from := skipSpace(text, end)
			end = skipAtom(text, from)
			err = p.openNode(text[from:end])
		case ')':
			err = p.closeNode()
		default:
			end = skipAtom(text, i)
			err = p.addWord(text[i:end])
		}
		if err != nil {
			return p.errorAt(i, "%w", err)
		}
		i = skipSpace(text, end)
		if len(p.open) == 0 {
			return p.checkEnd(i)
		}
	}
	return fmt.Errorf(`found the end of the tree, want %d more ")"`, len(p.open))
}

func (p *pennParser) checkEnd(i int) error {
	switch {
	case i == len(p.text):
		return nil
	case balance(p.text) < 0:
		return p.errorAt(i, `found a surplus ")": the tree closes before %q`, excerpt(p.text[i:]))
	}
	return p.errorAt(i, "found %q after the end of the tree, want a new line; for plain text use --from text", excerpt(p.text[i:]))
}

func (p *pennParser) errorAt(i int, format string, args ...any) error {
	return errorAt(strings.Count(p.text[:i], "\n"), format, args...)
}

func (p *pennParser) openNode(label string) error {
	if len(p.open) == maxDepth {
		return errTooDeep
	}
	node := openNode{label: label, base: len(p.children), dropped: label == emptyElement}
	if len(p.open) > 0 {
		parent := &p.open[len(p.open)-1]
		parent.filled, parent.phrase = true, true
		node.dropped = node.dropped || parent.dropped
	}
	p.open = append(p.open, node)
	return nil
}

func (p *pennParser) addWord(word string) error {
	parent := &p.open[len(p.open)-1]
	parent.filled = true
	if parent.dropped {
		return nil
	}
	if p.words == maxWords {
		return errTooLong
	}
	p.children = append(p.children, p.builder.AddWord(tree.Symbol{Label: Unescape(word)}, p.words))
	p.words++
	return nil
}

func (p *pennParser) closeNode() error {
	node := &p.open[len(p.open)-1]
	p.open = p.open[:len(p.open)-1]
	label := node.label
	switch {
	case !node.filled && !isNoParse(p.text):
		return fmt.Errorf(`found "(%s)", want a label and a word or subtree; write brackets in words as -LRB- and -RRB-, or for plain text use --from text`, excerpt(label))
	case len(p.children) == node.base: // it held only empty elements
		return nil
	case label == "" && len(p.open) > 0:
		return fmt.Errorf("found a bracket without a label, which only the root may lack")
	case label == "":
		label = "ROOT"
	case node.phrase && !p.fullLabels:
		label = category(label)
	}
	p.builder.AddEdge(0, p.children[node.base:]...)
	p.children = append(p.children[:node.base], p.builder.AddNode(tree.Symbol{Label: label}))
	return nil
}

// isNoParse recognises "(())", "()", "(ROOT ())" and the like.
func isNoParse(text string) bool {
	label, rest := cutLabel(text[skipSpace(text, 0):])
	return isRootLabel(label) && len(rest) < 32 && strings.Trim(rest, "() \t\n") == ""
}

// functionTags are those of the English and Chinese Penn Treebanks.
var functionTags = strings.Fields(`ADV APP BNF CLF CLR CND DIR DTV ETC EXT FOC HLN IJ IMP IO LGS LOC MNR NOM OBJ PN PRD
	PRP PUT Q SBJ SEZ SHORT TMP TPC TTL UNF VOC WH`)

// category cuts function tags and indices from a phrase label, as in NP-SBJ-1.
// Other hyphens stay, since many tag sets have them inside their labels.
func category(label string) string {
	for i := len(label) - 1; i > 0; i-- {
		if label[i] != '-' && label[i] != '=' {
			continue
		}
		suffix := label[i+1:]
		isIndex := suffix != "" && strings.Trim(suffix, "0123456789") == ""
		if !isIndex && !slices.Contains(functionTags, suffix) {
			break
		}
		label = label[:i]
	}
	return label
}

var (
	isSpace  = [256]bool{' ': true, '\t': true, '\n': true}
	endsAtom = [256]bool{' ': true, '\t': true, '\n': true, '(': true, ')': true}
)

func skipSpace(s string, i int) int {
	for i < len(s) && isSpace[s[i]] {
		i++
	}
	return i
}

func skipAtom(s string, i int) int {
	for i < len(s) && !endsAtom[s[i]] {
		i++
	}
	return i
}

// appendPenn appends a tree on one line; the empty sentence is "(())".
func appendPenn(out []byte, t *tree.Tree) []byte {
	if len(t.Leaves()) == 0 {
		return append(out, "(())\n"...)
	}
	if t.Word {
		t = tree.NewNode("X", t)
	}
	return append(appendBrackets(out, t), '\n')
}

func appendBrackets(out []byte, t *tree.Tree) []byte {
	if t.Word {
		return append(out, escape(t.Label)...)
	}
	start := len(out)
	out = append(append(out, '('), escape(t.Label)...)
	bare := len(out)
	for _, c := range t.Children {
		before := len(out)
		out = appendBrackets(append(out, ' '), c)
		if len(out) == before+1 {
			out = out[:before]
		}
	}
	if len(out) == bare { // a node over no words has no bracket form
		return out[:start]
	}
	return append(out, ')')
}

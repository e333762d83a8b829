package treebank

import (
	"errors"
	"fmt"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/base/tiburon"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// Tiburon writes a tree on one line, with each label before its bracket. In a list
// of the best trees a weight follows, which is no part of the sentence:
//
//	S(NP(rain) VP("fell")) # 0.400000

// tiburonNoTree is what Tiburon prints where a list has run out of trees.
const tiburonNoTree = "0"

// looksLikeTiburonTree reports whether a line is one whole tree with a bracket
// right after its root. Text such as "see (a) or (b)" is not.
func looksLikeTiburonTree(line string) bool {
	line = textio.Trim(line)
	root := tiburon.SymbolLength(line)
	if root == 0 || !strings.HasPrefix(line[root:], "(") {
		return false
	}
	_, err := scanTiburonTree(line)
	return err == nil || errors.Is(err, errTooLarge)
}

func isTiburonComment(line string) bool { return !isBlank(line) && line[indent(line)] == '%' }

// cutTiburon takes a line. A comment is no sentence, and nor is the blank line that
// sets it off; any other blank line is an empty sentence.
func (l *lines) cutTiburon() (Chunk, bool) {
	if line, ok := l.peek(0); ok && isTiburonComment(line) {
		l.skip(isGrammarComment)
	}
	return l.cutLine()
}

func scanTiburonTree(line string) ([]tiburon.Node, error) {
	s := tiburon.Scanner{Rest: line, Room: maxEdges}
	nodes, err := s.Tree(nil, tiburon.Plain)
	if errors.Is(err, tiburon.ErrTooLarge) {
		return nil, errTooLarge
	} else if err == nil {
		_, err = s.Ending()
	}
	return nodes, err
}

func parseTiburon(line string) (*tree.Forest, error) {
	line = textio.Trim(line)
	if line == "" || line == tiburonNoTree {
		return nil, nil
	}
	nodes, err := scanTiburonTree(line)
	if errors.Is(err, errTooLarge) {
		return nil, err
	} else if err != nil {
		return nil, fmt.Errorf("%w, in a tree of Tiburon's form such as S(NP(rain) VP(falls))", err)
	}
	// A parent waits until all its children are built, from the given place on.
	type parent struct {
		tiburon.Node
		first int
	}
	var b tree.Builder
	var waiting []parent
	var built []tree.NodeID
	words := 0
	for _, node := range nodes {
		if node.Children > 0 {
			waiting = append(waiting, parent{node, len(built)})
			continue
		}
		built = append(built, b.AddWord(tree.Symbol{Label: Unescape(token(rtg.Label(node.Symbol)))}, words))
		words++
		for len(waiting) > 0 {
			p := waiting[len(waiting)-1]
			if len(built)-p.first < p.Children {
				break
			}
			b.AddEdge(0, built[p.first:]...)
			built = append(built[:p.first], b.AddNode(tree.Symbol{Label: token(rtg.Label(p.Symbol))}))
			waiting = waiting[:len(waiting)-1]
		}
	}
	if len(nodes) == 1 { // a lone word gets the root that it has in a grammar
		b.AddEdge(0, built...)
		b.AddNode(tree.Symbol{Added: true})
	}
	return checked(&b)
}

// appendTiburon appends a tree as one line.
func appendTiburon(out []byte, t *tree.Tree) []byte {
	if len(t.Leaves()) == 0 {
		return append(out, tiburonNoTree+"\n"...)
	}
	if t.Word && t.Label == tiburonNoTree {
		return append(out, rtg.Quote(t.Label)+"\n"...)
	}
	return append(appendTiburonNode(out, t), '\n')
}

// appendTiburonNode appends nothing for a node over no words, which would be read
// as a word.
func appendTiburonNode(out []byte, t *tree.Tree) []byte {
	start := len(out)
	out = append(out, tiburonSymbol(token(t.Label))...)
	if t.Word {
		return out
	}
	separator := byte('(')
	for _, child := range t.Children {
		before := len(out)
		out = appendTiburonNode(append(out, separator), child)
		if len(out) == before+1 {
			out = out[:before]
		} else {
			separator = ' '
		}
	}
	if separator == '(' {
		return out[:start]
	}
	return append(out, ')')
}

// tiburonSymbol leaves a label bare if Tiburon's transducers could name it so, since
// there a symbol in quotes differs from one without.
func tiburonSymbol(label string) string {
	quoted := rtg.Quote(label)
	if len(quoted) > len(label)+2 || strings.ContainsAny(label, `()"#@.:`) || strings.Contains(label, tiburon.Arrow) {
		return quoted
	}
	return label
}

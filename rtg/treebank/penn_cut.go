package treebank

import (
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

// pennCutter finds where bracketed trees end. Counting brackets is enough for a
// sound file, but one missing bracket would then swallow all later trees and a
// surplus one would split a tree in two. So layout has the last word: a tree
// ends before a line that looks like the start of the next.
type pennCutter struct {
	*lines
	wrapped bool    // trees span lines, so blank lines only separate them
	flush   bool    // their lines are not indented, but root labels show where they start
	single  bool    // a sound tree of one line has been seen, or joining lines has failed
	queue   []Chunk // further trees of the lines last taken
}

// maxGuess is how many lines are tried as the rest of a tree without looking so.
const maxGuess = 1000

func newPennCutter(l *lines) *pennCutter {
	c := &pennCutter{lines: l}
	c.skip(func(line string) bool { return strings.HasPrefix(line, "*x*") }) // the Penn Treebank's banner
	awaitContent(l)
	sample := l.sample()
	for i := 1; i < len(sample); i++ {
		above, line := sample[i-1], sample[i]
		if balance(above) <= 0 || isBlank(line) || opensRoot(line) {
			continue
		}
		doubled := strings.HasPrefix(textio.Trim(above), "((") && strings.HasSuffix(textio.Trim(above), ")")
		c.flush = c.flush || opensRoot(above) && !doubled && indent(line) == indent(above) && line[indent(line)] == '('
		c.wrapped = c.wrapped || c.flush || indent(line) > indent(above)
	}
	return c
}

func (c *pennCutter) cut() (Chunk, bool) {
	if len(c.queue) == 0 {
		if !c.skip(func(line string) bool { return c.wrapped && isBlank(line) }) {
			return Chunk{}, false
		}
		n, closed := c.extent()
		if !closed && n == len(c.ahead) && c.err != nil {
			return Chunk{}, false
		}
		c.wrapped = c.wrapped || n > 1
		c.single = c.single || closed && n == 1 && !isBlank(c.ahead[0])
		c.queue = appendTrees(c.queue[:0], c.take(n))
	}
	chunk := c.queue[0]
	if len(c.queue) == 1 {
		c.queue = c.queue[:0]
	} else {
		c.queue = c.queue[1:]
	}
	return chunk, true
}

// extent returns the number of lines of the next tree, and whether its brackets
// close. Lines that do not look like its continuation count only if they close it.
func (c *pennCutter) extent() (n int, closed bool) {
	depth, sure := balance(c.ahead[0]), 1
	for n = 1; depth > 0; n++ {
		line, ok := c.peek(n)
		if !ok || c.startsTree(n, sure > 1) || n > sure+maxGuess {
			c.single = c.single || n > sure+1
			return sure, false
		}
		if !isBlank(line) && (c.wrapped || sure == n) && c.continues(line) {
			sure = n + 1
		}
		depth += balance(line)
	}
	if depth < 0 && !c.wrapped {
		n = sure
	}
	// After a surplus bracket, the rest of the tree is still to come.
	for c.wrapped || n > 1 {
		line, ok := c.glance(n)
		if !ok || !c.isLeftover(line) {
			break
		}
		n++
	}
	return n, depth == 0
}

// continues reports whether a line, not blank, looks like part of the current tree.
func (c *pennCutter) continues(line string) bool {
	return c.flush || indent(line) > indent(c.ahead[0]) || line[indent(line)] == ')'
}

// isLeftover reports whether a line belongs to a tree that seems to have closed.
// It asks for more than continues does, since the tree may well be sound.
func (c *pennCutter) isLeftover(line string) bool {
	if isBlank(line) || nesting[line[indent(line)]] == 0 || !c.continues(line) {
		return false
	}
	switch step := indent(line) - indent(c.ahead[0]); {
	case step > 1:
		return true
	case step == 1 && indent(line) < indent(c.ahead[1]): // a next tree, set off by a space
		return false
	}
	return !opensRoot(line)
}

// startsTree reports whether line n ends a tree that is still open, and that may
// have shown that it indents its lines.
func (c *pennCutter) startsTree(n int, indents bool) bool {
	first, line := textio.Trim(c.ahead[0]), c.ahead[n]
	onePerLine := c.single && !c.wrapped
	label, _ := cutLabel(first)
	other, _ := cutLabel(textio.Trim(line))
	switch {
	case isBlank(line):
		return onePerLine
	case indent(line) > indent(c.ahead[0]):
		return !c.wrapped && opensRoot(line) && first != "("
	case line[indent(line)] != '(':
		return onePerLine
	case c.flush: // under ROOT, a bracket without a label is a doubled one
		return opensRoot(line) && (other != "" || label == "" || balance(line) == 0)
	case opensRoot(line), onePerLine, indents, isBlank(c.ahead[n-1]):
		return true
	}
	return label == other && strings.HasSuffix(first, ")")
}

func balance(line string) int { return strings.Count(line, "(") - strings.Count(line, ")") }

// opensRoot reports whether a line starts with a node that only a root can be.
func opensRoot(line string) bool {
	line = textio.Trim(line)
	label, _ := cutLabel(line)
	return strings.HasPrefix(line, "(") && isRootLabel(label)
}

func isRootLabel(label string) bool {
	return label == "" || label == "ROOT" || label == "TOP" || label == "S1" || label == "VROOT"
}

// cutLabel returns the label after the bracket that starts s, and what follows.
func cutLabel(s string) (label, rest string) {
	from := skipSpace(s, min(1, len(s)))
	to := skipAtom(s, from)
	return s[from:to], s[to:]
}

// appendTrees appends the trees of a chunk. It holds several only if they are
// balanced and have one root label; anything else is one tree with a misplaced
// bracket.
func appendTrees(trees []Chunk, c Chunk) []Chunk {
	base, line, depth := len(trees), c.line, 0
	from := skipSpace(c.text, 0)
	label, _ := cutLabel(c.text[from:])
	for i := from; i < len(c.text); i++ {
		if depth += int(nesting[c.text[i]]); depth > 0 {
			continue
		}
		piece := c.text[from : i+1]
		if other, _ := cutLabel(piece); depth < 0 || piece[0] != '(' || other != label && (!isRootLabel(label) || !isRootLabel(other)) {
			break
		}
		trees = append(trees, Chunk{line: line, text: piece})
		next := skipSpace(c.text, i+1)
		if next == len(c.text) {
			return trees
		}
		line += strings.Count(c.text[from:next], "\n")
		from, i = next, next-1
	}
	return append(trees[:base], c)
}

var nesting = [256]int8{'(': 1, ')': -1}

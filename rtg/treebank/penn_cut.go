package treebank

import (
	"strings"

	"github.com/coppice-mt/coppice/internal/textio"
)

// pennCutter finds where bracketed trees end. Counting brackets is enough for a
// sound file, but one missing bracket would then swallow all later trees and a
// surplus one would split a tree in two. So layout has the last word: a tree
// ends before a line that looks like the start of the next.
type pennCutter struct {
	*lines
	wrapped bool    // trees span lines, so blank lines only separate them
	single  bool    // a sound tree of one line has been seen
	queue   []Chunk // further trees of the lines last taken
}

func newPennCutter(l *lines) *pennCutter {
	c := &pennCutter{lines: l}
	c.skip(func(line string) bool { return strings.HasPrefix(line, "*x*") }) // the Penn Treebank's banner
	awaitContent(l)
	sample := l.sample()
	for i := 1; i < len(sample) && !c.wrapped; i++ {
		c.wrapped = balance(sample[i-1]) > 0 && indent(sample[i]) > indent(sample[i-1]) && !isBlank(sample[i]) && !opensRoot(sample[i])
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
// close. Lines that are not indented count only if they close it exactly, or
// if the file's root labels show that they cannot start a tree.
func (c *pennCutter) extent() (n int, closed bool) {
	first := c.ahead[0]
	depth, sure := balance(first), 1
	for n = 1; depth > 0; n++ {
		line, ok := c.peek(n)
		if !ok || c.startsTree(n) {
			return sure, false
		}
		if !isBlank(line) && (indent(line) > indent(first) && sure == n || c.wrapped && c.continues(line)) {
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
		if !ok || isBlank(line) || opensRoot(line) && indent(line) <= indent(first)+1 || !c.continues(line) {
			break
		}
		n++
	}
	return n, depth == 0
}

// continues reports whether the look of a line puts it inside the current tree.
func (c *pennCutter) continues(line string) bool {
	first := c.ahead[0]
	return indent(line) > indent(first) || line[indent(line)] == ')' || opensRoot(first) && len(c.ahead) > 1 && indent(c.ahead[1]) <= indent(first) && balance(first) > 0
}

// startsTree reports whether line n ends a tree that is still open.
func (c *pennCutter) startsTree(n int) bool {
	first, line := textio.Trim(c.ahead[0]), c.ahead[n]
	onePerLine := c.single && !c.wrapped
	switch {
	case isBlank(line):
		return onePerLine
	case indent(line) > indent(c.ahead[0]):
		return !c.wrapped && opensRoot(line) && first != "("
	case line[indent(line)] != '(':
		return onePerLine
	case opensRoot(line), onePerLine, isBlank(c.ahead[n-1]), indent(c.ahead[n-1]) > indent(c.ahead[0]):
		return true
	}
	label, _ := cutLabel(first)
	other, _ := cutLabel(textio.Trim(line))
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

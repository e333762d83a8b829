package treebank

import (
	"cmp"
	"fmt"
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

	lastRoot   string // the label of the last sound tree of one line
	firstBlank int    // the first blank line that was taken for an empty sentence
	warn       func(line int, err error)
}

// maxGuess is how many lines are tried as the rest of a tree without looking so.
const maxGuess = 1000

func newPennCutter(l *lines, warn func(line int, err error)) *pennCutter {
	c := &pennCutter{lines: l, warn: warn}
	c.skip(func(line string) bool { return strings.HasPrefix(line, "*x*") }) // the Penn Treebank's banner
	sampleOf(l)
	c.surveyLayout()
	return c
}

// surveyLayout looks for a tree of several lines among those that have arrived.
// Each tree shows its own layout when its turn comes, but blank lines and damaged
// trees before it cannot. While blank lines alternate with trees, which suggests
// that they only separate them, it is worth looking beyond the sample.
func (c *pennCutter) surveyLayout() {
	sampled, alternate := len(c.ahead), true
	for i := 1; i < sampled || alternate && !c.wrapped && c.bytes < maxBytes/4; i++ {
		line, ok := c.glance(i)
		if !ok {
			return
		}
		above := c.ahead[i-1]
		alternate = alternate && isBlank(line) != isBlank(above)
		if isBlank(line) || balance(above) <= 0 || opensRoot(line) {
			continue
		}
		c.flush = c.flush || c.startsFlush(i-1, c.glance)
		c.wrapped = c.wrapped || c.flush || indent(line) > indent(above)
	}
}

// startsFlush reports whether line i, which is open, starts a tree whose further
// lines are not indented. The other explanation is a tree of one line that lacks
// a bracket, and then the lines after it are whole trees.
func (c *pennCutter) startsFlush(i int, look func(int) (string, bool)) bool {
	first := textio.Trim(c.ahead[i])
	if !opensRoot(first) || strings.HasPrefix(first, "((") && strings.HasSuffix(first, ")") {
		return false
	}
	for n := i + 1; n < i+maxGuess; n++ {
		line, ok := look(n)
		switch {
		case !ok, isBlank(line), opensRoot(line), indent(line) != indent(c.ahead[i]), line[indent(line)] != '(':
			return false
		case balance(line) != 0, endsInLabel(first):
			return true
		case c.looksWhole(i, n):
			return false
		}
	}
	return false
}

// endsInLabel holds for a line that breaks off after an opening bracket and its label.
func endsInLabel(line string) bool {
	_, rest := cutLabel(line[max(strings.LastIndexByte(line, '('), 0):])
	return isBlank(rest)
}

// looksWhole reports whether line n, which is balanced, is a tree of its own
// rather than a part of the open one at line i: its label is that of a sentence.
func (c *pennCutter) looksWhole(i, n int) bool {
	label, _ := cutLabel(textio.Trim(c.ahead[n]))
	outer, rest := cutLabel(textio.Trim(c.ahead[i]))
	inner, _ := cutLabel(textio.Trim(rest))
	return label == c.lastRoot || label == outer || isRootLabel(outer) && label == inner
}

// closingLine returns how many lines it takes to close the open tree exactly, if
// none of them looks like the start of another.
func (c *pennCutter) closingLine() (n int, closes bool) {
	first := textio.Trim(c.ahead[0])
	label, _ := cutLabel(first)
	depth := balance(first)
	for n = 1; depth > 0 && n < maxGuess; n++ {
		line, ok := c.peek(n)
		line = textio.Trim(line)
		if !ok || line == "" || opensRoot(line) || nesting[line[0]] == 0 {
			return 0, false
		}
		other, _ := cutLabel(line)
		if !endsInLabel(first) && line[0] == '(' && (other == label || balance(line) >= 0 && c.looksWhole(0, n)) {
			return 0, false
		}
		depth += balance(line)
	}
	return n, depth == 0
}

func (c *pennCutter) cut() (Chunk, bool) {
	if len(c.queue) == 0 && !c.fillQueue() {
		return Chunk{}, false
	}
	chunk := c.queue[0]
	if len(c.queue) == 1 {
		c.queue = c.queue[:0]
	} else {
		c.queue = c.queue[1:]
	}
	return chunk, true
}

// fillQueue takes the lines of the next tree, and notes what they show of the layout.
func (c *pennCutter) fillQueue() bool {
	if !c.skip(func(line string) bool { return c.wrapped && isBlank(line) }) {
		return false
	}
	n, closed := c.extent()
	if !closed && n == len(c.ahead) && c.err != nil {
		return false
	}
	switch first := textio.Trim(c.ahead[0]); {
	case first == "":
		c.firstBlank = cmp.Or(c.firstBlank, c.number())
	case n > 1:
		c.wrapped = true
		if c.firstBlank > 0 && closed {
			c.warn(c.number(), fmt.Errorf("found a tree of several lines, so from here on blank lines only separate trees; "+
				"those from line %d to here were read as empty sentences", c.firstBlank))
			c.firstBlank = 0
		}
	case closed:
		c.lastRoot, _ = cutLabel(first)
		c.single, c.flush = true, c.flush && isRootLabel(c.lastRoot)
	}
	c.queue = appendTrees(c.queue[:0], c.take(n))
	return true
}

// extent returns the number of lines of the next tree, and whether its brackets
// close. Lines that do not look like its continuation count only if they close it.
func (c *pennCutter) extent() (n int, closed bool) {
	depth, sure := balance(c.ahead[0]), 1
	if depth > 0 && !c.flush {
		if c.startsFlush(0, c.peek) {
			c.flush, c.wrapped = true, true
		} else if c.single && !c.wrapped {
			if n, closes := c.closingLine(); closes {
				return n, true
			}
		}
	}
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
	end, surplus := n, 0
	for ; c.wrapped || end > 1; end++ {
		line, ok := c.glance(end)
		if !ok || !c.isLeftover(line) {
			break
		}
		surplus -= balance(line)
	}
	if surplus > 0 || depth != 0 || !c.flush { // without indentation, only the surplus tells it from further trees
		n = end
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
	first := textio.Trim(c.ahead[0])
	line := c.ahead[n]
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
	base := len(trees)
	line := c.line
	depth := 0
	from := skipSpace(c.text, 0)
	label, _ := cutLabel(c.text[from:])
	for i := from; i < len(c.text); i++ {
		depth += int(nesting[c.text[i]])
		if depth > 0 {
			continue
		}
		treeText := c.text[from : i+1]
		if other, _ := cutLabel(treeText); depth < 0 || treeText[0] != '(' || other != label && (!isRootLabel(label) || !isRootLabel(other)) {
			break
		}
		trees = append(trees, Chunk{line: line, text: treeText})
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

package treebank

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/lazy"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

// treeNumber matches what numbers a tree: "12", "12.", "12 |||" or an ID such
// as "wsj_0001.2". It does not match a score, such as "-12.5" or "1e-7".
var treeNumber = lazy.Compile(`^(?:([0-9]+)[.:)]?|([A-Za-z][^\s()]*[0-9]):?)(?:[ \t]+\|\|\|)?[ \t]+(\(.*|)$`)

// cutNumber takes the number from a line, which may hold a tree or nothing else.
func cutNumber(line string) (id, tree string, found bool) {
	line = textio.Trim(line) + " "
	open := strings.IndexByte(line, '(')
	if open < 0 {
		open = len(line) - 1
	}
	match := treeNumber.FindStringSubmatch(line[:open+1])
	if match == nil {
		return "", "", false
	}
	return match[1] + match[2], line[open:], true
}

func isTreeAfterNumber(line string) bool {
	_, tree, found := cutNumber(line)
	tree = textio.Trim(tree)
	return found && tree != "" && opensTree(tree) && (isOneTree(tree) || isNoParse(tree))
}

// isTreeAfterField holds for a tree, or its first line, after a score or after a
// field that ends in a tab or in "|||".
func isTreeAfterField(line string) bool {
	for _, separator := range []string{"\t(", "||| (", " ("} {
		field, rest, found := strings.Cut(line, separator)
		if !found || line[0] == '(' {
			continue
		}
		if _, err := strconv.ParseFloat(strings.Trim(field, " :[]"), 64); err != nil && separator == " (" {
			continue
		}
		if tree := "(" + rest; opensTree(tree) && hasSubtree(tree) {
			return true
		}
	}
	return false
}

// numberedCutter cuts a file in which each line has a number and a tree.
type numberedCutter struct {
	*lines
	warn     func(line int, err error)
	previous string
	skipped  bool
}

func (c *numberedCutter) cut() (Chunk, bool) {
	if !c.skip(isBlank) { // the numbers show that such a line is no sentence
		return Chunk{}, false
	}
	id, tree, found := cutNumber(c.ahead[0])
	if !found {
		return c.take(1), true
	}
	if id == c.previous {
		return c.fail(0, fmt.Errorf("found a second tree with the number %s, as in a list of the best parses; want one tree for each sentence", id))
	}
	last, lastErr := strconv.Atoi(c.previous)
	if n, err := strconv.Atoi(id); err == nil && lastErr == nil && n > last+1 && !c.skipped {
		c.skipped = true
		c.warn(c.number(), fmt.Errorf("found tree %d after tree %d; sentences are counted by their place, not by their number", n, last))
	}
	chunk := c.take(1)
	chunk.id, chunk.text, c.previous = id, tree, id
	return chunk, true
}

package treebank

import (
	"errors"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

// conllCutter finds where CoNLL-U sentences end. That is at a blank line, but
// the words' numbers have the last word: they show where a blank line is missing,
// and where one has strayed into a sentence.
type conllCutter struct {
	*lines
	layout *layout // the last one that was declared
	last   int     // the number of the last word of the previous sentence
}

func (c *conllCutter) cut() (Chunk, bool) {
	if !c.skip(isBlank) {
		return Chunk{}, false
	}
	if id, kind := rowID(c.ahead[0]); kind == wordRow && c.last > 0 && id == c.last+1 {
		// Only on a pipe can the rest of a sentence come too late to be joined to it.
		return c.fail(0, errors.New("found the rest of a sentence after a blank line, want no blank line inside a sentence"))
	}
	header, isSentence := c.header()
	for i, line := range c.ahead[:header] {
		if key, names := cutComment(line); key == columnsKey {
			var err error
			if c.layout, err = parseLayout(names); err != nil {
				return c.fail(i, err)
			}
		}
	}
	if !isSentence {
		return Chunk{}, false
	}
	chunk, ok := c.takeIfWhole(c.extent(header))
	chunk.layout = c.layout
	return chunk, ok
}

// header returns the number of lines before the first row of the next sentence.
// A block of comments that names no sentence, such as "# newdoc", belongs to the
// sentence after it; at the end of the file it is no sentence.
func (c *conllCutter) header() (n int, isSentence bool) {
	named, hasID, text := false, false, ""
	for ; ; n++ {
		line, ok := c.peek(n)
		switch {
		case !ok:
			return n, named
		case isComment(line):
			key, value := cutComment(line)
			if key == idKey && hasID { // an empty sentence that lacks its blank line
				return n, true
			}
			named, hasID = named || key == idKey || key == textKey, hasID || key == idKey
			if key == textKey {
				text = value
			}
		case isBlank(line):
			if named && (text == "" || !c.spells(n+1, text)) {
				return n, true
			}
		case text == "" || !isRestOfComment(line):
			return n, true
		}
	}
}

// spells reports whether line n, after a blank line, still belongs to the
// sentence with the given text: as more of that text, or as its first token.
func (c *conllCutter) spells(n int, text string) bool {
	line, ok := c.peek(n)
	if !ok || isBlank(line) || isComment(line) {
		return false
	}
	_, rest := textio.Cut(line)
	form, _ := textio.Cut(rest)
	return isRestOfComment(line) || strings.HasPrefix(text, form)
}

// isRestOfComment recognises what follows a line break that a tool has copied
// from the text of a sentence into its comment.
func isRestOfComment(line string) bool {
	id, _ := rowID(line)
	return id != 1 && !strings.Contains(line, "\t")
}

// extent returns the number of lines of the sentence whose rows start at line n.
func (c *conllCutter) extent(n int) int {
	first := n
	for c.last = 0; ; n++ {
		line, ok := c.peek(n)
		if !ok {
			return n
		}
		id, kind := rowID(line)
		switch {
		case kind != noRow:
			if c.last > 0 && id <= 1 && c.restarts(n) {
				return n
			}
			if kind == wordRow {
				c.last = id
			}
			if kind == wordRow && textio.IsSpace(line[len(line)-1]) {
				n = c.endOfRow(n)
			}
		case n == first && (isBlank(line) || isComment(line)):
			return n
		case isBlank(line):
			if !c.goesOn(first, n) {
				return n
			}
		case isComment(line):
			end, inside := c.commentsInside(n)
			if !inside {
				return n
			}
			n = end - 1
		}
	}
}

// restarts reports whether row n is the first of a sentence. A lone 1 in the
// middle of a sentence is more likely a slip.
func (c *conllCutter) restarts(n int) bool {
	if id, kind := rowID(c.ahead[n]); id > 1 || (id == 1) == (kind == emptyRow) {
		return false
	}
	next, _ := c.peek(n + 1)
	id, _ := rowID(next)
	return id <= 2
}

// continues reports whether a line is the row that follows the last word.
func (c *conllCutter) continues(line string) bool {
	id, kind := rowID(line)
	if kind == emptyRow {
		id++
	}
	return kind != noRow && id == c.last+1
}

// goesOn reports whether the sentence continues after the blank line n. A sender
// may be waiting for the answer to a whole tree, so we wait for another line
// only if the rows so far have heads that are still to come.
func (c *conllCutter) goesOn(first, n int) bool {
	next, ok := c.glance(n + 1)
	if !ok && c.layout == nil && c.awaitsHead(c.ahead[first:n]) {
		next, _ = c.peek(n + 1)
	}
	return c.last > 0 && c.continues(next)
}

func (c *conllCutter) awaitsHead(rows []string) bool {
	for _, line := range rows {
		r, _ := splitRow(line)
		if head, _ := rowID(r[headField]); head > c.last {
			return true
		}
	}
	return false
}

// commentsInside returns the end of the comments that start at line n, after
// some words, and whether they belong to those words or to the next sentence.
func (c *conllCutter) commentsInside(n int) (end int, inside bool) {
	named := false
	for ; ; n++ {
		line, _ := c.peek(n)
		if !isComment(line) {
			return n, c.continues(line) || isBlank(line) && !named
		}
		named = named || namesSentence(line)
	}
}

// endOfRow returns the last line of the row that starts at line n. spaCy makes
// tokens of line breaks and writes them as they are, so that their row goes on,
// perhaps after blank lines, with a line that starts with a tab.
func (c *conllCutter) endOfRow(n int) int {
	const reach = 100
	if _, rest := textio.Cut(c.ahead[n]); rest == "" || !isBlank(rest) {
		return n
	}
	for end := n + 1; end < n+reach; end++ {
		if line, ok := c.peek(end); !ok || !isBlank(line) {
			if ok && textio.IsSpace(line[0]) {
				return end
			}
			break
		}
	}
	return n
}

// rowKind says what a line is, by the form of its ID.
type rowKind uint8

const (
	noRow        rowKind = iota
	wordRow              // 3
	multiwordRow         // 3-4
	emptyRow             // 3.1
)

// rowID returns the number that starts a line, or 0, and what kind of ID it starts.
func rowID(line string) (int, rowKind) {
	start := indent(line)
	n, i := 0, start
	for ; i < len(line) && isDigit(line[i]) && n < maxEdges; i++ {
		n = 10*n + int(line[i]-'0')
	}
	switch {
	case i == start:
		return 0, noRow
	case i+1 < len(line) && line[i] == '-' && isDigit(line[i+1]):
		return n, multiwordRow
	case i+1 < len(line) && line[i] == '.' && isDigit(line[i+1]):
		return n, emptyRow
	}
	return n, wordRow
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// The comments that every sentence of Universal Dependencies has.
const (
	idKey   = "sent_id"
	textKey = "text"
)

func isComment(line string) bool { return strings.HasPrefix(line[indent(line):], "#") }

// namesSentence reports whether a comment shows that its block is a sentence,
// even if no words follow.
func namesSentence(comment string) bool {
	key, _ := cutComment(comment)
	return key == idKey || key == textKey
}

// cutComment takes apart "# key = value". The first version of CoNLL-U had no
// equals sign after sent_id.
func cutComment(comment string) (key, value string) {
	comment = strings.TrimLeft(comment, "# \t")
	key, value, found := strings.Cut(comment, "=")
	if first, rest := textio.Cut(comment); !found && first == idKey {
		key, value = first, rest
	}
	return textio.Trim(key), textio.Trim(value)
}

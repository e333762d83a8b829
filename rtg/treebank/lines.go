package treebank

import (
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

// lines is a text with lookahead.
type lines struct {
	in    *textio.Reader
	ahead []string // read but not yet taken
	bytes int      // the memory that they take
	err   error    // why the text ended early
}

// lineOverhead is what a line costs beyond its bytes, so that a flood of blank
// lines counts against the limit too.
const lineOverhead = 16

// peek returns the line i places ahead, waiting for it if need be. Past the
// limit on a sentence's size it gives up on the file, whose sentences can then
// no longer be told apart.
func (l *lines) peek(i int) (string, bool) {
	for len(l.ahead) <= i {
		if l.err == nil && l.bytes > maxBytes {
			l.err = &textio.Error{Name: l.in.Name(), Line: l.number(), Err: errTooBulky}
		}
		if l.err != nil {
			return "", false
		}
		if !l.in.Next() {
			l.err = l.in.Err()
			return "", false
		}
		l.ahead = append(l.ahead, l.in.Text())
		l.bytes += len(l.in.Bytes()) + lineOverhead
	}
	return l.ahead[i], true
}

// glance is like peek but never waits on a pipe. It serves to look beyond a
// complete sentence, for which someone may be waiting.
func (l *lines) glance(i int) (string, bool) {
	for len(l.ahead) <= i {
		if !l.in.Ready() {
			return "", false
		}
		if _, ok := l.peek(len(l.ahead)); !ok {
			return "", false
		}
	}
	return l.ahead[i], true
}

// sample returns the lines at the start that have arrived, up to a few pages.
func (l *lines) sample() []string {
	const sampleBytes, sampleLines = 32 << 10, 20
	for more := true; more && (l.bytes < sampleBytes || len(l.ahead) < sampleLines && l.bytes < maxBytes/64); {
		_, more = l.glance(len(l.ahead))
	}
	return l.ahead
}

// number returns the number of the first line not yet taken.
func (l *lines) number() int { return l.in.Line() - len(l.ahead) + 1 }

// take removes n lines, which have been peeked at, and returns them as a chunk.
func (l *lines) take(n int) Chunk {
	c := Chunk{line: l.number(), text: strings.Join(l.ahead[:n], "\n")}
	for _, line := range l.ahead[:n] {
		l.bytes -= len(line) + lineOverhead
	}
	if n == len(l.ahead) {
		l.ahead = l.ahead[:0]
	} else {
		l.ahead = l.ahead[n:]
	}
	return c
}

// takeIfWhole takes n lines, unless they are all that came before an error: the
// start of a sentence must not pass for the sentence.
func (l *lines) takeIfWhole(n int) (Chunk, bool) {
	if n == len(l.ahead) && l.err != nil {
		return Chunk{}, false
	}
	return l.take(n), true
}

// fail gives up on the file because of the line i places ahead.
func (l *lines) fail(i int, err error) (Chunk, bool) {
	l.err = &textio.Error{Name: l.in.Name(), Line: l.number() + i, Err: err}
	l.ahead = nil
	return Chunk{}, false
}

// skip takes lines while they satisfy unwanted, and reports whether any remain.
func (l *lines) skip(unwanted func(string) bool) bool {
	for {
		line, ok := l.peek(0)
		if !ok || !unwanted(line) {
			return ok
		}
		l.take(1)
	}
}

// cutLine cuts a file that has one sentence a line.
func (l *lines) cutLine() (Chunk, bool) {
	if _, ok := l.peek(0); !ok {
		return Chunk{}, false
	}
	return l.take(1), true
}

func isBlank(line string) bool { return indent(line) == len(line) }

func indent(line string) int {
	i := 0
	for i < len(line) && textio.IsSpace(line[i]) {
		i++
	}
	return i
}

// excerpt shortens a text for an error message.
func excerpt(s string) string {
	const most = 40
	s, _, _ = strings.Cut(s, "\n")
	if len(s) > most {
		return strings.ToValidUTF8(s[:most], "") + "..."
	}
	return s
}

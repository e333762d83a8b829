package ngram

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"strconv"
	"unicode"

	"github.com/coppice-mt/coppice/internal/base/lazy"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

const (
	// missingUnknown is the score of <unk> in a file that lacks it, as in KenLM.
	missingUnknown = -100
	// roundingSlack is how far above 0 a log probability may lie, to be read as
	// 0. IRSTLM writes such values.
	roundingSlack = 0.01
	// trustedCount is the most n-grams for which a header alone reserves memory.
	trustedCount = 1 << 20
	// maxMagnitude bounds the numbers of a file, so that their sums are finite.
	maxMagnitude = 1e30
)

var countLine = lazy.Compile(`^ngram\s+(\d+)\s*=\s*(\d+)$`)

// ReadARPA reads a model in ARPA format, which may be compressed. The name is
// for messages.
//
// It takes the dialects of KenLM, SRILM, IRSTLM and the CMU tools: any preamble,
// spaces for tabs, <UNK> for <unk>, and n-grams whose prefix or suffix is not
// listed. See [Model.Warnings] for what else it puts right.
func ReadARPA(r io.Reader, name string) (*Model, error) {
	in, err := textio.NewReader(r, name)
	if err != nil {
		return nil, err
	}
	in.KeepMarks() // a corpus may have had one as a word, or within a word
	p := &arpaReader{in: in, ids: map[string]Word{}}
	if err := p.read(); err != nil {
		if in.Err() != nil { // the cause, where err is the symptom
			return nil, in.Err()
		}
		return nil, err
	}
	m := p.grams.model(p.words)
	m.warnings = p.warnings
	return m, nil
}

type arpaReader struct {
	in     *textio.Reader
	line   []byte   // the current line, trimmed; nil at the end
	fields [][]byte // scratch

	grams builder
	words []string        // the ordinary words
	ids   map[string]Word // by their spelling in the file

	// Files are sorted one way or another, so a line shares words with the last.
	previous []column

	repeats  int
	warnings []string
}

// column is what the last line had at one place of its n-gram.
type column struct {
	spelling []byte
	word     Word
	position int32 // of the n-gram that ends here
}

func (p *arpaReader) read() error {
	counts, err := p.readHeader()
	if err != nil {
		return err
	}
	p.grams.levels = make([]level, len(counts))
	for range markers {
		p.grams.addWord()
	}
	for k, count := range counts {
		if err := p.readSection(k+1, count); err != nil {
			return err
		}
		if k == 0 {
			if err := p.checkMarkers(); err != nil {
				return err
			}
		}
	}
	if string(p.line) != `\end\` {
		return p.unexpected(`\end\`)
	}
	if p.repeats > 0 {
		p.warn("%d n-grams are listed again, perhaps in another Unicode form; the likelier listing counts", p.repeats)
	}
	p.next()
	if p.line != nil && p.line[0] != '#' {
		return p.unexpected(`nothing after \end\`)
	}
	return p.in.Err()
}

// next moves to the next line that is not blank.
func (p *arpaReader) next() {
	for p.in.Next() {
		p.line = textio.Trim(p.in.Bytes())
		if len(p.line) > 0 {
			return
		}
	}
	p.line = nil
}

func (p *arpaReader) unexpected(want string) error {
	if p.line == nil {
		return p.in.Errorf("found the end of the file, want %s", want)
	}
	return p.in.Errorf(`found "%.60s", want %s`, bytes.Map(printable, p.line), want)
}

// printable stands in for %q, which would double the backslashes of ARPA.
func printable(r rune) rune {
	if !unicode.IsGraphic(r) {
		return ' '
	}
	return r
}

func (p *arpaReader) warn(format string, args ...any) {
	p.warnings = append(p.warnings, p.in.Name()+": "+fmt.Sprintf(format, args...))
}

// readHeader returns the number of n-grams of each order.
func (p *arpaReader) readHeader() (counts []int, err error) {
	for p.next(); string(p.line) != `\data\`; p.next() {
		switch {
		case p.line == nil:
			return nil, p.unexpected(`\data\, which starts a language model in ARPA format`)
		case string(p.line) == "iARPA" || string(p.line) == "qARPA":
			return nil, p.in.Errorf("found IRSTLM's %s format, want ARPA: convert it with compile-lm --text=yes", p.line)
		}
	}
	for p.next(); len(counts) == 0 || p.line != nil && p.line[0] != '\\'; p.next() {
		match := countLine.FindSubmatch(p.line)
		if match == nil || string(match[1]) != strconv.Itoa(len(counts)+1) {
			return nil, p.unexpected(fmt.Sprintf("ngram %d=COUNT", len(counts)+1))
		}
		count, err := strconv.ParseInt(string(match[2]), 10, 32)
		if err != nil {
			return nil, p.unexpected(fmt.Sprintf("at most %d n-grams", maxGrams))
		}
		counts = append(counts, int(count))
		if len(counts) > MaxOrder {
			return nil, p.unexpected(fmt.Sprintf("an order of at most %d", MaxOrder))
		}
	}
	return counts, nil
}

// readSection reads the n-grams of order n, from their heading on.
func (p *arpaReader) readSection(n, count int) error {
	if heading := fmt.Sprintf(`\%d-grams:`, n); string(p.line) != heading {
		return p.unexpected(heading)
	}
	if n > 1 {
		p.grams.levels[n-1].reserve(min(count, trustedCount))
	}
	p.previous = make([]column, n)
	seen := 0
	for p.next(); p.line != nil && p.line[0] != '\\'; p.next() {
		if err := p.readGram(n); err != nil {
			return err
		}
		seen++
	}
	if seen != count {
		return p.in.Errorf("found %d %d-grams, want the %d that the header gives: the file was cut or edited", seen, n, count)
	}
	return nil
}

func (p *arpaReader) readGram(n int) error {
	p.fields = textio.AppendFields(p.fields[:0], p.line)
	if len(p.fields) != n+1 && len(p.fields) != n+2 {
		return p.unexpected(fmt.Sprintf("a log probability, a %d-gram and perhaps a back-off weight", n))
	}
	prob, ok := parseLog(p.fields[0])
	if !ok || prob > roundingSlack {
		return p.in.Errorf("found %.40q, want a log10 probability, which is at most 0", p.fields[0])
	}
	var backoff float32
	if len(p.fields) == n+2 {
		if backoff, ok = parseLog(p.fields[n+1]); !ok {
			return p.in.Errorf("found %.40q after a %d-gram, want a back-off weight or nothing", p.fields[n+1], n)
		}
	}
	if p.grams.total > maxGrams-n*n {
		return p.in.Errorf("found too many n-grams, want at most %d: prune the model", maxGrams)
	}
	position, err := p.locate(p.fields[1 : n+1])
	if err != nil {
		return err
	}
	if !p.grams.list(n-1, position, min(prob, 0), backoff) {
		p.repeats++
	}
	return nil
}

// locate returns the position of an n-gram in its level, adding it if need be.
func (p *arpaReader) locate(spellings [][]byte) (position int32, err error) {
	if len(spellings) == 1 {
		return int32(p.define(string(spellings[0]))), nil
	}
	samePrefix := true
	for k, spelling := range spellings {
		c := &p.previous[k]
		if !bytes.Equal(c.spelling, spelling) {
			w, ok := p.ids[string(spelling)]
			if !ok {
				return 0, p.in.Errorf("found the word %.40q, want one that is among the 1-grams", spelling)
			}
			c.spelling = append(c.spelling[:0], spelling...)
			c.word = w
			samePrefix = false
		}
		if !samePrefix {
			c.position = p.grams.ensure(k, position, c.word)
		}
		position = c.position
	}
	return position, nil
}

// define returns the word of a 1-gram.
func (p *arpaReader) define(spelling string) Word {
	w, ok := marker(spelling)
	if !ok {
		word := unescape(spelling)
		usual := escape(word) // two spellings of one word must meet
		if w, ok = p.ids[usual]; !ok {
			w = p.grams.addWord()
			p.words = append(p.words, word)
			p.ids[usual] = w
		}
	}
	p.ids[spelling] = w
	return w
}

func (p *arpaReader) checkMarkers() error {
	unigrams := p.grams.levels[0].entries
	for _, w := range []Word{BeginSentence, EndSentence} {
		if !unigrams[w].listed {
			return p.in.Errorf("found no %s among the 1-grams, want a model of whole sentences", markers[w])
		}
	}
	if !unigrams[Unknown].listed {
		p.grams.list(0, int32(Unknown), missingUnknown, 0)
		p.ids[markers[Unknown]] = Unknown
		p.warn("there is no <unk>, so unknown words score %d", missingUnknown)
	}
	return nil
}

// parseLog reads a logarithm, and makes that of zero finite.
func parseLog(field []byte) (float32, bool) {
	x, err := strconv.ParseFloat(string(field), 32)
	if err == nil && math.IsInf(x, -1) {
		return impossible, true
	}
	return float32(x), err == nil && math.Abs(x) <= maxMagnitude
}

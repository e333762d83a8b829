package treebank

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// Sentence is one sentence of a file.
type Sentence struct {
	// Forest holds its trees. It is empty, never nil, for an empty or bad sentence.
	Forest *tree.Forest
	// Line is the line on which it starts, from 1.
	Line int
	// ID is its sent_id in CoNLL-U, the id of its bundle in Treex, the number
	// before its tree, or the ids of its document and segment in SGML.
	ID string
	// Comments are its comment lines in CoNLL-U, each with its "#". On writing, ID
	// replaces the value of sent_id, and a missing text is spelt from the tokens.
	Comments []string
	// Multiwords are its multiword tokens in CoNLL-U, in order. The forest holds
	// their words; [Sentence.Tokens] gives the sentence as it is written.
	Multiwords []Multiword
	// Links are the alignment links of a Treex tree.
	Links []Link
	// Err says, with file and line, why the sentence could not be read.
	Err error

	annotation annotation
}

// Words returns the words of the sentence's best tree.
func (s Sentence) Words() []string {
	var words []string
	for _, leaf := range s.Forest.Best().Leaves() {
		words = append(words, leaf.Label)
	}
	return words
}

// Chunk is a sentence that has been cut from its file but not yet parsed.
// Cutting is serial and cheap; chunks can be parsed on any number of threads.
type Chunk struct {
	reader *Reader
	line   int
	text   string
	id     string   // if the cutter has found one
	bundle *element // in place of text, for Treex
	layout *layout  // the columns that a CoNLL-U Plus file has declared
}

// Blank reports whether the sentence is a blank line. That is an empty sentence,
// but unlike a parser's mark of failure, it may just be padding at a file's end.
func (c Chunk) Blank() bool {
	return c.bundle == nil && c.id == "" && strings.Trim(c.text, " \t\n") == ""
}

// Line returns the line on which the sentence starts, from 1.
func (c Chunk) Line() int { return c.line }

// Text returns the sentence as its file has it, without a number, tags or marks
// around it. For Treex it is empty.
func (c Chunk) Text() string { return c.text }

// ID returns the [Sentence.ID] of a numbered tree or a segment of SGML. In other
// formats it takes parsing to find.
func (c Chunk) ID() string { return c.id }

// Parse returns the sentence.
func (c Chunk) Parse() Sentence {
	s := Sentence{Line: c.line, ID: c.id}
	var err error
	if s.Forest, err = c.parse(&s); err != nil {
		line := c.line
		if e, ok := errors.AsType[*lineError](err); ok {
			line += e.offset
		}
		s.Forest, s.Links, s.Multiwords = nil, nil, nil
		s.Err = &textio.Error{Name: c.reader.name, Line: line, Err: err}
	}
	if s.Forest == nil {
		s.Forest = new(tree.Forest)
	}
	return s
}

// Words returns the words of the sentence, or its error. For plain text it is
// much quicker than Parse, since it builds no tree.
func (c Chunk) Words() ([]string, error) {
	if c.reader.format.name == text {
		if words, err := splitWords(c.text); err == nil {
			return words, nil
		}
	}
	s := c.Parse()
	return s.Words(), s.Err
}

// parse returns the forest, nil if it is empty, and fills in the rest of s.
func (c Chunk) parse(s *Sentence) (*tree.Forest, error) {
	switch f := &c.reader.format; f.name {
	case penn:
		return parsePenn(c.text, f.fullLabels)
	case conllu:
		return parseCoNLL(c, f.headless, s)
	case egret:
		return parseEgret(c.text)
	case grammar:
		return parseGrammar(c.text)
	case tiburonTree:
		return parseTiburon(c.text)
	case treex:
		return parseBundle(c.bundle, f, s)
	default:
		return parseText(c.text, f.factors)
	}
}

// lineError is a fault so many lines below the first of its sentence.
type lineError struct {
	error
	offset int
}

func errorAt(offset int, format string, args ...any) error {
	return &lineError{fmt.Errorf(format, args...), offset}
}

// Reader reads the sentences of a file in order.
type Reader struct {
	name   string
	format format
	lines  *lines
	cut    func() (Chunk, bool)

	watcher   *watcher // nil unless plain text was guessed
	onWarning func(error)
	warnings  []error // not yet delivered
	// Each of these says that its warning has been given.
	sawMarks, sawLoneMark bool
}

// NewReader reads sentences from r, which messages call by the given name. The
// text may be compressed, and in UTF-8 or UTF-16. If format is empty it is
// detected from the first lines; the package comment lists the others.
func NewReader(r io.Reader, name, format string) (*Reader, error) {
	f, err := parseFormat(format)
	if err != nil {
		return nil, err
	}
	in, err := textio.NewReader(r, name)
	if err != nil {
		return nil, err
	}
	reader := &Reader{name: in.Name(), format: f, lines: &lines{in: in}}
	if f.name == "" {
		var doubt error
		if reader.format, doubt, err = detect(reader.lines); err != nil {
			return nil, err
		}
		if doubt != nil {
			reader.warnings = append(reader.warnings, doubt)
		}
		if reader.format.name == text && !reader.format.sgml {
			reader.watcher = &watcher{warn: reader.warn}
		}
	}
	reader.cut = reader.newCutter()
	return reader, nil
}

func (r *Reader) newCutter() func() (Chunk, bool) {
	l := r.lines
	switch f := &r.format; {
	case f.numbered:
		return (&numberedCutter{lines: l, warn: r.warn}).cut
	case f.sgml:
		return (&sgmlCutter{lines: l, documents: map[string]bool{}}).cut
	case f.name == penn:
		return newPennCutter(l, r.warn).cut
	case f.name == conllu:
		return (&conllCutter{lines: l}).cut
	case f.name == egret:
		return l.cutEgret
	case f.name == grammar:
		return l.cutGrammar
	case f.name == tiburonTree:
		return l.cutTiburon
	case f.name == treex:
		return newTreexCutter(l, f).cut
	case f.name == factored && f.factors == nil:
		var doubt error
		f.factors, doubt = defaultFactors(l)
		if doubt != nil {
			r.warn(l.number(), doubt)
		}
	}
	return r.cutText
}

// cutText cuts a line of plain or factored text.
func (r *Reader) cutText() (Chunk, bool) {
	c, ok := r.lines.cutLine()
	if !ok {
		if r.watcher != nil {
			r.watcher.end()
		}
		return c, false
	}
	var marked bool
	c.text, marked = cutMarks(c.text)
	if marked && !r.sawMarks {
		r.sawMarks = true
		r.warn(c.line, errors.New("the marks <s> and </s> around a sentence are dropped, here and below; word links must not count them"))
	}
	if !r.sawLoneMark && r.lines.in.LoneMarkLine() == c.line {
		r.sawLoneMark = true
		r.warn(c.line, errors.New("a byte order mark (U+FEFF) that stands as a word is dropped, here and below; word links must not count it"))
	}
	if r.watcher != nil {
		r.watcher.see(c)
	}
	return c, true
}

// OnWarning names a function to be told of what may have been misread, though it
// is no error: a line that speaks against the guessed format, for one. Each kind
// of warning is given once, with its file and line, while sentences are being cut.
func (r *Reader) OnWarning(warn func(error)) { r.onWarning = warn }

func (r *Reader) warn(line int, err error) {
	r.warnings = append(r.warnings, &textio.Error{Name: r.name, Line: line, Err: err})
}

func (r *Reader) deliverWarnings() {
	for _, warning := range r.warnings {
		if r.onWarning != nil {
			r.onWarning(warning)
		}
	}
	r.warnings = nil
}

// Format returns the name of the format, given or detected, without options.
func (r *Reader) Format() string { return r.format.name }

// Chunks yields the remaining sentences unparsed. An error ends it: the rest of
// the file cannot be read.
func (r *Reader) Chunks() iter.Seq2[Chunk, error] {
	return func(yield func(Chunk, error) bool) {
		for {
			c, ok := r.cut()
			r.deliverWarnings()
			if !ok {
				break
			}
			c.reader = r
			if !yield(c, nil) {
				return
			}
		}
		if err := r.lines.err; err != nil {
			yield(Chunk{}, err)
		}
	}
}

// Sentences yields the remaining sentences, bad ones in their places. An error
// beside a sentence ends it: the rest of the file cannot be read.
func (r *Reader) Sentences() iter.Seq2[Sentence, error] {
	return func(yield func(Sentence, error) bool) {
		for c, err := range r.Chunks() {
			if err != nil {
				yield(Sentence{}, err)
			} else if !yield(c.Parse(), nil) {
				return
			}
		}
	}
}

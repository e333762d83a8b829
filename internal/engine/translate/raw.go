package translate

import (
	"cmp"
	"fmt"
	"iter"
	"strings"
	"sync"

	"github.com/coppice-mt/coppice/internal/base/lazy"

	"github.com/coppice-mt/coppice/internal/base/spelling"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/internal/text/raw"
	"github.com/coppice-mt/coppice/internal/text/token"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

// RawFormat names text as people write it, beside the formats of package treebank.
const RawFormat = "raw"

// CheckFormat returns an error unless [Model.NewInput] knows the format.
func CheckFormat(name string) error {
	if name == RawFormat {
		return nil
	}
	return treebank.CheckFormat(name)
}

// textParts are the parts of a model that read and write raw text. Each is opened
// when it is first asked for, and is nil if the model lacks it.
type textParts struct {
	text   func() (*raw.Model, error)
	parser func() (*raw.Parser, error)
	// expansions gives the words of each contraction of the target language.
	expansions func() map[string][]string
}

func (m *Model) lazyTextParts() textParts {
	openParser := func(path string) (*raw.Parser, error) { return raw.OpenParser(path, m.Settings.Parses) }
	expansions := func() map[string][]string {
		learned, _ := m.targetCasing() // Whoever asks has opened it, and has seen the error.
		return cmp.Or(learned, new(casing.Model)).Expansions()
	}
	return textParts{
		text:       lazily(m, m.Settings.Text, raw.Open),
		parser:     lazily(m, m.Settings.Parser, openParser),
		expansions: sync.OnceValue(expansions),
	}
}

func lazily[Part any](m *Model, file string, open func(path string) (*Part, error)) func() (*Part, error) {
	return sync.OnceValues(func() (*Part, error) {
		if file == "" {
			return nil, nil
		}
		return open(m.Path(file))
	})
}

// Text returns the model of how the two languages are written, or nil if the model
// cannot read raw text.
func (m *Model) Text() (*raw.Model, error) { return m.text() }

// takesRaw reports whether a text of the given format is to be read as raw lines,
// whatever they look like. A model that was trained on raw text knows no other.
func (m *Model) takesRaw(format string) bool {
	return format == RawFormat || m.Settings.Raw && (format == "" || format == "text")
}

// NewSegments is [Model.NewInput] for raw texts that are in memory. Each is one
// sentence of the input, even if it holds line ends, and its translation keeps those
// that stand at its ends or between its sentences.
func (m *Model) NewSegments(name string, segments []string) (*Input, error) {
	text, err := textio.NewReader(strings.NewReader(""), name)
	if err != nil {
		return nil, err
	}
	in, err := m.NewInput(text, RawFormat)
	if err != nil {
		return nil, err
	}
	in.lines = func(yield func(string, error) bool) {
		for _, segment := range segments {
			if !yield(segment, nil) {
				return
			}
		}
	}
	return in, nil
}

func linesOf(text *textio.Reader) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		for text.Next() {
			if !yield(text.Text(), nil) {
				return
			}
		}
		if err := text.Err(); err != nil {
			yield("", err)
		}
	}
}

// startRaw makes the input read its lines as raw text.
func (in *Input) startRaw() error {
	text, err := in.model.text()
	if err != nil {
		return err
	}
	if text == nil {
		return fmt.Errorf("%s: the model cannot read raw text: train it with --raw, or on a treebank with --parser", in.model.Dir)
	}
	shape := func(f *tree.Forest) (*tree.Forest, error) {
		shaped, _, err := in.preparation.apply(treebank.Sentence{Forest: f})
		return shaped, err
	}
	in.raw = &raw.Reader{Model: text, Known: in.model.Rules.HasWord, Shape: shape}
	in.raw.Parser, err = in.model.parser()
	return err
}

// startParsing has the model's parser read an input of plain text. If nobody said
// that the text is tokenised, a model that can read raw text takes it for that.
func (in *Input) startParsing(isDeclared bool) (err error) {
	if !isDeclared && in.model.ReadsRawText() {
		return in.startRaw()
	}
	in.parser, err = in.model.parser()
	return err
}

func (in *Input) lineTickets() iter.Seq2[ticket, error] {
	return func(yield func(ticket, error) bool) {
		id, warned := 0, in.isDeclared
		for line, err := range in.lines {
			if !warned {
				warned = in.warnOfOtherFormat(line, id+1)
			}
			wanted := err != nil || in.Part.Has(id)
			if wanted && !yield(ticket{id: id, line: line}, err) {
				return
			}
			id++
		}
	}
}

// otherFormats holds a telling line of each format that is easily given as raw text.
var otherFormats = []struct {
	name string
	line *lazy.Regexp
}{
	{"conllu", lazy.Compile(`^1(?:\t[^\t]+){5}\t\d+(?:\t[^\t]+){3}$`)},
	{"po", lazy.Compile(`^msgstr(?:\[0\])? "`)},
}

// warnOfOtherFormat warns if a line of raw text is that of another format, and reports
// whether it did.
func (in *Input) warnOfOtherFormat(line string, number int) bool {
	for _, format := range otherFormats {
		if format.line.MatchString(line) {
			warning := fmt.Errorf("found what looks like the format %s, but it is read as raw text; give --from %[1]s, or confirm with --from raw", format.name)
			in.model.warnOf(&textio.Error{Name: in.Name(), Line: number, Err: warning})
			return true
		}
	}
	return false
}

// parseRaw is [Input.parse] for raw text.
func (in *Input) parseRaw(t ticket, s *Sentence) *tree.Forest {
	s.Line, s.Written = t.id+1, t.line
	if in.lines == nil { // The text was first read to detect its format.
		words, err := t.chunk.Words()
		s.Written = strings.Join(words, " ")
		s.Err = err
		if err != nil {
			return nil
		}
	}
	source, err := in.raw.Read(s.Written)
	if err != nil {
		s.fail(err)
	}
	return source
}

// rawReferences is [Model.References] for raw text.
func (m *Model) rawReferences(forests *Store, text *textio.Reader) (*References, error) {
	r := &References{Name: text.Name(), Words: make([][]string, forests.Len()), Texts: make([]string, forests.Len())}
	found, surplus := 0, false
	for line, err := range linesOf(text) {
		if err != nil {
			return nil, err
		}
		if found < forests.Len() {
			r.Texts[found] = line
			r.Words[found], err = m.RawReference(forests.Read(found), line)
		} else if strings.TrimSpace(line) != "" {
			surplus = true
		}
		if err != nil {
			return nil, text.Errorf("%w", err)
		}
		found++
	}
	if surplus || !forests.emptyFrom(found) {
		return nil, fmt.Errorf("%s: found %d lines, want %d, as in %s", text.Name(), found, forests.Len(), forests.Name())
	}
	return r, nil
}

// isRaw reports whether a sentence that has a forest was read from raw text.
func (s *Sentence) isRaw() bool {
	_, fromLine := raw.SourceOf(s.Forest.Input(), s.Written)
	return fromLine
}

// RawReference returns the words that the rules must write for a sentence to be
// translated as the given raw text. The model must be able to read such text.
func (m *Model) RawReference(s *Sentence, reference string) ([]string, error) {
	text, err := m.text()
	if err != nil {
		return nil, err
	}
	if text == nil {
		return nil, fmt.Errorf("%s: the model was not trained with --raw", m.Dir)
	}
	capitals, err := m.targetCasing()
	if err != nil {
		return nil, err
	}
	if err := raw.Check(reference); err != nil {
		return nil, err
	}
	var source raw.Source
	if s.Err == nil {
		source, _ = raw.SourceOf(s.Forest.Input(), s.Written)
	}
	var words []string
	for n, sentence := range text.Reference(source, reference) {
		if n > 0 {
			words = append(words, raw.Boundary)
		}
		if m.Settings.Raw {
			words = append(words, m.inCaseOfRules(sentence, capitals)...)
		} else {
			words = append(words, m.asInTreebank(sentence, reference, capitals)...)
		}
	}
	return words, nil
}

// straightQuotes spells the tokeniser's quotation marks as most treebanks do.
var straightQuotes = strings.NewReplacer(token.OpenQuote, `"`, token.CloseQuote, `"`, token.OpenInnerQuote, "'", token.CloseInnerQuote, "'")

// asInTreebank makes the words of a treebank out of the tokens of a sentence in a text.
// The treebank's model knows no tokeniser for its target side, but its rules tell which
// tokens belong together, as in "e.g." and "well-known", and which are contractions.
func (m *Model) asInTreebank(tokens []string, text string, capitals *casing.Model) []string {
	known := m.Rules.WritesWord
	var words []string
	for len(tokens) > 0 {
		length := 1
		for n := 2; n <= len(tokens); n++ {
			joined := strings.Join(tokens[:n], "")
			if !strings.Contains(text, joined) {
				break
			}
			if known(joined) || known(casing.Lower(joined)) {
				length = n
			}
		}
		words = append(words, strings.Join(tokens[:length], ""))
		tokens = tokens[length:]
	}
	words = m.inCaseOfRules(words, capitals)
	for i, word := range words {
		if !known(word) {
			word = straightQuotes.Replace(word)
		}
		words[i] = spelling.Respell(word, known)
	}
	return expanded(words, m.expansions(), known)
}

func (m *Model) inCaseOfRules(words []string, capitals *casing.Model) []string {
	if capitals == nil {
		capitals = new(casing.Model)
	}
	if m.Settings.Lowercase {
		for i, word := range words {
			words[i] = capitals.Alphabet().Lower(word)
		}
	} else if m.Settings.Truecaser != "" {
		words = capitals.Truecase(words)
	}
	return words
}

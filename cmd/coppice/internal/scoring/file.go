package scoring

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/internal/text/survey"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

// file holds the sentences of a file of translations or references.
type file struct {
	name string
	// texts holds what is scored: at first, each sentence's words with spaces between them.
	texts []string
	ids   []string
	// written holds the sentences of a treebank that has multiword tokens.
	written []treebank.Sentence

	habits   survey.Text
	alphabet casing.AlphabetTally
	warnings []error
}

// readReferences reads a file of references. A sentence that cannot be read is an
// error, since a score without it would mislead.
func readReferences(path string, o *Options) (*file, error) {
	in, err := textio.Open(path, o.Encoding)
	if err != nil {
		return nil, err
	}
	defer func() { _ = in.Close() }() // it was only read
	f, err := readFile(in, in.Name(), o.Format)
	if err == nil && len(f.texts) == 0 {
		err = fmt.Errorf("%s: found no sentences, want reference translations", path)
	}
	return f, err
}

// readTranslations reads a file of translations, in any format that it seems to
// have. A system may write anything, so a file that only looks like trees is text.
func readTranslations(path string, o *Options) (*file, error) {
	in, err := textio.Open(path, o.Encoding)
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(in)
	if err = errors.Join(err, in.Close()); err != nil {
		return nil, err
	}
	f, doubt := readFile(bytes.NewReader(content), in.Name(), "")
	if doubt == nil {
		return f, nil
	}
	if f, err = readFile(bytes.NewReader(content), in.Name(), "text"); err == nil {
		f.warnings = append(f.warnings, fmt.Errorf("%s is scored as plain text, though it looks like something else (%w)", in.Name(), doubt))
	}
	return f, err
}

func readFile(in io.Reader, name, format string) (*file, error) {
	reader, err := treebank.NewReader(in, name, format)
	if err != nil {
		return nil, err
	}
	f := &file{name: name}
	reader.OnWarning(func(warning error) { f.warnings = append(f.warnings, warning) })
	hasMultiwords := false
	for chunk, err := range reader.Chunks() {
		if err != nil {
			return nil, err
		}
		var words []string
		if reader.Format() == "text" {
			words, f.ids = textio.Fields(chunk.Text()), append(f.ids, chunk.ID())
		} else {
			s := chunk.Parse()
			if s.Err != nil {
				return nil, s.Err
			}
			words = s.Words()
			f.ids = append(f.ids, s.ID)
			f.written = append(f.written, s)
			hasMultiwords = hasMultiwords || len(s.Multiwords) > 0
		}
		f.texts = append(f.texts, strings.Join(words, " "))
		f.habits.Add(chunk.Line(), words)
		f.alphabet.Add(words)
	}
	if !hasMultiwords {
		f.written = nil
	}
	return f, nil
}

// trim drops the blank lines at the end, which shift nothing, down to n sentences.
func (f *file) trim(n int) {
	for len(f.texts) > n && f.texts[len(f.texts)-1] == "" {
		f.texts = f.texts[:len(f.texts)-1]
	}
}

func (f *file) change(text func(string) string) {
	for i := range f.texts {
		f.texts[i] = text(f.texts[i])
	}
}

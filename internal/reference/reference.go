// Package reference reads reference translations, which may be text or trees.
package reference

import (
	"bytes"
	"fmt"
	"io"
	"strings"

	"github.com/coppice-mt/coppice/internal/casing"
	"github.com/coppice-mt/coppice/internal/textio"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

// Options says how to read references.
type Options struct {
	Format    string // a format of package treebank, or "" to detect it
	Encoding  string // a legacy encoding, or "" for Unicode
	Lowercase bool
}

// Read returns the words of each sentence of a file. A sentence that cannot be
// read is an error, since a score or a forced result without it would mislead.
func Read(path string, o Options) ([][]string, error) {
	file, err := textio.Open(path, o.Encoding)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	content, err := io.ReadAll(file)
	if err != nil {
		return nil, err
	}
	trees, err := treebank.NewReader(bytes.NewReader(content), file.Name(), o.Format)
	if err != nil {
		return nil, err
	}
	var sentences [][]string
	if trees.Format() == "text" { // no need for trees, nor for their limit on length
		for line := range strings.Lines(string(content)) {
			sentences = append(sentences, textio.Fields(strings.TrimSuffix(line, "\n")))
		}
	} else if sentences, err = leaves(trees); err != nil {
		return nil, err
	}
	if o.Lowercase {
		for _, words := range sentences {
			Lower(words)
		}
	}
	return sentences, nil
}

func leaves(trees *treebank.Reader) ([][]string, error) {
	var sentences [][]string
	for sentence, err := range trees.Sentences() {
		if err != nil {
			return nil, err
		}
		if sentence.Err != nil {
			return nil, sentence.Err
		}
		sentences = append(sentences, sentence.Words())
	}
	return sentences, nil
}

// Lower lower-cases words in place, and returns them.
func Lower(words []string) []string {
	for i, word := range words {
		words[i] = casing.Lower(word)
	}
	return words
}

// ReadAll reads files that translate the same sentences. Element [i][k] of the
// result is sentence i of file k, with spaces between its words.
func ReadAll(paths []string, o Options) ([][]string, error) {
	var references [][]string
	for k, path := range paths {
		sentences, err := Read(path, o)
		if err != nil {
			return nil, err
		}
		if len(sentences) == 0 {
			return nil, fmt.Errorf("%s: found no sentences, want reference translations", path)
		}
		if k == 0 {
			references = make([][]string, len(sentences))
		}
		if len(sentences) != len(references) {
			return nil, fmt.Errorf("%s: found %d sentences, want %d as in %s", path, len(sentences), len(references), paths[0])
		}
		for i, words := range sentences {
			references[i] = append(references[i], strings.Join(words, " "))
		}
	}
	return references, nil
}

// Package reference reads reference translations, which may be text or trees.
package reference

import (
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

// Options says how to read references.
type Options struct {
	Format    string // a format of package treebank, or "" to detect it
	Encoding  string // a legacy encoding, or "" for Unicode
	Lowercase bool
	// Warn, if set, is told of what may have been misread.
	Warn func(error)
}

// Each calls use with the words of each sentence of a file. A sentence that cannot
// be read is an error, since a score or a forced result without it would mislead.
func Each(path string, o Options, use func(words []string)) error {
	file, err := textio.Open(path, o.Encoding)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	return EachOf(file, o, use)
}

// EachOf is [Each] for a text that is open already.
func EachOf(file *textio.Reader, o Options, use func(words []string)) error {
	return EachWithTree(file, o, func(words []string, _ *tree.Tree) { use(words) })
}

// EachWithTree is [EachOf] that also gives each sentence's tree, as it is written.
// That is nil if the sentence is plain text or empty.
func EachWithTree(file *textio.Reader, o Options, use func(words []string, target *tree.Tree)) error {
	trees, err := treebank.NewReader(file, file.Name(), o.Format)
	if err != nil {
		return err
	}
	trees.OnWarning(o.Warn)
	for chunk, err := range trees.Chunks() {
		if err != nil {
			return err
		}
		var words []string
		var target *tree.Tree
		if format := trees.Format(); format == "text" || strings.HasPrefix(format, "factored") {
			words, err = chunk.Words()
		} else {
			s := chunk.Parse()
			words, target, err = s.Words(), s.Forest.Best(), s.Err
		}
		if err != nil {
			return err
		}
		for i := 0; o.Lowercase && i < len(words); i++ {
			words[i] = casing.Lower(words[i])
		}
		use(words, target)
	}
	return nil
}

// Read returns the words of each sentence of a file.
func Read(path string, o Options) (sentences [][]string, err error) {
	err = Each(path, o, func(words []string) { sentences = append(sentences, words) })
	return sentences, err
}

package coppice

import (
	"cmp"
	"fmt"
	"io"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

// Input is a reader that says what it holds. It can stand wherever this package
// reads sentences from an [io.Reader].
//
// Any other reader has its format detected, and is called by its Name method if it
// has one, as a file does. Text may be compressed, and in UTF-8 or UTF-16.
type Input struct {
	io.Reader
	// Name is what messages call it.
	Name string
	// Format is one of those of package rtg/treebank, such as "conllu", "penn" or
	// "text", or "raw" for text as people write it. If it is "", the format is
	// detected, except that a model trained on raw text takes the input for that.
	Format string
}

// describe returns all that is known of a reader. The role names one that has no
// name of its own.
func describe(r io.Reader, role string) (Input, error) {
	in := Input{Reader: r}
	switch given := r.(type) {
	case Input:
		in = given
	case *Input:
		in = *cmp.Or(given, &Input{})
	}
	if in.Reader == nil {
		return in, fmt.Errorf("found no reader for the %s", role)
	}
	if named, ok := in.Reader.(interface{ Name() string }); ok && in.Name == "" {
		in.Name = named.Name()
	}
	in.Name = cmp.Or(in.Name, role)
	return in, nil
}

// openText starts to read the lines of a reader, and returns its format as well.
func openText(r io.Reader, role string) (text *textio.Reader, format string, err error) {
	in, err := describe(r, role)
	if err != nil {
		return nil, "", err
	}
	text, err = textio.NewReader(in.Reader, in.Name)
	return text, in.Format, err
}

// Package convert rewrites a file of trees, forests or text in another format.
package convert

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/coppice-mt/coppice/internal/base/parallel"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

// Options says what to convert.
type Options struct {
	Input, Output string // paths; empty for the standard streams
	From, To      string // formats; an empty From is detected
	Encoding      string
	Lowercase     bool
	Threads       int
	// Report is told of each bad sentence, which is written as an empty one.
	Report func(error)
	Warn   func(error)
}

// Run converts the file. Bad sentences make it fail, but only once the whole
// output has been written.
func Run(ctx context.Context, o Options) error {
	in, err := textio.Open(o.Input, o.Encoding)
	if err != nil {
		return err
	}
	defer func() { _ = in.Close() }() // nothing was written to it
	reader, err := treebank.NewReader(in, in.Name(), o.From)
	if err != nil {
		return err
	}
	reader.OnWarning(o.Warn)
	out, err := textio.Create(o.Output)
	if err != nil {
		return err
	}
	defer out.Abort()
	writer, err := treebank.NewWriter(out, o.To)
	if err != nil {
		return err
	}
	total, bad := 0, 0
	emit := func(s treebank.Sentence) error {
		err := writer.Write(s)
		if errors.Is(err, treebank.ErrUnwritable) {
			s.Err = &textio.Error{Name: in.Name(), Line: s.Line, Err: err}
			err = nil
		}
		total++
		if s.Err != nil {
			bad++
			o.Report(s.Err)
		}
		if err == nil && in.Live() && textio.IsStandard(o.Output) {
			err = out.Flush() // the sender may be waiting for this answer
		}
		return err
	}
	if o.Lowercase {
		lower := func(c casing.Chunk) treebank.Sentence { return c.Alphabet.LowerSentence(c.Parse()) }
		err = parallel.Map(ctx, o.Threads, casing.Chunks(reader, in.Live()), func() func(casing.Chunk) treebank.Sentence { return lower }, emit)
	} else {
		err = parallel.Map(ctx, o.Threads, reader.Chunks(), func() func(treebank.Chunk) treebank.Sentence { return treebank.Chunk.Parse }, emit)
	}
	// Ctrl-C ends the program that feeds us too, which looks like the end of the input.
	if err := cmp.Or(err, context.Cause(ctx)); err != nil {
		return err
	}
	if bad > 0 && o.inPlace() {
		return fmt.Errorf("%d of %d sentences could not be converted, so %s is left as it was; write to another file to leave them empty", bad, total, o.Input)
	}
	// The output may replace the input, and Windows replaces no file that is open.
	if err := in.Close(); err != nil {
		return err
	}
	if err := out.Commit(); err != nil {
		return err
	}
	if bad > 0 {
		return fmt.Errorf("%d of %d sentences could not be converted and were left empty", bad, total)
	}
	return nil
}

func (o Options) inPlace() bool {
	input, inputErr := os.Stat(o.Input)
	output, outputErr := os.Stat(o.Output)
	return inputErr == nil && outputErr == nil && input.Mode().IsRegular() && os.SameFile(input, output)
}

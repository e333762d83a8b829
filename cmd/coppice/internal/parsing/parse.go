// Package parsing does the work of the commands parse and parser.
package parsing

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/parallel"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/carry"
	"github.com/coppice-mt/coppice/rtg/treebank"
	"github.com/coppice-mt/coppice/text/parser"
)

// maxLine is the most bytes in a line. Splitting a longer one would take a while,
// and it could hardly have fewer words than the parser allows.
const maxLine = 256 << 10

// Options says what to parse.
type Options struct {
	Input, Output string // paths; empty for the standard streams
	Encoding      string
	Tokenized     bool // a line is one sentence, whose words stand between spaces
	K             int  // the most parses of a line
	Threads       int
	// Report is told of each line that is refused, and written as an empty sentence.
	Report func(error)
}

type line struct {
	number int
	text   string
}

// Parse writes CoNLL-U for each line of a file. Refused lines make it fail, but
// only once the whole output has been written.
func Parse(ctx context.Context, p *parser.Parser, o Options) error {
	in, err := textio.Open(o.Input, o.Encoding)
	if err != nil {
		return err
	}
	defer func() { _ = in.Close() }() // nothing was written to it
	out, err := textio.Create(o.Output)
	if err != nil {
		return err
	}
	defer out.Abort()
	writer, err := treebank.NewWriter(out, "conllu:ud")
	if err != nil {
		return err
	}

	lines := func(yield func(line, error) bool) {
		for in.Next() {
			if !yield(line{in.Line(), in.Text()}, nil) {
				return
			}
		}
		if in.Err() != nil {
			yield(line{}, in.Err())
		}
	}
	answer := func(l line) []treebank.Sentence {
		blocks, err := o.blocks(p, l)
		if err != nil {
			err = &textio.Error{Name: in.Name(), Line: l.number, Err: err}
		}
		if len(blocks) == 0 {
			return []treebank.Sentence{{ID: strconv.Itoa(l.number), Err: err}}
		}
		return blocks
	}
	total, refused := 0, 0
	emit := func(blocks []treebank.Sentence) error {
		total++
		if blocks[0].Err != nil {
			refused++
			o.Report(blocks[0].Err)
		}
		for _, block := range blocks {
			if err := writer.Write(block); err != nil {
				return err
			}
		}
		if in.Live() && textio.IsStandard(o.Output) {
			return out.Flush() // the sender may be waiting for this answer
		}
		return nil
	}
	err = parallel.Map(ctx, o.Threads, lines, func() func(line) []treebank.Sentence { return answer }, emit)
	if err := cmp.Or(err, context.Cause(ctx)); err != nil {
		return err
	}
	if err := out.Commit(); err != nil || refused == 0 {
		return err
	}
	return fmt.Errorf("%d of %d lines could not be parsed and were left empty", refused, total)
}

// blocks returns the parses of a line, or none if it has no words.
func (o Options) blocks(p *parser.Parser, l line) ([]treebank.Sentence, error) {
	if len(l.text) > maxLine {
		return nil, fmt.Errorf("found a line of %d bytes, want at most %d", len(l.text), maxLine)
	}
	sentences := [][]string{textio.Fields(l.text)}
	text := l.text
	var multiwords []treebank.Multiword
	if o.Tokenized {
		text = strings.Join(sentences[0], " ")
	} else {
		text = strings.Join(strings.Fields(text), " ")
		words := split(p, text)
		sentences, multiwords = parser.Forms(words), multiwordsOf(text, words)
	}
	parses, err := p.KBest(o.K, sentences...)
	if err != nil || len(parses[0].Words) == 0 {
		return nil, err
	}
	blocks := make([]treebank.Sentence, len(parses))
	for rank, parse := range parses {
		block := treebank.Sentence{ID: strconv.Itoa(l.number), Comments: []string{"# text = " + text}, Multiwords: multiwords}
		if o.K > 1 {
			block.ID += "-" + strconv.Itoa(rank+1)
			block.Comments = append(block.Comments, fmt.Sprintf("# score = %.4f", parse.Score))
		}
		if block.Forest, err = parse.Words.Forest(); err != nil {
			return nil, err
		}
		blocks[rank] = block
	}
	return blocks, nil
}

// split keeps URLs, placeholders, code and the like whole.
func split(p *parser.Parser, text string) [][]parser.Word {
	var whole []parser.Span
	for _, span := range carry.Find(text) {
		whole = append(whole, parser.Span{From: span.From, To: span.To})
	}
	return p.Split(text, whole...)
}

// multiwordsOf finds the runs of words that share a token.
func multiwordsOf(text string, sentences [][]parser.Word) []treebank.Multiword {
	var multiwords []treebank.Multiword
	position := 0
	for _, words := range sentences {
		for len(words) > 0 {
			token, n := words[0].Span, 1
			for n < len(words) && words[n].Span == token {
				n++
			}
			if n > 1 {
				multiwords = append(multiwords, treebank.Multiword{From: position, To: position + n, Form: text[token.From:token.To]})
			}
			position, words = position+n, words[n:]
		}
	}
	return multiwords
}

package parsing

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/parallel"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/rtg/treebank"
	"github.com/coppice-mt/coppice/text/parser"
)

// Treebank is the sentences of a file, without the empty ones.
type Treebank []treebank.Sentence

// ReadTreebank reads a file of trees in any format. It stops at a bad sentence.
func ReadTreebank(path, encoding string) (Treebank, error) {
	in, err := textio.Open(path, encoding)
	if err != nil {
		return nil, err
	}
	defer func() { _ = in.Close() }() // nothing was written to it
	reader, err := treebank.NewReader(in, in.Name(), "")
	if err != nil {
		return nil, err
	}
	if format := reader.Format(); format == "text" || format == "factored" {
		return nil, fmt.Errorf("%s: found no trees, want a treebank, such as one of Universal Dependencies in CoNLL-U", in.Name())
	}
	var sentences Treebank
	for s, err := range reader.Sentences() {
		if err := cmp.Or(err, s.Err); err != nil {
			return nil, err
		}
		if !s.Forest.Empty() {
			sentences = append(sentences, s)
		}
	}
	if sentences == nil {
		return nil, fmt.Errorf("%s: found no sentences, want a treebank", in.Name())
	}
	return sentences, nil
}

// Sentences yields them as a reader would. It is nil for no treebank.
func (t Treebank) Sentences() iter.Seq2[treebank.Sentence, error] {
	if t == nil {
		return nil
	}
	return func(yield func(treebank.Sentence, error) bool) {
		for _, s := range t {
			if !yield(s, nil) {
				return
			}
		}
	}
}

// paragraphs returns the running text, broken where the treebank marks the start
// of a paragraph or a document, as the shared task gave it.
func (t Treebank) paragraphs() []string {
	var paragraphs []string
	var text strings.Builder
	for _, s := range t {
		if text.Len() > 0 && slices.ContainsFunc(s.Comments, startsParagraph) {
			paragraphs = append(paragraphs, text.String())
			text.Reset()
		}
		for _, token := range s.Tokens() {
			text.WriteString(token.Form)
			if token.SpaceAfter {
				text.WriteByte(' ')
			}
		}
	}
	return append(paragraphs, text.String())
}

func startsParagraph(comment string) bool {
	comment = strings.TrimLeft(comment, "# ")
	return strings.HasPrefix(comment, "newpar") || strings.HasPrefix(comment, "newdoc")
}

// unparsed is a sentence on its way to the parser.
type unparsed struct {
	forms      []string
	multiwords []treebank.Multiword
}

// Score writes a table of how well a parser recovers a treebank, from its words
// and from its raw text.
func (t Treebank) Score(ctx context.Context, p *parser.Parser, threads int, out io.Writer) error {
	var gold analysis
	var given, found []unparsed
	for _, s := range t {
		gold.add(s)
		given = append(given, unparsed{s.Words(), s.Multiwords})
	}
	for _, text := range t.paragraphs() {
		sentences := split(p, text)
		for i, forms := range parser.Forms(sentences) {
			found = append(found, unparsed{forms, multiwordsOf(text, sentences[i:i+1])})
		}
	}
	fromWords, err := analyse(ctx, p, given, threads)
	if err != nil {
		return err
	}
	fromText, err := analyse(ctx, p, found, threads)
	if err != nil {
		return err
	}
	table := fmt.Sprintf("%-9s  %11s  %8s\n", "", "gold tokens", "raw text")
	left, right := compare(&gold, fromWords), compare(&gold, fromText)
	for i, measure := range measures {
		table += fmt.Sprintf("%-9s  %11.2f  %8.2f\n", measure, left[i], right[i])
	}
	_, err = io.WriteString(out, table)
	return err
}

func analyse(ctx context.Context, p *parser.Parser, sentences []unparsed, threads int) (*analysis, error) {
	result := new(analysis)
	parse := func(i int) treebank.Sentence {
		forest, err := p.Parse(sentences[i].forms)
		return treebank.Sentence{Forest: forest, Multiwords: sentences[i].multiwords, Err: err}
	}
	err := parallel.Map(ctx, threads, parallel.Range(len(sentences)), func() func(int) treebank.Sentence { return parse }, func(s treebank.Sentence) error {
		if s.Err == nil {
			result.add(s)
		}
		return s.Err
	})
	return result, err
}

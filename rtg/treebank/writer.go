package treebank

import (
	"cmp"
	"errors"
	"io"
	"strconv"

	"github.com/coppice-mt/coppice/rtg/tree"
)

// ErrUnwritable marks a sentence that the output format cannot hold. An empty
// sentence has been written in its place, and the writer can go on.
var ErrUnwritable = errors.New("the format cannot hold this sentence")

// Writer writes sentences in one format, each with one call of the underlying
// writer. Formats that hold a single tree get a forest's best.
type Writer struct {
	out     io.Writer
	format  format
	conll   conllWriter
	written int
	buf     []byte
}

// NewWriter returns a writer of any format but those that are only read.
func NewWriter(w io.Writer, format string) (*Writer, error) {
	f, err := parseFormat(format)
	if format == raw {
		f.name = raw
	} else if err != nil {
		return nil, err
	}
	if f.name == treex || f.name == "" || f.sgml || f.numbered || f.headless {
		return nil, errors.New("found format " + strconv.Quote(format) + ", want one that can be written: penn, conllu, egret, rtg, tiburon, text, factored, raw")
	}
	if f.name == factored && f.factors == nil {
		f.factors = firstFactors(3)
	}
	writer := &Writer{out: w, format: f}
	if f.universal {
		writer.conll.universal = &universalizer{lenient: f.lenient, ids: map[string]int{}}
	}
	return writer, nil
}

// Write writes the sentence's forest, which may be nil or empty. CoNLL-U also
// gets its ID, or else its number from 1, and all else that was read with it.
func (w *Writer) Write(s Sentence) error {
	w.written++
	forest := cmp.Or(s.Forest, new(tree.Forest))
	out := w.buf[:0]
	var unwritable error
	switch w.format.name {
	case penn:
		out = appendPenn(out, forest.Best())
	case conllu:
		s.Forest = forest
		out = w.conll.append(out, s, w.written)
	case egret:
		unwritable = checkSpans(forest)
		if unwritable != nil {
			forest = new(tree.Forest)
		}
		out = appendEgret(out, forest, w.written)
	case raw:
		s.Forest = forest
		out = append(append(out, s.Text()...), '\n')
	case tiburonTree:
		out = appendTiburon(out, forest.Best())
	case grammar:
		out, unwritable = appendGrammar(out, forest)
	default:
		out = appendText(out, forest.Best(), w.format.factors)
	}
	w.buf = out
	_, err := w.out.Write(out)
	return cmp.Or(err, unwritable)
}

package pipeline

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

// maxBinarized holds a binarised input to the size that the readers allow.
const maxBinarized = 1_000_000

// input is a file of trees, with what must be done to them before the rules
// can match: the same as was done to the trees that the rules were learned from.
type input struct {
	text      *textio.Reader
	trees     *treebank.Reader
	binarize  tree.Binarization
	spans     int // if not 0, the width of the spans that replace the trees
	lowercase bool
	truecaser *casing.Model
	// notice, if set, is called for each sentence that has words.
	notice func()
}

func (e *Engine) openInput() (err error) {
	o, settings := &e.options, &e.Model.Settings
	if e.Backoff = splitSteps(o.Backoff); o.Backoff == nil {
		e.Backoff = splitSteps(settings.Backoff)
	}
	in := &input{lowercase: settings.Lowercase, spans: settings.Spans}
	if in.binarize, err = tree.ParseBinarization(cmp.Or(o.Binarize, settings.Binarize)); err != nil {
		return err
	}
	if settings.Truecaser != "" {
		if in.truecaser, err = casing.Open(e.Model.Path(settings.Truecaser)); err != nil {
			return err
		}
	}
	if in.text, err = textio.OpenAs(o.Input, o.InputName, o.Encoding); err != nil {
		return err
	}
	e.input = in
	if in.trees, err = treebank.NewReader(in.text, in.text.Name(), o.From); err != nil {
		return err
	}
	// Text is read as a chain of XP nodes, which a model of real trees can only back off on.
	if o.From == "" && in.trees.Format() == "text" && in.spans == 0 && !e.Model.Rules.HasLabel("XP") {
		in.notice = sync.OnceFunc(func() {
			e.Warn(in.text.Name() + ": found plain text, but the model's rules are for parse trees: parse it first, or give --from text")
		})
	}
	return nil
}

// String describes the preparation, for a store's header.
func (in *input) String() string {
	shape := fmt.Sprint("binarize=", in.binarize)
	if in.spans > 0 {
		shape = fmt.Sprint("spans=", in.spans)
	}
	return fmt.Sprintf("%s lowercase=%t truecase=%t", shape, in.lowercase, in.truecaser != nil)
}

// prepare returns the forest that the rules see and, if that has other words,
// the sentence as it was written.
func (in *input) prepare(s treebank.Sentence) (f *tree.Forest, written string, err error) {
	if f = s.Forest; in.notice != nil && !f.Empty() {
		in.notice()
	}
	if in.lowercase || in.truecaser != nil {
		words := s.Words()
		cased := words
		if in.truecaser != nil {
			cased = in.truecaser.Truecase(slices.Clone(words))
		}
		changed := false
		f = f.MapWords(func(w *tree.Symbol, position int) {
			before := w.Label
			if in.lowercase {
				w.Label = casing.Lower(before)
			} else if position < len(words) && words[position] == before {
				w.Label = cased[position]
			}
			changed = changed || w.Label != before
		})
		if changed {
			written = strings.Join(words, " ")
		}
	}
	if in.spans > 0 {
		return tree.Spans(f, in.spans), written, nil
	}
	f, ok := tree.BinarizeWithin(f, in.binarize, maxBinarized)
	if !ok {
		return nil, "", fmt.Errorf("found more than %d edges after --binarize %s, which is the limit", maxBinarized, in.binarize)
	}
	return f, written, nil
}

package translate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

// maxBinarized holds a binarised input to the size that the readers allow.
const maxBinarized = 1_000_000

// preparation is what must be done to a sentence before the rules can match it:
// the same as was done to the sentences that the rules were learned from.
type preparation struct {
	// known says whether the rules have a word.
	known     func(word string) bool
	lowercase bool
	truecaser *casing.Model
	binarize  tree.Binarization
	// spans, if not 0, is the width of the spans that replace the trees.
	spans int
}

func (m *Model) newPreparation() (*preparation, error) {
	p := &preparation{known: m.Rules.HasWord, lowercase: m.Settings.Lowercase, spans: m.Settings.Spans}
	var err error
	if p.binarize, err = tree.ParseBinarization(cmp.Or(m.Options.Binarize, m.Settings.Binarize)); err != nil {
		return nil, err
	}
	p.truecaser, err = m.sourceCasing()
	return p, err
}

// String describes the preparation, for a store's header.
func (p *preparation) String() string {
	shape := fmt.Sprint("binarize=", p.binarize)
	if p.spans > 0 {
		shape = fmt.Sprint("spans=", p.spans)
	}
	return fmt.Sprintf("%s lowercase=%t truecase=%t", shape, p.lowercase, p.truecaser != nil)
}

// apply returns the forest that the rules see. If that has other words than the
// sentence, it also returns the sentence as it was written.
func (p *preparation) apply(s treebank.Sentence) (source *tree.Forest, written string, err error) {
	source, written = p.changeCase(s)
	source = respelt(source, p.known)
	if p.spans > 0 {
		return tree.Spans(source, p.spans), written, nil
	}
	source, ok := tree.BinarizeWithin(source, p.binarize, maxBinarized)
	if !ok {
		return nil, "", fmt.Errorf("found more than %d edges after --binarize %s, which is the limit", maxBinarized, p.binarize)
	}
	return source, written, nil
}

// changeCase puts the words into the case of the rules.
func (p *preparation) changeCase(s treebank.Sentence) (source *tree.Forest, written string) {
	if !p.lowercase && p.truecaser == nil {
		return s.Forest, ""
	}
	words := s.Words()
	truecased := words
	if p.truecaser != nil {
		truecased = p.truecaser.Truecase(slices.Clone(words))
	}
	changed := false
	source = s.Forest.MapWords(func(w *tree.Symbol, position int) {
		before := w.Label
		if p.lowercase {
			w.Label = casing.LowerAs(before, p.known)
		} else if position < len(words) && words[position] == before {
			w.Label = truecased[position]
		}
		changed = changed || w.Label != before
	})
	if changed {
		written = strings.Join(words, " ")
	}
	return source, written
}

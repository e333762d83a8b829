package train

import (
	"errors"
	"fmt"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/spelling"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/internal/text/survey"
)

// habits is what reading a file shows of it, beyond its sentences.
type habits struct {
	text     survey.Text
	alphabet casing.AlphabetTally
	// ids holds the id of each sentence up to the last that has one.
	ids []string
	// warnings are those of the file's reader.
	warnings []error
}

func (h *habits) note(n int, p *parsed) {
	h.text.Add(p.Line, p.forms)
	if !h.alphabet.Enough() {
		h.alphabet.Add(p.forms)
	}
	if p.ID != "" {
		h.ids = append(append(h.ids, make([]string, n-len(h.ids))...), strings.Clone(p.ID))
	}
}

// doubts returns the warnings that a file draws by itself. Only text is judged by
// its looks: whoever made trees has chosen their words.
func (s *side) doubts() []error {
	doubts := s.habits.warnings
	if s.hasTrees() {
		return doubts
	}
	if s.habits.text.Unspaced() {
		doubts = append(doubts, &textio.Error{Name: s.name, Err: fmt.Errorf("%w, or use train --raw", survey.ErrUnspaced)})
	}
	if markup := s.habits.text.Markup(s.name); markup != nil {
		doubts = append(doubts, markup)
	}
	return doubts
}

// doubts returns the warnings about both sides, and about how they pair up.
func (c *corpus) doubts() []error {
	doubts := append(c.source.doubts(), c.target.doubts()...)
	if n, slipped := survey.Slip(c.source.habits.ids, c.target.habits.ids); slipped && n < c.len() {
		doubts = append(doubts, c.source.errorf(n, "the sentence with the id %s is paired with %s of %s:%d, though the ids suggest another partner; "+
			"sentences are paired by their place, so the files may be shifted from here on",
			c.source.habits.ids[n], c.target.habits.ids[n], c.target.name, c.target.sentences[n].line))
	}
	return doubts
}

// unlike returns a warning if a file is not written as the side of the corpus is
// that it goes with, and otherwise nil.
func (s *side) unlike(corpus *side) error {
	var difference string
	switch ours, theirs := &s.habits.text, &corpus.habits.text; {
	case ours.Raw() && theirs.Tokenised():
		difference = "its punctuation hangs on its words, but %s is tokenised; tokenise both alike"
	case ours.Tokenised() && theirs.Raw():
		difference = "it is tokenised, but in %s punctuation hangs on the words; tokenise both alike"
	default:
		return nil
	}
	return &textio.Error{Name: s.name, Err: fmt.Errorf(difference, corpus.name)}
}

// warnOfCorpus gives the warnings about the corpus to train on. Of raw text, what
// was read is our own tokeniser's work.
func (o *Options) warnOfCorpus(c *corpus) {
	if o.isRaw() {
		return
	}
	o.warnOf(c.doubts()...)
	for _, s := range []*side{c.source, c.target} {
		if !s.hasTrees() && s.habits.text.Raw() {
			o.warnOf(&textio.Error{Name: s.name, Err: errors.New(
				"the text looks untokenised, so a word with a comma counts as another word; tokenise it, or train with --raw")})
		}
	}
}

// warnOfDevelopmentSet gives those about the corpus to tune on.
func (r *run) warnOfDevelopmentSet(dev *corpus) {
	if !r.isRaw() {
		r.warnOf(append(dev.doubts(), dev.source.unlike(r.corpus.source), dev.target.unlike(r.corpus.target))...)
	}
}

// warnOfText gives those about further text for the language models.
func (r *run) warnOfText(text *side) {
	if r.isRaw() {
		return
	}
	r.warnOf(append(text.doubts(), text.unlike(r.corpus.target))...)
	if escapes := spelling.Disputed(text.habits.text.Spelling, r.corpus.target.habits.text.Spelling); escapes != 0 {
		r.Warn(fmt.Sprintf("%s: either it or %s has %v, and the other not, so the language model counts such words twice", text.name, r.corpus.target.name, escapes))
	}
}

func (o *Options) warnOf(warnings ...error) {
	for _, warning := range warnings {
		if warning != nil {
			o.Warn(warning.Error())
		}
	}
}

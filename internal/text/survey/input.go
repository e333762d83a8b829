package survey

import (
	"fmt"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/text/casing"
)

// Input compares the sentences that a model is given with the words that it
// knows. An unknown word is no fault, unless a known one hides in it.
type Input struct {
	known     func(word string) bool
	sentences int
	text      Text
	evidence  []evidence // for each of the mismatches
}

// NewInput starts on the input of a model with the given source words.
func NewInput(known func(word string) bool) *Input {
	return &Input{known: known, evidence: make([]evidence, len(mismatches))}
}

// mismatch is a way in which input can differ from a model's corpus.
type mismatch struct {
	// find returns a warning if the sentence shows the mismatch.
	find func(in *Input, words []string) error
	// least is how many sentences must show it, and share what part of all so far.
	// A long run of them is enough anywhere.
	least int
	share float64
}

// evidence counts the sentences that showed a mismatch: all, and the latest run.
type evidence struct {
	hits, run int
	reported  bool
}

var mismatches = []mismatch{
	{(*Input).markup, 1, 0},
	{(*Input).unspaced, 1, 0},
	{(*Input).raw, 1, 0.25},
	{(*Input).tokenised, 1, 0.25},
	{(*Input).subwords, 1, 0.25},
	{(*Input).capitals, 3, 0.75},
}

// Add notes a sentence, as the rules will see it, and returns a warning or nil.
// Each kind of warning comes once.
func (in *Input) Add(words []string) error {
	const longRun = 8
	if len(words) == 0 {
		return nil
	}
	in.sentences++
	in.text.Add(0, words)
	for i, m := range mismatches {
		e := &in.evidence[i]
		if e.reported {
			continue
		}
		warning := m.find(in, words)
		if warning == nil {
			e.run = 0
			continue
		}
		e.hits, e.run = e.hits+1, e.run+1
		if e.run == longRun || e.hits >= m.least && float64(e.hits) >= m.share*float64(in.sentences) {
			e.reported = true
			return warning
		}
	}
	return nil
}

func (in *Input) markup(words []string) error {
	tag := findMarkup(words)
	if tag == "" || !slices.ContainsFunc(words, func(w string) bool { return strings.Contains(w, "<") && !in.known(w) }) {
		return nil
	}
	return errMarkup(tag)
}

func (in *Input) unspaced(words []string) error {
	if in.text.Unspaced() && slices.ContainsFunc(words, func(w string) bool { return in.startsWithKnown(w) && !in.known(w) }) {
		return ErrUnspaced
	}
	return nil
}

// startsWithKnown reports whether unspaced text starts with a word of the model.
func (in *Input) startsWithKnown(text string) bool {
	const longestWord = 40 // bytes
	for end := range text {
		if 0 < end && end < longestWord && unspacedThirds(text[:end]) > 0 && in.known(text[:end]) {
			return true
		}
	}
	return false
}

func (in *Input) raw(words []string) error {
	for i, word := range words {
		if bare := withoutPunctuation(words, i); bare != word && !in.known(word) && in.known(bare) {
			return fmt.Errorf("the text looks untokenised: the model knows %q but not %q; split off punctuation as in its corpus", bare, word)
		}
	}
	return nil
}

func (in *Input) tokenised(words []string) error {
	for i := 1; i < len(words); i++ {
		if isPunctuation(words[i]) && !in.known(words[i]) && in.known(words[i-1]+words[i]) {
			return fmt.Errorf("the text is tokenised, but the model's corpus was not: it knows %q but not %q", words[i-1]+words[i], words[i])
		}
	}
	return nil
}

func (in *Input) subwords(words []string) error {
	for _, word := range words {
		if len(word) > 3 && (strings.HasSuffix(word, "@@") || strings.HasPrefix(word, "▁")) && !in.known(word) && !in.knowsSubwords(words) {
			return fmt.Errorf("found the subword %q, but the model knows whole words; join them first", word)
		}
	}
	return nil
}

func (in *Input) knowsSubwords(words []string) bool {
	return slices.ContainsFunc(words, func(w string) bool {
		return (strings.HasSuffix(w, "@@") || strings.HasPrefix(w, "▁")) && in.known(w)
	})
}

// capitals looks for a sentence in which the model knows no word with a capital,
// though it would know one without.
func (in *Input) capitals(words []string) (warning error) {
	for _, word := range words {
		switch lower := casing.Lower(word); {
		case lower == word:
		case in.known(word):
			return nil
		case warning == nil && in.known(lower):
			warning = fmt.Errorf("the model knows %q but not %q, as if its corpus was in lower case; "+
				"put the text in lower case too, or train with --lowercase", lower, word)
		}
	}
	return warning
}

package ngram

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/internal/base/intern"
)

// text is a corpus as numbers: its sentences, each between its two markers.
type text struct {
	// earlier holds the beginning of a long text on disk, and tokens the rest.
	earlier blob.Spool[Word]
	tokens  []Word
	words   []string // the ordinary words, in order of first occurrence
	// classOf, if not nil, says what has become of the words in earlier.
	classOf []Word
}

func (t *text) numWords() int  { return len(t.words) + int(firstOrdinary) }
func (t *text) numTokens() int { return t.earlier.Len() + len(t.tokens) }

// read reads the sentences. Whenever it holds so many tokens, it moves them to a file in dir.
func (t *text) read(ctx context.Context, sentences iter.Seq2[[]string, error], held int, dir string) error {
	var words intern.Strings
	for sentence, err := range sentences {
		if err = cmp.Or(err, context.Cause(ctx)); err != nil {
			return err
		}
		if t.numTokens() > maxGrams-len(sentence)-2 {
			return fmt.Errorf("found too much text for a language model, want at most %d words", maxGrams)
		}
		t.tokens = append(t.tokens, BeginSentence)
		for _, word := range sentence {
			t.tokens = append(t.tokens, firstOrdinary+Word(words.ID(word)))
		}
		t.tokens = append(t.tokens, EndSentence)
		if len(t.tokens) > held {
			t.earlier.Add(t.tokens...)
			t.tokens = t.tokens[:0]
			if err := t.earlier.Spill(dir); err != nil {
				return err
			}
		}
	}
	if t.numTokens() == 0 {
		return errors.New("found no sentences, want at least one to estimate a language model from")
	}
	t.words = words.List()
	return nil
}

// eachSentence visits the sentences with their markers. It reuses the slice.
func (t *text) eachSentence(visit func([]Word) error) error {
	var sentence []Word
	cut := func(tokens, classOf []Word) error {
		for _, w := range tokens {
			if classOf != nil {
				w = classOf[w]
			}
			sentence = append(sentence, w)
			if w != EndSentence {
				continue
			}
			if err := visit(sentence); err != nil {
				return err
			}
			sentence = sentence[:0]
		}
		return nil
	}
	if err := t.earlier.Each(func(tokens []Word) error { return cut(tokens, t.classOf) }); err != nil {
		return err
	}
	return cut(t.tokens, nil)
}

package coppice

import (
	"math"

	"github.com/coppice-mt/coppice/internal/engine/output"
	"github.com/coppice-mt/coppice/internal/engine/translate"
)

// Review says which words of a translation to check, and how far to trust it.
type Review struct {
	// Unknown holds the source words that the training corpus lacks, and Dropped those
	// that nearly always leave a trace in a translation, but have none in this one.
	Unknown, Dropped []Word
	// Doubtful holds the target words that have no cause in the source, or that are
	// unlikely in their context.
	Doubtful []Word
	// Confidence is the share of the translation's n-grams that a reference is expected
	// to have, from 0 to 1. Tuning calibrates it. It is NaN for a model that was not
	// tuned, and for a translation that was listed without the language models.
	Confidence float64
}

// Word is a word of a sentence as the rules see it.
type Word struct {
	Text string
	// Position counts the words before it.
	Position int
}

// Review reviews the translation. The model must still be open. The result is nil
// for a translation from the memory, and
// if the model has no context model, or one that an earlier release has trained.
func (t Translation) Review() (review *Review, err error) {
	if t.derivation == nil || t.FromMemory {
		return nil, nil
	}
	err = t.model.use(func() error {
		m := t.speller.Model()
		reviewer, err := m.NewReviewer()
		if reviewer == nil {
			return err
		}
		result := translate.Result{Translation: t.derivation}
		if t.searched {
			result.Proof = new(translate.Proof)
		}
		marks := output.MarksOf(m, reviewer, result)
		review = &Review{Unknown: wordsOf(marks.Unknown), Dropped: wordsOf(marks.Dropped), Doubtful: wordsOf(marks.Doubtful), Confidence: math.NaN()}
		if marks.Confidence != nil {
			review.Confidence = *marks.Confidence
		}
		return nil
	})
	return review, err
}

func wordsOf(marks []output.Mark) (words []Word) {
	for _, m := range marks {
		words = append(words, Word{m.Word, m.Position})
	}
	return words
}

package lm

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/rerank/ngram"
)

// Totals sums the scores of some sentences.
type Totals struct {
	Sentences int     `json:"-"`
	Score     float64 `json:"score"`   // log10 probability
	Words     int     `json:"words"`   // without sentence ends
	Unknown   int     `json:"unknown"` // words outside the vocabulary
	known     float64 // the part of Score that is not from unknown words
}

// String gives the perplexity as KenLM does: each sentence end counts as a word.
func (t Totals) String() string {
	perplexity := func(score float64, events int) float64 { return math.Pow(10, -score/float64(max(events, 1))) }
	return fmt.Sprintf("perplexity %.3f (%.3f without unknown words); sentences %d, words %d, unknown %d",
		perplexity(t.Score, t.Words+t.Sentences), perplexity(t.known, t.Words+t.Sentences-t.Unknown), t.Sentences, t.Words, t.Unknown)
}

func (t *Totals) add(u Totals) {
	*t = Totals{t.Sentences + u.Sentences, t.Score + u.Score, t.Words + u.Words, t.Unknown + u.Unknown, t.known + u.known}
}

// scoreSentence includes the emissions of a class model, so that its perplexity
// is over words, like any other model's.
func scoreSentence(m *ngram.Model, words []string) Totals {
	t := Totals{Sentences: 1, Words: len(words)}
	state := m.Begin()
	step := func(w ngram.Word, emission float32) {
		var p float32
		p, state = m.Score(state, w)
		t.Score += float64(p) + float64(emission)
		if w == ngram.Unknown {
			t.Unknown++
		} else {
			t.known += float64(p) + float64(emission)
		}
	}
	for _, word := range words {
		step(m.Index(word), m.Emission(word))
	}
	step(ngram.EndSentence, 0)
	return t
}

// Score writes a line for each sentence of the text: its log10 probability and
// its number of unknown words, or a JSON object. A sentence that cannot be read
// goes to report, gets a line with no score, and makes Score fail at the end.
func Score(ctx context.Context, m *ngram.Model, text *Text, out *textio.Output, asJSON bool, report func(error)) (Totals, error) {
	var all Totals
	id, bad := 0, 0
	for words, err := range text.Sentences() {
		var one *Totals
		switch {
		case ctx.Err() != nil:
			return all, context.Cause(ctx)
		case errors.As(err, new(badSentence)):
			report(err)
			bad++
		case err != nil:
			return all, err
		default:
			one = new(scoreSentence(m, words))
			all.add(*one)
		}
		if err := writeScore(out, id, one, asJSON); err != nil {
			return all, err
		}
		id++
		if !text.in.Ready() {
			if err := out.Flush(); err != nil {
				return all, err
			}
		}
	}
	if err := out.Commit(); err != nil || bad == 0 {
		return all, err
	}
	return all, fmt.Errorf("%d of %d sentences could not be read", bad, id)
}

func writeScore(out *textio.Output, id int, t *Totals, asJSON bool) (err error) {
	switch {
	case asJSON:
		err = json.NewEncoder(out).Encode(struct {
			ID int `json:"id"`
			*Totals
		}{id, t})
	case t == nil:
		err = out.WriteByte('\n')
	default:
		_, err = fmt.Fprintf(out, "%.6f %d\n", t.Score, t.Unknown)
	}
	return err
}

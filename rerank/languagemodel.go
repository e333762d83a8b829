package rerank

import (
	"sync/atomic"

	"github.com/coppice-mt/coppice/rerank/ngram"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// LanguageModel is an n-gram model as a [Feature]. It has two values: the log10
// probability of the sentence with its end, and the count of unknown words.
type LanguageModel struct {
	names  []string
	model  *ngram.Model
	factor tree.Factor
	// words remembers, for each target word of one rule table, its number in
	// the n-gram model plus one.
	words []atomic.Int32
}

// NewLanguageModel returns a feature that scores one factor of the words that
// the given rules write. Its values are called name and name + "unk".
func NewLanguageModel(name string, lm *ngram.Model, factor tree.Factor, rules *transducer.Model) *LanguageModel {
	return &LanguageModel{[]string{name, name + "unk"}, lm, factor, make([]atomic.Int32, rules.NumWords())}
}

// Names implements [Feature].
func (l *LanguageModel) Names() []string { return l.names }

// Model returns the n-gram model.
func (l *LanguageModel) Model() *ngram.Model { return l.model }

// Factor returns the factor of the words that it scores.
func (l *LanguageModel) Factor() tree.Factor { return l.factor }

// Word returns the n-gram model's number for a word of a chart.
func (l *LanguageModel) Word(c *transducer.Chart, w transducer.Token) ngram.Word {
	stored := int(w) < len(l.words)
	if stored {
		if known := l.words[w].Load(); known > 0 {
			return ngram.Word(known - 1)
		}
	}
	symbol := c.Word(w)
	word := l.model.Index(tree.View{l.factor}.Of(&symbol))
	if stored {
		l.words[w].Store(int32(word) + 1)
	}
	return word
}

// Evaluate implements [Feature].
func (l *LanguageModel) Evaluate(t *transducer.Translation, values []float64) {
	state := l.model.Begin()
	var logProb float32
	for _, token := range t.Words {
		word := l.Word(t.Chart, token)
		logProb, state = l.model.Score(state, word)
		values[0] += float64(logProb)
		if word == ngram.Unknown {
			values[1]++
		}
	}
	logProb, _ = l.model.Score(state, ngram.EndSentence)
	values[0] += float64(logProb)
}

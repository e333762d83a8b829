package ngram

import (
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/blob"
)

// Word numbers a word of one model's vocabulary, from 0.
type Word int32

// The words that every model has. No word of a text is ever taken for a
// sentence boundary, however it is spelled.
const (
	Unknown       Word = iota // <unk>, any word outside the vocabulary
	BeginSentence             // <s>
	EndSentence               // </s>
	firstOrdinary
)

var markers = [firstOrdinary]string{"<unk>", "<s>", "</s>"}

// State is all that a model needs to know of a history: its longest suffix that
// can still change a score. Histories with equal states score every
// continuation alike. [Root] is the state of no history at all.
type State = Gram

// Model is a back-off language model. It is safe for concurrent use.
type Model struct {
	vocabulary blob.Strings // the ordinary words: string i is word i+firstOrdinary
	classes    *classMap    // nil unless the model's words are word classes

	// levels[k] is the first n-gram of order k, and the last element is the
	// number of n-grams. Level 0 holds the root alone.
	levels []Gram

	// A quantised model has packed in place of grams, contexts, extends and index.
	packed *packedTrie

	grams    []gramRecord
	contexts []contextRecord // for those below the top order, and one to end the last range
	extends  bitset          // the n-grams that are suffixes of longer ones
	filled   bitset          // those that were not in the file; a quantised model with none has no set
	index    []Gram          // see buildIndex

	warnings []string
	file     *blob.File // what the arrays point into, if anything
}

// What a query reads together lies together, since its time goes on cache misses.
// Every field has four bytes, as the binary format requires.
type (
	gramRecord struct {
		last   Word
		prob   float32
		suffix Gram
	}
	contextRecord struct {
		first   Gram // the first child
		backoff float32
	}
)

// atTop reports whether g has the top order, and so no context record.
func (m *Model) atTop(g Gram) bool { return g >= m.firstAtTop() }

// firstAtTop returns the first n-gram of the top order.
func (m *Model) firstAtTop() Gram { return m.levels[len(m.levels)-2] }

// Order returns the length of the longest n-grams that the model could hold.
func (m *Model) Order() int { return len(m.levels) - 2 }

// NumWords returns the size of the vocabulary, with the three markers.
func (m *Model) NumWords() int { return m.vocabulary.Len() + int(firstOrdinary) }

// Index returns the number of a word of a text, or [Unknown]. In a class model
// it returns the word's class. A word that the model has only with the escapes of
// the Penn Treebank or of Moses, or only without them, is found in that spelling.
func (m *Model) Index(word string) Word {
	if w := m.indexAsSpelt(word); w != Unknown {
		return w
	}
	return m.indexAsSpelt(m.respelt(word))
}

func (m *Model) indexAsSpelt(word string) Word {
	if m.classes != nil {
		return m.classes.find(word)
	}
	if i := m.vocabulary.Find(word); i >= 0 {
		return Word(i) + firstOrdinary
	}
	return Unknown
}

// Spelling returns the text of a word, or the name of a marker or class.
func (m *Model) Spelling(w Word) string {
	if w < firstOrdinary {
		return markers[w]
	}
	return strings.Clone(m.vocabulary.At(int32(w - firstOrdinary)))
}

// Begin returns the state at the start of a sentence.
func (m *Model) Begin() State { return m.Reduce(Unigram(BeginSentence)) }

// Score returns the log10 probability of w in state s, and the state after it.
func (m *Model) Score(s State, w Word) (float32, State) {
	logProb, g := m.Match(s, w)
	return logProb, m.Reduce(g)
}

// Match is like [Model.Score], but returns the n-gram that gave the
// probability: the longest suffix of context and w that the model has. The
// context may be any n-gram.
func (m *Model) Match(context Gram, w Word) (float32, Gram) {
	if m.atTop(context) {
		context = m.Suffix(context)
	}
	if m.packed != nil {
		return m.packed.match(context, w)
	}
	var paid float32
	for ; context != Root; context = m.grams[context].suffix {
		if g := m.child(context, w); g != Root {
			return paid + m.grams[g].prob, g
		}
		paid += m.contexts[context].backoff
	}
	return paid + m.grams[Unigram(w)].prob, Unigram(w)
}

// Reduce returns the state of a history that ends in g: it drops words from the
// left while the rest has neither an extension to the right nor a back-off
// weight.
func (m *Model) Reduce(g Gram) State {
	if m.atTop(g) {
		g = m.Suffix(g)
	}
	for g != Root && m.Backoff(g) == 0 && m.firstChild(g) == m.firstChild(g+1) {
		g = m.Suffix(g)
	}
	return g
}

// ScoreSentence returns the log10 probability of a sentence, its end included,
// and how many of its words are unknown. For a class model that is the
// probability of the classes; [Model.Emission] gives the rest.
func (m *Model) ScoreSentence(words []string) (logProb float64, unknown int) {
	state := m.Begin()
	var p float32
	for _, word := range words {
		w := m.Index(word)
		if w == Unknown {
			unknown++
		}
		p, state = m.Score(state, w)
		logProb += float64(p)
	}
	p, _ = m.Score(state, EndSentence)
	return logProb + float64(p), unknown
}

// Warnings returns what had to be put right or assumed in reading or estimating
// the model, for its user to see.
func (m *Model) Warnings() []string { return slices.Clone(m.warnings) }

// Close releases the memory of a binary model's file. For other models it does
// nothing.
func (m *Model) Close() error {
	if m.file == nil {
		return nil
	}
	return m.file.Close()
}

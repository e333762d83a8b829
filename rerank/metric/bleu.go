package metric

import "math"

// BLEUOrder is the length of the longest n-grams that BLEU counts.
const BLEUOrder = 4

// BLEUStats is all that BLEU needs to know of a sentence. The statistics of a
// corpus are the sum of those of its sentences.
type BLEUStats struct {
	Match     [BLEUOrder]int32 // Match[n-1] counts the n-grams found in a reference
	Total     [BLEUOrder]int32 // Total[n-1] counts all n-grams, so Total[0] is the length
	RefLength int32            // the length of the reference closest in length
}

// Add adds t to s.
func (s *BLEUStats) Add(t BLEUStats) {
	for n := range BLEUOrder {
		s.Match[n] += t.Match[n]
		s.Total[n] += t.Total[n]
	}
	s.RefLength += t.RefLength
}

// Sub takes t from s.
func (s *BLEUStats) Sub(t BLEUStats) {
	for n := range BLEUOrder {
		s.Match[n] -= t.Match[n]
		s.Total[n] -= t.Total[n]
	}
	s.RefLength -= t.RefLength
}

// Score returns corpus BLEU, from 0 to 100. It is 0 if there is no 4-gram.
func (s BLEUStats) Score() float64 {
	if s.Match[0] == 0 || s.Total[BLEUOrder-1] == 0 {
		return 0
	}
	return 100 * s.brevityPenalty() * math.Sqrt(math.Sqrt(s.precisions(BLEUOrder)))
}

// SentenceScore returns BLEU for a single sentence, from 0 to 100. It differs
// from Score in leaving out the orders that the sentence is too short to have.
func (s BLEUStats) SentenceScore() float64 {
	orders := min(int(s.Total[0]), BLEUOrder)
	if s.Match[0] == 0 || orders == BLEUOrder {
		return s.Score()
	}
	return 100 * s.brevityPenalty() * math.Pow(s.precisions(orders), 1/float64(orders))
}

// precisions returns the product of the first n-gram precisions. The k-th order
// with no match gets 1/2^k of a match, as in mteval.
func (s BLEUStats) precisions(orders int) float64 {
	matched, total, share := 1.0, 1.0, 1.0
	for n := range orders {
		if s.Match[n] > 0 {
			matched *= float64(s.Match[n])
		} else {
			share /= 2
			matched *= share
		}
		total *= float64(s.Total[n])
	}
	return matched / total
}

func (s BLEUStats) brevityPenalty() float64 {
	if s.Total[0] >= s.RefLength {
		return 1
	}
	return math.Exp(1 - float64(s.RefLength)/float64(s.Total[0]))
}

// Reference holds the reference translations of one sentence, as word ids of
// the caller's choosing. It is safe for concurrent use.
type Reference struct {
	ngrams  ngrams
	lengths []int32
}

// NewReference indexes the translations of a sentence. It does not keep the slices.
func NewReference(translations ...[]int32) *Reference {
	r := &Reference{ngrams: newNgrams(BLEUOrder, translations...)}
	for _, words := range translations {
		r.lengths = append(r.lengths, int32(len(words)))
	}
	return r
}

// Stats compares a hypothesis with the references. Words that are in no
// reference may all share one id.
func (r *Reference) Stats(hypothesis []int32) BLEUStats {
	var s BLEUStats
	r.ngrams.match(hypothesis, s.Match[:])
	length := int32(len(hypothesis))
	for n := range int32(BLEUOrder) {
		s.Total[n] = max(length-n, 0)
	}
	for i, l := range r.lengths {
		d, best := max(l-length, length-l), max(s.RefLength-length, length-s.RefLength)
		if i == 0 || d < best || d == best && l < s.RefLength {
			s.RefLength = l
		}
	}
	return s
}

// BLEU scores a corpus. references[i] holds the references of hypotheses[i].
// Case counts.
func BLEU(hypotheses []string, references [][]string, tokenize Tokenizer) *Result {
	const width = 2*BLEUOrder + 1
	score := func(row []float64) float64 {
		s := BLEUStats{RefLength: int32(row[width-1])}
		for n := range BLEUOrder {
			s.Match[n], s.Total[n] = int32(row[n]), int32(row[BLEUOrder+n])
		}
		return s.Score()
	}
	return measure(len(hypotheses), width, score, func(i int, row []float64) {
		words := vocabulary{}
		var translations [][]int32
		for _, text := range references[i] {
			translations = append(translations, words.ids(tokenize(text)))
		}
		s := NewReference(translations...).Stats(words.ids(tokenize(hypotheses[i])))
		for n := range BLEUOrder {
			row[n], row[BLEUOrder+n] = float64(s.Match[n]), float64(s.Total[n])
		}
		row[width-1] = float64(s.RefLength)
	})
}

package count

import "math"

// impossible is the log probability of a word that nothing in its rule can explain.
const impossible = -20

// lexicon holds the probabilities of word translations, by symbol. The
// separator is the null word.
type lexicon struct {
	pairs map[uint64]translation
	// The rows of null, which every rule consults, by the other word.
	inserted, deleted []float32
}

type translation struct{ forward, backward float32 } // p(target|source), p(source|target)

func wordPair(source, target Symbol) uint64 { return uint64(source)<<32 | uint64(target) }

// readLexicons reads the word links of all tables. If linkedOnly is set, a
// word's translations share all its probability, however often it has none.
func readLexicons(r *reader, linkedOnly bool) map[Symbol]*lexicon {
	type link struct {
		source, target Symbol
		count          float64
	}
	lexicons := map[Symbol]*lexicon{}
	for r.atLink() {
		table := r.merger.Key[1]
		size := len(r.meanings)
		var links []link
		sources, targets := make([]float64, size), make([]float64, size)
		for ; r.atLink() && r.merger.Key[1] == table; r.advance() {
			l := link{r.merger.Key[2], r.merger.Key[3], float64(max(1, r.merger.Count))}
			links = append(links, l)
			if !linkedOnly || l.target != separator || l.source == separator {
				sources[l.source] += l.count
			}
			if !linkedOnly || l.source != separator || l.target == separator {
				targets[l.target] += l.count
			}
		}
		lex := &lexicon{make(map[uint64]translation, len(links)), make([]float32, size), make([]float32, size)}
		for _, l := range links {
			t := translation{float32(l.count / sources[l.source]), float32(l.count / targets[l.target])}
			switch {
			case l.source == separator:
				lex.inserted[l.target] = t.forward
			case l.target == separator:
				lex.deleted[l.source] = t.backward
			default:
				lex.pairs[wordPair(l.source, l.target)] = t
			}
		}
		lexicons[table] = lex
	}
	return lexicons
}

// word is a word of a rule, with the evidence for it from the other side.
type word struct {
	id    Symbol
	links int
	sum   float64
}

// weighLinks returns the lexical weights of Koehn, Och and Marcu (2003): each
// word has the mean probability given the words linked to it, or given null.
func (l *lexicon) weighLinks(source, target []word, links [][2]int) (forward, backward float64) {
	for _, link := range links {
		l.explain(&source[link[0]], &target[link[1]])
	}
	mean := func(w *word, null []float32) float64 {
		if w.links == 0 {
			return float64(null[w.id])
		}
		return w.sum / float64(w.links)
	}
	return logProduct(target, l.inserted, mean), logProduct(source, l.deleted, mean)
}

// weighAll returns the lexical weights of IBM model 1: each word has the mean
// probability given all words of the other side and null.
func (l *lexicon) weighAll(source, target []word) (forward, backward float64) {
	for i := range source {
		for j := range target {
			l.explain(&source[i], &target[j])
		}
	}
	among := func(others int) func(*word, []float32) float64 {
		return func(w *word, null []float32) float64 { return (w.sum + float64(null[w.id])) / float64(others+1) }
	}
	return logProduct(target, l.inserted, among(len(source))), logProduct(source, l.deleted, among(len(target)))
}

func (l *lexicon) explain(source, target *word) {
	t := l.pairs[wordPair(source.id, target.id)]
	source.sum += float64(t.backward)
	target.sum += float64(t.forward)
}

// logProduct returns the logarithm of the product of the words' probabilities.
func logProduct(words []word, null []float32, probability func(*word, []float32) float64) float64 {
	sum, product := 0.0, 1.0
	for i := range words {
		if p := probability(&words[i], null); p == 0 {
			sum += impossible
		} else if product *= p; product < 1e-200 {
			sum, product = sum+math.Log(product), 1
		}
	}
	return sum + math.Log(product)
}

package segment

import (
	"cmp"
	"context"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"unicode"

	"github.com/coppice-mt/coppice/text/parser/internal/annotated"
)

const (
	tokenizerEpochs = 6
	// A feature moves unless the right answer wins by this much. Without a margin,
	// the first features to settle a case would leave the others untrained.
	margin = 12
	// leastCount is how often the treebank must have a token, or a class, for it to
	// be known. The rarer tokens then teach the model about unknown ones.
	leastCount = 2
)

// passage is a few sentences as running text, with their true tokens.
type passage struct {
	characters
	ends   []bool // for each character, whether a token ends before it
	tokens []Span // in characters
}

func newPassage(sentences []annotated.Sentence) passage {
	var text strings.Builder
	ends := map[int]bool{}
	for _, s := range sentences {
		for _, token := range s.Tokens {
			text.WriteString(token.Form)
			ends[text.Len()] = true
			if token.SpaceAfter {
				text.WriteByte(' ')
			}
		}
	}
	p := passage{characters: readCharacters(text.String(), nil), ends: []bool{false}}
	from := 0
	for i, c := range p.characters {
		p.ends = append(p.ends, ends[c.To])
		if c.isSpace() && i == from {
			from++
		} else if ends[c.To] {
			p.tokens = append(p.tokens, Span{from, i + 1})
			from = i + 1
		}
	}
	return p
}

// survey fills in what the tokenizer knows without training.
func survey(passages []passage, tables *Tables) {
	classes, bridges, counts := map[rune]int{}, map[[2]rune]int{}, map[uint32]int{}
	lexicon, initials := map[uint32]bool{}, map[rune]bool{}
	for _, p := range passages {
		for _, token := range p.tokens {
			initials[p.characters[token.From].class] = true
			hashes := []uint32{noLetters}
			for i := token.From; i < token.To; i++ {
				c := p.characters[i]
				hashes = append(hashes, mix(hashes[len(hashes)-1], c.letter))
				classes[c.class]++
				if c.isSpace() {
					bridges[[2]rune{p.at(i - 1).class, p.at(i + 1).class}]++
				}
			}
			whole := hashes[len(hashes)-1]
			counts[whole]++
			if counts[whole] == leastCount {
				for _, hash := range hashes[1:] {
					lexicon[hash] = lexicon[hash] || hash == whole
				}
			}
		}
	}
	// A transcript of speech may have full stops in its abbreviations alone. It
	// would teach that they are never split off.
	maps.DeleteFunc(classes, func(class rune, count int) bool {
		return count < leastCount || unicode.Is(unicode.Sentence_Terminal, class) && !initials[class]
	})
	maps.DeleteFunc(bridges, func(_ [2]rune, count int) bool { return count < leastCount })
	tables.Classes = slices.Sorted(maps.Keys(classes))
	tables.Bridges = slices.SortedFunc(maps.Keys(bridges), func(a, b [2]rune) int { return cmp.Or(int(a[0]-b[0]), int(a[1]-b[1])) })
	for _, hash := range slices.Sorted(maps.Keys(lexicon)) {
		if lexicon[hash] {
			tables.Tokens = append(tables.Tokens, hash)
		} else {
			tables.Beginnings = append(tables.Beginnings, hash)
		}
	}
}

// trainTokenizer fits an averaged perceptron, on the true tokens so far.
func trainTokenizer(ctx context.Context, sentences []annotated.Sentence, tables *Tables) error {
	var passages []passage
	for group := range slices.Chunk(sentences, 4) {
		passages = append(passages, newPassage(group))
	}
	survey(passages, tables)
	t := newTokenizer(*tables)

	// The mean of a weight over all times is its last value, less each change
	// weighted by the share of time that passed before it.
	weights := map[uint32]int32{}
	early := map[uint32]int64{}
	time := int64(1)
	random := rand.New(rand.NewPCG(1, 2))
	for range tokenizerEpochs {
		for _, number := range random.Perm(len(passages)) {
			if err := context.Cause(ctx); err != nil {
				return err
			}
			p := passages[number]
			t.cut(p.characters, func(i int, features []uint32) bool {
				sign := 2*bit(p.ends[i]) - 1
				sum := int32(0)
				for _, feature := range features {
					sum += weights[feature]
				}
				time++
				if sign*sum <= margin {
					for _, feature := range features {
						weights[feature] += sign
						early[feature] += int64(sign) * time
					}
				}
				return p.ends[i]
			})
		}
	}
	for _, feature := range slices.Sorted(maps.Keys(weights)) {
		if mean := float32(weights[feature]) - float32(float64(early[feature])/float64(time)); max(mean, -mean) > 0.1 {
			tables.Cues, tables.CueWeights = append(tables.Cues, feature), append(tables.CueWeights, mean)
		}
	}
	return nil
}

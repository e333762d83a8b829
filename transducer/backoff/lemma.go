package backoff

import (
	"slices"
	"strings"
	"unicode"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
)

func init() { register("lemma", entry{lemma{}, []string{tables.Lemma, tables.Word}, lemmaWeights}) }

// lemma translates a word as other forms of its lemma were. Where that is not
// possible, an unknown word may pass for a known one that is spelled alike.
type lemma struct{}

const (
	lemmaFeature = "lemma"
	stemFeature  = "stem"
)

var lemmaWeights = map[string]float64{lemmaFeature: -0.5, stemFeature: -1, keepFeature: keepWeight, tables.LabelFeature: labelWeight}

// A stem lacks at most longestEnding letters of its word and keeps shortestStem.
const (
	longestEnding = 3
	shortestStem  = 4
)

func (lemma) Features() []string { return features(lemmaWeights) }

func (lemma) Propose(s *transducer.Site) {
	eachWord(s, func(n tree.NodeID, parse float64) {
		word := s.Input().Node(n)
		if base := word.Factor(tree.Lemma); base != "" && proposeEntry(s, tables.Lemma, base, parse, translateWord) {
			return
		}
		if !s.Empty() || lookup(s.Model(), tables.Word, tables.WordKey(word.Label)) != forest.NoGroup {
			return
		}
		for _, guess := range lookalikes(word.Label) {
			if proposeEntry(s, tables.Word, guess, parse, guessWord) {
				// The word may as well be a name, so copying stays a rival.
				s.Add(forest.NoGroup, parse, nil, copyWord, int32(n))
				return
			}
		}
	})
}

// lookalikes lists the spellings to try for a word, the likeliest first: in
// lower case, with a capital, and then with more and more letters cut off.
func lookalikes(form string) []string {
	letters := []rune(strings.ToLower(form))
	if len(letters) == 0 {
		return nil
	}
	guesses := []string{string(letters), string(unicode.ToTitle(letters[0])) + string(letters[1:])}
	if slices.ContainsFunc(letters, unicode.IsDigit) {
		return guesses // the end of a number is no ending
	}
	for n := len(letters) - 1; n >= max(shortestStem, len(letters)-longestEnding); n-- {
		guesses = append(guesses, string(letters[:n]))
	}
	return guesses
}

func (lemma) Rules(m *transducer.Maker) { singleRules(m, lemmaFeature) }

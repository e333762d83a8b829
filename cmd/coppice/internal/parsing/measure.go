package parsing

import (
	"slices"
	"strings"
	"unicode"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

// This file is the measure of the CoNLL 2018 shared task (Zeman and others 2018).
// Two analyses of one text are compared. Their tokens may differ, so words are
// first aligned by the characters that they cover, and each figure is an F1 score.

// span is a range of the bytes of a text without its white space.
type span struct{ from, to int }

// word is a word of an analysis. Its head is a position in the whole analysis.
type word struct {
	tree.Dependency
	span      // of its token
	multiword bool
}

// analysis is a text with its sentences, tokens and words.
type analysis struct {
	sentences, tokens []span
	words             []word
	length            int
}

func withoutSpaces(form string) string { return strings.Join(strings.FieldsFunc(form, isWhite), "") }

func isWhite(r rune) bool { return unicode.IsSpace(r) || 0x1c <= r && r <= 0x1f }

func (a *analysis) add(s treebank.Sentence) {
	words, first, start := s.Forest.Best().Dependencies().Lowered(), len(a.words), a.length
	for _, token := range s.Tokens() {
		covered := span{a.length, a.length + len(withoutSpaces(token.Form))}
		a.tokens = append(a.tokens, covered)
		a.length = covered.to
		for _, w := range words[token.From:token.To] {
			if w.Head >= 0 {
				w.Head += first
			}
			a.words = append(a.words, word{w, covered, token.To-token.From > 1})
		}
	}
	a.sentences = append(a.sentences, span{start, a.length})
}

// align returns, for each word of a system, the gold word that it is, or -1.
func align(gold, system []word) []int {
	partners := slices.Repeat([]int{-1}, len(system))
	for g, s := 0, 0; g < len(gold) && s < len(system); {
		switch {
		case gold[g].multiword || system[s].multiword:
			golds, systems := multiwordStretch(gold, system, g, s)
			alignForms(gold, system, golds, systems, partners)
			g, s = golds.to, systems.to
		case gold[g].span == system[s].span:
			partners[s] = g
			g, s = g+1, s+1
		case gold[g].from <= system[s].from:
			g++
		default:
			s++
		}
	}
	return partners
}

// multiwordStretch returns the positions of the words on each side that lie within
// a multiword token, or within a chain of such tokens that overlap.
func multiwordStretch(gold, system []word, g, s int) (golds, systems span) {
	var end int
	if gold[g].multiword {
		end = gold[g].to
		if !system[s].multiword && system[s].from < gold[g].from {
			s++
		}
	} else if end = system[s].to; gold[g].from < system[s].from {
		g++
	}
	within := func(words []word, i int) bool {
		return i < len(words) && (words[i].to <= end || words[i].multiword && words[i].from < end)
	}
	golds, systems = span{g, g}, span{s, s}
	for within(gold, golds.to) || within(system, systems.to) {
		words, next := system, &systems.to
		if golds.to < len(gold) && (systems.to == len(system) || gold[golds.to].from <= system[systems.to].from) {
			words, next = gold, &golds.to
		}
		if words[*next].multiword {
			end = max(end, words[*next].to)
		}
		*next++
	}
	return golds, systems
}

// alignForms aligns two stretches by the longest common subsequence of their forms.
func alignForms(gold, system []word, golds, systems span, partners []int) {
	gold, system = gold[golds.from:golds.to], system[systems.from:systems.to]
	same := func(g, s int) bool { return strings.EqualFold(gold[g].Word.Label, system[s].Word.Label) }
	longest := make([][]int, len(gold)+1) // longest[g][s] is for the words from g and s on
	longest[len(gold)] = make([]int, len(system)+1)
	for g := range slices.Backward(gold) {
		longest[g] = make([]int, len(system)+1)
		for s := range slices.Backward(system) {
			longest[g][s] = max(longest[g+1][s], longest[g][s+1])
			if same(g, s) {
				longest[g][s] = longest[g+1][s+1] + 1
			}
		}
	}
	for g, s := 0, 0; g < len(gold) && s < len(system); {
		switch {
		case same(g, s):
			partners[systems.from+s] = golds.from + g
			g, s = g+1, s+1
		case longest[g][s] == longest[g+1][s]:
			g++
		default:
			s++
		}
	}
}

// measures names the figures that compare returns.
var measures = []string{"Tokens", "Sentences", "Words", "UPOS", "XPOS", "UFeats", "Lemmas", "UAS", "LAS"}

// compare returns the F1 score of each measure, in per cent.
func compare(gold, system *analysis) []float64 {
	partners := align(gold.words, system.words)
	agreeing := func(agree func(g, s *word) bool) float64 {
		right := 0
		for s, g := range partners {
			if g >= 0 && agree(&gold.words[g], &system.words[s]) {
				right++
			}
		}
		return f1(right, len(gold.words), len(system.words))
	}
	sameFactor := func(f tree.Factor) func(g, s *word) bool {
		return func(g, s *word) bool { return g.Word.Factor(f) == s.Word.Factor(f) }
	}
	sameHead := func(g, s *word) bool {
		if g.Head < 0 || s.Head < 0 {
			return g.Head == s.Head
		}
		return g.Head == partners[s.Head]
	}
	return []float64{
		spanScore(gold.tokens, system.tokens),
		spanScore(gold.sentences, system.sentences),
		agreeing(func(_, _ *word) bool { return true }),
		agreeing(sameFactor(tree.Tag)),
		agreeing(sameFactor(tree.FineTag)),
		agreeing(func(g, s *word) bool { return slices.Equal(g.universalFeatures(), s.universalFeatures()) }),
		agreeing(func(g, s *word) bool { return g.Word.Factor(tree.Lemma) == "" || sameFactor(tree.Lemma)(g, s) }),
		agreeing(sameHead),
		agreeing(func(g, s *word) bool { return sameHead(g, s) && g.mainRelation() == s.mainRelation() }),
	}
}

func f1(right, gold, system int) float64 { return 200 * float64(right) / float64(max(gold+system, 1)) }

func spanScore(gold, system []span) float64 {
	inGold, right := map[span]bool{}, 0
	for _, s := range gold {
		inGold[s] = true
	}
	for _, s := range system {
		if inGold[s] {
			right++
		}
	}
	return f1(right, len(gold), len(system))
}

// mainRelation drops the subtype, as "poss" in "nmod:poss".
func (w *word) mainRelation() string {
	main, _, _ := strings.Cut(w.Relation, ":")
	return main
}

var universalCategories = strings.Fields(`PronType NumType Poss Reflex Foreign Abbr Gender Animacy Number Case
	Definite Degree VerbForm Mood Tense Aspect Voice Evident Polarity Person Polite`)

func (w *word) universalFeatures() []string {
	features := slices.DeleteFunc(strings.Split(w.Word.Factor(tree.Feats), "|"), func(feature string) bool {
		category, _, _ := strings.Cut(feature, "=")
		return !slices.Contains(universalCategories, category)
	})
	slices.Sort(features)
	return features
}

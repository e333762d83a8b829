package parser

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/text/parser/internal/lemma"
	"github.com/coppice-mt/coppice/text/parser/internal/syntax"
)

// The limits of one call. The first is that of a sentence in package treebank.
const (
	maxWords       = 10_000
	maxListedWords = 100_000 // in all parses together
)

// Parse is one analysis of some words.
type Parse struct {
	// Words has one root, and its arcs may cross. Each word has the factors Lemma,
	// Tag, FineTag, Feats and Relation, as far as the treebank had them.
	Words tree.Dependencies
	// Score is the sum of the natural logarithms of the probabilities of the heads.
	Score float64

	arcs []float64 // the terms of Score
}

// Parse returns the best tree of some words, which it leaves as they are. The forest
// is the one that package treebank would read from the same tree in CoNLL-U.
//
// Several sentences make one tree, in which the root of each later one depends on
// that of the first. No words give the empty forest. An empty word is an error, and
// so are more than 10,000 words.
func (p *Parser) Parse(sentences ...[]string) (*tree.Forest, error) { return p.Forest(1, sentences...) }

// KBest returns the k best parses in order, or all if there are fewer. They differ
// in their heads, and agree in their tags. It takes words as [Parser.Parse] does, and
// refuses a list that would hold more than 100,000 words in all.
func (p *Parser) KBest(k int, sentences ...[]string) ([]Parse, error) {
	if err := checkRequest(k, sentences); err != nil {
		return nil, err
	}
	var words tree.Dependencies
	var lists [][]syntax.Tree
	for _, sentence := range sentences {
		for stretch := range stretches(sentence) {
			tags, trees := p.syntax.Parse(stretch, k)
			for i, form := range stretch {
				words = append(words, p.tagged(form, tags[i]))
			}
			lists = append(lists, trees)
		}
	}
	var parses []Parse
	for _, trees := range bestCombinations(lists, k) {
		parses = append(parses, join(words, trees, p.syntax.Joining()))
	}
	return parses, nil
}

func checkRequest(k int, sentences [][]string) error {
	words := 0
	for _, sentence := range sentences {
		words += len(sentence)
		if slices.Contains(sentence, "") {
			return errors.New("found an empty word, want at least one character")
		}
	}
	switch {
	case k < 1:
		return fmt.Errorf("found a request for %d parses, want at least 1", k)
	case words > maxWords:
		return fmt.Errorf("found %d words, want at most %d", words, maxWords)
	case words > maxListedWords/k:
		return fmt.Errorf("found a request for %d parses of %d words, want at most %d", k, words, maxListedWords/words)
	}
	return nil
}

// stretches cuts a sentence that is too long for the network, after punctuation
// if there is any in the second half of a stretch. It yields no empty one.
func stretches(words []string) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		for len(words) > 0 {
			end := min(len(words), syntax.MaxWords)
			for i := end; end < len(words) && i > syntax.MaxWords/2; i-- {
				if strings.TrimFunc(words[i-1], isPause) == "" {
					end = i
					break
				}
			}
			if !yield(words[:end]) {
				return
			}
			words = words[end:]
		}
	}
}

func isPause(r rune) bool { return unicode.Is(unicode.Terminal_Punctuation, r) }

func lemmaQuery(form string, tag syntax.Tag) lemma.Word {
	return lemma.Word{Form: form, Class: tag.Label, Details: tag.XPOS + " " + tag.Feats}
}

// tagged returns a word that has all but its arc.
func (p *Parser) tagged(form string, tag syntax.Tag) tree.Dependency {
	form = textio.Token(form)
	factors := tree.Factors{
		tree.Lemma - 1: p.lemmas.Lemma(lemmaQuery(form, tag)),
		tree.Tag - 1:   tag.UPOS, tree.FineTag - 1: tag.XPOS, tree.Feats - 1: tag.Feats,
	}
	return tree.Dependency{Word: tree.Symbol{Label: form, Factors: factors, Word: true}, Tag: tag.Label}
}

// bestCombinations returns the k best ways to take one tree from each list.
func bestCombinations(lists [][]syntax.Tree, k int) [][]*syntax.Tree {
	type combination struct {
		before *combination
		last   *syntax.Tree
		score  float64
	}
	best := []*combination{{}}
	for _, list := range lists {
		var longer []*combination
		for i, c := range best {
			// Both lists are in order, so (i+1)(j+1) pairs are at least as good as (i, j).
			for j := range min(len(list), k/(i+1)) {
				longer = append(longer, &combination{c, &list[j], c.score + list[j].Score})
			}
		}
		slices.SortStableFunc(longer, func(a, b *combination) int { return cmp.Compare(b.score, a.score) })
		best = slices.Clone(longer[:min(k, len(longer))])
	}
	combinations := make([][]*syntax.Tree, len(best))
	for i, c := range best {
		for ; c.last != nil; c = c.before {
			combinations[i] = append(combinations[i], c.last)
		}
		slices.Reverse(combinations[i])
	}
	return combinations
}

// join gives tagged words the arcs of consecutive trees. Each later root depends
// on the first by the given relation.
func join(words tree.Dependencies, trees []*syntax.Tree, joining string) Parse {
	parse := Parse{Words: slices.Clone(words)}
	start, root := 0, -1
	for _, t := range trees {
		for i, arc := range t.Arcs {
			word := &parse.Words[start+i]
			switch {
			case arc.Head >= 0:
				word.Head, word.Relation = start+arc.Head, arc.Relation
			case root < 0:
				word.Head, word.Relation, root = -1, arc.Relation, start+i
			default:
				word.Head, word.Relation = root, joining
			}
			word.Word.Factors = word.Word.Factors.With(tree.Relation, word.Relation)
			parse.arcs = append(parse.arcs, arc.Score)
		}
		start += len(t.Arcs)
		parse.Score += t.Score
	}
	return parse
}

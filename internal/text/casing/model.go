// Package casing takes text to the form that translation works on, and back:
// lower-casing and truecasing on the way in, recasing and detokenising on the
// way out.
//
// A [Model] is learned from one side of a corpus. It knows each word's usual
// form (Lita, Ittycheriah, Roukos and Kambhatla 2003), and for words that have
// several, a decision list over their tags and neighbours (Yarowsky 1994).
package casing

import (
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

// Sentence is a list of words, with what else is known of them.
type Sentence struct {
	Words []string
	Tags  []string // nil, or each word's tag or ""
	Glued []bool   // nil, or whether no space follows each word
	// Multiwords are the tokens that stand for several of the words, in order.
	Multiwords []treebank.Multiword
}

const noSpaceAfter = "SpaceAfter=No"

// FromTree returns the words of t. A word's tag is its tag factor, or else the
// label of its preterminal; its spacing is CoNLL-U's SpaceAfter=No.
func FromTree(t *tree.Tree) Sentence {
	var s Sentence
	var visit func(t *tree.Tree, tag string)
	visit = func(t *tree.Tree, tag string) {
		if t.Word {
			if own := t.Factor(tree.Tag); own != "" {
				tag = own
			}
			if w, ok := parseMark(t.Factor(tree.Misc), len(s.Words)); ok {
				s.Multiwords = append(s.Multiwords, w)
			}
			s.Words, s.Tags = append(s.Words, t.Label), append(s.Tags, tag)
			s.Glued = append(s.Glued, slices.Contains(strings.Split(t.Factor(tree.Misc), "|"), noSpaceAfter))
			return
		}
		tag = ""
		if len(t.Children) == 1 {
			tag = t.Label
		}
		for _, child := range t.Children {
			visit(child, tag)
		}
	}
	if t != nil {
		visit(t, "")
	}
	end := 0 // a file's own MISC may look like a mark, and say anything
	s.Multiwords = slices.DeleteFunc(s.Multiwords, func(w treebank.Multiword) bool {
		if w.From < end || w.To <= w.From || w.To > len(s.Words) {
			return true
		}
		end = w.To
		return false
	})
	return s
}

func (s *Sentence) tag(i int) string {
	if i < len(s.Tags) {
		return s.Tags[i]
	}
	return ""
}

// Model is what a corpus says about case and spacing. It is safe for concurrent
// use. The zero Model knows no words, and goes by general rules alone.
type Model struct {
	facts     map[key]fact
	contracts bool // some fact is about multiword tokens
}

func (m *Model) add(k key, f fact) {
	m.facts[k] = f
	m.contracts = m.contracts || k.kind == contraction
}

// kind says what a fact is about. It is the first field of a line in a file.
type kind string

const (
	usualForm  kind = "form"         // a word's form inside a sentence
	withTag    kind = "with-tag"     // its form under a tag
	afterWord  kind = "after"        // its form after a word
	beforeWord kind = "before"       // its form before a word
	capitalTag kind = "capital-tag"  // rare words with this tag have a capital
	spaceLeft  kind = "space-before" // what stands before a word: " " or ""
	spaceRight kind = "space-after"
	lowerStart kind = "lower-start" // sentences do not start with a capital
	dottedI    kind = "dotted-i"    // the capital of i is İ, and that of ı is I

	// These came with version 2 of the file.
	dotlessI          kind = "dotless-i"          // words are put in lower case as [Turkic] does
	contraction       kind = "contraction"        // how some words are written: as one token, or apart
	contractionTags   kind = "contraction-tags"   // the same, under their tags
	contractionAfter  kind = "contraction-after"  // the same, after a word
	contractionBefore kind = "contraction-before" // the same, before a word
	enclitic          kind = "enclitic"           // what joins a word to a host: "" or "-"
)

var kinds = []kind{
	usualForm, withTag, afterWord, beforeWord, capitalTag, spaceLeft, spaceRight, lowerStart, dottedI,
	dotlessI, contraction, contractionTags, contractionAfter, contractionBefore, enclitic,
}

// key is the condition of a fact. Its words are in lower case.
type key struct {
	kind          kind
	word, context string
}

// fact is a conclusion. Of several that apply, the strongest wins.
type fact struct {
	text     string
	strength int
}

func (m *Model) has(k key) bool {
	_, ok := m.facts[k]
	return ok
}

// strongest returns the best fact under any of the keys; the first wins a tie.
func (m *Model) strongest(keys ...key) (best fact, found bool) {
	for _, k := range keys {
		if f, ok := m.facts[k]; ok && (!found || f.strength > best.strength) {
			best, found = f, true
		}
	}
	return best, found
}

// contexts returns the conditions that hold at word i, given the sentence's
// words in lower case.
func contexts(s *Sentence, lower []string, i int) []key {
	keys := make([]key, 0, 3)
	if tag := s.tag(i); tag != "" {
		keys = append(keys, key{withTag, lower[i], tag})
	}
	if i > 0 {
		keys = append(keys, key{afterWord, lower[i], lower[i-1]})
	}
	if i+1 < len(lower) {
		keys = append(keys, key{beforeWord, lower[i], lower[i+1]})
	}
	return keys
}

func (a Alphabet) lowerAll(words []string) []string {
	lower := make([]string, len(words))
	for i, word := range words {
		lower[i] = a.Lower(word)
	}
	return lower
}

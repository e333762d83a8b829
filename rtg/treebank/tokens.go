package treebank

import (
	"slices"
	"strings"
	"unicode"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// Multiword is a multiword token of CoNLL-U: several words of the tree that are
// written as one, as German writes "im" for "in dem".
type Multiword struct {
	// From and To are the half-open range of its words' positions, from 0.
	From, To int
	Form     string
	// Feats and Misc are those columns of its row, or "". SpaceAfter=No stands
	// here, and not on the last of its words.
	Feats, Misc string
}

// Token is a unit of the sentence as it is written: a word, or a multiword token.
type Token struct {
	// From and To are the half-open range of its words' positions, from 0.
	From, To int
	Form     string
	// SpaceAfter says whether a space follows it.
	SpaceAfter bool
}

// noSpaceAfter is how the factor [tree.Misc] says that no space follows a token.
const noSpaceAfter = "SpaceAfter=No"

// Tokens returns the tokens of the sentence's best tree. Their spacing is that of
// the comment "# text" if they spell it, and otherwise that of SpaceAfter=No.
func (s Sentence) Tokens() []Token {
	leaves := s.Forest.Best().Leaves()
	tokens := tokensOf(len(leaves), s.Multiwords, func(i int) (form, misc string) {
		return leaves[i].Label, leaves[i].Factor(tree.Misc)
	})
	takeSpacing(tokens, s.comment(textKey))
	return tokens
}

// Text returns the sentence as it is written: its tokens with their spacing.
func (s Sentence) Text() string { return spell(s.Tokens()) }

// comment returns the value of the first comment "# key = value", or "".
func (s Sentence) comment(key string) string {
	for _, comment := range s.Comments {
		if k, value := cutComment(comment); k == key {
			return value
		}
	}
	return ""
}

// tokensOf returns the tokens of n words.
func tokensOf(n int, multiwords []Multiword, word func(i int) (form, misc string)) []Token {
	multiwords = fitting(multiwords, n)
	tokens := make([]Token, 0, n)
	for from := 0; from < n; {
		form, misc := word(from)
		to := from + 1
		if len(multiwords) > 0 && multiwords[0].From == from {
			form, misc, to = multiwords[0].Form, multiwords[0].Misc, multiwords[0].To
			multiwords = multiwords[1:]
		}
		tokens = append(tokens, Token{From: from, To: to, Form: form, SpaceAfter: !strings.Contains(misc, noSpaceAfter)})
		from = to
	}
	return tokens
}

// takeSpacing gives the tokens the spacing of a text, if they spell that text.
// The text cannot show whether a space follows its last token.
func takeSpacing(tokens []Token, text string) (spelt bool) {
	if text == "" {
		return len(tokens) == 0
	}
	spaced := slices.Clone(tokens)
	text = textio.Untoken(text)
	for i := range spaced {
		rest, found := strings.CutPrefix(text, textio.Untoken(spaced[i].Form))
		if !found {
			return false
		}
		text = strings.TrimLeftFunc(rest, unicode.IsSpace)
		if text != "" {
			spaced[i].SpaceAfter = len(text) < len(rest)
		}
	}
	if text == "" {
		copy(tokens, spaced)
	}
	return text == ""
}

func spell(tokens []Token) string {
	var text strings.Builder
	for i, t := range tokens {
		if i > 0 && tokens[i-1].SpaceAfter {
			text.WriteByte(' ')
		}
		text.WriteString(textio.Untoken(token(t.Form)))
	}
	return text.String()
}

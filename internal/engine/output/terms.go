package output

import (
	"slices"
	"strings"
	"unicode"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/internal/text/raw"
	"github.com/coppice-mt/coppice/transducer"
)

// locateTerms finds the words of a translation that are those of the sentence's terms.
// The rules may have written the same words for another reason, so those are preferred
// that come from a step that reads the term.
func locateTerms(s *translate.Sentence, t *transducer.Translation) (located []raw.Term) {
	if len(s.Terms) == 0 {
		return nil
	}
	words := make([]string, len(t.Words))
	for i, word := range t.Words {
		words[i] = t.Chart.Text(word)
	}
	writtenBy := t.Origins()
	readers := readBy(t, s.Terms[len(s.Terms)-1].To)
	pending := slices.Clone(s.Terms)
	for _, anyStep := range []bool{false, true} {
		pending = slices.DeleteFunc(pending, func(term translate.Term) bool {
			for at := 0; at+len(term.Words) <= len(words); at++ {
				run := words[at : at+len(term.Words)]
				if slices.EqualFunc(run, term.Words, strings.EqualFold) && (anyStep || slices.Contains(readers[term.From:term.To], writtenBy[at])) {
					located = append(located, raw.Term{From: at, To: at + len(run), SourceFrom: term.From, SourceTo: term.To, Text: term.Text})
					clear(run)
					return true
				}
			}
			return false
		})
	}
	return located
}

// spellTerms gives the terms among the words of a translation the glossary's capitals.
func spellTerms(s *translate.Sentence, t *transducer.Translation, words []string) []string {
	for _, term := range locateTerms(s, t) {
		if spelled := textio.Fields(term.Text); len(spelled) == term.To-term.From && term.To <= len(words) {
			for i, word := range spelled {
				startsSentence := term.From+i == 0 && !strings.ContainsFunc(word, unicode.IsUpper)
				if !startsSentence {
					words[term.From+i] = word
				}
			}
		}
	}
	return words
}

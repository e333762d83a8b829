package casing

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

// A treebank splits some tokens into several words: German "im" is "in dem". The
// same words may also stand apart, as a relative "in dem" does. So a decision
// list over their tags and neighbours says whether they are written as one.
//
// An enclitic can follow any verb, as in Spanish "verlo" or Portuguese
// "trata-se". It has a list of its own, which serves for hosts that the corpus
// does not show it on.

// longestContraction is the most words that a contraction is looked for in.
const longestContraction = 4

// multiwordMark starts the attribute of MISC by which [Marked] notes a multiword
// token on its first word. The number of words, a colon and the form follow.
const multiwordMark = "Multiword="

// Marked returns the forest of a sentence with its multiword tokens noted on its
// words, where [FromTree] finds them.
func Marked(s treebank.Sentence) *tree.Forest {
	if len(s.Multiwords) == 0 {
		return s.Forest
	}
	marks := map[int]string{}
	for _, t := range s.Tokens() {
		if t.To-t.From > 1 {
			marks[t.From] = multiwordMark + strconv.Itoa(t.To-t.From) + ":" + t.Form
			if !t.SpaceAfter {
				marks[t.To-1] = noSpaceAfter
			}
		}
	}
	return s.Forest.MapWords(func(word *tree.Symbol, position int) {
		if mark, ok := marks[position]; ok {
			word.Factors = word.Factors.With(tree.Misc, mark)
		}
	})
}

// parseMark reads the mark, if any, of the word at the given position.
func parseMark(misc string, position int) (m treebank.Multiword, ok bool) {
	mark, ok := strings.CutPrefix(misc, multiwordMark)
	if !ok {
		return m, false
	}
	count, form, _ := strings.Cut(mark, ":")
	n, err := strconv.Atoi(count)
	return treebank.Multiword{From: position, To: position + n, Form: form}, err == nil && n > 1 && form != ""
}

// sequence names some words in a fact. A capital inside them is kept, since it
// shows a name, which does not contract: "de Le Monde".
func (a Alphabet) sequence(words []string) string {
	joined := strings.Join(words, " ")
	if !strings.ContainsFunc(joined, unicode.IsLower) {
		return a.Lower(joined)
	}
	return a.Lower(words[0]) + joined[len(words[0]):]
}

// contractionKeys returns the conditions that hold at the words from i up to j.
func contractionKeys(s *Sentence, lower []string, sequence string, i, j int) []key {
	keys := []key{{kind: contraction, word: sequence}}
	if s.tag(i) != "" {
		keys = append(keys, key{contractionTags, sequence, strings.Join(s.Tags[i:j], " ")})
	}
	if i > 0 {
		keys = append(keys, key{contractionAfter, sequence, lower[i-1]})
	}
	if j < len(lower) {
		keys = append(keys, key{contractionBefore, sequence, lower[j]})
	}
	return keys
}

// encliticKey returns the condition under which word i may lean on the word
// before it: their tags or, for want of those, the ending of that word.
func encliticKey(s *Sentence, lower []string, i int, tagged bool) key {
	host := []rune(lower[i-1])
	context := "-" + string(host[max(len(host)-2, 0):])
	if tagged {
		context = s.tag(i-1) + context + " " + s.tag(i)
	}
	return key{enclitic, lower[i], context}
}

// joiner returns what stands between the words in a form that spells them out:
// nothing, or a hyphen.
func joiner(words []string, form string) (between string, spelt bool) {
	for _, between := range []string{"", "-"} {
		if strings.EqualFold(strings.Join(words, between), form) {
			return between, true
		}
	}
	return "", false
}

// Contract returns the multiword tokens as which the corpus would write some of
// the sentence's words.
func (m *Model) Contract(s Sentence) []treebank.Multiword {
	if !m.contracts {
		return nil
	}
	var multiwords []treebank.Multiword
	lower := m.Alphabet().lowerAll(s.Words)
	for i := 0; i < len(s.Words); i++ {
		w, ok := m.contractionAt(&s, lower, i)
		if !ok {
			w, ok = m.encliticAfter(&s, lower, i)
		}
		if ok {
			multiwords = append(multiwords, w)
			i = w.To - 1
		}
	}
	return multiwords
}

// contractionAt returns the longest contraction that starts at word i.
func (m *Model) contractionAt(s *Sentence, lower []string, i int) (treebank.Multiword, bool) {
	for j := min(i+longestContraction, len(s.Words)); j > i+1; j-- {
		words := s.Words[i:j]
		sequence := m.Alphabet().sequence(words)
		if f, ok := m.strongest(contractionKeys(s, lower, sequence, i, j)...); ok && f.text != apart {
			return treebank.Multiword{From: i, To: j, Form: m.inCaseOf(words, f.text)}, true
		}
	}
	return treebank.Multiword{}, false
}

func (m *Model) encliticAfter(s *Sentence, lower []string, i int) (treebank.Multiword, bool) {
	if i+1 == len(s.Words) || s.Words[i+1] != lower[i+1] || !unicode.IsLetter(lastRune(s.Words[i])) {
		return treebank.Multiword{}, false
	}
	f, ok := m.facts[encliticKey(s, lower, i+1, s.tag(i) != "")]
	return treebank.Multiword{From: i, To: i + 2, Form: s.Words[i] + f.text + s.Words[i+1]}, ok
}

// inCaseOf gives a contraction the capitals of its words.
func (m *Model) inCaseOf(words []string, form string) string {
	if between, spelt := joiner(words, form); spelt {
		return strings.Join(words, between)
	}
	switch joined := strings.Join(words, ""); {
	case strings.ContainsFunc(joined, isCapital) && !strings.ContainsFunc(joined, unicode.IsLower):
		return strings.ToUpper(form)
	case isCapital(firstRune(joined)):
		return m.capital(form)
	}
	return form
}

// apart is the conclusion that words are not written as one.
const apart = " "

// withMultiwords returns a sentence in which each of the given tokens is one word.
func (s *Sentence) withMultiwords(multiwords []treebank.Multiword) Sentence {
	out := Sentence{Words: slices.Clone(s.Words), Glued: slices.Clone(s.Glued)}
	for _, w := range slices.Backward(multiwords) {
		out.Words = slices.Replace(out.Words, w.From, w.To, w.Form)
		if len(out.Glued) >= w.To {
			out.Glued = slices.Delete(out.Glued, w.From, w.To-1)
		}
	}
	return out
}

// contractionLearner counts how the words of multiword tokens are written.
type contractionLearner struct {
	sequences map[string]bool // those that are a multiword token somewhere
	starts    map[string]bool // their first words
	enclitics map[string]bool
	outcomes  tallies
}

// note is the first pass, which finds the words that are worth counting.
func (c *contractionLearner) note(s *Sentence, a Alphabet) {
	for _, w := range s.Multiwords {
		words := s.Words[w.From:w.To]
		c.sequences[a.sequence(words)], c.starts[strings.Clone(a.Lower(words[0]))] = true, true
		if _, spelt := joiner(words, w.Form); spelt && len(words) == 2 {
			c.enclitics[strings.Clone(a.Lower(words[1]))] = true
		}
	}
}

// count is the second pass.
func (c *contractionLearner) count(s *Sentence, lower []string, a Alphabet) {
	if len(c.sequences) == 0 {
		return
	}
	multiwords := s.Multiwords
	for i := 0; i < len(s.Words); i++ {
		here := treebank.Multiword{From: i, To: i + 1}
		if len(multiwords) > 0 && multiwords[0].From == i {
			here, multiwords = multiwords[0], multiwords[1:]
		}
		for j := i + 2; c.starts[lower[i]] && j <= min(i+longestContraction, len(s.Words)); j++ {
			if sequence := a.sequence(s.Words[i:j]); c.sequences[sequence] && j >= here.To {
				outcome := apart
				if j == here.To {
					outcome = a.Lower(here.Form)
				}
				for _, k := range contractionKeys(s, lower, sequence, i, j) {
					c.outcomes.add(k, outcome)
				}
			}
		}
		if i+1 < len(s.Words) && c.enclitics[lower[i+1]] {
			outcome := apart
			if between, spelt := joiner(s.Words[i:i+2], here.Form); spelt {
				outcome = between
			}
			c.outcomes.add(encliticKey(s, lower, i+1, false), outcome)
			if s.tag(i) != "" {
				c.outcomes.add(encliticKey(s, lower, i+1, true), outcome)
			}
		}
		i = here.To - 1
	}
}

// conclude keeps the contexts of those words alone that are written both ways.
func (c *contractionLearner) conclude(m *Model) {
	for k, t := range c.outcomes {
		outcome, count, others := t.best()
		f := fact{outcome, strength(count, others)}
		switch varies := len(c.outcomes[key{kind: contraction, word: k.word}]) > 1; {
		case k.kind == enclitic:
			if outcome != apart && count > 1+2*others {
				m.add(k, f)
			}
		case k.kind == contraction:
			m.add(k, fact{text: outcome}) // any context that is kept outranks it
		case varies && count > others && (count > 1 || k.kind == contractionTags):
			m.add(k, f)
		}
	}
}

// strength is the smoothed log odds of being right, in hundredths.
func strength(right, wrong int) int {
	const prior = 0.5
	return 1 + int(100*math.Log((float64(right)+prior)/(float64(wrong)+prior)))
}

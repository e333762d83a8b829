package casing

import (
	"iter"
	"slices"
	"strings"
	"unicode"

	"github.com/coppice-mt/coppice/rtg/treebank"
)

// Learn returns the model of a corpus in its original case. It ranges over the
// corpus twice, so that it counts contexts only for the few words whose case
// varies, and its memory follows the vocabulary rather than the text.
func Learn(corpus iter.Seq2[Sentence, error]) (*Model, error) {
	alphabet, err := AlphabetOf(corpus)
	if err != nil {
		return nil, err
	}
	l := learner{
		alphabet: alphabet, forms: tallies{}, tagged: map[key]bool{}, spaces: map[key]*spaceTally{},
		contractions: contractionLearner{map[string]bool{}, map[string]bool{}, map[string]bool{}, tallies{}},
	}
	for _, pass := range []func(*Sentence){l.countWords, l.countContexts} {
		for s, err := range corpus {
			if err != nil {
				return nil, err
			}
			pass(&s)
		}
	}
	m := &Model{facts: map[key]fact{}}
	l.concludeForms(m)
	l.concludeTags(m)
	l.concludeSpaces(m)
	l.contractions.conclude(m)
	if alphabet == Turkic {
		m.facts[key{kind: dotlessI}] = fact{}
	}
	if l.lowerStarts > l.capitalStarts {
		m.facts[key{kind: lowerStart}] = fact{}
	}
	const turkicShare = 50 // far fewer than one word in 50 has ı in other languages
	if l.dotless*turkicShare > l.words || alphabet == Turkic {
		m.facts[key{kind: dottedI}] = fact{}
	}
	return m, nil
}

type learner struct {
	alphabet     Alphabet
	contractions contractionLearner

	forms  tallies
	tagged map[key]bool // rare words with their tags
	spaces map[key]*spaceTally

	words, dotless, lowerStarts, capitalStarts, glued int
}

// tally counts the forms of a word. There are seldom more than two.
type tally []fact

// tallies holds a tally for each condition.
type tallies map[key]tally

func (all tallies) add(k key, form string) {
	t := all[k]
	for i := range t {
		if t[i].text == form {
			t[i].strength++
			return
		}
	}
	all[k.clone()] = append(t, fact{strings.Clone(form), 1})
}

// clone returns a key that does not pin the line that its words came from.
func (k key) clone() key { return key{k.kind, strings.Clone(k.word), strings.Clone(k.context)} }

// best returns the commonest form, its count, and that of all the others.
func (t tally) best() (form string, count, others int) {
	for _, f := range t {
		others += f.strength
		if f.strength > count || f.strength == count && f.text > form {
			form, count = f.text, f.strength
		}
	}
	return form, count, others - count
}

// evidence yields the words whose case is their own, not their position's.
func evidence(words []string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		if isHeadline(words) {
			return
		}
		for i, start := range starts(words) {
			if (!start || !onlyFirstIsCapital(words[i])) && !yield(i, words[i]) {
				return
			}
		}
	}
}

func (l *learner) countWords(s *Sentence) {
	l.contractions.note(s, l.alphabet)
	for _, word := range evidence(s.Words) {
		if strings.ContainsFunc(word, func(r rune) bool { return unicode.IsLower(r) || isCapital(r) }) {
			l.forms.add(key{kind: usualForm, word: l.alphabet.Lower(word)}, word)
		}
	}
	for i, start := range starts(s.Words) {
		l.words++
		if strings.Contains(s.Words[i], "ı") {
			l.dotless++
		}
		if first := firstRune(s.Words[i]); start && isCapital(first) {
			l.capitalStarts++
		} else if start && unicode.IsLower(first) {
			l.lowerStarts++
		}
		if i < len(s.Glued) && s.Glued[i] && i+1 < len(s.Words) {
			l.glued++
		}
	}
}

func (l *learner) countContexts(s *Sentence) {
	const (
		rare       = 2   // words this rare stand in for unknown ones
		negligible = 200 // a form this many times rarer than the usual is a slip
	)
	lower := l.alphabet.lowerAll(s.Words)
	l.contractions.count(s, lower, l.alphabet)
	for i, word := range evidence(s.Words) {
		_, count, others := l.forms[key{kind: usualForm, word: lower[i]}].best()
		if others*negligible > count {
			for _, k := range contexts(s, lower, i) {
				l.forms.add(k, word)
			}
		}
		if count > 0 && count+others <= rare {
			l.tagged[key{withTag, word, s.tag(i)}.clone()] = true
			l.tagged[key{kind: withTag, word: strings.Clone(word)}] = true // for output that has no tags
		}
	}
	if l.glued > 0 { // else the corpus does not record its spacing
		l.countSpaces(s, lower)
	}
}

// concludeForms gives each condition its commonest form.
func (l *learner) concludeForms(m *Model) {
	for k, t := range l.forms {
		form, count, others := t.best()
		if k.kind == usualForm {
			m.facts[k] = fact{text: form} // any context that is kept outranks it
			continue
		}
		// One sighting beside a word is chance more often than not.
		if count > others && (k.kind == withTag || count > 1) {
			m.facts[k] = fact{form, strength(count, others)}
		}
	}
}

func (l *learner) concludeTags(m *Model) {
	lead := map[string]int{}
	for k := range l.tagged {
		if isCapital(firstRune(k.word)) {
			lead[k.context]++
		} else {
			lead[k.context]--
		}
	}
	for tag, n := range lead {
		if n > 0 {
			m.facts[key{kind: capitalTag, context: tag}] = fact{}
		}
	}
}

// spaceTally counts the gaps on one side of a word: those that had a space, those
// that had none, and those that the general rules get wrong.
type spaceTally struct{ spaced, glued, wrong int }

func (l *learner) countSpaces(s *Sentence, lower []string) {
	if len(s.Glued) != len(s.Words) {
		return
	}
	if len(s.Multiwords) > 0 {
		s = new(s.asWritten())
		lower = l.alphabet.lowerAll(s.Words)
	}
	for i, guess := range gluedByRule(s.Words) {
		for _, k := range gapKeys(lower, i) {
			t := l.spaces[k]
			if t == nil {
				t = &spaceTally{}
				l.spaces[k.clone()] = t
			}
			if s.Glued[i] {
				t.glued++
			} else {
				t.spaced++
			}
			if guess != s.Glued[i] {
				t.wrong++
			}
		}
	}
}

// asWritten returns the sentence with the spaces of its tokens. A token that just
// runs its words together, as "Ann's" does, shows the habits of those words.
func (s *Sentence) asWritten() Sentence {
	words := Sentence{Words: s.Words, Glued: slices.Clone(s.Glued)}
	var fused []treebank.Multiword
	for _, w := range s.Multiwords {
		if strings.Join(s.Words[w.From:w.To], "") != w.Form {
			fused = append(fused, w)
			continue
		}
		for i := w.From; i < w.To-1; i++ {
			words.Glued[i] = true
		}
	}
	return words.withMultiwords(fused)
}

// concludeSpaces keeps a word's own habit where that clearly beats the rules.
func (l *learner) concludeSpaces(m *Model) {
	for k, t := range l.spaces {
		gap, wrong := " ", t.glued
		if t.glued > t.spaced {
			gap, wrong = "", t.spaced
		}
		if gain := t.wrong - wrong; gain > 1 && 4*gain > wrong {
			m.facts[k] = fact{gap, gain}
		}
	}
}

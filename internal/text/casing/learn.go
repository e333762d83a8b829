package casing

import (
	"iter"
	"math"
	"strings"
	"unicode"
)

// Learn returns the model of a corpus in its original case. It ranges over the
// corpus twice, so that it counts contexts only for the few words whose case
// varies, and its memory follows the vocabulary rather than the text.
func Learn(corpus iter.Seq2[Sentence, error]) (*Model, error) {
	l := learner{forms: map[key]tally{}, tagged: map[key]bool{}, spaces: map[key]*spaceTally{}}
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
	if l.lowerStarts > l.capitalStarts {
		m.facts[key{kind: lowerStart}] = fact{}
	}
	const turkicShare = 50 // far fewer than one word in 50 has ı in other languages
	if l.dotless*turkicShare > l.words {
		m.facts[key{kind: dottedI}] = fact{}
	}
	return m, nil
}

type learner struct {
	forms  map[key]tally
	tagged map[key]bool // rare words with their tags
	spaces map[key]*spaceTally

	words, dotless, lowerStarts, capitalStarts, glued int
}

// tally counts the forms of a word. There are seldom more than two.
type tally []fact

func (l *learner) add(k key, form string) {
	t := l.forms[k]
	for i := range t {
		if t[i].text == form {
			t[i].strength++
			return
		}
	}
	l.forms[k.clone()] = append(t, fact{strings.Clone(form), 1})
}

// clone returns a key that does not pin the line that its words came from.
func (k key) clone() key { return key{k.kind, strings.Clone(k.word), strings.Clone(k.context)} }

// best returns the commonest form, its count, and that of all the others.
func (t tally) best() (form string, count, others int) {
	for _, f := range t {
		if others += f.strength; f.strength > count || f.strength == count && f.text > form {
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
	for _, word := range evidence(s.Words) {
		if strings.ContainsFunc(word, func(r rune) bool { return unicode.IsLower(r) || isCapital(r) }) {
			l.add(key{kind: usualForm, word: Lower(word)}, word)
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
	lower := lowerAll(s.Words)
	for i, word := range evidence(s.Words) {
		_, count, others := l.forms[key{kind: usualForm, word: lower[i]}].best()
		if others*negligible > count {
			for _, k := range contexts(s, lower, i) {
				l.add(k, word)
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

// concludeForms gives each condition its commonest form. The strength is the
// smoothed log odds of being right, in hundredths.
func (l *learner) concludeForms(m *Model) {
	const prior = 0.5
	for k, t := range l.forms {
		form, count, others := t.best()
		if k.kind == usualForm {
			m.facts[k] = fact{text: form} // any context that is kept outranks it
			continue
		}
		// One sighting beside a word is chance more often than not.
		if count > others && (k.kind == withTag || count > 1) {
			m.facts[k] = fact{form, 1 + int(100*math.Log((float64(count)+prior)/(float64(others)+prior)))}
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

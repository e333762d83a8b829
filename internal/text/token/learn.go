package token

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/internal/text/segment"
)

// Learn returns the tokenizer for the language of some lines.
func Learn(lines []string) *Tokenizer {
	l := learner{stops: map[string]stopCounts{}, apostrophes: map[[2]string]bool{}, letters: map[rune]int{}}
	for _, line := range lines {
		_, masked := (&Tokenizer{Literal: true}).findClasses(line)
		l.count(masked)
	}
	t := &Tokenizer{Abbreviations: l.abbreviations(), Clitics: l.clitics(), Scripts: learnScripts(l.letters)}
	// A few names in a foreign script are best copied whole.
	const foreignShare = 10
	if l.unspacedBytes*foreignShare > l.bytes {
		t.Lexicon = segment.Learn(l.runs)
	}
	return t
}

type learner struct {
	stops map[string]stopCounts
	// apostrophes holds the words that have one, as the parts around it.
	apostrophes          map[[2]string]bool
	letters              map[rune]int
	runs                 []string
	bytes, unspacedBytes int
}

// stopCounts says how often a word has a full stop in the middle of a line, and
// how often it has none.
type stopCounts struct{ with, without int }

// longestAbbreviation is the most letters of one. A longer word that always has
// a full stop more likely just tends to end sentences.
const longestAbbreviation = 5

func (l *learner) count(text string) {
	l.bytes += len(text)
	for _, cut := range unicodeWords(text) {
		word, after := text[cut.From:cut.To], text[cut.To:]
		for _, r := range word {
			if unicode.IsLetter(r) {
				l.letters[r]++
			}
		}
		if segment.Unspaced(First(word)) {
			l.runs = append(l.runs, word)
			l.unspacedBytes = l.unspacedBytes + len(word)
			continue
		}
		if before, rest, width := cutApostrophe(word); width > 0 {
			l.apostrophes[[2]string{casing.Lower(before), casing.Lower(rest)}] = true
		}
		if !unicode.IsLetter(First(word)) || utf8.RuneCountInString(word) > longestAbbreviation {
			continue
		}
		word = casing.Lower(word)
		counts := l.stops[word]
		if !strings.HasPrefix(after, ".") {
			counts.without++
		} else if strings.ContainsFunc(after, IsWordy) {
			counts.with++
		}
		l.stops[word] = counts
	}
}

// abbreviations keeps the words that seldom go without a full stop (Kiss and
// Strunk 2006), and those that would wrongly be taken for abbreviations by their
// looks.
func (l *learner) abbreviations() map[string]bool {
	const fewestStops, odds = 3, 3
	abbreviations := map[string]bool{}
	for word, counts := range l.stops {
		if counts.with >= fewestStops && counts.with > odds*counts.without {
			abbreviations[strings.Clone(word)] = true
		} else if counts.without > odds*max(counts.with, 1) && looksAbbreviated(strings.ToUpper(word[:1])+word[1:]) {
			abbreviations[strings.Clone(word)] = false
		}
	}
	return abbreviations
}

// clitics counts the hosts of each part of a word with an apostrophe. A word
// speaks only for the part that has more partners: "l'a" for "l'", not for "'a".
func (l *learner) clitics() map[string]int {
	const fewestHosts = 3
	partners, hosts := map[string]int{}, map[string]int{}
	for parts := range l.apostrophes {
		partners[parts[0]+Apostrophe]++
		partners[Apostrophe+parts[1]]++
	}
	for parts := range l.apostrophes {
		clitic := Apostrophe + parts[1]
		if proclitic := parts[0] + Apostrophe; partners[proclitic] > partners[clitic] {
			clitic = proclitic
		}
		hosts[clitic]++
	}
	clitics := map[string]int{}
	for clitic, count := range hosts {
		if count >= fewestHosts {
			clitics[clitic] = partners[clitic]
		}
	}
	return clitics
}

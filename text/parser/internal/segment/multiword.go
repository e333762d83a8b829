package segment

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/coppice-mt/coppice/text/parser/internal/annotated"
)

// Expansion says which words a multiword token stands for. All is in lower case.
type Expansion struct {
	Kind    expansionKind
	Written string
	Words   []string
	// Certain says that the treebank never has this token as one word.
	Certain bool
}

type expansionKind uint8

const (
	// wholeToken expands the token Written, as "du" to "de" and "le".
	wholeToken expansionKind = iota
	// ending expands any token that ends in Written. Its stem starts the first
	// word, as when "-lhe" to "" and "lhe" makes "disse" and "lhe".
	ending
	// beginning is the mirror image: the stem ends the last word.
	beginning
)

const (
	shortestStem = 2
	longestAffix = 12
)

type expansionKey struct {
	kind    expansionKind
	written string
}

func lowerRunes(form string) []rune {
	return []rune(strings.Map(func(r rune) rune { return unicode.ToLower(annotated.Plain(r)) }, form))
}

// tally counts, for each way of writing, the lists of words that it stands for.
type tally map[expansionKey]map[string]int

func (t tally) add(kind expansionKind, written []rune, words []string) {
	key := expansionKey{kind, string(written)}
	if t[key] == nil {
		t[key] = map[string]int{}
	}
	t[key][strings.Join(words, "\t")]++
}

// addAffixes counts what a multiword token would teach about others like it.
func (t tally) addAffixes(token []rune, words []string) {
	first, last := []rune(words[0]), []rune(words[len(words)-1])
	shared := 0
	for shared < min(len(first), len(token)-1) && first[shared] == token[shared] {
		shared++
	}
	if shared >= shortestStem {
		t.add(ending, token[shared:], append([]string{string(first[shared:])}, words[1:]...))
	}
	shared = 0
	for shared < min(len(last), len(token)-1) && last[len(last)-1-shared] == token[len(token)-1-shared] {
		shared++
	}
	if shared >= shortestStem && len(last) > len(first) {
		t.add(beginning, token[:len(token)-shared], append(slices.Clone(words[:len(words)-1]), string(last[:len(last)-shared])))
	}
}

// learnExpansions lists the commonest expansion of each multiword token, and of
// each affix that several different ones share.
func learnExpansions(sentences []annotated.Sentence) []Expansion {
	counts, single := tally{}, map[string]bool{}
	for _, s := range sentences {
		for _, token := range s.Tokens {
			written := lowerRunes(token.Form)
			if len(token.Words) == 1 {
				single[string(written)] = true
				continue
			}
			words := make([]string, len(token.Words))
			for i, word := range token.Words {
				words[i] = string(lowerRunes(word))
			}
			if counts[expansionKey{wholeToken, string(written)}] == nil {
				counts.addAffixes(written, words)
			}
			counts.add(wholeToken, written, words)
		}
	}
	var expansions []Expansion
	for key, lists := range counts {
		commonest := slices.MaxFunc(slices.Sorted(maps.Keys(lists)), func(a, b string) int { return lists[a] - lists[b] })
		if key.kind == wholeToken || lists[commonest] >= leastCount {
			expansions = append(expansions, Expansion{key.kind, key.written, strings.Split(commonest, "\t"), key.kind == wholeToken && !single[key.written]})
		}
	}
	slices.SortFunc(expansions, func(a, b Expansion) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Written, b.Written))
	})
	return expansions
}

// expander finds expansions.
type expander map[expansionKey]Expansion

// expand returns the words of a token, or nil if it is one word. Likely is the
// network's opinion, which counts unless the treebank leaves no doubt.
func (x expander) expand(form string, likely bool) []string {
	if len(x) == 0 {
		return nil
	}
	token := lowerRunes(form)
	if e, found := x[expansionKey{wholeToken, string(token)}]; found && (e.Certain || likely) {
		return casedLike(form, slices.Clone(e.Words))
	}
	for n := min(longestAffix, len(token)-shortestStem); likely && n > 0; n-- {
		if e, found := x[expansionKey{ending, string(token[len(token)-n:])}]; found {
			words := slices.Clone(e.Words)
			words[0] = string([]rune(form)[:len(token)-n]) + words[0]
			return casedLike(form, words)
		}
		if e, found := x[expansionKey{beginning, string(token[:n])}]; found {
			words := slices.Clone(e.Words)
			words[len(words)-1] += string([]rune(form)[n:])
			return casedLike(form, words)
		}
	}
	return nil
}

// casedLike gives words the capitals of their token: all of them, or the first.
func casedLike(token string, words []string) []string {
	letters := []rune(token)
	if !unicode.IsUpper(letters[0]) {
		return words
	}
	if len(letters) > 1 && !slices.ContainsFunc(letters, unicode.IsLower) {
		for i, word := range words {
			words[i] = strings.ToUpper(word)
		}
	} else if first := []rune(words[0]); len(first) > 0 {
		words[0] = string(unicode.ToUpper(first[0])) + string(first[1:])
	}
	return words
}

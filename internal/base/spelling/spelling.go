// Package spelling knows the escapes by which other tools write the characters
// that their formats reserve: the Penn Treebank's -LRB- for "(", and Moses's
// &apos; for "'".
//
// An escaped word and its plain form are two spellings of one word. A format
// that must escape, such as bracketed trees or a phrase table, is read as plain
// words. Text is read as it is written, so that a model answers in the spelling
// of its corpus. Wherever two vocabularies meet, [Respell] finds the spelling
// that the other one uses.
package spelling

import "strings"

// Convention is a set of ways to escape.
type Convention uint8

// The conventions.
const (
	Penn Convention = 1 << iota
	Moses
)

// Each list pairs an escape with its character. Of two escapes for one
// character, the first is the one that is written.
var (
	pennEscapes  = []string{"-LRB-", "(", "-RRB-", ")", "-LSB-", "[", "-RSB-", "]", "-LCB-", "{", "-RCB-", "}"}
	smallEscapes = []string{"-lrb-", "(", "-rrb-", ")", "-lsb-", "[", "-rsb-", "]", "-lcb-", "{", "-rcb-", "}"}
	mosesEscapes = []string{
		"&amp;", "&", "&#124;", "|", "&lt;", "<", "&gt;", ">", "&apos;", "'", "&quot;", `"`, "&#91;", "[", "&#93;", "]",
		"&bar;", "|", "&bra;", "[", "&ket;", "]",
	}
)

// A replacer makes one pass, so what &amp; leaves is not read again.
var (
	fromPenn  = strings.NewReplacer(append(append([]string{`\/`, "/", `\*`, "*"}, pennEscapes...), smallEscapes...)...)
	fromMoses = strings.NewReplacer(mosesEscapes...)
	writers   = []*strings.Replacer{writer(mosesEscapes), writer(pennEscapes), writer(smallEscapes)}
)

func writer(escapes []string) *strings.Replacer {
	pairs := make([]string, len(escapes))
	for i := range escapes {
		pairs[i] = escapes[i^1]
	}
	return strings.NewReplacer(pairs...)
}

// reserved holds the characters that have an escape, by convention.
var reserved = [256]Convention{
	'(': Penn, ')': Penn, '{': Penn, '}': Penn, '[': Penn | Moses, ']': Penn | Moses,
	'&': Moses, '|': Moses, '<': Moses, '>': Moses, '\'': Moses, '"': Moses,
}

// Undo returns a text without the escapes of the given conventions.
func (c Convention) Undo(text string) string {
	if c&Penn != 0 && mayHavePennEscape(text) {
		text = fromPenn.Replace(text)
	}
	if c&Moses != 0 && strings.IndexByte(text, '&') >= 0 {
		text = fromMoses.Replace(text)
	}
	return text
}

func mayHavePennEscape(text string) bool {
	for i := range len(text) {
		if text[i] == '\\' || text[i] == '-' && len(text)-i >= len("-LRB-") && text[i+4] == '-' {
			return true
		}
	}
	return false
}

// Plain returns a text without any escapes.
func Plain(text string) string { return (Penn | Moses).Undo(text) }

// Respell returns the spelling of a word that a vocabulary knows. That is the
// word itself if it is known, or if no other spelling is.
func Respell(word string, known func(string) bool) string {
	plain := Plain(word)
	if plain == word && reservedIn(word) == 0 || known(word) {
		return word
	}
	if plain != word && known(plain) {
		return plain
	}
	for _, w := range writers {
		if escaped := w.Replace(plain); escaped != word && escaped != plain && known(escaped) {
			return escaped
		}
	}
	return word
}

func reservedIn(text string) (c Convention) {
	for i := range len(text) {
		c |= reserved[text[i]]
	}
	return c
}

// Usage records how a file spells the reserved characters.
type Usage struct {
	escaped Convention // those whose escapes it holds
	bare    Convention // those that it holds a reserved character of
}

// Add notes a word or a line of the file.
func (u *Usage) Add(text string) {
	for _, c := range []Convention{Penn, Moses} {
		if c.Undo(text) != text {
			u.escaped |= c
		}
	}
	u.bare |= reservedIn(text)
}

// Disputed returns the conventions that some of the files follow, while others
// write the reserved characters as they are.
func Disputed(files ...Usage) Convention {
	var followed, ignored Convention
	for _, u := range files {
		followed |= u.escaped
		ignored |= u.bare &^ u.escaped
	}
	return followed & ignored
}

// String names the conventions by example.
func (c Convention) String() string {
	var names []string
	if c&Penn != 0 {
		names = append(names, "the Penn Treebank's escapes, such as -LRB-")
	}
	if c&Moses != 0 {
		names = append(names, "Moses's escapes, such as &apos;")
	}
	return strings.Join(names, " and ")
}

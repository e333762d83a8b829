// Package glossary reads a list of terms with their translations, and finds them in a
// sentence.
package glossary

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/cespare/xxhash/v2"
	"golang.org/x/text/unicode/norm"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/table"
	"github.com/coppice-mt/coppice/internal/text/token"
)

// longestTerm, in bytes, bounds the work at each word of a sentence.
const longestTerm = 1000

// Glossary is a set of terms. It is safe for concurrent use.
type Glossary struct {
	// entries goes by the term's spelling in lower case.
	entries map[string][]entry
	longest int
	digest  string
}

type entry struct {
	spelling, translation string
	line                  int
}

// Read reads a table of terms, which messages call by the given name. It is TSV, unless
// that ends in ".csv". Of two translations of one term the first counts, with a warning.
func Read(in io.Reader, name, encoding string, warn func(string)) (*Glossary, error) {
	t, err := table.Read(in, name, table.Options{CSV: strings.HasSuffix(strings.ToLower(name), ".csv"), Notes: true, Encoding: encoding})
	if err != nil {
		return nil, err
	}
	g := &Glossary{entries: map[string][]entry{}}
	hash := xxhash.New()
	for _, row := range t.Rows {
		e := entry{spelling: spell(row.Source), translation: strings.Join(strings.FieldsFunc(norm.NFC.String(row.Target), isBreak), " "), line: row.Line}
		key := lower(e.spelling)
		same := slices.IndexFunc(g.entries[key], func(other entry) bool { return other.spelling == e.spelling })
		switch {
		case e.spelling == "":
			return nil, &textio.Error{Name: name, Line: row.Line, Err: errors.New("found a translation with no term before it")}
		case len(row.Source) > longestTerm || len(row.Target) > longestTerm:
			return nil, &textio.Error{Name: name, Line: row.Line, Err: fmt.Errorf("found a cell of over %d bytes, which is the limit of a term", longestTerm)}
		case strings.TrimSpace(e.translation) == "":
			warn(fmt.Sprintf("%s:%d: %q has no translation, and is left out", name, row.Line, row.Source))
		case same < 0:
			g.entries[key], g.longest = append(g.entries[key], e), max(g.longest, len(key))
			_, _ = hash.WriteString(e.spelling + "\t" + e.translation + "\n") // A hash takes everything.
		case g.entries[key][same].translation != e.translation:
			warn(fmt.Sprintf("%s:%d: %q has another translation in line %d, which is the one used", name, row.Line, row.Source, g.entries[key][same].line))
		}
	}
	g.digest = fmt.Sprintf("%x", hash.Sum64())
	return g, nil
}

// isBreak holds for white space, but not for that which binds two words.
func isBreak(r rune) bool { return r <= ' ' }

// Digest identifies the terms.
func (g *Glossary) Digest() string { return g.digest }

var plainMarks = strings.NewReplacer("’", "'", "ʼ", "'", "‑", "-")

// spell returns a text in a form that does not depend on how it was tokenised. That
// keeps a space only between two letters of a script that has spaces.
func spell(text string) string {
	var spelled strings.Builder
	isSpaced := func(r rune) bool { return token.IsWordy(r) && !token.Unspaced(r) }
	for _, word := range strings.Fields(plainMarks.Replace(norm.NFC.String(text))) {
		if isSpaced(token.Last(spelled.String())) && isSpaced(token.First(word)) {
			spelled.WriteByte(' ')
		}
		spelled.WriteString(word)
	}
	return spelled.String()
}

// lower takes the four letters i of Turkish for one, since the language is not known.
func lower(text string) string { return strings.ReplaceAll(strings.ToLower(text), "ı", "i") }

// Match is an occurrence of a term.
type Match struct {
	// From and To are the half-open range of its tokens.
	From, To    int
	Translation string
}

// Find returns the terms of a sentence, in order. Where two overlap the longer one
// wins, or else the earlier. None holds a token whose word is the barrier.
//
// A term in lower case is found in any case. One with capitals is found as it is
// written or all in capitals, and in any case only if anyCase is set.
func (g *Glossary) Find(tokens []token.Token, barrier string, anyCase bool) []Match {
	var found []Match
	for from := range tokens {
		written := ""
		for to := from; to < len(tokens) && tokens[from].Text != "" && tokens[to].Word != barrier; to++ {
			written += tokens[to].Text + tokens[to].Space
			spelling := spell(written)
			if len(lower(spelling)) > g.longest {
				break
			}
			// The later words of one written token have no text of their own.
			endsToken := to+1 == len(tokens) || tokens[to+1].Text != "" || tokens[to+1].Word == barrier
			if translation, ok := g.lookUp(spelling, anyCase); ok && endsToken {
				found = append(found, Match{From: from, To: to + 1, Translation: translation})
			}
		}
	}
	slices.SortStableFunc(found, func(a, b Match) int { return cmp.Compare(b.To-b.From, a.To-a.From) })
	taken := make([]bool, len(tokens))
	found = slices.DeleteFunc(found, func(m Match) bool {
		overlaps := slices.Contains(taken[m.From:m.To], true)
		for i := m.From; i < m.To && !overlaps; i++ {
			taken[i] = true
		}
		return overlaps
	})
	slices.SortFunc(found, func(a, b Match) int { return a.From - b.From })
	return found
}

func (g *Glossary) lookUp(spelling string, anyCase bool) (translation string, ok bool) {
	entries := g.entries[lower(spelling)]
	for _, fits := range []func(entry) bool{
		func(e entry) bool { return e.spelling == spelling },
		func(e entry) bool { return !strings.ContainsFunc(e.spelling, unicode.IsUpper) },
		func(entry) bool { return anyCase || !strings.ContainsFunc(spelling, unicode.IsLower) },
	} {
		if i := slices.IndexFunc(entries, fits); i >= 0 {
			return entries[i].translation, true
		}
	}
	return "", false
}

// Keeps reports whether a text has the translation of a term in it, in any case.
func Keeps(text, translation string) bool {
	return strings.Contains(lower(spell(text)), lower(spell(translation)))
}

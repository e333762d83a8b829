// Package lemma finds the lemma of a tagged word.
//
// A lemma is a word's form after an edit, such as "drop -ies and add -y". A word of
// the treebank takes the edit that it has there. Any other takes the commonest edit
// among the words that share its tag and its longest ending.
package lemma

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/coppice-mt/coppice/text/parser/internal/annotated"
)

// Word is a form with its tags.
type Word struct {
	Form string
	// Class is its part of speech, and Details the rest of its tag.
	Class, Details string
}

// Edit turns a form into a lemma.
type Edit struct {
	Lower               bool // first put the form in lower case
	CutStart, CutEnd    string
	AddStart, AddEnding string
}

func (e Edit) apply(form string) (lemma string, fits bool) {
	if e.Lower {
		form = strings.ToLower(form)
	}
	stem, starts := strings.CutPrefix(form, e.CutStart)
	stem, ends := strings.CutSuffix(stem, e.CutEnd)
	lemma = e.AddStart + stem + e.AddEnding
	return lemma, starts && ends && lemma != ""
}

// editOf returns the edit that keeps the longest stretch that form and lemma share.
func editOf(form, lemma string) Edit {
	e := Edit{Lower: lemma == strings.ToLower(lemma)}
	if e.Lower {
		form = strings.ToLower(form)
	}
	f, l := []rune(form), []rune(lemma)
	inForm, inLemma, longest := 0, 0, 0
	for i := range min(len(f), longestStart+1) {
		for j := range min(len(l), longestStart+1) {
			n := 0
			for i+n < len(f) && j+n < len(l) && f[i+n] == l[j+n] {
				n++
			}
			if n > longest {
				inForm, inLemma, longest = i, j, n
			}
		}
	}
	e.CutStart, e.CutEnd = string(f[:inForm]), string(f[inForm+longest:])
	e.AddStart, e.AddEnding = string(l[:inLemma]), string(l[inLemma+longest:])
	return e
}

const (
	longestStart  = 4 // that an edit cuts or adds
	longestEnding = 6 // that is a key
)

// keys returns the names under which an edit for the word may be listed, from the
// most general to the most specific. The last two name the form itself.
func (w Word) keys() []string {
	casing := "a"
	if strings.ContainsFunc(w.Form, unicode.IsUpper) {
		casing = "A"
	}
	tag := w.Class + "\t" + w.Details + "\t"
	keys := []string{casing + w.Class, casing + tag}
	letters := []rune(annotated.Fold(w.Form))
	for n := 1; n <= min(longestEnding, len(letters)); n++ {
		keys = append(keys, casing+tag+string(letters[len(letters)-n:]))
	}
	return append(keys, "="+w.Class+"\t"+strings.ToLower(w.Form), "="+tag+w.Form)
}

// Tables is a model as it is stored. It is empty if the treebank has no lemmas.
type Tables struct {
	Edits   []Edit
	Keys    []string
	Choices []uint32 // the edit of each key
}

// Train learns from words with their lemmas, and how often each pair occurs.
func Train(counts map[Word]map[string]int) Tables {
	words := slices.SortedFunc(maps.Keys(counts), func(a, b Word) int {
		return cmp.Or(cmp.Compare(a.Form, b.Form), cmp.Compare(a.Class, b.Class), cmp.Compare(a.Details, b.Details))
	})
	var edits annotated.Inventory[Edit]
	votes := map[string]map[int]int{}
	for _, w := range words {
		for _, lemma := range slices.Sorted(maps.Keys(counts[w])) {
			edit := edits.Number(editOf(w.Form, lemma))
			for _, key := range w.keys() {
				if votes[key] == nil {
					votes[key] = map[int]int{}
				}
				// An ending serves unknown words, which are like rare ones, so each
				// word has one vote there however common it is.
				votes[key][edit]++
				if key[0] == '=' {
					votes[key][edit] += counts[w][lemma] - 1
				}
			}
		}
	}

	// Most keys only repeat what a more general one says, and are left out. That of
	// a word in lower case stays, as it also serves the word with capitals.
	choices := map[string]int{}
	for _, w := range words {
		previous, keys := -1, w.keys()
		for i, key := range keys {
			winner := slices.MaxFunc(slices.Sorted(maps.Keys(votes[key])), func(a, b int) int { return votes[key][a] - votes[key][b] })
			if votes[key][winner] > votes[key][previous] || i == len(keys)-2 {
				choices[key], previous = winner, winner
			}
		}
	}
	tables := Tables{Edits: edits.Values, Keys: slices.Sorted(maps.Keys(choices))}
	for _, key := range tables.Keys {
		tables.Choices = append(tables.Choices, uint32(choices[key]))
	}
	return tables
}

// Model is a lemmatiser. It is safe for concurrent use.
type Model struct{ edits map[string]*Edit }

// New returns the model that the tables describe.
func New(tables Tables) (Model, error) {
	m := Model{make(map[string]*Edit, len(tables.Keys))}
	for i, key := range tables.Keys {
		if i >= len(tables.Choices) || int64(tables.Choices[i]) >= int64(len(tables.Edits)) {
			return m, errors.New("its lemmatiser is incomplete")
		}
		m.edits[key] = &tables.Edits[tables.Choices[i]]
	}
	return m, nil
}

// Lemma returns the lemma of a word, or "" if the treebank had none.
func (m Model) Lemma(w Word) string {
	if len(m.edits) == 0 {
		return ""
	}
	for _, key := range slices.Backward(w.keys()) {
		if key[0] != '=' && strings.ContainsFunc(w.Form, isCode) {
			break
		}
		if edit := m.edits[key]; edit != nil {
			if lemma, fits := edit.apply(w.Form); fits {
				return lemma
			}
		}
	}
	return w.Form
}

// isCode recognises what words that inflect do not hold, and URLs or placeholders do.
func isCode(r rune) bool { return unicode.IsSymbol(r) || strings.ContainsRune(`%/\@_#&{}()[]`, r) }

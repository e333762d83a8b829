package translate

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/spelling"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/internal/text/survey"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

// inspector warns of plain text that is unlike the corpus of the model. It sees
// the sentences in their order, so its warnings do not depend on the threads.
type inspector struct {
	model  *Model
	name   string
	survey *survey.Input
	// wantsTrees says that the next sentence with words is to draw that warning.
	wantsTrees bool
}

// newInspector starts on a text. If its format was named, the user knows that it
// has no trees.
func (m *Model) newInspector(name string, isDeclared bool) *inspector {
	known := m.Rules.HasWord
	if m.Settings.Lowercase || m.Settings.Truecaser != "" {
		known = func(word string) bool {
			return m.Rules.HasWord(word) || m.Rules.HasWord(casing.LowerAs(word, m.Rules.HasWord))
		}
	}
	return &inspector{model: m, name: name, survey: survey.NewInput(known), wantsTrees: !isDeclared && m.needsTrees()}
}

// needsTrees reports whether the rules are for parse trees. Text is read as a
// chain of the labels X and XP, which such rules can only back off on. A treebank
// may have those two as well, but never those alone.
func (m *Model) needsTrees() bool {
	if m.Settings.Spans > 0 {
		return false
	}
	for label := range m.Rules.Labels() {
		isOfChain := strings.Contains(label, "X") && !strings.Contains(label, "AUX") || strings.Contains(label, "ROOT")
		if !isOfChain && strings.ContainsFunc(label, func(r rune) bool { return 'A' <= r && r <= 'Z' }) {
			return true
		}
	}
	return !m.Rules.HasLabel("XP")
}

func (i *inspector) see(chunk treebank.Chunk) {
	words, _ := chunk.Words() // the loader reports a fault
	if i.wantsTrees && len(words) > 0 {
		i.wantsTrees = false
		i.warn(0, errors.New("found plain text, but the model's rules are for parse trees: parse it first, or give --from text"))
	}
	if warning := i.survey.Add(words); warning != nil {
		i.warn(chunk.Line(), warning)
	}
}

func (i *inspector) warn(line int, warning error) {
	i.model.warnOf(&textio.Error{Name: i.name, Line: line, Err: warning})
}

func (m *Model) warnOf(warning error) { m.Warn(warning.Error()) }

// respelt returns a forest in which each word has the spelling that the rules
// know: "(" or -LRB-, "'" or &apos;. That is the forest itself if it has them.
func respelt(f *tree.Forest, known func(string) bool) *tree.Forest {
	for n := range tree.NodeID(f.Graph().NumNodes()) {
		if node := f.Node(n); node.Word && spelling.Respell(node.Label, known) != node.Label {
			return f.MapWords(func(w *tree.Symbol, _ int) { w.Label = spelling.Respell(w.Label, known) })
		}
	}
	return f
}

// spellAsRules gives the words of references the case and the escapes in which the
// rules write them. In text it also splits the contractions that the rules write
// as several words, and warns of what else is unlike their corpus.
func (m *Model) spellAsRules(r *References) error {
	known := m.Rules.WritesWord
	for _, words := range r.Words {
		for i, word := range words {
			if m.Settings.Lowercase {
				word = casing.LowerAs(word, known)
			}
			words[i] = spelling.Respell(word, known)
		}
	}
	if r.Trees != nil {
		return nil
	}
	learned, err := m.targetCasing()
	if err != nil {
		return err
	}
	expansions := cmp.Or(learned, new(casing.Model)).Expansions()
	habits := survey.NewInput(known)
	for n, words := range r.Words {
		r.Words[n] = expanded(words, expansions, known)
		if warning := habits.Add(r.Words[n]); warning != nil {
			m.Warn(fmt.Sprintf("%s: sentence %d: %v", r.Name, n+1, warning))
		}
	}
	return nil
}

// expanded replaces each unknown word that is a contraction by its words.
func expanded(words []string, expansions map[string][]string, known func(string) bool) []string {
	if len(expansions) == 0 {
		return words
	}
	var out []string
	for _, word := range words {
		lower := casing.Lower(word)
		parts := expansions[lower]
		if parts == nil || known(word) {
			out = append(out, word)
			continue
		}
		first := len(out)
		out = append(out, parts...)
		if word != lower {
			out[first] = new(casing.Model).Capitalize(parts)[0]
		}
	}
	return out
}

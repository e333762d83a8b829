package translate

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/reference"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// References holds a reference for each sentence of a store.
type References struct {
	// Name is what messages call their file.
	Name string
	// Words are in the case that the model writes.
	Words [][]string
	// Trees is nil if the references are text.
	Trees []*tree.Tree
	// Texts is nil unless some references are real text.
	Texts []string
}

// Reference is a translation to be forced.
type Reference struct {
	Words []string
	// Text is empty unless the words were read from real text.
	Text string
	// Tree, if set, is the target tree that a derivation must have.
	Tree *tree.Tree
}

// At returns the reference of a sentence, without its tree.
func (r *References) At(id int) Reference {
	reference := Reference{Words: r.Words[id]}
	if r.Texts != nil {
		reference.Text = r.Texts[id]
	}
	return reference
}

// References reads one reference for each sentence of a store. The format is one of
// package treebank, [RawFormat], or "" to detect it.
//
// Blank lines at the end of either file shift nothing, so they may differ.
func (m *Model) References(forests *Store, text *textio.Reader, format string) (*References, error) {
	if m.takesRaw(format) {
		return m.rawReferences(forests, text)
	}
	r := &References{Name: text.Name(), Words: make([][]string, forests.Len())}
	found, surplus := 0, false
	options := reference.Options{Format: format, Warn: m.warnOf}
	err := reference.EachWithTree(text, options, func(words []string, target *tree.Tree) {
		if target != nil && r.Trees == nil {
			r.Trees = make([]*tree.Tree, forests.Len())
		}
		if found < len(r.Words) {
			r.Words[found] = words
			if target != nil {
				r.Trees[found] = target
			}
		} else if len(words) > 0 {
			surplus = true
		}
		found++
	})
	if err != nil {
		return nil, err
	}
	if surplus || !forests.emptyFrom(found) {
		return nil, fmt.Errorf("%s: found %d sentences, want %d, as in %s", text.Name(), found, forests.Len(), forests.Name())
	}
	if r.Trees == nil && format == "" && m.ReadsRawText() && forests.holdsRawText() {
		return r, m.retokenize(forests, r)
	}
	return r, cmp.Or(m.truecaseReferences(r.Words), m.spellAsRules(r))
}

// holdsRawText reports whether the store was decoded from raw text.
func (s *Store) holdsRawText() bool {
	for id := range s.Len() {
		if sentence := s.Read(id); sentence.Err == nil && !sentence.Forest.Input().Empty() {
			return sentence.isRaw()
		}
	}
	return false
}

// retokenize reads as real text the references that were cut at their spaces. The model
// of a treebank answers raw text with real text, so its references are that too.
func (m *Model) retokenize(forests *Store, r *References) (err error) {
	r.Texts = make([]string, len(r.Words))
	for id, words := range r.Words {
		r.Texts[id] = strings.Join(words, " ")
		if r.Words[id], err = m.RawReference(forests.Read(id), r.Texts[id]); err != nil {
			return fmt.Errorf("%s: sentence %d: %w", r.Name, id+1, err)
		}
	}
	return nil
}

func (m *Model) truecaseReferences(references [][]string) error {
	if m.Settings.Truecaser == "" {
		return nil
	}
	truecaser, err := m.targetCasing()
	if err != nil || truecaser == nil {
		return err
	}
	for i, words := range references {
		references[i] = truecaser.Truecase(words)
	}
	return nil
}

// emptyFrom reports whether the store has only empty sentences from this one on.
func (s *Store) emptyFrom(first int) bool {
	for id := first; id < s.Len(); id++ {
		sentence := s.Read(id)
		if sentence.Err != nil || !sentence.Forest.Input().Empty() {
			return false
		}
	}
	return true
}

package transducer

import "iter"

// HasWord reports whether the source of any rule has this word.
func (m *Model) HasWord(word string) bool { return m.source.words.Find(word) >= 0 }

// WritesWord reports whether the target of any rule has a word of this form.
func (m *Model) WritesWord(form string) bool { return m.target.words.Find(form) >= 0 }

// Labels yields the labels for which [Model.HasLabel] holds. They are valid until
// the model is closed.
func (m *Model) Labels() iter.Seq[string] {
	return func(yield func(string) bool) {
		for i := range m.source.categories.Len() {
			if !yield(m.source.categories.At(int32(i))) {
				return
			}
		}
	}
}

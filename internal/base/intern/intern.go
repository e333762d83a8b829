// Package intern numbers strings, so that inner loops can work on integers.
package intern

import "strings"

// Strings numbers distinct strings from 0, in the order in which they come. The
// zero value is empty. Once nothing more is added, it is safe for concurrent use.
type Strings struct {
	list []string
	ids  map[string]int32
}

// ID returns the number of str, adding it if it is new.
func (s *Strings) ID(str string) int32 {
	id, ok := s.ids[str]
	if !ok {
		if s.ids == nil {
			s.ids = map[string]int32{}
		}
		// The string may be a slice of a long line, or of a mapped file.
		id, str = int32(len(s.list)), strings.Clone(str)
		s.list, s.ids[str] = append(s.list, str), id
	}
	return id
}

// IDOfBytes is ID for a string that is still in a buffer. It copies only a new one.
func (s *Strings) IDOfBytes(str []byte) int32 {
	if id, ok := s.ids[string(str)]; ok {
		return id
	}
	return s.ID(string(str))
}

// Find returns the number of str, and whether it has one.
func (s *Strings) Find(str string) (id int32, ok bool) {
	id, ok = s.ids[str]
	return id, ok
}

// At returns the string of a number.
func (s *Strings) At(id int32) string { return s.list[id] }

// Len returns the number of strings.
func (s *Strings) Len() int { return len(s.list) }

// List returns the strings in order. The slice must not be changed.
func (s *Strings) List() []string { return s.list }

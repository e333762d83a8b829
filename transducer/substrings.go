package transducer

import "slices"

// substring numbers the distinct substrings of a reference.
type substring = int32

const (
	emptyString  substring = 0
	notSubstring substring = -1
)

// substrings tells in constant time, for a reference that repeats little,
// whether two of its substrings make a third.
type substrings struct {
	ids    [][]substring // ids[i][n] is the substring of n words from position i
	length []int32
	starts [][]int32 // where each substring occurs
	words  map[Token]substring
}

func newSubstrings(reference []Token) *substrings {
	type extension struct {
		prefix substring
		word   Token
	}
	s := &substrings{length: []int32{0}, starts: [][]int32{nil}, words: map[Token]substring{}}
	trie := map[extension]substring{}
	for i := range reference {
		row := make([]substring, len(reference)-i+1)
		for n, word := range reference[i:] {
			id, known := trie[extension{row[n], word}]
			if !known {
				id = substring(len(s.length))
				trie[extension{row[n], word}] = id
				s.length, s.starts = append(s.length, int32(n+1)), append(s.starts, nil)
			}
			s.starts[id] = append(s.starts[id], int32(i))
			row[n+1] = id
		}
		s.ids, s.words[reference[i]] = append(s.ids, row), row[1]
	}
	return s
}

// whole returns the reference itself.
func (s *substrings) whole() substring {
	if len(s.ids) == 0 {
		return emptyString
	}
	return s.ids[0][len(s.ids)]
}

func (s *substrings) word(w Token) substring {
	if id, ok := s.words[w]; ok {
		return id
	}
	return notSubstring
}

func (s *substrings) join(a, b substring) substring {
	if a == emptyString || b == notSubstring {
		return b
	}
	if b == emptyString {
		return a
	}
	first, both := s.length[a], s.length[a]+s.length[b]
	for _, i := range s.starts[a] {
		if int(both) < len(s.ids[i]) && s.ids[i+first][both-first] == b {
			return s.ids[i][both]
		}
	}
	return notSubstring
}

// apart reports whether the reference has room for all the parts at once. It may
// say yes in error, once it has tried many places, but never no.
func (s *substrings) apart(parts []substring) bool {
	var taken [MaxRank][2]int32
	tries := 0
	var place func(i int) bool
	place = func(i int) bool {
		if i == len(parts) || tries > 100 {
			return true
		}
		if taken[i] = [2]int32{}; parts[i] == emptyString {
			return place(i + 1)
		}
		for _, from := range s.starts[parts[i]] {
			to := from + s.length[parts[i]]
			overlaps := slices.ContainsFunc(taken[:i], func(t [2]int32) bool { return t[0] < to && from < t[1] })
			if taken[i], tries = [2]int32{from, to}, tries+1; !overlaps && place(i+1) {
				return true
			}
		}
		return false
	}
	return len(parts) == 1 || place(0)
}

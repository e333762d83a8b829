package align

// pairs is a corpus as numbers: the target side, then the source side.
type pairs [2]sentences

// sentences is one side of a corpus. A type is a distinct [Word].
type sentences struct {
	Tokens     []int32 // the type of each word
	Ends       []int   // where each sentence ends in Tokens
	Types      []wordType
	LevelSizes [numLevels]int // the number of words at each level
}

// wordType is a type as each level sees it.
type wordType struct {
	At       [numLevels]wordID
	Spelling spelling
}

// at returns the tokens of sentence n.
func (s *sentences) at(n int) []int32 {
	if n == 0 {
		return s.Tokens[:s.Ends[0]]
	}
	return s.Tokens[s.Ends[n-1]:s.Ends[n]]
}

// wordsAt returns the word of each type at a level.
func (s *sentences) wordsAt(level int) []wordID {
	words := make([]wordID, len(s.Types))
	for t := range s.Types {
		words[t] = s.Types[t].At[level]
	}
	return words
}

// cells returns the number of possible links of pair n.
func (text *pairs) cells(n int) int { return len(text[forward].at(n)) * len(text[reverse].at(n)) }

// words returns the number of words on both sides of pair n.
func (text *pairs) words(n int) int { return len(text[forward].at(n)) + len(text[reverse].at(n)) }

// numbers lists all pairs.
func (text *pairs) numbers() []int32 {
	numbers := make([]int32, len(text[forward].Ends))
	for n := range numbers {
		numbers[n] = int32(n)
	}
	return numbers
}

// only returns a corpus of some of the pairs, with the same types.
func (text *pairs) only(numbers []int32) *pairs {
	some := *text
	for direction := range some {
		s := &some[direction]
		s.Tokens, s.Ends = nil, nil
		for _, n := range numbers {
			s.Tokens = append(s.Tokens, text[direction].at(int(n))...)
			s.Ends = append(s.Ends, len(s.Tokens))
		}
	}
	return &some
}

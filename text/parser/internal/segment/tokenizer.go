package segment

import "slices"

// tokenizer decides, from left to right, whether a token ends before each
// character. It is a linear model over the characters around the place and the
// token so far. Unicode's opinion is one of its features, and has the last word
// beside a kind of character that the treebank lacks.
type tokenizer struct {
	weights map[uint32]float32
	lexicon map[uint32]bool // the hash of each beginning of a known token; true if it is all of one
	classes []rune          // those that the treebank has, sorted
	// bridges lists the pairs of classes between which some token has a space, as
	// French has in "10 000".
	bridges [][2]rune
}

// mix adds a value to a hash. The function is part of the file format.
func mix(hash uint32, value rune) uint32 {
	hash = (hash ^ uint32(value)) * 0x9e3779b1
	return hash ^ hash>>15
}

// noLetters is the hash of the empty text.
const noLetters = 0x811c9dc5

// knows reports whether the treebank has a class. Letters are read in lower case, so
// one without capitals has something to say about them too.
func (t *tokenizer) knows(class rune) bool {
	if class == 'A' && t.knows('a') {
		return true
	}
	_, found := slices.BinarySearch(t.classes, class)
	return found
}

// cut returns the tokens of a text as ranges of characters. It leaves each open
// question, whether a token ends before character i, to a function of its features.
func (t *tokenizer) cut(cs characters, decide func(i int, features []uint32) bool) []Span {
	var tokens []Span
	var features []uint32
	for from := 0; from < len(cs); {
		if cs[from].isSpace() {
			from++
			continue
		}
		token := tokenSoFar{letters: noLetters}
		to := from
		for ends := false; !ends; {
			token.add(cs[to])
			to++
			var settled bool
			ends, settled = t.settle(cs, to, token)
			if !settled {
				features = t.appendFeatures(features[:0], cs, to, token)
				ends = decide(to, features)
			}
		}
		tokens = append(tokens, Span{from, to})
		from = to
	}
	return tokens
}

// settle answers the question where the model has no say.
func (t *tokenizer) settle(cs characters, i int, token tokenSoFar) (ends, settled bool) {
	before, after := cs.at(i-1), cs.at(i)
	switch {
	case before.isSpace():
		return false, true
	case before.whole || after.whole:
		return true, true
	case after.isSpace():
		beyond := cs.at(i + 1)
		return true, beyond.whole || !slices.Contains(t.bridges, [2]rune{before.class, beyond.class})
	case !t.knows(after.class):
		return after.breaks && !t.lexicon[mix(token.letters, after.letter)], true
	}
	return after.breaks, !t.knows(before.class)
}

func (t *tokenizer) tokenize(cs characters) []Span {
	return t.cut(cs, func(_ int, features []uint32) bool {
		sum := float32(0)
		for _, feature := range features {
			sum += t.weights[feature]
		}
		return sum > 0
	})
}

// tokenSoFar sums up the characters since the last boundary.
type tokenSoFar struct {
	letters, shape uint32 // hashes; the shape has a class for each run of characters
	last           rune   // the class of the last run
	length         int
	address        bool // it holds a mark of a URL or a mail address
}

func (t *tokenSoFar) add(c character) {
	t.address = t.address || c.class == '@' || c.class == '/' && t.last == ':' || c.class == '.' && t.letters == www
	t.letters = mix(t.letters, c.letter)
	if c.class != t.last {
		t.shape = mix(t.shape, c.class)
	}
	t.last = c.class
	t.length++
}

var www = mix(mix(mix(noLetters, 'w'), 'w'), 'w')

// The windows of characters and of classes that are features, as offsets from the
// character after the place in question.
var (
	letterWindows = []Span{{-1, 0}, {0, 1}, {-2, -1}, {1, 2}, {-2, 0}, {-1, 1}, {0, 2}, {-3, 0}, {-2, 1}, {-1, 2}, {0, 3}, {-2, 2}, {-3, 1}, {0, 4}}
	classWindows  = []Span{{-1, 0}, {0, 1}, {-1, 1}, {0, 2}, {0, 3}, {-2, 1}, {-1, 2}, {-2, 2}, {-3, 2}, {-1, 3}, {-3, 4}}
)

// lookAhead is the most characters after the place that any feature sees.
const lookAhead = 16

// ahead sums up the characters from a place to the next space.
type ahead struct {
	run, rest, shape uint32 // hashes of the first run of letters or marks, of all, and of their classes
	longest          rune   // the length of the longest known token that starts there
	address          bool
}

func (t *tokenizer) lookFrom(cs characters, i int) ahead {
	a := ahead{rest: noLetters}
	inRun, inLexicon := true, true
	for j := i; j < min(i+lookAhead, len(cs)) && (j == i || !cs[j].isSpace()); j++ {
		c := &cs[j]
		a.rest = mix(a.rest, c.letter)
		if j == i || c.class != cs[j-1].class {
			a.shape = mix(a.shape, c.class)
			inRun = inRun && (j == i || c.class == 'a' && cs[j-1].class == 'A')
		}
		if inRun {
			a.run = a.rest
		}
		if inLexicon {
			var known bool
			known, inLexicon = t.lexicon[a.rest]
			if known {
				a.longest = rune(j - i + 1)
			}
		}
		a.address = a.address || c.class == '@'
	}
	return a
}

func bit(b bool) rune {
	if b {
		return 1
	}
	return 0
}

func (t *tokenizer) appendFeatures(features []uint32, cs characters, i int, token tokenSoFar) []uint32 {
	before, after := cs.at(i-1), cs.at(i)
	// A feature's number in the list tells it from the others. The question at a
	// space is another question, so it has features of its own.
	seed := func() uint32 { return mix(noLetters, 2*rune(len(features))+bit(after.isSpace())) }
	add := func(values ...rune) {
		hash := seed()
		for _, value := range values {
			hash = mix(hash, value)
		}
		features = append(features, hash)
	}
	for _, window := range letterWindows {
		hash := seed()
		for j := i + window.From; j < i+window.To; j++ {
			hash = mix(hash, cs.at(j).letter)
		}
		features = append(features, hash)
	}
	for _, window := range classWindows {
		hash := seed()
		for j := i + window.From; j < i+window.To; j++ {
			hash = mix(hash, cs.at(j).class)
		}
		features = append(features, hash)
	}

	next := t.lookFrom(cs, i)
	letters, shape, length := rune(token.letters), rune(token.shape), rune(min(token.length, 6))
	known := t.lexicon[token.letters]
	longerKnown, goesOn := t.lexicon[mix(token.letters, after.letter)]
	add(bit(after.breaks))
	add(bit(after.breaks), before.class, after.class)
	add(before.letter, after.class)
	add(before.class, after.letter)
	add(letters, after.class)
	add(letters, after.letter)
	add(letters, rune(next.run))
	add(letters, after.class, cs.at(i+1).class, cs.at(i+2).class)
	add(shape, length, after.class)
	add(shape, rune(next.shape))
	add(rune(next.run), before.class)
	add(rune(next.rest))
	add(rune(next.shape), before.class)
	add(bit(token.address), bit(next.address), bit(after.breaks))
	add(bit(token.address), bit(next.address), after.class, bit(cs.at(i+1).isSpace()))
	add(bit(known), bit(goesOn), bit(longerKnown), length, after.class)
	add(bit(known), min(next.longest, 5), before.class, after.class)
	return features
}

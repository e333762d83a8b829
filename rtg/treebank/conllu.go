package treebank

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/rtg/tree"
)

const (
	conllFields = 10
	leastFields = 8 // CoNLL-X files may stop after the relation
	formField   = 1
	headField   = 6
)

// factorFields gives the field of each factor.
var factorFields = [tree.NumFactors]int{formField, 2, 3, 4, 5, 7, 8, 9}

// cutCoNLL cuts at blank lines. The words' numbers show where one is missing,
// or where one has strayed into a sentence.
func (l *lines) cutCoNLL() (Chunk, bool) {
	for l.skip(isBlank) {
		n := l.extentOfCoNLL()
		isSentence := slices.ContainsFunc(l.ahead[:n], func(line string) bool { return !isComment(line) || namesSentence(line) })
		if c, ok := l.takeIfWhole(n); isSentence || !ok {
			return c, ok
		}
	}
	return Chunk{}, false
}

func (l *lines) extentOfCoNLL() int {
	last := 0 // the number of the last word
	for n := 0; ; n++ {
		line, ok := l.peek(n)
		if !ok {
			return n
		}
		id := leadingNumber(line)
		switch {
		case isBlank(line):
			if next, _ := l.glance(n + 1); leadingNumber(next) != last+1 {
				return n
			}
		case last > 0 && (id == 1 || isComment(line)):
			if next, _ := l.peek(n + 1); !isEmptyNode(line) && leadingNumber(next) <= 2 {
				return n
			}
		}
		if first, _ := textio.Cut(line); id > 0 && !strings.ContainsAny(first, "-.") {
			last = id
		}
	}
}

// leadingNumber returns the number that starts a line, or 0.
func leadingNumber(line string) int {
	n := 0
	for i := indent(line); i < len(line) && '0' <= line[i] && line[i] <= '9' && n < maxEdges; i++ {
		n = 10*n + int(line[i]-'0')
	}
	return n
}

func isEmptyNode(line string) bool {
	id, _ := textio.Cut(line)
	return strings.Contains(id, ".")
}

func isComment(line string) bool { return strings.HasPrefix(line[indent(line):], "#") }

// namesSentence reports whether a comment shows that its block is a sentence,
// even if no words follow.
func namesSentence(comment string) bool {
	key, _ := cutComment(comment)
	return key == "sent_id" || key == "text"
}

func cutComment(comment string) (key, value string) {
	key, value, _ = strings.Cut(strings.TrimLeft(comment, "# \t"), "=")
	return textio.Trim(key), textio.Trim(value)
}

func parseCoNLL(text string, s *Sentence) (*tree.Forest, error) {
	room := min(strings.Count(text, "\n")+1, maxWords)
	words := make(tree.Dependencies, 0, room)
	offsets := make([]int, 0, room)
	factors := make(tree.Factors, room*int(tree.NumFactors-1))
	offset := -1
	for line := range strings.SplitSeq(text, "\n") {
		offset++
		if isComment(line) {
			if key, value := cutComment(line); key == "sent_id" {
				s.ID = value
			}
			continue
		}
		fields, n := splitCoNLL(line)
		id, err := strconv.Atoi(fields[0])
		switch {
		case isBlank(line), isRange(fields[0]):
			continue
		case n < leastFields:
			return nil, errorAt(offset, "found %d fields in %q, want 10 separated by tabs", n, excerpt(line))
		case err != nil || id != len(words)+1:
			return nil, errorAt(offset, "found ID %q, want %d", excerpt(fields[0]), len(words)+1)
		case id > maxWords:
			return nil, errTooLong
		case fields[formField] == "":
			return nil, errorAt(offset, "found an empty FORM, want a word")
		}
		head, err := strconv.Atoi(fields[headField])
		if err != nil {
			return nil, errorAt(offset, "found HEAD %q, want a number; the file must be parsed", excerpt(fields[headField]))
		}
		words, offsets = append(words, newDependency(conllWord(&fields, factors), head-1)), append(offsets, offset)
		factors = factors[tree.NumFactors-1:]
	}
	for i := range words {
		if head := words[i].Head + 1; head < 0 || head > len(words) {
			return nil, errorAt(offsets[i], "found HEAD %d, want 0 to %d", head, len(words))
		}
	}
	return words.Forest()
}

// splitCoNLL returns the first ten fields of a line, and how many it has. Where
// an editor has turned the tabs into spaces, exactly ten fields are still clear.
func splitCoNLL(line string) (fields [conllFields]string, n int) {
	line = textio.Trim(line)
	if !strings.Contains(line, "\t") && len(line) < 1<<16 {
		if spaced := textio.Fields(line); len(spaced) == conllFields {
			return [conllFields]string(spaced), conllFields
		}
	}
	for more := true; more && n < conllFields; n++ {
		fields[n], line, more = strings.Cut(line, "\t")
		fields[n] = textio.Trim(fields[n])
	}
	return fields, n
}

// isRange recognises the ID of a multiword token or an empty node.
func isRange(id string) bool {
	const digits = "0123456789"
	mark := strings.Trim(id, digits)
	return (mark == "-" || mark == ".") && id[0] != mark[0] && id[len(id)-1] != mark[0]
}

// conllWord makes a word whose factors use the start of room.
func conllWord(fields *[conllFields]string, room tree.Factors) tree.Symbol {
	word := tree.Symbol{Label: textio.Token(fields[formField]), Word: true}
	for f := tree.Lemma; f < tree.NumFactors; f++ {
		if value := fields[factorFields[f]]; value != "" && (value != unset || f == tree.Lemma && word.Label == unset) {
			room[f-1] = textio.Token(value)
			word.Factors = room[:f:f]
		}
	}
	return word
}

// newDependency takes a word's tag and relation from its factors.
func newDependency(word tree.Symbol, head int) tree.Dependency {
	relation := "dep"
	if head < 0 {
		relation = "root"
	}
	return tree.Dependency{
		Word:     word,
		Tag:      escape(cmp.Or(word.Factor(tree.Tag), word.Factor(tree.FineTag), "X")),
		Head:     head,
		Relation: cmp.Or(word.Factor(tree.Relation), relation),
	}
}

// appendCoNLL appends a sentence. An empty one is its two comments alone.
func appendCoNLL(out []byte, t *tree.Tree, id string, oneRoot bool) []byte {
	words := t.Dependencies().Lowered()
	if oneRoot {
		keepOneRoot(words)
	}
	out = append(out, "# sent_id = "+textio.Untoken(token(id))+"\n# text ="...)
	for i := range words {
		if i == 0 || !strings.Contains(words[i-1].Word.Factor(tree.Misc), "SpaceAfter=No") {
			out = append(out, ' ')
		}
		out = append(out, textio.Untoken(token(words[i].Word.Label))...)
	}
	out = append(out, '\n')
	for i, w := range words {
		fields := [conllFields]string{0: strconv.Itoa(i + 1), headField: strconv.Itoa(w.Head + 1)}
		for f, field := range factorFields {
			fields[field] = w.Word.Factor(tree.Factor(f))
		}
		if w.Word.Factor(tree.Tag) == "" && escape(w.Word.Factor(tree.FineTag)) != w.Tag {
			fields[factorFields[tree.Tag]] = w.Tag
		}
		fields[factorFields[tree.Relation]] = w.Relation
		for _, field := range fields {
			out = append(append(out, spaced(field)...), '\t')
		}
		out[len(out)-1] = '\n'
	}
	return append(out, '\n')
}

// spaced gives a field its inner spaces back. One at either end would be lost
// on reading, so such a field stays a token.
func spaced(field string) string {
	field = token(field)
	if s := textio.Untoken(field); textio.Trim(s) == s {
		return s
	}
	return field
}

// keepOneRoot makes the tree valid by the rules of Universal Dependencies: one
// word has no head, and it alone has the relation "root".
func keepOneRoot(words tree.Dependencies) {
	root := slices.IndexFunc(words, func(w tree.Dependency) bool { return w.Head < 0 && w.Relation == "root" })
	if root < 0 {
		root = slices.IndexFunc(words, func(w tree.Dependency) bool { return w.Head < 0 })
	}
	for i := range words {
		w := &words[i]
		if i == root {
			w.Relation = "root"
			continue
		}
		if w.Head < 0 {
			w.Head = root
		}
		if w.Relation == "root" {
			w.Relation = "dep"
		}
	}
}

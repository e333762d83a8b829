package raw

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/text/token"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// Boundary is the word that stands between the sentences of a line.
const Boundary = "⟦¶⟧"

// Reader makes input forests of lines. It is safe for concurrent use.
type Reader struct {
	Model *Model
	// Parser may be nil. Each sentence is then a chain of words.
	Parser *Parser
	// Known, if set, reports whether the rules have a word.
	Known func(word string) bool
	// Shape does to each sentence's forest what the rules need, such as binarising
	// it. It must keep the words in their positions.
	Shape func(*tree.Forest) (*tree.Forest, error)
}

// Read returns the forest of a line, which is empty if the line is blank.
func (r *Reader) Read(text string) (*tree.Forest, error) {
	if err := Check(text); err != nil {
		return nil, err
	}
	line := withoutOuterTags(r.Model.Source.Split(text, r.Parser.Cutter()))
	count := 0
	for n, sentence := range line.Sentences {
		count += len(sentence)
		if r.Known != nil && count <= MaxTokens {
			line.Sentences[n] = joinNames(sentence, r.Known)
		}
	}
	if count > MaxTokens {
		return nil, fmt.Errorf("found a line of %d tokens, want at most %d; give each paragraph a line of its own", count, MaxTokens)
	}
	var j joiner
	cuts := cutsOf(line)
	for _, sentence := range line.Sentences {
		f, err := r.Parser.Forest(token.Words(sentence))
		if err == nil {
			f, err = r.Shape(f)
		}
		if err != nil {
			return nil, err
		}
		j.add(f, cuts[:len(sentence)])
		cuts = cuts[len(sentence):]
	}
	if len(j.roots) > 0 {
		j.join(0, len(j.roots))
	}
	return j.Forest()
}

// cutsOf returns the place of each token in its line.
func cutsOf(line token.Line) []token.Cut {
	var cuts []token.Cut
	at := len(line.Indent)
	for _, sentence := range line.Sentences {
		for _, t := range sentence {
			cuts = append(cuts, token.Cut{From: at, To: at + len(t.Text)})
			at += len(t.Text) + len(t.Space)
		}
	}
	return cuts
}

// lineLabel is the label of a node that joins sentences. No rule has it.
const lineLabel = "LINE"

// joiner builds one forest of the forests of several sentences.
//
// Each join has three children: some sentences, a bare [Boundary], and those that
// follow. Back-off can only keep such a node in order, since it swaps only
// two children, and moves none around a head where a word stands among them.
type joiner struct {
	tree.Builder
	// boundaries[i] stands between roots[i] and roots[i+1].
	roots, boundaries []tree.NodeID

	positions int // the words so far
	end       int // the byte at which the last of them ends
}

func (j *joiner) add(f *tree.Forest, cuts []token.Cut) {
	if len(j.roots) > 0 {
		boundary := located(tree.Symbol{Label: Boundary}, token.Cut{From: j.end, To: j.end})
		j.boundaries = append(j.boundaries, j.AddWord(boundary, j.positions))
		j.positions++
	}
	j.roots = append(j.roots, j.copy(f, cuts))
}

// join returns a node over a range of the sentences. It halves the range, so that a
// line of many sentences is no deep tree.
func (j *joiner) join(from, to int) tree.NodeID {
	if to-from == 1 {
		return j.roots[from]
	}
	middle := (from + to) / 2
	left, right := j.join(from, middle), j.join(middle, to)
	j.AddEdge(0, left, j.boundaries[middle-1], right)
	return j.AddNode(tree.Symbol{Label: lineLabel})
}

// copy adds the nodes of a sentence, and returns its root.
func (j *joiner) copy(f *tree.Forest, cuts []token.Cut) tree.NodeID {
	copies := make([]tree.NodeID, f.Root()+1)
	var children []tree.NodeID
	for n := range f.Root() + 1 {
		node := f.Node(n)
		if node.Word {
			copies[n] = j.AddWord(located(node.Symbol, cuts[node.From]), j.positions+int(node.From))
			continue
		}
		for e, end := f.Graph().Edges(n); e < end; e++ {
			children = children[:0]
			for _, child := range f.Graph().Tails(e) {
				children = append(children, copies[child])
			}
			j.AddEdge(f.Score(e), children...)
		}
		copies[n] = j.AddNode(node.Symbol)
	}
	j.positions = j.positions + len(cuts)
	j.end = cuts[len(cuts)-1].To
	return copies[f.Root()]
}

// placeNote starts the misc factor of a word that a reader made.
const placeNote = "LineBytes="

func located(word tree.Symbol, cut token.Cut) tree.Symbol {
	word.Factors = word.Factors.With(tree.Misc, placeNote+strconv.Itoa(cut.From)+"-"+strconv.Itoa(cut.To))
	return word
}

// Source is a line as its forest has it: one token for each word, boundaries too.
type Source struct {
	// Indent is all that comes before the first token. Like the space after a
	// sentence, it may hold tags.
	Indent string
	Tokens []token.Token
	// tokenized says that there is no line, so the spaces of the tokens are made up.
	tokenized bool
}

// SourceOf recovers the tokens of a forest from the line that it was read from.
// If no [Reader] made the forest, its words stand for themselves, and fromLine is
// false.
func SourceOf(f *tree.Forest, line string) (s Source, fromLine bool) {
	if f.Empty() {
		return s, false
	}
	cuts := make([]token.Cut, max(0, f.Node(f.Root()).To))
	for n := range f.Root() + 1 {
		if node := f.Node(n); node.Word && 0 <= node.From && int(node.From) < len(cuts) {
			cuts[node.From] = cutOf(&node.Symbol)
		}
	}
	end := 0
	fromLine = len(cuts) > 0
	for _, cut := range cuts {
		fromLine = fromLine && end <= cut.From && cut.From <= cut.To && cut.To <= len(line)
		end = cut.To
	}
	if fromLine {
		return Source{Indent: line[:cuts[0].From], Tokens: token.Spell(line, cuts)}, true
	}
	s.tokenized = true
	for i, cut := range cuts {
		s.Tokens = append(s.Tokens, token.Token{Word: cut.Word, Text: cut.Word, Space: " "})
		if i == len(cuts)-1 {
			s.Tokens[i].Space = ""
		}
	}
	return s, false
}

// cutOf reads what located wrote. The range is negative if that fails.
func cutOf(word *tree.Symbol) token.Cut {
	note, isNoted := strings.CutPrefix(word.Factor(tree.Misc), placeNote)
	first, second, _ := strings.Cut(note, "-")
	from, fromErr := strconv.Atoi(first)
	to, toErr := strconv.Atoi(second)
	if !isNoted || fromErr != nil || toErr != nil {
		from, to = -1, -1
	}
	return token.Cut{From: from, To: to, Word: word.Label}
}

// String returns the line.
func (s Source) String() string {
	return token.Line{Indent: s.Indent, Sentences: [][]token.Token{s.Tokens}}.String()
}

// sentences returns the tokens between the boundaries.
func (s Source) sentences() [][]token.Token {
	return splitAt(s.Tokens, func(t token.Token) bool { return t.Word == Boundary })
}

func splitAt[T any](list []T, isBoundary func(T) bool) [][]T {
	var parts [][]T
	start := 0
	for i, item := range list {
		if isBoundary(item) {
			parts = append(parts, list[start:i:i])
			start = i + 1
		}
	}
	return append(parts, list[start:])
}

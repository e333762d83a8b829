package compile

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"

	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/rtg/treebank"
	"github.com/coppice-mt/coppice/transducer"
)

// leastSpans is the width of a compiled phrase table's spans, unless its phrases
// are longer. It is about as far as Moses reorders by default.
const leastSpans = 8

// survey gathers what a table says about the input that it expects. That decides
// the settings that the user left open, and shows which rules can never apply.
type survey struct {
	name, format string
	lowercase    bool
	findings

	// phrases holds the rules that are phrase pairs, by their number of source words.
	phrases map[int]*lines
	// treelets holds the other ordinary rules.
	treelets lines
	// wide holds the rules that have a source node with three or more children.
	wide lines
	// addedFirst and addedLast hold the rules that have a node of binarisation, such
	// as NP' under NP, as the first or the last of two children.
	addedFirst, addedLast lines
	// binarized says that some rule is for such a node.
	binarized bool
	// writesTrees says that some target has an inner node.
	writesTrees bool
	// tables holds the rules that are not ordinary, by their table.
	tables map[string]*lines
	// tagged says of each label with a hyphen whether Penn trees lose its ending.
	tagged map[string]bool

	links links
	path  []ancestor
}

// ancestor is a source node that has children still to come.
type ancestor struct {
	*transducer.Item
	met int
}

func newSurvey(lowercase bool) *survey {
	return &survey{lowercase: lowercase, phrases: map[int]*lines{}, tables: map[string]*lines{}, tagged: map[string]bool{}}
}

func (s *survey) add(r *transducer.Rule, line int) {
	if r.Table == transducer.StartTable {
		s.addStart(r, line)
		return
	} else if r.Table != "" {
		linesOf(s.tables, r.Table).add(line)
		return
	}
	if isPhrasePair(r) {
		linesOf(s.phrases, len(r.Source)-1).add(line)
	} else {
		s.treelets.add(line)
	}
	s.links.add(r, line)
	s.addShape(r.Source, line)
	for i := range r.Source {
		if it := &r.Source[i]; it.Kind == transducer.Word {
			s.checkWord(it.Label, line)
		} else {
			s.checkNode(it, line)
		}
	}
	for i := 0; i < len(r.Target[0]) && !s.writesTrees; i++ {
		s.writesTrees = r.Target[0][i].Arity > 0
	}
}

func (s *survey) addStart(r *transducer.Rule, line int) {
	root := &r.Source[0]
	switch {
	case len(r.Source) > 1 || root.Kind != transducer.Node || root.Label != "ROOT" || len(r.Target) > 1:
		s.note(line, "a start state is named as in [start] (ROOT) -> @q")
	case s.links.start != nil && s.links.start.Name != r.State:
		s.note(line, "a table can have only one start state, and it is not certain which counts")
	default:
		s.links.start = &transducer.State{Name: r.State, Rank: 1}
		s.links.startLine = line
	}
}

func isPhrasePair(r *transducer.Rule) bool {
	root := &r.Source[0]
	if root.Kind != transducer.Node || root.Label != tree.SpanLabel || root.Arity == 0 {
		return false
	}
	for i := range r.Source[1:] {
		if r.Source[i+1].Kind != transducer.Word {
			return false
		}
	}
	return true
}

// addShape notes what a source treelet shows of binarisation.
func (s *survey) addShape(source []transducer.Item, line int) {
	s.path = s.path[:0]
	for i := range source {
		it := &source[i]
		if len(s.path) > 0 {
			parent := &s.path[len(s.path)-1]
			parent.met++
			if parent.Arity == 2 && isAddedUnder(it, parent.Label) {
				s.binarized = true
				if parent.met == 1 {
					s.addedFirst.add(line)
				} else {
					s.addedLast.add(line)
				}
			}
			if parent.met == parent.Arity {
				s.path = s.path[:len(s.path)-1]
			}
		}
		if it.Kind == transducer.Node && it.Arity > 0 {
			s.path = append(s.path, ancestor{Item: it})
		}
		if it.Kind == transducer.Node && it.Arity > 2 {
			s.wide.add(line)
		}
	}
}

// isAddedUnder reports whether an item has the label that binarisation gives the
// nodes that it adds under a parent.
func isAddedUnder(it *transducer.Item, parent string) bool {
	plain, primed := strings.CutSuffix(it.Label, "'")
	return primed && it.Kind != transducer.Word && plain != "" && plain != "'" && plain == strings.TrimSuffix(parent, "'")
}

// checkWord notes a source word that no input has.
func (s *survey) checkWord(word string, line int) {
	if s.lowercase && casing.Lower(word) != word {
		s.note(line, "a source word has capitals, and --lowercase takes them from the input")
	}
}

// checkSpaces notes two words that were put in one pair of quotes. The reader has
// made the space between them a no-break space, which the text of the rule lacks. A
// learned rule for one word with a space is written with a no-break space already.
func (s *survey) checkSpaces(r *transducer.Rule, text []byte, line int) {
	const noBreak = "\u00a0"
	for i := range r.Source {
		if it := &r.Source[i]; it.Kind == transducer.Word && strings.Contains(it.Label, noBreak) && !bytes.Contains(text, []byte(noBreak)) {
			s.note(line, `a source word has a space, as only words of CoNLL-U may; two words are written "New" "York"`)
		}
	}
}

// checkNode notes a source node or frontier that no input has.
func (s *survey) checkNode(it *transducer.Item, line int) {
	switch {
	case it.Kind == transducer.Node && it.Arity == 0:
		s.note(line, fmt.Sprintf("its source node (%s) has no children; a frontier is written x0:%[1]s", it.Label))
	case isPlainLabel(it.Label):
	case strings.ContainsAny(it.Label, " \t"):
		s.note(line, fmt.Sprintf("no input has a space in a label, as %q has", it.Label))
	case s.hasFunctionTag(it.Label):
		s.note(line, taggedLabels)
	}
}

// isPlainLabel spares nearly all labels of a large table the slower checks.
func isPlainLabel(label string) bool {
	for i := range len(label) {
		if c := label[i]; c <= ' ' || c == '-' || c == '=' {
			return false
		}
	}
	return true
}

const taggedLabels = "a label has a function tag or an index, as in NP-SBJ-1, which Penn trees lose unless they are read with --from penn:full"

// hasFunctionTag asks the reader of Penn trees what it makes of a label.
func (s *survey) hasFunctionTag(label string) bool {
	tagged, known := s.tagged[label]
	if known {
		return tagged
	}
	if reader, err := treebank.NewReader(strings.NewReader("("+label+" (X x))"), "", "penn"); err == nil {
		for sentence, err := range reader.Sentences() {
			tagged = err == nil && !sentence.Forest.Empty() && len(sentence.Forest.Best().Label) < len(label)
		}
	}
	s.tagged[strings.Clone(label)] = tagged
	return tagged
}

func (s *survey) isTiburon() bool { return strings.HasPrefix(s.format, "tiburon") }

// settle fills in the settings that were left to depend on the table. A transducer
// of Tiburon's is applied as it stands, to trees as they are.
func (s *survey) settle(settings *model.Settings, defaultChain bool) {
	if settings.Spans == 0 && s.treelets.count == 0 && !s.isTiburon() {
		for words := range s.phrases {
			settings.Spans = max(settings.Spans, leastSpans, min(words, tree.MaxSpan))
		}
	}
	binarize := tree.Right
	if s.isTiburon() || s.wide.count > 0 && !s.binarized && settings.Spans == 0 {
		binarize = tree.None
	}
	settings.Binarize = cmp.Or(settings.Binarize, string(binarize))
	settings.Flat = settings.Flat || s.isTiburon() && !s.writesTrees
	switch {
	case !defaultChain:
	case settings.Spans > 0:
		settings.Backoff = []string{"join:always", "unknown"}
	case s.isTiburon():
		settings.Backoff = []string{}
	default:
		settings.Backoff = []string{"unknown"}
	}
}

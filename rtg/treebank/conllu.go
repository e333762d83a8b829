package treebank

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// annotation holds the parts of a CoNLL-U sentence that only its writer needs.
type annotation struct {
	emptyNodes []emptyNode
	layout     *layout // nil unless the file declared one
	// others holds the kept columns of each row, by its ID.
	others map[string][]string
}

// emptyNode is a node of the enhanced graph that stands for an elided word.
type emptyNode struct {
	after int // the number of words before it
	row   row
}

// conllParser reads the lines of one sentence.
type conllParser struct {
	sentence *Sentence
	layout   *layout // nil for the usual one
	headless bool    // heads are ignored
	started  bool    // a row has been read

	words   tree.Dependencies
	offsets []int        // of each word's line
	factors tree.Factors // room for the words to come
}

func parseCoNLL(c Chunk, headless bool, s *Sentence) (*tree.Forest, error) {
	room := min(strings.Count(c.text, "\n")+1, maxWords)
	p := conllParser{
		sentence: s, layout: c.layout, headless: headless,
		words:   make(tree.Dependencies, 0, room),
		offsets: make([]int, 0, room),
		factors: make(tree.Factors, room*int(tree.NumFactors-1)),
	}
	s.annotation.layout = c.layout
	offset := 0
	for line := range strings.SplitSeq(c.text, "\n") {
		if err := p.addLine(line, offset); err != nil {
			return nil, &lineError{err, offset}
		}
		offset++
	}
	for i := range p.words {
		if head := p.words[i].Head + 1; head < 0 || head > len(p.words) {
			return nil, errorAt(p.offsets[i], "found HEAD %d, want 0 to %d", head, len(p.words))
		}
	}
	// The words are sound without their multiword tokens, so one that does not
	// fit them is no reason to lose the sentence.
	s.Multiwords = fitting(s.Multiwords, len(p.words))
	if len(p.words) == 1 && p.words[0].Word.Factor(tree.Misc) == placeholder[miscField] && p.words[0].Word.Label == unset {
		return nil, nil
	}
	return p.words.Forest()
}

func (p *conllParser) addLine(line string, offset int) error {
	s := p.sentence
	switch {
	case p.started && line != "" && isDigit(line[0]): // by far the commonest line
		return p.addRow(line, offset)
	case isBlank(line):
	case isComment(line):
		key, value := cutComment(line)
		if key == idKey {
			s.ID = value
		}
		if key != columnsKey {
			s.Comments = append(s.Comments, textio.Trim(line))
		}
	case !p.started && s.comment(textKey) != "" && isRestOfComment(line):
		s.Comments[len(s.Comments)-1] += " " + textio.Trim(line)
	default:
		return p.addRow(line, offset)
	}
	return nil
}

func (p *conllParser) addRow(line string, offset int) error {
	if !p.started && p.layout == nil {
		p.layout = guessLayout(line)
	}
	p.started = true
	var r row
	var width int
	if p.layout == nil {
		r, width = splitRow(line)
	} else {
		r, width = p.split(line)
	}
	s := p.sentence
	switch first, kind := rowID(line); {
	case kind == multiwordRow:
		_, end, _ := strings.Cut(r[idField], "-")
		last, _ := rowID(end)
		s.Multiwords = append(s.Multiwords, Multiword{
			From: first - 1, To: last, Form: textio.Token(r[formField]), Feats: valueOf(r[featsField]), Misc: valueOf(r[miscField]),
		})
		return nil
	case kind == emptyRow:
		s.annotation.emptyNodes = append(s.annotation.emptyNodes, emptyNode{len(p.words), r})
		return nil
	case kind == wordRow && r[formField] == "":
		return errors.New("found a FORM that is empty or white space, want a word; remove such tokens, or the line breaks and double spaces that they were made of")
	case p.layout != nil && !p.layout.fits(width):
		return fmt.Errorf("found %d fields in %q, want %d, one for each column of the file", width, excerpt(line), len(p.layout.fields))
	case p.layout == nil && width < leastFields:
		return errColumns(line, width)
	}
	if id, err := strconv.Atoi(r[idField]); err != nil || id != len(p.words)+1 {
		return fmt.Errorf("found ID %q, want %d", excerpt(r[idField]), len(p.words)+1)
	}
	if len(p.words) == maxWords {
		return errTooLong
	}
	head, err := strconv.Atoi(r[headField])
	switch {
	case p.headless:
		head, r[relationField], r[depsField] = len(p.words), unset, unset
	case err == nil:
	case p.layout == nil && width != conllFields && (width > conllFields || r[headField] != unset):
		return errColumns(line, width)
	case r[headField] == unset:
		return errors.New(`found HEAD "_", want a number; the file must be parsed, or read for its words alone as conllu:words`)
	default:
		return fmt.Errorf("found HEAD %q, want a number in that column; name other columns by \"# %s\"", excerpt(r[headField]), columnsKey)
	}
	p.words = append(p.words, newDependency(conllWord(&r, p.factors), head-1))
	p.offsets = append(p.offsets, offset)
	p.factors = p.factors[tree.NumFactors-1:]
	return nil
}

// split takes apart a row of a layout other than the usual one, and notes the
// columns that are kept beside the fields.
func (p *conllParser) split(line string) (row, int) {
	r, others, width := p.layout.split(line)
	if a := &p.sentence.annotation; others != nil {
		if a.others == nil {
			a.others = map[string][]string{}
		}
		a.others[r[idField]] = others
	}
	return r, width
}

// valueOf returns a field, or "" if it is unset.
func valueOf(field string) string {
	if field == unset {
		return ""
	}
	return field
}

// fitting returns the multiword tokens that have a form, lie within so many
// words, and do not overlap an earlier one.
func fitting(multiwords []Multiword, words int) []Multiword {
	end := 0
	return slices.DeleteFunc(slices.Clone(multiwords), func(m Multiword) bool {
		if m.From < end || m.To <= m.From || m.To > words || m.Form == "" {
			return true
		}
		end = m.To
		return false
	})
}

// conllWord makes a word whose factors use the start of room.
func conllWord(r *row, room tree.Factors) tree.Symbol {
	word := tree.Symbol{Label: textio.Token(r[formField]), Word: true}
	for f := tree.Lemma; f < tree.NumFactors; f++ {
		if value := r[factorFields[f]]; value != "" && (value != unset || f == tree.Lemma && word.Label == unset) {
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

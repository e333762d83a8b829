package treebank

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// conllWriter writes CoNLL-U, or CoNLL-U Plus if its first sentence was read from that.
type conllWriter struct {
	universal *universalizer // nil unless the rules of Universal Dependencies must hold
	others    []string       // the names of the columns after the ten
}

// block is a sentence on its way to being written.
type block struct {
	id, text   string
	comments   []string
	words      []row
	multiwords []Multiword
	emptyNodes []emptyNode
}

// append appends sentence number n, counted from 1.
func (w *conllWriter) append(out []byte, s Sentence, n int) []byte {
	if l := s.annotation.layout; n == 1 && l != nil && w.universal == nil {
		w.others = l.others
		out = append(out, "# "+columnsKey+" = "+strings.Join(slices.Concat(fieldNames[:], l.others), " ")+"\n"...)
	}
	b := newBlock(s, n)
	if w.universal != nil {
		w.universal.conform(&b)
	} else if b.text == "" {
		b.text = spell(b.tokens())
	}
	out = b.appendComments(out)
	for r := range b.rows {
		for _, field := range r {
			out = append(append(out, cmp.Or(field, unset)...), '\t')
		}
		for _, name := range w.others {
			out = append(append(out, cmp.Or(s.annotation.other(r[idField], name), unset)...), '\t')
		}
		out[len(out)-1] = '\n'
	}
	return append(out, '\n')
}

// other returns a kept column of the row with the given ID, or "".
func (a *annotation) other(id, name string) string {
	if values := a.others[id]; values != nil {
		if i := slices.Index(a.layout.others, name); 0 <= i && i < len(values) {
			return values[i]
		}
	}
	return ""
}

func newBlock(s Sentence, n int) block {
	b := block{id: textio.Untoken(token(cmp.Or(s.ID, strconv.Itoa(n)))), text: s.comment(textKey), comments: s.Comments}
	words := s.Forest.Best().Dependencies().Lowered()
	if len(words) == 0 {
		return b
	}
	b.multiwords = fitting(s.Multiwords, len(words))
	b.emptyNodes = s.annotation.emptyNodes
	b.words = make([]row, len(words))
	for i, w := range words {
		r := &b.words[i]
		for f, field := range factorFields {
			r[field] = w.Word.Factor(tree.Factor(f))
		}
		if r[tagField] == "" && escape(r[fineTagField]) != w.Tag {
			r[tagField] = w.Tag
		}
		r[idField], r[headField], r[relationField] = strconv.Itoa(i+1), strconv.Itoa(w.Head+1), w.Relation
		for _, field := range factorFields {
			r[field] = spaced(r[field])
		}
	}
	return b
}

// spaced gives a field its inner spaces back. One at either end would be lost
// on reading, so such a field stays a token.
func spaced(field string) string {
	field = token(field)
	if strings.IndexByte(field, "\u00A0"[0]) < 0 {
		return field
	}
	if s := textio.Untoken(field); textio.Trim(s) == s {
		return s
	}
	return field
}

func (b *block) tokens() []Token {
	return tokensOf(len(b.words), b.multiwords, func(i int) (form, misc string) {
		return b.words[i][formField], b.words[i][miscField]
	})
}

// appendComments appends the comments in their order, with exactly one for the
// sentence's ID and one for its text.
func (b *block) appendComments(out []byte) []byte {
	idLine, textLine := "# "+idKey+" = "+b.id+"\n", textio.Trim("# "+textKey+" = "+b.text)+"\n"
	for _, comment := range b.comments {
		switch key, _ := cutComment(comment); key {
		case idKey:
			out, idLine = append(out, idLine...), ""
		case textKey:
			if !slices.ContainsFunc(b.comments, givesID) {
				out, idLine = append(out, idLine...), ""
			}
			out = append(out, textLine...)
			textLine = ""
		case columnsKey: // it would speak of other columns than ours
		default:
			if !isComment(comment) {
				out = append(out, "# "...)
			}
			out = append(append(out, oneLine.Replace(textio.Trim(comment))...), '\n')
		}
	}
	return append(append(out, idLine...), textLine...)
}

var oneLine = strings.NewReplacer("\n", " ", "\r", " ")

func givesID(comment string) bool {
	key, _ := cutComment(comment)
	return key == idKey
}

// rows yields the rows in the order of CoNLL-U: a multiword token before its
// words, and an empty node after the word whose number it bears.
func (b *block) rows(yield func(*row) bool) {
	multiwords, emptyNodes := b.multiwords, b.emptyNodes
	for i := range len(b.words) + 1 {
		for ; len(emptyNodes) > 0 && emptyNodes[0].after == i; emptyNodes = emptyNodes[1:] {
			if !yield(&emptyNodes[0].row) {
				return
			}
		}
		if len(multiwords) > 0 && multiwords[0].From == i {
			m := multiwords[0]
			id := strconv.Itoa(m.From+1) + "-" + strconv.Itoa(m.To)
			if !yield(&row{idField: id, formField: spaced(m.Form), featsField: spaced(m.Feats), miscField: spaced(m.Misc)}) {
				return
			}
			multiwords = multiwords[1:]
		}
		if i < len(b.words) && !yield(&b.words[i]) {
			return
		}
	}
}

package segment

import (
	"unicode"
	"unicode/utf8"

	"github.com/clipperhouse/uax29/v2/graphemes"
	"github.com/clipperhouse/uax29/v2/words"

	"github.com/coppice-mt/coppice/text/parser/internal/annotated"
)

// Span is the half-open range of bytes text[From:To].
type Span struct{ From, To int }

// character is what no token divides: a letter with its accents, a run of white
// space, or a range that the caller wants whole.
type character struct {
	Span
	letter, class rune // see annotated.FoldRune and annotated.Class
	// breaks says that Unicode's rules for words put a boundary before it.
	breaks bool
	whole  bool
}

var space = character{letter: ' ', class: ' ', breaks: true}

func (c character) isSpace() bool { return c.class == ' ' }

// isWhite adds to Unicode's white space the four separators of ASCII, which the
// tools of Universal Dependencies count as such.
func isWhite(r rune) bool { return unicode.IsSpace(r) || 0x1c <= r && r <= 0x1f }

// characters is a text. It has no two spaces in a row.
type characters []character

// at returns character i. The text is surrounded by spaces.
func (cs characters) at(i int) *character {
	if i < 0 || i >= len(cs) {
		return &space
	}
	return &cs[i]
}

// readCharacters cuts a text. The whole ranges are in order and within it.
func readCharacters(text string, whole []Span) characters {
	cs := make(characters, 0, len(text))
	from := 0
	for _, span := range whole {
		cs = cs.appendText(text[:span.From], from)
		cs = append(cs, character{Span: span, letter: 'x', class: 'a', breaks: true, whole: true})
		from = span.To
	}
	return cs.appendText(text, from)
}

// appendText appends the characters of text[from:].
func (cs characters) appendText(text string, from int) characters {
	for from < len(text) {
		first, _ := utf8.DecodeRuneInString(text[from:])
		to := from
		for to < len(text) {
			r, size := utf8.DecodeRuneInString(text[to:])
			if isWhite(r) != isWhite(first) {
				break
			}
			to += size
		}
		if isWhite(first) {
			cs = append(cs, space)
			cs[len(cs)-1].Span = Span{from, to}
		} else {
			cs = cs.appendUnspaced(text[from:to], from)
		}
		from = to
	}
	return cs
}

func (cs characters) appendUnspaced(run string, offset int) characters {
	wordEnd := 0
	wordList := words.FromString(run)
	for clusters := graphemes.FromString(run); clusters.Next(); {
		for wordEnd < clusters.Start() && wordList.Next() {
			wordEnd = wordList.End()
		}
		r, size := utf8.DecodeRuneInString(clusters.Value())
		c := character{
			Span:   Span{offset + clusters.Start(), offset + clusters.End()},
			letter: annotated.FoldRune(r), class: annotated.Class(r), breaks: wordEnd == clusters.Start(),
		}
		// In Thai and the scripts of India, the marks on a letter tell much.
		for _, mark := range clusters.Value()[size:] {
			c.letter = c.letter*131 + mark
		}
		cs = append(cs, c)
	}
	return cs
}

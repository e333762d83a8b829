// Package carry finds what a translation must hold exactly once and unchanged:
// URLs, addresses, paths, code, tags and placeholders.
//
// The patterns are those of markup and programming languages, and know no human
// language. Where a pattern could also be prose ("and/or", "50% of", "a < b"),
// prose wins. [Find] takes time in proportion to the length of its text.
package carry

import (
	"slices"
	"strings"
)

// Kind says what sort of thing is carried.
type Kind uint8

// The kinds. Open and Close are tags that have a partner in the same text; any
// other tag or character entity is a Tag.
const (
	URL         Kind = iota + 1 // https://example.org/a?b=c, www.example.org
	Address                     // ada@example.org
	Path                        // /etc/hosts, ~/notes, C:\Temp, docs/index.html
	Code                        // ``x = 1``, :func:`len`, `ls`, --help
	Placeholder                 // %s, %(name)s, {0}, ${HOME}, |version|
	Tag                         // <br/>, &amp;
	Open                        // <b>
	Close                       // </b>
)

var kindNames = [...]string{"none", "url", "address", "path", "code", "placeholder", "tag", "open", "close"}

// String returns the kind's name in lower case.
func (k Kind) String() string { return kindNames[k] }

// Span is one carried thing: text[From:To].
type Span struct {
	From, To int
	Kind     Kind
	// Partner is the index of the span that closes an Open or opens a Close.
	// The pairs are well nested.
	Partner int
}

// Find returns the carried things of a text, in order. They do not overlap, and
// may hold spaces.
func Find(text string) []Span {
	var spans []Span
	for at := 0; at < len(text); {
		kind, length := match(text, at)
		if length == 0 {
			at++
			continue
		}
		spans = append(spans, Span{From: at, To: at + length, Kind: kind})
		at += length
	}
	pairTags(text, spans)
	return spans
}

// Missing returns the carried things of a source that its translation holds
// less often than the source does.
func Missing(source, translation string) []string {
	left := map[string]int{}
	for _, s := range Find(translation) {
		left[translation[s.From:s.To]]++
	}
	var missing []string
	for _, s := range Find(source) {
		thing := source[s.From:s.To]
		left[thing]--
		if left[thing] < 0 {
			missing = append(missing, thing)
		}
	}
	return missing
}

// Surplus is the converse of [Missing].
func Surplus(source, translation string) []string { return Missing(translation, source) }

// deepestSearch bounds how many unclosed tags, such as <br>, a closing tag looks
// past for its partner.
const deepestSearch = 64

// pairTags turns the tags that enclose something into Open and Close.
func pairTags(text string, spans []Span) {
	type opening struct {
		name string
		span int
	}
	var stack []opening
	for i, s := range spans {
		tag := text[s.From:s.To]
		if s.Kind != Tag || tag[0] != '<' || strings.HasSuffix(tag, "/>") {
			continue
		}
		name, closes := strings.CutPrefix(tag[1:], "/")
		name = name[:strings.IndexAny(name, " \t\r\n>")]
		if !closes {
			stack = append(stack, opening{name, i})
			continue
		}
		for depth, open := range slices.Backward(stack) {
			if len(stack)-depth > deepestSearch {
				break
			}
			if strings.EqualFold(open.name, name) {
				spans[open.span].Kind, spans[open.span].Partner = Open, i
				spans[i].Kind, spans[i].Partner = Close, open.span
				stack = stack[:depth]
				break
			}
		}
	}
}

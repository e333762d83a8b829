package typeset

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/internal/text/choice"
	"github.com/coppice-mt/coppice/internal/text/token"
)

// figure is a well-formed number: groups of digits, and perhaps a fraction.
type figure struct {
	groups       []string
	fraction     string
	group, point string // the separators
}

// parseFigure reads a number. It fails on a date or a version, such as 1.2.3,
// whose separators are no matter of language.
func parseFigure(text string) (f figure, ok bool) {
	const groupSize = 3
	parts := strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsDigit(r) })
	separators := strings.FieldsFunc(text, unicode.IsDigit)
	if len(parts) != len(separators)+1 {
		return f, false
	}
	f.groups = parts[:1]
	canGroup := utf8.RuneCountInString(parts[0]) <= groupSize && parts[0] != "0"
	for i, separator := range separators {
		switch part := parts[i+1]; {
		case canGroup && utf8.RuneCountInString(part) == groupSize && separator == separators[0]:
			f.groups, f.group = parts[:i+2], separator
		case i == len(separators)-1 && separator != f.group:
			f.fraction, f.point = part, separator
		default:
			return f, false
		}
	}
	return f, true
}

// separatorCase asks what becomes of a separator of the number at a position of
// the source. The words around it tell "3.5 metres" from "section 3.5".
func separatorCase(job, separator string, f figure, source []token.Token, position int) choice.Case {
	neighbour := func(i int) string {
		if i < 0 || i >= len(source) {
			return ""
		}
		return casing.Lower(source[i].Word)
	}
	kind := job + separator
	return choice.Case{Guess: separator, Features: []string{
		separator, kind,
		kind + " after " + neighbour(position-1),
		kind + " before " + neighbour(position+1),
		kind + " from " + f.groups[0],
		kind + " places " + strconv.Itoa(len(f.fraction)),
	}}
}

func appendSeparatorExamples(examples []choice.Example, s Sentence) []choice.Example {
	for i, origin := range s.Origins {
		if origin < 0 || !token.IsNumber(s.Target[i].Word) {
			continue
		}
		f, ok := parseFigure(s.Source[origin].Text)
		if !ok {
			continue
		}
		// The target has the same digits, so its separators follow the same groups.
		separatorAfter := func(groups []string) string {
			rest := []rune(s.Target[i].Text)
			for range utf8.RuneCountInString(strings.Join(groups, "")) {
				rest = rest[slices.IndexFunc(rest, unicode.IsDigit)+1:]
			}
			return string(rest[:max(0, slices.IndexFunc(rest, unicode.IsDigit))])
		}
		if f.group != "" {
			examples = append(examples, choice.Example{Case: separatorCase("group", f.group, f, s.Source, origin), Answer: separatorAfter(f.groups[:1])})
		}
		if point := separatorAfter(f.groups); f.point != "" && point != "" {
			examples = append(examples, choice.Example{Case: separatorCase("point", f.point, f, s.Source, origin), Answer: point})
		}
	}
	return examples
}

// separate writes the number at a position of the source with the target's separators.
func (style *Style) separate(source []token.Token, position int) string {
	text := source[position].Text
	f, ok := parseFigure(text)
	if !ok {
		return text
	}
	var group, point string
	if f.group != "" {
		group = style.Separators.Choose(separatorCase("group", f.group, f, source, position))
	}
	if f.point != "" {
		// A point that is lost, or looks like the other separator, changes the value.
		point = style.Separators.Choose(separatorCase("point", f.point, f, source, position))
		if strings.TrimSpace(point) == "" || point == group {
			return text
		}
	}
	return strings.Join(f.groups, group) + point + f.fraction
}

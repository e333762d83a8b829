package po

import (
	"slices"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/lazy"
)

// Masked is a format string with a numbered mask, such as {1}, in the place of each
// directive. A translator then needs to know only that one syntax, and its output shows
// which "%s" went where.
type Masked struct {
	Text string

	format     *Format
	source     string
	directives []directive
}

var maskPattern = lazy.Compile(`\{\d+\}`)

// likelyPrintf has only the directives that prose and dates seldom have.
var likelyPrintf = newFormat("%", "%%", `%%|%[-+#0]*(?:\d+|\*)?(?:\.(?:\d+|\*))?(?P<type>[hlzj]*[sdiuxfc])`)

// Mask masks the directives of one of the entry's sources.
//
// A catalogue that was made from a compiled one has no flags. Its directives must keep
// their order all the same, so they are masked if they leave no doubt.
func (e *Entry) Mask(text string) Masked {
	f := e.Format()
	isDenied := slices.ContainsFunc(e.Flags, func(flag string) bool { return strings.HasSuffix(flag, "-format") })
	if _, isFormat := likelyPrintf.arguments(text); f == nil && isFormat && !isDenied && strings.Contains(text, "%") && !strings.Contains(text, "`") {
		f = likelyPrintf
	}
	m := Masked{Text: text, format: f, source: text}
	if f == nil {
		return m
	}
	mask := func(d directive) string {
		m.directives = append(m.directives, d)
		return "{" + strconv.Itoa(len(m.directives)) + "}"
	}
	directives, plain := f.parse(text)
	var masked strings.Builder
	for i, part := range plain {
		if f.doublesApostrophes {
			part = strings.ReplaceAll(part, "''", "'")
		}
		// Plain text that looks like a mask gets one of its own.
		masked.WriteString(maskPattern.ReplaceAllStringFunc(part, func(like string) string { return mask(directive{text: like}) }))
		if i < len(directives) {
			masked.WriteString(mask(directives[i]))
		}
	}
	m.Text = masked.String()
	return m
}

// Unmask puts the directives into a translation of the masked text, and removes the
// signs that would read as others. It fails unless each mask is there once.
//
// Where directives that take their arguments in turn have changed places, they are
// given numbers. If the format has no numbers, that is a failure too.
func (m Masked) Unmask(translation string) (text string, ok bool) {
	if m.format == nil {
		return translation, true
	}
	var order []int
	for _, mask := range maskPattern.FindAllString(translation, -1) {
		number, _ := strconv.Atoi(strings.Trim(mask, "{}"))
		order = append(order, number-1)
	}
	for i, directive := range slices.Sorted(slices.Values(order)) {
		if directive != i {
			return "", false
		}
	}
	if len(order) != len(m.directives) {
		return "", false
	}
	spellings, ok := m.spellings(order)
	if !ok {
		return "", false
	}
	var unmasked strings.Builder
	for i, part := range maskPattern.Split(translation, -1) {
		unmasked.WriteString(m.plain(part))
		if i < len(order) {
			unmasked.WriteString(spellings[order[i]])
		}
	}
	return unmasked.String(), true
}

// spellings returns how each directive is written if they stand in the given order.
func (m Masked) spellings(order []int) (spellings []string, ok bool) {
	inTurn := slices.DeleteFunc(slices.Clone(order), func(i int) bool { return !m.directives[i].inTurn })
	moved := !slices.IsSorted(inTurn)
	turn := 0
	for _, d := range m.directives {
		if moved && d.inTurn {
			if !m.format.numbered || strings.Contains(d.text, "*") { // A star takes an argument of its own.
				return nil, false
			}
			turn++
			d.text = "%" + strconv.Itoa(turn) + "$" + d.text[len("%"):]
		}
		spellings = append(spellings, d.text)
	}
	return spellings, true
}

// plain makes text safe to stand between directives.
func (m Masked) plain(text string) string {
	if m.format.doublesApostrophes {
		text = strings.ReplaceAll(text, "'", "''")
	}
	if _, isFormat := m.format.arguments(m.source); !isFormat {
		return text // The source has such signs too.
	}
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(m.format.signs, r) {
			return -1
		}
		return r
	}, text)
}

// InOrder returns a translation of the masked text in which the directives that take
// their arguments in turn have the order of the source again.
func (m Masked) InOrder(translation string) string {
	var inTurn []string
	for i, d := range m.directives {
		if d.inTurn {
			inTurn = append(inTurn, "{"+strconv.Itoa(i+1)+"}")
		}
	}
	next := 0
	return maskPattern.ReplaceAllStringFunc(translation, func(mask string) string {
		if next < len(inTurn) && slices.Contains(inTurn, mask) {
			mask, next = inTurn[next], next+1
		}
		return mask
	})
}

package token

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/coppice-mt/coppice/internal/base/lazy"

	"github.com/coppice-mt/coppice/internal/text/carry"
)

var classOfKind = map[carry.Kind]string{
	carry.URL: URL, carry.Address: Address, carry.Path: Path, carry.Code: Code, carry.Placeholder: Placeholder,
	carry.Tag: Tag, carry.Open: Open, carry.Close: Close,
}

// findClasses returns the carried things, the marks of emphasis and the numbers
// of a line, in order. It also returns the line with the first two masked: a tag
// is blanked, and anything else looks like a name. The rules for words and
// sentences then need know nothing of them, and all offsets still hold.
func (t *Tokenizer) findClasses(line string) (classes []Cut, masked string) {
	text := []byte(line)
	mask := func(cuts []Cut) {
		for _, cut := range cuts {
			first, rest := byte('X'), byte('x')
			if cut.Word == Tag || IsPaired(cut.Word) {
				first, rest = blankedTag, blankedTag
			}
			text[cut.From] = first
			for i := cut.From + 1; i < cut.To; i++ {
				text[i] = rest
			}
		}
		classes = append(classes, cuts...)
		masked = string(text)
	}
	var carried []Cut
	for _, span := range carry.Find(line) {
		carried = append(carried, Cut{span.From, span.To, classOfKind[span.Kind]})
	}
	mask(carried)
	mask(t.findEmphasis(line, masked))
	if !t.Literal {
		classes = append(classes, findNumbers(line, blanked(line, classes))...)
	}
	slices.SortFunc(classes, func(a, b Cut) int { return a.From - b.From })
	return classes, strings.ReplaceAll(masked, string(rune(blankedTag)), " ")
}

// blanked returns a line without its carried things. A number that touches one, as in
// "100%s", is then no part of a word.
func blanked(line string, carried []Cut) string {
	text := []byte(line)
	for _, cut := range carried {
		clear(text[cut.From:cut.To])
	}
	return string(text)
}

// blankedTag masks a tag until emphasis is found, which must not cross one.
const blankedTag = 0

var emphasis = lazy.Compile(`\*\*[^*\s\x00](?:[^*\x00]*[^*\s\x00])?\*\*|\*[^*\s\x00](?:[^*\x00]*[^*\s\x00])?\*`)

// findEmphasis treats the asterisks of Markdown and reStructuredText as tags.
func (t *Tokenizer) findEmphasis(line, masked string) (cuts []Cut) {
	if !strings.Contains(masked, "*") {
		return nil
	}
	for _, match := range emphasis.FindAllStringIndex(masked, -1) {
		from, to := match[0], match[1]
		if inSpacedWord(Last(line[:from])) || inSpacedWord(First(line[to:])) {
			continue // a product, such as 2*x*y
		}
		inside := strings.Trim(masked[from:to], "*")
		mark := (to - from - len(inside)) / 2
		if t.Names && mark == 1 && !strings.ContainsFunc(inside, isBlank) && masked[from:to] == line[from:to] {
			cuts = append(cuts, Cut{from, to, Name})
		} else {
			cuts = append(cuts, Cut{from, from + mark, Open}, Cut{to - mark, to, Close})
		}
	}
	return cuts
}

// inSpacedWord reports whether r is part of a word that only a space or sign ends.
func inSpacedWord(r rune) bool { return r == '_' || IsWordy(r) && !Unspaced(r) }

// A space separates only groups of three digits, and so does the Swiss apostrophe.
var number = lazy.Compile(`\p{Nd}{1,3}(?:[ \x{A0}\x{2009}\x{202F}'’]\d{3}\b)+(?:[.,]\p{Nd}+)?|\p{Nd}+(?:[.,٫٬]\p{Nd}+)*`)

// longestEnding is the most letters after a number that are an ending or a unit,
// as in 15th and 10km. With more, the digits are part of a word.
const longestEnding = 3

func findNumbers(line, masked string) (cuts []Cut) {
	if !strings.ContainsFunc(masked, unicode.IsDigit) {
		return nil
	}
	for _, match := range number.FindAllStringIndex(masked, -1) {
		from, to := match[0], match[1]
		after := masked[to:min(len(masked), to+(longestEnding+1)*utf8.UTFMax)]
		rest := strings.TrimLeftFunc(after, unicode.IsLower)
		ending := utf8.RuneCountInString(after[:len(after)-len(rest)])
		if inSpacedWord(Last(masked[:from])) || inSpacedWord(First(rest)) || ending > longestEnding {
			continue
		}
		cuts = append(cuts, Cut{from, to, classOfNumber(line[from:to])})
	}
	return cuts
}

func classOfNumber(text string) string {
	digits := Digits(text)
	switch {
	case digits == "1":
		return One
	case len(digits) == 4 && utf8.RuneCountInString(text) == 4:
		return Year
	}
	return Number
}

// Digits returns the digits of a number in ASCII, without its separators.
func Digits(number string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsDigit(r) {
			return -1
		}
		// Unicode lays out every set of decimal digits from zero to nine.
		zero := r
		for unicode.IsDigit(zero - 1) {
			zero--
		}
		return '0' + (r-zero)%10
	}, number)
}

package raw

import (
	"slices"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/token"
)

// Translation is what the decoder made of a line.
type Translation struct {
	Words []string
	// WrittenBy gives for each of the words the step of the derivation that wrote
	// it, and ReadBy for each word of the input the step that read it.
	WrittenBy, ReadBy []int
	Terms             []Term
}

// placed is a token of the output.
type placed struct {
	token.Token
	word   int // its position among the translation's words, or -1 if it was added
	origin int // its position in the source if it is of a class, or -1
	// term is its text if it is a term of the glossary.
	term string
}

// placer gives each class of the source its one place in the output.
type placer struct {
	Translation
	source []token.Token
	output []placed
}

// place returns the tokens of a translation. They hold each number, carried thing
// and boundary of the source exactly once, and its paired tags well nested.
func place(source []token.Token, t Translation) []placed {
	p := placer{Translation: t, source: source}
	for i, word := range t.Words {
		p.output = append(p.output, placed{Token: token.Token{Word: word, Text: textio.Untoken(word)}, word: i, origin: -1})
	}
	used := make([]bool, len(source))
	p.joinTerms(used)
	p.fill(used, func(word, position int) bool { return t.WrittenBy[word] == t.ReadBy[position] })
	p.fill(used, func(int, int) bool { return true })
	p.output = slices.DeleteFunc(p.output, func(o placed) bool { return token.IsClass(o.Word) && o.origin < 0 })
	for position, s := range source {
		if token.IsClass(s.Word) && !used[position] {
			p.output = slices.Insert(p.output, p.placeFor(position), placed{Token: token.Token{Word: s.Word, Text: s.Text}, word: -1, origin: position})
		}
	}
	p.encloseWords()
	p.nest()
	return p.output
}

// fill gives each empty class of the output the first unused thing of that class
// that it may take.
func (p *placer) fill(used []bool, mayTake func(word, position int) bool) {
	for i := range p.output {
		o := &p.output[i]
		if o.origin >= 0 || !token.IsClass(o.Word) {
			continue
		}
		for position, s := range p.source {
			if !used[position] && s.Word == o.Word && mayTake(o.word, position) {
				o.origin, o.Text, used[position] = position, s.Text, true
				break
			}
		}
	}
}

// placeFor returns where a thing goes that the rules left out: after the
// translation of the nearest word before it.
func (p *placer) placeFor(position int) int {
	for before := position - 1; before >= 0; before-- {
		for i, o := range slices.Backward(p.output) {
			if o.origin == before || o.origin < 0 && p.WrittenBy[o.word] == p.ReadBy[before] {
				return i + 1
			}
		}
	}
	return 0
}

func (p *placer) indexOf(position int) int {
	return slices.IndexFunc(p.output, func(o placed) bool { return o.origin == position })
}

// encloseWords moves each pair of tags that has lost its content back around the
// translation of that. If there is none, the content is copied.
func (p *placer) encloseWords() {
	for closing, opening := range partners(p.source) { // inner pairs close first
		if opening < 0 || opening > closing || closing == opening+1 {
			continue
		}
		steps := map[int]bool{}
		for _, step := range p.ReadBy[opening+1 : closing] {
			steps[step] = true
		}
		isContent := func(o placed) bool {
			if o.origin >= 0 {
				return opening < o.origin && o.origin < closing
			}
			return o.word >= 0 && steps[p.WrittenBy[o.word]]
		}
		from, to := p.indexOf(opening), p.indexOf(closing)
		if from < to && slices.ContainsFunc(p.output[from:to], isContent) {
			continue
		}
		openTag, closeTag := p.output[from], p.output[to]
		p.output = slices.DeleteFunc(p.output, func(o placed) bool { return o.origin == opening || o.origin == closing })
		first := slices.IndexFunc(p.output, isContent)
		if first < 0 {
			pair := []placed{openTag}
			for _, s := range p.source[opening+1 : closing] {
				pair = append(pair, placed{Token: token.Token{Word: s.Word, Text: s.Text}, word: -1, origin: -1})
			}
			p.output = slices.Insert(p.output, min(from, to), append(pair, closeTag)...)
			continue
		}
		end := len(p.output)
		for !isContent(p.output[end-1]) {
			end--
		}
		p.output = slices.Insert(slices.Insert(p.output, end, closeTag), first, openTag)
	}
}

// nest puts the paired tags back in the order of the source, if they cross.
func (p *placer) nest() {
	partner := partners(p.source)
	var slots, open []int
	var tags []placed
	crossed := false
	for i, o := range p.output {
		if !token.IsPaired(o.Word) {
			continue
		}
		slots, tags = append(slots, i), append(tags, o)
		if last := len(open) - 1; o.Word == token.Open {
			open = append(open, o.origin)
		} else if last >= 0 && open[last] == partner[o.origin] {
			open = open[:last]
		} else {
			crossed = true
		}
	}
	if crossed {
		slices.SortFunc(tags, func(a, b placed) int { return a.origin - b.origin })
		for n, slot := range slots {
			p.output[slot] = tags[n]
		}
	}
}

// dropLoneMarks removes the quotation marks and brackets that lack their partner,
// unless the source has such marks too.
func dropLoneMarks(source []token.Token, output []placed) []placed {
	if len(loneMarks(token.Words(source))) > 0 {
		return output
	}
	words := make([]string, len(output))
	for i, o := range output {
		words[i] = o.Word
	}
	for _, i := range slices.Backward(loneMarks(words)) {
		output = slices.Delete(output, i, i+1)
	}
	return output
}

// loneMarks returns the positions of such marks, in order.
func loneMarks(words []string) (lone []int) {
	for opening, closing := range map[string]string{
		token.OpenQuote: token.CloseQuote, token.OpenInnerQuote: token.CloseInnerQuote,
		"(": ")", "[": "]", "（": "）", "「": "」", "『": "』",
	} {
		var open []int
		for i, word := range words {
			switch {
			case word == opening:
				open = append(open, i)
			case word == closing && len(open) > 0:
				open = open[:len(open)-1]
			case word == closing:
				lone = append(lone, i)
			}
		}
		lone = append(lone, open...)
	}
	slices.Sort(lone)
	return lone
}

package typeset

import (
	"strings"

	"github.com/coppice-mt/coppice/internal/text/token"
)

// learnMarks finds the usual apostrophe and quotation marks. The marks are counted
// in pairs, so that a corpus of mixed habits cannot give one half of each.
func learnMarks(corpus []Sentence) map[string]string {
	marks := map[string]string{}
	for opening, closing := range map[string]string{token.OpenQuote: token.CloseQuote, token.OpenInnerQuote: token.CloseInnerQuote} {
		pairs := map[string]int{}
		for _, s := range corpus {
			opened := ""
			for _, t := range s.Target {
				if t.Word == opening {
					opened = t.Text
				} else if t.Word == closing && opened != "" {
					pairs[opened+" "+t.Text]++
					opened = ""
				}
			}
		}
		if len(pairs) > 0 {
			marks[opening], marks[closing], _ = strings.Cut(commonest(pairs), " ")
		}
	}
	curlyLead := 0
	for _, s := range corpus {
		for _, t := range s.Target {
			if strings.Contains(t.Word, token.Apostrophe) {
				curlyLead += strings.Count(t.Text, "’") - strings.Count(t.Text, "'")
			}
		}
	}
	if curlyLead > 0 {
		marks[token.Apostrophe] = "’"
	}
	return marks
}

// mark spells a quotation mark or apostrophe: as the corpus does or, if that has
// none, as the source does.
func (style *Style) mark(word string, source []token.Token) string {
	if text, known := style.Marks[word]; known {
		return text
	}
	for _, t := range source {
		if t.Word == word {
			return t.Text
		}
	}
	return word
}

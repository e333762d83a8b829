package scoring

import (
	"fmt"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/spelling"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/internal/text/survey"
	"github.com/coppice-mt/coppice/rerank/metric"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

// comparison holds the files of one report. Files that follow the same
// conventions are scored as they are, and get the scores of sacreBLEU. Where they
// differ, the difference is removed if that is safe, and in any case named.
type comparison struct {
	translations []*file // the system's, and perhaps a baseline's
	references   []*file
	warn         func(string)
}

func (c *comparison) files() []*file { return slices.Concat(c.translations, c.references) }

func (c *comparison) reconcile(lowercase bool) {
	for _, f := range c.files() {
		for _, warning := range f.warnings {
			c.warn(warning.Error())
		}
	}
	c.joinMultiwords()
	c.undoEscapes()
	c.checkHabits()
	if lowercase {
		alphabet := casing.Common
		for _, f := range c.references {
			alphabet = alphabet || f.alphabet.Alphabet()
		}
		for _, f := range c.files() {
			f.change(alphabet.Lower)
		}
	}
}

// joinMultiwords writes a treebank's multiword tokens as one, "im" for "in dem",
// if a file of text that it is compared with does so.
func (c *comparison) joinMultiwords() {
	for _, sides := range [][2][]*file{{c.references, c.translations}, {c.translations, c.references}} {
		text := sides[1][0]
		for _, trees := range sides[0] {
			if trees.written == nil || text.written != nil || !contracts(text, trees) {
				continue
			}
			for i := range trees.texts {
				trees.texts[i] = writtenText(trees.written[i], !text.habits.Tokenised())
			}
			c.warn(fmt.Sprintf("%s: its multiword tokens are scored as they are written, not split into words, since %s writes them so", trees.name, text.name))
		}
	}
}

// contracts reports whether a text has the multiword tokens of the same sentences
// in a treebank more often than it has their words.
func contracts(text, trees *file) bool {
	lead := 0
	for i := range min(len(text.texts), len(trees.texts)) {
		has := func(words string) bool {
			pad := func(s string) string { return " " + strings.Join(metric.Tokenize13a(casing.Lower(s)), " ") + " " }
			return strings.Contains(pad(text.texts[i]), pad(words))
		}
		words := textio.Fields(trees.texts[i])
		for _, m := range trees.written[i].Multiwords {
			if has(m.Form) {
				lead++
			}
			if has(strings.Join(words[m.From:m.To], " ")) {
				lead--
			}
		}
	}
	return lead > 0
}

func writtenText(s treebank.Sentence, withItsSpacing bool) string {
	if withItsSpacing {
		return s.Text()
	}
	var forms []string
	for _, t := range s.Tokens() {
		forms = append(forms, t.Form)
	}
	return strings.Join(forms, " ")
}

func (c *comparison) undoEscapes() {
	var usages []spelling.Usage
	for _, f := range c.files() {
		var u spelling.Usage
		for _, text := range f.texts {
			u.Add(text)
		}
		usages = append(usages, u)
	}
	if escapes := spelling.Disputed(usages...); escapes != 0 {
		for _, f := range c.files() {
			f.change(escapes.Undo)
		}
		c.warn(fmt.Sprintf("only some of the files have %v, so those are undone before scoring", escapes))
	}
}

func (c *comparison) checkHabits() {
	files := c.files()
	if i := slices.IndexFunc(files, func(f *file) bool { return f.habits.Unspaced() }); i >= 0 {
		c.warn(fmt.Sprintf("%s: %v, or go by chrF alone", files[i].name, survey.ErrUnspaced))
	}
	for _, f := range c.translations {
		for _, r := range c.references {
			if n, slipped := survey.Slip(f.ids, r.ids); slipped {
				c.warn(fmt.Sprintf("%s: sentence %d has the id %s, but in %s it has %s; sentences are compared by their place, so the files may be shifted",
					f.name, n+1, f.ids[n], r.name, r.ids[n]))
			}
		}
	}
}

// checkTokens warns if one side is tokenised and the other not, and BLEU will
// split neither.
func (c *comparison) checkTokens() {
	a, b := c.translations[0], c.references[0]
	if b.habits.Raw() {
		a, b = b, a
	}
	if a.habits.Raw() && b.habits.Tokenised() && b.written == nil {
		c.warn(fmt.Sprintf("%s is tokenised, but %s is not, and --tokenize none leaves them so", b.name, a.name))
	}
}

// referencesOf returns the references of each of the first n sentences. A blank
// one says that its file has none, unless no file has: as the shortest possible
// reference it would lift the brevity penalty.
func (c *comparison) referencesOf(n int) [][]string {
	references := make([][]string, n)
	for _, f := range c.references {
		missing := 0
		for i, text := range f.texts[:n] {
			if text != "" {
				references[i] = append(references[i], text)
			} else if slices.ContainsFunc(c.references, func(other *file) bool { return other.texts[i] != "" }) {
				missing++
			}
		}
		if missing > 0 {
			c.warn(fmt.Sprintf("%s: %d of %d references are blank, so only the other files count for those sentences", f.name, missing, n))
		}
	}
	for i := range references {
		if references[i] == nil {
			references[i] = []string{""}
		}
	}
	return references
}

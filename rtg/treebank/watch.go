package treebank

import (
	"fmt"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/lazy"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

// symptom is a way in which a line that is read as plain text looks like
// something else.
type symptom struct {
	// clues holds characters of which such a line has at least one. Most lines have
	// none, and are spared the test.
	clues string
	test  func(line string) bool
	// sure says that one such line is evidence. Otherwise it takes several in a row.
	sure         bool
	what, remedy string
}

// streak is how many lines in a row are evidence for a symptom that is not sure.
const streak = 3

var (
	typedDependency = lazy.Compile(`^[a-z_:]+\(\S+-[0-9]+'*, \S+-[0-9]+'*\)$`)
	taggedWord      = lazy.Compile(`^\S+[/_]([A-Z][A-Z0-9$+-]*|[[:punct:]]+|-[LR]RB-)$`)
	chunkRow        = lazy.Compile(`^\S+( \S+){0,3} (O|[BIES]-[A-Za-z]+)$`)
	jsonRecord      = lazy.Compile(`^(\{\s*"[^"]*"\s*:.*\}|\[\s*".*"\s*\]),?$|^"[^"]*"\s*:\s*["\[{0-9]`)
	subtitleTimes   = lazy.Compile(`^[0-9:]+[,.][0-9]{3} --> [0-9:]+[,.][0-9]{3}`)
)

// symptoms are tried in order, and the first that fits explains a line.
var symptoms = []symptom{
	{"(", holdsTree, true, "a bracketed tree", "give --from penn, with nothing else on the trees' lines"},
	{"(", isTypedDependency, true, "Stanford's typed dependencies", "have the parser write CoNLL-U"},
	{"(", isTiburonLine, false, "trees in Tiburon's form", "give --from tiburon"},
	{">", isEgretEdge, true, "an edge of an Egret forest", "give --from egret"},
	{">", sgmlStart.MatchString, true, "SGML", "give --from text:sgml"},
	{">", subtitleTimes.MatchString, true, "the times of a subtitle", "keep only the sentences"},
	{">", isRuleLine, false, "the rules of a grammar", "give --from rtg"},
	{"_#", isWideRow, true, "a row of CoNLL", "give --from conllu"},
	{"\t", hasInnerTab, false, "columns, separated by tabs", "keep one column, with a sentence on each line"},
	{"|", hasFieldBars, false, `fields, separated by "|||"`, "keep one field, with a sentence on each line"},
	{"|", isFactoredSentence, false, "factored text", "give --from factored"},
	{"/_", isTaggedSentence, false, "words with tags", "write them as word|tag, and give --from factored:form,tag"},
	{"-O", isChunkRow, false, "one word a line, with tags", "put each sentence on one line"},
	{`"`, isJSON, false, "JSON", "keep only the sentences, one on each line"},
	{`"`, isMessageID, true, "a PO file", "keep only the sentences, one on each line"},
}

func holdsTree(line string) bool {
	if open := strings.IndexByte(line, '('); open >= 0 && strings.Contains(line, "))") {
		// Prose nests brackets too, but not under a label in capitals, nor as a whole line.
		tree := line[open:]
		label, _ := cutLabel(tree)
		return opensTree(tree) && hasSubtree(tree) && (label == strings.ToUpper(label) || isOneTree(line))
	}
	return line == "(ROOT" || line == "(TOP" || line == "( (S"
}

func isTiburonLine(line string) bool {
	return strings.Contains(line, "))") && looksLikeTiburonTree(line)
}
func isRuleLine(line string) bool { return strings.Contains(line, "->") && looksLikeProduction(line) }
func isWideRow(line string) bool {
	if strings.HasPrefix(line, "#begin document") { // CoNLL 2012
		return true
	}
	if !isDigit(line[0]) {
		return false
	}
	fields := textio.Fields(line)
	blanks := count(fields, func(field string) bool { return field == unset })
	return len(fields) >= len(coreNLP.fields) && isNumber(fields[0]) && blanks > 1 && slices.ContainsFunc(fields[2:], isNumber)
}
func hasInnerTab(line string) bool  { return strings.Contains(line, "\t") }
func hasFieldBars(line string) bool { return strings.Contains(line, " ||| ") }
func isMessageID(line string) bool  { return strings.HasPrefix(line, `msgid "`) }

// These look at one end of a line before they ask a slow pattern.
func isTypedDependency(line string) bool {
	return line[len(line)-1] == ')' && typedDependency.MatchString(line)
}
func isJSON(line string) bool {
	return strings.IndexByte(`{["`, line[0]) >= 0 && jsonRecord.MatchString(line)
}

func isChunkRow(line string) bool {
	last := line[strings.LastIndexByte(line, ' ')+1:]
	return (last == "O" || len(last) > 2 && last[1] == '-') && chunkRow.MatchString(line)
}

func isFactoredSentence(line string) bool {
	return strings.Contains(line, " ") && isFactoredLine(line)
}

func isTaggedSentence(line string) bool {
	first, rest := textio.Cut(line)
	return rest != "" && strings.ContainsAny(first, "/_") &&
		!slices.ContainsFunc(textio.Fields(line), func(token string) bool { return !taggedWord.MatchString(token) })
}

// cluesOf has, for each character, a bit for each symptom that it is a clue to.
var cluesOf = func() (table [256]uint16) {
	for i, s := range symptoms {
		for _, c := range []byte(s.clues) {
			table[c] |= 1 << i
		}
	}
	return table
}()

// watcher reads along with a file that was guessed to be plain text, and warns
// once if it looks like something else after all.
type watcher struct {
	warn   func(line int, err error)
	warned bool

	lines   int      // those that are not blank
	current *symptom // that of the last such line
	run     int      // how many lines in a row have had it
	from    int      // the number of the first of them
}

func (w *watcher) see(c Chunk) {
	line := textio.Trim(c.text)
	if w.warned || line == "" {
		return
	}
	w.lines++
	s := symptomOf(shortened(line))
	if s != w.current {
		w.current, w.run, w.from = s, 0, c.line
	}
	w.run++
	if s != nil && (s.sure || w.run == streak) {
		w.report()
	}
}

// end judges a file that is too short for a streak.
func (w *watcher) end() {
	if !w.warned && w.current != nil && w.run == w.lines {
		w.report()
	}
}

func (w *watcher) report() {
	w.warned = true
	w.warn(w.from, fmt.Errorf("found what looks like %s, but the file is read as plain text; %s, or confirm with --from text", w.current.what, w.current.remedy))
}

func symptomOf(line string) *symptom {
	var possible uint16
	for i := range len(line) {
		possible |= cluesOf[line[i]]
	}
	for i := 0; possible != 0; i, possible = i+1, possible>>1 {
		if possible&1 != 0 && symptoms[i].test(line) {
			return &symptoms[i]
		}
	}
	return nil
}

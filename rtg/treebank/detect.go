package treebank

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

// detect names the format of a file. It lets all lines of a sample vote, so
// that one damaged line at the start cannot turn a treebank into plain text.
func detect(l *lines) (string, error) {
	awaitContent(l)
	var sample []string
	for _, line := range l.sample() {
		if !isBlank(line) {
			sample = append(sample, shortened(textio.Trim(line)))
		}
	}
	switch {
	case len(sample) == 0:
		return text, l.err
	case strings.HasPrefix(sample[0], "<?xml"), strings.HasPrefix(sample[0], "<treex_document"):
		return treex, nil
	case isEgretHeader(sample[0]), 2*count(sample, isEgretEdge) > len(sample):
		return egret, nil
	case looksLikeCoNLL(sample):
		return conllu, nil
	case looksLikeGrammar(sample):
		return grammar, nil
	case looksFactored(sample):
		return factored, nil
	}
	name := pennOrText(sample)
	if name == "" {
		return "", &textio.Error{Name: l.in.Name(), Line: l.number() + slices.IndexFunc(l.ahead, hasContent),
			Err: errors.New("found brackets that may be a tree or plain text; say which with --from penn or --from text")}
	}
	return name, nil
}

// shortened cuts the middle from a long line, whose ends tell its format.
func shortened(line string) string {
	const kept = 2 << 10
	if len(line) > 2*kept {
		return line[:kept] + line[len(line)-kept:]
	}
	return line
}

func hasContent(line string) bool { return !isBlank(line) }

// awaitContent waits for the first line that can tell one format from another.
func awaitContent(l *lines) {
	const patience = 10_000
	for i := range patience {
		line, ok := l.peek(i)
		line = textio.Trim(line)
		comment := line == "" || line[0] == '#' || line[0] == '%'
		startState := strings.TrimRight(line, "0123456789") == "q"
		if !ok || !comment && !startState {
			return
		}
	}
}

func count(sample []string, test func(string) bool) int {
	n := 0
	for _, line := range sample {
		if test(line) {
			n++
		}
	}
	return n
}

func looksLikeCoNLL(sample []string) bool {
	comments := count(sample, func(line string) bool { return line[0] == '#' })
	if comments == len(sample) {
		return slices.ContainsFunc(sample, namesSentence)
	}
	words := count(sample, func(line string) bool {
		if line[0] < '0' || line[0] > '9' {
			return false
		}
		if fields := textio.Fields(line); len(fields) == conllFields {
			_, err := strconv.Atoi(fields[headField])
			if err == nil && slices.Contains(fields, "_") {
				return true
			}
		}
		return strings.Count(line, "\t") >= 3
	})
	return words > 0 && 2*words >= len(sample)-comments || strings.HasPrefix(sample[0], "# sent_id") ||
		strings.HasPrefix(sample[0], "# "+columnsKey)
}

func looksLikeGrammar(sample []string) bool {
	if slices.Equal(textio.Fields(strings.TrimPrefix(sample[0], "%")), []string{"TYPE", "RTG"}) {
		return true
	}
	sample = slices.DeleteFunc(slices.Clone(sample), isGrammarComment)
	rules := count(sample, func(line string) bool {
		state, _, found := strings.Cut(line, "->")
		return found && len(textio.Fields(state)) == 1
	})
	return rules > 0 && 2*rules >= len(sample) && isStartState(sample[0])
}

// looksFactored wants the same number of factors, none empty, on every token.
func looksFactored(sample []string) bool {
	tokens := textio.Fields(excerptOfLines(sample))
	bars := strings.Count(tokens[0], "|")
	return bars > 0 && len(tokens) > 1 && count(tokens, func(token string) bool {
		return strings.Count(token, "|") == bars && !slices.Contains(strings.Split(token, "|"), "")
	})*10 >= len(tokens)*9
}

// excerptOfLines joins the start of a sample, whose lines may be very long.
func excerptOfLines(sample []string) string {
	const most = 4 << 10
	var b strings.Builder
	for _, line := range sample {
		if b.Len() < most {
			b.WriteString(shortened(line) + " ")
		}
	}
	return b.String()
}

// pennOrText tells trees from text, which may have brackets too, or returns "".
func pennOrText(sample []string) string {
	trees := count(sample, opensTree)
	prose := count(sample, func(line string) bool { return line[0] != '(' && line[len(line)-1] != ')' })
	first := sample[0]
	switch {
	case trees > 0 && (trees >= prose || opensTree(first)):
		return penn
	case first[0] != '(', 2*prose >= len(sample):
		return text
	case !textio.IsSpace(first[1]): // as in (NN rain); if it is text, it will not parse
		return penn
	case slices.ContainsFunc(sample, func(line string) bool { return line[len(line)-1] != ')' }):
		return text
	}
	return ""
}

// opensTree reports whether a line starts as a tree does and text hardly would:
// with a bracket that has at most a label before the next bracket or the end.
func opensTree(line string) bool {
	if line[0] != '(' {
		return line == stanfordNoParse
	}
	label, rest := cutLabel(line)
	rest = textio.Trim(rest)
	return rest == "" || rest[0] == '(' || rest == ")" && isRootLabel(label)
}

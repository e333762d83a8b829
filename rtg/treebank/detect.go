package treebank

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/lazy"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

// detect guesses the format of a file. It lets all lines of a sample vote, so
// that one damaged line at the start cannot turn a treebank into plain text.
// A doubt is what speaks against a guess that stands all the same.
//
// No guess is final. In any format but plain text, a line of another is a bad
// sentence. In plain text, a [watcher] looks out for such lines.
func detect(l *lines) (f format, doubt, err error) {
	sample := sampleOf(l)
	if len(sample) == 0 {
		return format{name: text}, nil, l.err
	}
	at := func(err error) error {
		if err == nil {
			return nil
		}
		return &textio.Error{Name: l.in.Name(), Line: l.number() + slices.IndexFunc(l.ahead, hasContent), Err: err}
	}
	switch {
	case looksLikeSGML(sample):
		f = format{name: text, sgml: true}
	case looksLikeXML(sample[0]):
		f.name = treex
	case isEgretHeader(sample[0]), isMajority(sample, isEgretEdge):
		f.name = egret
	case isMajority(sample, isTreeAfterNumber):
		f = format{name: penn, numbered: true}
	case isMajority(sample, isTreeAfterField):
		err = errors.New("found a score or another field before each tree, want the tree alone or after its number; " +
			"cut the field off and keep one tree for each sentence, or for plain text use --from text")
	case looksLikeCoNLL(sample):
		f.name = conllu
	case looksLikeGrammar(sample):
		f.name = grammar
	case looksLikeTiburon(sample):
		f.name = tiburonTree
	case looksFactored(sample):
		f.name = factored
	default:
		f.name, doubt, err = pennOrText(sample)
	}
	return f, at(doubt), at(err)
}

// sampleOf returns the first lines that are not blank, trimmed and shortened.
//
// A sender on a pipe may be waiting for the answer to its first sentence. So we
// wait for another line only while those before it leave the format open.
func sampleOf(l *lines) []string {
	const (
		patience = 10_000 // lines that say nothing
		enough   = 10     // lines that say something, but might all mislead
	)
	for i, doubtful := 0, 0; i < patience && doubtful < enough; i++ {
		line, ok := l.peek(i)
		line = shortened(textio.Trim(line))
		if ok && saysNothing(line) {
			continue
		}
		doubtful++
		if !ok || !isDoubtful(line) {
			break
		}
	}
	var sample []string
	for _, line := range l.sample() {
		if !isBlank(line) {
			sample = append(sample, shortened(textio.Trim(line)))
		}
	}
	return sample
}

var likelyStartState = lazy.Compile(`^(q[0-9]*|q[_A-Z0-9]\S*|S|TOP|ROOT|START|start)$`)

// saysNothing holds for a line that may stand before the first sentence.
func saysNothing(line string) bool {
	return line == "" || line[0] == '#' || line[0] == '%' || strings.HasPrefix(line, "<?xml") || likelyStartState.MatchString(line)
}

// isDoubtful holds for a line that may be plain text as well as something else.
func isDoubtful(line string) bool {
	switch {
	case line[0] == '(':
		label, _ := cutLabel(line)
		return line[len(line)-1] == ')' && !hasSubtree(line) && !isCommonLabel(label) && !isNoParse(line)
	case isFactoredLine(line):
		return !hasTagFactor(line)
	case looksLikeTiburonTree(line):
		return strings.Count(line, "(") == 1 && !isCommonLabel(line[:strings.IndexByte(line, '(')])
	}
	return isDigit(line[0]) && strings.Count(line, "\t") >= leastTabs && !strings.HasPrefix(line, "1\t")
}

// shortened cuts the middle from a long line, whose ends tell its format.
func shortened(line string) string {
	const kept = 16 << 10
	if len(line) > 2*kept {
		return line[:kept] + line[len(line)-kept:]
	}
	return line
}

func hasContent(line string) bool { return !isBlank(line) }

func count(sample []string, test func(string) bool) int {
	n := 0
	for _, line := range sample {
		if test(line) {
			n++
		}
	}
	return n
}

func isMajority(sample []string, test func(string) bool) bool {
	return 2*count(sample, test) > len(sample)
}

// looksLikeXML includes documents that are not Treex, which its reader then names.
func looksLikeXML(first string) bool {
	return slices.ContainsFunc([]string{"<?xml", "<treex_document", "<!DOCTYPE ", "<tmx ", "<xliff ", "<alpino_ds"}, func(start string) bool {
		return strings.HasPrefix(first, start)
	})
}

// leastTabs is the fewest tabs that make a numbered line look like a row of CoNLL.
const leastTabs = 3

func looksLikeCoNLL(sample []string) bool {
	comments := count(sample, func(line string) bool { return line[0] == '#' })
	if key, _ := cutComment(sample[0]); sample[0][0] == '#' && (key == idKey || key == columnsKey || strings.HasPrefix(sample[0], "# text = ")) {
		return true
	}
	if comments == len(sample) {
		return slices.ContainsFunc(sample, namesSentence)
	}
	rows := count(sample, looksLikeRow)
	return rows > 0 && 2*rows >= len(sample)-comments
}

func looksLikeRow(line string) bool {
	if !isDigit(line[0]) {
		return false
	}
	if strings.Count(line, "\t") >= leastTabs {
		return true
	}
	fields := textio.Fields(line)
	if len(fields) != conllFields {
		return false
	}
	_, err := strconv.Atoi(fields[headField])
	return err == nil && slices.Contains(fields, unset)
}

func looksLikeGrammar(sample []string) bool {
	if slices.Equal(textio.Fields(strings.TrimPrefix(sample[0], "%")), []string{"TYPE", "RTG"}) {
		return true
	}
	sample = slices.DeleteFunc(slices.Clone(sample), isGrammarComment)
	rules := count(sample, looksLikeProduction)
	return rules > 0 && 2*rules >= len(sample) && isStartState(sample[0])
}

func looksLikeProduction(line string) bool {
	state, _, found := strings.Cut(line, "->")
	return found && len(textio.Fields(state)) == 1
}

// looksLikeTiburon wants some tree to be more than a word with a bracket, such
// as "file(s)" or "print(x)".
func looksLikeTiburon(sample []string) bool {
	sample = slices.DeleteFunc(slices.Clone(sample), func(line string) bool { return isTiburonComment(line) || line == tiburonNoTree })
	return isMajority(sample, looksLikeTiburonTree) && !slices.ContainsFunc(sample, isTypedDependency) &&
		slices.ContainsFunc(sample, func(line string) bool { return looksLikeTiburonTree(line) && !isDoubtful(line) })
}

// looksFactored wants the same number of factors, none empty, on nearly every token.
func looksFactored(sample []string) bool {
	tokens := firstTokens(sample)
	bars := usualBars(tokens)
	return bars > 0 && len(tokens) > 1 && count(tokens, func(token string) bool { return hasFactors(token, bars+1) })*10 >= len(tokens)*9
}

func hasFactors(token string, n int) bool {
	return strings.Count(token, "|") == n-1 && !slices.Contains(strings.Split(token, "|"), "")
}

func isFactoredLine(line string) bool {
	first, _ := textio.Cut(line)
	n := strings.Count(first, "|") + 1
	return n > 1 && !slices.ContainsFunc(textio.Fields(line), func(token string) bool { return !hasFactors(token, n) })
}

// hasTagFactor reports whether a line has several words with a well-known tag
// among their factors, as no plain text would.
func hasTagFactor(line string) bool {
	return count(textio.Fields(line), func(token string) bool {
		return slices.ContainsFunc(strings.Split(token, "|")[1:], isCommonLabel)
	}) > 1
}

// firstTokens returns the tokens at the start of a sample.
func firstTokens(sample []string) (tokens []string) {
	const most = 1000
	for _, line := range sample {
		if len(tokens) < most {
			tokens = textio.AppendFields(tokens, line)
		}
	}
	return tokens
}

// usualBars returns the median number of bars in a token.
func usualBars(tokens []string) int {
	bars := make([]int, 1, len(tokens)+1)
	for _, token := range tokens {
		bars = append(bars, strings.Count(token, "|"))
	}
	slices.Sort(bars)
	return bars[len(bars)/2]
}

// pennOrText tells trees from text, which may have brackets too.
func pennOrText(sample []string) (name string, doubt, err error) {
	isTree := func(line string) bool { return opensTree(line) && !isDoubtful(line) }
	trees := count(sample, isTree)
	prose := count(sample, func(line string) bool { return line[0] != '(' })
	first := sample[0]
	label, _ := cutLabel(first)
	switch {
	case trees > 0 && (trees >= count(sample, isBareProse) || isTree(first)), isMajority(sample, opensTree):
		return penn, nil, nil
	case first[0] != '(', 2*prose >= len(sample):
		return text, nil, nil
	case isCommonLabel(label) && !textio.IsSpace(first[1]) && isOneBracket(first): // as in (NN rain)
		return penn, nil, nil
	case count(sample, isOneBracket) < len(sample) && !isMajority(sample, isFlatTree):
		return text, nil, nil
	case textio.IsSpace(first[1]):
		return "", nil, errors.New("found brackets that may be a tree or plain text; say which with --from penn or --from text")
	case isFlatTree(first) && strings.ToUpper(label) != label:
		return penn, fmt.Errorf("read %q as a tree with the label %q; if it is plain text, use --from text, and if not, --from penn", excerpt(first), label), nil
	}
	return penn, nil, nil // if it is text, it will not parse
}

// isBareProse holds for a line that cannot even be a part of a tree.
func isBareProse(line string) bool { return line[0] != '(' && line[len(line)-1] != ')' }

// isOneBracket holds for a line that is one bracket with no other inside it.
func isOneBracket(line string) bool {
	return line[0] == '(' && len(line) > 1 && strings.IndexAny(line[1:], "()") == len(line)-2 && line[len(line)-1] == ')'
}

// isFlatTree holds for a label with words, in one bracket.
func isFlatTree(line string) bool {
	_, rest := cutLabel(line)
	return isOneBracket(line) && !textio.IsSpace(line[1]) && textio.Trim(rest) != ")"
}

// opensTree reports whether a line starts as a tree does and text hardly would:
// with a bracket that has at most a label before the next bracket or the end, or
// with a well-known label and a subtree further on.
func opensTree(line string) bool {
	if line[0] != '(' {
		return line == stanfordNoParse
	}
	label, rest := cutLabel(line)
	rest = textio.Trim(rest)
	return rest == "" || rest[0] == '(' || rest == ")" && isRootLabel(label) || isOneTree(line) && !textio.IsSpace(line[1]) && strings.ToUpper(label) == label
}

var preterminal = lazy.Compile(`.\([^\s()]+ [^\s()]+ ?\)`)

// hasSubtree reports whether a bracket with a label and one word stands inside a line.
func hasSubtree(line string) bool { return preterminal.MatchString(line) }

// isOneTree holds for a text whose first bracket closes at its end, and has a subtree.
func isOneTree(s string) bool {
	depth := 0
	for i := range len(s) {
		depth += int(nesting[s[i]])
		if depth <= 0 {
			return i == len(s)-1 && hasSubtree(s)
		}
	}
	return false
}

// commonLabels are those of phrases and words in the Penn Treebank and in textbooks.
var commonLabels = strings.Fields("S SBAR SBARQ SQ SINV FRAG NP VP PP ADJP ADVP IP CP DP AP XP N V A D P Det Adj ROOT TOP")

func isCommonLabel(label string) bool {
	return label != "" && isCapital(label[0]) &&
		(slices.Contains(commonLabels, label) || slices.Contains(universalTags, label) || nearestTags[label] != "")
}

func isCapital(c byte) bool { return 'A' <= c && c <= 'Z' }

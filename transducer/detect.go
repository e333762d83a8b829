package transducer

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/lazy"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

// formatsRead ends the message about a table of another kind.
const formatsRead = "Coppice reads its own rules, Travatar's tree-to-string rules, Moses's phrase tables and Tiburon's transducers"

// chooseFormat returns the format of a table that starts with this line, or "" if
// the line is only a comment. A format that is given stands, unless the table is of
// a kind that Moses's reader would misread in silence.
func chooseFormat(line, given string) (string, error) {
	if given == mosesFormat || given == "" && looksLikeMoses(line) {
		if kind := passesForMoses(line); kind != "" {
			return "", foreignError(kind)
		}
		return mosesFormat, nil
	}
	switch {
	case given != "":
		return given, nil
	case looksLikeTravatar(line):
		return travatarFormat, nil
	case line[0] == '#':
		return "", nil
	case looksLikeTiburon(line) && !parsesAs(parseRule, line):
		return tiburonFormat, nil
	}
	return coppiceFormat, nil
}

func parsesAs(parse func(string, *Rule) (bool, error), line string) bool {
	var r Rule
	found, err := parse(line, &r)
	return found && err == nil && r.Validate() == nil
}

func foreignError(kind string) error { return fmt.Errorf("found %s; %s", kind, formatsRead) }

const (
	synchronousRule = "a rule of a synchronous context-free grammar in the form of cdec, Joshua or Thrax, which parses strings"
	reorderingLine  = "a line of a Moses reordering table, which holds no translation scores: give the phrase table"
)

var (
	leftSideFirst = lazy.Compile(`^\[[^] ,]+\][ \t]*\|\|\|`)
	// wordLinks matches the fourth field of a phrase table.
	wordLinks = lazy.Compile(`^[ \t]*([0-9]+-[0-9]+[ \t]*)+$`)
)

// passesForMoses names the kind of a line that has numbers where a phrase pair has
// its scores, but is none.
func passesForMoses(line string) string {
	fields := strings.Split(line, fieldSeparator)
	switch {
	case len(fields) < 3:
		return ""
	case len(fields) == 3 && areOrientations(textio.Fields(fields[2])):
		return reorderingLine
	case leftSideFirst.MatchString(line) && !isMosesLabel(textio.Trim(fields[1])):
		// Moses escapes brackets, but a table made by other means may not.
		if len(textio.Fields(fields[2])) < len(mosesScores) && (len(fields) == 3 || !wordLinks.MatchString(fields[3])) {
			return synchronousRule
		}
	}
	return ""
}

// areOrientations reports whether the scores are two distributions over three or
// four orientations, one for the phrase before and one for the phrase after.
func areOrientations(scores []string) bool {
	if len(scores) != 6 && len(scores) != 8 {
		return false
	}
	var sums [2]float64
	for i, score := range scores {
		p, _ := strconv.ParseFloat(score, 64) // what is no number spoils the sum
		sums[2*i/len(scores)] += p
	}
	const rounding = 1e-3
	return math.Abs(sums[0]-1) < rounding && math.Abs(sums[1]-1) < rounding
}

// foreignLines tells the lines of other decoders' files, of which the first match counts.
var foreignLines = []struct {
	pattern *lazy.Regexp
	kind    string
}{
	{leftSideFirst, synchronousRule},
	{lazy.Compile(`^\[[^] ]+\] \[[^] ]+\] \|\|\||\[[^] ]+\]\[[^] ]+\].*\|\|\|`), "a hierarchical or syntax rule of Moses"},
	{lazy.Compile(`^\(.*\)[ \t]*\|\|\|`), "a tree-to-string rule in the form of cdec"},
	{lazy.Compile(`^("|x0:).* @ [^ ]+ \|\|\|`), "a hierarchical rule of Travatar, which parses strings"},
	{lazy.Compile(`#[^ ]+ .*\|\|\|.*#[0-9]+ .*\|\|\||\|\|\| [A-Z]+ \|\|\| -?[0-9]`), "a hierarchical or syntax rule of NiuTrans"},
	{lazy.Compile(`^[-+.0-9e ]+ # [^ ]+ # .* # `), "a hierarchical rule of Jane"},
	{lazy.Compile(`^[^ ("]+\(.*\) -> `), "a tree-to-string rule in the form of ISI's GHKM extractor, or Tiburon's without its state"},
	{lazy.Compile(`\|\|\| (\([0-9,]*\) )+\|\|\|`), "a phrase pair with its word links before its scores, as early Moses and Phrasal wrote"},
	{lazy.Compile(`^\[[a-z-]+\]$`), "a section of a decoder's configuration, such as moses.ini: give the table that it names"},
	{lazy.Compile(`^[0-9]+ \|\|\|.*\|\|\|.*=.*\|\|\| *-?[0-9.]+ *$`), "a line of an n-best list"},
}

// explainMisfit improves the error about a line that a format's parser refused, if
// the line belongs to another format.
func explainMisfit(line, format string, err error) error {
	if format == mosesFormat && looksLikeMoses(line) {
		return err
	}
	for _, foreign := range foreignLines {
		if foreign.pattern.MatchString(line) {
			return foreignError(foreign.kind)
		}
	}
	for _, other := range []string{coppiceFormat, travatarFormat, mosesFormat} {
		if other != format && parsesAs(lineParsers[other], line) && (other != mosesFormat || looksLikeMoses(line)) {
			return fmt.Errorf("found a rule in the format %s, want all rules in the format %s", other, format)
		}
	}
	if format == coppiceFormat && strings.Contains(line, fieldSeparator) && !strings.Contains(line, "->") {
		return fmt.Errorf("%w; %s", err, formatsRead)
	}
	return err
}

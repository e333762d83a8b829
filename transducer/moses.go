package transducer

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// A line of a Moses phrase table looks like this; of the fields after the scores
// only the third is needed, which holds sparse features:
//
//	das haus ||| the house ||| 0.6 0.3 0.8 0.4 ||| 0-0 1-1 ||| 5 4 3 ||| rare 1

// mosesScores names the usual four scores as the learners name theirs.
var mosesScores = []string{"fgep", "fgel", "egfp", "egfl"}

// mosesFloor is the logarithm that Moses takes for a probability of 0.
const mosesFloor = -100

// A replacer makes one pass, so what &amp; leaves is not read again.
var mosesEscapes = strings.NewReplacer(
	"&amp;", "&", "&#124;", "|", "&bar;", "|", "&lt;", "<", "&gt;", ">",
	"&apos;", "'", "&quot;", `"`, "&#91;", "[", "&#93;", "]")

// looksLikeMoses wants bare numbers in the third field, where the other formats
// have names. A comment of Coppice's format does not look so by accident.
func looksLikeMoses(line string) bool {
	fields := strings.SplitN(line, fieldSeparator, 4)
	if len(fields) < 3 || strings.Contains(fields[2], "=") {
		return false
	}
	if strings.Contains(fields[0], ` ( "`) || strings.Contains(fields[0], " ( x0:") {
		return false // a treelet of Travatar's, whose features lack their names
	}
	first, _ := textio.Cut(fields[2])
	return first != "" && strings.Trim(first, "0123456789.,eE+-") == ""
}

func parseMoses(line string, r *Rule) (bool, error) {
	fields := strings.Split(line, fieldSeparator)
	if len(fields) < 3 {
		return false, errors.New("want source ||| target ||| scores")
	}
	source, target := textio.Fields(fields[0]), textio.Fields(fields[1])
	switch {
	case len(source) == 0:
		return false, errors.New("found no source words, want at least one")
	case isMosesLabel(source[len(source)-1]) && len(target) > 0 && isMosesLabel(target[len(target)-1]):
		return false, fmt.Errorf("found the label %s of a hierarchical or syntax rule, want a phrase pair", source[len(source)-1])
	}
	r.Source = append(r.Source, Item{Kind: Node, Label: tree.SpanLabel, Arity: len(source)})
	if err := appendMosesWords(&r.Source, source); err != nil {
		return false, err
	}
	if err := appendMosesWords(r.addComponent(), target); err != nil {
		return false, err
	}
	if err := parseMosesScores(textio.Fields(fields[2]), r); err != nil {
		return false, err
	}
	if r.Features = append(r.Features, Feature{"p", 1}); len(target) > 0 {
		r.Features = append(r.Features, Feature{"w", float64(len(target))})
	}
	if len(fields) > 5 {
		return true, parseMosesSparse(textio.Fields(fields[5]), r)
	}
	return true, nil
}

func isMosesLabel(token string) bool {
	return len(token) > 2 && token[0] == '[' && token[len(token)-1] == ']'
}

func appendMosesWords(items *[]Item, tokens []string) error {
	for _, token := range tokens {
		if len(token) > 1 && strings.Contains(token, "|") {
			return fmt.Errorf("found factors in %s, want plain words; a bar in a word is written &#124;", token)
		}
		if strings.Contains(token, "&") {
			token = mosesEscapes.Replace(token)
		}
		*items = append(*items, Item{Kind: Word, Label: token})
	}
	return nil
}

// parseMosesScores takes logarithms. In a table with fewer than the usual four
// scores, or after those, score n is called tmN. The constant e that ends the
// scores of old tables is the count of phrases, which every rule gets anyway.
func parseMosesScores(scores []string, r *Rule) error {
	if n := len(scores); n == 0 {
		return errors.New("found no scores, want probabilities in the third field")
	} else if n == len(mosesScores)+1 && strings.HasPrefix(scores[n-1], "2.718") {
		scores = scores[:n-1]
	}
	for i, text := range scores {
		p, err := strconv.ParseFloat(text, 64)
		if err != nil || !(p >= 0) || math.IsInf(p, 0) {
			return fmt.Errorf("found score %q, want a probability such as 0.25, not its logarithm", text)
		}
		f := Feature{Value: max(math.Log(p), mosesFloor)}
		if len(scores) >= len(mosesScores) && i < len(mosesScores) {
			f.Name = mosesScores[i]
		} else {
			f.Name = "tm" + strconv.Itoa(i+1)
		}
		r.Features = append(r.Features, f)
	}
	return nil
}

func parseMosesSparse(tokens []string, r *Rule) error {
	if len(tokens)%2 != 0 {
		return fmt.Errorf("found the sparse features %q, want a value after each name", strings.Join(tokens, " "))
	}
	for i := 0; i < len(tokens); i += 2 {
		f, err := parseFeature(tokens[i], tokens[i+1])
		if err != nil {
			return err
		}
		r.Features = append(r.Features, f)
	}
	return nil
}

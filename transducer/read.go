package transducer

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

// maxRuleText bounds a line, since its items take many times its size in memory.
const maxRuleText = 1 << 20

// The names of the formats.
const (
	coppiceFormat  = "coppice"
	travatarFormat = "travatar"
	mosesFormat    = "moses"
	tiburonFormat  = "tiburon"
	tropicalFormat = tiburonFormat + ":tropical"
)

// lineParsers holds the formats in which each line stands alone. A parser fills in
// an emptied rule, and reports whether the line holds one.
var lineParsers = map[string]func(line string, r *Rule) (bool, error){
	coppiceFormat: parseRule, travatarFormat: parseTravatar, mosesFormat: parseMoses,
}

// ReadRules reads a rule table, plain or compressed, which messages call by the
// given name. The format is one of these, or "" to detect it:
//
//	coppice
//	travatar
//	moses             a phrase table, whose rules are for a forest of spans
//	tiburon           a tree-to-tree or tree-to-string transducer with probabilities
//	tiburon:tropical  the same with costs
//
// Each step overwrites the rule of the step before. An error ends the sequence.
func ReadRules(r io.Reader, name, format string) iter.Seq2[*Rule, error] {
	return NewRuleReader(r, name, format).Rules()
}

// RuleReader is [ReadRules] for those who want to know more than the rules.
type RuleReader struct {
	from         io.Reader
	name, format string
	line         int
	zeroLines    []int
}

// NewRuleReader takes the arguments of [ReadRules].
func NewRuleReader(r io.Reader, name, format string) *RuleReader {
	return &RuleReader{from: r, name: name, format: format}
}

// Format returns the name of the format, which the first rule has settled.
func (r *RuleReader) Format() string { return r.format }

// Line returns the line of the latest rule, from 1.
func (r *RuleReader) Line() int { return r.line }

// Impossible returns the lines of the rules that were left out because their
// probability is 0, which no feature can express.
func (r *RuleReader) Impossible() []int { return r.zeroLines }

// Rules yields the rules, as [ReadRules] does.
func (r *RuleReader) Rules() iter.Seq2[*Rule, error] {
	return func(yield func(*Rule, error) bool) {
		if err := r.read(func(rule *Rule) bool { return yield(rule, nil) }); err != nil {
			yield(nil, err)
		}
	}
}

func (r *RuleReader) read(use func(*Rule) bool) error {
	if !slices.Contains([]string{"", tiburonFormat, tropicalFormat}, r.format) && lineParsers[r.format] == nil {
		return fmt.Errorf("there is no rule format %q", r.format)
	}
	in, err := textio.NewReader(r.from, r.name)
	if err != nil {
		return err
	}
	var rule Rule
	var parse func(string, *Rule) (bool, error)
	for in.Next() {
		line, err := ruleText(in)
		if err != nil {
			return err
		} else if line == "" {
			continue
		}
		if parse == nil {
			if r.format, err = chooseFormat(line, r.format); err != nil {
				return in.Errorf("%w", err)
			} else if r.format == tiburonFormat || r.format == tropicalFormat {
				return r.readTiburon(in, use)
			} else if parse = lineParsers[r.format]; parse == nil {
				continue // a comment tells nothing
			}
		}
		rule = Rule{Source: rule.Source[:0], Target: rule.Target[:0], Features: rule.Features[:0]}
		found, err := parse(line, &rule)
		if err != nil {
			return in.Errorf("%w", explainMisfit(line, r.format, err))
		} else if !found {
			continue
		}
		if err := rule.Validate(); err != nil {
			return in.Errorf("%w", err)
		}
		if r.line = in.Line(); !use(&rule) {
			return nil
		}
	}
	return in.Err()
}

// ruleText returns the current line, trimmed.
func ruleText(in *textio.Reader) (string, error) {
	line := textio.Trim(in.Text())
	if len(line) > maxRuleText {
		return "", in.Errorf("found a rule of more than %d MiB, which is the limit", maxRuleText>>20)
	}
	return line, nil
}

// addComponent starts a target component, reusing the memory of an earlier rule.
func (r *Rule) addComponent() *[]Item {
	n := len(r.Target)
	r.Target = slices.Grow(r.Target, 1)[:n+1]
	r.Target[n] = r.Target[n][:0]
	return &r.Target[n]
}

// nesting turns brackets into the arities of items in preorder.
type nesting struct {
	items *[]Item
	open  []int
}

func (n *nesting) add(it Item) {
	if len(n.open) > 0 {
		(*n.items)[n.open[len(n.open)-1]].Arity++
	}
	if it.Kind == Node {
		n.open = append(n.open, len(*n.items))
	}
	*n.items = append(*n.items, it)
}

func (n *nesting) close() error {
	if len(n.open) == 0 {
		return errors.New("found a ) that closes nothing")
	}
	n.open = n.open[:len(n.open)-1]
	return nil
}

func (n *nesting) end() error {
	if len(n.open) > 0 {
		return fmt.Errorf("want a ) to close %s", (*n.items)[n.open[len(n.open)-1]].Label)
	}
	return nil
}

// cutVariable splits "x12rest" into 12 and "rest".
func cutVariable(s string) (number int, rest string, ok bool) {
	if s == "" || s[0] != 'x' {
		return 0, s, false
	}
	return cutNumber(s[1:])
}

func cutNumber(s string) (number int, rest string, ok bool) {
	digits := 0
	for digits < len(s) && digits < 6 && '0' <= s[digits] && s[digits] <= '9' {
		number = number*10 + int(s[digits]-'0')
		digits++
	}
	return number, s[digits:], digits > 0
}

func parseFeature(name, value string) (Feature, error) {
	if strings.HasPrefix(name, "#") {
		return Feature{}, fmt.Errorf("found feature %s, want a name that does not start with #: its weight would be read as a comment", name)
	}
	v, err := strconv.ParseFloat(value, 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return Feature{}, fmt.Errorf("found %q as the value of feature %s, want a finite number", value, name)
	}
	return Feature{name, v}, nil
}

// parseFeatures reads name=value tokens, each split at its last "=".
func parseFeatures(text string, r *Rule) error {
	for token, rest := textio.Cut(text); token != ""; token, rest = textio.Cut(rest) {
		at := strings.LastIndexByte(token, '=')
		if at <= 0 {
			return fmt.Errorf("found feature %q, want name=value", token)
		}
		f, err := parseFeature(token[:at], token[at+1:])
		if err != nil {
			return err
		}
		r.Features = append(r.Features, f)
	}
	return nil
}

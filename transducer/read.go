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

// ruleFormat is a text form of rules, one a line.
type ruleFormat struct {
	name string
	// detect reports whether a table that starts with this line is in the format.
	detect func(line string) bool
	// parse fills in an emptied rule, and reports whether the line holds one.
	parse func(line string, r *Rule) (bool, error)
}

// ruleFormats is in the order of detection; the last one takes any table.
var ruleFormats = []ruleFormat{
	{"moses", looksLikeMoses, parseMoses},
	{"travatar", looksLikeTravatar, parseTravatar},
	{"coppice", func(string) bool { return true }, parseRule},
}

// ReadRules reads a rule table, plain or compressed, which messages call by the
// given name. The format is "coppice", "travatar", "moses" for a phrase table,
// whose rules are for a forest of spans, or "" to detect it. Each step
// overwrites the rule of the step before. An error ends the sequence.
func ReadRules(r io.Reader, name, format string) iter.Seq2[*Rule, error] {
	return func(yield func(*Rule, error) bool) {
		if err := readRules(r, name, format, func(rule *Rule) bool { return yield(rule, nil) }); err != nil {
			yield(nil, err)
		}
	}
}

func readRules(r io.Reader, name, format string, use func(*Rule) bool) error {
	chosen := slices.IndexFunc(ruleFormats, func(f ruleFormat) bool { return f.name == format })
	if chosen < 0 && format != "" {
		return fmt.Errorf("there is no rule format %q", format)
	}
	in, err := textio.NewReader(r, name)
	if err != nil {
		return err
	}
	var rule Rule
	for in.Next() {
		line := textio.Trim(in.Text())
		if line == "" {
			continue
		}
		if len(line) > maxRuleText {
			return in.Errorf("found a rule of more than %d MiB, which is the limit", maxRuleText>>20)
		}
		if chosen < 0 {
			chosen = slices.IndexFunc(ruleFormats, func(f ruleFormat) bool { return f.detect(line) })
		}
		rule = Rule{Source: rule.Source[:0], Target: rule.Target[:0], Features: rule.Features[:0]}
		found, err := ruleFormats[chosen].parse(line, &rule)
		if err == nil && found {
			err = rule.Validate()
		}
		if err != nil {
			return in.Errorf("%w", err)
		}
		if found && !use(&rule) {
			return nil
		}
	}
	return in.Err()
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

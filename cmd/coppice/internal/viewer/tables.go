package viewer

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/transducer"
)

// tables holds what the sentences of a page share. Each string and each rule is
// written once, and is then known by its index. Records that come by the
// thousand are kept as columns, since JSON would repeat the names of their fields.
type tables struct {
	Title    string    `json:"title"`
	Features []string  `json:"features"`
	Weights  []float64 `json:"weights"`
	Strings  []string  `json:"strings"`
	Rules    ruleTable `json:"rules"`
	// K is the length of a list, and Scored says that the forests are pruned ones.
	K      int  `json:"k"`
	Scored bool `json:"scored,omitempty"`
	// Form is set on the live page.
	Form *Form `json:"form,omitempty"`

	steps int // the most of each forest
	// searched names the features that a search adds.
	searched  []string
	model     *translate.Model
	chain     []string
	stringIDs map[string]int
	ruleIDs   map[string]int
}

type ruleTable struct {
	// Source, Target and Backoff are strings; the last is empty for an ordinary rule.
	Source   []int    `json:"source"`
	Target   []int    `json:"target"`
	Backoff  []int    `json:"backoff"`
	Tails    []int    `json:"tails"`
	Features []vector `json:"features"`
	// Yields holds the tokens of each target side, with strings for its words.
	Yields [][]int `json:"yields"`
}

// vector is a sparse feature vector: an index, its value, the next index and so on.
type vector []float64

// The significant digits of numbers that the page only prints, and of those that
// it ranks translations by.
const shownDigits, rankedDigits = 4, 7

func rounded(v float64, digits int) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64)
	if math.IsNaN(v) {
		return 0
	}
	return min(max(v, -math.MaxFloat64), math.MaxFloat64) // JSON has no infinity
}

func newTables(e *translate.Engine, title string) *tables {
	t := &tables{
		model: e.Model, Scored: e.Scored, searched: append(rerank.Names(e.Features...), e.Model.Settings.SearchedNames()...),
		Title: title, Features: e.Scorer.Features(), Weights: e.Scorer.Weights(),
		chain: e.Forests.Backoff(), stringIDs: map[string]int{}, ruleIDs: map[string]int{},
	}
	t.intern("")
	return t
}

func (t *tables) intern(text string) int {
	id, ok := t.stringIDs[text]
	if !ok {
		id = len(t.Strings)
		t.Strings = append(t.Strings, text)
		t.stringIDs[text] = id
	}
	return id
}

// rule returns the index of a step's rule. Rules are told apart by their content,
// because the numbers of those made on the fly hold for one chart only.
func (t *tables) rule(c *transducer.Chart, s kbest.Step) int {
	r := c.Rule(s)
	left := (&transducer.Rule{Table: r.Table, Source: r.Source}).String()
	right := strings.TrimPrefix(strings.TrimPrefix(bare(r), left+" ->"), " ")
	source := t.intern(left)
	target := t.intern(right)
	backoff := t.intern(backoffName(t.chain, c, s))
	tails := len(c.Forest().Graph().Tails(s.Edge))
	features := vector{}
	for _, f := range r.Features {
		if !t.isSearched(c, f.Name) {
			features = append(features, float64(c.Scorer().Feature(f.Name)), rounded(f.Value, shownDigits))
		}
	}
	key := fmt.Sprint(source, target, backoff, tails, features)
	id, ok := t.ruleIDs[key]
	if rules := &t.Rules; !ok {
		id, t.ruleIDs[key] = len(rules.Source), len(rules.Source)
		rules.Source, rules.Target = append(rules.Source, source), append(rules.Target, target)
		rules.Backoff, rules.Tails = append(rules.Backoff, backoff), append(rules.Tails, tails)
		rules.Features, rules.Yields = append(rules.Features, features), append(rules.Yields, t.yield(c, s))
	}
	return id
}

// isSearched reports whether a feature's value at a step of a chart comes from a
// search. It then depends on the state, and is no property of the rule.
func (t *tables) isSearched(c *transducer.Chart, name string) bool {
	return c.IsScored() && slices.Contains(t.searched, name)
}

func (t *tables) yield(c *transducer.Chart, s kbest.Step) []int {
	yield := []int{}
	for _, token := range c.Yield(s.Choice) {
		if token >= 0 {
			yield = append(yield, t.intern(c.Text(token)))
		} else {
			yield = append(yield, int(token))
		}
	}
	return yield
}

package viewer

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/kbest"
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
		model: e.Model,
		Title: title, Features: e.Scorer.Features(), Weights: e.Scorer.Weights(),
		chain: e.Forests.Backoff(), stringIDs: map[string]int{}, ruleIDs: map[string]int{},
	}
	t.intern("")
	return t
}

func (t *tables) intern(text string) int {
	id, ok := t.stringIDs[text]
	if !ok {
		id, t.Strings = len(t.Strings), append(t.Strings, text)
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
	source, target, backoff := t.intern(left), t.intern(right), t.intern(backoffName(t.chain, c, s))
	tails, features := len(c.Forest().Graph().Tails(s.Edge)), vector{}
	for _, f := range r.Features {
		features = append(features, float64(c.Scorer().Feature(f.Name)), rounded(f.Value, shownDigits))
	}
	key := fmt.Sprint(source, target, backoff, tails, features)
	id, ok := t.ruleIDs[key]
	if rules := &t.Rules; !ok {
		id, t.ruleIDs[key] = len(rules.Source), len(rules.Source)
		rules.Source, rules.Target = append(rules.Source, source), append(rules.Target, target)
		rules.Backoff, rules.Tails = append(rules.Backoff, backoff), append(rules.Tails, tails)
		rules.Features = append(rules.Features, features)
	}
	return id
}

package transducer_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// readAll returns the rules of a table in Coppice's format, or the error.
func readAll(table, format string) string {
	var lines []string
	for rule, err := range transducer.ReadRules(strings.NewReader(table), "table", format) {
		if err != nil {
			return err.Error()
		}
		lines = append(lines, rule.String())
	}
	return strings.Join(lines, "\n")
}

// tiburonRules maps what follows the start state q to what follows the start rule.
var tiburonRules = map[string]string{
	`q.S(b:NP a:) -> S(v.a q.b) % swap`:   `(S x0:NP@q x1:""@v) -> (S x1 x0) @q ; logp=0`,
	`q.VP(does RB(not) x0:)->ne q.x0 pas`: `(VP "does" (RB "not") x0:""@q) -> "ne" x0 "pas" @q ; logp=0`,
	`q."." -> *e* # 1 @ 3`:                `"." -> @q ; logp=0`,
	`q.C# -> F# """ "a b" -LRB- # 1`:      "\"C#\" -> \"F#\" \"\\\"\" \"a\u00a0b\" \"(\" @q ; logp=0",
	`"r s".A ("x 1":":") -> q."x 1"`:      "(A x0::@q) -> x0 @r\u00a0s ; logp=0",
	"q.a -> b # 0.000000\nq.a -> c":       `"a" -> "c" @q ; logp=0`,
	"q.x0:a -> B(r.x0 c)\nr.a -> d e":     `"a" -> (B "d" "e" "c") @q ; logp=0`,

	`q.A(x0:) -> q.x0 r.x0`:        "table:3: found a copying rule, which uses x0 twice",
	`q.A(x0: x1:) -> q.x0 x1`:      "table:3: found a deleting rule, which has no STATE.x1",
	`q.A(x0: x0:) -> q.x0`:         "table:3: found the variable x0 twice",
	`q.A(x0:) -> q.x1`:             "table:3: found q.x1, but the left side has no variable x1",
	`q.A(x0:) -> q.x0(a)`:          "table:3: found children under a variable",
	`q.a -> etc.`:                  "table:3: found etc., want a state and a variable",
	`q.a ->`:                       "table:3: found the end of the line, want a right side",
	`q.a -> b # 0,5`:               `table:3: found weight "0,5"`,
	`q.a -> b # high`:              `table:3: found weight "high"`,
	`q.a -> b #`:                   `table:3: found the end of the line, want a weight`,
	`q.a -> b # -1`:                `table:3: found weight "-1"`,
	`q -> A(q)`:                    "table:3: found a production of a grammar",
	`q.x0: -> r.x0`:                "table:3: found an epsilon rule that leads to the state r, which has no rules",
	"q.a -> a\nq.x0: -> very q.x0": "table:4: found a cycle of epsilon rules through the state q",
}

func TestTiburonRules(t *testing.T) {
	for rules, want := range tiburonRules {
		got := readAll("% a transducer\nq\n"+rules, "")
		if isError := strings.HasPrefix(want, "table:"); isError && !strings.HasPrefix(got, want) || !isError && got != "[start] (ROOT) -> @q\n"+want {
			t.Errorf("%s\n got %s\nwant %s", rules, got, want)
		}
	}
	if got := readAll("q\nq.a -> b # -2.5", "tiburon:tropical"); !strings.HasSuffix(got, "; cost=-2.5") {
		t.Errorf("a cost is read as %s", got)
	}
	if got := readAll("q.a -> b", ""); !strings.Contains(got, "want the start state") {
		t.Errorf("without a start state: %s", got)
	}
}

// topDownRule is a rule of a random transducer. Its left side is a node over
// variables, a word, or in an epsilon rule a lone variable.
type topDownRule struct {
	state   int
	label   string // which an epsilon rule may lack
	epsilon bool
	labels  []string // of the variables
	states  []int    // likewise
	order   []int    // of the variables on the right, which follow a word of its own
	word    string
	weight  float64
}

const numTopDownStates = 3

func randomTopDownRule(dice *rand.Rand, id int) topDownRule {
	r := topDownRule{state: dice.IntN(numTopDownStates), word: fmt.Sprint("w", id), weight: float64(1+dice.IntN(9)) / 10}
	anyLabel := func() string { return []string{"", "", "", "", "A", "B", "a"}[dice.IntN(7)] }
	switch roll := dice.IntN(8); {
	case roll == 0 && r.state+1 < numTopDownStates:
		r.epsilon, r.label, r.states = true, anyLabel(), []int{r.state + 1}
	case roll < 4:
		r.label = []string{"a", "A"}[dice.IntN(2)] // a word may be spelt like a label
	default:
		r.label = []string{"A", "B"}[dice.IntN(2)]
		for range 1 + dice.IntN(2) {
			r.labels, r.states = append(r.labels, anyLabel()), append(r.states, dice.IntN(numTopDownStates))
		}
	}
	r.order = dice.Perm(len(r.states))
	return r
}

func (r topDownRule) String() string {
	left, right := r.label, r.word
	var variables []string
	for i, label := range r.labels {
		variables = append(variables, fmt.Sprintf("x%d:%s", i, label))
	}
	if r.epsilon {
		left = "x0:" + r.label
	} else if variables != nil {
		left += "(" + strings.Join(variables, " ") + ")"
	}
	for _, i := range r.order {
		right += fmt.Sprintf(" q%d.x%d", r.states[i], i)
	}
	return fmt.Sprintf("q%d.%s -> T(%s) # %v\n", r.state, left, right, r.weight)
}

type weightedText struct {
	text   string
	weight float64
}

// deriveTopDown lists all derivations by the definition of a top-down transducer.
func deriveTopDown(rules []topDownRule, state int, input *tree.Tree) (all []weightedText) {
	for _, r := range rules {
		subtrees := input.Children
		if r.epsilon {
			subtrees = []*tree.Tree{input}
		}
		if r.state != state || r.label != "" && r.label != input.Label || len(subtrees) != len(r.states) {
			continue
		}
		partial := []weightedText{{"(T " + r.word, r.weight}}
		for _, i := range r.order {
			var longer []weightedText
			if r.epsilon || r.labels[i] == "" || r.labels[i] == subtrees[i].Label {
				for _, sub := range deriveTopDown(rules, r.states[i], subtrees[i]) {
					for _, p := range partial {
						longer = append(longer, weightedText{p.text + " " + sub.text, p.weight * sub.weight})
					}
				}
			}
			partial = longer
		}
		for _, p := range partial {
			all = append(all, weightedText{p.text + ")", p.weight})
		}
	}
	return all
}

func randomTopDownInput(dice *rand.Rand, depth int) *tree.Tree {
	if depth > 1 || dice.IntN(4) == 0 {
		return tree.NewWord([]string{"a", "A"}[dice.IntN(2)])
	}
	node := tree.NewNode([]string{"A", "B"}[dice.IntN(2)])
	for range 1 + dice.IntN(2) {
		node.Children = append(node.Children, randomTopDownInput(dice, depth+1))
	}
	return node
}

func inBrackets(t *tree.Tree) string {
	if t.Word {
		return t.Label
	}
	text := "(" + t.Label
	for _, child := range t.Children {
		text += " " + inBrackets(child)
	}
	return text + ")"
}

func TestTiburonTransducersDeriveWhatTheyDefine(t *testing.T) {
	dice, derivable := rand.New(rand.NewPCG(5, 6)), 0
	for range 400 {
		var rules []topDownRule
		table := "q0\n"
		for id := range 24 {
			rules = append(rules, randomTopDownRule(dice, id))
			table += rules[id].String()
		}
		if strings.Contains(readAll(table, ""), "which has no rules") {
			continue
		}
		// By way of Coppice's format, which must hold all that Tiburon's does.
		model, input := compile(t, readAll(table, "")), randomTopDownInput(dice, 0)
		scorer := transducer.NewScorer(model, nil)
		scorer = scorer.WithWeights(scorer.Vector(map[string]float64{"logp": 1}))
		chart := must.Get(scorer.Chart(must.Get(transducer.NewDecoder(model, nil).Apply(input.Forest()))))
		want := deriveTopDown(rules, 0, input)
		weights := map[string]float64{} // each rule writes its own word, so a tree has one derivation
		for _, d := range want {
			weights[d.text] = d.weight
		}
		var scores []float64
		for got := range chart.KBest(false) {
			text := inBrackets(got.Tree())
			if !(math.Abs(got.Score-math.Log(weights[text])) < 1e-5) {
				t.Fatalf("%s%s gives %s with ln %v, want %v", table, inBrackets(input), text, got.Score, weights[text])
			}
			delete(weights, text)
			scores = append(scores, -got.Score)
		}
		if len(scores) != len(want) || !slices.IsSorted(scores) {
			t.Fatalf("%s%s gives the costs %v, want %d in order", table, inBrackets(input), scores, len(want))
		}
		derivable += min(len(want), 1)
	}
	if derivable < 100 {
		t.Errorf("only %d inputs had a derivation", derivable)
	}
}

// wantRulesBack wants whatever rules are accepted to read back the same from
// Coppice's format.
func wantRulesBack(t *testing.T, table, format string) {
	for rule, err := range transducer.ReadRules(strings.NewReader(table), "table", format) {
		if err != nil {
			return
		}
		if want := rule.String(); readAll(want, "coppice") != want {
			t.Fatalf("%s reads back as %s", want, readAll(want, "coppice"))
		}
	}
}

func FuzzTiburonTransducer(f *testing.F) {
	for rules := range tiburonRules {
		f.Add("q\n" + rules)
	}
	f.Fuzz(func(t *testing.T, table string) { wantRulesBack(t, table, "tiburon") })
}

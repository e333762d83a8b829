package transducer

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/base/tiburon"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

// Tiburon has extended top-down tree transducers (May and Knight 2006). A file holds
// the start state and then rules, whose right sides are trees or strings:
//
//	q
//	q.S(x0:NP x1:) -> S(verb.x1 q.x0) # 0.8
//	verb.falls -> disgyn
//
// A rule that uses each variable once is a rule of ours of rank 1. The state on the
// left is the rule's, and that before a variable on the right is its frontier's.

// The features that hold the weights of Tiburon's rules.
const (
	// LogProbabilityFeature is the natural logarithm of a probability.
	LogProbabilityFeature = "logp"
	// CostFeature is a weight of the tropical semiring, where less is better.
	CostFeature = "cost"
)

// tiburonRule is a rule as it was read. It has no features yet, and its source may
// be a lone frontier.
type tiburonRule struct {
	state          string
	source, target []Item
	weight         float64 // a logarithm, as in package rtg
	line           int
	// outermost is, in a composition, the epsilon rule that it stands for.
	outermost *tiburonRule
}

// looksLikeTiburon wants a comment, a start state, or a rule that lacks one before it.
func looksLikeTiburon(line string) bool {
	s := tiburon.Scanner{Rest: line}
	if s.AtEnd() {
		return true
	}
	if _, err := s.Symbol("."); err != nil || line[0] == '[' || strings.Contains(line, fieldSeparator) {
		return false
	}
	return s.Joined(".") && strings.Contains(line, tiburon.Arrow) || s.AtEnd() && !strings.Contains(line, "=")
}

// readTiburon reads a transducer from the current line on. It reads all of it before
// it hands on a rule, as any may be needed to remove the epsilon rules.
func (r *RuleReader) readTiburon(in *textio.Reader, use func(*Rule) bool) error {
	scale := rtg.Probabilities
	if r.format == tropicalFormat {
		scale = rtg.Costs
	}
	var start string
	var rules []*tiburonRule
	for more := true; more; more = in.Next() {
		line, err := ruleText(in)
		if err != nil {
			return err
		}
		s := tiburon.Scanner{Rest: line, Room: maxRuleText}
		var rule *tiburonRule
		switch {
		case s.AtEnd():
		case start == "":
			if start, err = s.StartState(); err != nil {
				err = explainMisfit(line, r.format, err)
			}
			r.line = in.Line()
		default:
			rule, err = scanTiburonRule(&s, scale)
		}
		switch {
		case err != nil:
			return in.Errorf("%w", err)
		case rule == nil:
		case math.IsInf(rule.weight, -1):
			r.zeroLines = append(r.zeroLines, in.Line())
		default:
			rule.line, rules = in.Line(), append(rules, rule)
		}
	}
	if in.Err() != nil || len(rules) == 0 {
		return in.Err()
	}
	rules, err := removeEpsilons(rules, tiburonName(start), in.Name())
	if err != nil || !use(StartRule(tiburonName(start))) {
		return err
	}
	for _, rule := range rules {
		converted := rule.convert(scale)
		if err := converted.Validate(); err != nil {
			return &textio.Error{Name: in.Name(), Line: rule.line, Err: err}
		}
		r.line = rule.line
		if !use(converted) {
			break
		}
	}
	return nil
}

func (t *tiburonRule) convert(scale rtg.Scale) *Rule {
	weight := Feature{LogProbabilityFeature, t.weight}
	if scale == rtg.Costs {
		weight = Feature{CostFeature, scale.Value(t.weight)}
	}
	// Rules that were composed share their sources, and the caller may change its rule.
	return &Rule{Source: slices.Clone(t.source), State: t.state, Target: [][]Item{slices.Clone(t.target)}, Features: []Feature{weight}}
}

// breaksAsSpaces removes what no rule may hold.
var breaksAsSpaces = strings.NewReplacer("\n", " ", "\r", " ", "\x00", " ")

// tiburonName returns a label or state as the reader of Tiburon's trees gives it.
func tiburonName(symbol string) string {
	name := breaksAsSpaces.Replace(rtg.Label(symbol))
	if name == "" {
		return "_"
	}
	return textio.Token(name)
}

func tiburonWord(symbol string) Item {
	return Item{Kind: Word, Label: treebank.Unescape(tiburonName(symbol))}
}

func scanTiburonRule(s *tiburon.Scanner, scale rtg.Scale) (*tiburonRule, error) {
	state, err := s.Symbol(".", tiburon.Arrow)
	if err != nil {
		return nil, err
	}
	if !s.Accept(".") {
		if s.Accept(tiburon.Arrow) {
			return nil, errors.New("found a production of a grammar, want a rule of a transducer, as in q.NP(x0:) -> q.x0; kbest --rtg reads tree grammars")
		}
		return nil, fmt.Errorf(`found %s after %.40s, want a rule of Tiburon's, with a state, a dot and a tree, as in q.NP(x0:) -> q.x0`, s.Found(), state)
	}
	left, err := s.Tree(nil, scanLeftNode)
	if err != nil {
		return nil, err
	}
	if !s.Accept(tiburon.Arrow) {
		return nil, fmt.Errorf(`found %s, want "->" after the left side`, s.Found())
	}
	var right []tiburon.Node
	for !s.AtEnding() {
		if right, err = s.Tree(right, scanRightNode); err != nil {
			return nil, err
		}
	}
	if len(right) == 0 {
		return nil, fmt.Errorf("found %s, want a right side, or %s for no words", s.Found(), tiburon.Empty)
	}
	rule := &tiburonRule{state: tiburonName(state)}
	weight, err := s.Ending()
	if err == nil && weight != "" {
		rule.weight, err = scale.Parse(weight)
	}
	if err != nil {
		return nil, err
	}
	return rule, rule.link(left, right)
}

// scanLeftNode reads a symbol, or a variable with the label that it wants, if any.
func scanLeftNode(s *tiburon.Scanner) (node tiburon.Node, err error) {
	if node.Symbol, err = s.Symbol(":", tiburon.Arrow); err != nil {
		return node, err
	}
	node.Variable = s.Joined(":")
	if node.Variable && tiburon.SymbolLength(s.Rest, tiburon.Arrow) > 0 {
		node.Qualifier, err = s.Symbol(tiburon.Arrow)
	}
	return node, err
}

// scanRightNode reads a symbol, or a variable with the state before it.
func scanRightNode(s *tiburon.Scanner) (node tiburon.Node, err error) {
	const quoteDots = "want a state and a variable around the dot, as in q.x0, or a word in quotes"
	if s.Accept(".") {
		return node, errors.New("found a dot, " + quoteDots)
	}
	if node.Symbol, err = s.Symbol("."); err != nil || !s.Joined(".") {
		return node, err
	}
	if tiburon.SymbolLength(s.Rest) == 0 {
		return node, fmt.Errorf("found %.40s., %s", node.Symbol, quoteDots)
	}
	node.Qualifier, node.Variable = node.Symbol, true
	node.Symbol, err = s.Symbol()
	return node, err
}

// linearOnly ends the messages about copying and deleting.
const linearOnly = "Coppice's transducers are linear and nondeleting, so the right side must use each variable once"

// link fills in the two sides, and gives each frontier the state that the right
// side asks of its variable.
func (t *tiburonRule) link(left, right []tiburon.Node) error {
	type variable struct{ number, at int } // among the frontiers, and in the source
	variables := map[string]variable{}
	for at, node := range left {
		item := Item{Kind: Node, Label: tiburonName(node.Symbol), Arity: node.Children}
		if node.Variable {
			if _, taken := variables[node.Symbol]; taken {
				return fmt.Errorf("found the variable %.40s twice on the left, want a name for each", node.Symbol)
			}
			variables[node.Symbol] = variable{len(variables), at}
			item = (Item{Kind: Frontier, Label: AnyLabel})
			if node.Qualifier != "" {
				item.Label = tiburonName(node.Qualifier)
			}
		} else if node.Children == 0 {
			item = tiburonWord(node.Symbol)
		}
		t.source = append(t.source, item)
	}
	for _, node := range right {
		item := Item{Kind: Node, Label: tiburonName(node.Symbol), Arity: node.Children}
		if node.Variable {
			v, known := variables[node.Symbol]
			if !known {
				return fmt.Errorf("found %.40s.%.40s, but the left side has no variable %.40[2]s; a word with a dot needs quotes", node.Qualifier, node.Symbol)
			}
			if t.source[v.at].State.Rank > 0 {
				return fmt.Errorf("found a copying rule, which uses %.40s twice; %s", node.Symbol, linearOnly)
			}
			t.source[v.at].State = State{tiburonName(node.Qualifier), 1}
			item = Item{Kind: Frontier, Var: v.number}
		} else if node.Children == 0 && node.Symbol != tiburon.Empty { // that stays a node, over no words
			item = tiburonWord(node.Symbol)
		}
		t.target = append(t.target, item)
	}
	for at, node := range left {
		if node.Variable && t.source[at].State.Rank == 0 {
			return fmt.Errorf("found a deleting rule, which has no STATE.%.40s on the right; %s", node.Symbol, linearOnly)
		}
	}
	if len(right) == 1 && right[0].Symbol == tiburon.Empty && !right[0].Variable {
		t.target = nil
	}
	return nil
}

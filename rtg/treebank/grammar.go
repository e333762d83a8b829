package treebank

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// maxUnfolding bounds the steps that turn a grammar into a forest: about four
// for each edge.
const maxUnfolding = 4 * maxEdges

func isGrammarComment(line string) bool { return isBlank(line) || line[indent(line)] == '%' }

func isStartState(line string) bool {
	line, _, _ = strings.Cut(line, "%")
	state, rest := textio.Cut(line)
	return state != "" && isBlank(rest) && !strings.Contains(state, "->") && !strings.ContainsAny(state, "()")
}

// cutGrammar takes a grammar, which lasts until the next start state.
func (l *lines) cutGrammar() (Chunk, bool) {
	if !l.skip(isGrammarComment) {
		return Chunk{}, false
	}
	for n := 1; ; n++ {
		if line, ok := l.peek(n); !ok || isStartState(line) {
			return l.takeIfWhole(n)
		}
	}
}

// parseGrammar reads an acyclic grammar. One with no rules is the empty sentence.
func parseGrammar(text string) (*tree.Forest, error) {
	g, err := rtg.Read(strings.NewReader(text), "", rtg.Probabilities)
	if e, ok := errors.AsType[*textio.Error](err); ok {
		return nil, &lineError{e.Err, max(e.Line-1, 0)}
	} else if err != nil {
		return nil, err
	}
	if g.Graph().NumEdges() == 0 {
		return nil, nil
	}
	u, err := newUnfolder(g)
	if err != nil {
		return nil, err
	}
	roots := u.state(g.Start(), 0)
	if u.err != nil {
		return nil, u.err
	}
	if len(roots) > 1 || roots[0].word {
		for _, root := range roots {
			u.builder.AddEdge(root.score, root.node)
		}
		u.builder.AddNode(tree.Symbol{Added: true})
	}
	return checked(&u.builder)
}

// unfolder turns a grammar into a forest. A state may stand anywhere in a
// sentence and have several labels, but a forest node has one place and one
// label. So a state becomes a choice of nodes for each place, and a production
// an edge for each way to choose among its children.
type unfolder struct {
	grammar *rtg.Grammar
	useful  []rtg.EdgeID // per state, its best edge, or -1 if it derives nothing
	builder tree.Builder
	done    map[placedState][]choice
	active  []bool // per state: it is being unfolded
	depth   int
	work    int
	err     error
}

type placedState struct {
	state rtg.NodeID
	from  int
}

// choice is a forest node that can stand for a subtree. Words have no edges to
// hold a weight, so theirs is passed up.
type choice struct {
	node  tree.NodeID
	score float64
	to    int
	word  bool
}

// expansion is a label with the choices for each of its children, if any.
type expansion struct {
	label    string
	score    float64
	children [][]choice
}

func newUnfolder(g *rtg.Grammar) (*unfolder, error) {
	// With every weight at 1 no cycle gains, so this finds just the useful states.
	weights := make([]float64, g.Graph().NumEdges())
	for e := range weights {
		if math.IsInf(g.Weight(rtg.EdgeID(e)), -1) {
			weights[e] = math.Inf(-1)
		}
	}
	best, err := rtg.BestDerivations(g.Graph(), weights, g.Start())
	if err != nil {
		return nil, fmt.Errorf("found a grammar whose start state %s derives no tree", excerpt(g.State(g.Start())))
	}
	return &unfolder{grammar: g, useful: best.Edges, done: map[placedState][]choice{}, active: make([]bool, len(best.Edges))}, nil
}

// spend counts work, and reports whether the unfolding may go on.
func (u *unfolder) spend(work int) bool {
	u.work += work
	if u.err == nil && u.work > maxUnfolding {
		u.err = errTooLarge
	}
	if u.err == nil && u.depth > 2*maxDepth {
		u.err = errTooDeep
	}
	return u.err == nil
}

// state returns the choices for a state whose words start at from.
func (u *unfolder) state(q rtg.NodeID, from int) []choice {
	choices, ok := u.done[placedState{q, from}]
	if !ok {
		choices = u.build(u.expand(nil, q, from, 0), from)
		u.done[placedState{q, from}] = choices
	}
	return choices
}

// expand appends the expansions of a state, following chain rules.
func (u *unfolder) expand(out []expansion, q rtg.NodeID, from int, score float64) []expansion {
	if u.active[q] && u.err == nil {
		u.err = fmt.Errorf("found a cycle through state %s, want an acyclic grammar; kbest --rtg takes cyclic ones", excerpt(u.grammar.State(q)))
	}
	u.active[q] = true
	u.depth++
	for e, end := u.grammar.Graph().Edges(q); e < end && u.spend(4); e++ {
		tails := u.grammar.Graph().Tails(e)
		weight := score + u.grammar.Weight(e)
		if math.IsInf(weight, -1) || slices.ContainsFunc(tails, func(t rtg.NodeID) bool { return u.useful[t] < 0 }) {
			continue
		}
		if right := u.grammar.Right(e); right[0].State {
			out = u.expand(out, tails[0], from, weight)
		} else {
			x := u.treelet(&right, &tails, from)
			x.score = weight
			out = append(out, x)
		}
	}
	u.active[q] = false
	u.depth--
	return out
}

// treelet consumes one subtree of a right side, with the states in it.
func (u *unfolder) treelet(items *[]rtg.Item, tails *[]rtg.NodeID, from int) expansion {
	top := (*items)[0]
	*items = (*items)[1:]
	x := expansion{label: rtg.Label(top.Symbol)}
	u.depth++
	for i := 0; i < top.Children && u.spend(1); i++ {
		var choices []choice
		if (*items)[0].State {
			choices = u.state((*tails)[0], from)
			*items, *tails = (*items)[1:], (*tails)[1:]
		} else {
			choices = u.build([]expansion{u.treelet(items, tails, from)}, from)
		}
		if u.err == nil {
			x.children = append(x.children, choices)
			from = choices[0].to
		}
	}
	u.depth--
	return x
}

// build adds one node for each word and each label among the expansions.
func (u *unfolder) build(expansions []expansion, from int) []choice {
	if u.err == nil && from >= maxWords {
		u.err = errTooLong
	}
	if !u.spend(1) {
		return nil
	}
	var choices []choice
	var labels []string
	byLabel := map[string][]expansion{}
	for _, x := range expansions {
		if len(x.children) == 0 {
			word := u.builder.AddWord(tree.Symbol{Label: token(x.label)}, from)
			choices = append(choices, choice{word, x.score, from + 1, true})
		} else if byLabel[x.label] = append(byLabel[x.label], x); len(byLabel[x.label]) == 1 {
			labels = append(labels, x.label)
		}
	}
	for _, label := range labels {
		for _, x := range byLabel[label] {
			u.addEdges(x.children, make([]tree.NodeID, 0, len(x.children)), x.score)
		}
		first := byLabel[label][0].children
		choices = append(choices, choice{node: u.builder.AddNode(tree.Symbol{Label: token(label)}), to: first[len(first)-1][0].to})
	}
	return choices
}

// addEdges adds an edge for each way to complete chosen from the children.
func (u *unfolder) addEdges(children [][]choice, chosen []tree.NodeID, score float64) {
	if len(children) == 0 {
		u.spend(1 + len(chosen))
		u.builder.AddEdge(score, chosen...)
		return
	}
	for _, c := range children[0] {
		if u.err == nil {
			u.addEdges(children[1:], append(chosen, c.node), score+c.score)
		}
	}
}

// appendGrammar appends a forest as a grammar with a state for each inner node.
func appendGrammar(out []byte, f *tree.Forest) ([]byte, error) {
	g := f.Graph()
	state := func(n tree.NodeID) string { return "q" + strconv.Itoa(int(f.Root()-n)) }
	item := func(n tree.NodeID) rtg.Item {
		if f.Node(n).Word {
			return rtg.Item{Symbol: quoted(f.Node(n).Label)}
		}
		return rtg.Item{Symbol: state(n)}
	}
	var productions []rtg.Production
	if !f.Empty() && f.Node(f.Root()).Word {
		productions = append(productions, rtg.Production{State: "q0", Right: []rtg.Item{item(f.Root())}})
	}
	for n := f.Root(); n >= 0; n-- {
		for e, end := g.Edges(n); e < end; e++ {
			var right []rtg.Item
			if node := f.Node(n); !node.Added || node.Label != "" {
				right = append(right, rtg.Item{Symbol: grammarLabel(node.Label), Children: len(g.Tails(e))})
			}
			for _, t := range g.Tails(e) {
				right = append(right, item(t))
			}
			productions = append(productions, rtg.Production{State: state(n), Right: right, Weight: f.Score(e)})
		}
	}
	grammar, unwritable := rtg.NewGrammar("q0", productions)
	if unwritable != nil {
		out, _ = appendGrammar(out, new(tree.Forest))
		return out, fmt.Errorf("%w: %w", ErrUnwritable, unwritable)
	}
	buf := bytes.NewBuffer(out)
	err := grammar.Write(buf, rtg.Probabilities)
	return buf.Bytes(), err
}

func quoted(word string) string { return rtg.Quote(token(word)) }

// grammarLabel leaves a label bare if it is surely safe so.
func grammarLabel(label string) string {
	if label != "" && strings.Trim(label, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == "" {
		return label
	}
	return quoted(label)
}

package rtg

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/base/tiburon"
)

// maxItems limits the size of a grammar that is read: the symbols of all rules.
const maxItems = 2_000_000

// Read reads a grammar in the text form of Tiburon (May and Knight 2006): the
// start state, and then one production a line. Messages call r by the given name.
//
//	% a comment
//	q
//	q -> S(n "fell") # 0.8
//	n -> NP(rain)
func Read(r io.Reader, name string, scale Scale) (*Grammar, error) {
	in, err := textio.NewReader(r, name)
	if err != nil {
		return nil, err
	}
	var start string
	var productions []Production
	room := maxItems
	for in.Next() {
		s := tiburon.Scanner{Rest: in.Text(), Room: room}
		switch {
		case s.AtEnd():
		case start == "":
			start, err = s.StartState()
		default:
			var p Production
			p, err = readProduction(&s, scale)
			productions, room = append(productions, p), s.Room-1
		}
		if err != nil {
			return nil, in.Errorf("%w", err)
		}
	}
	if err := in.Err(); err != nil {
		return nil, err
	}
	if start == "" {
		return nil, in.Errorf("found no grammar, want a start state and productions")
	}
	return NewGrammar(start, productions)
}

// Write writes the grammar in the form that [Read] reads. Every production has
// its weight, without which Tiburon misreads some symbols.
func (g *Grammar) Write(w io.Writer, scale Scale) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%% TYPE RTG\n%s\n", g.states[g.Start()])
	var right []byte
	for n, state := range g.states {
		for e, end := g.graph.Edges(NodeID(n)); e < end; e++ {
			right = appendTree(right[:0], g.rights[e])
			fmt.Fprintf(out, "%s -> %s # %s\n", state, right, scale.format(g.weights[e]))
		}
	}
	return out.Flush()
}

func readProduction(s *tiburon.Scanner, scale Scale) (p Production, err error) {
	if p.State, err = s.Symbol(tiburon.Arrow); err != nil {
		return p, err
	}
	if !s.Accept(tiburon.Arrow) {
		if strings.Contains(p.State, ".") && strings.Contains(s.Rest, tiburon.Arrow) {
			return p, errors.New("found a rule of a transducer, want a tree grammar; compile reads transducers")
		}
		return p, fmt.Errorf(`found %s, want "->" after the state`, s.Found())
	}
	nodes, err := s.Tree(nil, tiburon.Plain)
	if errors.Is(err, tiburon.ErrTooLarge) {
		return p, fmt.Errorf("found a grammar of more than %d symbols, which is the limit", maxItems)
	} else if err != nil {
		return p, err
	}
	p.Right = make([]Item, len(nodes))
	for i, node := range nodes {
		p.Right[i] = Item{Symbol: node.Symbol, Children: node.Children}
	}
	isString := len(nodes) == 1 && !s.AtEnding() && tiburon.SymbolLength(s.Rest) > 0
	weight, err := s.Ending()
	if err != nil && isString {
		return p, fmt.Errorf("%w; a context-free grammar of strings is not read, so put a label over each right side, as in S(np vp)", err)
	} else if err == nil && weight != "" {
		p.Weight, err = scale.Parse(weight)
	}
	return p, err
}

// checkSymbol refuses what would not be read back as one symbol. On a line that
// [Grammar.Write] writes, a weight or a bracket follows every label.
func checkSymbol(symbol string) error {
	line := symbol
	if strings.ContainsAny(symbol, "#@") {
		line += " # 1"
	}
	if symbol == "" || tiburon.SymbolLength(line) != len(symbol) || strings.ContainsAny(symbol, "\r\n") {
		return fmt.Errorf("found symbol %q, want one that is quoted or has none of ( ) \" %% and spaces", symbol)
	}
	return nil
}

// checkState is for a symbol that stands before an arrow.
func checkState(state string) error {
	if !strings.HasPrefix(state, `"`) && strings.Contains(state, tiburon.Arrow) {
		return fmt.Errorf("found state %q, want one that is quoted or has no ->", state)
	}
	return checkSymbol(state)
}

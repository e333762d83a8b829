package rtg

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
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
		s := scanner{rest: in.Text(), room: room}
		switch {
		case s.atEnd():
		case start == "":
			if start, err = s.symbol(); err == nil && !s.atEnd() {
				err = fmt.Errorf("found %s after %s, want the start state alone on the first line", s.found(), start)
			}
		default:
			var p Production
			p, err = s.production(scale)
			productions, room = append(productions, p), s.room-1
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

// scanner consumes one line.
type scanner struct {
	rest string
	room int // how many more items the grammar may have
}

// atEnd skips spaces and reports whether at most a comment is left.
func (s *scanner) atEnd() bool {
	s.rest = strings.TrimLeft(s.rest, " \t")
	return s.rest == "" || s.rest[0] == '%'
}

func (s *scanner) accept(mark string) (found bool) {
	if !s.atEnd() {
		s.rest, found = strings.CutPrefix(s.rest, mark)
	}
	return found
}

// found describes what comes next, for an error message.
func (s *scanner) found() string {
	if s.atEnd() {
		return "the end of the line"
	}
	return fmt.Sprintf("%.20q", s.rest)
}

func (s *scanner) production(scale Scale) (p Production, err error) {
	if p.State, err = s.symbol(); err != nil {
		return p, err
	}
	if !s.accept("->") {
		return p, fmt.Errorf(`found %s, want "->" after the state`, s.found())
	}
	if p.Right, err = s.tree(); err != nil {
		return p, err
	}
	if s.accept("#") {
		if p.Weight, err = scale.parse(s.number()); err != nil {
			return p, err
		}
	}
	if s.accept("@") { // ties matter only to Tiburon's training
		tie := s.number()
		if _, err := strconv.Atoi(tie); err != nil {
			return p, fmt.Errorf("found tie %.20q, want an integer", tie)
		}
	}
	if !s.atEnd() {
		return p, fmt.Errorf(`found %s after the tree, want "# weight" or the end of the line`, s.found())
	}
	return p, nil
}

func (s *scanner) tree() ([]Item, error) {
	var items []Item
	var open []int
	for {
		symbol, err := s.symbol()
		if err != nil {
			if len(open) > 0 && items[open[len(open)-1]].Children > 0 {
				err = fmt.Errorf(`%w or ")"`, err)
			}
			return nil, err
		}
		if s.room--; s.room < 0 {
			return nil, fmt.Errorf("found a grammar of more than %d symbols, which is the limit", maxItems)
		}
		if len(open) > 0 {
			items[open[len(open)-1]].Children++
		}
		items = append(items, Item{Symbol: symbol})
		if s.accept("(") {
			open = append(open, len(items)-1)
			continue
		}
		for len(open) > 0 && s.accept(")") {
			open = open[:len(open)-1]
		}
		if len(open) == 0 {
			return items, nil
		}
	}
}

func (s *scanner) symbol() (string, error) {
	n := 0
	if !s.atEnd() {
		n = symbolLength(s.rest)
	}
	if n == 0 && strings.HasPrefix(s.rest, `"`) {
		return "", errors.New("found a quote that is not closed, want a symbol")
	} else if n == 0 {
		return "", fmt.Errorf("found %s, want a symbol", s.found())
	}
	symbol := s.rest[:n]
	s.rest = s.rest[n:]
	return symbol, nil
}

// symbolLength returns the length of the symbol that starts text, or 0.
func symbolLength(text string) int {
	if strings.HasPrefix(text, `"""`) {
		return len(`"""`)
	}
	if inside, quoted := strings.CutPrefix(text, `"`); quoted {
		if end := strings.IndexByte(inside, '"'); end >= 0 {
			return end + 2
		}
		return 0
	}
	for i := range len(text) {
		if strings.IndexByte(" \t()\"%#@", text[i]) >= 0 || strings.HasPrefix(text[i:], "->") {
			return i
		}
	}
	return len(text)
}

func checkSymbol(symbol string) error {
	if symbol == "" || symbolLength(symbol) != len(symbol) || strings.ContainsAny(symbol, "\r\n") {
		return fmt.Errorf("found symbol %q, want one that is quoted or has none of ( ) \" %% # @ -> and spaces", symbol)
	}
	return nil
}

func (s *scanner) number() string {
	s.atEnd()
	end := strings.IndexAny(s.rest, " \t%@")
	if end < 0 {
		end = len(s.rest)
	}
	number := s.rest[:end]
	s.rest = s.rest[end:]
	return number
}

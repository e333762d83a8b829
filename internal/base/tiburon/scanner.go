// Package tiburon scans the text that Tiburon (May and Knight 2006) reads and
// writes. Its trees, grammars and transducers all have one entry a line, and share
// their symbols, brackets and endings:
//
//	S(NP(rain) "fell") # 0.8 @ 3 % a comment
//
// A symbol is bare, or in quotes with no escapes, or """ for the quote itself. The
// number after # is a weight, and that after @ ties rules together in training.
package tiburon

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/lazy"
)

// Arrow stands between the two sides of a rule.
const Arrow = "->"

// Empty is the symbol for no word.
const Empty = "*e*"

// ErrTooLarge says that a scanner has run out of room.
var ErrTooLarge = errors.New("found too many symbols")

// Scanner consumes one line.
type Scanner struct {
	// Rest is what has not been read.
	Rest string
	// Room is how many more nodes [Scanner.Tree] may read.
	Room int
}

// AtEnd skips spaces and reports whether at most a comment is left.
func (s *Scanner) AtEnd() bool {
	s.Rest = strings.TrimLeft(s.Rest, " \t")
	return s.Rest == "" || s.Rest[0] == '%'
}

// Accept skips spaces, and then the mark if that comes next.
func (s *Scanner) Accept(mark string) bool { return !s.AtEnd() && s.Joined(mark) }

// Joined skips the mark if it comes next with no space before it.
func (s *Scanner) Joined(mark string) (found bool) {
	s.Rest, found = strings.CutPrefix(s.Rest, mark)
	return found
}

// Found describes what comes next, for an error message.
func (s *Scanner) Found() string {
	if s.AtEnd() {
		return "the end of the line"
	}
	return fmt.Sprintf("%.20q", s.Rest)
}

// Symbol reads a symbol, with its quotes if it has any. A bare one also ends
// before any of the marks.
func (s *Scanner) Symbol(marks ...string) (string, error) {
	n := 0
	if !s.AtEnd() {
		n = SymbolLength(s.Rest, marks...)
	}
	if n == 0 && strings.HasPrefix(s.Rest, `"`) {
		return "", errors.New("found a quote that is not closed, want a symbol")
	} else if n == 0 {
		return "", fmt.Errorf("found %s, want a symbol", s.Found())
	}
	symbol := s.Rest[:n]
	s.Rest = s.Rest[n:]
	return symbol, nil
}

// SymbolLength returns the length of the symbol that starts text, or 0. A bare
// symbol may hold # and @, as C# does, unless they start the ending of the line.
func SymbolLength(text string, marks ...string) int {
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
		switch text[i] {
		case ' ', '\t', '(', ')', '"', '%':
			return i
		case '#', '@':
			if ending.MatchString(text[i:]) {
				return i
			}
		}
		for _, mark := range marks {
			if strings.HasPrefix(text[i:], mark) {
				return i
			}
		}
	}
	return len(text)
}

// ending matches a weight, a tie or both, at the end of a line.
var ending = lazy.Compile(`^(#[ \t]*[-+.0-9][^ \t()"#@%]*[ \t]*)?(@[ \t]*-?[0-9]+[ \t]*)?(%|$)`)

// Node is one node of a tree. Trees are flat, in preorder.
type Node struct {
	// Symbol is as it is written.
	Symbol string
	// Qualifier is for the reader of a transducer, whose leaves may have two parts.
	Qualifier string
	// Variable marks such a leaf.
	Variable bool
	Children int
}

// Plain reads a node that is only a symbol.
func Plain(s *Scanner) (Node, error) {
	symbol, err := s.Symbol()
	return Node{Symbol: symbol}, err
}

// Tree appends one tree, whose nodes it reads with the given function.
func (s *Scanner) Tree(nodes []Node, read func(*Scanner) (Node, error)) ([]Node, error) {
	var open []int
	for {
		node, err := read(s)
		if err != nil {
			if len(open) > 0 && nodes[open[len(open)-1]].Children > 0 && s.AtEnd() {
				err = fmt.Errorf(`%w or ")"`, err)
			}
			return nil, err
		}
		s.Room--
		if s.Room < 0 {
			return nil, ErrTooLarge
		}
		if len(open) > 0 {
			nodes[open[len(open)-1]].Children++
		}
		nodes = append(nodes, node)
		if s.Accept("(") {
			if node.Variable {
				return nil, errors.New("found children under a variable, want it to be a leaf")
			}
			open = append(open, len(nodes)-1)
			continue
		}
		for len(open) > 0 && s.Accept(")") {
			open = open[:len(open)-1]
		}
		if len(open) == 0 {
			return nodes, nil
		}
	}
}

// AtEnding reports whether the trees of a line are over. A # or @ that stands alone
// starts an ending even if no number follows, so that a bad weight is not taken for
// more symbols.
func (s *Scanner) AtEnding() bool {
	if s.AtEnd() || ending.MatchString(s.Rest) {
		return true
	}
	return (s.Rest[0] == '#' || s.Rest[0] == '@') && SymbolLength(s.Rest) == 1 && !symbolsThenWeight.MatchString(s.Rest[1:])
}

var symbolsThenWeight = lazy.Compile(`^[^%]*#[ \t]*[-+.0-9]`)

// Ending reads the rest of a line, and returns its weight, or "" if it has none.
func (s *Scanner) Ending() (weight string, err error) {
	if s.Accept("#") {
		weight = s.number()
		if weight == "" {
			return "", fmt.Errorf(`found %s, want a weight after "#"`, s.Found())
		}
	}
	if s.Accept("@") { // ties matter only to Tiburon's training
		tie := s.number()
		if _, err := strconv.Atoi(tie); err != nil {
			return "", fmt.Errorf("found tie %.20q, want an integer", tie)
		}
	}
	if !s.AtEnd() {
		return "", fmt.Errorf(`found %s after the tree, want "# weight" or the end of the line`, s.Found())
	}
	return weight, nil
}

func (s *Scanner) number() string {
	s.AtEnd()
	return s.word(" \t%@")
}

// word reads up to any of the characters.
func (s *Scanner) word(ends string) string {
	end := strings.IndexAny(s.Rest, ends)
	if end < 0 {
		end = len(s.Rest)
	}
	word := s.Rest[:end]
	s.Rest = s.Rest[end:]
	return word
}

// StartState reads the first line of a grammar or transducer.
func (s *Scanner) StartState() (string, error) {
	start, err := s.Symbol(Arrow)
	if !strings.HasPrefix(start, `"`) && (strings.HasPrefix(s.Rest, "#") || strings.HasPrefix(s.Rest, "@")) {
		// This line has no weight, so what looks like one is a part of the state.
		start, err = start+s.word(" \t%"), nil
	}
	if err == nil && !s.AtEnd() {
		err = fmt.Errorf("found %s after %.40s, want the start state alone on the first line", s.Found(), start)
	}
	return start, err
}

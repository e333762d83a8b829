package exact

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/coppice-mt/coppice/rtg"
)

// term is a rule in which it is settled which tails are empty. It is read from
// left to right, in pieces.
type term struct {
	// score is that of the rule, its empty tails, and each run of words alone.
	score float64
	// marginal bounds the derivations that use it, or is impossible if they all
	// fall below the sieve's floor.
	marginal float64
	rule     int32
	matrix   int32  // of the whole, or none for the empty string
	empty    uint32 // a bit for each tail
	pieces   []piece
}

type pieceKind uint8

const (
	wordRun      pieceKind = iota
	newTail                // the component of a tail that comes first in the rule
	knownTail              // another component of that tail
	ruleBoundary           // before, between and after the components of a discontiguous rule
)

type piece struct {
	kind       pieceKind
	tail, part int32
	words      []word
	score      float64 // of the words alone
	upTo       *matrix // of the term as far as this piece
}

// mostNullable is the most tails of one rule that are tried both empty and not.
const mostNullable = 12

// listTerms appends the terms of a node, sorted by matrix with the best first.
// It reports whether it could afford to.
func (s *sieve) listTerms(n rtg.NodeID) bool {
	first := len(s.terms)
	for i, end := s.grammar.rulesOf(n); i < end; i++ {
		var nullable uint32
		for t, tail := range s.grammar.rules[i].tails {
			if s.nodes[tail].empty != impossible {
				if nullable |= 1 << t; t >= 32 {
					return false
				}
			}
		}
		for empty := nullable; ; empty = (empty - 1) & nullable {
			if bits.OnesCount32(nullable) > mostNullable || s.work > s.budget {
				return false
			}
			if s.addTerm(i, empty); empty == 0 {
				break
			}
		}
	}
	slices.SortFunc(s.terms[first:], func(a, b term) int {
		if a.matrix != b.matrix {
			return int(a.matrix - b.matrix)
		}
		return cmp.Compare(b.score, a.score)
	})
	return true
}

func (s *sieve) addTerm(i int32, empty uint32) {
	r := &s.grammar.rules[i]
	b := termBuilder{sieve: s, term: term{score: r.score, marginal: impossible, rule: i, matrix: none, empty: empty}, run: len(s.runs)}
	for at, tail := range r.tails {
		if empty&(1<<at) != 0 {
			b.score += s.nodes[tail].empty
		} else if s.nodes[tail].matrix == none {
			return
		}
	}
	first := len(s.pieces)
	for part := range r.rank {
		if r.rank > 1 {
			b.add(piece{kind: ruleBoundary, part: part}, s.single(unknownEnd, unknownEnd))
		}
		for _, t := range s.grammar.component(r, part) {
			switch {
			case t.tail == isWord:
				s.runs = append(s.runs, t.item)
			case empty&(1<<t.tail) != 0:
			case slices.ContainsFunc(s.pieces[first:], func(p piece) bool { return p.kind == newTail && p.tail == t.tail }):
				b.add(piece{kind: knownTail, tail: t.tail, part: t.item}, s.single(unknownEnd, unknownEnd))
			default:
				b.add(piece{kind: newTail, tail: t.tail, part: t.item}, s.nodes[r.tails[t.tail]].matrix)
			}
		}
	}
	if b.endRun(); r.rank > 1 {
		b.add(piece{kind: ruleBoundary, part: r.rank}, s.single(unknownEnd, unknownEnd))
	}
	b.pieces = slices.Clip(s.pieces[first:])
	s.terms = append(s.terms, b.term)
	s.work += 100
}

type termBuilder struct {
	term
	sieve *sieve
	run   int // where the current run of words starts in sieve.runs
}

func (b *termBuilder) endRun() {
	s := b.sieve
	if words := slices.Clip(s.runs[b.run:]); len(words) > 0 {
		b.run = len(s.runs)
		p := piece{kind: wordRun, words: words, score: s.optimist.score(unknownHistory, words)}
		b.score += p.score
		b.add(p, s.single(s.junctions.startOf(words), s.junctions.endingOf(words)))
	}
}

func (b *termBuilder) add(p piece, matrix int32) {
	b.endRun()
	s := b.sieve
	b.matrix = s.joined(b.matrix, matrix)
	p.upTo = s.matrices[b.matrix]
	s.pieces = append(s.pieces, p)
}

package transducer

import (
	"slices"
	"sort"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/internal/base/packed"
)

// A source treelet is kept as a pattern: its items in preorder, a symbol each.
// The low bits of a symbol are the item's kind.
type symbol = int32

const (
	kindBits      = 2
	arityBits     = 9
	maxArity      = 1<<arityBits - 1
	maxCategories = 1 << (31 - kindBits - arityBits)
)

func wordSymbol(word int32) symbol         { return word<<kindBits | symbol(Word) }
func frontierSymbol(category int32) symbol { return category<<kindBits | symbol(Frontier) }
func nodeSymbol(category int32, arity int) symbol {
	return (category<<arityBits|symbol(arity))<<kindBits | symbol(Node)
}

// splitSymbol is the inverse of the three functions above.
func splitSymbol(s symbol) (kind Kind, label int32, arity int) {
	kind, label = Kind(s&(1<<kindBits-1)), s>>kindBits
	if kind == Node {
		return kind, label >> arityBits, int(label & maxArity)
	}
	return kind, label, 0
}

// sourceModel finds the groups whose treelet matches an input. Everything in it
// is sorted, so it depends neither on the order of the rules nor on their targets.
type sourceModel struct {
	version uint32 // of its file

	tables, categories, words blob.Strings
	// states holds a byte for the rank and then the name. State r-1 is the
	// nameless one of rank r.
	states blob.Strings

	// trie holds the patterns as far as they share a prefix with another. A branch
	// is a count n, n sorted symbols and their n cursors, and follows the branches
	// below it. roots holds the first cursor of each table.
	trie, roots packed.Array
	// leaves holds the rest of each pattern, and then the complement of its number.
	leaves   packed.Array
	tableEnd packed.Array // per table, one past its last pattern
	groupEnd packed.Array // per pattern, one past its last group

	// A group's signature is its own state, followed by those of its frontiers.
	signatureOf packed.Array
	signatures  lists[int32]

	fingerprint []byte
}

// cursor is a place in the index after some prefix of a pattern. If positive it
// is a branch of the trie. Where only one pattern is left the trie ends, and the
// cursor is the complement of an offset into the leaves.
type cursor = int

const noMatch cursor = 0

func (s *sourceModel) advance(at cursor, sym symbol) cursor {
	// Decoding spends most of its time here, so plain arrays are read directly.
	trie, leaves := s.trie.Int32s(), s.leaves.Int32s()
	switch {
	case trie == nil || leaves == nil:
		return s.advancePacked(at, sym)
	case at < 0 && leaves[^at] == sym:
		return at - 1
	case at < 0:
		return noMatch
	}
	n := int(trie[at])
	if i, ok := slices.BinarySearch(trie[at+1:at+1+n], sym); ok {
		return cursor(trie[at+1+n+i])
	}
	return noMatch
}

func (s *sourceModel) advancePacked(at cursor, sym symbol) cursor {
	if at < 0 {
		if s.leaves.At(^at) == int(sym) {
			return at - 1
		}
		return noMatch
	}
	n := s.trie.At(at)
	if i, ok := s.trie.Search(at+1, at+1+n, sym); ok {
		return s.trie.At(i + n)
	}
	return noMatch
}

// continuesWith reports whether a cursor can advance by a symbol that passes a test.
func (s *sourceModel) continuesWith(at cursor, passes func(symbol) bool) bool {
	if at < 0 {
		return passes(symbol(s.leaves.At(^at)))
	}
	for i := range s.trie.At(at) {
		if passes(symbol(s.trie.At(at + 1 + i))) {
			return true
		}
	}
	return false
}

// groupsAt returns the groups of the pattern at whose end the cursor stands.
// No pattern is a prefix of another, so a whole one has left the trie.
func (s *sourceModel) groupsAt(at cursor) (first, end int32) {
	return packedSpan(&s.groupEnd, int32(^s.leaves.At(^at)))
}

func (s *sourceModel) root(table string) cursor {
	if t := s.tables.Find(table); t >= 0 {
		return s.roots.At(int(t))
	}
	return noMatch
}

func (s *sourceModel) signature(group int32) []int32 {
	return s.signatures.at(int32(s.signatureOf.At(int(group))))
}

func stateKey(q State) string { return string(rune(q.Rank)) + q.Name }

func (s *sourceModel) state(id int32) State {
	key := s.states.At(id)
	return State{Name: key[1:], Rank: int(key[0])}
}

// stateID returns the number of q. A name that no rule has is dropped.
func (s *sourceModel) stateID(q State) int32 {
	if q.Name != "" {
		if id := s.states.Find(stateKey(q)); id >= 0 {
			return id
		}
	}
	return int32(q.Rank - 1)
}

// accepts reports whether a frontier that wants one state takes a rule of another.
func (s *sourceModel) accepts(wanted, offered int32) bool {
	return wanted == offered || wanted < MaxRank && int32(s.states.At(offered)[0]) == wanted+1
}

// treelet returns the table and the source side of a group.
func (s *sourceModel) treelet(group int32) (table string, items []Item) {
	pattern := owner(&s.groupEnd, group)
	tableID, states := owner(&s.tableEnd, pattern), s.signature(group)[1:]
	for _, sym := range s.spell(s.roots.At(int(tableID)), pattern) {
		kind, label, arity := splitSymbol(sym)
		it := Item{Kind: kind, Arity: arity}
		if kind == Word {
			it.Label = s.words.At(label)
		} else {
			it.Label = s.categories.At(label)
		}
		if kind == Frontier {
			it.State, states = s.state(states[0]), states[1:]
		}
		items = append(items, it)
	}
	return s.tables.At(tableID), items
}

// spell returns the symbols on the way from a cursor to a pattern. Patterns are
// numbered in the order of the trie, so each branch is searched by bisection.
func (s *sourceModel) spell(at cursor, pattern int32) (symbols []symbol) {
	for at > 0 {
		n := s.trie.At(at)
		cursors := at + 1 + n
		i := sort.Search(n-1, func(i int) bool { return s.firstPattern(s.trie.At(cursors+i+1)) > pattern })
		symbols = append(symbols, symbol(s.trie.At(at+1+i)))
		at = min(s.trie.At(cursors+i), at-1) // the way down ends even in a file that is wrong
	}
	for i := ^at; !isPatternEnd(s.leaves.At(i)); i++ {
		symbols = append(symbols, symbol(s.leaves.At(i)))
	}
	return symbols
}

// firstPattern returns the lowest pattern below a cursor.
func (s *sourceModel) firstPattern(at cursor) int32 {
	for at > 0 {
		at = min(s.trie.At(at+1+s.trie.At(at)), at-1)
	}
	end := ^at
	for !isPatternEnd(s.leaves.At(end)) {
		end++
	}
	return int32(^s.leaves.At(end))
}

func isPatternEnd(cell int) bool { return cell < 0 }

// symbolOf returns the symbol of a source item, and whether the model has it.
func (s *sourceModel) symbolOf(it *Item) (symbol, bool) {
	if it.Kind == Word {
		word := s.words.Find(it.Label)
		return wordSymbol(word), word >= 0
	}
	category := s.categories.Find(it.Label)
	if it.Kind == Frontier {
		return frontierSymbol(category), category >= 0
	}
	return nodeSymbol(category, it.Arity), category >= 0 && it.Arity <= maxArity
}

func (s *sourceModel) fields(c *codec) {
	c.strings(&s.tables, &s.categories, &s.words, &s.states)
	c.numbers(&s.leaves)
	c.numbers(&s.trie)
	c.numbers(&s.roots)
	c.numbers(&s.tableEnd)
	c.numbers(&s.groupEnd)
	c.numbers(&s.signatureOf)
	listsField(c, &s.signatures)
	arrayField(c, &s.fingerprint)
}

package transducer

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/blob"
)

// Compiler turns rules, in any order, into a [Model]. The zero value is ready
// for use.
type Compiler struct {
	// The source sides, numbered as they come until Model sorts them. A draft is
	// a table, a signature and a pattern; consecutive rules share theirs.
	tables, categories, sourceWords, states stringSet
	signatures                              listSet[int32]
	drafts                                  lists[int32]
	draftOf                                 []int32

	words, labels stringSet
	formOf        []Token
	yields        lists[Token]
	shapes        listSet[int32]
	shapeOf       []int32

	features stringSet
	layouts  listSet[int32]
	layoutOf []int32
	values   lists[float64]

	scratch, signature []int32
}

// The places of a draft's parts.
const (
	draftTable = iota
	draftSignature
	draftPattern
)

func (c *Compiler) start() {
	if len(c.states.list) > 0 {
		return
	}
	for rank := 1; rank <= MaxRank; rank++ {
		c.states.intern(stateKey(State{Rank: rank}))
	}
	c.labels.intern("")
}

// Add adds a rule, which the compiler does not keep.
func (c *Compiler) Add(r *Rule) error {
	c.start()
	if err := r.Validate(); err != nil {
		return err
	}
	if max(len(c.drafts.items), len(c.yields.items), len(c.values.items)) > math.MaxInt32/2 {
		return errors.New("the table is too large for one model: filter it")
	}
	if err := c.addSource(r); err != nil {
		return err
	}
	c.yields.items, c.scratch = splitTarget(r.Target, c.yields.items, c.scratch[:0], c.word, c.labels.intern)
	c.yields.add()
	c.shapeOf = append(c.shapeOf, c.shapes.intern(c.scratch))

	c.scratch = c.scratch[:0]
	for _, f := range r.Features {
		c.scratch = append(c.scratch, c.features.intern(f.Name))
		c.values.items = append(c.values.items, f.Value)
	}
	c.values.add()
	c.layoutOf = append(c.layoutOf, c.layouts.intern(c.scratch))
	return nil
}

func (c *Compiler) addSource(r *Rule) error {
	draft := append(c.scratch[:0], c.tables.intern(r.Table), 0)
	c.signature = append(c.signature[:0], c.state(State{r.State, len(r.Target)}))
	for i := range r.Source {
		switch it := &r.Source[i]; it.Kind {
		case Word:
			draft = append(draft, wordSymbol(c.sourceWords.intern(it.Label)))
		case Frontier:
			draft = append(draft, frontierSymbol(c.categories.intern(it.Label)))
			c.signature = append(c.signature, c.state(it.State))
		case Node:
			if it.Arity > maxArity {
				return fmt.Errorf("found a source node with %d children, want at most %d", it.Arity, maxArity)
			}
			draft = append(draft, nodeSymbol(c.categories.intern(it.Label), it.Arity))
		}
	}
	if len(c.categories.list) > maxCategories {
		return fmt.Errorf("found more than %d source categories", maxCategories)
	}
	draft[draftSignature] = c.signatures.intern(c.signature)
	if n := c.drafts.len(); n == 0 || !slices.Equal(c.drafts.at(n-1), draft) {
		c.drafts.add(draft...)
	}
	c.draftOf, c.scratch = append(c.draftOf, c.drafts.len()-1), draft
	return nil
}

func (c *Compiler) state(q State) int32 {
	if q.Name == "" {
		return int32(q.Rank - 1)
	}
	return c.states.intern(stateKey(q))
}

func (c *Compiler) word(it *Item) Token {
	id := c.words.intern(wordKey(it.Label, it.Factors))
	for len(c.formOf) < len(c.words.list) {
		form, _, _ := strings.Cut(c.words.list[len(c.formOf)], factorSeparator)
		c.formOf = append(c.formOf, Token(c.words.intern(form)))
	}
	return Token(id)
}

// Model returns the compiled rules and empties the compiler. The rules of a
// group keep the order in which they came.
func (c *Compiler) Model() *Model {
	c.start()
	m := new(Model)
	c.sortSymbols(&m.source)
	order := make([]RuleID, len(c.draftOf))
	for r := range order {
		order[r] = RuleID(r)
	}
	slices.SortFunc(order, func(a, b RuleID) int {
		return cmp.Or(c.compareDrafts(c.draftOf[a], c.draftOf[b]), cmp.Compare(a, b))
	})
	m.target.ruleEnd = c.group(&m.source, order)
	m.source.fingerprint = digestOf(m.source.fields)
	c.drafts = lists[int32]{}

	t := &m.target
	t.source, t.words, t.labels = m.source.fingerprint, blob.NewStrings(c.words.list), blob.NewStrings(c.labels.list)
	t.formOf, t.shapes = c.formOf, c.shapes.lists
	t.yields, t.shapeOf = reorderLists(c.yields, order), reorder(c.shapeOf, order)
	t.digest = digestOf(t.fields)
	c.yields = lists[Token]{}

	m.weight = weightModel{
		target: t.digest, names: blob.NewStrings(c.features.list), layouts: c.layouts.lists,
		layoutOf: reorder(c.layoutOf, order), values: reorderLists(c.values, order),
	}
	*c = Compiler{}
	return m
}

// sortSymbols numbers the source vocabularies in alphabetical order, and
// rewrites the drafts to match.
func (c *Compiler) sortSymbols(s *sourceModel) {
	var tables, categories, words, states []int32
	s.tables, tables = c.tables.sorted(0)
	s.categories, categories = c.categories.sorted(0)
	s.words, words = c.sourceWords.sorted(0)
	s.states, states = c.states.sorted(MaxRank)
	for i, q := range c.signatures.items {
		c.signatures.items[i] = states[q]
	}
	for d := range c.drafts.len() {
		draft := c.drafts.at(d)
		draft[draftTable] = tables[draft[draftTable]]
		for i := draftPattern; i < len(draft); i++ {
			switch kind, label, arity := splitSymbol(draft[i]); kind {
			case Word:
				draft[i] = wordSymbol(words[label])
			case Frontier:
				draft[i] = frontierSymbol(categories[label])
			case Node:
				draft[i] = nodeSymbol(categories[label], arity)
			}
		}
	}
}

func comparePatterns(a, b []int32) int {
	return cmp.Or(cmp.Compare(a[draftTable], b[draftTable]), slices.Compare(a[draftPattern:], b[draftPattern:]))
}

func (c *Compiler) compareDrafts(i, j int32) int {
	if i == j {
		return 0
	}
	a, b := c.drafts.at(i), c.drafts.at(j)
	if order := comparePatterns(a, b); order != 0 {
		return order
	}
	return slices.Compare(c.signatures.at(a[draftSignature]), c.signatures.at(b[draftSignature]))
}

// group cuts the sorted rules into tables, patterns and groups, indexes the
// patterns, and returns where each group's rules end.
func (c *Compiler) group(s *sourceModel, order []RuleID) (ruleEnd []uint32) {
	var signatures listSet[int32]
	s.tableEnd = make([]uint32, s.tables.Len())
	var last []int32
	for i, r := range order {
		draft := c.drafts.at(c.draftOf[r])
		newPattern := last == nil || comparePatterns(last, draft) != 0
		if newPattern {
			s.patterns.items = append(s.patterns.items, draft[draftPattern:]...)
			s.patterns.add(s.patterns.len())
			s.groupEnd = append(s.groupEnd, 0)
		}
		if newPattern || last[draftSignature] != draft[draftSignature] {
			s.signatureOf = append(s.signatureOf, signatures.intern(c.signatures.at(draft[draftSignature])))
			ruleEnd = append(ruleEnd, 0)
		}
		s.tableEnd[draft[draftTable]] = uint32(s.patterns.len())
		s.groupEnd[len(s.groupEnd)-1] = uint32(len(ruleEnd))
		ruleEnd[len(ruleEnd)-1] = uint32(i + 1)
		last = draft
	}
	s.signatures = signatures.lists
	s.trie = []int32{0} // noMatch is a branch with no way on
	for table := range int32(len(s.tableEnd)) {
		first, end := span(s.tableEnd, table)
		s.roots = append(s.roots, s.index(first, end, 0))
	}
	return ruleEnd
}

func reorder(values []int32, order []RuleID) []int32 {
	out := make([]int32, len(order))
	for i, r := range order {
		out[i] = values[r]
	}
	return out
}

func reorderLists[T blob.Number](l lists[T], order []RuleID) lists[T] {
	out := lists[T]{items: make([]T, 0, len(l.items)), ends: make([]uint32, 0, len(order))}
	for _, r := range order {
		out.add(l.at(r)...)
	}
	return out
}

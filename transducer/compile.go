package transducer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/internal/base/intern"
)

// Compiler turns rules, in any order, into a [Model]. The zero value is ready
// for use. For a table that may not fit in memory, see [Compile].
type Compiler struct {
	// The source vocabularies are numbered as they come, until finish sorts them.
	tables, categories, sourceWords, states vocabulary

	words, labels, features vocabulary
	formOf                  []Token
	shapes, layouts         listSet[int32]

	drafts draftList
	rules  int
	// quantiser, if not nil, makes a table of at least fewestCompact rules compact.
	quantiser     *quantiser
	fewestCompact int

	draft           draft
	signature, list []int32
	yield           []Token
}

// vocabulary is a set of strings that remembers one for each value of a hash that
// costs next to nothing. Neighbouring rules have most strings in common, so few
// reach the set's map.
type vocabulary struct {
	intern.Strings
	recent [256]int32
}

func (v *vocabulary) intern(str string) int32 {
	hash := byte(len(str))
	if n := len(str); n > 0 {
		hash += 29*str[0] + 7*str[n/2] + 97*str[n-1]
	}
	if id := v.recent[hash]; int(id) >= v.Len() || v.At(id) != str {
		v.recent[hash] = v.ID(str)
	}
	return v.recent[hash]
}

// maxRules leaves some values of a [RuleID] for the rules that a chart makes.
const maxRules = 2_000_000_000

func (c *Compiler) start() {
	if c.states.Len() > 0 {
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
	d, err := c.appendKey(append(c.draft[:0], make([]int32, draftKey)...), r)
	if err != nil {
		return err
	}
	c.yield, c.list = splitTarget(r.Target, c.yield[:0], c.list[:0], c.word, c.labels.intern)
	for _, token := range c.yield {
		d = append(d, int32(token))
	}
	d[draftYieldEnd], d[draftShape] = int32(len(d)), c.shapes.intern(c.list)

	c.list = c.list[:0]
	for _, f := range r.Features {
		c.list, d = append(c.list, c.features.intern(f.Name)), d.appendValue(f.Value)
	}
	d[draftSize], d[draftLayout] = int32(len(d)), c.layouts.intern(c.list)

	if c.rules == maxRules || len(c.shapes.items) > maxRules {
		return fmt.Errorf("the table is too large for one model, which is full after %d rules: keep fewer", c.rules)
	}
	c.rules++
	c.draft = d
	c.noteValues(c.list, r.Features)
	return c.drafts.add(d)
}

// noteValues shows the quantiser a rule's features, which have the given numbers.
func (c *Compiler) noteValues(ids []int32, features []Feature) {
	if c.features.Len() > maxQuantised {
		c.quantiser = nil
	}
	for i := 0; c.quantiser != nil && i < len(ids); i++ {
		c.quantiser.add(ids[i], features[i].Value)
	}
}

func (c *Compiler) appendKey(d draft, r *Rule) (draft, error) {
	d = append(d, 0) // the table, which must not be numbered for a rule that is refused
	c.signature = append(c.signature[:0], c.state(State{r.State, len(r.Target)}))
	for i := range r.Source {
		switch it := &r.Source[i]; it.Kind {
		case Word:
			d = append(d, wordSymbol(c.sourceWords.intern(it.Label)))
		case Frontier:
			d = append(d, frontierSymbol(c.categories.intern(it.Label)))
			c.signature = append(c.signature, c.state(it.State))
		case Node:
			if it.Arity > maxArity {
				return nil, fmt.Errorf("found a source node with %d children, want at most %d", it.Arity, maxArity)
			}
			d = append(d, nodeSymbol(c.categories.intern(it.Label), it.Arity))
		}
	}
	if c.categories.Len() > maxCategories {
		return nil, fmt.Errorf("found more than %d source categories", maxCategories)
	}
	d[draftKey], d[draftPatternEnd], d[draftKeyEnd] = c.tables.intern(r.Table), int32(len(d)), int32(len(d)+len(c.signature))
	return append(d, c.signature...), nil
}

func (c *Compiler) state(q State) int32 {
	if q.Name == "" {
		return int32(q.Rank - 1)
	}
	return c.states.intern(stateKey(q))
}

func (c *Compiler) word(it *Item) Token {
	id := c.words.intern(wordKey(it.Label, it.Factors))
	for len(c.formOf) < c.words.Len() {
		form, _, _ := strings.Cut(c.words.At(int32(len(c.formOf))), factorSeparator)
		c.formOf = append(c.formOf, Token(c.words.intern(form)))
	}
	return Token(id)
}

// Model returns the compiled rules and empties the compiler. The rules of a
// group keep the order in which they came.
func (c *Compiler) Model() *Model {
	e := newEncoder("")
	parts, _ := c.finish(context.Background(), e) // only files can fail
	*c = Compiler{}
	m := new(Model)
	for i, p := range m.parts() {
		var arrays [][]byte
		for _, stream := range parts[i].arrays {
			arrays = append(arrays, stream.Tail)
		}
		p.read(parts[i].version, arrays)
	}
	m.target.yields.prepare()
	return m
}

// Compile writes into an existing directory the very files that a [Compiler] and
// [Model.Save] would, and returns the numbers of rules and groups.
//
// It holds about memory bytes of rules (at most 2 GiB, which 0 stands for), and
// sorts the rest through temporary files in that directory. The vocabularies,
// and the distinct shapes of target treelets, come on top.
func Compile(ctx context.Context, rules iter.Seq2[*Rule, error], dir string, memory int) (numRules, numGroups int, err error) {
	return new(Compiler).compile(ctx, rules, dir, memory)
}

// CompileCompact is [Compile] for rules whose features are estimates. From 200,000
// rules on, it stores each value as the nearest of 256 that it chooses for that
// feature, and packs all other numbers. The files then take about a quarter of the
// room. The fingerprint is the same either way.
func CompileCompact(ctx context.Context, rules iter.Seq2[*Rule, error], dir string, memory int) (numRules, numGroups int, err error) {
	c := Compiler{quantiser: new(quantiser), fewestCompact: 200_000}
	return c.compile(ctx, rules, dir, memory)
}

func (c *Compiler) compile(ctx context.Context, rules iter.Seq2[*Rule, error], dir string, memory int) (numRules, numGroups int, err error) {
	dir = cmp.Or(dir, ".")
	c.drafts = draftList{dir: dir, limit: maxHeld}
	if memory > 0 {
		c.drafts.limit = min(1+memory/2/4, maxHeld) // the other half is for sorting
	}
	e := newEncoder(dir)
	defer func() { err = errors.Join(err, c.drafts.close(), e.close()) }()
	for rule, err := range rules {
		if err == nil {
			err = c.Add(rule)
		}
		if err != nil {
			return 0, 0, err
		}
		if c.rules%checkEvery == 0 && ctx.Err() != nil {
			return 0, 0, context.Cause(ctx)
		}
	}
	parts, err := c.finish(ctx, e)
	if err != nil {
		return 0, 0, err
	}
	var files errgroup.Group
	for i, p := range e.small.parts() {
		files.Go(func() error { return p.write(dir, parts[i]) })
	}
	return c.rules, e.assembler.numGroups(), files.Wait()
}

// checkEvery is how many rules pass between looks at a context, and between moves
// of the arrays to disk.
const checkEvery = 1 << 12

// finish sorts the rules and encodes the model.
func (c *Compiler) finish(ctx context.Context, e *encoder) (parts [numParts]encodedPart, err error) {
	c.start()
	a, s, t, w := e.assembler, &e.small.source, &e.small.target, &e.small.weight
	t.words, t.labels = blob.NewStrings(c.words.List()), blob.NewStrings(c.labels.List())
	t.formOf, t.shapes = c.formOf, c.shapes.lists
	w.names, w.layouts = blob.NewStrings(c.features.List()), c.layouts.lists
	a.layouts = &w.layouts
	compact := c.quantiser != nil && c.rules >= c.fewestCompact
	if compact {
		a.quantiser, w.levels = c.quantiser, c.quantiser.levels()
	}
	err = c.drafts.each(ctx, c.sortSymbols(s).rename, func(d draft) error {
		if a.add(d); e.dir == "" || a.numRules()%checkEvery != 0 {
			return nil
		}
		return errors.Join(context.Cause(ctx), e.spill())
	})
	if err != nil {
		return parts, err
	}
	a.end()
	s.signatures = a.signatures.lists
	return e.encode(compact)
}

// renaming holds the final number of each source symbol.
type renaming struct{ tables, categories, words, states []int32 }

// sortSymbols numbers the source vocabularies in alphabetical order.
func (c *Compiler) sortSymbols(s *sourceModel) *renaming {
	var to renaming
	s.tables, to.tables = sortedStrings(&c.tables.Strings, 0)
	s.categories, to.categories = sortedStrings(&c.categories.Strings, 0)
	s.words, to.words = sortedStrings(&c.sourceWords.Strings, 0)
	s.states, to.states = sortedStrings(&c.states.Strings, MaxRank)
	return &to
}

func (to *renaming) rename(d draft) {
	d[draftKey] = to.tables[d[draftKey]]
	pattern, signature := d.pattern(), d.signature()
	for i, sym := range pattern {
		switch kind, label, arity := splitSymbol(sym); kind {
		case Word:
			pattern[i] = wordSymbol(to.words[label])
		case Frontier:
			pattern[i] = frontierSymbol(to.categories[label])
		case Node:
			pattern[i] = nodeSymbol(to.categories[label], arity)
		}
	}
	for i, q := range signature {
		signature[i] = to.states[q]
	}
}

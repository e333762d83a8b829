package count

import (
	"math"

	"github.com/coppice-mt/coppice/internal/base/sorting"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/align"
)

// unit is a count of 1. Counts are fixed-point numbers, so that their sums do
// not depend on the order of adding.
const unit = 1 << 24

// fixed rounds a positive count, but never to 0: what was seen stays seen.
func fixed(count float64) int64 { return max(1, int64(count*unit+0.5)) }

// lexical are the factors that belong to a word rather than to its sentence.
const lexical FactorSet = 1<<tree.Deps - 1

// Sink counts the instances that one thread finds.
type Sink struct {
	config  *Config
	symbols *sorting.Symbols
	batch   *sorting.Batch

	// Gap stands between two components in [Instance.Target].
	Gap               Symbol
	learner, ordinary Symbol
	links             [16][16]Symbol // a cache
	wantsLinks        bool
	recent            [1 << recentBits]recentSymbol

	name     []byte
	factors  tree.Factors
	key      []Symbol
	instance Instance
}

// Instance is an occurrence of an ordinary rule, in the symbols of one sink.
// It is the fast alternative to [Sink.Add] for learners that reuse symbols.
type Instance struct {
	Source []Symbol // items; the frontiers have no state here
	States []Symbol // of the source frontiers in order, then of the rule
	Target []Symbol // items and gaps
	// Details holds the full symbols of all target words or of none, then the links.
	Details []Symbol
}

// Reset empties the instance.
func (in *Instance) Reset() {
	*in = Instance{in.Source[:0], in.States[:0], in.Target[:0], in.Details[:0]}
}

// recentSymbol remembers a symbol that has no role, factors or named state. All
// learners ask for the words and labels of the same pair, again and again, and
// this spares them the spelling out and the large table.
type recentSymbol struct {
	label   string
	numbers uint64
	symbol  Symbol
}

const recentBits = 11

func (s *Sink) intern(c class, it *transducer.Item) Symbol {
	const small = 1 << 8
	if len(it.Factors) > 0 || it.State.Name != "" || it.Role != "" || uint(it.Arity|it.Var|it.Part|it.State.Rank) >= small {
		return s.spell(c, it)
	}
	numbers := uint64(c)<<40 | uint64(it.Kind)<<32 | uint64(it.Arity)<<24 | uint64(it.Var)<<16 | uint64(it.Part)<<8 | uint64(it.State.Rank)
	hash := numbers
	if n := len(it.Label); n > 0 {
		hash ^= uint64(n)<<44 | uint64(it.Label[0])<<24 | uint64(it.Label[n/3])<<16 | uint64(it.Label[2*n/3])<<8 | uint64(it.Label[n-1])
	}
	recent := &s.recent[hash*0x9e3779b97f4a7c15>>(64-recentBits)]
	if recent.numbers != numbers || recent.label != it.Label {
		*recent = recentSymbol{it.Label, numbers, s.spell(c, it)}
	}
	return recent.symbol
}

func (s *Sink) spell(c class, it *transducer.Item) Symbol {
	s.name = appendSymbol(s.name[:0], c, it)
	return s.symbols.ID(s.name)
}

func (s *Sink) named(c class, name string) Symbol { return s.intern(c, &transducer.Item{Label: name}) }

// Item returns the symbol of an item that has neither a state nor factors.
func (s *Sink) Item(it transducer.Item) Symbol { return s.intern(classItem, &it) }

// State returns the symbol of a state.
func (s *Sink) State(state transducer.State) Symbol {
	return s.intern(classState, &transducer.Item{State: state})
}

// Word returns the two symbols of a target word: with the factors that tell
// rules apart, and with all that a rule keeps.
func (s *Sink) Word(it transducer.Item) (short, full Symbol) {
	short = s.withFactors(it, s.config.Split)
	if len(it.Factors) == 0 {
		return short, short
	}
	return short, s.withFactors(it, s.config.Split|s.config.Keep)
}

func (s *Sink) withFactors(it transducer.Item, set FactorSet) Symbol {
	s.factors = set.pick(s.factors[:0], it.Factors)
	it.Factors = s.factors
	return s.intern(classItem, &it)
}

// WantsLinks reports whether any feature looks at the links inside rules.
func (s *Sink) WantsLinks() bool { return s.wantsLinks }

// Link returns the symbol of a link between two of a rule's words.
func (s *Sink) Link(source, target int) Symbol {
	if source >= len(s.links) || target >= len(s.links) {
		return s.intern(classLink, &transducer.Item{Var: source, Part: target})
	}
	cached := &s.links[source][target]
	if *cached == separator {
		*cached = s.intern(classLink, &transducer.Item{Var: source, Part: target})
	}
	return *cached
}

// Learner returns the symbol of the named learner.
func (s *Sink) Learner(name string) Symbol { return s.named(classLearner, name) }

// CountFor says which learner has found the rules that follow.
func (s *Sink) CountFor(learner Symbol) { s.learner = learner }

// AddInstance counts an instance, unless the count is not positive.
func (s *Sink) AddInstance(in *Instance, count float64) {
	if count > 0 {
		s.add(s.ordinary, in, count)
	}
}

func (s *Sink) add(table Symbol, in *Instance, count float64) {
	key := append(append(s.key[:0], table), in.Source...)
	key = append(append(append(key, separator), in.States...), in.Target...)
	s.key = append(append(key, separator, s.learner), in.Details...)
	s.batch.Add(s.key, fixed(count))
}

// Add counts an occurrence of a valid rule, unless the count is not positive.
// The links, which may be nil, number the rule's own words from left to right.
// Any features of the rule are averaged over its occurrences, by count.
//
// In the ordinary table only the factors of Config.Split tell rules apart. In
// the others all do, since such tables exist to model them. Enhanced
// dependencies and miscellany never do.
func (s *Sink) Add(rule *transducer.Rule, count float64, links []align.Link) {
	if !(count > 0) {
		return
	}
	in := &s.instance
	in.Reset()
	for _, it := range rule.Source {
		if it.Kind == transducer.Frontier {
			in.States = append(in.States, s.State(it.State))
			it.State = transducer.State{}
		}
		in.Source = append(in.Source, s.withFactors(it, lexical))
	}
	in.States = append(in.States, s.State(transducer.State{Name: rule.State, Rank: len(rule.Target)}))
	s.encodeTarget(rule)
	if s.wantsLinks {
		for _, link := range links {
			in.Details = append(in.Details, s.Link(int(link.Source), int(link.Target)))
		}
	}
	table := s.ordinary
	if rule.Table != "" {
		table = s.named(classTable, rule.Table)
	}
	s.add(table, in, count)
	stem := s.key[:len(s.key)-len(in.Details)]
	for _, f := range rule.Features {
		s.batch.Add(append(stem, s.named(classFeature, f.Name)), int64(math.Round(f.Value*count*unit)))
	}
}

func (s *Sink) encodeTarget(rule *transducer.Rule) {
	in := &s.instance
	detailed := false
	for i, component := range rule.Target {
		if i > 0 {
			in.Target = append(in.Target, s.Gap)
		}
		for _, it := range component {
			if it.Kind != transducer.Word || rule.Table != "" {
				in.Target = append(in.Target, s.withFactors(it, lexical))
				continue
			}
			short, full := s.Word(it)
			in.Target, in.Details = append(in.Target, short), append(in.Details, full)
			detailed = detailed || short != full
		}
	}
	if !detailed {
		in.Details = in.Details[:0]
	}
}

// AddLinks counts the word links of a sentence pair for the lexical weights of
// a table. A table without links of its own uses those of the ordinary table.
// A word with no link is linked to null; so is null itself, once in each pair,
// which keeps its probabilities small where nearly all words have links.
func (s *Sink) AddLinks(table string, source, target []string, links []align.Link, weight float64) {
	if !(weight > 0) {
		return
	}
	name := s.named(classTable, table)
	add := func(f, e Symbol) { s.batch.Add([]Symbol{separator, name, f, e}, fixed(weight)) }
	word := func(form string) Symbol { return s.Item(transducer.Item{Kind: transducer.Word, Label: form}) }
	linked := make([]bool, len(source)+len(target))
	for _, link := range links {
		add(word(source[link.Source]), word(target[link.Target]))
		linked[link.Source], linked[len(source)+int(link.Target)] = true, true
	}
	for i, form := range source {
		if !linked[i] {
			add(word(form), separator)
		}
	}
	for j, form := range target {
		if !linked[len(source)+j] {
			add(separator, word(form))
		}
	}
	add(separator, separator)
}

// Err returns the first error met in storing counts.
func (s *Sink) Err() error { return s.batch.Err() }

// Flush hands the remaining counts to the table.
func (s *Sink) Flush() error { return s.batch.Flush() }

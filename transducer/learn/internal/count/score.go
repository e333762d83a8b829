package count

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/coppice-mt/coppice/transducer"
)

// candidate is a rule among those of one source.
type candidate struct {
	entry
	facts facts
}

// learner is what a learner adds to the features of its rules.
type learner struct {
	symbol  Symbol
	feature string // marks them; "" if it is alone in its table
	finish  Finisher
}

// scorer makes the second pass over the counts, one source at a time.
type scorer struct {
	*vocabulary
	config   *Config
	tables   map[Symbol]*totals
	targets  *targetTotals
	features []feature
	weights  map[string]float64

	table     *totals
	discounts discounts
	learners  []learner // of the table

	group          []*candidate
	order          []int
	source, target []word
	links          [][2]int
	rule           transducer.Rule
	items          []transducer.Item
}

func newScorer(config *Config, v *vocabulary, tables map[Symbol]*totals, targets *targetTotals) *scorer {
	s := &scorer{vocabulary: v, config: config, tables: tables, targets: targets, weights: map[string]float64{}}
	for _, f := range features {
		if slices.Contains(config.Features, f.name) {
			s.features = append(s.features, f)
		}
	}
	return s
}

func (s *scorer) run(r *reader, yield func(*transducer.Rule) bool) error {
	for r.atLink() {
		r.advance()
	}
	for r.more {
		group := s.readGroup(r)
		if err := errors.Join(r.err, s.targets.joined.Err()); err != nil {
			return err
		}
		s.enter(s.tables[group[0].table()])
		s.gatherFacts(group)
		for _, i := range s.choose(group) {
			if !s.supported(group[i]) {
				continue
			}
			s.build(&group[i].entry)
			if !s.addFeatures(group[i]) {
				continue
			}
			if err := s.rule.Validate(); err != nil {
				return fmt.Errorf("found counts of a faulty rule: %w", err)
			}
			if !yield(&s.rule) {
				return nil
			}
		}
	}
	return r.err
}

// readGroup reads the rules of the next source.
func (s *scorer) readGroup(r *reader) []*candidate {
	n := 0
	for ; n == 0 || r.continues(s.group[0].key[:s.group[0].split]); n++ {
		if n == len(s.group) {
			s.group = append(s.group, new(candidate))
		}
		if !r.next(&s.group[n].entry) {
			break
		}
	}
	return s.group[:n]
}

// enter prepares for the rules of a table.
func (s *scorer) enter(t *totals) {
	if t == s.table {
		return
	}
	s.table, s.discounts, s.learners = t, t.frequencies.discounts(s.config.Smoothing), nil
	for _, symbol := range t.learners {
		name := s.meanings[symbol].Label
		l := learner{symbol: symbol, finish: s.config.Finish(name)}
		if len(t.learners) > 1 {
			l.feature = originPrefix + name
		}
		s.learners = append(s.learners, l)
	}
}

func (s *scorer) gatherFacts(group []*candidate) {
	var total int64
	for _, c := range group {
		total += c.count
	}
	whole := func(count int64) float64 { return float64(count) / unit }
	for _, c := range group {
		root := s.rootAndState(&c.entry)
		c.facts = facts{
			count: whole(c.count), smoothed: s.discounts.apply(whole(c.count)),
			source: whole(total), target: whole(s.targets.next(&c.entry)),
			root: whole(s.table.roots[root[0]]), state: whole(s.table.states[root]),
			gaps: s.meanings[root[1]].State.Rank - 1,
		}
		s.weighWords(c)
	}
}

// weighWords fills in the facts about a rule's words.
func (s *scorer) weighWords(c *candidate) {
	s.source, s.target, s.links = s.words(s.source[:0], c.source()), s.words(s.target[:0], c.target()), s.links[:0]
	f := &c.facts
	f.words = len(s.target)
	if s.table.lexicon == nil {
		return
	}
	for _, id := range c.details {
		if m := &s.meanings[id]; m.class == classLink && m.Var < len(s.source) && m.Part < len(s.target) {
			s.links = append(s.links, [2]int{m.Var, m.Part})
			s.source[m.Var].links++
			s.target[m.Part].links++
		}
	}
	f.inserted, f.deleted = unlinked(s.target), unlinked(s.source)
	// Words on both sides and no link at all come from a learner that gives none.
	if s.config.AllWords || len(s.links) == 0 && len(s.source) > 0 && len(s.target) > 0 {
		f.forward, f.backward = s.table.lexicon.weighAll(s.source, s.target)
	} else {
		f.forward, f.backward = s.table.lexicon.weighLinks(s.source, s.target, s.links)
	}
}

func (s *scorer) words(words []word, items []Symbol) []word {
	for _, id := range items {
		if s.meanings[id].is(transducer.Word) {
			words = append(words, word{id: s.bare[id]})
		}
	}
	return words
}

func unlinked(words []word) (n int) {
	for i := range words {
		if words[i].links == 0 {
			n++
		}
	}
	return n
}

// wholeCount is a little under 1, which rounded shares may fall short of.
const wholeCount = 0.999

// choose returns, in order, the rules of a group that are kept: the commonest,
// and among equally common ones those whose words translate each other best.
func (s *scorer) choose(group []*candidate) []int {
	s.order = s.order[:0]
	keep := 0
	for i, c := range group {
		s.order = append(s.order, i)
		if c.facts.count >= s.config.MinCount {
			keep++
		}
	}
	if s.config.MaxTargets > 0 {
		keep = min(keep, s.config.MaxTargets)
	}
	if keep == 0 && group[0].facts.source > wholeCount {
		keep = 1
	}
	if keep < len(group) {
		slices.SortFunc(s.order, func(i, j int) int {
			a, b := &group[i].facts, &group[j].facts
			return cmp.Or(cmp.Compare(b.count, a.count), cmp.Compare(b.forward+b.backward, a.forward+a.backward), i-j)
		})
		slices.Sort(s.order[:keep])
	}
	return s.order[:keep]
}

// supported reports whether a rule passes the test of significance. Back-off
// tables are spared, so that every word keeps its translations.
func (s *scorer) supported(c *candidate) bool {
	if s.config.Significance == 0 || s.meanings[c.table()].Label != "" {
		return true
	}
	return significant(&c.facts, float64(s.table.count)/unit, s.config.Significance)
}

// build decodes the two sides of a rule.
func (s *scorer) build(e *entry) {
	r, states := &s.rule, s.states(e)
	items := e.target()[len(states):]
	r.Table, r.State = s.meanings[e.table()].Label, s.meanings[states[len(states)-1]].State.Name
	r.Source = r.Source[:0]
	for _, id := range e.source() {
		r.Source = append(r.Source, s.meanings[id].Item)
		if it := &r.Source[len(r.Source)-1]; it.Kind == transducer.Frontier && len(states) > 0 {
			it.State, states = s.meanings[states[0]].State, states[1:]
		}
	}
	r.Target, s.items = r.Target[:0], slices.Grow(s.items[:0], len(items))
	details, start := e.details, 0
	for _, id := range items {
		m := &s.meanings[id]
		if m.class == classGap {
			r.Target = append(r.Target, slices.Clip(s.items[start:]))
			start = len(s.items)
			continue
		}
		if m.Kind == transducer.Word && len(details) > 0 && s.meanings[details[0]].is(transducer.Word) {
			m, details = &s.meanings[details[0]], details[1:]
		}
		s.items = append(s.items, m.Item)
	}
	r.Target = append(r.Target, s.items[start:])
}

// addFeatures completes the rule, and reports whether its learners keep it.
func (s *scorer) addFeatures(c *candidate) bool {
	r := &s.rule
	r.Features = r.Features[:0]
	for _, f := range s.features {
		if value := f.value(&c.facts); value != 0 {
			r.Features = append(r.Features, transducer.Feature{Name: f.name, Value: value})
		}
	}
	for _, x := range c.extras {
		name, count := s.meanings[x.name].Label, c.origins[x.origin].count
		if x.sum != 0 && !slices.ContainsFunc(r.Features, func(f transducer.Feature) bool { return f.Name == name }) {
			r.Features = append(r.Features, transducer.Feature{Name: name, Value: float64(x.sum) / float64(count)})
		}
	}
	for _, o := range c.origins {
		l := s.learners[slices.IndexFunc(s.learners, func(l learner) bool { return l.symbol == o.learner })]
		if l.feature != "" {
			r.Features = append(r.Features, transducer.Feature{Name: l.feature, Value: 1})
		}
		if l.finish != nil && !l.finish(r, Seen{float64(o.count) / unit, c.facts.count, c.facts.source, c.facts.target, float64(s.table.count) / unit}) {
			return false
		}
	}
	for _, f := range r.Features {
		if _, met := s.weights[f.Name]; !met {
			s.weights[f.Name] = startingWeight(f.Name)
		}
	}
	return true
}

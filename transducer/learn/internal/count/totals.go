package count

import (
	"context"
	"errors"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/sorting"
)

// totals is what must be known about a whole table before its first rule can
// be scored. It grows with the labels and the lexicon, not with the rules.
type totals struct {
	lexicon     *lexicon
	roots       map[Symbol]int64    // by the label of the source root
	states      map[[2]Symbol]int64 // by that label and the rule's state
	frequencies frequencies
	learners    []Symbol
	count       int64
}

// survey makes the first pass over the counts. It returns the totals of each table.
func survey(r *reader, config *Config, targets *targetTotals) (map[Symbol]*totals, error) {
	lexicons := readLexicons(r, config.AllWords)
	var shared *lexicon
	for table, l := range lexicons {
		if r.meanings[table].Label == "" {
			shared = l
		}
	}
	tables := map[Symbol]*totals{}
	var e entry
	for r.next(&e) {
		t := tables[e.table()]
		if t == nil {
			t = &totals{lexicon: lexicons[e.table()], roots: map[Symbol]int64{}, states: map[[2]Symbol]int64{}}
			if t.lexicon == nil {
				t.lexicon = shared
			}
			tables[e.table()] = t
		}
		root := r.rootAndState(&e)
		t.roots[root[0]] += e.count
		t.states[root] += e.count
		t.count += e.count
		t.frequencies.add(e.count)
		for _, o := range e.origins {
			if !slices.Contains(t.learners, o.learner) {
				t.learners = append(t.learners, o.learner)
			}
		}
		targets.add(&e)
	}
	return tables, r.err
}

func (v *vocabulary) rootAndState(e *entry) [2]Symbol {
	states := v.states(e)
	return [2]Symbol{v.bare[e.source()[0]], states[len(states)-1]}
}

// targetTotals finds how often the target side of each rule was seen. There
// are nearly as many targets as rules, so they cannot be held in a map. Instead
// the rules, by their serial numbers, are sorted by target to form the totals,
// and the totals are sorted back by serial number.
type targetTotals struct {
	byTarget, bySerial *sorting.Store
	batch              *sorting.Batch
	memory             int
	key                []uint32
	added, asked       uint64

	joined *sorting.Merger
	more   bool
}

func newTargetTotals(config *Config) *targetTotals {
	t := &targetTotals{
		byTarget: sorting.NewStore(config.Memory/8, config.TempDir),
		bySerial: sorting.NewStore(config.Memory/8, config.TempDir),
		memory:   config.Memory / 4,
	}
	t.batch = t.byTarget.NewBatch(t.memory, nil)
	return t
}

func (t *targetTotals) close() error { return errors.Join(t.byTarget.Close(), t.bySerial.Close()) }

// add notes the next rule.
func (t *targetTotals) add(e *entry) {
	t.key = append(append(t.key[:0], e.table()), e.target()...)
	t.key = append(t.key, separator, uint32(t.added>>32), uint32(t.added))
	t.batch.Add(t.key, e.count)
	t.added++
}

// join forms the totals, once all rules have been added.
func (t *targetTotals) join(ctx context.Context) error {
	if err := t.batch.Flush(); err != nil {
		return err
	}
	m, err := t.byTarget.Merge()
	if err != nil {
		return err
	}
	t.batch = t.bySerial.NewBatch(t.memory, nil)
	var target, serials []uint32
	for more := m.Next(); more && ctx.Err() == nil; {
		n := len(m.Key) - 2
		target = append(target[:0], m.Key[:n]...)
		serials = serials[:0]
		var total int64
		for ; more && slices.Equal(m.Key[:len(m.Key)-2], target); more = m.Next() {
			serials = append(serials, m.Key[n:]...)
			total += m.Count
		}
		// Most targets belong to one rule, which knows its own count.
		for i := 0; len(serials) > 2 && i < len(serials); i += 2 {
			t.batch.Add(serials[i:i+2], total)
		}
	}
	if err := errors.Join(context.Cause(ctx), m.Err(), t.batch.Flush(), t.byTarget.Close()); err != nil {
		return err
	}
	t.batch = nil
	if t.joined, err = t.bySerial.Merge(); err != nil {
		return err
	}
	t.more = t.joined.Next()
	return t.joined.Err()
}

// next returns the total of the next rule's target. Rules come in the order
// in which they were added.
func (t *targetTotals) next(e *entry) int64 {
	total := e.count
	if t.more && uint64(t.joined.Key[0])<<32|uint64(t.joined.Key[1]) == t.asked {
		total = t.joined.Count
		t.more = t.joined.Next()
	}
	t.asked++
	return total
}

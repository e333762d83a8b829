package backoff

import (
	"slices"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
)

func init() {
	register("match", entry{match{}, []string{tables.Match}, map[string]float64{matchFeature: -0.3}})
}

// match is section 3.5.5 of the paper: whole rules, whose source words need agree
// with the input in some factors only. Where the model has several such tables,
// one with fewer factors is tried only if those with more gave nothing.
type match struct{}

type matchTable struct {
	name string
	view tree.View
}

const matchFeature = "match"

func (match) Features() []string { return []string{matchFeature} }

func (match) Propose(s *transducer.Site) {
	for i, table := range transducer.Derived(s.Model(), matchTables) {
		if i == 0 || s.Empty() {
			s.Match(table.name, table.view...)
		}
	}
}

func matchTables(m *transducer.Model) (found []matchTable) {
	for _, name := range tables.Names(m) {
		if view, ok := tables.ParseMatchTable(name); ok {
			found = append(found, matchTable{name, view})
		}
	}
	slices.SortStableFunc(found, func(a, b matchTable) int { return len(b.view) - len(a.view) })
	return found
}

func (match) Rules(m *transducer.Maker) {
	m.UseGroup()
	m.Charge(once(matchFeature))
}

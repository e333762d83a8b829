package transducer

import (
	"encoding/hex"
	"sync"
	"sync/atomic"

	"github.com/coppice-mt/coppice/internal/base/blob"
)

// Model is a compiled rule table. It is safe for concurrent use.
type Model struct {
	source sourceModel
	weight weightModel
	target targetModel
	files  []*blob.File
	closed atomic.Bool

	derived sync.Map // see [Derived]
}

// Fingerprint identifies the source model. Forests fit any model that has the
// fingerprint of the one that made them.
func (m *Model) Fingerprint() string { return hex.EncodeToString(m.source.fingerprint) }

// NumGroups returns the number of groups, which are numbered from 0.
func (m *Model) NumGroups() int { return m.source.signatureOf.Len() }

// NumRules returns the number of rules, which are numbered from 0.
func (m *Model) NumRules() int { return m.target.shapeOf.Len() }

// HasTable reports whether any rule belongs to the named table.
func (m *Model) HasTable(name string) bool { return m.source.root(name) != noMatch }

// HasLabel reports whether the source of any rule has a node or frontier of this label.
func (m *Model) HasLabel(label string) bool { return m.source.categories.Find(label) >= 0 }

// Group returns the half-open range of a group's rules.
func (m *Model) Group(group int32) (first, end RuleID) { return packedSpan(&m.target.ruleEnd, group) }

// Lookup returns the half-open range of the groups of a table that have the
// given source treelet, whatever their states.
func (m *Model) Lookup(table string, source []Item) (first, end int32) {
	if n, whole := countTreelets(source); !whole || n != 1 {
		return 0, 0
	}
	at := m.source.root(table)
	for i := 0; i < len(source) && at != noMatch; i++ {
		sym, ok := m.source.symbolOf(&source[i])
		if !ok {
			return 0, 0
		}
		at = m.source.advance(at, sym)
	}
	if at == noMatch {
		return 0, 0
	}
	return m.source.groupsAt(at)
}

// Target returns the target side of a rule.
func (m *Model) Target(r RuleID) [][]Item { return m.target.target(r) }

// Rule puts a rule together again from the three models.
func (m *Model) Rule(r RuleID) *Rule {
	group := owner(&m.target.ruleEnd, r)
	rule := &Rule{State: m.source.state(m.source.signature(group)[0]).Name, Target: m.Target(r)}
	rule.Table, rule.Source = m.source.treelet(group)
	ids, values := m.weight.features(r, new(featureRoom))
	for i, id := range ids {
		rule.Features = append(rule.Features, Feature{m.weight.names.At(id), values[i]})
	}
	return rule
}

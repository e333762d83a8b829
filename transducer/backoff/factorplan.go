package backoff

import (
	"cmp"
	"slices"
	"sync"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
)

// factorPlan is the mapping and generation steps of one model, which the names
// of its tables give.
type factorPlan struct {
	model *transducer.Model
	// steps holds the mappings and then the generations, each as its levels of
	// back-off from the finest down.
	steps [][]factorLevel

	mu      sync.RWMutex
	decoded map[int32][]factorOption // by group
}

// factorLevel is a step at one level of back-off.
type factorLevel struct {
	tables.FactorStep
	table   string
	dropped tree.View // the target factors that it does without, and may overwrite
}

// factorOption is a rule of a step.
type factorOption struct {
	rule     transducer.RuleID
	values   []string // of the step's Out, or none for no word
	features []transducer.Feature
	score    float64 // its log probability
}

func newFactorPlan(m *transducer.Model) *factorPlan {
	var levels []factorLevel
	for _, name := range tables.Names(m) {
		if step, ok := tables.ParseFactorTable(name); ok {
			levels = append(levels, factorLevel{FactorStep: step, table: name})
		}
	}
	slices.SortStableFunc(levels, func(a, b factorLevel) int {
		return cmp.Or(cmp.Compare(b.Kind, a.Kind), a.Number-b.Number, len(b.In)-len(a.In))
	})
	p := &factorPlan{model: m, decoded: map[int32][]factorOption{}}
	for i, level := range levels {
		if i == 0 || level.Feature() != levels[i-1].Feature() {
			p.steps = append(p.steps, nil)
		}
		step := &p.steps[len(p.steps)-1]
		if len(*step) > 0 && level.Kind == tables.Generation {
			level.dropped = (*step)[0].In[len(level.In):]
		}
		*step = append(*step, level)
	}
	return p
}

// lexicalGroup returns the group of the first step for a source word, if there is
// one, and its level.
func (p *factorPlan) lexicalGroup(source *tree.Symbol) (group int32, level int) {
	if len(p.steps) == 0 || !p.steps[0][0].First() {
		return forest.NoGroup, 0
	}
	for level, step := range p.steps[0] {
		if group := lookup(p.model, step.table, step.Key(source)); group != forest.NoGroup {
			return group, level
		}
	}
	return forest.NoGroup, 0
}

// options returns the rules of a group from the likeliest down.
func (p *factorPlan) options(step *factorLevel, group int32) []factorOption {
	p.mu.RLock()
	options, known := p.decoded[group]
	p.mu.RUnlock()
	if known || group == forest.NoGroup {
		return options
	}
	for r, end := p.model.Group(group); r < end; r++ {
		rule := p.model.Rule(r)
		option := factorOption{rule: r, features: rule.Features}
		if items := rule.Target[0]; len(items) == len(step.Out) {
			for _, it := range items {
				option.values = append(option.values, it.Label)
			}
		}
		if i := slices.IndexFunc(rule.Features, func(f transducer.Feature) bool { return f.Name == step.Feature() }); i >= 0 {
			option.score = rule.Features[i].Value
		}
		options = append(options, option)
	}
	slices.SortStableFunc(options, func(a, b factorOption) int { return cmp.Compare(b.score, a.score) })
	p.mu.Lock()
	defer p.mu.Unlock()
	p.decoded[group] = options
	return options
}

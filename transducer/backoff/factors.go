package backoff

import (
	"cmp"
	"slices"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
)

func init() { register("factors", entry{factored{}, []string{tables.Factors}, factoredWeights}) }

// factored is section 3.5.6 of the paper: a target word is put together by
// mapping and generation steps (Koehn and Hoang 2007).
//
// Bojar and Hajič (2008) found that combinations of factors pushed lexical choices
// off their stacks. Here the forest gets one edge for a word, whatever the steps.
// The combinations are made when the forest is used, and compete only with those of
// the same lexical choice, step by step, so the work is a sum over the steps.
type factored struct{}

const (
	factoredFeature = "factored"
	omittedFeature  = "omitted" // the first step chose no word
	coarseFeature   = "coarse"  // the input factors that steps had to do without
)

// A factored word pays for more steps than any other, which its weight makes up for.
var factoredWeights = map[string]float64{factoredFeature: 0.2, omittedFeature: -1, coarseFeature: -0.3}

// Each lexical choice keeps draftsBetween combinations from one step to the next,
// and gives the edge draftsAtEnd rules. Neither depends on the weights.
const (
	draftsBetween = 24
	draftsAtEnd   = 8
)

func (factored) Features() []string { return features(factoredWeights) }

func (factored) Propose(s *transducer.Site) {
	plan := transducer.Derived(s.Model(), newFactorPlan)
	eachWord(s, func(word tree.NodeID, parse float64) {
		if group, level := plan.lexicalGroup(&s.Input().Node(word).Symbol); group != forest.NoGroup {
			s.Add(group, parse, nil, int32(word), int32(level))
		}
	})
}

func (factored) Rules(m *transducer.Maker) {
	plan, f := transducer.Derived(m.Model(), newFactorPlan), m.Forest()
	args := f.Args(m.Edge())
	source, level := &f.Input().Node(tree.NodeID(args[0])).Symbol, int(args[1])
	first := &plan.steps[0][level]
	for _, choice := range plan.options(first, f.Edge(m.Edge()).Group) {
		if len(choice.values) == 0 {
			m.Add(choice.rule, nil, once(omittedFeature))
			continue
		}
		drafts := []draft{{coarse: level}}
		drafts[0].write(first, choice.values)
		for _, levels := range plan.steps[1:] {
			drafts = plan.advance(drafts, levels, source)
		}
		for i := range drafts[:min(len(drafts), draftsAtEnd)] {
			m.Add(choice.rule, drafts[i].target(source), drafts[i].features()...)
		}
	}
}

// draft is a target word that has some of its factors.
type draft struct {
	values [tree.NumFactors]string // "" until a step gives one, which may be tree.Unset
	score  float64                 // the log probability of the steps after the first
	coarse int
	last   *factorOption
	before *draft
}

func (d *draft) write(step *factorLevel, values []string) {
	for i, f := range step.Out {
		d.values[f] = values[i]
	}
}

// agrees reports whether values contradict no factor that the step must respect.
func (d *draft) agrees(step *factorLevel, values []string) bool {
	for i, f := range step.Out {
		if d.values[f] != "" && d.values[f] != values[i] && !slices.Contains(step.dropped, f) {
			return false
		}
	}
	return true
}

// advance applies a step to drafts, which are sorted from the best down, at the
// first of its levels that has anything for any of them.
func (p *factorPlan) advance(drafts []draft, levels []factorLevel, source *tree.Symbol) []draft {
	var next []draft
	for l := range levels {
		step := &levels[l]
		for i := range drafts {
			from := source
			if step.Kind == tables.Generation {
				from = &tree.Symbol{Label: drafts[i].values[tree.Form], Factors: drafts[i].values[1:]}
			}
			options := p.options(step, lookup(p.model, step.table, step.Key(from)))
			next = extend(next, &drafts[i], step, options, l)
		}
		if len(next) > 0 {
			return next
		}
	}
	for i := range drafts {
		drafts[i].coarse += len(levels)
	}
	return drafts
}

// extend merges the continuations of one draft into the sorted list of the best.
func extend(best []draft, from *draft, step *factorLevel, options []factorOption, level int) []draft {
	for i := range options {
		option := &options[i]
		d := draft{from.values, from.score + option.score, from.coarse + level, option, from}
		if len(best) == draftsBetween && d.score <= best[len(best)-1].score {
			break
		}
		if len(option.values) == 0 || !from.agrees(step, option.values) {
			continue
		}
		d.write(step, option.values)
		if twin := slices.IndexFunc(best, func(b draft) bool { return b.values == d.values }); twin >= 0 {
			if best[twin].score >= d.score {
				continue
			}
			best = slices.Delete(best, twin, twin+1)
		}
		at := len(best)
		for at > 0 && best[at-1].score < d.score {
			at--
		}
		best = slices.Insert(best, at, d)
		best = best[:min(len(best), draftsBetween)]
	}
	return best
}

// target returns the word under its preterminal. If no step gave it a form, it
// reads as its lemma or, failing that, as the source word.
func (d *draft) target(source *tree.Symbol) [][]transducer.Item {
	values := d.values
	for f := tree.Lemma; f < tree.NumFactors; f++ {
		if values[f] == tree.Unset {
			values[f] = ""
		}
	}
	return [][]transducer.Item{{
		{Kind: transducer.Node, Label: cmp.Or(values[tree.Tag], values[tree.FineTag], "X"), Arity: 1},
		{Kind: transducer.Word, Label: cmp.Or(values[tree.Form], values[tree.Lemma], source.Label), Factors: values[1:]},
	}}
}

func (d *draft) features() []transducer.Feature {
	all := []transducer.Feature{once(factoredFeature), {Name: coarseFeature, Value: float64(d.coarse)}}
	for ; d.last != nil; d = d.before {
		all = append(all, d.last.features...)
	}
	return all
}

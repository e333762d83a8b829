package learn

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
)

func init() {
	weights := map[string]float64{}
	for number := 1; number <= tables.MaxSteps; number++ {
		for _, kind := range []string{tables.Mapping, tables.Generation} {
			step := tables.FactorStep{Kind: kind, Number: number}
			weights[step.Feature()], weights[step.Inverse()] = 0.1, 0
		}
	}
	register(tables.Factors, learner{auxiliary: true, run: learnFactors, finish: finishFactors, weights: weights})
}

// FactorOptions says what the back-off steps match and factors learn. A set of
// factors is written as for [tree.ParseView], and a step as two sets, FROM:TO.
type FactorOptions struct {
	// Match lists the sets of source factors by which whole rules match.
	Match []string `toml:"match"`
	// Map lists the steps from factors of a source word to those of a target word.
	// The first makes the lexical choice.
	Map []string `toml:"map"`
	// Generate lists the steps that follow, from target factors to others.
	Generate []string `toml:"generate"`
}

func factorDefaults() FactorOptions {
	return FactorOptions{
		Match:    []string{"lemma"},
		Map:      []string{"lemma:lemma", "tag+feats+relation:tag+feats"},
		Generate: []string{"lemma+tag+feats:form+xpos"},
	}
}

func (o *FactorOptions) validate() error {
	_, viewErr := o.views()
	_, stepErr := o.steps()
	return errors.Join(viewErr, stepErr)
}

func (o *FactorOptions) views() (views []tree.View, err error) {
	for i, text := range o.Match {
		view, err := tree.ParseView(text)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(o.Match[:i], text) {
			views = append(views, view)
		}
	}
	return views, nil
}

// steps returns the mappings and then the generations.
func (o *FactorOptions) steps() (steps []tables.FactorStep, err error) {
	if n := max(len(o.Map), len(o.Generate)); n > tables.MaxSteps {
		return nil, fmt.Errorf("found %d mapping or generation steps, want at most %d", n, tables.MaxSteps)
	}
	var given tree.View
	for i, text := range slices.Concat(o.Map, o.Generate) {
		kind, number := tables.Mapping, i+1
		if i >= len(o.Map) {
			kind = tables.Generation
			number = i + 1 - len(o.Map)
		}
		step, err := tables.ParseFactorStep(kind, number, text)
		if err != nil {
			return nil, err
		}
		for _, f := range step.In {
			if kind == tables.Generation && !slices.Contains(given, f) {
				return nil, fmt.Errorf("found the generation step %s, but no step before it gives the word its %s", text, f)
			}
		}
		steps, given = append(steps, step), append(given, step.Out...)
	}
	if len(steps) > 0 && !slices.Contains(given, tree.Form) && !slices.Contains(given, tree.Lemma) {
		return nil, errors.New("found no mapping or generation step that gives a form or a lemma, want one, such as lemma:lemma")
	}
	return steps, nil
}

// learnFactors counts each mapping step over the linked words of the corpus, and
// each generation step over all target words.
func learnFactors(_ context.Context, j *job) error {
	steps, err := j.options.Factors.steps()
	if err != nil {
		return err
	}
	var levels []tables.FactorStep
	var names []string
	for _, step := range steps {
		for _, level := range step.Levels() {
			levels, names = append(levels, level), append(names, level.Table())
		}
	}
	j.eachPair(func() pairWorker {
		return func(p *Pair, _ int, out *count.Sink) {
			source := p.Source.Best().Leaves()
			target := p.targetSymbols()
			for i, step := range levels {
				counter := stepCounter{step, names[i], out}
				if step.Kind == tables.Generation {
					counter.generations(target)
					continue
				}
				for _, a := range p.Alignments {
					counter.mappings(source, target, a)
				}
			}
		}
	})
	return nil
}

// stepCounter counts the rules of one step.
type stepCounter struct {
	tables.FactorStep
	table string
	out   *count.Sink
}

func (c *stepCounter) add(from *tree.Symbol, target [][]transducer.Item, weight float64) {
	c.out.Add(&transducer.Rule{Table: c.table, Source: c.Key(from), Target: target}, weight, nil)
}

func (c *stepCounter) generations(target []tree.Symbol) {
	for i := range target {
		c.add(&target[i], c.Target(&target[i]), 1)
	}
}

// mappings shares the count of each source word among its links, as the lexicon
// of the step word does. In the first step, what is left goes to no word.
func (c *stepCounter) mappings(source []*tree.Tree, target []tree.Symbol, a Alignment) {
	if len(a.Links) == 0 {
		return // not aligned, which says nothing about its words
	}
	linked := newLinkIndex(a.Links, len(source), len(target))
	for i, word := range source {
		if c.First() && word.Factor(c.In[0]) == "" {
			continue // all such words would pass for one
		}
		rest := 1.0
		for _, j := range linked.targets[i] {
			share := 1 / float64(len(linked.targets[i])*len(linked.sources[j]))
			c.add(&word.Symbol, c.Target(&target[j]), share*a.Weight)
			rest -= share
		}
		if c.First() && rest > 1e-6 {
			c.add(&word.Symbol, make([][]transducer.Item, 1), rest*a.Weight)
		}
	}
}

// finishFactors leaves the rule of a step its probability in both directions.
// That of the first step stands for the whole word among the ordinary rules, so
// it keeps their features; for one word, a lexical weight is a relative frequency.
func finishFactors(rule *transducer.Rule, seen count.Seen) (keep bool) {
	step, _ := tables.ParseFactorTable(rule.Table)
	direct := math.Log(seen.Count / seen.Source)
	inverse := featureValue(rule, "fgep")
	if !step.First() {
		rule.Features = []transducer.Feature{{Name: step.Feature(), Value: direct}, {Name: step.Inverse(), Value: inverse}}
		return true
	}
	words := float64(min(1, len(rule.Target[0])))
	for i := range rule.Features {
		switch f := &rule.Features[i]; f.Name {
		case "egfl":
			f.Value = direct
		case "fgel":
			f.Value = inverse
		case "w":
			f.Value = words
		case "inserted":
			f.Value = 0
		case "deleted":
			f.Value = 1 - words
		}
	}
	rule.Features = slices.DeleteFunc(rule.Features, func(f transducer.Feature) bool { return f.Value == 0 })
	return true
}

func featureValue(rule *transducer.Rule, name string) float64 {
	if i := slices.IndexFunc(rule.Features, func(f transducer.Feature) bool { return f.Name == name }); i >= 0 {
		return rule.Features[i].Value
	}
	return 0
}

package learn

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"

	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
	"github.com/coppice-mt/coppice/transducer/learn/internal/em"
	"github.com/coppice-mt/coppice/transducer/learn/internal/gibbs"
)

// reporter is one run of [Report].
type reporter struct {
	out     *bufio.Writer
	corpus  Corpus
	options *Options
}

var reports = map[string]func(*reporter, context.Context) error{
	"links":      (*reporter).links,
	"pairs":      (*reporter).pairs,
	"grammar":    (*reporter).grammar,
	"likelihood": (*reporter).likelihood,
	"tsg":        (*reporter).tsg,
	"dictionary": (*reporter).dictionary,
	"rounds":     (*reporter).rounds,
}

// Report runs the em or the gibbs learner on a corpus of dependency trees, and
// writes as text what it finds before that is turned into rules. The reports are:
//
//   - links: the Viterbi tree alignment of em, a line of i-j links for each pair.
//   - pairs: the same alignment, a line for each treelet pair.
//   - grammar: the treelet pairs of em, with their probabilities.
//   - likelihood: the log likelihood of the corpus after each round of em.
//   - tsg: the one-sided grammar of the source trees, which needs no targets.
//   - dictionary: the bi-treelets that gibbs collects.
//   - rounds: the changes in each round of gibbs, and the sizes of its treelets.
func Report(ctx context.Context, w io.Writer, corpus Corpus, options Options, name string) error {
	if err := cmp.Or(checkNames("report", []string{name}, slices.Sorted(maps.Keys(reports))), options.Validate()); err != nil {
		return err
	}
	r := &reporter{bufio.NewWriter(w), corpus, &options}
	if err := reports[name](r, ctx); err != nil {
		return err
	}
	return r.out.Flush()
}

// train runs EM. For each pair of the corpus it returns its number in the
// grammar, or -1 if it has an empty side.
func (r *reporter) train(ctx context.Context) (g *em.Grammar, numbers []int, err error) {
	counted := func(yield func(*Pair, error) bool) {
		for p, err := range r.corpus {
			numbers = append(numbers, -1)
			if !yield(p, err) {
				return
			}
		}
	}
	numbered := func(yield func(*Pair, error) bool) {
		next := 0
		for p, err := range withTrees(checked(counted), "em") {
			numbers[len(numbers)-1] = next
			next++
			if !yield(p, err) {
				return
			}
		}
	}
	pairs, err := readDependencies(ctx, numbered, ownRelation)
	if err != nil {
		return nil, nil, err
	}
	g, err = trainEM(ctx, pairs, r.options)
	return g, numbers, err
}

// eachAlignment visits the Viterbi derivation of every pair of the corpus.
func (r *reporter) eachAlignment(ctx context.Context, visit func(id int, steps []em.Step)) error {
	g, numbers, err := r.train(ctx)
	if err != nil {
		return err
	}
	for id, number := range numbers {
		var steps []em.Step
		if number >= 0 {
			steps = g.Viterbi(number)
		}
		visit(id, steps)
	}
	return context.Cause(ctx)
}

func (r *reporter) links(ctx context.Context) error {
	return r.eachAlignment(ctx, func(_ int, steps []em.Step) {
		var links []align.Link
		for _, step := range steps {
			for _, s := range step.Source {
				for _, t := range step.Target {
					links = append(links, align.Link{Source: s, Target: t})
				}
			}
		}
		slices.SortStableFunc(links, func(a, b align.Link) int { return cmp.Compare(a.Source, b.Source) })
		fmt.Fprintf(r.out, "%s\n", align.AppendLinks(nil, links))
	})
}

func (r *reporter) pairs(ctx context.Context) error {
	return r.eachAlignment(ctx, func(id int, steps []em.Step) {
		for _, step := range steps {
			fmt.Fprintf(r.out, "%d\t%v\t%v\t%s\n", id, step.Source, step.Target, step.Text)
		}
	})
}

func (r *reporter) likelihood(ctx context.Context) error {
	g, _, err := r.train(ctx)
	if err != nil {
		return err
	}
	fmt.Fprintln(r.out, "round\tlog likelihood")
	for round, likelihood := range g.LogLikelihoods {
		fmt.Fprintf(r.out, "%d\t%.3f\n", round, likelihood)
	}
	return nil
}

func (r *reporter) grammar(ctx context.Context) error {
	g, _, err := r.train(ctx)
	if err == nil {
		r.writeGrammar(g)
	}
	return err
}

func (r *reporter) tsg(ctx context.Context) error {
	var trees []deptree.Pair
	for p, err := range r.corpus {
		if err = cmp.Or(err, context.Cause(ctx)); err != nil {
			return err
		}
		if p == nil || p.Source == nil || p.Source.Empty() {
			continue
		}
		source, err := flatten(p.Source.Best(), "source", ownRelation)
		if err != nil {
			return err
		}
		trees = append(trees, deptree.Pair{Source: source})
	}
	g, err := trainEM(ctx, trees, r.options)
	if err == nil {
		r.writeGrammar(g)
	}
	return err
}

// writeGrammar lists the entries by falling count, as far as that shows.
func (r *reporter) writeGrammar(g *em.Grammar) {
	entries := slices.DeleteFunc(slices.Clone(g.Entries), func(e em.Entry) bool { return e.Count < 0.0005 })
	slices.SortStableFunc(entries, func(a, b em.Entry) int { return cmp.Compare(b.Count, a.Count) })
	for _, e := range entries {
		fmt.Fprintf(r.out, "%.3f\t%.4g\t%s\n", e.Count, math.Exp(e.LogProbability), e.Text)
	}
}

func (r *reporter) sample(ctx context.Context) (*gibbs.Sampler, error) {
	_, sampler, err := sampleGibbs(ctx, withTrees(checked(r.corpus), "gibbs"), &r.options.Gibbs)
	return sampler, err
}

func (r *reporter) dictionary(ctx context.Context) error {
	sampler, err := r.sample(ctx)
	if err != nil {
		return err
	}
	for _, e := range sampler.Dictionary() {
		fmt.Fprintf(r.out, "%.3f\t%.4g\t%.4g\t%s\t%s\n", e.Count, e.Direct, e.Reverse, e.Source, e.Target)
	}
	return nil
}

func (r *reporter) rounds(ctx context.Context) error {
	s, err := r.sample(ctx)
	if err != nil {
		return err
	}
	ratio := func(a, b int) float64 { return float64(a) / float64(max(b, 1)) }
	fmt.Fprintln(r.out, "round\tchanges\t% of free edges\t% of source nodes\tbi-treelets\tdistinct\tsource size\ttarget size")
	for i, round := range s.Rounds {
		fmt.Fprintf(r.out, "%d\t%d\t%.2f\t%.2f\t%d\t%d\t%.2f\t%.2f\n", i+1, round.Changes,
			100*ratio(round.Changes, s.Free), 100*ratio(round.Changes, s.SourceNodes), round.Treelets, round.Distinct,
			ratio(s.SourceNodes, round.Treelets), ratio(s.TargetNodes, round.Treelets))
	}
	return nil
}

package learn

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/heads"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
	"github.com/coppice-mt/coppice/transducer/learn/internal/psdig"
)

func init() {
	weights := map[string]float64{priorFeature: 0.01, variableFeature: -0.3}
	register(tables.Exhaustive, learner{
		Traits: Traits{NeedsTrees: true, NeedsWholeCorpus: true, WritesTrees: true, WritesElementaryTrees: true},
		run:    learnExhaustively, finish: finishTree, weights: weights,
	})
	register(tables.NGram, learner{
		Traits: Traits{WritesTrees: true, WritesElementaryTrees: true},
		run:    learnNGrams, finish: finishTree, weights: weights,
	})
	register(tables.Tree, learner{auxiliary: true, run: learnSmallNGrams, finish: finishTree, weights: weights})
}

// PSDIGOptions is for the learners of elementary trees (Ding and Palmer 2006).
type PSDIGOptions struct {
	// Size limits the words on either side, Ratio how much larger one side may be,
	// and Count the pairs that psdig roots at one pair of words. 0 lifts a limit.
	Size  int     `toml:"size"`
	Ratio float64 `toml:"ratio"`
	Count int     `toml:"count"`
	// Open is the size up to which a source tree takes insertions at all its words
	// and not just at its root, and Unlexicalized that up to which it is also
	// learned with a variable for its root. Here 0 means never.
	Open          int `toml:"open"`
	Unlexicalized int `toml:"unlexicalized"`
	// Model1 asks training to run the learner model1 as well, whose table lets
	// reranking score whole sentences by IBM model 1.
	Model1 bool `toml:"model1"`
	// Heuristics tells psdig where trees may be cut.
	Heuristics Heuristics `toml:"heuristics"`
}

var psdigDefaults = PSDIGOptions{Size: 7, Ratio: 4, Count: 1024, Open: 3, Unlexicalized: 3, Heuristics: fittedHeuristics}

func (o *PSDIGOptions) validate() error {
	if min(o.Size, o.Count, o.Open, o.Unlexicalized) < 0 {
		return fmt.Errorf("found a psdig limit of %d, want 0 or more", min(o.Size, o.Count, o.Open, o.Unlexicalized))
	}
	if o.Ratio != 0 && !(o.Ratio >= 1) {
		return fmt.Errorf("found a psdig ratio of %v, want 1 or more, or 0 for no limit", o.Ratio)
	}
	return o.Heuristics.validate()
}

func (o *PSDIGOptions) limits() psdig.Limits {
	return psdig.Limits{Size: cmp.Or(o.Size, math.MaxInt32), Ratio: cmp.Or(o.Ratio, math.MaxInt32), Count: cmp.Or(o.Count, math.MaxInt32)}
}

// learnExhaustively needs the whole corpus, from which it takes the statistics
// behind its heuristics.
func learnExhaustively(ctx context.Context, j *job) error {
	statistics, err := gatherStatistics(ctx, j.corpus)
	if err != nil {
		return err
	}
	o := &j.options.PSDIG
	j.addElementaryTrees(func(p *psdig.Pair, visit psdig.Visitor) {
		if p.Target != nil && len(p.Links) > 0 {
			psdig.Exhaustive(p, statistics.Cuts(p, &o.Heuristics.Coefficients, o.Heuristics.Threshold), o.limits(), visit)
		}
	})
	return nil
}

func learnNGrams(_ context.Context, j *job) error {
	j.addElementaryTrees(func(p *psdig.Pair, visit psdig.Visitor) { psdig.NGrams(p, j.options.PSDIG.limits(), visit) })
	return nil
}

// smallTree is the size of the elementary trees that drop and insert get when
// they only back off. Larger ones seldom match where no ordinary rule does.
const smallTree = 3

func learnSmallNGrams(_ context.Context, j *job) error {
	limits := j.options.PSDIG.limits()
	limits.Size = min(limits.Size, smallTree)
	j.addElementaryTrees(func(p *psdig.Pair, visit psdig.Visitor) { psdig.NGrams(p, limits, visit) })
	return nil
}

// addElementaryTrees counts the pairs of trees that find gives for each alignment.
func (j *job) addElementaryTrees(find func(*psdig.Pair, psdig.Visitor)) {
	j.eachPair(func() pairWorker {
		w := treeWriter{options: &j.options.PSDIG, counted: map[string]bool{}}
		return func(p *Pair, _ int, out *count.Sink) {
			source, ok := heads.NewSentence(p.Source)
			if !ok {
				return
			}
			w.out, w.source, w.target = out, source, newTargetSide(p)
			for _, a := range p.Alignments {
				clear(w.counted)
				w.linked = newLinkIndex(a.Links, len(source.Words), len(p.Words))
				w.weight = a.Weight
				find(&psdig.Pair{Source: source, Target: w.target.tree, TargetWords: len(p.Words), Links: a.Links}, w.add)
			}
		}
	})
}

const (
	priorFeature    = "prior"         // equation 12: the log share of the source tree among all
	variableFeature = "unlexicalized" // 1 if the root is a variable
)

// finishTree sees a rule once for each learner that found it.
func finishTree(rule *transducer.Rule, seen count.Seen) (keep bool) {
	if slices.ContainsFunc(rule.Features, func(f transducer.Feature) bool { return f.Name == priorFeature }) {
		return true
	}
	rule.Features = append(rule.Features, transducer.Feature{Name: priorFeature, Value: math.Log(seen.Source / seen.Table)})
	if rule.Source[1].Kind == transducer.Frontier {
		rule.Features = append(rule.Features, transducer.Feature{Name: variableFeature, Value: 1})
	}
	return true
}

package learn

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
	"github.com/coppice-mt/coppice/transducer/learn/internal/extract"
)

// The em and gibbs learners go over the corpus many times, so they read it once
// into flat dependency trees, choose occurrences of those, and in a second pass turn
// the occurrences into rules.

// relationOf says what a learner takes for the relation of a word.
type relationOf func(*tree.Dependency) string

// readDependencies flattens checked pairs: the best tree of each source, the
// target tree, and the alignment of greatest weight.
func readDependencies(ctx context.Context, corpus Corpus, relation relationOf) ([]deptree.Pair, error) {
	var pairs []deptree.Pair
	for p, err := range corpus {
		if err = cmp.Or(err, context.Cause(ctx)); err != nil {
			return nil, err
		}
		flat := deptree.Pair{Links: slices.MaxFunc(p.Alignments, func(a, b Alignment) int { return cmp.Compare(a.Weight, b.Weight) }).Links}
		if flat.Source, err = flatten(p.Source.Best(), "source", relation); err != nil {
			return nil, err
		}
		if flat.Target, err = flatten(p.Target, "target", relation); err != nil {
			return nil, err
		}
		pairs = append(pairs, flat)
	}
	return pairs, nil
}

func flatten(t *tree.Tree, side string, relation relationOf) (*deptree.Tree, error) {
	if !extract.IsDependencyTree(t) {
		return nil, fmt.Errorf("found a phrase tree as the %s, want dependency trees for the learners em and gibbs; convert it to CoNLL-U, or use stsg", side)
	}
	dependencies := t.Dependencies()
	words := make([]deptree.Word, len(dependencies))
	for i := range dependencies {
		d := &dependencies[i]
		words[i] = deptree.Word{Label: d.Word.Label, Relation: relation(d), Head: int32(d.Head)}
	}
	return deptree.New(words), nil
}

// addOccurrences counts the occurrences of each pair as rules.
func (j *job) addOccurrences(pairs []deptree.Pair, formemes bool, occurrences func(index int) []deptree.Occurrence) {
	o := j.options
	j.eachPair(func() pairWorker {
		var x *extract.Treelets
		return func(p *Pair, index int, out *count.Sink) {
			if x == nil {
				// Folding and joining make treelets grow, so the limit on their
				// size is the one for composed rules.
				x = extract.NewTreelets(o.MaxWords, o.TreeletFrontiers, stateNames[o.States], out)
			}
			x.SetPair(j.binarized(p).Best(), p.Target)
			for _, occurrence := range occurrences(index) {
				x.AddOccurrence(&occurrence, pairs[index].Links, formemes)
			}
		}
	})
}

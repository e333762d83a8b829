package learn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/internal/heads"
	"github.com/coppice-mt/coppice/transducer/learn/internal/psdig"
)

// Heuristics is the maximum-entropy model by which the psdig learner decides
// where two trees may be cut.
type Heuristics struct {
	// Coefficients holds the bias and then the weights of the inside score, the
	// outside score, the penalty, the entropy, the tag template, the translation
	// probability and the word link.
	Coefficients [8]float64 `toml:"coefficients"`
	// Threshold is the probability that a pair of words must exceed.
	Threshold float64 `toml:"threshold"`
}

// fittedHeuristics comes from the manual links of the Copenhagen Danish-English
// Dependency Treebank. docs/insertion.md has the command.
var fittedHeuristics = Heuristics{
	Coefficients: [8]float64{-2.269, 3.068, -1.554, -1.480, 0.318, 0.153, 1.774, 4.294},
	Threshold:    0.317,
}

func (h *Heuristics) validate() error {
	if !(h.Threshold >= 0 && h.Threshold <= 1) {
		return fmt.Errorf("found a psdig threshold of %v, want a probability", h.Threshold)
	}
	for _, c := range h.Coefficients {
		if math.IsNaN(c) || math.IsInf(c, 0) {
			return fmt.Errorf("found a psdig coefficient of %v, want a finite number", c)
		}
	}
	return nil
}

// treePair returns a checked pair under its heaviest alignment, if both sides can
// be seen as dependency trees.
func treePair(p *Pair) (*psdig.Pair, bool) {
	source, ok := heads.NewSentence(p.Source)
	target := newTargetSide(p).tree
	links := slices.MaxFunc(p.Alignments, func(a, b Alignment) int { return cmp.Compare(a.Weight, b.Weight) }).Links
	return &psdig.Pair{Source: source, Target: target, TargetWords: len(p.Words), Links: links}, ok && target != nil
}

func gatherStatistics(ctx context.Context, corpus Corpus) (*psdig.Statistics, error) {
	var statistics psdig.Statistics
	for p, err := range corpus {
		if err = cmp.Or(err, context.Cause(ctx)); err != nil {
			return nil, err
		}
		if pair, ok := treePair(p); ok {
			statistics.Add(pair)
		}
	}
	statistics.Finish()
	return &statistics, nil
}

// FitHeuristics fits the model to manual links, and returns it with the F-measure
// at which its threshold finds them. The corpus needs target trees and automatic
// links, as in training; manual holds the links of its first pairs.
func FitHeuristics(ctx context.Context, corpus Corpus, manual [][]align.Link) (h Heuristics, f float64, err error) {
	statistics, err := gatherStatistics(ctx, withTrees(checked(corpus), "psdig"))
	if err != nil {
		return h, 0, err
	}
	var examples []psdig.Example
	index := 0
	for p, err := range corpus {
		if index == len(manual) {
			break
		}
		if err == nil {
			examples, err = appendExamples(examples, statistics, p, manual[index])
		}
		index++
		if err != nil {
			return h, 0, fmt.Errorf("pair %d: %w", index, err)
		}
	}
	if index < len(manual) {
		return h, 0, fmt.Errorf("found manual links for %d pairs, want at most the corpus's %d", len(manual), index)
	}
	if !slices.ContainsFunc(examples, func(e psdig.Example) bool { return e.Linked }) {
		return h, 0, errors.New("found no manual link to fit the heuristics to")
	}
	if h.Coefficients, err = psdig.Fit(ctx, examples); err != nil {
		return h, 0, err
	}
	h.Threshold, f = psdig.BestThreshold(&h.Coefficients, examples)
	return h, f, nil
}

// appendExamples appends every pair of words of a sentence pair that is not empty.
func appendExamples(examples []psdig.Example, statistics *psdig.Statistics, p *Pair, manual []align.Link) ([]psdig.Example, error) {
	for p, err := range checked(func(yield func(*Pair, error) bool) { yield(p, nil) }) {
		if err != nil {
			return nil, err
		}
		pair, ok := treePair(p)
		if !ok {
			continue
		}
		if err := align.CheckLinks(manual, len(pair.Source.Words), pair.TargetWords); err != nil {
			return nil, err
		}
		statistics.Each(pair, func(i, j int, h *psdig.Vector) {
			linked := slices.Contains(manual, align.Link{Source: int32(i), Target: int32(j)})
			examples = append(examples, psdig.Example{Heuristics: *h, Linked: linked})
		})
	}
	return examples, nil
}

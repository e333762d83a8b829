package align

import (
	"cmp"
	"context"
	"fmt"

	"github.com/coppice-mt/coppice/internal/base/parallel"
	"github.com/coppice-mt/coppice/internal/base/spread"
)

// Model names what the aligner assumes about word order.
type Model string

// The models.
const (
	IBM1     Model = "ibm1"     // word order says nothing
	Diagonal Model = "diagonal" // links lie near the diagonal, as in fast_align
	HMM      Model = "hmm"      // each link depends on the one before
)

// Options says how to train. The zero value gives the defaults.
type Options struct {
	// Model is [HMM] by default.
	Model Model
	// Rounds is the number of passes over the corpus, or 0 for [DefaultRounds].
	// An HMM spends the first two fifths of them as a diagonal model. Of a large
	// corpus, all rounds but the last see only a sample.
	Rounds int
	// Threads is all cores by default. It never changes the result.
	Threads int
	// Progress, if set, is told each time that a round ends.
	Progress func()
}

// DefaultRounds is the number of rounds unless [Options] gives one.
const DefaultRounds = 5

// Aligner is a model of both directions, trained on one corpus.
type Aligner struct {
	text       *pairs
	threads    int
	limits     limits
	parameters parameters

	needsFarJumps bool
}

// parameters is all that is needed to align a pair.
type parameters struct {
	Model   Model
	Levels  [numLevels]lexicalLevel
	Null    [2][]float32 // per type, the score of choosing no word
	Tension float64
	Jumps   [2]jumpTable
	// Precision says what training leaves out.
	Precision precision
}

// precision trades the quality of links for time.
type precision struct {
	// Negligible is the posterior below which a link is not counted.
	Negligible float32
	// LeastEffect is the least that a pair must add to a score to be worth a place in
	// the table. The coarser level adds about ten.
	LeastEffect float32
}

// A small corpus needs the faint evidence that a large one can spare, and has the
// time for it.
var finePrecision, coarsePrecision = precision{1e-3, 0.005}, precision{0.04, 0.5}

// tension returns how strongly links are drawn to the diagonal.
func (p *parameters) tension() float64 {
	if p.Model == IBM1 {
		return 0
	}
	return p.Tension
}

// Train fits a model to c, which must not change afterwards.
func Train(ctx context.Context, c *Corpus, options Options) (*Aligner, error) {
	return train(ctx, c, options, defaultLimits)
}

// firstTension is mild, so that it harms no language pair before it is learned.
const firstTension = 2

func train(ctx context.Context, c *Corpus, options Options, l limits) (*Aligner, error) {
	rounds, model := options.Rounds, cmp.Or(options.Model, HMM)
	if rounds <= 0 {
		rounds = DefaultRounds
	}
	if model != IBM1 && model != Diagonal && model != HMM {
		return nil, fmt.Errorf("found alignment model %q, want %s, %s or %s", model, IBM1, Diagonal, HMM)
	}
	a := &Aligner{text: c.pairs(), threads: options.Threads, limits: l}
	a.needsFarJumps = a.text.needsFarJumps()
	p, counts := &a.parameters, newExpectations(a.text)
	p.Tension = firstTension
	sample, instalments := a.text.schedule(l)
	if p.Precision = finePrecision; len(instalments) > 0 {
		p.Precision = coarsePrecision
	}
	a.maximize(counts)
	for round := range rounds {
		p.Model = model
		if model == HMM && round < rounds*2/5 {
			p.Model = Diagonal
		}
		lists := [][]int32{sample}
		if round == rounds-1 {
			lists = append(lists, instalments...)
		}
		counts.clear()
		for _, numbers := range lists {
			if err := a.expect(ctx, counts, numbers); err != nil {
				return nil, err
			}
			a.maximize(counts)
		}
		if options.Progress != nil {
			options.Progress()
		}
	}
	return a, nil
}

// expect adds the expected counts of some pairs under the present parameters.
func (a *Aligner) expect(ctx context.Context, counts *expectations, numbers []int32) error {
	counts.Diagonal = [3]count{} // these say how far the present tension is off
	if spread.Available(ctx) {
		return counts.expectOnCluster(ctx, &a.parameters, a.text, numbers)
	}
	return counts.expect(ctx, &a.parameters, a.text, numbers, spread.Whole(a.threads))
}

// maximize sets the parameters that make the counts likeliest.
func (a *Aligner) maximize(counts *expectations) {
	p := &a.parameters
	counts.links.keepStrongest(a.limits.links)
	var words [numLevels][2][]wordCounts
	parallel.For(a.threads, numLevels, func(_, level int) {
		words[level] = p.Levels[level].estimate(level, a.text, counts, p.Precision.LeastEffect)
	})
	for direction := range a.text {
		types := a.text[direction].Types
		p.Null[direction] = resized(p.Null[direction], len(types))
		for t := range types {
			p.Null[direction][t] = nullScore(&types[t], direction, &words)
		}
		p.Jumps[direction].estimate(&counts.Jumps[direction])
		if !a.needsFarJumps {
			p.Jumps[direction].dropFar()
		}
	}
	p.Tension = counts.diagonalStats().improve(p.Tension)
}

package gibbs

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
)

// Options are the settings of the sampler.
type Options struct {
	// Rounds is the number of passes over the corpus. Nothing is collected in
	// the first BurnIn of them, which must be fewer.
	Rounds, BurnIn int
	// Alpha, above 0, is the strength of the prior.
	Alpha float64
	// Continuation is p_c, the probability that a treelet has one more node, and
	// Next is p_t, that the corpus has one more bi-treelet. Both lie strictly
	// between 0 and 1.
	Continuation, Next float64
	// Temperature flattens the distribution if it is above 1.
	Temperature float64
	Seed        uint64
	// Interleave splits each word into a formeme node, labelled with its
	// relation, and a lemma node below that.
	Interleave bool
}

// Round describes one pass over the corpus.
type Round struct {
	// Changes is the number of decisions that were reversed.
	Changes int
	// Treelets is the number of bi-treelets after the pass, and Distinct that of
	// different ones.
	Treelets, Distinct int
}

// Sampler holds a segmented corpus, and what was collected from it.
type Sampler struct {
	// Rounds has one element for each pass made.
	Rounds []Round
	// SourceNodes and TargetNodes count the corpus, technical roots included.
	// Free is the number of decisions in a round.
	SourceNodes, TargetNodes, Free int

	options        Options
	random         *rand.Rand
	source, target prior
	sentences      []*sentence
	// entries holds each bi-treelet that is in use or was collected.
	entries            map[string]*Entry
	treelets, distinct int
	// upper, lower and whole are the bi-treelets of the present decision.
	upper, lower, whole proposal
}

// proposal is a bi-treelet that the sampler considers.
type proposal struct {
	text                   []byte // the source side, and from middle on the target side
	middle                 int
	sourceSize, targetSize int
}

func (p *proposal) read(s *sentence, root int32) {
	p.text = s.appendSource(p.text[:0], root)
	p.middle = len(p.text)
	p.text = s.appendTarget(p.text, root)
	p.sourceSize, p.targetSize = s.sizes(root)
}

// Sample segments tree pairs, along those of their links that are one-to-one.
func Sample(ctx context.Context, pairs []deptree.Pair, o Options) (*Sampler, error) {
	pairs = oneToOne(pairs)
	if o.Interleave {
		for i := range pairs {
			pairs[i] = interleavePair(pairs[i])
		}
	}
	g := newSampler(pairs, o)
	for round := range o.Rounds {
		changes := 0
		for _, s := range g.sentences {
			if ctx.Err() != nil {
				return nil, context.Cause(ctx)
			}
			for _, n := range s.free {
				if g.resample(s, n) {
					changes++
				}
			}
		}
		g.Rounds = append(g.Rounds, Round{changes, g.treelets, g.distinct})
		if round >= o.BurnIn {
			g.collect()
		}
	}
	return g, nil
}

// newSampler starts from a random segmentation.
func newSampler(pairs []deptree.Pair, o Options) *Sampler {
	g := &Sampler{
		options: o,
		random:  rand.New(rand.NewPCG(o.Seed, 0)),
		source:  newPrior(pairs, func(p deptree.Pair) *deptree.Tree { return p.Source }, o.Continuation),
		target:  newPrior(pairs, func(p deptree.Pair) *deptree.Tree { return p.Target }, o.Continuation),
		entries: map[string]*Entry{},
	}
	for _, p := range pairs {
		s := newSentence(p)
		for _, n := range s.free {
			s.cut[n] = g.random.IntN(2) == 0
		}
		for n, cut := range s.cut {
			if cut {
				g.whole.read(s, int32(n))
				s.entry[n] = g.add(&g.whole)
			}
		}
		g.sentences = append(g.sentences, s)
		g.SourceNodes += p.Source.Len()
		g.TargetNodes += p.Target.Len()
		g.Free += len(s.free)
	}
	return g
}

// resample decides again whether the edge above source node n is cut, and
// reports whether that changed it. The process is exchangeable, so the
// bi-treelets at stake may be taken as the last of the corpus: all other
// factors of P(corpus) are the same either way.
func (g *Sampler) resample(s *sentence, n int32) bool {
	was, top := s.cut[n], s.above(n)
	g.remove(s.entry[top])
	if was {
		g.remove(s.entry[n])
	}
	s.cut[n] = false
	g.whole.read(s, top)
	s.cut[n] = true
	g.upper.read(s, top)
	g.lower.read(s, n)

	twin := 0 // the lower bi-treelet is drawn after the upper one, and may repeat it
	if string(g.upper.text) == string(g.lower.text) {
		twin = 1
	}
	joined := g.logDraw(&g.whole, 0, g.treelets+1)
	split := g.logDraw(&g.upper, 0, g.treelets+1) + math.Log(g.options.Next) + g.logDraw(&g.lower, twin, g.treelets+2)
	s.cut[n] = g.random.Float64() < 1/(1+math.Exp((joined-split)/g.options.Temperature))

	if s.cut[n] {
		s.entry[top], s.entry[n] = g.add(&g.upper), g.add(&g.lower)
	} else {
		s.entry[top], s.entry[n] = g.add(&g.whole), nil
	}
	return s.cut[n] != was
}

// logDraw returns the log probability of p as bi-treelet number i of the
// corpus, after extra more copies of it than are counted.
func (g *Sampler) logDraw(p *proposal, extra, i int) float64 {
	count := extra
	if e := g.entries[string(p.text)]; e != nil {
		count += e.uses
	}
	// The prior of a large bi-treelet is too small for anything but a logarithm.
	weight := math.Log(g.options.Alpha) + g.source.log(p.sourceSize) + g.target.log(p.targetSize)
	if count > 0 {
		weight = math.Log(float64(count) + math.Exp(weight))
	}
	return weight - math.Log(g.options.Alpha+float64(i))
}

func (g *Sampler) add(p *proposal) *Entry {
	e := g.entries[string(p.text)]
	if e == nil {
		e = &Entry{text: string(p.text), SourceSize: p.sourceSize, TargetSize: p.targetSize}
		e.Source, e.Target = e.text[:p.middle], e.text[p.middle:]
		g.entries[e.text] = e
	}
	g.treelets++
	e.uses++
	if e.uses == 1 {
		g.distinct++
	}
	return e
}

func (g *Sampler) remove(e *Entry) {
	g.treelets--
	e.uses--
	if e.uses > 0 {
		return
	}
	g.distinct--
	if e.collected == 0 {
		delete(g.entries, e.text)
	}
}

package learn

import (
	"context"
	"slices"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
)

func init() {
	register("phrase", learner{
		Traits:     Traits{MatchesSpans: true},
		repeatable: true,
		run:        learnPhrases,
	})
}

// learnPhrases finds the phrase pairs of Koehn, Och and Marcu (2003): runs of
// words that have a link between them, and none that leads outside. Of trees it
// takes only the words. Its rules are for a forest of [tree.Spans].
func learnPhrases(_ context.Context, j *job) error {
	j.eachPair(func() pairWorker {
		x := phraser{options: j.options}
		return func(p *Pair, _ int, out *count.Sink) {
			x.setPair(p, out)
			for _, a := range p.Alignments {
				x.extract(a)
			}
		}
	})
	return nil
}

// run is a half-open range of positions. The zero run is none.
type run struct{ from, to int }

func (r run) cover(other run) run {
	if r == (run{}) || other == (run{}) {
		return run{r.from + other.from, r.to + other.to}
	}
	return run{min(r.from, other.from), max(r.to, other.to)}
}

// blocks knows which runs of source words translate as a whole.
type blocks struct {
	width int
	// targets holds, by start and length, the tight run of the translation.
	targets []run
	// sources holds, per target word, the run of the words that it is linked to.
	sources []run
}

func newBlocks(links []align.Link, sourceWords, targetWords, width int) blocks {
	b := blocks{width, make([]run, sourceWords*width), make([]run, targetWords)}
	linked := make([]run, sourceWords)
	for _, l := range links {
		i, j := int(l.Source), int(l.Target)
		linked[i], b.sources[j] = linked[i].cover(run{j, j + 1}), b.sources[j].cover(run{i, i + 1})
	}
	for from := range sourceWords {
		var target run
		for to := from + 1; to <= min(sourceWords, from+width); to++ {
			target = target.cover(linked[to-1])
			leaves := func(source run) bool { return source.cover(run{from, to}) != run{from, to} }
			if !slices.ContainsFunc(b.sources[target.from:target.to], leaves) {
				b.targets[from*width+to-from-1] = target
			}
		}
	}
	return b
}

// target returns the translation of a run no longer than the width, and whether
// the run is a block.
func (b *blocks) target(from, to int) (run, bool) {
	target := b.targets[from*b.width+to-from-1]
	return target, target != run{}
}

// phraser counts the phrase pairs of one thread.
type phraser struct {
	options *Options
	out     *count.Sink
	// The symbols of the words. Those of the target come short and in full.
	source, short, full []count.Symbol
	instance            count.Instance
}

func (x *phraser) setPair(p *Pair, out *count.Sink) {
	x.out = out
	x.source = x.source[:0]
	x.short = x.short[:0]
	x.full = x.full[:0]
	for _, form := range p.sourceWords() {
		x.source = append(x.source, out.Item(transducer.Item{Kind: transducer.Word, Label: form}))
	}
	for _, w := range p.targetSymbols() {
		short, full := out.Word(transducer.Item{Kind: transducer.Word, Label: w.Label, Factors: w.Factors})
		x.short, x.full = append(x.short, short), append(x.full, full)
	}
}

// targetSymbols returns the target words with their factors.
func (p *Pair) targetSymbols() []tree.Symbol {
	words := make([]tree.Symbol, len(p.Words))
	leaves := p.Target.Leaves()
	for i, form := range p.Words {
		words[i].Label = form
		if leaves != nil {
			words[i].Factors = leaves[i].Factors
		}
	}
	return words
}

// allows reports whether n is within a limit, which 0 lifts.
func allows(limit, n int) bool { return limit == 0 || n <= limit }

func (x *phraser) extract(a Alignment) {
	o := x.options
	b := newBlocks(a.Links, len(x.source), len(x.short), o.Spans)
	for from := range x.source {
		for to := from + 1; to <= len(x.source) && to-from <= o.Spans && allows(o.MaxWords, to-from); to++ {
			tight, ok := b.target(from, to)
			if !ok {
				continue
			}
			loose := b.loosen(tight, o.AttachWords)
			for start := loose.from; start <= tight.from; start++ {
				for end := tight.to; end <= loose.to && allows(o.MaxWords, end-start); end++ {
					x.add(run{from, to}, run{start, end}, a)
				}
			}
		}
	}
}

// loosen widens a target run, at either end, over up to so many words without links.
func (b *blocks) loosen(tight run, limit int) run {
	loose := tight
	for loose.from > 0 && b.sources[loose.from-1] == (run{}) && allows(limit, tight.from-loose.from+1) {
		loose.from--
	}
	for loose.to < len(b.sources) && b.sources[loose.to] == (run{}) && allows(limit, loose.to-tight.to+1) {
		loose.to++
	}
	return loose
}

func (x *phraser) add(source, target run, a Alignment) {
	in := &x.instance
	in.Reset()
	in.Source = append(in.Source, x.out.Item(transducer.Item{Label: tree.SpanLabel, Arity: source.to - source.from}))
	in.Source = append(in.Source, x.source[source.from:source.to]...)
	in.States = append(in.States, x.out.State(transducer.Start))
	in.Target = append(in.Target, x.short[target.from:target.to]...)
	if full := x.full[target.from:target.to]; !slices.Equal(full, in.Target) {
		in.Details = append(in.Details, full...)
	}
	for _, l := range a.Links {
		if i := int(l.Source); source.from <= i && i < source.to && x.out.WantsLinks() {
			in.Details = append(in.Details, x.out.Link(i-source.from, int(l.Target)-target.from))
		}
	}
	x.out.AddInstance(in, a.Weight)
}

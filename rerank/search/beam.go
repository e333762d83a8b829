package search

import (
	"math"
	"slices"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rerank/ngram"
	"github.com/coppice-mt/coppice/rerank/search/internal/boundary"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer"
)

func init() { methods["beam"] = beamSearch }

// stackDecoder is algorithm 9 of Bojar and Čmejrek (2007): hypotheses grow from
// the root down, and compete with those that have as much input left to cover.
//
// In a forest, that is measured by the steps that the pending nodes can take at
// most. Unlike in the paper, a hypothesis is credited with an estimate for its
// pending nodes, so that it gains nothing by putting off the hard ones.
type stackDecoder struct {
	*scoring
	beam    int
	pruned  bool
	options [][]option // per node, from the best down
	size    []int      // per node
	stacks  []stack    // by the size that is left
	next    stackEntry // the expansion being scored
}

// option is a rule at an edge.
type option struct {
	estimate float64 // of the best derivation that starts with it
	edge     rtg.EdgeID
	rule     int32
}

type stack struct {
	shortlist
	hypotheses []*stackEntry
}

// stackEntry is a hypothesis: the first steps of a derivation in preorder.
type stackEntry struct {
	score   float64 // with the estimates for the pending nodes
	parent  *stackEntry
	step    kbest.Step
	pending []rtg.NodeID // the next one is last

	// The output is runs of words with a gap between each two.
	gaps []gap
	runs []boundary.State // per run and model

	// Trackers work bottom-up, so they see a step once its tails are complete.
	waiting  []waitingStep
	complete []boundary.State // per complete tail of those steps, and tracker
}

// gap is the place of one component of a pending node.
type gap struct{ pending, at int32 }

type waitingStep struct {
	kbest.Step
	firstTail int // in complete
}

func beamSearch(p *problem) Result {
	cubes := transducer.Derived(p.chart.Scorer().Model(), newCubePool)
	c := cubes.Get().(*cube) // for the rules that it has prepared
	defer cubes.Put(c)
	c.reset(p)
	d := &stackDecoder{scoring: &c.scoring, beam: max(p.Beam, p.K)}
	d.collectOptions()
	var list []*transducer.Translation
	for _, h := range d.decode(p) {
		var steps kbest.Derivation
		for ; h.parent != nil; h = h.parent {
			steps = append(steps, h.step)
		}
		slices.Reverse(steps)
		list = append(list, p.evaluate(steps))
	}
	return listResult(p.complete(list), !d.pruned)
}

// collectOptions keeps the best options of each node, as many as the beam.
func (d *stackDecoder) collectOptions() {
	g := d.chart.Forest().Graph()
	d.options, d.size = make([][]option, g.NumNodes()), make([]int, g.NumNodes())
	for n := range rtg.NodeID(g.NumNodes()) {
		var options []option
		for e, end := g.Edges(n); e < end; e++ {
			if slices.ContainsFunc(g.Tails(e), func(t rtg.NodeID) bool { return len(d.options[t]) == 0 }) {
				continue
			}
			below := d.chart.Weights()[e].Score
			size := 1
			for _, t := range g.Tails(e) {
				below, size = below+d.options[t][0].estimate, size+d.size[t]
			}
			d.size[n] = max(d.size[n], size)
			for r := d.edges[e].first; r < d.edges[e].end; r++ {
				local := d.chart.LocalScore(kbest.Step{Edge: e, Choice: d.rules[r].id})
				options = append(options, option{below + d.rules[r].score + local, e, r})
			}
		}
		slices.SortFunc(options, func(a, b option) int { return bestFirst(scored{a.estimate, a.rule}, scored{b.estimate, b.rule}) })
		d.pruned = d.pruned || len(options) > d.beam
		d.options[n] = slices.Clone(options[:min(len(options), d.beam)])
	}
}

// decode returns the hypotheses that cover the whole input.
func (d *stackDecoder) decode(p *problem) []*stackEntry {
	root := d.chart.Forest().Root()
	if len(d.options[root]) == 0 {
		return nil
	}
	d.stacks = make([]stack, d.size[root]+1)
	for i := range d.stacks {
		d.stacks[i].reset()
	}
	d.stacks[d.size[root]].hypotheses = []*stackEntry{d.start(root)}
	for left := d.size[root]; left > 0; left-- {
		p.checkStop()
		for _, h := range d.take(left) {
			n := h.pending[len(h.pending)-1]
			for _, o := range d.options[n] {
				d.expand(h, o)
				d.insert(left - d.size[n] + d.sizeOf(d.next.pending[len(h.pending)-1:]))
			}
		}
	}
	return d.take(0)
}

func (d *stackDecoder) sizeOf(nodes []rtg.NodeID) (size int) {
	for _, n := range nodes {
		size += d.size[n]
	}
	return size
}

// start returns the root as a single gap between the sentence boundaries.
func (d *stackDecoder) start(root rtg.NodeID) *stackEntry {
	h := &stackEntry{score: d.options[root][0].estimate, pending: []rtg.NodeID{root}, gaps: []gap{{}}}
	h.runs = make([]boundary.State, 2*len(d.models))
	for i, m := range d.models {
		end, logProb := m.Word(ngram.EndSentence)
		h.runs[i], h.runs[len(d.models)+i] = m.Begin(), end
		h.score += float64(m.weight * logProb)
	}
	return h
}

// take empties a stack, and returns its best hypotheses in order.
func (d *stackDecoder) take(left int) []*stackEntry {
	list := d.stacks[left].hypotheses
	d.stacks[left] = stack{}
	slices.SortStableFunc(list, func(a, b *stackEntry) int { return bestFirst(scored{score: a.score}, scored{score: b.score}) })
	d.pruned = d.pruned || len(list) > d.beam
	return list[:min(len(list), d.beam)]
}

// insert puts a copy of the expansion on a stack, if it stands a chance there.
func (d *stackDecoder) insert(left int) {
	s := &d.stacks[left]
	if !s.admit(d.next.score, d.beam) {
		d.pruned = true
		return
	}
	h := d.next
	h.pending, h.gaps, h.runs = slices.Clone(h.pending), slices.Clone(h.gaps), slices.Clone(h.runs)
	h.waiting, h.complete = slices.Clone(h.waiting), slices.Clone(h.complete)
	s.hypotheses = append(s.hypotheses, &h)
	if len(s.hypotheses)/4 > d.beam {
		last := math.Nextafter(s.threshold, math.Inf(-1))
		s.hypotheses, d.pruned = slices.DeleteFunc(s.hypotheses, func(h *stackEntry) bool { return h.score < last }), true
	}
}

// expand sets d.next to h with an option at its next pending node.
func (d *stackDecoder) expand(h *stackEntry, o option) {
	next, top := &d.next, len(h.pending)-1
	next.score = h.score + o.estimate - d.options[h.pending[top]][0].estimate
	next.parent = h
	next.step = kbest.Step{Edge: o.edge, Choice: d.rules[o.rule].id}
	next.pending = append(next.pending[:0], h.pending[:top]...)
	for _, t := range slices.Backward(d.chart.Forest().Graph().Tails(o.edge)) {
		next.pending = append(next.pending, t)
	}
	n := len(d.models)
	if n > 0 {
		next.gaps = next.gaps[:0]
		next.runs = append(next.runs[:0], h.runs[:n]...)
		for i, g := range h.gaps {
			if int(g.pending) == top {
				d.substitute(&d.rules[o.rule], int(g.at)/n)
			} else {
				d.openGap(g)
			}
			d.write(h.runs[(i+1)*n:])
		}
	}
	if len(d.trackers) > 0 {
		d.reduce(h)
	}
}

// substitute writes one component of a rule to the output.
func (d *stackDecoder) substitute(r *rule, part int) {
	for _, p := range d.symbols[r.symbols.first:r.symbols.end] {
		switch {
		case p.tail == componentEnd:
			part--
		case part != 0:
		case p.tail == wordRun:
			d.write(d.runs[p.at:])
		default:
			d.openGap(gap{int32(len(d.next.pending)-1) - p.tail, p.at})
		}
	}
}

func (d *stackDecoder) openGap(g gap) {
	d.next.gaps = append(d.next.gaps, g)
	for range d.models {
		d.next.runs = append(d.next.runs, boundary.State{})
	}
}

// write appends words, whose state in each model is given, to the last run.
func (d *stackDecoder) write(states []boundary.State) {
	run := d.next.runs[len(d.next.runs)-len(d.models):]
	for i := range d.models {
		var gain float64
		run[i], gain = d.models[i].Join(run[i], states[i])
		d.next.score += float64(d.models[i].weight * gain)
	}
}

// reduce shows the trackers each step that the expansion completes.
func (d *stackDecoder) reduce(h *stackEntry) {
	next, width := &d.next, len(d.trackers)
	next.complete = append(next.complete[:0], h.complete...)
	next.waiting = append(append(next.waiting[:0], h.waiting...), waitingStep{next.step, len(h.complete)})
	for len(next.waiting) > 0 {
		w := next.waiting[len(next.waiting)-1]
		if len(next.complete) < w.firstTail+width*len(d.chart.Forest().Graph().Tails(w.Edge)) {
			return
		}
		d.tailRows = d.tailRows[:0]
		for at := w.firstTail; at < len(next.complete); at += width {
			d.tailRows = append(d.tailRows, int32(at))
		}
		// The new row takes the place of the first tail's, tracker by tracker.
		next.complete = slices.Grow(next.complete, width)
		row := next.complete[w.firstTail : w.firstTail+width]
		for i := range d.trackers {
			d.track(i, row, w.Step, next.complete, d.tailRows)
			next.score += d.trackers[i].score()
		}
		next.waiting = next.waiting[:len(next.waiting)-1]
		next.complete = next.complete[:w.firstTail+width]
	}
	next.score += d.finishTrackers(next.complete)
}

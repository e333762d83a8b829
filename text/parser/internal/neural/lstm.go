package neural

import (
	"slices"

	"github.com/coppice-mt/coppice/internal/base/vector"
)

// lstm is a long short-term memory whose input and forget gates are coupled
// (Greff and others 2017). With x the input, h the output and c the cell:
//
//	f, o, g = tanh([x, h′]W + b), where the prime means the word before
//	c = gate(f)·c′ + (1 − gate(f))·g
//	h = gate(o)·tanh(c)
//
// Since gate(tanh z) is the logistic function of 2z, one call of tanh serves all.
type lstm struct {
	Linear
	inputs, cells int
}

func gate(tanh float32) float32 { return 0.5 + 0.5*tanh }

func newLSTM(w *Weights, inputs, cells int) lstm {
	return lstm{NewLinear(w, inputs+cells, 3*cells), inputs, cells}
}

// schedule orders the words of a batch by time: the first words of all sentences,
// then the second words, and so on, so that each time is one matrix product. The
// longest sentence comes first. Those that go on are then always the leading ones.
type schedule struct {
	starts []int // where each time starts in this order, and then the end
	words  []int // for each place in this order, the word's row in the batch
}

func newSchedule(lengths []int, reversed bool) schedule {
	type sentence struct{ first, length int }
	sentences, total := make([]sentence, len(lengths)), 0
	for i, length := range lengths {
		sentences[i] = sentence{total, length}
		total += length
	}
	slices.SortStableFunc(sentences, func(a, b sentence) int { return b.length - a.length })
	s := schedule{starts: []int{0}, words: make([]int, 0, total)}
	for time := 0; len(s.words) < total; time++ {
		for _, sentence := range sentences {
			switch {
			case time >= sentence.length:
			case reversed:
				s.words = append(s.words, sentence.first+sentence.length-1-time)
			default:
				s.words = append(s.words, sentence.first+time)
			}
		}
		s.starts = append(s.starts, len(s.words))
	}
	return s
}

// sweep is one run of an lstm over a batch. Its rows follow the schedule.
type sweep struct {
	lstm
	schedule
	input    Node          // x and h′
	gates    Node          // f, o and g; the gradient is that before the tanh
	before   Node          // c′
	squashed vector.Matrix // tanh(c)
}

func (l lstm) newSweep(t *Tape, order schedule) *sweep {
	n := len(order.words)
	return &sweep{l, order, t.Node(n, l.inputs+l.cells), t.Node(n, 3*l.cells), t.Node(n, l.cells), t.Matrix(n, l.cells)}
}

// successor returns the place of the word that follows the one at a place and time.
func (s schedule) successor(place, time int) (next int, ok bool) {
	next = place - s.starts[time] + s.starts[time+1]
	return next, time+2 < len(s.starts) && next < s.starts[time+2]
}

func (s *sweep) thirds(row []float32) (f, o, g []float32) {
	return row[:s.cells], row[s.cells:][:s.cells], row[2*s.cells:][:s.cells]
}

func (s *sweep) forward(x, out vector.Matrix) {
	// The share of x does not depend on time, so one large product gives it.
	for place, word := range s.words {
		copy(s.input.Value.Row(place), x.Row(word))
	}
	s.startWithBias(s.gates.Value)
	vector.MulAdd(s.gates.Value, s.input.Value.ColRange(0, s.inputs), s.weight.RowRange(0, s.inputs))

	previous := s.input.Value.ColRange(s.inputs, s.inputs+s.cells)
	recurrent := s.weight.RowRange(s.inputs, s.inputs+s.cells)
	for time, from := range s.starts[:len(s.starts)-1] {
		to := s.starts[time+1]
		if time > 0 {
			vector.MulAdd(s.gates.Value.RowRange(from, to), previous.RowRange(from, to), recurrent)
		}
		for place := from; place < to; place++ {
			vector.Tanh(s.gates.Value.Row(place))
			f, o, g := s.thirds(s.gates.Value.Row(place))
			before, c, h := s.before.Value.Row(place)[:len(f)], s.squashed.Row(place)[:len(f)], out.Row(s.words[place])[:len(f)]
			for j := range f {
				c[j] = g[j] + gate(f[j])*(before[j]-g[j])
			}
			next, goesOn := s.successor(place, time)
			if goesOn {
				copy(s.before.Value.Row(next), c)
			}
			vector.Tanh(c)
			for j := range f {
				h[j] = gate(o[j]) * c[j]
			}
			if goesOn {
				copy(previous.Row(next), h)
			}
		}
	}
}

// backward takes the gradient of the output, which it overwrites, back through time.
func (s *sweep) backward(out vector.Matrix) {
	previous := s.input.Gradient.ColRange(s.inputs, s.inputs+s.cells)
	recurrent := s.weight.transposed.ColRange(s.inputs, s.inputs+s.cells)
	for time, from := range slices.Backward(s.starts[:len(s.starts)-1]) {
		to := s.starts[time+1]
		for place := from; place < to; place++ {
			dh := out.Row(s.words[place])
			if next, goesOn := s.successor(place, time); goesOn {
				vector.Add(dh, previous.Row(next))
				copy(s.before.Gradient.Row(place), s.before.Gradient.Row(next))
			}
			s.backwardCell(place, dh)
		}
		if time > 0 {
			vector.MulAdd(previous.RowRange(from, to), s.gates.Gradient.RowRange(from, to), recurrent)
		}
	}
	vector.MulAdd(s.input.Gradient.ColRange(0, s.inputs), s.gates.Gradient, s.weight.transposed.ColRange(0, s.inputs))
	s.learn(s.input.Value, s.gates.Gradient)
}

// backwardCell differentiates the equations of one word. The row of before.Gradient
// comes in as what the next word asks of c, and goes out as the gradient of c′.
func (s *sweep) backwardCell(place int, dh []float32) {
	f, o, g := s.thirds(s.gates.Value.Row(place))
	df, do, dg := s.thirds(s.gates.Gradient.Row(place))
	before, carried, squashed := s.before.Value.Row(place)[:len(f)], s.before.Gradient.Row(place)[:len(f)], s.squashed.Row(place)[:len(f)]
	for j, dh := range dh[:len(f)] {
		f, o, g, squashed := f[j], o[j], g[j], squashed[j]
		dc := carried[j] + dh*gate(o)*(1-squashed*squashed)
		kept := dc * gate(f)
		do[j] = dh * squashed * 0.5 * (1 - o*o)
		df[j] = dc * (before[j] - g) * 0.5 * (1 - f*f)
		dg[j] = (dc - kept) * (1 - g*g)
		carried[j] = kept
	}
}

// biLSTM reads each sentence in both directions, and puts the outputs side by side.
type biLSTM struct{ rightward, leftward lstm }

func (l biLSTM) apply(t *Tape, x Node, rightward, leftward schedule) Node {
	cells := l.rightward.cells
	out := t.Node(x.Value.Rows, 2*cells)
	first, second := l.rightward.newSweep(t, rightward), l.leftward.newSweep(t, leftward)
	t.both(
		func() { first.forward(x.Value, out.Value.ColRange(0, cells)) },
		func() { second.forward(x.Value, out.Value.ColRange(cells, 2*cells)) })
	t.Record(func() {
		t.both(
			func() { first.backward(out.Gradient.ColRange(0, cells)) },
			func() { second.backward(out.Gradient.ColRange(cells, 2*cells)) })
		for _, s := range []*sweep{first, second} {
			for place, word := range s.words {
				vector.Add(x.Gradient.Row(word), s.input.Gradient.Row(place))
			}
		}
	})
	return out
}

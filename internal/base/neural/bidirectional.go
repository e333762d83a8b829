package neural

import (
	"slices"
	"sync"

	"github.com/coppice-mt/coppice/internal/base/vector"
)

// Bidirectional is a pair of recurrent layers, which read a sentence from either
// end. It is made for whole sentences in bulk, and costs a quarter less than two
// of [LSTM], because its input and forget gates are coupled (Greff and others 2017).
type Bidirectional [2]coupledLSTM

// coupledLSTM is one direction. With x the input, h the output and c the cell:
//
//	f, o, g = tanh([x, h′]W + b), where the prime means the word before
//	c = gate(f)·c′ + (1 − gate(f))·g
//	h = gate(o)·tanh(c)
//
// Since gate(tanh z) is the logistic function of 2z, one call of tanh serves all.
type coupledLSTM struct {
	Layer
	inputs, cells int
}

func gate(tanh float32) float32 { return 0.5 + float32(0.5*tanh) }

// Bidirectional declares a layer with so many cells in each direction.
func (p *Parameters) Bidirectional(inputs, cells int) (l Bidirectional) {
	for i := range l {
		l[i] = coupledLSTM{p.Layer(inputs+cells, 3*cells), inputs, cells}
	}
	return l
}

// ReadBothWays runs a layer over sentences of the given lengths, which fill the rows
// of x. The outputs of the two directions lie side by side. If parallel is set, each
// direction has a thread.
func (t *Tape) ReadBothWays(x *Tensor, l Bidirectional, lengths []int, parallel bool) *Tensor {
	cells := l[0].cells
	y := t.Tensor(x.Rows, 2*cells)
	sweeps := [2]*sweep{l[0].newSweep(t, newSchedule(lengths, false)), l[1].newSweep(t, newSchedule(lengths, true))}
	eachWay := func(run func(s *sweep, first, end int)) {
		var other sync.WaitGroup
		if leftward := func() { run(sweeps[1], cells, 2*cells) }; parallel {
			other.Go(leftward)
		} else {
			leftward()
		}
		run(sweeps[0], 0, cells)
		other.Wait()
	}
	eachWay(func(s *sweep, first, end int) { s.forward(x.Matrix, y.ColRange(first, end)) })
	t.onBackward(func() {
		for _, s := range sweeps {
			s.transposed = t.transposeOf(s.Weights)
		}
		eachWay(func(s *sweep, first, end int) { s.backward(y.Grad.ColRange(first, end)) })
		for _, s := range sweeps {
			for place, word := range s.words {
				vector.Add(x.Grad.Row(word), s.input.Grad.Row(place))
			}
		}
	})
	return y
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
	sentences := make([]sentence, len(lengths))
	total := 0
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

// sweep is one run of one direction over a batch. Its rows follow the schedule.
type sweep struct {
	coupledLSTM
	schedule
	input    *Tensor       // x and h′
	gates    *Tensor       // f, o and g; the gradient is that before the tanh
	before   *Tensor       // c′
	squashed vector.Matrix // tanh(c)

	transposed vector.Matrix // W, for the backward pass
}

func (l coupledLSTM) newSweep(t *Tape, order schedule) *sweep {
	n := len(order.words)
	return &sweep{
		coupledLSTM: l, schedule: order,
		input: t.Tensor(n, l.inputs+l.cells), gates: t.Tensor(n, 3*l.cells), before: t.Tensor(n, l.cells), squashed: t.Matrix(n, l.cells),
	}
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
		copy(s.input.Row(place), x.Row(word))
		copy(s.gates.Row(place), s.Bias.Row(0))
	}
	vector.MulAdd(s.gates.Matrix, s.input.ColRange(0, s.inputs), s.Weights.RowRange(0, s.inputs))

	previous := s.input.ColRange(s.inputs, s.inputs+s.cells)
	recurrent := s.Weights.RowRange(s.inputs, s.inputs+s.cells)
	for time, from := range s.starts[:len(s.starts)-1] {
		to := s.starts[time+1]
		if time > 0 {
			vector.MulAdd(s.gates.RowRange(from, to), previous.RowRange(from, to), recurrent)
		}
		for place := from; place < to; place++ {
			vector.Tanh(s.gates.Row(place))
			f, o, g := s.thirds(s.gates.Row(place))
			before := s.before.Row(place)[:len(f)]
			c := s.squashed.Row(place)[:len(f)]
			h := out.Row(s.words[place])[:len(f)]
			for j := range f {
				c[j] = g[j] + float32(gate(f[j])*(before[j]-g[j]))
			}
			next, goesOn := s.successor(place, time)
			if goesOn {
				copy(s.before.Row(next), c)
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
	previous := s.input.Grad.ColRange(s.inputs, s.inputs+s.cells)
	recurrent := s.transposed.ColRange(s.inputs, s.inputs+s.cells)
	for time, from := range slices.Backward(s.starts[:len(s.starts)-1]) {
		to := s.starts[time+1]
		for place := from; place < to; place++ {
			dh := out.Row(s.words[place])
			if next, goesOn := s.successor(place, time); goesOn {
				vector.Add(dh, previous.Row(next))
				copy(s.before.Grad.Row(place), s.before.Grad.Row(next))
			}
			s.backwardCell(place, dh)
		}
		if time > 0 {
			vector.MulAdd(previous.RowRange(from, to), s.gates.Grad.RowRange(from, to), recurrent)
		}
	}
	vector.MulAdd(s.input.Grad.ColRange(0, s.inputs), s.gates.Grad, s.transposed.ColRange(0, s.inputs))
	vector.TransposedMulAdd(s.Weights.Grad, s.input.Matrix, s.gates.Grad)
	for place := range s.words {
		vector.Add(s.Bias.Grad.Row(0), s.gates.Grad.Row(place))
	}
}

// backwardCell differentiates the equations of one word. The row of before.Grad
// comes in as what the next word asks of c, and goes out as the gradient of c′.
// The conversions keep the compiler from fusing products, as in [recurrence.backward].
func (s *sweep) backwardCell(place int, dh []float32) {
	f, o, g := s.thirds(s.gates.Row(place))
	df, do, dg := s.thirds(s.gates.Grad.Row(place))
	before, carried, squashed := s.before.Row(place)[:len(f)], s.before.Grad.Row(place)[:len(f)], s.squashed.Row(place)[:len(f)]
	for j, dh := range dh[:len(f)] {
		f, o, g, squashed := f[j], o[j], g[j], squashed[j]
		dc := carried[j] + float32(dh*gate(o)*(1-float32(squashed*squashed)))
		kept := float32(dc * gate(f))
		do[j] = dh * squashed * 0.5 * (1 - float32(o*o))
		df[j] = dc * (before[j] - g) * 0.5 * (1 - float32(f*f))
		dg[j] = (dc - kept) * (1 - float32(g*g))
		carried[j] = kept
	}
}

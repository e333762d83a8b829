package neural

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/coppice-mt/coppice/internal/base/vector"
)

// TestGradients compares the backward pass of a network that has every layer with
// finite differences.
func TestGradients(t *testing.T) {
	var p Parameters
	table, lstm, layer, bias := p.Table(5, 16), p.LSTM(16, 16), p.Layer(32, 18), p.Bias(5)
	p.Initialize(rand.New(rand.NewPCG(1, 1)))
	vector.Affine(table.Data, 8, 0)
	features := vector.NewMatrix(2*5, 16)
	for i := range features.Data {
		features.Data[i] = float32(i%7) / 7
	}
	run := func() (loss float64, tape *Tape) {
		tape = NewTrainingTape(rand.New(rand.NewPCG(2, 2)), 0.2)
		x := tape.Bags(table, [][]int32{{0, 1}, {2}, {3, 3}, {4}, {1}})
		hidden := tape.Recur(tape.Dropout(x), lstm, []int32{-1, 0, 0, 4, -1})
		rows := []Range{{0, 3}, {3, 5}}
		memory := tape.Remember(hidden, []Range{{0, 2}, {2, 5}})
		queries := tape.Swish(tape.Linear(tape.Join(x, hidden), layer))
		scores := tape.Sum(tape.Match(queries.Columns(0, 16), memory, rows), tape.Weigh(queries.Columns(16, 18), features))
		mixed := tape.Mix(tape.Softmax(scores, memory, rows), memory, rows)
		y := tape.Tanh(tape.Linear(mixed, Layer{tape.Transpose(x), bias}))
		for i, v := range y.Data {
			y.Grad.Data[i] = float32(i%3) - 0.7
			loss += float64(y.Grad.Data[i] * v)
		}
		return loss, tape
	}
	_, tape := run()
	tape.Backward()
	for n, x := range p.list {
		for i := 0; i < len(x.Data); i += 1 + len(x.Data)/40 {
			const step = 0.01
			old := x.Data[i]
			x.Data[i] = old + step
			above, _ := run()
			x.Data[i] = old - step
			below, _ := run()
			x.Data[i] = old
			if got, want := float64(x.Grad.Data[i]), (above-below)/(2*step); math.Abs(got-want) > 2e-4+0.01*math.Abs(want) {
				t.Errorf("parameter %d, value %d: got gradient %v, want %v", n, i, got, want)
			}
		}
	}
}

func TestSharedBeginningsChangeNothing(t *testing.T) {
	var p Parameters
	table, lstm := p.Table(3, 16), p.LSTM(16, 16)
	p.Initialize(rand.New(rand.NewPCG(1, 1)))
	var tape Tape
	shared := tape.Recur(tape.Bags(table, [][]int32{{0}, {1}, {2}}), lstm, []int32{-1, 0, 0})
	alone := tape.Recur(tape.Bags(table, [][]int32{{2}, {0}}), lstm, []int32{1, -1})
	if !slices.Equal(shared.Row(2), alone.Row(0)) {
		t.Errorf("got %v, want %v", shared.Row(2), alone.Row(0))
	}
}

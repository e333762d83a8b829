package neural

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/coppice-mt/coppice/internal/base/vector"
)

// reader is a table of words under a bidirectional layer.
type reader struct {
	Parameters
	words *Tensor
	layer Bidirectional
}

func newReader() *reader {
	r := new(reader)
	r.words, r.layer = r.Table(8, 16), r.Bidirectional(16, 16)
	r.Initialize(rand.New(rand.NewPCG(1, 1)))
	vector.Affine(r.words.Data, 8, 0)
	return r
}

func (r *reader) read(t *Tape, words []int32, lengths ...int) *Tensor {
	return t.ReadBothWays(t.Bags(r.words, slices.Collect(slices.Chunk(words, 1))), r.layer, lengths, true)
}

func TestReadBothWaysKeepsSentencesApart(t *testing.T) {
	r := newReader()
	batch, alone := r.read(new(Tape), []int32{0, 1, 2, 3, 4, 5, 6, 7}, 1, 3, 4), r.read(new(Tape), []int32{1, 2, 3}, 3)
	if !slices.Equal(batch.Data[batch.Cols:][:len(alone.Data)], alone.Data) {
		t.Error("a sentence reads differently in a batch")
	}
}

func TestReadBothWaysHasTheGradientOfFiniteDifferences(t *testing.T) {
	r := newReader()
	// The loss is half the sum of the squares of some rows.
	run := func(tape *Tape) (y *Tensor, loss float64) {
		y = tape.Select(r.read(tape, []int32{0, 1, 2, 3, 4, 5, 6, 1}, 3, 1, 4), []int{0, 2, 2, 3, 5, 7})
		return y, float64(vector.Dot(y.Data, y.Data)) / 2
	}
	tape := NewTrainingTape(rand.New(rand.NewPCG(2, 2)), 0)
	y, _ := run(tape)
	copy(y.Grad.Data, y.Data)
	tape.Backward()
	for number, x := range r.list {
		for i := 0; i < len(x.Data); i += 7 {
			const nudge = 0.01
			x.Data[i] += nudge
			_, above := run(new(Tape))
			x.Data[i] -= 2 * nudge
			_, below := run(new(Tape))
			x.Data[i] += nudge
			if got, want := float64(x.Grad.Data[i]), (above-below)/(2*nudge); math.Abs(got-want) > 2e-3 {
				t.Fatalf("weight %d of parameter %d has gradient %v, want %v", i, number, got, want)
			}
		}
	}
}

func TestPackedWeightsAreClose(t *testing.T) {
	original, unpacked := newReader(), newReader()
	packed := original.Pack()
	if !unpacked.Unpack(packed) || unpacked.Unpack(Packed{packed.Scales, packed.Bytes[1:]}) {
		t.Fatal("Unpack misjudges the sizes")
	}
	for i, values := range original.Values() {
		step := max(slices.Max(values), -slices.Min(values)) / math.MaxInt8
		for j, want := range values {
			if got := unpacked.Values()[i][j]; max(got-want, want-got) > 0.51*step {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
	}
}

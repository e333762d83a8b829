package align

import (
	"math"
	"math/rand/v2"
	"testing"
)

func randomTrellis(r *rand.Rand, steps, width int) *trellis {
	t := &trellis{steps: steps, width: width, posterior: make([]float64, steps*width)}
	for range steps {
		t.null = append(t.null, r.Float64())
		t.class = append(t.class, wordID(1+r.IntN(2)))
		for range width {
			t.score = append(t.score, math.Exp(3*r.NormFloat64()))
		}
	}
	return t
}

// eachAlignment visits every sequence of choices; -1 is the choice of no word.
func eachAlignment(t *trellis, choices []int, visit func(choices []int)) {
	if len(choices) == t.steps {
		visit(choices)
		return
	}
	for i := -1; i < t.width; i++ {
		eachAlignment(t, append(choices, i), visit)
	}
}

// jumpProbability spells out the definition of a jump between two words.
func jumpProbability(w *jumps, from, to, width int) (p float64, index int) {
	indexOf := func(to int) int {
		if d := to - from; -reach <= d && d <= reach {
			return reach + d
		}
		return far
	}
	var uses jumps
	sum := 0.0
	for i := range width {
		if uses[indexOf(i)]++; uses[indexOf(i)] == 1 {
			sum += w[indexOf(i)]
		}
	}
	index = indexOf(to)
	return w[index] / uses[index] / sum, index
}

func checkClose(t *testing.T, what string, got, want []float64, total float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]/total) < 1e-9) {
			t.Fatalf("%s %d is %v, want %v", what, i, got[i], want[i]/total)
		}
	}
}

func TestForwardBackwardEqualsEnumeration(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	farJumps := 0.0
	for range 200 {
		tr := randomTrellis(r, 1+r.IntN(3), 1+r.IntN(2*reach+4))
		var weights, got, want jumpTable
		for context := range 3 {
			for d := range weights[context] {
				weights[context][d] = 0.01 + r.Float64()
			}
		}
		tr.hmm(&weights, &got)

		posterior, total := make([]float64, len(tr.posterior)), 0.0
		eachAlignment(tr, nil, func(choices []int) {
			p, at, indices := 1.0, -1, make([]int, len(choices))
			for j, i := range choices {
				if i < 0 {
					p *= tr.null[j]
					continue
				}
				var jump float64
				jump, indices[j] = jumpProbability(&weights[tr.context(j)], at, i, tr.width)
				p, at = p*jump*tr.score[j*tr.width+i], i
			}
			total += p
			for j, i := range choices {
				if i >= 0 {
					posterior[j*tr.width+i] += p
					want[tr.context(j)][indices[j]] += p
				}
			}
		})
		checkClose(t, "posterior", tr.posterior, posterior, total)
		for context := range 3 {
			checkClose(t, "jump count", got[context][:], want[context][:], total)
			farJumps += got[context][far]
		}
	}
	if farJumps < 10 {
		t.Errorf("the cases hold only %.1f far jumps", farJumps)
	}
}

func TestDiagonalEqualsEnumeration(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		tr, tension := randomTrellis(r, 1+r.IntN(4), 1+r.IntN(5)), float64(r.IntN(maxTension))
		tr.diagonal(tension, new(diagonalStats))
		prior := func(i, j int) float64 {
			return math.Exp(-tension * math.Abs((float64(i)+0.5)/float64(tr.width)-(float64(j)+0.5)/float64(tr.steps)))
		}
		posterior, total := make([]float64, len(tr.posterior)), 0.0
		eachAlignment(tr, nil, func(choices []int) {
			p := 1.0
			for j, i := range choices {
				if i < 0 {
					p *= tr.null[j]
					continue
				}
				sum := 0.0
				for k := range tr.width {
					sum += prior(k, j)
				}
				p *= prior(i, j) / sum * tr.score[j*tr.width+i]
			}
			total += p
			for j, i := range choices {
				if i >= 0 {
					posterior[j*tr.width+i] += p
				}
			}
		})
		checkClose(t, "posterior", tr.posterior, posterior, total)
	}
}

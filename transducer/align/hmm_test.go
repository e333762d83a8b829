package align

import (
	"math"
	"math/rand/v2"
	"testing"
)

func randomTrellis(r *rand.Rand, words, choices int) *trellis {
	t := new(trellis)
	t.reset(words, words, choices)
	for j := range words {
		t.null[j], t.class[j] = r.Float32(), wordID(1+r.IntN(2))
		t.scoreRowOf = append(t.scoreRowOf, int32(j))
		for i := range choices {
			t.scores(j)[1+i] = float32(math.Exp(3 * r.NormFloat64()))
		}
	}
	return t
}

// eachAlignment visits every sequence of choices; -1 is the choice of no word.
func eachAlignment(t *trellis, choices []int, visit func(choices []int)) {
	if len(choices) == t.words {
		visit(choices)
		return
	}
	for i := -1; i < t.choices; i++ {
		eachAlignment(t, append(choices, i), visit)
	}
}

// jumpProbability spells out the definition of a jump between two words: its
// probability as a near jump and as a far one.
func jumpProbability(w *jumpWeights, from, to, words int) (asNear, asFar float64) {
	near := func(to int) float64 {
		if d := to - from; -reach <= d && d <= reach {
			return float64(w.Leaving[reach+d])
		}
		return 0
	}
	each, sum := float64(w.Far*farShare(words)), 0.0
	for i := range words {
		sum += near(i) + each
	}
	return near(to) / sum, each / sum
}

func posteriorsOf(t *trellis) (all []float64) {
	for j := range t.words {
		for _, p := range t.posteriorsOf(j) {
			all = append(all, float64(p))
		}
	}
	return all
}

func checkClose(t *testing.T, what string, got, want []float64, total float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]/total) < 1e-5) {
			t.Fatalf("%s %d is %v, want %v", what, i, got[i], want[i]/total)
		}
	}
}

func TestForwardBackwardEqualsEnumeration(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var h hmm // one serves all cases, as in a thread
	for range 200 {
		tr := randomTrellis(r, 1+r.IntN(3), 1+r.IntN(2*reach+6))
		var earlier, got jumpCounts
		for context := range 3 {
			for d := range earlier[context] {
				earlier[context][d] = countOf(100 * r.Float64())
			}
		}
		var weights jumpTable
		weights.estimate(&earlier)
		var counter jumpCounter
		h.run(tr, &weights, &counter)
		counter.moveTo(&got, &weights)

		posterior, jumps, total := enumerateHMM(tr, &weights)
		checkClose(t, "posterior", posteriorsOf(tr), posterior, total)
		for context := range jumps {
			var values []float64
			for _, c := range got[context] {
				values = append(values, c.value())
			}
			checkClose(t, "jump count", values, jumps[context][:], total)
		}
	}
}

func enumerateHMM(tr *trellis, weights *jumpTable) (posterior []float64, jumps [3][far + 1]float64, total float64) {
	posterior = make([]float64, tr.words*tr.choices)
	eachAlignment(tr, nil, func(choices []int) {
		p, at := 1.0, -1
		var shares [len(jumps)][far + 1]float64
		for j, i := range choices {
			if i < 0 {
				p *= float64(tr.null[j])
				continue
			}
			asNear, asFar := jumpProbability(&weights[tr.context(j)], at, i, tr.choices)
			shares[tr.context(j)][far] += asFar / (asNear + asFar)
			if asNear > 0 {
				shares[tr.context(j)][reach+i-at] += asNear / (asNear + asFar)
			}
			p, at = p*(asNear+asFar)*float64(tr.scores(j)[1+i]), i
		}
		total += p
		for j, i := range choices {
			if i >= 0 {
				posterior[j*tr.choices+i] += p
			}
		}
		for context := range shares {
			for d, share := range shares[context] {
				jumps[context][d] += p * share
			}
		}
	})
	return posterior, jumps, total
}

func TestDiagonalEqualsEnumeration(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		tr, tension := randomTrellis(r, 1+r.IntN(4), 1+r.IntN(5)), float64(r.IntN(maxTension))
		new(grid).diagonal(tr, tension)
		prior := func(i, j int) float64 {
			return math.Exp(-tension * math.Abs((float64(i)+0.5)/float64(tr.choices)-(float64(j)+0.5)/float64(tr.words)))
		}
		posterior, total := make([]float64, tr.words*tr.choices), 0.0
		eachAlignment(tr, nil, func(choices []int) {
			p := 1.0
			for j, i := range choices {
				if i < 0 {
					p *= float64(tr.null[j])
					continue
				}
				sum := 0.0
				for k := range tr.choices {
					sum += prior(k, j)
				}
				p *= prior(i, j) / sum * float64(tr.scores(j)[1+i])
			}
			total += p
			for j, i := range choices {
				if i >= 0 {
					posterior[j*tr.choices+i] += p
				}
			}
		})
		checkClose(t, "posterior", posteriorsOf(tr), posterior, total)
	}
}

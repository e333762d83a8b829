package rtg

import (
	"math"
	"math/big"
)

// Semiring says how weights of type W combine: Times along one derivation,
// Plus across derivations. Neither may change its arguments.
type Semiring[W any] interface {
	Zero() W
	One() W
	Plus(a, b W) W
	Times(a, b W) W
}

// Viterbi is the semiring of the best derivation, over log weights.
type Viterbi struct{}

// Zero returns the weight of no derivation, minus infinity.
func (Viterbi) Zero() float64 { return math.Inf(-1) }

// One returns 0, the logarithm of 1.
func (Viterbi) One() float64 { return 0 }

// Plus returns the larger weight.
func (Viterbi) Plus(a, b float64) float64 { return max(a, b) }

// Times adds the logarithms.
func (Viterbi) Times(a, b float64) float64 { return a + b }

// LogSum is the semiring of summed weight, over natural logarithms.
type LogSum struct{ Viterbi }

// Plus returns ln(exp a + exp b) without leaving the range of a float64.
func (LogSum) Plus(a, b float64) float64 {
	if a < b {
		a, b = b, a
	}
	if math.IsInf(b, -1) {
		return a
	}
	return a + math.Log1p(math.Exp(b-a))
}

// Counting is the semiring that counts derivations. A forest of a few hundred
// edges can hold more than 2^64 of them, hence the big integers.
type Counting struct{}

// Zero returns 0.
func (Counting) Zero() *big.Int { return new(big.Int) }

// One returns 1.
func (Counting) One() *big.Int { return big.NewInt(1) }

// Plus returns a+b.
func (Counting) Plus(a, b *big.Int) *big.Int { return new(big.Int).Add(a, b) }

// Times returns a·b.
func (Counting) Times(a, b *big.Int) *big.Int { return new(big.Int).Mul(a, b) }

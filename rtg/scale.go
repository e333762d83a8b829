package rtg

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Scale says what the numbers in a grammar's text mean. In memory every weight
// is a logarithm: weights add, and the highest is best.
type Scale uint8

// The scales.
const (
	// Probabilities multiply, and the highest is best. They may exceed 1.
	Probabilities Scale = iota
	// Costs add, and the lowest is best: the tropical semiring.
	Costs
)

// Value returns a log weight as a number of the scale.
func (s Scale) Value(weight float64) float64 {
	if s == Costs {
		return 0 - weight // not -weight, which would make 0 into -0
	}
	return math.Exp(weight)
}

// digits is the precision of written weights. It is just low enough to hide
// the rounding of a trip through the logarithm.
const digits = 13

// maxExponent bounds the log weights whose probability fits a float64.
const maxExponent = 700

func (s Scale) format(weight float64) string {
	if s == Probabilities && math.Abs(weight) > maxExponent && !math.IsInf(weight, 0) {
		exponent := math.Floor(weight / math.Ln10)
		return fmt.Sprintf("%.*fe%.0f", digits, math.Pow(10, weight/math.Ln10-exponent), exponent)
	}
	return strconv.FormatFloat(s.Value(weight), 'g', digits, 64)
}

// Parse returns the log weight of a number of the scale. It is the inverse of
// [Scale.Value], and also takes probabilities that are too small for a float64.
func (s Scale) Parse(number string) (float64, error) {
	const huge = 1e100 // sums of weights must not overflow
	if s == Costs {
		cost, err := strconv.ParseFloat(number, 64)
		if err != nil || !(math.Abs(cost) < huge || math.IsInf(cost, 1)) {
			return 0, fmt.Errorf("found cost %.20q, want a number", number)
		}
		return -cost, nil
	}
	p, err := strconv.ParseFloat(number, 64)
	weight := math.Log(p)
	// Beyond the range of a float64, take the logarithm of each part.
	if before, after, found := strings.Cut(strings.ToLower(number), "e"); found && math.Abs(weight) > maxExponent {
		var exponent float64
		if p, err = strconv.ParseFloat(before, 64); err == nil {
			exponent, err = strconv.ParseFloat(after, 64)
		}
		weight = math.Log(p) + exponent*math.Ln10
	}
	if err != nil || !(math.Abs(weight) < huge || p == 0 && math.IsInf(weight, -1)) {
		return 0, fmt.Errorf("found weight %.20q, want a number from 0 up, such as 0.25; only costs may be negative", number)
	}
	return weight, nil
}

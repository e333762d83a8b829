package output

import (
	"math"
	"strconv"
)

// appendNumber writes v with six decimals, less trailing zeros, or with seven
// significant digits if it is too small or large for that. A k-best list is
// mostly numbers, and this is several times faster than strconv.
func appendNumber(text []byte, v float64) []byte {
	size := math.Abs(v)
	if v == 0 {
		return append(text, '0')
	}
	if !(size >= 0.1 && size < 1e9) {
		return strconv.AppendFloat(text, v, 'g', 7, 64)
	}
	if v < 0 {
		text = append(text, '-')
	}
	millionths := uint64(size*1e6 + 0.5)
	whole := millionths / 1e6
	fraction := uint32(millionths % 1e6)
	switch {
	case whole < 10:
		text = append(text, '0'+byte(whole))
	case whole < 100:
		text = append(text, digitPairs[2*whole], digitPairs[2*whole+1])
	default:
		text = strconv.AppendUint(text, whole, 10)
	}
	if fraction == 0 {
		return text
	}
	a, b, c := fraction/1e4*2, fraction/100%100*2, fraction%100*2
	text = append(text, '.', digitPairs[a], digitPairs[a+1], digitPairs[b], digitPairs[b+1], digitPairs[c], digitPairs[c+1])
	for text[len(text)-1] == '0' {
		text = text[:len(text)-1]
	}
	return text
}

// digitPairs spells 00 to 99.
var digitPairs = func() (pairs [200]byte) {
	for i := range 100 {
		pairs[2*i], pairs[2*i+1] = '0'+byte(i/10), '0'+byte(i%10)
	}
	return pairs
}()

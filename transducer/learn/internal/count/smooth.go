package count

// Smoothing is a way to discount small counts. A rule seen once is much less
// likely than its relative frequency, often 1, claims (Foster, Kuhn and
// Johnson 2006). The mass taken away goes to the rules never seen.
type Smoothing uint8

// The ways of smoothing.
const (
	Unsmoothed Smoothing = iota
	KneserNey            // subtract one of three discounts, as modified Kneser-Ney does
	GoodTuring           // replace c by (c+1) n(c+1) / n(c)
)

// maxDiscounted is the largest count with a discount of its own.
const maxDiscounted = 5

// frequencies holds how many rules were seen 0, 1, 2... times, to the nearest whole.
type frequencies [maxDiscounted + 2]float64

func (n *frequencies) add(count int64) {
	if c := (count + unit/2) / unit; c >= 0 && c < int64(len(n)) {
		n[c]++
	}
}

// discounts holds what is taken from each whole count. The last serves all larger ones.
type discounts [maxDiscounted + 2]float64

// discounts estimates the discounts. Where a small table gives an estimate that
// would erase a count or raise it, a half is taken instead.
func (n *frequencies) discounts(how Smoothing) (d discounts) {
	if how == Unsmoothed {
		return d
	}
	y := n[1] / (n[1] + 2*n[2])
	for c := 1; c < len(d); c++ {
		k := float64(c)
		switch {
		case how == KneserNey && c > 3:
			d[c] = d[3]
		case how == KneserNey:
			d[c] = k - (k+1)*y*n[c+1]/n[c]
		case c <= maxDiscounted:
			d[c] = k - (k+1)*n[c+1]/n[c]
		default:
			continue
		}
		if !(d[c] >= 0 && d[c] < k) {
			d[c] = 0.5
		}
	}
	return d
}

// apply discounts a count, interpolating between whole counts.
func (d *discounts) apply(count float64) float64 {
	if count >= float64(len(d)-1) {
		return count - d[len(d)-1]
	}
	whole := int(count)
	part := count - float64(whole)
	return count - (1-part)*d[whole] - part*d[whole+1]
}

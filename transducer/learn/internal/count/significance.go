package count

import "math"

// A rule that was seen once, with a common source and a common target, may well be
// an accident of the alignment. Johnson, Martin, Foster and Kuhn (2007) drop the
// rules that chance would explain, by Fisher's exact test. They count sentence
// pairs. Here the counts are those of rule instances, which scoring has at hand.

// significant reports whether a rule's p-value is below total to the power of
// minus level. At level 1 that is the p-value of a rule whose two sides occur once.
func significant(f *facts, total, level float64) bool {
	whole := func(count float64) float64 { return max(math.Round(count), 1) }
	both, source, target := whole(f.count), whole(f.source), whole(f.target)
	total = max(whole(total), source+target-both)
	return logPValue(both, source, target, total) <= -level*math.Log(total)+1e-9
}

// logPValue returns the log probability that a source and a target meet at least
// so often, if they occur independently among a total number of instances.
func logPValue(both, source, target, total float64) float64 {
	if both*total <= source*target {
		return 0 // They meet no more often than expected, so the tail is about half or more.
	}
	first := logChoose(source, both) + logChoose(total-source, target-both) - logChoose(total, target)
	// Each further term of the hypergeometric tail is a known fraction of the one before.
	sum := 1.0
	for k, term := both, 1.0; k < min(source, target) && term > 1e-9*sum; k++ {
		term *= (source - k) * (target - k) / ((k + 1) * (total - source - target + k + 1))
		sum += term
	}
	return first + math.Log(sum)
}

func logChoose(n, k float64) float64 {
	// For a few factors their product is both faster and more exact.
	const few = 8
	if k <= few {
		product := 1.0
		for i := 0.0; i < k; i++ {
			product *= (n - i) / (i + 1)
		}
		return math.Log(product)
	}
	return logFactorial(n) - logFactorial(k) - logFactorial(n-k)
}

func logFactorial(n float64) float64 {
	value, _ := math.Lgamma(n + 1)
	return value
}

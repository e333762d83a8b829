package count

import (
	"math"
	"math/bits"
	"testing"
)

func TestPValueEqualsEnumeration(t *testing.T) {
	const total = 14
	for source := 1; source < total; source++ {
		// ways[target][both] counts the placings of the target among the instances.
		var ways [total + 1][total + 1]float64
		for placing := range uint(1 << total) {
			ways[bits.OnesCount(placing)][bits.OnesCount(placing&(1<<source-1))]++
		}
		for target := 1; target < total; target++ {
			tail, all := 0.0, math.Exp(logChoose(total, float64(target)))
			for both := min(source, target); both*total > source*target; both-- {
				tail += ways[target][both]
				if got := math.Exp(logPValue(float64(both), float64(source), float64(target), total)); math.Abs(got-tail/all) > 1e-8 {
					t.Fatalf("%d of %d and %d: got %v, want %v", both, source, target, got, tail/all)
				}
			}
		}
	}
}

func TestLevelOneIsThatOfAUniqueRule(t *testing.T) {
	unique, shared := &facts{count: 1, source: 1, target: 1}, &facts{count: 1, source: 1, target: 2}
	if !significant(unique, 1e7, 1) || significant(unique, 1e7, 1.01) || significant(shared, 1e7, 1) || !significant(shared, 1e7, 0.9) {
		t.Error("the levels are off")
	}
}

package sorting

import (
	"math/bits"
	"slices"
)

// sortRecords sorts records whose keys agree on their first depth symbols. It
// is multikey quicksort (Bentley and Sedgewick 1997), which never compares a
// shared prefix twice. Rules have long shared prefixes and many repeats.
func sortRecords(records []record, arena []uint32, depth uint32) {
	// at returns -1 past the end, so that a prefix sorts first.
	at := func(r record) int64 {
		if r.start+depth < r.end {
			return int64(arena[r.start+depth])
		}
		return -1
	}
	for len(records) > 8 {
		n := len(records)
		// Sampling by a hash of n avoids the bad pivots of patterned input.
		other, _ := bits.Mul64(uint64(n)*0x9e3779b97f4a7c15, uint64(n))
		pivot := median(at(records[n/4]), at(records[other]), at(records[n-n/4]))
		less, more := 0, n
		for i := 0; i < more; {
			switch symbol := at(records[i]); {
			case symbol < pivot:
				records[less], records[i] = records[i], records[less]
				less++
				i++
			case symbol > pivot:
				more--
				records[more], records[i] = records[i], records[more]
			default:
				i++
			}
		}
		sortRecords(records[:less], arena, depth)
		sortRecords(records[more:], arena, depth)
		if pivot < 0 {
			return
		}
		records = records[less:more]
		depth++
	}
	rest := func(r record) []uint32 { return arena[r.start+depth : r.end] }
	for i := 1; i < len(records); i++ {
		for j := i; j > 0 && slices.Compare(rest(records[j]), rest(records[j-1])) < 0; j-- {
			records[j], records[j-1] = records[j-1], records[j]
		}
	}
}

func median(a, b, c int64) int64 { return max(min(a, b), min(max(a, b), c)) }

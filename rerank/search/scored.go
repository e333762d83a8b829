package search

import "math"

// scored is a number with the score that ranks it.
type scored struct {
	score float64
	id    int32
}

// bestFirst orders by falling score, and ties by rising number.
func bestFirst(a, b scored) int {
	switch {
	case a.score > b.score:
		return -1
	case a.score < b.score:
		return 1
	}
	return int(a.id - b.id)
}

// keepBest returns the k best of a list that has at least k, with the worst of
// them last. It is Hoare's selection, which takes linear time.
func keepBest(list []scored, k int) []scored {
	for low, high := 0, len(list)-1; low < high; {
		pivot, i, j := list[(low+high)/2].score, low, high
		for i <= j {
			for list[i].score > pivot {
				i++
			}
			for list[j].score < pivot {
				j--
			}
			if i <= j {
				list[i], list[j] = list[j], list[i]
				i, j = i+1, j-1
			}
		}
		if j < k-1 {
			low = i
		}
		if k-1 < i {
			high = j
		}
	}
	return list[:k]
}

// justAbove returns the least score that beats the given one. As a threshold it turns
// ties away, of which there may be any number.
func justAbove(score float64) float64 { return math.Nextafter(score, math.Inf(1)) }

// shortlist follows a stream of scores, to tell which may be among its k best.
type shortlist struct {
	best      []scored
	threshold float64
}

func (s *shortlist) reset() { s.best, s.threshold = s.best[:0], math.Inf(-1) }

func (s *shortlist) admit(score float64, k int) bool {
	if score < s.threshold {
		return false
	}
	s.best = append(s.best, scored{score: score})
	if len(s.best)-k > k/2 {
		s.best = keepBest(s.best, k)
		s.threshold = justAbove(s.best[k-1].score)
	}
	return true
}

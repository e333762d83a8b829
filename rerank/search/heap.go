package search

// scored is a number with the score that ranks it.
type scored struct {
	score float64
	id    int32
}

// heap is a binary heap with the highest score on top.
type heap []scored

func (h *heap) push(x scored) {
	*h = append(*h, x)
	a, i := *h, len(*h)-1
	for parent := (i - 1) / 2; i > 0 && a[parent].score < x.score; parent = (i - 1) / 2 {
		a[i], i = a[parent], parent
	}
	a[i] = x
}

func (h *heap) pop() scored {
	a := *h
	top, n := a[0], len(a)-1
	x, i := a[n], 0
	for child := 1; child < n; child = 2*i + 1 {
		if a[child+1].score > a[child].score {
			child++
		}
		if a[child].score <= x.score {
			break
		}
		a[i], i = a[child], child
	}
	a[i], *h = x, a[:n]
	return top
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

package kbest

// candidate is a derivation that is scored but not yet built.
type candidate struct {
	score float64
	from  int32 // the item that it succeeds, or none for the best of an edge
	move  int32 // the axis on which it succeeds that item, or else the edge
}

// queue is a binary heap of candidates with the best on top.
type queue []candidate

func (q *queue) push(c candidate) {
	*q = append(*q, c)
	q.rise(len(*q)-1, c)
}

// pop sinks the hole to a leaf and lets the last element rise from there,
// which takes half the comparisons of sinking that element from the top.
func (q *queue) pop() candidate {
	h := *q
	top, last := h[0], h[len(h)-1]
	h = h[:len(h)-1]
	*q = h
	if len(h) == 0 {
		return top
	}
	hole := 0
	for child := 1; child < len(h); child = 2*hole + 1 {
		if child+1 < len(h) {
			right := 0
			if h[child+1].score > h[child].score {
				right = 1
			}
			child += right
		}
		h[hole], hole = h[child], child
	}
	h.rise(hole, last)
	return top
}

func (q queue) rise(hole int, c candidate) {
	for hole > 0 && q[(hole-1)/2].score < c.score {
		q[hole], hole = q[(hole-1)/2], (hole-1)/2
	}
	q[hole] = c
}

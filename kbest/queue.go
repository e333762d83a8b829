package kbest

// candidate is a derivation that is scored but not yet built.
type candidate struct {
	score float64
	from  int32 // the item that it succeeds, or none for the best of an edge
	move  int32 // the axis on which it succeeds that item, or else the edge
}

// queue is a binary heap of candidates, with the one that the lister puts first on top.
type queue []candidate

func (l *Lister) push(q *queue, c candidate) {
	*q = append(*q, c)
	l.rise(*q, len(*q)-1, c)
}

// pop sinks the hole to a leaf and lets the last element rise from there,
// which takes half the comparisons of sinking that element from the top.
func (l *Lister) pop(q *queue) candidate {
	h := *q
	top, last := h[0], h[len(h)-1]
	h = h[:len(h)-1]
	*q = h
	if len(h) == 0 {
		return top
	}
	hole := 0
	for child := 1; child < len(h); child = 2*hole + 1 {
		if child+1 < len(h) && l.before(h[child+1], h[child]) {
			child++
		}
		h[hole], hole = h[child], child
	}
	l.rise(h, hole, last)
	return top
}

func (l *Lister) rise(q queue, hole int, c candidate) {
	for hole > 0 && l.before(c, q[(hole-1)/2]) {
		q[hole], hole = q[(hole-1)/2], (hole-1)/2
	}
	q[hole] = c
}

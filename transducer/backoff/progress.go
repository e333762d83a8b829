package backoff

import (
	"math/bits"

	"github.com/coppice-mt/coppice/transducer/internal/heads"
)

// queue is the dependents on one side of a head that have yet to land, nearest
// first: those from next on, except the ones that the elementary tree holds.
type queue struct {
	next int
	held uint64 // has no bits up to next, so equal queues look equal
}

// settled moves next past the dependents that are held.
func (q queue) settled() queue {
	for ; q.held>>q.next&1 != 0; q.next++ {
		q.held &^= 1 << q.next
	}
	return q
}

// pop returns the queue without its first dependent.
func (q queue) pop() queue { return queue{q.next + 1, q.held}.settled() }

// progress says which dependents of a head are in place.
type progress [2]queue

// start returns the progress before any dependent of h has landed.
func (h *host) start() progress {
	return progress{queue{held: h.taken[heads.Left]}.settled(), queue{held: h.taken[heads.Right]}.settled()}
}

// waiting reports whether any dependent on a side has yet to land.
func (p progress) waiting(f *heads.Frame, side heads.Side) bool {
	return p[side].next < len(f.Dependents[side])
}

func (p progress) done(f *heads.Frame) bool {
	return !p.waiting(f, heads.Left) && !p.waiting(f, heads.Right)
}

// placed returns how many dependents are in place.
func (p progress) placed() int {
	return p[0].next + p[1].next + bits.OnesCount64(p[0].held) + bits.OnesCount64(p[1].held)
}

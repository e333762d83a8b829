// Package heap is a priority queue for the inner loops of searches. Its entries
// are values and its priorities numbers, so it neither allocates nor calls back.
package heap

// Max is a binary heap with the highest priority on top. The zero value is empty.
// Entries of equal priority come out in an order that depends only on the calls made.
type Max[T any] struct{ entries []entry[T] }

type entry[T any] struct {
	priority float64
	value    T
}

// Len returns the number of entries.
func (h *Max[T]) Len() int { return len(h.entries) }

// Reset empties the heap, and keeps its memory.
func (h *Max[T]) Reset() { h.entries = h.entries[:0] }

// Top returns the highest priority. The heap must not be empty.
func (h *Max[T]) Top() float64 { return h.entries[0].priority }

// Push adds an entry.
func (h *Max[T]) Push(priority float64, value T) {
	added := entry[T]{priority, value}
	at := len(h.entries)
	h.entries = append(h.entries, added)
	for at > 0 {
		parent := (at - 1) / 2
		if h.entries[parent].priority >= priority {
			break
		}
		h.entries[at] = h.entries[parent]
		at = parent
	}
	h.entries[at] = added
}

// Pop removes the entry of the highest priority. The heap must not be empty.
func (h *Max[T]) Pop() (priority float64, value T) {
	entries, size := h.entries, len(h.entries)-1
	top, last := entries[0], entries[size]
	at := 0
	for child := 1; child < size; child = 2*at + 1 {
		if child+1 < size && entries[child+1].priority > entries[child].priority {
			child++
		}
		if entries[child].priority <= last.priority {
			break
		}
		entries[at] = entries[child]
		at = child
	}
	entries[at] = last
	h.entries = entries[:size]
	return top.priority, top.value
}

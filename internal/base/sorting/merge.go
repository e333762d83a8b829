package sorting

import "slices"

// Merger reads the keys of a store in order, each once, with its total.
type Merger struct {
	// Symbols lists, in byte order, what the numbers in the keys stand for.
	Symbols []string
	// Key and Count are the record that Next read. Next overwrites the key.
	Key   []uint32
	Count int64

	heap  []*cursor // the runs that have records left, least key first
	plain bool      // the keys are plain numbers
	err   error
}

// Merge starts reading the store, whose batches must have been flushed. It may
// be called any number of times.
func (s *Store) Merge() (*Merger, error) {
	for len(s.spilled) > s.fanIn {
		if err := s.mergeOldest(); err != nil {
			return nil, err
		}
	}
	cursors := s.cursorsOf(s.spilled)
	for _, run := range s.held {
		cursors = append(cursors, &cursor{unread: run})
	}
	return newMerger(cursors)
}

// mergeOldest replaces the oldest runs in the file by one. Each open run takes a
// buffer and its symbols, so this bounds the memory of the last merge.
func (s *Store) mergeOldest() error {
	count := min(s.fanIn, len(s.spilled)-s.fanIn+1)
	m, err := newMerger(s.cursorsOf(s.spilled[:count]))
	if err != nil {
		return err
	}
	start := s.size
	if err := m.writeRun(s.appendToFile); err != nil {
		return err
	}
	s.spilled = append(s.spilled[count:], extent{start, s.size})
	return nil
}

// writeRun writes all records that are left as one run, in portions.
func (m *Merger) writeRun(write func([]byte) error) error {
	var run runWriter
	run.begin(m.Symbols)
	if m.plain {
		run.begin(nil)
	}
	for m.Next() {
		run.add(m.Key, m.Count)
		if len(run.data) < readSize {
			continue
		}
		if err := write(run.data); err != nil {
			return err
		}
		run.data = run.data[:0]
	}
	if err := m.Err(); err != nil {
		return err
	}
	run.end()
	return write(run.data)
}

func newMerger(cursors []*cursor) (*Merger, error) {
	symbols := NewSymbols()
	for _, c := range cursors {
		if !c.readSymbols(symbols) {
			return nil, c.err
		}
	}
	m := &Merger{Symbols: slices.Sorted(slices.Values(symbols.names.List()))}
	rank := make([]uint32, len(m.Symbols))
	for i, name := range m.Symbols {
		rank[symbols.names.ID(name)] = uint32(i)
	}
	for _, c := range cursors {
		m.plain = c.ids == nil
		// Both numberings follow byte order, so the run stays sorted.
		for i, id := range c.ids {
			c.ids[i] = rank[id]
		}
		if c.next() {
			m.heap = append(m.heap, c)
		} else if c.err != nil {
			return nil, c.err
		}
	}
	for i := len(m.heap)/2 - 1; i >= 0; i-- {
		m.siftDown(i)
	}
	return m, nil
}

// Next reads a record. It returns false at the end and on an error.
func (m *Merger) Next() bool {
	if len(m.heap) == 0 {
		return false
	}
	m.Key = append(m.Key[:0], m.heap[0].key...)
	m.Count = 0
	for {
		top := m.heap[0]
		m.Count += top.count
		if !top.next() {
			if top.err != nil {
				m.heap, m.err = nil, top.err
				return false
			}
			last := len(m.heap) - 1
			m.heap[0], m.heap = m.heap[last], m.heap[:last]
		}
		m.siftDown(0)
		// A run holds a key once, so if it stays on top the key is finished.
		if len(m.heap) == 0 || m.heap[0] == top || !slices.Equal(m.heap[0].key, m.Key) {
			return true
		}
	}
}

// Err returns the error that stopped Next, if any.
func (m *Merger) Err() error { return m.err }

// siftDown restores the heap below i.
func (m *Merger) siftDown(i int) {
	h := m.heap
	for {
		child := 2*i + 1
		if child+1 < len(h) && slices.Compare(h[child+1].key, h[child].key) < 0 {
			child++
		}
		if child >= len(h) || slices.Compare(h[i].key, h[child].key) < 0 {
			return
		}
		h[i], h[child] = h[child], h[i]
		i = child
	}
}

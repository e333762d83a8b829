// Package tally adds up counts by key in bounded memory. It is an external
// merge sort: each thread fills a [Batch], a full batch is sorted into a
// compressed run, a [Store] keeps the runs in memory or on disk, and a [Merger]
// reads them all as one sorted stream.
//
// A key is a sequence of symbols. Threads number their symbols as they meet
// them, but a run lists its symbols in byte order and renumbers its keys to
// match. So the merged stream depends neither on who counted what nor on where
// the runs were cut, and since counts are integers, neither do the sums.
package tally

import (
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
)

// Store holds sorted runs. Batches on several threads may feed one store.
type Store struct {
	dir string

	mu      sync.Mutex
	room    int      // bytes left for runs in memory
	held    [][]byte // the runs in memory
	file    *os.File // all other runs, end to end
	spilled []int64  // where each of those ends
}

// NewStore returns a store that keeps up to memory bytes of runs in memory, and
// the rest in a file in dir; "" is the system's temporary directory.
func NewStore(memory int, dir string) *Store { return &Store{dir: dir, room: memory} }

// Close frees the runs and removes the file.
func (s *Store) Close() error {
	file := s.file
	s.held, s.file, s.spilled = nil, nil, nil
	if file == nil {
		return nil
	}
	return errors.Join(file.Close(), os.Remove(file.Name()))
}

// keep stores a copy of run.
func (s *Store) keep(run []byte) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(run) <= s.room {
		s.room -= len(run)
		s.held = append(s.held, append([]byte(nil), run...))
		return nil
	}
	if err := s.spill(run); err != nil {
		return fmt.Errorf("cannot move counts to disk; give them more memory or another temporary directory: %w", err)
	}
	return nil
}

func (s *Store) spill(run []byte) (err error) {
	if s.file == nil {
		if s.file, err = os.CreateTemp(s.dir, "coppice-counts-*"); err != nil {
			return err
		}
	}
	var start int64
	if n := len(s.spilled); n > 0 {
		start = s.spilled[n-1]
	}
	if _, err := s.file.WriteAt(run, start); err != nil {
		return err
	}
	s.spilled = append(s.spilled, start+int64(len(run)))
	return nil
}

// cursors opens every run.
func (s *Store) cursors() []*cursor {
	var all []*cursor
	for _, run := range s.held {
		all = append(all, &cursor{unread: run})
	}
	var start int64
	for _, end := range s.spilled {
		run := io.NewSectionReader(s.file, start, end-start)
		all = append(all, &cursor{more: run, buffer: make([]byte, min(end-start, readSize))})
		start = end
	}
	return all
}

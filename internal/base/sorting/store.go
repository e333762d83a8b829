// Package sorting sorts keys and adds up their counts in bounded memory. It is an
// external merge sort: each thread fills a [Batch], a full batch is sorted into a
// compressed run, a [Store] keeps the runs in memory or on disk, and a [Merger]
// reads them all as one sorted stream.
//
// A key is a sequence of symbols. Threads number their symbols as they meet
// them, but a run lists its symbols in byte order and renumbers its keys to
// match. So the merged stream depends neither on who counted what nor on where
// the runs were cut, and since counts are integers, neither do the sums.
package sorting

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
	spilled []extent // where those are
	size    int64    // of the file
	fanIn   int      // the most runs of the file that are merged at once
}

// extent is a range of bytes in a store's file.
type extent struct{ start, end int64 }

// defaultFanIn runs take some 30 MB to merge.
const defaultFanIn = 256

// NewStore returns a store that keeps up to memory bytes of runs in memory, and
// the rest in a file in dir; "" is the system's temporary directory.
func NewStore(memory int, dir string) *Store {
	return &Store{dir: dir, room: memory, fanIn: defaultFanIn}
}

// Close frees the runs and removes the file.
func (s *Store) Close() error {
	file := s.file
	s.held, s.file, s.spilled, s.size = nil, nil, nil, 0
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
	start := s.size
	if err := s.appendToFile(run); err != nil {
		return err
	}
	s.spilled = append(s.spilled, extent{start, s.size})
	return nil
}

func (s *Store) appendToFile(data []byte) (err error) {
	if s.file == nil {
		s.file, err = os.CreateTemp(s.dir, "coppice-counts-*")
	}
	if err == nil {
		_, err = s.file.WriteAt(data, s.size)
	}
	if err != nil {
		return fmt.Errorf("cannot move counts to disk; give them more memory or another temporary directory: %w", err)
	}
	s.size += int64(len(data))
	return nil
}

// cursorsOf opens some runs of the file.
func (s *Store) cursorsOf(runs []extent) []*cursor {
	var cursors []*cursor
	for _, run := range runs {
		size := run.end - run.start
		cursors = append(cursors, &cursor{more: io.NewSectionReader(s.file, run.start, size), buffer: make([]byte, min(size, readSize))})
	}
	return cursors
}

package transducer

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/blob"
)

// draftSorter is an external merge sort. The order of drafts is known only once
// all symbols are, so batches go to the file as they came, and are sorted in
// place at the end.
type draftSorter struct {
	dir   string
	limit int // of the numbers held; 0 for none

	chunks      [][]int32 // the drafts held, end to end
	held, count int       // their numbers, and how many they are

	file *os.File
	ends []int64 // where each batch ends in the file
}

const (
	maxChunk   = 1 << 18
	maxBatch   = 1 << 28
	bufferSize = 64 << 10
)

// add copies a draft.
func (s *draftSorter) add(d draft) error {
	last := len(s.chunks) - 1
	if last < 0 || len(s.chunks[last])+len(d) > cap(s.chunks[last]) {
		s.chunks, last = append(s.chunks, make([]int32, 0, len(d)+min(s.held, maxChunk))), last+1
	}
	s.chunks[last] = append(s.chunks[last], d...)
	s.count++
	if s.held += len(d); s.limit == 0 || s.held < s.limit {
		return nil
	}
	return s.spill()
}

func (s *draftSorter) spill() (err error) {
	if s.file == nil {
		if s.file, err = os.CreateTemp(s.dir, ".rules-*"); err != nil {
			return err
		}
	}
	for _, chunk := range s.chunks {
		if _, err := s.file.Write(blob.Bytes(chunk)); err != nil {
			return err
		}
	}
	s.ends = append(s.ends, s.start(len(s.ends))+4*int64(s.held))
	s.chunks, s.held, s.count = nil, 0, 0
	return nil
}

func (s *draftSorter) start(batch int) int64 {
	if batch == 0 {
		return 0
	}
	return s.ends[batch-1]
}

// each renames the drafts, visits them in order, and empties the sorter.
func (s *draftSorter) each(ctx context.Context, rename func(draft), visit func(draft) error) error {
	if s.file != nil {
		if err := s.spill(); err != nil {
			return err
		}
		if err := s.sortBatches(ctx, rename); err != nil {
			return err
		}
		return cmp.Or(s.merge(visit), s.close())
	}
	drafts := sorted(make([]draft, 0, s.count), rename, s.chunks...)
	s.chunks = nil
	for _, d := range drafts {
		if err := visit(d); err != nil {
			return err
		}
	}
	return nil
}

func sorted(drafts []draft, rename func(draft), chunks ...[]int32) []draft {
	for _, chunk := range chunks {
		drafts = cutDrafts(drafts, chunk)
	}
	for _, d := range drafts {
		rename(d)
	}
	sortDrafts(drafts)
	return drafts
}

func (s *draftSorter) sortBatches(ctx context.Context, rename func(draft)) error {
	var largest int64
	for i, end := range s.ends {
		largest = max(largest, end-s.start(i))
	}
	raw := make([]byte, largest)
	var drafts []draft
	for i, end := range s.ends {
		batch := raw[:end-s.start(i)]
		if _, err := s.file.ReadAt(batch, s.start(i)); err != nil || ctx.Err() != nil {
			return cmp.Or(err, context.Cause(ctx))
		}
		out := bufio.NewWriterSize(io.NewOffsetWriter(s.file, s.start(i)), 4*bufferSize)
		drafts = sorted(drafts[:0], rename, blob.Array[int32](batch))
		for _, d := range drafts {
			out.Write(blob.Bytes(d))
		}
		if err := out.Flush(); err != nil {
			return err
		}
	}
	return nil
}

// batchReader reads a sorted batch.
type batchReader struct {
	number int
	in     *bufio.Reader
	raw    []byte
	draft  draft
}

// next reads a draft. At the end it returns io.EOF.
func (r *batchReader) next() error {
	head, err := r.in.Peek(4)
	if err != nil {
		return err
	}
	size := 4 * int(binary.LittleEndian.Uint32(head))
	r.raw = slices.Grow(r.raw[:0], size)[:size]
	_, err = io.ReadFull(r.in, r.raw)
	r.draft = blob.Array[int32](r.raw)
	return err
}

func (r *batchReader) compare(other *batchReader) int {
	return cmp.Or(slices.Compare(r.draft.key(), other.draft.key()), r.number-other.number)
}

func (s *draftSorter) merge(visit func(draft) error) error {
	// The queue is a sorted list, since the batch in front mostly stays there.
	var queue []*batchReader
	for i, end := range s.ends {
		r := &batchReader{number: i, in: bufio.NewReaderSize(io.NewSectionReader(s.file, s.start(i), end-s.start(i)), bufferSize)}
		if err := r.next(); err == nil {
			queue = append(queue, r)
		} else if !errors.Is(err, io.EOF) {
			return err
		}
	}
	slices.SortFunc(queue, (*batchReader).compare)
	for len(queue) > 0 {
		front := queue[0]
		if err := visit(front.draft); err != nil {
			return err
		}
		switch err := front.next(); {
		case errors.Is(err, io.EOF):
			queue = queue[1:]
		case err != nil:
			return err
		case len(queue) > 1 && front.compare(queue[1]) > 0:
			place, _ := slices.BinarySearchFunc(queue[1:], front, (*batchReader).compare)
			copy(queue, queue[1:place+1])
			queue[place] = front
		}
	}
	return nil
}

func (s *draftSorter) close() error {
	file := s.file
	s.file = nil
	return discard(file)
}

// discard removes a temporary file, if there is one.
func discard(file *os.File) error {
	if file == nil {
		return nil
	}
	return errors.Join(file.Close(), os.Remove(file.Name()))
}

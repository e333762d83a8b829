package transducer

import (
	"context"
	"errors"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/internal/base/sorting"
)

// draftList holds the drafts of a table until all have come. They cannot be sorted
// earlier, because their order depends on the whole of the vocabularies.
type draftList struct {
	dir   string
	limit int // of the numbers held in memory; 0 for none

	chunks      [][]int32 // the drafts held, end to end
	held, count int       // their numbers, and how many they are

	spilled blob.Spool[int32]
	ends    []int // of the chunks that were spilled
}

const (
	maxChunk = 1 << 18
	maxHeld  = 1 << 28
)

// add copies a draft.
func (l *draftList) add(d draft) error {
	last := len(l.chunks) - 1
	if last < 0 || len(l.chunks[last])+len(d) > cap(l.chunks[last]) {
		l.chunks = append(l.chunks, make([]int32, 0, len(d)+min(l.held, maxChunk)))
		last++
	}
	l.chunks[last] = append(l.chunks[last], d...)
	l.held += len(d)
	l.count++
	if l.limit == 0 || l.held < l.limit {
		return nil
	}
	return l.spill()
}

func (l *draftList) spill() error {
	for _, chunk := range l.chunks {
		l.spilled.Add(chunk...)
		l.ends = append(l.ends, l.spilled.Len())
		if err := l.spilled.Spill(l.dir); err != nil {
			return err
		}
	}
	l.chunks, l.held, l.count = nil, 0, 0
	return nil
}

// each renames the drafts, visits them in order, and empties the list.
func (l *draftList) each(ctx context.Context, rename func(draft), visit func(draft) error) error {
	if len(l.ends) > 0 {
		return l.eachFromDisk(ctx, rename, visit)
	}
	drafts := make([]draft, 0, l.count)
	for _, chunk := range l.chunks {
		drafts = cutDrafts(drafts, chunk)
	}
	l.chunks = nil
	for _, d := range drafts {
		rename(d)
	}
	sortDrafts(drafts)
	for _, d := range drafts {
		if err := visit(d); err != nil {
			return err
		}
	}
	return nil
}

// eachFromDisk is each for drafts that do not fit in memory.
func (l *draftList) eachFromDisk(ctx context.Context, rename func(draft), visit func(draft) error) (err error) {
	store := sorting.NewStore(0, l.dir)
	defer func() { err = errors.Join(err, store.Close()) }()
	if err := errors.Join(l.spill(), l.sortInto(ctx, store, rename), l.close()); err != nil {
		return err
	}
	merged, err := store.Merge()
	if err != nil {
		return err
	}
	var d draft
	for merged.Next() {
		d = draftOfRecord(d, merged.Key)
		if err := visit(d); err != nil {
			return err
		}
	}
	return merged.Err()
}

func (l *draftList) sortInto(ctx context.Context, store *sorting.Store, rename func(draft)) error {
	batch := store.NewBatch(4*l.limit, nil)
	var buffer []byte
	var drafts []draft
	var record []uint32
	start, serial := 0, uint32(0)
	for _, end := range l.ends {
		chunk, err := l.spilled.Read(start, end, &buffer)
		if err := errors.Join(err, context.Cause(ctx), batch.Err()); err != nil {
			return err
		}
		drafts = cutDrafts(drafts[:0], chunk)
		for _, d := range drafts {
			rename(d)
			record = d.appendRecord(record[:0], serial)
			batch.Add(record, 1)
			serial++
		}
		start = end
	}
	return batch.Flush()
}

// appendRecord appends the form in which a draft is sorted on disk: its key, a
// serial number that keeps equal keys in order, the rest, and last its head.
func (d draft) appendRecord(record []uint32, serial uint32) []uint32 {
	for _, n := range d.key() {
		record = append(record, uint32(n))
	}
	record = append(record, serial)
	for _, part := range [...][]int32{d[d[draftKeyEnd]:], d[:draftKey]} {
		for _, n := range part {
			record = append(record, uint32(n))
		}
	}
	return record
}

// draftOfRecord undoes appendRecord, in the room of an earlier draft.
func draftOfRecord(d draft, record []uint32) draft {
	body, head := record[:len(record)-draftKey], record[len(record)-draftKey:]
	serialAt := head[draftKeyEnd] - draftKey
	d = d[:0]
	for _, part := range [...][]uint32{head, body[:serialAt], body[serialAt+1:]} {
		for _, n := range part {
			d = append(d, int32(n))
		}
	}
	return d
}

func (l *draftList) close() error { return l.spilled.Close() }

package ngram

import (
	"cmp"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/blob"
)

// writePlain does what [Model.WriteBinary] does for a model that is not quantised.
func (e *external) writePlain(w io.Writer) error {
	if err := e.buildIndex(); err != nil {
		return err
	}
	noneFilled := newBitset(int(e.numGrams()))
	return e.write(w, plainVersion, e.grams.Stream(), e.contexts.Stream(),
		blob.Stream{Tail: blob.Bytes(e.extends)}, blob.Stream{Tail: blob.Bytes(noneFilled)}, e.index.Stream())
}

func (e *external) write(w io.Writer, version uint32, trie ...blob.Stream) error {
	words := Model{vocabulary: blob.NewStrings(e.text.words), classes: e.classes}
	format := binaryFormat
	format.Version = version
	return format.WriteStreams(w, slices.Concat([]blob.Stream{{Tail: blob.Bytes(e.levels)}}, trie, blob.Streams(words.wordArrays())))
}

// writeQuantized does what [Model.Quantize] and [Model.WriteBinary] do.
func (e *external) writeQuantized(w io.Writer) error {
	t := newPackedTrie(&Model{levels: e.levels})
	if err := errors.Join(e.grams.Spill(e.dir), e.contexts.Spill(e.dir)); err != nil {
		return err
	}
	gramErr := e.pack(&e.packed[0], &t.grams, &recordReader{array: &e.grams, fields: 3}, func(g Gram, record []uint32) uint64 {
		link := 2 * uint64(record[2])
		if e.extends.has(g) {
			link++
		}
		return link
	})
	contextErr := e.pack(&e.packed[1], &t.contexts, &recordReader{array: &e.contexts, fields: 2}, func(_ Gram, record []uint32) uint64 {
		return uint64(record[0])
	})
	if err := errors.Join(gramErr, contextErr); err != nil {
		return err
	}
	trie := blob.Streams(t.arrays(nil))
	trie[0], trie[1] = e.packed[0].Stream(), e.packed[1].Stream()
	return e.write(w, packedVersion, trie...)
}

// pack writes the bytes of a packed array, and sets its values. The second field of
// each plain record is its value.
func (e *external) pack(out *blob.Spool[byte], a *packedArray, records *recordReader, link func(Gram, []uint32) uint64) error {
	count := Gram(records.array.Len() / records.fields)
	value := func(g Gram) float32 { return math.Float32frombits(records.at(g)[1]) }
	codes := newCodebook(a.numCodes(), count, value)
	a.values, a.bytes = codes.values, make([]byte, a.bytesFor(1))
	for g := range count {
		a.set(0, link(g, records.at(g)), codes.code(value(g)))
		if err := addTo(out, e.dir, a.bytes[:a.size]...); err != nil {
			return err
		}
	}
	out.Add(make([]byte, recordPadding)...)
	return records.err
}

// recordReader reads the records of an array that is wholly on disk. It is quick
// if they are asked for in order.
type recordReader struct {
	array  *blob.Spool[uint32]
	fields int

	start  int // of the window, in the array
	window []uint32
	buffer []byte
	err    error
}

func (r *recordReader) at(g Gram) []uint32 {
	at := int(g) * r.fields
	if at < r.start || at >= r.start+len(r.window) {
		var err error
		r.start = at
		r.window, err = r.array.Read(at, min(at+spillEvery*r.fields, r.array.Len()), &r.buffer)
		r.err = cmp.Or(r.err, err)
	}
	return r.window[at-r.start:][:r.fields]
}

// buildIndex makes the index that [Model.buildIndex] would. There each child, in
// order, takes the first free slot from its own on. It is the same to go through
// the slots, and give each to the lowest of the children that wait for one.
func (e *external) buildIndex() error {
	const fields = 3
	size := 1 + 2*e.indexed.Len()/fields
	bySlot := e.newSorter()
	var record []uint32
	err := e.indexed.Each(func(numbers []uint32) error {
		for _, n := range numbers {
			record = append(record, n)
			if len(record) == fields {
				bySlot.batch.Add([]uint32{uint32(slot(Gram(record[0]), Word(record[1]), size)), record[2]}, 1)
				record = record[:0]
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	// Children that still wait at the end go on from the start. A first sweep finds them.
	wrapped, err := sweepSlots(bySlot, size, nil, func(Gram) error { return nil })
	if err != nil {
		return err
	}
	_, err = sweepSlots(bySlot, size, wrapped, func(g Gram) error { return addTo(&e.index, e.dir, g) })
	return err
}

// sweepSlots calls fill for each slot, and returns the children that are left waiting.
func sweepSlots(bySlot *sorter, size int, waiting []Gram, fill func(Gram) error) ([]Gram, error) {
	next := 0
	fillUpTo := func(end int) error {
		for ; next < end; next++ {
			g := Root
			if len(waiting) > 0 {
				lowest := slices.Index(waiting, slices.Min(waiting))
				g = waiting[lowest]
				waiting = slices.Delete(waiting, lowest, lowest+1)
			}
			if err := fill(g); err != nil {
				return err
			}
		}
		return nil
	}
	err := bySlot.each(func(key []uint32, _ int64) error {
		err := fillUpTo(int(key[0]))
		waiting = append(waiting, Gram(key[1]))
		return err
	})
	if err == nil {
		err = fillUpTo(size)
	}
	return waiting, err
}

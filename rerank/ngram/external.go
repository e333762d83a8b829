package ngram

import (
	"cmp"
	"context"
	"errors"
	"io"
	"iter"
	"math"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/internal/base/sorting"
	"github.com/coppice-mt/coppice/internal/base/spread"
)

// Summary describes a model that [EstimateTo] has written.
type Summary struct {
	// Grams is the number of its n-grams, without the root.
	Grams int
	// Warnings is what [Model.Warnings] would give.
	Warnings []string
}

// EstimateTo writes the very file that [Estimate] and [Model.WriteBinary] would.
//
// If the model may not fit in o.Memory, it is never held. It is estimated by
// sorting on disk, as in Heafield, Pouzyrevsky, Clark and Koehn (2013). Only the
// vocabulary and two bits for each n-gram then come on top of o.Memory and, for a
// class model, the distinct bigrams.
func EstimateTo(ctx context.Context, w io.Writer, sentences iter.Seq2[[]string, error], o Options) (_ Summary, err error) {
	if err := o.Validate(); err != nil {
		return Summary{}, err
	}
	held := math.MaxInt
	if o.Memory > 0 {
		// In memory a token takes 9 bytes, and may start an n-gram of each order.
		held = o.Memory / (9 + 20*o.Order)
	}
	var t text
	defer func() { err = errors.Join(err, t.earlier.Close()) }()
	if err := t.read(ctx, sentences, held, o.TempDir); err != nil {
		return Summary{}, err
	}
	if t.earlier.Len() == 0 && !spread.Gathering(ctx) {
		m, err := t.estimate(ctx, o)
		if err != nil {
			return Summary{}, err
		}
		summary := Summary{m.NumGrams() - 1, m.warnings}
		if o.quantizes(summary.Grams) {
			m = m.Quantize()
		}
		return summary, m.WriteBinary(w)
	}
	e := &external{ctx: ctx, text: &t, order: o.Order, memory: cmp.Or(o.Memory, defaultSortMemory), dir: o.TempDir}
	defer func() { err = errors.Join(err, e.close()) }()
	if err := e.estimate(o.Classes); err != nil {
		return Summary{}, err
	}
	summary := Summary{int(e.numGrams()) - 1, e.warnings}
	if o.quantizes(summary.Grams) {
		return summary, e.writeQuantized(w)
	}
	return summary, e.writePlain(w)
}

const defaultSortMemory = 1 << 30

// external estimates a model on disk.
//
// Smoothing looks at n-grams in two orders. In suffix order they are sorted by
// their words from the right, so each follows its suffix, and precedes the n-grams
// that extend it to the left. In trie order, which is that of [Gram], the children
// of a context stand together. Each phase reads the n-grams in one of these orders,
// and sorts what it has learned into the other.
type external struct {
	ctx           context.Context
	text          *text
	order, memory int
	dir           string
	sorters       []*sorter

	classes   *classMap
	levels    []Gram
	discounts []discounts // by order
	warnings  []string

	// These are the arrays of a [Model], with its records as their fields.
	grams, contexts blob.Spool[uint32]
	index           blob.Spool[Gram]
	extends         bitset
	// indexed lists the children of wide contexts: the context, the word and the child.
	indexed blob.Spool[uint32]
	// packed holds the records of the n-grams and of the contexts of a quantised model.
	packed [2]blob.Spool[byte]
}

func (e *external) numGrams() Gram { return e.levels[e.order+1] }

func (e *external) estimate(classes int) (err error) {
	if classes > 0 {
		if err := e.cluster(classes); err != nil {
			return err
		}
	}
	counted := e.newSorter()
	adjusted := e.newSorter()
	normalized := e.newSorter()
	interpolated := e.newSorter()
	for _, phase := range []func() error{
		func() error { return e.count(counted) },
		func() error { return errors.Join(e.adjust(counted, adjusted), counted.Close()) },
		func() error { return errors.Join(e.normalize(adjusted, normalized), adjusted.Close()) },
		func() error { return errors.Join(e.interpolate(normalized, interpolated), normalized.Close()) },
		func() error { return errors.Join(e.listGrams(interpolated), interpolated.Close()) },
	} {
		if err := phase(); err != nil {
			return err
		}
	}
	return nil
}

func (e *external) close() error {
	err := errors.Join(e.grams.Close(), e.contexts.Close(), e.index.Close(), e.indexed.Close(), e.packed[0].Close(), e.packed[1].Close())
	for _, s := range e.sorters {
		err = errors.Join(err, s.Close())
	}
	return err
}

// spillEvery is how many numbers an array may hold in memory.
const spillEvery = 1 << 16

// addTo appends to an array that is kept on disk.
func addTo[T blob.Number](array *blob.Spool[T], dir string, numbers ...T) error {
	before := array.Len()
	array.Add(numbers...)
	if array.Len()/spillEvery == before/spillEvery {
		return nil
	}
	return array.Spill(dir)
}

// sorter sorts the records of one phase for the next.
type sorter struct {
	*sorting.Store
	batch *sorting.Batch
	ctx   context.Context
}

// newSorter shares the memory between two sorters: one being read, and one being filled.
func (e *external) newSorter() *sorter {
	store := sorting.NewStore(e.memory/4, e.dir)
	s := &sorter{store, store.NewBatch(e.memory/4, nil), e.ctx}
	e.sorters = append(e.sorters, s)
	return s
}

// open ends the filling, and starts to read.
func (s *sorter) open() (*sorting.Merger, error) {
	if s.batch != nil {
		if err := s.batch.Flush(); err != nil {
			return nil, err
		}
		s.batch = nil
	}
	return s.Merge()
}

// each visits the records in order.
func (s *sorter) each(visit func(key []uint32, count int64) error) error {
	m, err := s.open()
	for read := 0; err == nil && m.Next(); read++ {
		if err = visit(m.Key, m.Count); err == nil && read%spillEvery == 0 {
			err = context.Cause(s.ctx)
		}
	}
	if err != nil {
		return err
	}
	return m.Err()
}

// cluster finds the word classes.
func (e *external) cluster(classes int) error {
	bigrams := e.newSorter()
	err := e.text.eachSentence(func(sentence []Word) error {
		for i := 1; i < len(sentence); i++ {
			bigrams.batch.Add([]uint32{uint32(sentence[i-1]), uint32(sentence[i])}, 1)
		}
		return context.Cause(e.ctx)
	})
	if err != nil {
		return err
	}
	var readErr error
	e.classes, err = e.text.cluster(e.ctx, classes, func(visit func(v, w Word, count int32)) {
		readErr = errors.Join(readErr, bigrams.each(func(key []uint32, count int64) error {
			visit(Word(key[0]), Word(key[1]), int32(count))
			return nil
		}))
	})
	return errors.Join(err, readErr, bigrams.Close())
}

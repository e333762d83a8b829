package count

import (
	"context"
	"errors"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/sorting"
	"github.com/coppice-mt/coppice/transducer"
)

var errMalformed = errors.New("found counts that describe no rule; count again")

// vocabulary gives the meaning of the symbols in merged keys.
type vocabulary struct {
	meanings []meaning
	// bare maps an item to the symbol that stands for its label alone: for a
	// word the one in the lexicon, for a node the first with that label.
	bare []Symbol
}

func newVocabulary(symbols []string) *vocabulary {
	v := &vocabulary{make([]meaning, len(symbols)), make([]Symbol, len(symbols))}
	for id, name := range symbols {
		m := &v.meanings[id]
		*m, v.bare[id] = parseSymbol(name), Symbol(id)
		// The encoding puts the label first and empty fields before full ones,
		// so the barest item with a label heads all those that share it.
		if id > 0 && m.class == classItem {
			if before := &v.meanings[id-1]; before.is(m.Kind) && before.Label == m.Label {
				v.bare[id] = v.bare[id-1]
			}
		}
	}
	return v
}

// entry is everything counted about one rule.
type entry struct {
	key     []Symbol // up to the second separator
	split   int      // where the first one is
	count   int64
	details []Symbol // the commonest
	origins []origin
	extras  []extra
}

// origin is how often one learner saw a rule.
type origin struct {
	learner Symbol
	count   int64
}

// extra is the sum of a feature that the learner origins[origin] gave.
type extra struct {
	name   Symbol
	origin int
	sum    int64
}

func (e *entry) table() Symbol    { return e.key[0] }
func (e *entry) source() []Symbol { return e.key[1:e.split] }

// target returns the states and the target items.
func (e *entry) target() []Symbol { return e.key[e.split+1:] }

// states returns the states of the frontiers and, last, of the rule.
func (v *vocabulary) states(e *entry) []Symbol {
	rest := e.target()
	n := 0
	for n < len(rest) && v.meanings[rest[n]].class == classState {
		n++
	}
	return rest[:n]
}

// reader groups the merged keys into rules.
type reader struct {
	*vocabulary
	ctx    context.Context
	merger *sorting.Merger
	more   bool // the merger holds a record not yet used
	read   int
	err    error
}

func newReader(ctx context.Context, store *sorting.Store) (*reader, error) {
	m, err := store.Merge()
	if err != nil {
		return nil, err
	}
	r := &reader{vocabulary: newVocabulary(m.Symbols), ctx: ctx, merger: m}
	r.advance()
	return r, nil
}

func (r *reader) advance() {
	r.read++
	if r.read%4096 == 1 && r.ctx.Err() != nil {
		r.stop(context.Cause(r.ctx))
	} else if r.more = r.merger.Next(); !r.more {
		r.err = r.merger.Err()
	}
}

func (r *reader) stop(err error) bool {
	r.more, r.err = false, err
	return false
}

// atLink reports whether the next record is a word link. They all come first.
func (r *reader) atLink() bool {
	return r.more && len(r.merger.Key) == 4 && r.merger.Key[0] == separator
}

// continues reports whether the next record starts with prefix and a separator.
func (r *reader) continues(prefix []Symbol) bool {
	key, n := r.merger.Key, len(prefix)
	return r.more && len(key) > n+1 && key[n] == separator && slices.Equal(key[:n], prefix)
}

// next reads the next rule into e. It returns false at the end and on an error.
func (r *reader) next(e *entry) bool {
	if !r.more {
		return false
	}
	key := r.merger.Key
	e.split = slices.Index(key, separator)
	end := e.split + 1 + slices.Index(key[e.split+1:], separator)
	if e.split < 2 || end <= e.split+1 || !r.meanings[key[1]].is(transducer.Node) || r.meanings[key[e.split+1]].class != classState {
		return r.stop(errMalformed)
	}
	e.key = append(e.key[:0], key[:end]...)
	e.origins = e.origins[:0]
	e.extras = e.extras[:0]
	e.count = 0
	var commonest int64
	for ; r.continues(e.key); r.advance() {
		learner := r.merger.Key[end+1]
		details := r.merger.Key[end+2:]
		count := r.merger.Count
		if n := len(e.origins); n == 0 || e.origins[n-1].learner != learner {
			e.origins = append(e.origins, origin{learner: learner})
		}
		last := len(e.origins) - 1
		if len(details) == 1 && r.meanings[details[0]].class == classFeature {
			e.extras = append(e.extras, extra{details[0], last, count})
			continue
		}
		// Two learners that find a rule have mostly seen the same occurrences,
		// so its count is the larger of theirs, not the sum.
		e.origins[last].count += count
		e.count = max(e.count, e.origins[last].count)
		if count > commonest {
			commonest = count
			e.details = append(e.details[:0], details...)
		}
	}
	if r.err == nil && e.count <= 0 {
		return r.stop(errMalformed)
	}
	return r.err == nil
}

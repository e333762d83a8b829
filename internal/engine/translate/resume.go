package translate

import (
	"bytes"
	"errors"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/forest/store"
	"github.com/coppice-mt/coppice/rtg/tree"
)

var errOtherInput = errors.New("the store holds another sentence here")

// resumption is an input whose first sentences are in a store already. It takes
// their forests from there, and decodes the others.
type resumption struct {
	*Input
	writer *store.Writer
	kept   int
}

func (r resumption) newLoader() loader {
	decode := r.Input.newLoader()
	return func(t ticket, s *Sentence) {
		if t.id >= r.kept {
			decode(t, s)
			return
		}
		record, err := r.writer.Kept(t.id)
		if record.Forest != nil {
			r.takeKept(t, s, record)
			return
		}
		// The sentence failed in the first run, so it should fail again.
		decode(t, s)
		if s.Err == nil || err != nil {
			s.Forest, s.Err = nil, errors.Join(err, errOtherInput)
		}
	}
}

// takeKept gives the sentence the forest of a record, if that has the same source.
func (r resumption) takeKept(t ticket, s *Sentence, record store.Record) {
	source := r.parse(t, s)
	if s.Err != nil || s.Written != record.Written || !sameSource(source, record.Forest.Input()) {
		s.fail(errOtherInput)
		return
	}
	s.restore(record)
}

func sameSource(a, b *tree.Forest) bool {
	pack := func(source *tree.Forest) store.Packed {
		empty, _ := forest.NewBuilder(source, 0).Forest(-1) // It has no nodes that could be wrong.
		return store.Record{Forest: empty}.Pack()
	}
	return bytes.Equal(pack(a), pack(b))
}

package pipeline

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/forest/store"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer/backoff"
)

// Decode decodes o.Input into the store at o.Store. With resume it keeps the
// sentences that the store has, after checking that they are those of the input.
func Decode(ctx context.Context, o Options, resume bool) (err error) {
	path := o.Store
	o.Store = ""
	e, err := openForests(o)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, e.Close()) }()
	start := store.Create
	if resume {
		start = store.Resume
	}
	w, err := start(path, e.storeHeader())
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, w.Close()) }()

	run := decoding{engine: e, writer: w, kept: w.Len()}
	err = mapLoaded(ctx, e, "decoding", run.loader, run.pack, run.write)
	switch {
	case errors.Is(err, errOtherInput) || completed(err) && run.sentences < run.kept:
		return fmt.Errorf("%s: cannot resume: from sentence %d on, %s is not the input that the store was made from", path, run.sentences, e.input.text.Name())
	case !completed(err) && w.Len() > 0 && run.sentences > 0:
		return fmt.Errorf("%w; %s keeps %d sentences, and decode --resume goes on from there", err, path, w.Len())
	case !completed(err):
		return err
	}
	if err := w.Finish(); err != nil {
		return err
	}
	e.logf("%s", run.account())
	return err
}

func (e *Engine) storeHeader() store.Header {
	return store.Header{Fingerprint: e.Model.Rules.Fingerprint(), Backoff: e.Backoff, Preparation: e.input.String()}
}

var errOtherInput = errors.New("the store holds another sentence here")

type decoding struct {
	engine *Engine
	writer *store.Writer
	kept   int

	sentences, edges, ordinary int
}

func (d *decoding) account() string {
	return fmt.Sprintf("decoded %d sentences into %d edges; %d (%.1f%%) have a derivation with no back-off",
		d.sentences, d.edges, d.ordinary, 100*float64(d.ordinary)/float64(max(d.sentences, 1)))
}

type decoded struct {
	record   store.Packed
	ordinary bool
}

// loader takes kept sentences from the store, and decodes the others.
func (d *decoding) loader() func(job, *Sentence) {
	decode := d.engine.loader()
	return func(j job, s *Sentence) {
		if j.id >= d.kept {
			decode(j, s)
			return
		}
		record, err := d.writer.Kept(j.id)
		if record.Forest == nil { // it should fail again
			if decode(j, s); s.Err == nil || err != nil {
				s.Forest, s.Err = nil, errors.Join(err, errOtherInput)
			}
			return
		}
		parsed := j.chunk.Parse()
		s.place, s.line = d.engine.input.text.Name(), parsed.Line
		input, written, err := d.engine.input.prepare(parsed)
		if parsed.Err == nil && err == nil && written == record.Written && sameInput(input, record.Forest.Input()) {
			s.take(record, nil)
		} else {
			s.Err = fmt.Errorf("%s: %w", s.where(), errOtherInput)
		}
	}
}

func sameInput(a, b *tree.Forest) bool {
	pack := func(input *tree.Forest) store.Packed {
		empty, _ := forest.NewBuilder(input, 0).Forest(-1) // has no nodes to be wrong
		return store.Record{Forest: empty}.Pack()
	}
	return bytes.Equal(pack(a), pack(b))
}

func (d *decoding) pack(s *Sentence) (decoded, error) {
	return decoded{store.Record{Forest: s.Forest, Written: s.Written}.Pack(), backoff.Unneeded(s.Forest)}, nil
}

func (d *decoding) write(s *Sentence, out decoded) error {
	switch {
	case errors.Is(s.Err, errOtherInput):
		return s.Err
	case s.Err != nil:
		out.record = store.Record{Problem: s.Err.Error()}.Pack()
	default:
		d.edges += s.Forest.Graph().NumEdges()
	}
	if d.sentences++; out.ordinary {
		d.ordinary++
	}
	if s.ID < d.kept {
		return nil
	}
	return d.writer.Append(out.record)
}

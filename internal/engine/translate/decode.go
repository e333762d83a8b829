package translate

import (
	"context"
	"errors"
	"fmt"

	"github.com/coppice-mt/coppice/forest/store"
	"github.com/coppice-mt/coppice/transducer/backoff"
)

// Packed is a sentence in the form in which a store keeps it.
type Packed struct {
	Record store.Packed
	// Edges is the size of its forest.
	Edges int
	// Ordinary says that it has a derivation with no back-off.
	Ordinary bool
}

// Pack returns the sentence's record, with what the report of decoding counts.
func (s *Sentence) Pack() Packed {
	p := Packed{Record: s.Record().Pack()}
	if s.Err == nil {
		p.Edges = s.Forest.Graph().NumEdges()
		p.Ordinary = backoff.Unneeded(s.Forest)
	}
	return p
}

// PackAll emits the record of each sentence in order, and ends as [Map] does.
func (m *Model) PackAll(ctx context.Context, forests Forests, emit func(*Sentence, Packed) error) error {
	pack := func(s *Sentence) (Packed, error) { return s.Pack(), nil }
	return Map(ctx, m, forests, "decoding", pack, func(s *Sentence, p Packed) error {
		if s.Err != nil {
			p = s.Pack() // Map does no work for a sentence that has failed.
		}
		return emit(s, p)
	})
}

// DecodingReport sums up the sentences that went into a store.
type DecodingReport struct{ sentences, edges, ordinary int }

// Add counts one more sentence.
func (r *DecodingReport) Add(p Packed) {
	r.sentences++
	r.edges += p.Edges
	if p.Ordinary {
		r.ordinary++
	}
}

func (r *DecodingReport) String() string {
	percent := 100 * float64(r.ordinary) / float64(max(r.sentences, 1))
	return fmt.Sprintf("decoded %d sentences into %d edges; %d (%.1f%%) have a derivation with no back-off",
		r.sentences, r.edges, r.ordinary, percent)
}

// Decode decodes an input into a store. With resume, it keeps the sentences that
// the store has already, after checking that they are those of the input.
func (m *Model) Decode(ctx context.Context, in *Input, path string, resume bool) (err error) {
	start := store.Create
	if resume {
		start = store.Resume
	}
	writer, err := start(path, in.StoreHeader())
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, writer.Close()) }()

	kept := writer.Len()
	var report DecodingReport
	err = m.PackAll(ctx, resumption{in, writer, kept}, func(s *Sentence, p Packed) error {
		if errors.Is(s.Err, errOtherInput) {
			return s.Err
		}
		report.Add(p)
		if s.ID < kept {
			return nil
		}
		return writer.Append(p.Record)
	})
	inputIsShorter := Completed(err) && report.sentences < kept
	switch {
	case errors.Is(err, errOtherInput) || inputIsShorter:
		return fmt.Errorf("%s: cannot resume: from sentence %d on, %s is not the input that the store was made from", path, report.sentences, in.Name())
	case !Completed(err) && writer.Len() > 0 && report.sentences > 0:
		return fmt.Errorf("%w; %s keeps %d sentences, and decode --resume goes on from there", err, path, writer.Len())
	}
	err = Finish(err, writer.Finish)
	if Completed(err) {
		m.Log.Info(report.String())
	}
	return err
}

package transducer

import (
	"errors"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/internal/base/packed"
)

// encoder turns an assembled model into the arrays of its files.
type encoder struct {
	// small holds all but the large arrays, which are the assembler's.
	small     *Model
	assembler *assembler
	builders  map[*packed.Array]*packed.Builder
	// dir takes temporary files. If it is "", all stays in memory.
	dir string
}

func newEncoder(dir string) *encoder {
	e := &encoder{small: new(Model), assembler: newAssembler(), dir: dir}
	e.builders = e.assembler.builders(e.small)
	return e
}

// spill moves what the large arrays hold to disk.
func (e *encoder) spill() error {
	err := errors.Join(e.assembler.exact.Spill(e.dir), e.assembler.codes.Spill(e.dir))
	for _, b := range e.builders {
		err = errors.Join(err, b.Spill(e.dir))
	}
	return err
}

// close removes the temporary files.
func (e *encoder) close() error {
	err := errors.Join(e.assembler.exact.Close(), e.assembler.codes.Close())
	for _, b := range e.builders {
		err = errors.Join(err, b.Close())
	}
	return err
}

// encodedPart is the content of one of a model's files.
type encodedPart struct {
	version uint32
	arrays  []blob.Stream
}

// encode sets the digests and returns the three parts. Each has the plain version
// if it can, unless packing is asked for.
func (e *encoder) encode(pack bool) (parts [numParts]encodedPart, err error) {
	m := e.small
	// The fingerprint is that of the plain arrays, so that a stored forest fits the
	// same rules in either version.
	plainSource, _ := e.plain(m.source.fields)
	if m.source.fingerprint, err = digestOf(plainSource.arrays); err != nil {
		return parts, err
	}
	m.target.source = m.source.fingerprint
	if parts[sourcePart], err = e.part(m.source.fields, pack); err != nil {
		return parts, err
	}
	target, err := e.part(m.target.fields, pack)
	if err != nil {
		return parts, err
	}
	if m.target.digest, err = digestOf(target.arrays); err != nil {
		return parts, err
	}
	target.arrays[len(target.arrays)-1].Tail = m.target.digest
	parts[targetPart], m.weight.target = target, m.target.digest
	parts[weightPart], err = e.part(m.weight.fields, pack)
	return parts, err
}

// part encodes the fields of one part.
func (e *encoder) part(fields func(*codec), pack bool) (part encodedPart, err error) {
	if part, fits := e.plain(fields); fits && !pack {
		return part, nil
	}
	c := e.newCodec(packedVersion, func(b *packed.Builder) []blob.Stream {
		streams, packErr := b.Pack(e.dir)
		err = errors.Join(err, packErr)
		return streams
	})
	fields(c)
	return encodedPart{packedVersion, c.streams}, err
}

// plain encodes a part in the plain version, and reports whether its numbers fit that.
func (e *encoder) plain(fields func(*codec)) (part encodedPart, fits bool) {
	fits = true
	c := e.newCodec(plainVersion, func(b *packed.Builder) []blob.Stream {
		streams := b.Plain()
		fits = fits && len(streams) == 1
		return streams
	})
	fields(c)
	return encodedPart{plainVersion, c.streams}, fits
}

func (e *encoder) newCodec(version uint32, encode func(*packed.Builder) []blob.Stream) *codec {
	exact, codes := e.assembler.exact.Stream(), e.assembler.codes.Stream()
	return &codec{
		version: version, exact: &exact, codes: &codes,
		built: func(field *packed.Array) []blob.Stream { return encode(e.builders[field]) },
	}
}

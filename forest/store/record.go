package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/coppice-mt/coppice/forest"
)

// Record is what a store holds for one sentence.
type Record struct {
	// Forest is nil for a sentence that could not be read or decoded.
	Forest *forest.Forest
	// Problem then says why.
	Problem string
	// Written is the sentence as it was written, if its words have been changed
	// for the rules, as by lower-casing.
	Written string
}

// Packed is a record in its stored form, before compression: a msgpack array of
// the problem, the input, the forest, the scores of both that are not 0, and the
// written sentence.
//
// The input and the forest are strings of varints. They refer to nodes by
// distance, so a phrase gives the same bytes wherever it occurs, which is what
// compression feeds on.
type Packed []byte

const recordFields = 5

// Pack returns the stored form of r. It is apart from [Writer.Append] so that
// it can run on many threads.
func (r Record) Pack() Packed {
	var input, derivations packer
	if r.Forest != nil {
		input.input(r.Forest.Input())
		derivations.scores = input.scores
		derivations.forest(r.Forest)
	}
	out := bytes.NewBuffer(make([]byte, 0, len(input.data)+len(derivations.data)+len(derivations.scores)+16))
	e := msgpack.GetEncoder()
	defer msgpack.PutEncoder(e)
	e.Reset(out)
	// Writing to a buffer cannot fail.
	_, _ = e.EncodeArrayLen(recordFields), e.EncodeString(r.Problem)
	_, _, _ = e.EncodeBytes(input.data), e.EncodeBytes(derivations.data), e.EncodeBytes(derivations.scores)
	_ = e.EncodeString(r.Written)
	return out.Bytes()
}

var errMalformed = errors.New("its record is malformed")

func (p Packed) unpack() (Record, error) {
	in := bytes.NewReader(p)
	d := msgpack.GetDecoder()
	defer msgpack.PutDecoder(d)
	d.Reset(in)
	if n, err := d.DecodeArrayLen(); err != nil || n != recordFields {
		return Record{}, errMalformed
	}
	var fields [recordFields][]byte
	for i := range fields {
		size, err := d.DecodeBytesLen()
		if err != nil || size > in.Len() {
			return Record{}, errMalformed
		}
		fields[i] = p[len(p)-in.Len():][:max(size, 0)]
		in.Reset(p[len(p)-in.Len()+len(fields[i]):])
	}
	if len(fields[0]) > 0 {
		return Record{Problem: string(fields[0])}, nil
	}
	u := unpacker{data: string(fields[1]), scores: fields[3]}
	input, err := u.input()
	if err != nil {
		return Record{}, errMalformed
	}
	u.data = string(fields[2])
	f, err := u.forest(input)
	if err != nil || len(u.scores) > 0 {
		return Record{}, errMalformed
	}
	return Record{Forest: f, Written: string(fields[4])}, nil
}

type packer struct{ data, scores []byte }

func (p *packer) uint(n int)  { p.data = binary.AppendUvarint(p.data, uint64(n)) }
func (p *packer) int(n int32) { p.data = binary.AppendVarint(p.data, int64(n)) }

func (p *packer) string(s string) {
	p.uint(len(s))
	p.data = append(p.data, s...)
}

func (p *packer) score(s float64) {
	if s != 0 {
		p.scores = binary.LittleEndian.AppendUint64(p.scores, math.Float64bits(s))
	}
}

// flag returns bit if set is true.
func flag(set bool, bit int) int {
	if set {
		return bit
	}
	return 0
}

// unpacker reads what a packer wrote. Past the end it reads zeros and turns bad.
type unpacker struct {
	data   string
	scores []byte
	bad    bool
}

func (u *unpacker) uint() int {
	n := 0
	for i := 0; i < len(u.data) && i < 5; i++ {
		n |= int(u.data[i]&0x7f) << (7 * i)
		if u.data[i] < 0x80 {
			u.data = u.data[i+1:]
			return n
		}
	}
	u.data, u.bad = "", true
	return 0
}

func (u *unpacker) int() int32 {
	n := u.uint()
	return int32(n>>1) ^ -int32(n&1)
}

// bounded checks a count of things that take a byte or more each.
func (u *unpacker) bounded(n int) int {
	if n < 0 || n > len(u.data) {
		u.data, u.bad = "", true
		return 0
	}
	return n
}

func (u *unpacker) string() string {
	s := u.data[:0]
	if n := u.bounded(u.uint()); n > 0 {
		s, u.data = u.data[:n], u.data[n:]
	}
	return s
}

func (u *unpacker) score(present bool) float64 {
	if !present {
		return 0
	}
	if len(u.scores) < 8 {
		u.bad = true
		return 0
	}
	s := math.Float64frombits(binary.LittleEndian.Uint64(u.scores))
	u.scores = u.scores[8:]
	return s
}

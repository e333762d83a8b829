package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/vmihailenco/msgpack/v5"
)

const (
	magic   = "CoppiceF"
	version = 1
	// A scored store is a format of its own, whose magic is as long.
	scoredMagic   = "CoppiceR"
	scoredVersion = 1
	prefixSize    = len(magic) + 8
	checksumSize  = 4
	trailerSize   = 8
	maxHeader     = 1 << 20
	// maxRecord bounds the size of one sentence's record, before compression.
	maxRecord = 256 << 20
)

// Header says how the forests of a store were made.
type Header struct {
	// Fingerprint is that of the source model.
	Fingerprint string `msgpack:"fingerprint"`
	// Backoff is the chain of steps that the edges' step numbers refer to.
	Backoff []string `msgpack:"backoff"`
	// Preparation describes what was done to the input, such as its binarisation.
	Preparation string `msgpack:"preparation"`
	// Scoring is nil unless the store is scored.
	Scoring *Scoring `msgpack:"scoring,omitempty"`
}

var (
	castagnoli   = crc32.MakeTable(crc32.Castagnoli)
	errNotAStore = errors.New("not a Coppice forest store")
	errTruncated = errors.New("the store is truncated within its header")
)

func (h *Header) encode() ([]byte, error) {
	body, err := msgpack.Marshal(h)
	if err != nil {
		return nil, err
	}
	data := binary.LittleEndian.AppendUint32([]byte(magic), version)
	if h.Scoring != nil {
		data = binary.LittleEndian.AppendUint32([]byte(scoredMagic), scoredVersion)
	}
	data = append(binary.LittleEndian.AppendUint32(data, uint32(len(body))), body...)
	return binary.LittleEndian.AppendUint32(data, crc32.Checksum(data, castagnoli)), nil
}

// readHeader checks the magic, the version and the checksum, in that order. It
// returns the header with its bytes.
func readHeader(in io.ReaderAt) (h Header, raw []byte, err error) {
	raw = make([]byte, prefixSize)
	n, err := in.ReadAt(raw, 0)
	scored := bytes.HasPrefix(raw, []byte(scoredMagic))
	newest := uint32(version)
	if scored {
		newest = scoredVersion
	}
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return h, nil, err
	case !scored && !bytes.HasPrefix([]byte(magic), raw[:min(n, len(magic))]):
		return h, nil, errNotAStore
	case n < prefixSize:
		return h, nil, errTruncated
	}
	if v := binary.LittleEndian.Uint32(raw[len(magic):]); v > newest {
		return h, nil, fmt.Errorf("the store has format version %d, newer than this program's %d: upgrade Coppice", v, newest)
	}
	damaged := errors.New("the store's header is damaged")
	size := int(binary.LittleEndian.Uint32(raw[prefixSize-4:]))
	if size < 0 || size > maxHeader {
		return h, nil, damaged
	}
	raw = make([]byte, prefixSize+size+checksumSize)
	if _, err := in.ReadAt(raw, 0); errors.Is(err, io.EOF) {
		return h, nil, errTruncated
	} else if err != nil {
		return h, nil, err
	}
	body := raw[:prefixSize+size]
	if crc32.Checksum(body, castagnoli) != uint32(sealOf(raw)) || msgpack.Unmarshal(body[prefixSize:], &h) != nil || scored != (h.Scoring != nil) {
		return h, nil, damaged
	}
	return h, raw, nil
}

// seal is the header's checksum, from which all later ones start.
type seal uint32

func sealOf(header []byte) seal {
	return seal(binary.LittleEndian.Uint32(header[len(header)-checksumSize:]))
}

// close appends the checksum of a frame or index that follows count sentences.
func (s seal) close(data []byte, count int) []byte {
	return binary.LittleEndian.AppendUint32(data, crc32.Update(uint32(s)+uint32(count), castagnoli, data))
}

// open is the inverse of close.
func (s seal) open(data []byte, count int) (body []byte, ok bool) {
	if len(data) <= checksumSize {
		return nil, false
	}
	body, sum := data[:len(data)-checksumSize], data[len(data)-checksumSize:]
	return body, crc32.Update(uint32(s)+uint32(count), castagnoli, body) == binary.LittleEndian.Uint32(sum)
}

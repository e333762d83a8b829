package store

import (
	"bytes"
	"errors"
	"slices"

	"github.com/klauspost/compress/zstd"
)

const (
	// dictionarySize is the size at which the dictionary stops growing.
	dictionarySize = 256 << 10
	// dictionarySentences is the most sentences that it is made from.
	dictionarySentences = 512
)

// zstdMagic starts every zstd frame, so it is left out.
var zstdMagic = []byte{0x28, 0xb5, 0x2f, 0xfd}

// dictionary is what the first records make for the later ones. It
// takes effect in stages, after 4, 8, 16 and so on sentences or when it is full,
// so that short stores gain from it too.
type dictionary struct {
	text      []byte
	sentences int
	stage     uint32 // the number of the dictionary in effect; 0 for none
	staged    int    // how much of the text that dictionary holds
}

func (p *dictionary) growing() bool {
	return len(p.text) < dictionarySize && p.sentences < dictionarySentences
}

// add takes the next record, and reports whether a new stage begins after it.
func (p *dictionary) add(record []byte) bool {
	if !p.growing() {
		return false
	}
	p.text = append(p.text, record[:min(len(record), dictionarySize-len(p.text))]...)
	p.sentences++
	if p.growing() && p.sentences != 4<<p.stage {
		return false
	}
	p.stage = p.stage + 1
	p.staged = len(p.text)
	return true
}

// compressor turns records into zstd frames, in order.
type compressor struct {
	dictionary
	encoder *zstd.Encoder
	stale   bool
}

func (c *compressor) compress(frame, record []byte) ([]byte, error) {
	if c.encoder == nil || c.stale {
		options := []zstd.EOption{
			zstd.WithEncoderConcurrency(1), zstd.WithEncoderCRC(false), zstd.WithSingleSegment(true),
			zstd.WithWindowSize(2 * dictionarySize), zstd.WithLowerEncoderMem(true),
			zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithAllLitEntropyCompression(true),
		}
		if c.stage > 0 {
			options = append(options, zstd.WithEncoderDictRaw(c.stage, c.text[:c.staged]))
		}
		var err error
		if c.encoder, err = zstd.NewWriter(nil, options...); err != nil {
			return nil, err
		}
	}
	frame = c.encoder.EncodeAll(record, frame[:0])
	frame = frame[:copy(frame, bytes.TrimPrefix(frame, zstdMagic))]
	c.stale = c.add(record)
	return frame, nil
}

// decompressor is the inverse. Once its dictionary has stopped growing, it takes
// frames in any order and from any number of threads.
type decompressor struct {
	dictionary
	dictionaries []zstd.DOption
	decoder      *zstd.Decoder
}

func (d *decompressor) start() (err error) {
	d.decoder, err = zstd.NewReader(nil, append(d.dictionaries,
		zstd.WithDecoderConcurrency(0), zstd.WithDecoderMaxMemory(maxRecord))...)
	return err
}

// learn takes the next of the first records.
func (d *decompressor) learn(record []byte) error {
	if !d.add(record) {
		return nil
	}
	d.dictionaries = append(d.dictionaries, zstd.WithDecoderDictRaw(d.stage, d.text))
	d.decoder.Close()
	return d.start()
}

func (d *decompressor) decompress(frame []byte) ([]byte, error) {
	record, err := d.decoder.DecodeAll(slices.Concat(zstdMagic, frame), nil)
	if errors.Is(err, zstd.ErrUnknownDictionary) {
		return nil, errors.New("it was compressed with the help of an earlier frame that is damaged")
	}
	return record, err
}

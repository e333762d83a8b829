package sorting

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/zstd"
)

// A file of counts is magic, a version byte, and one run in a zstd stream,
// whose checksum covers the whole of it.
const (
	magic   = "coppice counts\n"
	version = 1
)

// Write writes all counts of the store as one file. Equal counts give equal bytes.
func (s *Store) Write(ctx context.Context, w io.Writer) error {
	m, err := s.Merge()
	if err != nil {
		return err
	}
	if _, err := w.Write(append([]byte(magic), version)); err != nil {
		return err
	}
	z, err := zstd.NewWriter(w, zstd.WithEncoderConcurrency(1), zstd.WithEncoderLevel(zstd.SpeedFastest))
	if err != nil {
		return err
	}
	err = m.writeRun(func(data []byte) error {
		_, err := z.Write(data)
		return errors.Join(err, context.Cause(ctx))
	})
	if err != nil {
		return err
	}
	return z.Close()
}

// Read adds the counts of a file to a batch of the same sort. After an error the
// batch may hold some of them.
func (b *Batch) Read(r io.Reader) error {
	head := make([]byte, len(magic)+1)
	if _, err := io.ReadFull(r, head); err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
		return err
	} else if err != nil || string(head[:len(magic)]) != magic {
		return errors.New("found another kind of file, want counts")
	}
	if v := head[len(magic)]; v != version {
		return fmt.Errorf("found counts of version %d, want %d; count again with this release", v, version)
	}
	z, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(64<<20))
	if err != nil {
		return err
	}
	defer z.Close()
	c := cursor{more: z, buffer: make([]byte, readSize)}
	symbols := b.symbols
	if symbols == nil {
		symbols = NewSymbols()
	} else {
		c.ids = []uint32{}
	}
	if c.readSymbols(symbols) {
		for c.next() {
			b.Add(c.key, c.count)
		}
	}
	// Reading on to the end is what verifies the checksum.
	if rest, err := io.Copy(io.Discard, z); c.err != nil || err != nil || rest > 0 || len(c.unread) > 0 {
		return errors.New("found counts that are damaged or cut off; count this shard again")
	}
	return b.err
}

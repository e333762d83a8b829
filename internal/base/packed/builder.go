package packed

import (
	"errors"
	"math/bits"

	"github.com/coppice-mt/coppice/internal/base/blob"
)

// Builder collects the numbers of an array, whose width is known only at the end.
// The zero value is empty, and keeps all in memory.
type Builder struct {
	// Rising says that the numbers never fall, and mostly rise by little.
	Rising bool

	// Numbers take 32 bits until one needs more. It and all later ones take 64.
	narrow blob.Spool[int32]
	wide   blob.Spool[int64]
	packed blob.Spool[uint64]
}

// Len returns the number of numbers.
func (b *Builder) Len() int { return b.narrow.Len() + b.wide.Len() }

// Add appends a number.
func (b *Builder) Add(number int) {
	if int(int32(number)) == number && b.wide.Len() == 0 {
		b.narrow.Add(int32(number))
	} else {
		b.wide.Add(int64(number))
	}
}

// AddAll appends numbers.
func (b *Builder) AddAll(numbers []int32) {
	if b.wide.Len() == 0 {
		b.narrow.Add(numbers...)
		return
	}
	for _, number := range numbers {
		b.wide.Add(int64(number))
	}
}

// Spill moves the numbers so far to temporary files in dir.
func (b *Builder) Spill(dir string) error { return errors.Join(b.narrow.Spill(dir), b.wide.Spill(dir)) }

// Close removes those files.
func (b *Builder) Close() error {
	return errors.Join(b.narrow.Close(), b.wide.Close(), b.packed.Close())
}

// Plain returns the plain encoding, which is one stream. If some number needs more
// than 32 bits there is no such encoding, and a second stream has the rest in 64.
func (b *Builder) Plain() []blob.Stream {
	if b.wide.Len() > 0 {
		return []blob.Stream{b.narrow.Stream(), b.wide.Stream()}
	}
	return []blob.Stream{b.narrow.Stream()}
}

// Pack returns the packed encoding. Unless dir is "", most of it is in a temporary
// file there. It may be called once.
func (b *Builder) Pack(dir string) ([]blob.Stream, error) {
	header := []int64{int64(b.Len()), 0}
	var magnitudes uint64
	err := b.eachStored(func(base int64) { header = append(header, base) }, func(numbers []int64) error {
		for _, n := range numbers {
			magnitudes |= uint64(n ^ n>>63) // a negative number is as wide as its complement
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	width := uint(bits.Len64(magnitudes)) + 1
	if width > mostUnaligned {
		width = 64
	}
	header[1] = int64(width)

	var word uint64
	var filled uint
	err = b.eachStored(func(int64) {}, func(numbers []int64) error {
		for _, n := range numbers {
			field := uint64(n) << (64 - width) >> (64 - width)
			word |= field << filled
			filled += width
			if filled >= 64 {
				b.packed.Add(word)
				filled -= 64
				word = field >> (width - filled)
			}
		}
		if dir == "" {
			return nil
		}
		return b.packed.Spill(dir)
	})
	b.packed.Add(word, 0) // the last is the spare bytes
	return []blob.Stream{{Tail: blob.Bytes(header)}, b.packed.Stream()}, err
}

// eachStored visits what is stored of the numbers, a stretch at a time. If they
// rise, it announces the first of each block, and takes that from the block.
func (b *Builder) eachStored(newBase func(int64), visit func([]int64) error) error {
	var stored []int64
	var base int64
	position := 0
	subtractBases := func() error {
		for i := 0; b.Rising && i < len(stored); i++ {
			if (position+i)%(1<<blockBits) == 0 {
				base = stored[i]
				newBase(base)
			}
			stored[i] -= base
		}
		position += len(stored)
		return visit(stored)
	}
	err := b.narrow.Each(func(numbers []int32) error {
		stored = stored[:0]
		for _, n := range numbers {
			stored = append(stored, int64(n))
		}
		return subtractBases()
	})
	if err != nil {
		return err
	}
	return b.wide.Each(func(numbers []int64) error {
		stored = append(stored[:0], numbers...)
		return subtractBases()
	})
}

package shard

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"strconv"
	"strings"
)

// Set is all the shards of one run, each known to be whole.
type Set struct {
	Run      Run
	Preamble []byte
	// Paths holds the files in the order of their parts.
	Paths []string
	// Items is the number of items in all.
	Items int
}

// Gather checks that the files, in any order, are all the shards of one run.
func Gather(ctx context.Context, paths []string) (*Set, error) {
	if len(paths) == 0 {
		return nil, errors.New("found no shards")
	}
	var s *Set
	var sizes []int
	for _, path := range paths {
		h, items, err := Check(path)
		if err := cmp.Or(err, context.Cause(ctx)); err != nil {
			return nil, err
		}
		if s == nil {
			s = &Set{Run: h.Run, Preamble: h.Preamble, Paths: make([]string, h.Part.Count)}
			sizes = make([]int, h.Part.Count)
		}
		if err := h.Run.Match(s.Run, paths[0]); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		if h.Part.Count != len(s.Paths) {
			return nil, fmt.Errorf("%s: found shard %s, want one of %d like %s", path, h.Part, len(s.Paths), paths[0])
		}
		if other := s.Paths[h.Part.Number-1]; other != "" {
			return nil, fmt.Errorf("%s: found shard %s again, after %s", path, h.Part, other)
		}
		s.Paths[h.Part.Number-1], sizes[h.Part.Number-1], s.Items = path, items, s.Items+items
	}
	return s, s.complete(sizes)
}

func (s *Set) complete(sizes []int) error {
	var missing []int
	for i, path := range s.Paths {
		if path == "" {
			missing = append(missing, i+1)
		}
	}
	if len(missing) > 0 {
		return fmt.Errorf("found %d of %d shards; missing: %s", len(s.Paths)-len(missing), len(s.Paths), Ranges(missing))
	}
	for i, size := range sizes {
		if want := (s.Items + len(sizes) - 1 - i) / len(sizes); size != want && s.Run.Kind != Train {
			return fmt.Errorf("%s: found %d sentences, want %d of the %d: the input changed while the shards ran", s.Paths[i], size, want, s.Items)
		}
	}
	return nil
}

// Match says how a run differs from the one that is wanted, which has the given name.
func (r Run) Match(want Run, name string) error {
	switch {
	case r.Kind != want.Kind:
		return fmt.Errorf("found a shard of %s, want one of %s like %s", r.Kind, want.Kind, name)
	case r.Input != want.Input:
		return fmt.Errorf("found a shard of another input than that of %s", name)
	case r.Settings != want.Settings:
		return fmt.Errorf("found a shard made with other flags, model files or release than %s", name)
	}
	return nil
}

// Ranges writes rising numbers as Slurm does: 1-3,7.
func Ranges(numbers []int) string {
	var ranges []string
	for first, last := 0, 0; last < len(numbers); last++ {
		if last+1 < len(numbers) && numbers[last+1] == numbers[last]+1 {
			continue
		}
		text := strconv.Itoa(numbers[first])
		if last > first {
			text += "-" + strconv.Itoa(numbers[last])
		}
		ranges = append(ranges, text)
		first = last + 1
	}
	return strings.Join(ranges, ",")
}

// Sentences yields the items in the order of the input.
func (s *Set) Sentences(ctx context.Context) iter.Seq2[*Item, error] {
	return func(yield func(*Item, error) bool) {
		var readers []*Reader
		for _, path := range s.Paths {
			r, err := Open(path)
			if err != nil {
				yield(nil, err)
				return
			}
			defer r.Close()
			readers = append(readers, r)
		}
		for i := range s.Items {
			r := readers[i%len(readers)]
			item, err := r.Next()
			if err == nil && (item == nil || r.Run != s.Run) {
				err = fmt.Errorf("%s: the shard changed while it was being merged", r.Path)
			}
			if err = cmp.Or(err, context.Cause(ctx)); !yield(item, err) || err != nil {
				return
			}
		}
	}
}

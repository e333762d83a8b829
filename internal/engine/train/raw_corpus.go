package train

import (
	"bufio"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"
	"golang.org/x/text/unicode/norm"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/raw"
)

// rawCorpus is a corpus of raw text. It is held in memory until it is tokenised.
type rawCorpus struct {
	// name is what messages call it.
	name string
	// pairs holds those that are trained on, and heldOut those that are tuned on.
	pairs, heldOut []raw.Pair
	// total counts the pairs that were given, and blank and bad those left out.
	total, blank, bad int
}

func (r *run) readRawCorpus(ctx context.Context) (*rawCorpus, error) {
	c := &rawCorpus{name: "the corpus"}
	var bad problems
	add := func(p raw.Pair, sourceName, targetName string) {
		c.total++
		located := func(name, text string) error {
			if err := raw.Check(text); err != nil {
				return &textio.Error{Name: name, Line: c.total, Err: err}
			}
			return nil
		}
		if err := cmp.Or(located(sourceName, p.Source), located(targetName, p.Target)); err != nil {
			bad.add(err)
		} else if strings.TrimSpace(p.Source) == "" || strings.TrimSpace(p.Target) == "" {
			c.blank++
		} else {
			c.pairs = append(c.pairs, p)
		}
	}
	switch {
	case r.Text.Corpus != nil:
		units, err := r.readUnits(ctx, &bad)
		if err != nil {
			return nil, err
		}
		for _, u := range units { // Text from a file of lines is normalised as it is read.
			add(raw.Pair{Source: norm.NFC.String(u.Source), Target: norm.NFC.String(u.Target)}, "source segment", "target segment")
		}
	case r.Text.Pairs != nil:
		for p, err := range r.Text.Pairs {
			if err = cmp.Or(err, context.Cause(ctx)); err != nil {
				return nil, err
			}
			add(p, "source segment", "target segment")
		}
	default:
		source, target, err := readParallelLines(r.Source.Path, r.Target.Path, r.Encoding)
		if err != nil {
			return nil, err
		}
		c.name = source.name
		for n := range min(len(source.lines), len(target.lines)) {
			add(raw.Pair{Source: source.lines[n], Target: target.lines[n]}, source.name, target.name)
		}
	}
	c.bad = bad.count
	if c.bad > 0 && !r.SkipBad {
		return nil, errors.Join(bad.err(), errors.New("mend these lines, or leave their pairs out with --skip-bad"))
	}
	bad.warn(r.Warn)
	if len(c.pairs) == 0 {
		return nil, fmt.Errorf("%s: found nothing to train on in %s", c.name, counted(c.total, "pair"))
	}
	return c, nil
}

// lineFile is a file of text as its lines.
type lineFile struct {
	name  string
	lines []string
}

func readLines(path, encoding string) (lineFile, error) {
	in, err := textio.Open(path, encoding)
	if err != nil {
		return lineFile{}, err
	}
	file := lineFile{name: in.Name()}
	for in.Next() {
		file.lines = append(file.lines, in.Text())
	}
	return file, cmp.Or(in.Err(), in.Close())
}

// check returns the error of the first line that could not be translated.
func (f lineFile) check() error {
	for n, line := range f.lines {
		if err := raw.Check(line); err != nil {
			return &textio.Error{Name: f.name, Line: n + 1, Err: err}
		}
	}
	return nil
}

// readParallelLines reads two files, and checks that their lines match up. Blank
// lines at the end of either shift nothing.
func readParallelLines(sourcePath, targetPath, encoding string) (source, target lineFile, err error) {
	if source, err = readLines(sourcePath, encoding); err != nil {
		return source, target, err
	}
	if target, err = readLines(targetPath, encoding); err != nil {
		return source, target, err
	}
	longer, shorter := source, target
	if len(longer.lines) < len(shorter.lines) {
		longer, shorter = shorter, longer
	}
	if slices.ContainsFunc(longer.lines[len(shorter.lines):], func(line string) bool { return strings.TrimSpace(line) != "" }) {
		err = &textio.Error{Name: longer.name, Line: len(shorter.lines) + 1, Err: fmt.Errorf(
			"found %s, want %d as in %s; this is the first with no counterpart", counted(len(longer.lines), "line"), len(shorter.lines), shorter.name)}
	}
	return source, target, err
}

const (
	// By default one pair in heldOutShare is held out, up to mostHeldOut. Weights
	// that are tuned on fewer than fewestHeldOut are worse than untuned ones.
	heldOutShare, mostHeldOut, fewestHeldOut = 20, 1000, 150
	// longestHeldOut, in bytes, keeps long paragraphs from slowing the tuning.
	longestHeldOut = 600
)

// holdOut sets aside so many pairs to tune on, or the default number if that is 0.
//
// They are chosen by a hash of their text, so they come from all over the corpus,
// and mostly stay the same when it grows. A source that occurs twice is never
// chosen: the rules would know its translation by heart.
func (c *rawCorpus) holdOut(count int) error {
	hashes := make([]uint64, len(c.pairs))
	occurrences := map[uint64]int{}
	for n, p := range c.pairs {
		hashes[n] = xxhash.Sum64String(p.Source)
		occurrences[hashes[n]]++
	}
	var candidates []uint64
	for n, p := range c.pairs {
		if occurrences[hashes[n]] == 1 && len(p.Source) <= longestHeldOut {
			candidates = append(candidates, hashes[n])
		}
	}
	if most := min(len(candidates), len(c.pairs)/2); count > most {
		return fmt.Errorf("%s: found --hold-out %d, want at most %d: no more than half the pairs, and none that is repeated or very long", c.name, count, most)
	}
	if count == 0 {
		count = min(len(c.pairs)/heldOutShare, mostHeldOut, len(candidates))
		if count < fewestHeldOut {
			return nil
		}
	}
	slices.Sort(candidates)
	var kept []raw.Pair
	for n, p := range c.pairs {
		if _, isChosen := slices.BinarySearch(candidates[:count], hashes[n]); isChosen {
			c.heldOut = append(c.heldOut, p)
		} else {
			kept = append(kept, p)
		}
	}
	c.pairs = kept
	return nil
}

// digest identifies the pairs that are trained on.
func (c *rawCorpus) digest() string {
	hash := sha256.New()
	for _, p := range c.pairs {
		hash.Write(appendString(appendString(nil, p.Source), p.Target))
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// writeHeldOut writes the two sides of the held-out pairs, each pair on one line.
func (c *rawCorpus) writeHeldOut(sourcePath, targetPath string) error {
	var source, target []string
	for _, p := range c.heldOut {
		source = append(source, strings.Join(strings.FieldsFunc(p.Source, isLineEnd), " "))
		target = append(target, strings.Join(strings.FieldsFunc(p.Target, isLineEnd), " "))
	}
	return errors.Join(writeLines(sourcePath, source), writeLines(targetPath, target))
}

func isLineEnd(r rune) bool { return r == '\n' || r == '\r' || r == 0 }

func writeLines(path string, lines []string) error {
	return textio.WriteFile(path, func(w io.Writer) error {
		out := bufio.NewWriter(w)
		for _, line := range lines {
			fmt.Fprintln(out, line)
		}
		return out.Flush()
	})
}

// Package grammar lists the best trees of a weighted regular tree grammar, for
// coppice kbest --rtg.
package grammar

import (
	"context"
	"errors"
	"fmt"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
)

// Options says which grammar to read, and what to print of it.
type Options struct {
	Grammar, Encoding string
	Scale             rtg.Scale
	// Output is a file, or "" for standard output.
	Output string
	// Format is text, nbest, zmert or json. Any other prints as Tiburon does.
	Format string
	// K is the most results to print.
	K int
	// Unique prints each tree once, however many derivations it has.
	Unique bool
}

// KBest prints the best derivations of a weighted regular tree grammar
// in Tiburon's text form, by default as Tiburon does.
func KBest(ctx context.Context, o Options) (err error) {
	in, err := textio.Open(o.Grammar, o.Encoding)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, in.Close()) }()
	g, err := rtg.Read(in, in.Name(), o.Scale)
	if err != nil {
		return err
	}
	best, err := g.Best()
	if err != nil {
		return fmt.Errorf("%s: %w", in.Name(), err)
	}
	var lister kbest.Lister
	root, distinct := g.Start(), false
	if o.Unique {
		root, distinct = listTrees(&lister, g)
	}
	if !distinct {
		root = listDerivations(&lister, g, best)
	}

	out, err := textio.Create(o.Output)
	if err != nil {
		return err
	}
	defer out.Abort()
	seen := map[string]bool{}
	for rank, printed := 0, 0; printed < o.K && ctx.Err() == nil; rank++ {
		score, ok := lister.Score(root, rank)
		if !ok {
			break
		}
		if !lister.Fits(root, rank, maxSteps) {
			return fmt.Errorf("%s: found a derivation of more than %d rules, which is the limit", in.Name(), maxSteps)
		}
		entry := describeDerivation(g, lister.Append(nil, root, rank), score, o.Scale)
		entry.Rank = printed
		if o.Unique && seen[entry.Tree] {
			if rank-printed > maxRepeats {
				return fmt.Errorf("%s: gave up after %d derivations that repeat the %d trees found: list derivations without --unique", in.Name(), maxRepeats, printed)
			}
			continue
		} else if o.Unique {
			seen[entry.Tree] = true
		}
		line, err := entry.format(o.Format)
		if err == nil {
			_, err = out.Write(line)
		}
		if err != nil {
			return err
		}
		printed++
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return out.Commit()
}

// maxSteps bounds a derivation that is printed.
const maxSteps = 1_000_000

// maxRepeats bounds the search for distinct trees in a cyclic grammar, where chain
// rules can give one tree derivations without end.
const maxRepeats = 10_000

package pipeline

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
)

// KBestOfGrammar prints the best derivations of a weighted regular tree grammar
// in Tiburon's text form, by default as Tiburon does.
func KBestOfGrammar(ctx context.Context, path, encoding string, scale rtg.Scale, o Output) (err error) {
	in, err := textio.Open(path, encoding)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, in.Close()) }()
	g, err := rtg.Read(in, in.Name(), scale)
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

	out, err := textio.Create(o.Path)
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
		entry := describeDerivation(g, lister.Append(nil, root, rank), score, scale)
		if entry.Rank = printed; o.Unique && seen[entry.Tree] {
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

func describeDerivation(g *rtg.Grammar, d kbest.Derivation, score float64, scale rtg.Scale) *object {
	edges := make([]rtg.EdgeID, len(d))
	for i, step := range d {
		edges[i] = rtg.EdgeID(step.Choice)
	}
	words := g.Yield(edges)
	for i, w := range words {
		if len(w) > 2 && w[0] == '"' && w[len(w)-1] == '"' {
			words[i] = w[1 : len(w)-1]
		}
	}
	weight := min(scale.Value(score), math.MaxFloat64)
	return &object{Text: strings.Join(words, " "), Score: score, Features: map[string]float64{}, Tree: g.Tree(edges), Weight: &weight}
}

func (o *object) format(name string) ([]byte, error) {
	switch name {
	case "json":
		return o.append(nil)
	case "text":
		return []byte(o.Text + "\n"), nil
	case "nbest", "zmert":
		return append(appendNumber([]byte("0"+separator+escapeSeparator(o.Text)+" |||"+separator), o.Score), '\n'), nil
	}
	weight := strconv.FormatFloat(*o.Weight, 'f', 6, 64)
	if size := math.Abs(*o.Weight); size > 0 && size < 1e-3 {
		weight = strconv.FormatFloat(*o.Weight, 'E', 5, 64)
	}
	return []byte(o.Tree + " # " + weight + "\n"), nil
}

package align

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/parallel"
	"github.com/coppice-mt/coppice/internal/base/spread"
)

// Method is a way to make one set of links from the two directions. The zero
// value is the default, "posterior".
type Method struct {
	name      string
	threshold float64
}

// defaultThreshold is the mean posterior that a link needs by default.
const defaultThreshold = 0.3

var methodNames = []string{"posterior", "intersection", "union", "grow-diag", "grow-diag-final-and", "forward", "reverse"}

// ParseMethod returns the method of the given name:
//
//   - "posterior" keeps the links whose posterior, as a mean of both directions,
//     passes a threshold, and "posterior:0.6" sets that threshold;
//   - "forward" links each target word to its likeliest source word, if any, and
//     "reverse" each source word to a target word;
//   - "intersection", "union", "grow-diag" and "grow-diag-final-and" combine
//     those two (Koehn, Och and Marcu 2003).
func ParseMethod(text string) (Method, error) {
	if number, ok := strings.CutPrefix(text, "posterior:"); ok {
		threshold, err := strconv.ParseFloat(number, 64)
		if err != nil || !(threshold > 0 && threshold < 1) {
			return Method{}, fmt.Errorf("found threshold %q, want a number between 0 and 1", number)
		}
		return Method{"posterior", threshold}, nil
	}
	if !slices.Contains(methodNames, text) {
		return Method{}, fmt.Errorf("found alignment method %q, want posterior:THRESHOLD or one of %s", text, strings.Join(methodNames, ", "))
	}
	return Method{name: text}, nil
}

// Align calls emit for each pair of the corpus, in order, with one sorted list
// of links for each of the methods. It stops at the first error.
func (a *Aligner) Align(ctx context.Context, methods []Method, emit func(links [][]Link) error) error {
	emitBatch := func(pairs batchLinks) error {
		for _, links := range pairs {
			if err := emit(links); err != nil {
				return err
			}
		}
		return nil
	}
	if !spread.Available(ctx) {
		return decode(ctx, &a.parameters, a.text, methods, spread.Whole(a.threads), emitBatch)
	}
	for rest := a.text.numbers(); len(rest) > 0; {
		var numbers []int32
		numbers, rest = cutList(rest, a.limits.instalmentWords, a.text.words)
		if err := a.decodeOnCluster(ctx, numbers, methods, emitBatch); err != nil {
			return err
		}
	}
	return nil
}

// batchLinks holds links by pair and method.
type batchLinks [][][]Link

// decode finds the links of a share of the pairs.
func decode(ctx context.Context, p *parameters, text *pairs, methods []Method, share spread.Share, emit func(batchLinks) error) error {
	newWorker := func() func(batch) batchLinks {
		var g grid
		return func(b batch) batchLinks {
			found := make(batchLinks, len(b))
			for i, n := range b {
				found[i] = make([][]Link, len(methods))
				if !g.infer(p, text, int(n), nil) {
					continue
				}
				for m, method := range methods {
					found[i][m] = method.links(&g)
				}
			}
			return found
		}
	}
	return parallel.Map(ctx, share.Threads, text.batches(text.numbers(), share), newWorker, emit)
}

// text returns what [ParseMethod] takes for m.
func (m Method) text() string {
	if m.threshold != 0 {
		return fmt.Sprint(m.name, ":", m.threshold)
	}
	return cmp.Or(m.name, "posterior")
}

func (m Method) links(g *grid) []Link {
	if m.name != "" && m.name != "posterior" {
		return symmetrise(m.name, g.directions[reverse].words, g.directions[forward].words, g.likeliest(forward), g.likeliest(reverse))
	}
	if m.threshold == 0 {
		return g.above(defaultThreshold)
	}
	return g.above(m.threshold)
}

// above returns the links whose mean posterior passes the threshold.
func (g *grid) above(threshold float64) []Link {
	links := make([]Link, 0, max(g.directions[forward].words, g.directions[reverse].words))
	g.eachLikely(float32(threshold), func(i, j int, p, q float32) {
		if float64(p+q) > 2*threshold {
			links = append(links, Link{int32(i), int32(j)})
		}
	})
	return sortLinks(links)
}

// likeliest returns each word's best choice in one direction.
func (g *grid) likeliest(direction int) []Link {
	t := &g.directions[direction]
	var links []Link
	for word := range t.words {
		row := t.posteriorsOf(word)
		best, none := 0, float32(1)
		for i, p := range row {
			none -= p
			if p > row[best] {
				best = i
			}
		}
		switch {
		case row[best] <= none:
		case direction == forward:
			links = append(links, Link{int32(best), int32(word)})
		default:
			links = append(links, Link{int32(word), int32(best)})
		}
	}
	return sortLinks(links)
}

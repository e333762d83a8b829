package align

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/parallel"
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
	newWorker := func() func(batch) [][][]Link {
		var g grid
		var unused expectations
		return func(b batch) (pairs [][][]Link) {
			for n := b.from; n < b.to; n++ {
				a.infer(&g, n, &unused)
				links := make([][]Link, len(methods))
				for i, method := range methods {
					links[i] = method.links(&g)
				}
				pairs = append(pairs, links)
			}
			return pairs
		}
	}
	return parallel.Map(ctx, a.threads, a.batches, newWorker, func(pairs [][][]Link) error {
		for _, links := range pairs {
			if err := emit(links); err != nil {
				return err
			}
		}
		return nil
	})
}

func (m Method) links(g *grid) []Link {
	if m.name != "" && m.name != "posterior" {
		return symmetrise(m.name, len(g.source), len(g.target), g.likeliest(forward), g.likeliest(reverse))
	}
	if m.threshold == 0 {
		return g.above(defaultThreshold)
	}
	return g.above(m.threshold)
}

// above returns the links whose mean posterior passes the threshold.
func (g *grid) above(threshold float64) []Link {
	n, m := len(g.source), len(g.target)
	links := make([]Link, 0, max(n, m))
	for i := range n {
		for j, p := range g.directions[reverse].posterior[i*m:][:m] {
			if p+g.directions[forward].posterior[j*n+i] > 2*threshold {
				links = append(links, Link{int32(i), int32(j)})
			}
		}
	}
	return links
}

// likeliest returns each word's best choice in one direction.
func (g *grid) likeliest(direction int) []Link {
	t := &g.directions[direction]
	var links []Link
	for step := range t.steps {
		row := t.posterior[step*t.width:][:t.width]
		best, none := 0, 1.0
		for i, p := range row {
			none -= p
			if p > row[best] {
				best = i
			}
		}
		switch {
		case row[best] <= none:
		case direction == forward:
			links = append(links, Link{int32(best), int32(step)})
		default:
			links = append(links, Link{int32(step), int32(best)})
		}
	}
	return sortLinks(links)
}

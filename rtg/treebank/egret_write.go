package treebank

import (
	"fmt"
	"math"
	"strconv"

	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// checkSpans reports a forest whose nodes cannot be named by their spans.
func checkSpans(f *tree.Forest) error {
	g := f.Graph()
	for n := range tree.NodeID(g.NumNodes()) {
		for e, end := g.Edges(n); e < end; e++ {
			position := f.Node(n).From
			fits := len(g.Tails(e)) > 0
			for _, t := range g.Tails(e) {
				fits = fits && f.Node(t).From == position
				position = f.Node(t).To
			}
			if !fits || position != f.Node(n).To {
				return fmt.Errorf("%w: its trees differ in length, which needs the rtg format", ErrUnwritable)
			}
		}
	}
	return nil
}

// appendEgret appends a forest; the empty sentence is a failed parse.
func appendEgret(out []byte, f *tree.Forest, number int) []byte {
	out = fmt.Appendf(out, "sentence %d :\n", number)
	best := f.Best()
	for i, leaf := range best.Leaves() {
		if i > 0 {
			out = append(out, ' ')
		}
		out = append(out, escape(leaf.Label)...)
	}
	out = append(out, '\n')
	if f.Empty() {
		return append(out, "\n\n"...)
	}
	if f.Node(f.Root()).Word {
		f = tree.NewNode("X", best).Forest()
	}
	g, names := f.Graph(), egretNames(f)
	// Readers normalise each head's edges. With the inside weights of its tails
	// in each edge, that keeps the odds between trees.
	inside := make([]float64, g.NumNodes())
	for n := range tree.NodeID(g.NumNodes()) {
		first, end := g.Edges(n)
		for e := first; e < end; e++ {
			score := f.Score(e)
			out = append(append(out, names[n]...), " =>"...)
			for _, t := range g.Tails(e) {
				out = append(append(out, ' '), names[t]...)
				score += inside[t]
			}
			rounded := math.Round(score*1e12)/1e12 + 0 // adding 0 turns -0 into 0
			out = append(strconv.AppendFloat(append(out, " ||| "...), rounded, 'g', -1, 64), '\n')
			if e > first {
				score = rtg.LogSum{}.Plus(inside[n], score)
			}
			inside[n] = score
		}
	}
	return append(out, '\n')
}

// egretNames names the nodes. Where two share label and span, as in a chain
// NP over NP, Egret's suffix keeps them apart.
func egretNames(f *tree.Forest) []string {
	names := make([]string, f.Graph().NumNodes())
	taken := map[string]bool{}
	for n := range names {
		node := f.Node(tree.NodeID(n))
		label := escape(node.Label)
		if node.Word {
			names[n] = label
			taken[label] = true
			continue
		}
		if node.Added && node.Label == "" {
			label = ""
		}
		span := fmt.Sprintf("[%d,%d]", node.From, node.To-1)
		for taken[label+span] {
			label += egretSuffix
		}
		names[n] = label + span
		taken[names[n]] = true
	}
	return names
}

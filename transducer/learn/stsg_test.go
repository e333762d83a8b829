package learn

import (
	"maps"
	"slices"
	"testing"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// headWord returns the word of a dependency node, or nil for the root.
func headWord(t *tree.Tree) *tree.Tree {
	for _, c := range t.Children {
		if c.Word {
			return c
		} else if c.Role == tree.HeadRole {
			return headWord(c)
		}
	}
	return nil
}

// littleTree is a treelet of a dependency tree.
type littleTree struct{ internal, frontiers []*tree.Tree }

func littleTrees(whole *tree.Tree, o Options) (all []littleTree) {
	isHead := func(t *tree.Tree) bool { return t.Role == tree.HeadRole }
	for _, root := range slices.DeleteFunc(innerNodes(whole), isHead) {
		for _, frontiers := range fragmentsAt(root) {
			internal := slices.DeleteFunc(innerNodes(root), func(n *tree.Tree) bool {
				return isHead(n) || slices.ContainsFunc(frontiers, func(f *tree.Tree) bool { return slices.Contains(innerNodes(f), n) })
			})
			if !slices.ContainsFunc(frontiers, isHead) && len(internal) <= o.TreeletNodes && len(frontiers) <= o.TreeletFrontiers {
				all = append(all, littleTree{internal, frontiers})
			}
		}
	}
	return all
}

// pairings returns each way to give every source frontier a target frontier linked to it.
func pairings(source, target []*tree.Tree, linked map[[2]*tree.Tree]bool) (all [][]*tree.Tree) {
	if len(source) == 0 && len(target) == 0 {
		return [][]*tree.Tree{nil}
	}
	for j := 0; len(source) > 0 && j < len(target); j++ {
		if linked[[2]*tree.Tree{source[0], target[j]}] {
			for _, rest := range pairings(source[1:], slices.Delete(slices.Clone(target), j, j+1), linked) {
				all = append(all, append([]*tree.Tree{target[j]}, rest...))
			}
		}
	}
	return all
}

// bruteTreelets tries every treelet with every other. It reports whether the
// frontiers of each pair match in only one way, so that the answer is unique.
func bruteTreelets(o Options, p *Pair) (counts map[string]float64, unique bool) {
	source := p.Source.Best()
	nodeOf := func(whole *tree.Tree, word int32) *tree.Tree {
		nodes := innerNodes(whole)
		return nodes[slices.IndexFunc(nodes, func(n *tree.Tree) bool { return headWord(n) == whole.Leaves()[word] })]
	}
	linked := map[[2]*tree.Tree]bool{{source, p.Target}: true}
	for _, l := range p.Alignments[0].Links {
		linked[[2]*tree.Tree{nodeOf(source, l.Source), nodeOf(p.Target, l.Target)}] = true
	}
	counts = map[string]float64{}
	targets := littleTrees(p.Target, o)
	for _, s := range littleTrees(source, o) {
		for _, t := range targets {
			leaks := slices.ContainsFunc(slices.Collect(maps.Keys(linked)), func(l [2]*tree.Tree) bool {
				return slices.Contains(s.internal, l[0]) != slices.Contains(t.internal, l[1])
			})
			ways := pairings(s.frontiers, t.frontiers, linked)
			if leaks || len(ways) == 0 || !linked[[2]*tree.Tree{s.internal[0], t.internal[0]}] {
				continue
			} else if len(ways) > 1 {
				return nil, false
			}
			fragments := make([][]fragment, 0, len(ways[0])+1)
			for _, n := range append(ways[0], t.internal[0]) {
				fragments = append(fragments, []fragment{{node: n}})
			}
			rule := new(bruteForce).rule(s.internal[0], s.frontiers, fragments)
			counts[rule.String()]++
		}
	}
	return counts, true
}

func TestDependencyTreeletsMatchBruteForce(t *testing.T) {
	compared := 0
	for seed := range 300 {
		d, o := newDice(seed), unlimited()
		o.TreeletNodes, o.TreeletFrontiers = 1+d.IntN(5), 1+d.IntN(3)
		p := d.pair(5, dice.dependencies)
		if want, unique := bruteTreelets(o, p); unique {
			checkCounts(t, seed, o, p, "stsg", want)
			compared += len(want)
		}
	}
	if compared < 300 {
		t.Errorf("only %d rules were compared", compared)
	}
}

func TestPhraseTreeletsMatchBruteForce(t *testing.T) {
	for seed := range 100 {
		d, o := newDice(seed), unlimited()
		o.Compose, o.TreeletNodes, o.TreeletFrontiers = 3, 3, 2
		p, same := d.pair(5, dice.phrases), o
		same.MaxWords, same.MaxFrontiers = 3, 2
		checkCounts(t, seed, o, p, "stsg", bruteCounts(same, 1, p))
	}
}

func TestTreeletsNeverEndAtAddedNodes(t *testing.T) {
	for seed := range 50 {
		d, o := newDice(seed), unlimited()
		p := d.pair(7, []func(dice, int) *tree.Tree{dice.phrases, dice.dependencies}[seed%2])
		var want, got []string
		targetOf := func(r *transducer.Rule) string {
			return sidesOf(transducer.Rule{Source: []transducer.Item{{Label: r.Source[0].Label}}, Target: r.Target})
		}
		forEachRule(t, filledTable(t, o, corpusFrom(p), "stsg"), func(r *transducer.Rule) { want = append(want, targetOf(r)) })
		o.Binarize = tree.Head
		forEachRule(t, filledTable(t, o, corpusFrom(p), "stsg"), func(r *transducer.Rule) { got = append(got, targetOf(r)) })
		slices.Sort(want)
		slices.Sort(got)
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d: binarising changed the targets from %q to %q", seed, want, got)
		}
	}
}

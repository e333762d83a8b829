package gibbs

import (
	"math"

	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
)

// prior is the paper's distribution over the treelets of one language.
type prior struct {
	types        int     // the number of distinct labels, the technical root's included
	continuation float64 // p_c
}

func newPrior(pairs []deptree.Pair, side func(deptree.Pair) *deptree.Tree, continuation float64) prior {
	labels := map[string]bool{}
	for _, p := range pairs {
		t := side(p)
		for n := range t.Root() {
			labels[t.Word(n).Label] = true
		}
	}
	return prior{len(labels) + 1, continuation}
}

// log returns ln P0 of a treelet with the given number of nodes. Labels are
// drawn uniformly until a coin says stop, and then one of the k^(k-1) shapes.
func (p prior) log(nodes int) float64 {
	k := float64(nodes)
	labels := -k * math.Log(float64(p.types))
	length := (k-1)*math.Log(p.continuation) + math.Log1p(-p.continuation)
	shape := -(k - 1) * math.Log(k)
	return labels + length + shape
}

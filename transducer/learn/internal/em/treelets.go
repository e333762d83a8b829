package em

import (
	"slices"

	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
)

// maxTreelets bounds the treelets tried at one node. A head with d dependents
// has about d^(size-1) of them, and the smallest are kept.
const maxTreelets = 512

// treelet is a connected set of internal nodes. Every other dependent of one of
// them is a frontier.
type treelet struct {
	internal, frontiers []int32
}

// bare reports whether the treelet is nothing but a frontier at its own root.
// Paired with such a treelet, the other tree moves down while this one waits.
func (t *treelet) bare() bool { return len(t.internal) == 0 }

// treeletsAt lists the treelets that fit node n and have from 1 to size
// internal nodes, smallest first.
func treeletsAt(t *deptree.Tree, n int32, size int) []treelet {
	// A treelet grows by opening a frontier into its dependents. Frontiers are
	// opened from left to right only, so that no treelet is found twice.
	found := []treelet{{internal: []int32{n}, frontiers: t.Children(n)}}
	firstOpen := []int{0}
	for i := 0; i < len(found) && len(found[i].internal) < size; i++ {
		small := found[i]
		for f := firstOpen[i]; f < len(small.frontiers) && len(found) < maxTreelets; f++ {
			opened := small.frontiers[f]
			found = append(found, treelet{
				internal:  append(slices.Clip(small.internal), opened),
				frontiers: slices.Concat(small.frontiers[:f], t.Children(opened), small.frontiers[f+1:]),
			})
			firstOpen = append(firstOpen, f)
		}
	}
	return found
}

// allTreelets returns the treelets of each node of t.
func allTreelets(t *deptree.Tree, size int) [][]treelet {
	all := make([][]treelet, t.Len())
	for n := range all {
		all[n] = treeletsAt(t, int32(n), size)
	}
	return all
}

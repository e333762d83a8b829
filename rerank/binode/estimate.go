package binode

import (
	"cmp"
	"errors"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// Estimate counts the arcs of trees, whose words it knows by a view.
func Estimate(trees iter.Seq2[*tree.Tree, error], view tree.View) (*Model, error) {
	if len(view) == 0 {
		return nil, errors.New("found no factors for a binode model, want at least one")
	}
	ids, counts := map[string]word{}, map[arc]int64{}
	var vocabulary []string
	index := func(w *tree.Symbol) word {
		key := view.Of(w)
		id, ok := ids[key]
		if !ok {
			id, key = firstWord+word(len(vocabulary)), strings.Clone(key)
			ids[key], vocabulary = id, append(vocabulary, key)
		}
		return id
	}
	for t, err := range trees {
		if err != nil {
			return nil, err
		}
		eachArc(t, index, func(a arc) { counts[a]++ })
	}
	m := &Model{view: slices.Clone(view), vocabulary: blob.NewStrings(vocabulary), arcs: slices.SortedFunc(maps.Keys(counts), compareArcs)}
	for _, a := range m.arcs {
		m.counts = append(m.counts, counts[a])
	}
	m.smooth()
	return m, nil
}

func compareArcs(a, b arc) int {
	return cmp.Or(cmp.Compare(a.child, b.child), cmp.Compare(a.governor, b.governor))
}

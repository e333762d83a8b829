package tune

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/coppice-mt/coppice/rerank/metric"
	"github.com/coppice-mt/coppice/rtg"
)

// toyForest yields the words of its edges in preorder.
type toyForest struct {
	graph     rtg.Graph
	features  [][]float64
	words     [][]int32
	reference *metric.Reference
}

func (f *toyForest) Graph() *rtg.Graph { return &f.graph }

func (f *toyForest) AppendFeatures(features []Feature, e rtg.EdgeID) []Feature {
	return append(features, sparse(f.features[e])...)
}

func (f *toyForest) Stats(derivation []rtg.EdgeID) metric.BLEUStats {
	var words []int32
	for _, e := range derivation {
		words = append(words, f.words[e]...)
	}
	return f.reference.Stats(words)
}

// derivations lists those of a node, earlier edges first.
func (f *toyForest) derivations(n rtg.NodeID) [][]rtg.EdgeID {
	var all [][]rtg.EdgeID
	for e, end := f.graph.Edges(n); e < end; e++ {
		partial := [][]rtg.EdgeID{{e}}
		for _, tail := range f.graph.Tails(e) {
			var longer [][]rtg.EdgeID
			for _, p := range partial {
				for _, d := range f.derivations(tail) {
					longer = append(longer, slices.Concat(p, d))
				}
			}
			partial = longer
		}
		all = append(all, partial...)
	}
	return all
}

func (f *toyForest) candidates() []candidate {
	var list []candidate
	for _, d := range f.derivations(rtg.NodeID(f.graph.NumNodes() - 1)) {
		c := candidate{make([]float64, 3), f.Stats(d)}
		for _, e := range d {
			for id, value := range f.features[e] {
				c.features[id] += value
			}
		}
		list = append(list, c)
	}
	return list
}

// randomForests have repeated tails, and now and then a node with no edge.
func randomForests(random *rand.Rand, count int, vector func(*rand.Rand, int) []float64) (forests []Forest, lists [][]candidate) {
	for len(forests) < count {
		f := &toyForest{reference: metric.NewReference(randomWords(random, 8))}
		for n := range int32(3) {
			for range (random.IntN(12) + 2) / 3 {
				var tails []rtg.NodeID
				for range random.Int32N(2*n+1) % 4 {
					tails = append(tails, rtg.NodeID(random.Int32N(n)))
				}
				f.graph.AddEdge(tails...)
				f.features, f.words = append(f.features, vector(random, 3)), append(f.words, randomWords(random, 2))
			}
			f.graph.AddNode()
		}
		if list := f.candidates(); len(list) <= 60 {
			forests, lists = append(forests, f), append(lists, list)
		}
	}
	return forests, lists
}

func TestForestLineSearchEqualsBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	var search lineSearch
	var parallel, equal, bends int
	for trial := range 1000 {
		vector := smallIntegers
		if trial%3 == 0 {
			vector = normals
		}
		forests, lists := randomForests(random, 2, vector)
		weights, direction := vector(random, 3), vector(random, 3)
		pool := NewPool(len(forests))
		for i, f := range forests {
			lineThrough(weights, direction).Harvest(pool, i, f)
		}
		plateaus := search.plateaus(pool, weights, direction, forestReach)
		p, e := checkPlateaus(t, plateaus, lists, weights, direction, forestReach)
		parallel, equal, bends = parallel+p, equal+e, bends+len(plateaus)-1
	}
	if min(parallel, equal, bends) < 500 {
		t.Errorf("too easy: %d parallel pairs, %d equal pairs, %d bends", parallel, equal, bends)
	}
}

func TestOptimizeForestsRaisesBLEUOfTheWholeForests(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	raised := 0
	for range 40 {
		forests, lists := randomForests(random, 10, normals)
		forests, lists = append(forests, nil), append(lists, nil)
		start := normals(random, 3)
		var results [2][]float64
		for i := range results {
			var err error
			m := MERT{Directions: 2, Seed: 5, Threads: 1 + 2*i}
			if results[i], err = m.OptimizeForests(t.Context(), NewPool(len(forests)), forests, start); err != nil {
				t.Fatal(err)
			}
		}
		if !slices.Equal(results[0], results[1]) {
			t.Fatalf("one thread gives %v, three give %v", results[0], results[1])
		}
		before, after := bruteBLEU(lists, start, start, 0), bruteBLEU(lists, results[0], start, 0)
		if after < before {
			t.Fatalf("BLEU fell from %v to %v", before, after)
		}
		if after > before {
			raised++
		}
	}
	if raised < 30 {
		t.Errorf("BLEU rose in %d cases of 40", raised)
	}
}

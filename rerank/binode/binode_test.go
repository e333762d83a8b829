package binode

import (
	"bytes"
	"iter"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/internal/testing/synthetic"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/search"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// randomTrees leaves out the last word of the vocabulary, which is thus unknown.
func randomTrees(dice *rand.Rand, n int) iter.Seq2[*tree.Tree, error] {
	return func(yield func(*tree.Tree, error) bool) {
		for range n {
			words := make(tree.Dependencies, 1+dice.IntN(5))
			for i := range words {
				form := synthetic.Words[dice.IntN(len(synthetic.Words)-1)]
				words[i] = tree.Dependency{Word: tree.Symbol{Label: form}, Tag: "X", Relation: "dep", Head: dice.IntN(i+1) - 1}
			}
			if !yield(words.Tree()) {
				return
			}
		}
	}
}

func randomModel(dice *rand.Rand) *Model {
	return must.Get(Estimate(randomTrees(dice, dice.IntN(8)), tree.View{tree.Form}))
}

func TestProbabilitiesAddUpToOne(t *testing.T) {
	for seed := range uint64(30) {
		m := randomModel(rand.New(rand.NewPCG(seed, 0)))
		size := word(len(m.asChild))
		ofGovernors, ofChildren, all := make([]float64, size), make([]float64, size), 0.0
		ofGovernors[root] = 1 // it is no child
		for child := range size {
			for governor := word(0); governor < size && child != root; governor++ {
				s := m.score(arc{child, governor})
				ofGovernors[child] += math.Pow(10, s[direct])
				ofChildren[governor] += math.Pow(10, s[reverse])
				all += math.Pow(10, s[joint])
			}
		}
		for _, sum := range append(append(ofGovernors, ofChildren...), all) {
			if !(math.Abs(sum-1) < 1e-9) {
				t.Fatalf("seed %d: got the sums %v, %v and %v", seed, ofGovernors, ofChildren, all)
			}
		}
	}
}

// grow hangs the items of a component in random treelets, with random roles.
func grow(dice *rand.Rand, leaves []transducer.Item) (items []transducer.Item, trees int) {
	role := func() string { return []string{"", "", tree.HeadRole, "obj"}[dice.IntN(4)] }
	for ; len(leaves) > 0; trees++ {
		n := 1 + dice.IntN(len(leaves))
		if dice.IntN(2) == 0 {
			items, n = append(items, leaves[0]), 1
			items[len(items)-1].Role = role()
		} else {
			below, arity := grow(dice, leaves[:n])
			label := []string{"ROOT", "N", "NP", "VP", "S"}[dice.IntN(5)]
			items = append(append(items, transducer.Item{Label: label, Role: role(), Arity: arity}), below...)
		}
		leaves = leaves[n:]
	}
	return items, trees
}

// randomChart has discontiguous rules with target trees, and weights of any sign.
func randomChart(seed uint64) (*transducer.Chart, rerank.Stateful, []float64) {
	dice, c := rand.New(rand.NewPCG(seed, 1)), synthetic.New(seed)
	for _, r := range c.Rules {
		for i, component := range r.Target {
			var leaves []transducer.Item
			for _, it := range component {
				if it.Kind != transducer.Node {
					leaves = append(leaves, it)
				}
			}
			r.Target[i], _ = grow(dice, leaves)
		}
	}
	f := randomModel(dice).Feature("b")
	var features []transducer.Feature
	var weights []float64
	for _, name := range f.Names() {
		w := float64(dice.IntN(3)) * dice.NormFloat64()
		features, weights = append(features, transducer.Feature{Name: name, Value: w}), append(weights, w)
	}
	return must.Get(c.Chart(features...)), f, weights
}

// audited checks each step of a tracker against its bound.
type audited struct {
	rerank.Tracker
	t       *testing.T
	weights []float64
}

func (a audited) within(bound float64, values []float64, compute func(own []float64)) {
	own, score := make([]float64, len(values)), 0.0
	compute(own)
	for i, v := range own {
		values[i], score = values[i]+v, score+a.weights[i]*v
	}
	if score > bound+1e-9 || math.IsInf(bound, 0) {
		a.t.Fatalf("a step scores %v, and its bound is %v", score, bound)
	}
}

func (a audited) Step(step kbest.Step, tails []rerank.State, values []float64) (state rerank.State) {
	a.within(a.StepBound(step, a.weights), values, func(own []float64) { state = a.Tracker.Step(step, tails, own) })
	return state
}

func (a audited) Final(state rerank.State, values []float64) {
	a.within(a.FinalBound(a.weights), values, func(own []float64) { a.Tracker.Final(state, own) })
}

func TestTrackerScoresTheOutputTreeWithinItsBounds(t *testing.T) {
	derivations, discontiguous := 0, 0
	for seed := range uint64(400) {
		chart, f, weights := randomChart(seed)
		tracker, best, listed := audited{f.Track(chart), t, weights}, math.Inf(-1), 0
		for translation := range chart.KBest(false) {
			var got, want Scores
			rerank.Replay(tracker, translation, got[:])
			f.Evaluate(translation, want[:])
			score := translation.Score
			for i := range got {
				if score += weights[i] * want[i]; math.Abs(got[i]-want[i]) > 1e-9 {
					t.Fatalf("seed %d, %q: got %v, want %v", seed, translation, got, want)
				}
			}
			for _, step := range translation.Derivation {
				discontiguous += min(1, len(chart.Target(step.Choice))-1)
			}
			best, listed = max(best, score), listed+1
		}
		if derivations += listed; listed == 0 {
			continue
		}
		result := must.Get(search.Run(chart, []rerank.Feature{f}, search.Options{Method: "exact"}))
		if got := result.Translations[0].Score; result.Exact == 0 || math.Abs(got-best) > 1e-9 {
			t.Fatalf("seed %d: the search finds %v, and the best is %v", seed, got, best)
		}
	}
	if derivations < 3000 || discontiguous < 1000 {
		t.Errorf("the cases hold only %d derivations, with %d discontiguous steps", derivations, discontiguous)
	}
}

func TestFilesKeepTheModelAndShowDamage(t *testing.T) {
	dice := rand.New(rand.NewPCG(1, 2))
	m := must.Get(Estimate(randomTrees(dice, 20), tree.View{tree.Form, tree.Tag}))
	var file bytes.Buffer
	if err := m.Write(&file); err != nil {
		t.Fatal(err)
	}
	open := func(data []byte) (*Model, error) {
		path := filepath.Join(t.TempDir(), "binode")
		if err := os.WriteFile(path, data, 0o666); err != nil {
			t.Fatal(err)
		}
		return Open(path)
	}
	read := must.Get(open(file.Bytes()))
	for sample, err := range randomTrees(dice, 20) {
		if got, want := read.ScoreTree(must.Get(sample, err)), m.ScoreTree(sample); got != want {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
	for _, data := range [][]byte{nil, file.Bytes()[:file.Len()-9], bytes.Replace(file.Bytes(), []byte("tag"), []byte("tap"), 1)} {
		if _, err := open(data); err == nil || !strings.Contains(err.Error(), "binode model") {
			t.Errorf("got %v, want an error about a binode model", err)
		}
	}
}

// FuzzArrays goes behind the checksum, which would stop nearly any change.
func FuzzArrays(f *testing.F) {
	for seed := range uint64(3) {
		a := randomModel(rand.New(rand.NewPCG(seed, 0))).arrays()
		f.Add(a[0], a[1], a[2], a[3], a[4], a[5])
		f.Add(a[0], a[2], a[1], a[3], a[4], a[5])
	}
	f.Fuzz(func(t *testing.T, view, ends, counts, text, wordEnds, slots []byte) {
		m, ok := fromArrays([][]byte{view, bytes.Clone(ends), bytes.Clone(counts), text, bytes.Clone(wordEnds), bytes.Clone(slots)})
		if !ok {
			return
		}
		for _, score := range m.ScoreTree(tree.NewNode("S", tree.NewWord("a"), tree.NewWord("b"))) {
			if !(score <= 1e-9) || math.IsInf(score, 0) {
				t.Fatalf("got the log probability %v", score)
			}
		}
	})
}

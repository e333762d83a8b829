package gibbs

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree/deptreetest"
)

var paper = Options{Rounds: 10, BurnIn: 5, Alpha: 0.1, Continuation: 0.5, Next: 0.99, Temperature: 1, Seed: 1}

func sample(t *testing.T, pairs []deptree.Pair, o Options) *Sampler {
	t.Helper()
	g, err := Sample(t.Context(), pairs, o)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// treeletsOf groups the nodes of t by the closest cut node at or above them, and
// describes each group by its labels and its heads, in word order.
func treeletsOf(t *deptree.Tree, cut map[int32]bool) (texts map[int32]string, sizes map[int32]int) {
	groups := map[int32][]int32{}
	for n := range int32(t.Len()) {
		root := n
		for !cut[root] {
			root = t.Parent(root)
		}
		groups[root] = append(groups[root], n)
	}
	texts, sizes = map[int32]string{}, map[int32]int{}
	for root, nodes := range groups {
		sizes[root] = len(nodes)
		for _, n := range nodes {
			label := "#"
			if n != t.Root() {
				label = t.Word(n).Label
			}
			texts[root] += fmt.Sprint(label, slices.Index(nodes, t.Parent(n)), " ")
		}
	}
	return texts, sizes
}

// corpusProbability is the paper's P(C), factor by factor. Bit i of cuts says
// whether link i of the corpus is cut.
func corpusProbability(pairs []deptree.Pair, cuts int, sourceTypes, targetTypes float64, o Options) float64 {
	prior := func(size int, types float64) float64 {
		k := float64(size)
		return math.Pow(1/types, k) * math.Pow(o.Continuation, k-1) * (1 - o.Continuation) / math.Pow(k, k-1)
	}
	probability, n, seen := 1.0, 0.0, map[string]float64{}
	for _, p := range pairs {
		roots := []align.Link{{Source: p.Source.Root(), Target: p.Target.Root()}}
		for _, link := range p.Links {
			if cuts&1 == 1 {
				roots = append(roots, link)
			}
			cuts >>= 1
		}
		sourceCut, targetCut := map[int32]bool{}, map[int32]bool{}
		for _, r := range roots {
			sourceCut[r.Source], targetCut[r.Target] = true, true
		}
		sources, sourceSizes := treeletsOf(p.Source, sourceCut)
		targets, targetSizes := treeletsOf(p.Target, targetCut)
		for _, r := range roots {
			text := sources[r.Source] + "|" + targets[r.Target]
			base := prior(sourceSizes[r.Source], sourceTypes) * prior(targetSizes[r.Target], targetTypes)
			n++
			probability *= (o.Alpha*base + seen[text]) / (o.Alpha + n)
			seen[text]++
		}
	}
	return probability * math.Pow(o.Next, n-1) * (1 - o.Next)
}

func TestFrequenciesMatchExactPosterior(t *testing.T) {
	pairs := []deptree.Pair{
		deptreetest.Pair("a/0 a/1 a/2", "x/0 x/1 x/2", "0-0 1-1 2-2"), // a bi-treelet may meet its twin
		deptreetest.Pair("a/0 a/1 b/2", "x/0 x/1", "0-0 1-1"),         // an unaligned node
		deptreetest.Pair("a/0 b/1", "x/2 x/0", "0-0 1-1"),             // crossing links
	}
	const links, alwaysCut = 7, 0b1100000
	for _, o := range []Options{
		{Alpha: 300, Continuation: 0.7, Next: 0.6, Temperature: 1},
		{Alpha: 2, Continuation: 0.5, Next: 0.99, Temperature: 3},
	} {
		o.Rounds, o.BurnIn, o.Seed = 60000, 10, 1
		want, total := make([]float64, 1<<links), 0.0
		for cuts := range want {
			if cuts&alwaysCut == alwaysCut {
				want[cuts] = math.Pow(corpusProbability(pairs, cuts, 3, 2, o), 1/o.Temperature)
				total += want[cuts]
			}
		}
		distance := 0.0
		for cuts, got := range frequencies(sample(t, pairs, o), pairs, links) {
			distance += math.Abs(got-want[cuts]/total) / 2
		}
		if distance > 0.012 || slices.Max(want)/total > 0.7 {
			t.Errorf("T=%v: total variation distance %.4f from a posterior whose mode has %.2f", o.Temperature, distance, slices.Max(want)/total)
		}
	}
}

// frequencies returns the share of the samples that each segmentation has.
func frequencies(g *Sampler, pairs []deptree.Pair, links int) []float64 {
	shares := make([]float64, 1<<links)
	rounds := len(g.sentences[0].samples)
	for round := range rounds {
		cuts, bit := 0, 1
		for i, p := range pairs {
			for _, link := range p.Links {
				if g.sentences[i].samples[round][link.Source] {
					cuts |= bit
				}
				bit <<= 1
			}
		}
		shares[cuts] += 1 / float64(rounds)
	}
	return shares
}

func randomCorpus(size int) []deptree.Pair {
	r := rand.New(rand.NewPCG(1, 0))
	pairs := make([]deptree.Pair, size)
	for i := range pairs {
		pairs[i] = deptreetest.RandomPair(r, 7)
	}
	return oneToOne(pairs)
}

func TestBiTreeletsAreClosedUnderAlignment(t *testing.T) {
	pairs := randomCorpus(300)
	g := sample(t, pairs, paper)
	joined := 0
	for i, p := range pairs {
		s := g.sentences[i]
		for _, link := range p.Links {
			source, target := link.Source, link.Target
			for !s.cut[source] {
				source = p.Source.Parent(source)
				joined++
			}
			for !s.targetCut(target) {
				target = p.Target.Parent(target)
			}
			if s.toTarget[source] != target {
				t.Fatalf("pair %d: link %v leaves its bi-treelet", i, link)
			}
		}
	}
	if joined == 0 {
		t.Error("every edge was cut")
	}
}

func TestDictionaryAccountsForEveryNode(t *testing.T) {
	g := sample(t, randomCorpus(100), paper)
	var source, target float64
	direct := map[string]float64{}
	for _, e := range g.Dictionary() {
		source, target = source+e.Count*float64(e.SourceSize), target+e.Count*float64(e.TargetSize)
		direct[e.Source] += e.Direct
	}
	if math.Abs(source-float64(g.SourceNodes)) > 1e-6 || math.Abs(target-float64(g.TargetNodes)) > 1e-6 {
		t.Errorf("found %v and %v nodes, want %d and %d", source, target, g.SourceNodes, g.TargetNodes)
	}
	for text, total := range direct {
		if math.Abs(total-1) > 1e-9 {
			t.Errorf("the translations of %s sum to %v", text, total)
		}
	}
}

func TestFrontiersOfOccurrencesPairUp(t *testing.T) {
	pairs := randomCorpus(300)
	g := sample(t, pairs, paper)
	for i, p := range pairs {
		occurrences := g.Occurrences(i)
		for _, occurrence := range occurrences {
			for _, f := range occurrence.Frontiers {
				for n := p.Target.Parent(f.Target); n != occurrence.Root.Target; n = p.Target.Parent(n) {
					if n == deptree.None || slices.ContainsFunc(occurrence.Frontiers, func(o deptree.NodePair) bool { return o.Target == n }) {
						t.Fatalf("pair %d: %v is no frontier of the target side of %v", i, f, occurrence)
					}
				}
			}
		}
	}
}

func TestSeedDecides(t *testing.T) {
	pairs, other := randomCorpus(100), paper
	other.Seed++
	first := sample(t, pairs, paper).Dictionary()
	if !reflect.DeepEqual(first, sample(t, pairs, paper).Dictionary()) {
		t.Error("one seed gave two dictionaries")
	}
	if reflect.DeepEqual(first, sample(t, pairs, other).Dictionary()) {
		t.Error("two seeds gave one dictionary")
	}
}

func TestInterleave(t *testing.T) {
	p := interleavePair(deptreetest.Pair("wait/0/v:fin you/1/n:for+X", "čekat/0/v:fin", "0-0"))
	got := string(p.Source.AppendTreelet(nil, p.Source.Root(), func(int32) deptree.Part { return deptree.Internal }))
	if want := `#(F("v:fin" L("wait" F("n:for+X" L("you")))))`; got != want {
		t.Errorf("found %s, want %s", got, want)
	}
	if want := []align.Link{{Source: 0, Target: 0}, {Source: 1, Target: 1}}; !slices.Equal(p.Links, want) {
		t.Errorf("found links %v, want %v", p.Links, want)
	}
}

func TestFormemeAboveACutIsGoverned(t *testing.T) {
	o := paper
	o.Interleave = true
	g := sample(t, []deptree.Pair{deptreetest.Pair("wait/0/v you/1/for it/1/to", "čekat/0/v ty/1/na to/1/k", "0-0 1-1 2-2")}, o)
	// The cuts are between "for" and "you", and on both sides of "to".
	g.sentences[0].samples = [][]bool{{false, false, false, true, true, true, true}}
	you, it := deptree.NodePair{Source: 1, Target: 1}, deptree.NodePair{Source: 2, Target: 2}
	want := []deptree.Occurrence{
		{Root: deptree.NodePair{Source: 3, Target: 3}, Frontiers: []deptree.NodePair{you, it}, Governed: []deptree.NodePair{you}, Count: 1},
		{Root: you, Count: 1},
		{Root: it, Count: 1},
	}
	if got := g.Occurrences(0); !reflect.DeepEqual(got, want) {
		t.Errorf("found occurrences %v, want %v", got, want)
	}
}

func TestOneToOneKeepsTheSurerLink(t *testing.T) {
	pairs := []deptree.Pair{
		deptreetest.Pair("to/2 denver/0", "Denver'e/0", "0-0 1-0"),
		deptreetest.Pair("to/2 boston/0", "Boston'a/0", "0-0 1-0"),
	}
	for _, p := range oneToOne(pairs) {
		if !slices.Equal(p.Links, []align.Link{{Source: 1, Target: 0}}) {
			t.Errorf("found links %v, want 1-0", p.Links)
		}
	}
}

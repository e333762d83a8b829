package viewer

import (
	"math"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/internal/testing/corpora"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
)

// parse returns the score of the tree under a node, and notes its nodes.
func (t *sourceTree) parse(n tree.NodeID, nodes map[tree.NodeID]bool) (score float64) {
	if nodes[n] = true; !t.input.Node(n).Word {
		score = t.input.Score(t.choice[n])
	}
	for _, child := range t.children(n) {
		score += t.parse(child, nodes)
	}
	return score
}

// checkSourceTrees checks that the tree found for each derivation holds all its
// steps, and has the parse score that the decoder summed in matching. It returns
// how many of the trees are not the parser's best.
func checkSourceTrees(t *testing.T, e *translate.Engine, sentences int) (others int) {
	t.Helper()
	for id := range sentences {
		chart, err := e.Chart(e.Forests.(*translate.Store).Read(id))
		check(t, err)
		input, listed := chart.Forest().Input(), 0
		for translation := range chart.KBest(false) {
			d, nodes, want := newDerivation(translation), map[tree.NodeID]bool{}, 0.0
			for _, f := range translation.Features {
				if f.Feature == e.Scorer.Feature(transducer.ParseFeature) {
					want = f.Value
				}
			}
			got := d.source.parse(input.Root(), nodes)
			if math.Abs(got-want) > 1e-9 {
				t.Fatalf("sentence %d, %s: the tree scores %g, want %g", id, translation, got, want)
			}
			for _, s := range d.steps {
				if !nodes[s.node] {
					t.Fatalf("sentence %d, %s: the tree lacks the node of %s", id, translation, s.rule)
				}
			}
			if got < newSourceTree(input, nil).parse(input.Root(), nodes)-1e-9 {
				others++
			}
			if listed++; listed == 50 {
				break
			}
		}
	}
	return others
}

func TestSourceTreeIsTheOneThatTheRulesMatched(t *testing.T) {
	// The likelier parse has the same words and the same nodes at which rules
	// start, so only the rule's treelet tells that it is not the one.
	forest := strings.Join([]string{
		"root", "root -> ROOT(s)", "s -> S(she other) # 0.9", "s -> S(she vp) # 0.1",
		"other -> XP(v it)", "vp -> VP(v it)", `she -> NP("she")`, `v -> V("saw")`, `it -> NP("it")`, "",
	}, "\n")
	if others := checkSourceTrees(t, smallEngine(t, forest), 1); others != 4 {
		t.Errorf("%d derivations use the second parse, want all 4", others)
	}
}

func TestSourceTreesOfRealParseForests(t *testing.T) {
	path := func(name string) string { return corpora.Path(t, "reference/enja/"+name) }
	e := openEngine(t, path("rules.gz"), path("weights.txt"), path("test.forests.gz"), "unknown")
	if others := checkSourceTrees(t, e, min(e.Forests.Len(), 40)); others < 100 {
		t.Errorf("only %d derivations leave the best parse, too few for a test", others)
	}
}

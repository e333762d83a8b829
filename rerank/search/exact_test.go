package search

import (
	"testing"

	"github.com/coppice-mt/coppice/rtg/tree"
)

func TestExactEqualsBruteForce(t *testing.T) {
	beyondCube := 0
	eachTrial(t, 3000, func(tr *trial) {
		o := tr.list()
		o.Method, o.Beam = "cube", 1
		start := tr.check(t, tr.features, o).Translations
		o.Method = "exact"
		r := tr.check(t, tr.features, o)
		if r.Exact != len(r.Translations) {
			t.Errorf("seed %d: proved %d of %d ranks", tr.seed, r.Exact, len(r.Translations))
		}
		if last := len(start) - 1; !near(start[last].Score, r.Translations[last].Score) {
			beyondCube++
		}
	})
	if beyondCube < 300 {
		t.Errorf("the search had something to find in only %d cases", beyondCube)
	}
}

// However early the budget ends, check finds no bound below the truth.
func TestExactGivesGaps(t *testing.T) {
	gaps := 0
	eachTrial(t, 600, func(tr *trial) {
		for _, budget := range []int{1, 6, 12, 24, 48} {
			o := tr.list()
			o.Method, o.Beam, o.Budget = "exact", 1, budget
			r := tr.check(t, tr.features, o)
			if gap, known := r.Gap(len(r.Translations) - 1); !known {
				t.Errorf("seed %d: a budget of %d gave no bound", tr.seed, budget)
			} else if gap > 0 {
				gaps++
			}
		}
	})
	if gaps < 300 {
		t.Errorf("only %d searches ended with a gap", gaps)
	}
}

func TestExactCertifiesRealSentences(t *testing.T) {
	for corpus, every := range map[string]int{"atis": 1, "enja": 5} {
		t.Run(corpus, func(t *testing.T) {
			set := loadTestSet(t, corpus, "test.trees.gz", tree.Right, "unknown")
			tried, certified := 0, 0
			for i := 0; i < len(set.charts); i += every {
				r := must(Run(set.charts[i], set.features, Options{Method: "exact"}))(t)
				score, known := r.Translations[0].Score, set.bestKnown[i]
				if gap, _ := r.Gap(0); score+gap < known-2e-5*max(1, known, -known) {
					t.Errorf("sentence %d: %v with a gap of %v, but %v is known", i, score, gap, known)
				}
				tried, certified = tried+1, certified+r.Exact
			}
			if 100*certified < 99*tried {
				t.Errorf("certified %d of %d sentences, want 99%%", certified, tried)
			}
		})
	}
}

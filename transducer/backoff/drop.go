package backoff

import (
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/heads"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
)

func init() { register("drop", entry{drop{}, []string{tables.Tree, tables.Landing}, dropWeights}) }

// drop is section 3.5.2 of the paper: a treelet is matched without its frontiers,
// which makes it an elementary tree, and they are zipped into its translation.
// Unlike under [insert], they never change their order.
type drop struct{}

const (
	dropFeature   = "drop"
	zippedFeature = "zipped"
)

var dropWeights = map[string]float64{
	dropFeature: -0.2, zippedFeature: -0.1, skippedFeature: skippedWeight,
	tables.LandingFeature: landingWeight, tables.MovedFeature: movedWeight,
}

func (drop) Features() []string { return features(dropWeights) }

func (drop) Propose(s *transducer.Site) { assemble(s, arrangeInOrder, false) }

func (drop) Rules(m *transducer.Maker) { insertionRules(m, dropFeature, zippedFeature) }

// arrangeInOrder gives the head each place among its dependents. To take one
// on the left, say, it lets the nearest left dependents cross.
func arrangeInOrder(ds *dependents, cores []core, rank int, last func(landing)) {
	for _, c := range cores {
		node := c.build(ds.site, rank, nil)
		if node < 0 {
			continue
		}
		zip := func(side heads.Side, crossing int) {
			l := newLanding(node)
			p, ok := l.addRun(ds, c.progress, side, crossing, true)
			for _, rest := range [...]heads.Side{heads.Left, heads.Right} {
				for ok && p.waiting(ds.Frame, rest) {
					p, ok = l.addRun(ds, p, rest, 1, false)
				}
			}
			if ok {
				last(l)
			}
		}
		zip(heads.Left, 0)
		for _, side := range [...]heads.Side{heads.Left, heads.Right} {
			for crossing := range len(ds.Dependents[side]) {
				zip(side, crossing+1)
			}
		}
	}
}

package backoff

import (
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/heads"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
)

func init() {
	register("insert", entry{insert{}, []string{tables.Tree, tables.Landing}, insertWeights})
}

// insert is the insertion grammar of Ding and Palmer (2006): an elementary tree
// translates a head with some of its dependents, and the others land around it.
// docs/insertion.md defines the ways in which they may.
//
// They land from the head outwards, so all that matters about a partial result is
// how far each side has got. With p dependents on the left and q on the right
// that makes O(pq) nodes, each with a bounded number of edges.
type insert struct{}

const (
	insertFeature  = "insert"
	treeFeature    = "etree"
	skippedFeature = "skipped"

	landingWeight = 0.2
	movedWeight   = -0.1
	skippedWeight = -0.6
)

var insertWeights = map[string]float64{
	insertFeature: -0.1, treeFeature: -0.1, skippedFeature: skippedWeight,
	tables.LandingFeature: landingWeight, tables.MovedFeature: movedWeight,
}

// window is how many places a dependent may move among those from its side.
const window = 2

func (insert) Features() []string { return features(insertWeights) }

func (insert) Propose(s *transducer.Site) { assemble(s, arrangeFreely, true) }

func (insert) Rules(m *transducer.Maker) { insertionRules(m, treeFeature, insertFeature) }

// bar is a way of landing that the next run from the left must not take. A run
// from the left and one from the right that end up on different sides could land
// in either order with the same result, so only left-first is allowed.
type bar uint8

const (
	noBar bar = iota
	noStaying
	noCrossing
)

// stage is a node in the making.
type stage struct {
	core
	bar      bar
	landings []landing
}

// stages holds them by the number of dependents in place, which every edge raises.
type stages [][]*stage

func (ss stages) at(p progress, b bar) *stage {
	level := &ss[p.placed()]
	for _, s := range *level {
		if s.progress == p && s.bar == b {
			return s
		}
	}
	*level = append(*level, &stage{core: core{progress: p}, bar: b})
	return (*level)[len(*level)-1]
}

func arrangeFreely(ds *dependents, cores []core, rank int, last func(landing)) {
	all := make(stages, len(ds.Dependents[heads.Left])+len(ds.Dependents[heads.Right]))
	for _, c := range cores {
		all.at(c.progress, noBar).core = c
	}
	for i := range all {
		for _, from := range all[i] {
			node := from.build(ds.site, rank, from.landings)
			if node < 0 {
				continue
			}
			from.eachRun(ds, node, func(l landing, p progress, b bar) {
				if p.done(ds.Frame) {
					last(l)
					return
				}
				to := all.at(p, b)
				to.landings = append(to.landings, l)
			})
		}
	}
}

// eachRun visits the edges that lead on from a stage. Each lands a run of
// neighbouring dependents in reverse, which for a run of one is no move at all.
func (s *stage) eachRun(ds *dependents, node rtg.NodeID, visit func(landing, progress, bar)) {
	for _, side := range [...]heads.Side{heads.Left, heads.Right} {
		for _, way := range [...]bar{noStaying, noCrossing} {
			if side == heads.Left && s.bar == way {
				continue
			}
			for count := 1; count <= window+1 && s.waiting(ds.Frame, side); count++ {
				l := newLanding(node)
				p, ok := l.addRun(ds, s.progress, side, count, way == noCrossing)
				if !ok {
					break // a longer run holds the same moves
				}
				if side == heads.Right && p.waiting(ds.Frame, heads.Left) {
					visit(l, p, way)
				} else {
					visit(l, p, noBar)
				}
			}
		}
	}
}

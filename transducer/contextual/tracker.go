package contextual

import (
	"slices"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/transducer"
)

// tracker holds a forecast against the steps of one chart.
type tracker struct {
	forecast
	chart *transducer.Chart
	// covers holds the source positions that each forest node translates.
	covers [][]int32

	// The edge in hand is made of units: first its tails, then its own words.
	edge   rtg.EdgeID
	cover  []int32
	own    []int32
	unitOf []int32 // by position
	orders []order // the pairs that it decides, by unit

	// The rule in hand has, for each unit, a place in its yield or -1.
	places []int32
	surest []float32 // per own word, the probability of its likeliest target word
}

func newTracker(m *Model, c *transducer.Chart) *tracker {
	t := &tracker{chart: c, edge: -1}
	if !c.Forest().Empty() {
		t.forecast = m.forecast(c)
		t.unitOf = make([]int32, len(t.silent))
		t.findCovers()
	}
	return t
}

// findCovers gives a node the words of its input node. The exception is a node
// on the way to another of the same input node, as when dependents are inserted
// one by one: it lacks those that its parent takes from elsewhere.
func (t *tracker) findCovers() {
	f := t.chart.Forest()
	g, all := f.Graph(), make([]int32, len(t.silent))
	for i := range all {
		all[i] = int32(i)
	}
	t.covers = make([][]int32, g.NumNodes())
	for n := range rtg.NodeID(g.NumNodes()) {
		node := f.Input().Node(f.Node(n).Input)
		t.covers[n] = all[min(int(node.From), len(all)):min(int(node.To), len(all))]
	}
	narrowed := make([]bool, g.NumNodes())
	for n := f.Root(); n >= 0; n-- {
		for e, end := g.Edges(n); e < end; e++ {
			tails := g.Tails(e)
			for _, part := range tails {
				if f.Node(part).Input != f.Node(n).Input || narrowed[part] {
					continue
				}
				narrowed[part] = true
				t.covers[part] = slices.DeleteFunc(slices.Clone(t.covers[n]), func(i int32) bool {
					return slices.ContainsFunc(tails, func(other rtg.NodeID) bool {
						node := f.Input().Node(f.Node(other).Input)
						return f.Node(other).Input != f.Node(n).Input && node.From <= i && i < node.To
					})
				})
			}
		}
	}
}

const (
	outside = -1
	unowned = -2
)

// takeEdge divides the words under an edge into units.
func (t *tracker) takeEdge(e rtg.EdgeID) {
	g := t.chart.Forest().Graph()
	tails := g.Tails(e)
	t.edge, t.cover, t.own, t.orders = e, t.covers[g.Head(e)], t.own[:0], t.orders[:0]
	for i := range t.unitOf {
		t.unitOf[i] = outside
	}
	for _, i := range t.cover {
		t.unitOf[i] = unowned
	}
	for unit, tail := range tails {
		for _, i := range t.covers[tail] {
			t.unitOf[i] = int32(unit)
		}
	}
	for _, i := range t.cover {
		if t.unitOf[i] == unowned {
			t.unitOf[i], t.own = int32(len(tails)+len(t.own)), append(t.own, i)
		}
	}
	for _, o := range t.forecast.orders {
		if o.left, o.right = t.unitOf[o.left], t.unitOf[o.right]; o.left != o.right && o.left != outside && o.right != outside {
			t.orders = append(t.orders, o)
		}
	}
	t.places = slices.Grow(t.places[:0], len(tails)+len(t.own))[:len(tails)+len(t.own)]
	t.surest = slices.Grow(t.surest[:0], len(t.own))[:len(t.own)]
}

func (t *tracker) evaluate(step kbest.Step) (values [numValues]float32) {
	if step.Edge != t.edge {
		t.takeEdge(step.Edge)
	}
	for unit := range t.places {
		t.places[unit] = -1
	}
	for k, i := range t.own {
		t.surest[k] = t.silent[i]
	}
	for place, token := range t.chart.Yield(step.Choice) {
		if token >= 0 {
			p := t.explain(token, int32(place))
			values[targetValue] += logOf(p)
			values[hitsValue] += p
		} else if token != transducer.Break {
			tail, _ := token.Frontier()
			t.places[tail] = int32(place)
		}
	}
	for _, p := range t.surest {
		values[sourceValue] += logOf(p)
	}
	for i := range t.orders {
		o := &t.orders[i]
		values[orderValues+int(o.kinship)] += o.given(t.places[o.left], t.places[o.right])
	}
	return values
}

// explain returns the highest probability of a target word under the edge. Rules
// keep no links, so an own word is taken to stand where its likeliest target does.
func (t *tracker) explain(token transducer.Token, place int32) (best float32) {
	chances := t.chances[t.chart.Form(token)]
	if chances == nil {
		return 0
	}
	for _, i := range t.cover {
		best = max(best, chances[i])
	}
	ownPlaces := t.places[len(t.places)-len(t.own):]
	for k, i := range t.own {
		if chances[i] > t.surest[k] {
			t.surest[k], ownPlaces[k] = chances[i], place
		}
	}
	return best
}

// given returns the log probability of the order that two places show.
func (o *order) given(left, right int32) float32 {
	switch {
	case left < 0 || right < 0 || left == right:
		return o.expected
	case left < right:
		return o.kept
	}
	return o.swapped
}

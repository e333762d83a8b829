package transducer

import "github.com/coppice-mt/coppice/kbest"

// YieldKey returns a key under which derivations are equal when they read the
// same. It looks at the rules of steps and not at their edges, so it also serves
// graphs that refine the chart's. It is not safe for concurrent use.
func (c *Chart) YieldKey() kbest.Key { return (&yieldSet{chart: c}).key }

// yieldSet numbers the distinct yields of a chart's derivations. It compares
// whole yields, not hashes of them, so no string is ever lost to a collision.
type yieldSet struct {
	chart   *Chart
	yields  listSet[Token]
	scratch []Token
}

// key is a [kbest.Key].
func (s *yieldSet) key(step kbest.Step, tails []int32) int32 {
	yield := s.scratch[:0]
	for _, token := range s.chart.Yield(step.Choice) {
		switch {
		case token >= 0:
			yield = append(yield, s.chart.Form(token))
		case token == Break:
			yield = append(yield, Break)
		default:
			tail, part := token.Frontier()
			for _, w := range component(s.yields.at(tails[tail]), part) {
				if w == Break {
					break
				}
				yield = append(yield, w)
			}
		}
	}
	s.scratch = yield
	return s.yields.intern(yield)
}

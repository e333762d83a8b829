package transducer

import "github.com/coppice-mt/coppice/kbest"

// YieldKey returns a key under which derivations are equal when they read the
// same. It looks at the rules of steps and not at their edges, so it also serves
// graphs that refine the chart's. It is not safe for concurrent use.
func (c *Chart) YieldKey() kbest.Key { return (&yieldSet{chart: c}).key }

package rtg

import "math"

// components returns the strongly connected components that root reaches, each
// after all that it leads to. It is Tarjan's algorithm with an explicit stack,
// since a grammar may chain millions of states.
func components(nodes int, root NodeID, appendSuccessors func([]NodeID, NodeID) []NodeID) [][]NodeID {
	const finished = math.MaxInt
	type frame struct {
		node NodeID
		base int // where its successors start in pending
	}
	var (
		out           [][]NodeID
		calls         []frame
		pending, open []NodeID
		place         = make([]int, nodes) // in open, from 1; 0 before the visit
		low           = make([]int, nodes) // the least place that the node leads back to
	)
	enter := func(n NodeID) {
		open = append(open, n)
		place[n], low[n] = len(open), len(open)
		calls = append(calls, frame{n, len(pending)})
		pending = appendSuccessors(pending, n)
	}
	for enter(root); len(calls) > 0; {
		call := calls[len(calls)-1]
		n := call.node
		if len(pending) > call.base {
			// A successor stays pending during its own visit, and is looked at again after it.
			if next := pending[len(pending)-1]; place[next] == 0 {
				enter(next)
			} else {
				low[n], pending = min(low[n], low[next]), pending[:len(pending)-1]
			}
			continue
		}
		calls = calls[:len(calls)-1]
		if low[n] == place[n] {
			component := append([]NodeID(nil), open[place[n]-1:]...)
			for _, member := range component {
				low[member] = finished
			}
			out, open = append(out, component), open[:place[n]-1]
		}
	}
	return out
}

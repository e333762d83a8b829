package search

import "context"

// stopped is the value of the panic that unwinds a search whose caller has lost interest.
type stopped struct{}

// checkStop ends the search if [Options.Stop] is closed. Methods call it between
// nodes, where the memory that they share with later searches is in order.
func (p *problem) checkStop() {
	select {
	case <-p.Stop:
		panic(stopped{})
	default:
	}
}

// catchStop is deferred by each function that starts a search.
func catchStop(err *error) {
	switch cause := recover(); cause {
	case nil:
	case stopped{}:
		*err = context.Canceled
	default:
		panic(cause)
	}
}

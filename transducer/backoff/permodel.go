package backoff

import (
	"sync/atomic"

	"github.com/coppice-mt/coppice/transducer"
)

// perModel remembers what a step has worked out about the model that it saw last.
type perModel[T any] struct {
	last atomic.Pointer[modelFacts[T]]
}

type modelFacts[T any] struct {
	model *transducer.Model
	facts T
}

func (p *perModel[T]) get(m *transducer.Model, workOut func(*transducer.Model) T) T {
	last := p.last.Load()
	if last == nil || last.model != m {
		last = &modelFacts[T]{m, workOut(m)}
		p.last.Store(last)
	}
	return last.facts
}

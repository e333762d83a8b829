package translate

import (
	"errors"
	"fmt"

	"github.com/coppice-mt/coppice/rtg"
)

// Grammar returns the forest of one sentence as a weighted regular tree grammar,
// under the features and weights by which the store's k best are listed.
func (w *Weighing) Grammar(forests *Store, id int) (*rtg.Grammar, error) {
	if id < 0 || id >= forests.Len() {
		return nil, fmt.Errorf("there is no sentence %d: the store has %d, counted from 0", id, forests.Len())
	}
	e, err := w.Engine(forests, forests.ScoredOr(FirstPass))
	if err != nil {
		return nil, err
	}
	s := forests.Read(id)
	if s.Err != nil {
		return nil, s.Err
	}
	if s.Forest.Empty() {
		s.fail(errors.New("it has no translation, so its grammar would be empty"))
		return nil, s.Err
	}
	chart, err := e.Chart(s)
	if err != nil {
		return nil, err
	}
	return chart.Grammar()
}

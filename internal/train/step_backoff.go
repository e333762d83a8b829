package train

import (
	"context"
	"maps"

	"github.com/coppice-mt/coppice/transducer/backoff"
)

func init() { register(planBackoff) }

// planBackoff needs no step of its own: the tables of the back-off steps are
// learned with the rules.
func planBackoff(_ context.Context, r *run) error {
	r.settings.Backoff = r.chain()
	maps.Copy(r.weights, backoff.Weights(r.chain()))
	return nil
}

// chain returns the back-off steps that were asked for, or else those that suit
// the learners.
func (o *Options) chain() []string {
	if len(o.Backoff) > 0 {
		return o.Backoff
	}
	return o.defaultChain()
}

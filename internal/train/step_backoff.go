package train

import (
	"context"
)

func init() { register(planBackoff) }

// planBackoff needs no step of its own: the tables of the back-off steps are
// learned with the rules.
func planBackoff(_ context.Context, r *run) error {
	r.settings.Backoff = r.chain()
	r.weights["unk"] = -1
	return nil
}

// chain returns the back-off steps that were asked for, or else those that suit
// the learners.
func (o *Options) chain() []string {
	if len(o.Backoff) > 0 {
		return o.Backoff
	}
	return []string{"unknown"}
}

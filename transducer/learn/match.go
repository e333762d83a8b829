package learn

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/internal/tables"
	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
)

func init() {
	register(tables.Match, learner{auxiliary: true, run: learnMatches, finish: hasSourceWord})
}

// learnMatches runs the learners of ordinary rules again for each view that the
// options name, on a corpus whose source words are what the view sees of them.
func learnMatches(ctx context.Context, j *job) error {
	repeatable := namesOf(func(l learner) bool { return l.repeatable })
	names := slices.DeleteFunc(slices.Clone(repeatable), func(name string) bool { return !slices.Contains(j.peers, name) })
	if len(names) == 0 {
		return fmt.Errorf("found no learner whose rules the step match can use, want one of %s", strings.Join(repeatable, ", "))
	}
	views, err := j.options.Factors.views()
	if err != nil {
		return err
	}
	for _, view := range views {
		// The view's table has a pass of its own, and so word links of its own.
		again := &pass{corpus: viewed(j.corpus, view), options: j.options, counts: j.counts, table: tables.MatchTable(view)}
		for _, name := range names {
			if err := learners[name].run(ctx, &job{pass: again, name: j.name}); err != nil {
				return err
			}
		}
		if err := again.run(ctx); err != nil {
			return err
		}
	}
	return nil
}

func viewed(corpus Corpus, view tree.View) Corpus {
	return func(yield func(*Pair, error) bool) {
		for p, err := range corpus {
			if err == nil {
				changed := *p
				changed.Source = p.Source.MapWords(func(w *tree.Symbol, _ int) { w.Label = view.Of(w) })
				p = &changed
			}
			if !yield(p, err) {
				return
			}
		}
	}
}

// hasSourceWord drops the rules that the ordinary table has just the same.
func hasSourceWord(rule *transducer.Rule, _ count.Seen) bool {
	return slices.ContainsFunc(rule.Source, func(it transducer.Item) bool { return it.Kind == transducer.Word })
}

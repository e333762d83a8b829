package train

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/sync/errgroup"

	"github.com/coppice-mt/coppice/internal/engine/shard"
	"github.com/coppice-mt/coppice/internal/testing/synthetic"
	"github.com/coppice-mt/coppice/transducer/learn"
)

func TestShardsGiveTheModelOfTheWhole(t *testing.T) {
	for _, learner := range slices.DeleteFunc(learn.Names(), learn.NeedsWholeCorpus) {
		whole := demoOptions(t)
		whole.Learners, whole.Lowercase, whole.Context, whole.Classes = []string{learner}, true, false, 0
		o := whole
		trained(t, whole)

		o.Model, o.Work = filepath.Join(t.TempDir(), "model"), t.TempDir()
		var shards errgroup.Group
		for number := 3; number > 0; number-- {
			before, path := o, filepath.Join(t.TempDir(), fmt.Sprint(number))
			o.Counts = append(o.Counts, path)
			shards.Go(func() error { return Count(t.Context(), before, shard.Part{Number: number, Count: 3}, path) })
		}
		succeed(t, shards.Wait())
		trained(t, o)
		if diff := cmp.Diff(contents(t, whole.Model), contents(t, o.Model)); diff != "" {
			t.Errorf("%s: %s", learner, diff)
		}
	}
}

func TestSpillingChangesNoByte(t *testing.T) {
	free := demoOptions(t)
	free.Source.Path, free.Target.Path = filepath.Join(t.TempDir(), "source"), filepath.Join(t.TempDir(), "target")
	succeed(t, synthetic.Corpus{Pairs: 300, Shortest: 3, Longest: 9}.Write(free.Source.Path, free.Target.Path))
	free.Context, free.Classes = false, 0
	bounded := free
	bounded.Model, bounded.Memory = filepath.Join(t.TempDir(), "model"), 1<<20
	trained(t, free)
	trained(t, bounded)
	if diff := cmp.Diff(contents(t, free.Model), contents(t, bounded.Model)); diff != "" {
		t.Error(diff)
	}
}

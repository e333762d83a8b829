package learn

import (
	"context"
	"fmt"

	"github.com/coppice-mt/coppice/internal/base/spread"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
	"github.com/coppice-mt/coppice/transducer/learn/internal/em"
)

func init() {
	register("em", learner{
		Traits: Traits{NeedsTrees: true, NeedsDependencies: true, NeedsWholeCorpus: true, SharesRounds: true, WritesTrees: true},
		run:    learnEM,
	})
}

// EMOptions holds the settings of the em learner. None of its limits can be lifted.
type EMOptions struct {
	// Rounds is how often the probabilities are estimated again.
	Rounds int `toml:"rounds"`
	// Nodes is the most internal nodes of a treelet, before folding.
	Nodes int `toml:"nodes"`
	// Slack is how many word links a derivation may overrule beyond need.
	Slack int `toml:"slack"`
	// Beam limits the partners of a node, the treelet pairs at a pair of nodes,
	// and the matchings of a treelet pair.
	Beam int `toml:"beam"`
}

var emDefaults = EMOptions{Rounds: 3, Nodes: 2, Slack: 1, Beam: 16}

func (o *EMOptions) validate() error {
	for _, n := range []struct {
		name         string
		value, least int
	}{{"rounds", o.Rounds, 0}, {"nodes", o.Nodes, 1}, {"slack", o.Slack, 0}, {"beam", o.Beam, 1}} {
		if n.value < n.least {
			return fmt.Errorf("found em %s %d, want at least %d", n.name, n.value, n.least)
		}
	}
	return nil
}

// leastExpected is the expected count in one pair below which a treelet pair is
// not worth a rule.
const leastExpected = 0.05

// learnEM trains a synchronous tree substitution grammar by inside-outside
// (Bojar and Čmejrek 2007, section 2.3). A rule's count is its expected count.
func learnEM(ctx context.Context, j *job) error {
	pairs, err := readDependencies(ctx, j.corpus, ownRelation)
	if err != nil {
		return err
	}
	if spread.Available(ctx) {
		found, err := em.OccurrencesOnCluster(ctx, pairs, j.options.emOptions(), leastExpected)
		j.addOccurrences(pairs, false, func(i int) []deptree.Occurrence { return found[i] })
		return err
	}
	grammar, err := trainEM(ctx, pairs, j.options)
	if err != nil {
		return err
	}
	j.addOccurrences(pairs, false, func(i int) []deptree.Occurrence { return grammar.Occurrences(i, leastExpected) })
	return nil
}

func trainEM(ctx context.Context, pairs []deptree.Pair, o *Options) (*em.Grammar, error) {
	return em.Train(ctx, pairs, o.emOptions())
}

func (o *Options) emOptions() em.Options {
	return em.Options{Rounds: o.EM.Rounds, Size: o.EM.Nodes, Slack: o.EM.Slack, Beam: o.EM.Beam, Threads: o.Threads}
}

// ownRelation is the relation without the mark of a lifted arc, which would
// only make rare states.
func ownRelation(d *tree.Dependency) string {
	if relation := d.Word.Factor(tree.Relation); relation != "" {
		return relation
	}
	return d.Relation
}

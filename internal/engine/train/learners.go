package train

import (
	"fmt"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/transducer/learn"
)

// Training never asks for a learner by its name. It asks for one of these traits.

func needsTrees(t learn.Traits) bool        { return t.NeedsTrees }
func needsDependencies(t learn.Traits) bool { return t.NeedsDependencies }
func needsWholeCorpus(t learn.Traits) bool  { return t.NeedsWholeCorpus }
func sharesRounds(t learn.Traits) bool      { return t.SharesRounds }
func writesTrees(t learn.Traits) bool       { return t.WritesTrees }
func matchesSpans(t learn.Traits) bool      { return t.MatchesSpans }
func suitsWordModels(t learn.Traits) bool   { return t.SuitsWordModels }

// learnerThat returns the first of the chosen learners that has a trait.
func (o *Options) learnerThat(has func(learn.Traits) bool) (name string, found bool) {
	for _, name := range o.Learners {
		if has(learn.TraitsOf(name)) {
			return name, true
		}
	}
	return "", false
}

// anyLearner reports whether one of the chosen learners has a trait.
func (o *Options) anyLearner(has func(learn.Traits) bool) bool {
	_, found := o.learnerThat(has)
	return found
}

// checkLearners reports learners that do not exist, or do not go together.
func (o *Options) checkLearners() error {
	known := learn.Names()
	if len(o.Learners) == 0 {
		return fmt.Errorf("found no learner, want one of %s", strings.Join(known, ", "))
	}
	for i, name := range o.Learners {
		if !slices.Contains(known, name) {
			return fmt.Errorf("found learner %q, want one of %s", name, strings.Join(known, ", "))
		}
		if slices.Contains(o.Learners[:i], name) {
			return fmt.Errorf("learner %s is named twice", name)
		}
	}
	switch name, found := o.learnerThat(matchesSpans); {
	case found && len(o.Learners) > 1:
		return fmt.Errorf("found the learner %s among others, want it alone: its rules match spans, and theirs trees", name)
	case found && o.Context:
		return fmt.Errorf("found --context with the learner %s, want one of them: the context model reads a tree, and phrases match spans", name)
	}
	return nil
}

// checkTrees refuses a corpus that lacks the trees that a learner needs. The
// learner itself would find that out only after the alignment.
func (r *run) checkTrees() error {
	source, target := r.corpus.source, r.corpus.target
	if name, found := r.learnerThat(needsTrees); found && !target.hasTrees() {
		others := slices.DeleteFunc(learn.Names(), learn.NeedsTrees)
		return fmt.Errorf("%s: found plain text, want trees: learner %s needs a parsed target side; those that do not are %s",
			target.name, name, strings.Join(others, ", "))
	}
	name, found := r.learnerThat(needsDependencies)
	for _, s := range []*side{source, target} {
		if found && slices.Contains([]string{"penn", "egret", "rtg"}, s.format) {
			return fmt.Errorf("%s: found phrase trees, want dependency trees for the learner %s; convert them to CoNLL-U, or use stsg", s.name, name)
		}
	}
	return nil
}

// CheckShards reports a learner that cannot be cut into so many shards.
func (o *Options) CheckShards(count int) error {
	if name, found := o.learnerThat(needsWholeCorpus); found && count > 1 {
		return fmt.Errorf("learner %s looks at the whole corpus at once, so it cannot run in shards", name)
	}
	return nil
}

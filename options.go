package coppice

import (
	"cmp"
	"fmt"

	"github.com/coppice-mt/coppice/internal/engine/output"
	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/search"
)

// ListOptions say what to list for each sentence. The zero value asks for the best
// translation, as the model finds and writes it by default.
type ListOptions struct {
	// K is the most translations in a list, up to a million. The default is 1.
	K int
	// Unique lists distinct strings. Otherwise one string may come many times, since
	// it may have many derivations.
	Unique bool
	// Trees goes by target trees, not only by their words: Unique in [Store.KBest]
	// lists distinct trees, and [Store.Force] wants the tree of each reference.
	Trees bool
	// Recase restores the capitals that a lower-cased or truecased model drops.
	Recase bool
	// Detokenize joins the words into running text.
	Detokenize bool
	// Search matters only to the questions that search.
	Search SearchOptions
}

// SearchOptions say how to search a forest under the language models. Package
// rerank/search describes the methods.
type SearchOptions struct {
	// Method is "cube", "exact", "kbest" or another of [search.Methods]. The default
	// is the model's.
	Method string
	// Beam is the most hypotheses that are kept at a node, up to 100,000. The default
	// is the model's.
	Beam int
	// Budget is the most work that "exact" and "greedy" may do on a sentence.
	Budget int
	// Pool is the length of a list that is reranked, as by "kbest" or under MBR.
	Pool int
	// Sum has "kbest" add up the derivations of one string within its list.
	Sum bool
	// Seed starts the random choices of "greedy".
	Seed uint64
	// MBR, if positive, chooses by minimum Bayes risk, and is the factor by which
	// the model is trusted.
	MBR float64
}

func (o ListOptions) validate() error {
	switch {
	case o.K < 0 || o.K > translate.MaxK:
		return fmt.Errorf("found K %d, want 0 to the limit of %d", o.K, translate.MaxK)
	case o.Search.Pool > translate.MaxK:
		return fmt.Errorf("found Pool %d, want 0 to the limit of %d", o.Search.Pool, translate.MaxK)
	case o.Search.Beam > translate.MaxBeam:
		return fmt.Errorf("found Beam %d, want 0 to the limit of %d", o.Search.Beam, translate.MaxBeam)
	}
	return nil
}

func (o ListOptions) search() search.Options {
	s := o.Search
	how := search.Options{Method: s.Method, K: cmp.Or(o.K, 1), Pool: s.Pool, Beam: s.Beam, Budget: s.Budget, Seed: s.Seed, MBR: s.MBR}
	if s.Sum {
		how.Method = cmp.Or(how.Method, "kbest")
		how.Repeats = rerank.Sum
	}
	return how
}

func (o ListOptions) style() output.Style {
	return output.Style{Recase: o.Recase, Detokenize: o.Detokenize}
}

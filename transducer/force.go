package transducer

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
)

// maxReference is the length of the longest reference that can be forced.
const maxReference = 2000

// Forced tells how a chart yields a reference.
type Forced struct {
	// Best holds the best derivations, best first; none if it is out of reach.
	Best []*Translation
	// Count is the number of all its derivations.
	Count *big.Int
	// LogSum is the natural logarithm of the sum of exp(score) over them.
	LogSum float64
	// Missing lists the words of the reference that no rule of the chart has.
	Missing []string
	// Inexact names the features, if any, that could be evaluated only on some of
	// the derivations. A better one may then be missing from Best, and LogSum is an
	// estimate.
	Inexact []string
}

// ForceOptions asks more of a derivation than its words.
type ForceOptions struct {
	// Tree, if set, is the target tree that it must have. The spelling of its
	// leaves does not matter, and neither do roles if it has none.
	Tree *tree.Tree
	// Automata add to its score, or forbid it. The scores of the result include
	// what they add, but the features do not.
	Automata []StateFunc
}

// Force finds the derivations whose words are the reference, exactly, and
// returns the k best.
func (c *Chart) Force(reference []string, k int) (*Forced, error) {
	return c.ForceWith(reference, k, ForceOptions{})
}

// ForceWith is Force under options. It may fail with [ErrTooManyStates].
func (c *Chart) ForceWith(reference []string, k int, o ForceOptions) (*Forced, error) {
	if o.Tree != nil {
		if leaves := len(o.Tree.Leaves()); leaves != len(reference) {
			return nil, fmt.Errorf("found a tree of %d words for a reference of %d", leaves, len(reference))
		}
		o.Automata = append([]StateFunc{c.onlyTree(o.Tree, reference)}, o.Automata...)
	}
	if len(reference) > maxReference {
		return nil, fmt.Errorf("found a reference of %d words, want at most %d", len(reference), maxReference)
	}
	words, missing := c.spell(reference)
	result := &Forced{Count: new(big.Int), LogSum: math.Inf(-1), Missing: missing}
	if len(missing) > 0 || c.forest.Empty() {
		return result, nil
	}
	x := &intersection{chart: c, strings: newSubstrings(words)}
	root, ok := x.build()
	if x.overflowed() {
		return nil, errors.New("the reference fits the forest in too many partial ways to follow them all")
	}
	for i := 0; ok && i < len(o.Automata); i++ {
		var err error
		if x, root, ok, err = x.split(root, o.Automata[i]); err != nil {
			return nil, err
		}
	}
	if !ok {
		return result, nil
	}
	result.Count = forest.Inside(&x.graph, rtg.Counting{}, func(rtg.EdgeID) *big.Int { return one })[root]
	result.LogSum = forest.Inside(&x.graph, rtg.LogSum{}, func(e rtg.EdgeID) float64 { return x.weights[e].Score })[root]
	var lister kbest.Lister
	lister.Reset(&x.graph, x.weights, nil)
	for rank := range k {
		score, ok := lister.Score(root, rank)
		if !ok {
			break
		}
		d, _ := x.original(lister.Append(nil, root, rank))
		t := c.Translation(d)
		t.Score = score
		result.Best = append(result.Best, t)
	}
	return result, nil
}

var one = big.NewInt(1)

// spell returns the tokens of a reference, and the words that no rule has.
func (c *Chart) spell(reference []string) (words []Token, missing []string) {
	written := map[Token]bool{}
	for _, w := range c.ruleWeights {
		for _, choice := range w.Choices {
			for _, token := range c.Yield(choice.ID) {
				if token >= 0 {
					written[c.Form(token)] = true
				}
			}
		}
	}
	for _, form := range reference {
		word, known := c.Find(form)
		if (!known || !written[word]) && !slices.Contains(missing, form) {
			missing = append(missing, form)
		}
		words = append(words, word)
	}
	return words, missing
}

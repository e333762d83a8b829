package learn

import (
	"slices"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/internal/heads"
)

// targetSide is the target of a pair, as the learners of back-off tables see it.
type targetSide struct {
	words []string
	tree  *heads.Sentence // nil for plain text
}

func newTargetSide(p *Pair) *targetSide {
	t := &targetSide{words: p.Words}
	if p.Target != nil {
		if s, ok := heads.NewSentence(p.Target.Forest()); ok {
			t.tree = s
		}
	}
	return t
}

// appendWord appends word j, under a preterminal with the given role if there is
// a tree.
func (t *targetSide) appendWord(items []transducer.Item, j int, role string) []transducer.Item {
	word := transducer.Item{Kind: transducer.Word, Label: t.words[j]}
	if t.tree != nil {
		w := &t.tree.Words[j]
		items = append(items, transducer.Item{Label: w.Tag.Label, Arity: 1, Role: role})
		word.Factors = w.Form.Factors
	}
	return append(items, word)
}

// appendPhrase appends the given words. In a dependency tree they make one
// phrase, headed by the first that does not depend on another of them.
func (t *targetSide) appendPhrase(items []transducer.Item, words []int) []transducer.Item {
	head := -1
	if len(words) > 1 && t.tree != nil && t.tree.Words[words[0]].Phrase.Role != "" {
		head = words[slices.IndexFunc(words, func(j int) bool { return !slices.Contains(words, t.tree.Words[j].Head) })]
		items = append(items, transducer.Item{Label: t.tree.Words[head].Tag.Label + "P", Arity: len(words)})
	}
	for _, j := range words {
		role := ""
		if j == head {
			role = tree.HeadRole
		} else if head >= 0 {
			role = t.tree.Words[j].Phrase.Role
		}
		items = t.appendWord(items, j, role)
	}
	return items
}

// linkIndex lists, in order, the words that each word is linked to.
type linkIndex struct {
	targets [][]int // per source word
	sources [][]int // per target word
}

// newLinkIndex indexes sorted links.
func newLinkIndex(links []align.Link, sourceWords, targetWords int) linkIndex {
	x := linkIndex{make([][]int, sourceWords), make([][]int, targetWords)}
	for _, l := range links {
		x.targets[l.Source] = append(x.targets[l.Source], int(l.Target))
		x.sources[l.Target] = append(x.sources[l.Target], int(l.Source))
	}
	return x
}

// centres finds where the translation of any stretch of the source lies. It
// holds, for each source position, the number and the sum of the target
// positions that the words before it are linked to.
type centres []struct{ links, sum int }

func newCentres(links []align.Link, sourceWords int) centres {
	c := make(centres, sourceWords+1)
	for _, l := range links {
		c[l.Source+1].links++
		c[l.Source+1].sum += int(l.Target)
	}
	for i := range sourceWords {
		c[i+1].links += c[i].links
		c[i+1].sum += c[i].sum
	}
	return c
}

// of returns the mean target position of a node's words, and whether any is linked.
func (c centres) of(n *tree.Node) (float64, bool) {
	links := c[n.To].links - c[n.From].links
	return float64(c[n.To].sum-c[n.From].sum) / float64(max(links, 1)), links > 0
}

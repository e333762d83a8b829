package gibbs

import (
	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
)

// interleavePair splits each word i into node 2i, its formeme, and below that
// node 2i+1, its lemma. Each link becomes two, between the formemes and between
// the lemmas. The labels of p are the lemmas, and its relations the formemes.
func interleavePair(p deptree.Pair) deptree.Pair {
	out := deptree.Pair{Source: interleave(p.Source), Target: interleave(p.Target)}
	for _, l := range p.Links {
		out.Links = append(out.Links,
			align.Link{Source: 2 * l.Source, Target: 2 * l.Target},
			align.Link{Source: 2*l.Source + 1, Target: 2*l.Target + 1})
	}
	return out
}

func interleave(t *deptree.Tree) *deptree.Tree {
	nodes := make([]deptree.Word, 0, 2*t.Len())
	for n := range t.Root() {
		word := t.Word(n)
		formeme := deptree.Word{Label: word.Relation, Relation: "F", Head: deptree.None}
		if word.Head != deptree.None {
			formeme.Head = 2*word.Head + 1
		}
		nodes = append(nodes, formeme, deptree.Word{Label: word.Label, Relation: "L", Head: 2 * n})
	}
	return deptree.New(nodes)
}

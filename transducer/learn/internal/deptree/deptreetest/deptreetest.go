// Package deptreetest makes trees for the tests of the EM and Gibbs learners.
package deptreetest

import (
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/learn/internal/deptree"
)

// Tree reads words of the form label/head or label/head/relation. Heads count
// from 1, and 0 is the root.
func Tree(text string) *deptree.Tree {
	var words []deptree.Word
	for word := range strings.FieldsSeq(text) {
		fields := strings.Split(word+"/", "/")
		head, err := strconv.Atoi(fields[1])
		if err != nil {
			panic(err)
		}
		words = append(words, deptree.Word{Label: fields[0], Relation: fields[2], Head: int32(head - 1)})
	}
	return deptree.New(words)
}

// Pair reads two trees and their i-j links.
func Pair(source, target, links string) deptree.Pair {
	sure, _, err := align.ParseLinks([]byte(links))
	if err != nil {
		panic(err)
	}
	return deptree.Pair{Source: Tree(source), Target: Tree(target), Links: sure}
}

// RandomPair returns two trees of 1 to most words, over so few labels that
// treelets recur, with random links.
func RandomPair(r *rand.Rand, most int) deptree.Pair {
	p := deptree.Pair{Source: randomTree(r, 1+r.IntN(most)), Target: randomTree(r, 1+r.IntN(most))}
	for s := range p.Source.Root() {
		if r.IntN(4) > 0 {
			p.Links = append(p.Links, align.Link{Source: s, Target: r.Int32N(p.Target.Root())})
		}
	}
	return p
}

func randomTree(r *rand.Rand, size int) *deptree.Tree {
	words := make([]deptree.Word, size)
	heads := []int32{deptree.None}
	for _, n := range r.Perm(size) {
		words[n] = deptree.Word{Label: string('a' + r.Int32N(2)), Relation: string('r' + r.Int32N(2)), Head: heads[r.IntN(len(heads))]}
		heads = append(heads, int32(n))
	}
	return deptree.New(words)
}

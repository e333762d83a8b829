// Package extract finds the rules that are consistent with a word alignment.
//
// A source node is a cut if its words, and no others, are linked to a few
// stretches of the target: one stretch of words for GHKM (Galley, Hopkins,
// Knight and Marcu 2004), several stretches or subtrees for MBOT (Maletti
// 2011). A rule is a fragment of the source from one cut down to others. It is
// minimal if it has no cut inside, and otherwise composed of minimal rules.
package extract

import (
	"math"

	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer/align"
	"github.com/coppice-mt/coppice/transducer/learn/internal/count"
)

// Attach says which rule takes a target word that has no link.
type Attach uint8

// The ways to attach. Target trees always take Top.
const (
	Top      Attach = iota // the lowest rule that has linked words on both sides of it
	Previous               // the rule of the linked word before it
	Next                   // the rule of the linked word after it
	Anywhere               // all of these and those between, sharing the count
)

// Config says which rules are extracted. A limit of 0 is no limit.
type Config struct {
	Rank   int  // most target components; at least 1
	Trees  bool // the target is a tree
	States States
	// Unbinarized keeps rules from starting or ending at an added node.
	Unbinarized bool

	Compose   int // most minimal rules in a rule
	Frontiers int
	Words     int // on either side
	// Whole subtrees of up to so many words are rules, whatever Compose says.
	Whole int
	// WholeAtEnd admits those only where the excess over Compose lies in the
	// last frontier of each minimal rule.
	WholeAtEnd bool

	Attach      Attach
	AttachWords int // most words that join a stretch on either side

	MinPosterior float64 // fragments less likely are dropped, but for the best tree's
	ParseScale   float64 // multiplies the parser's scores
	Agreement    float64 // log penalty on an added node that is no cut
}

// Extractor extracts the rules of one pair after another into a sink.
type Extractor struct {
	config Config
	sink   *count.Sink
	source *tree.Forest
	target flat
	weight float64

	alignment
	nodes      []node
	components []span    // those of all cuts
	choice     []float64 // per edge, its probability given its head

	fragment
	symbols
}

// node is what is known about a source node.
type node struct {
	first, rank int32 // its components; the rank is 0 unless it is a cut
	top         bool  // it yields the whole target

	inside    float64 // logarithm
	viterbi   float64 // logarithm
	posterior float64
	best      edgeID
	onBest    bool // it is in the best tree

	// About its best subtree:
	cuts    int32       // how many it has
	lastCut tree.NodeID // the last of the highest below it, children coming before their nephews; or -1
	whole   bool        // Config.WholeAtEnd admits it
}

// New returns an extractor.
func New(config Config, sink *count.Sink) *Extractor {
	for _, limit := range []*int{&config.Compose, &config.Frontiers, &config.Words, &config.AttachWords} {
		if *limit == 0 {
			*limit = math.MaxInt32
		}
	}
	if config.Trees {
		config.Attach = Top
	} else {
		config.States = NoStates
	}
	return &Extractor{config: config, sink: sink}
}

// SetPair gives the next pair, neither side of which is empty. The words are
// used only if there is no target tree.
func (x *Extractor) SetPair(source *tree.Forest, target *tree.Tree, words []string) {
	x.source = source
	if x.config.Trees {
		x.target.setTree(target)
	} else {
		x.target.setString(target, words)
	}
	x.internPair()
}

// Extract counts the rules of the pair under one alignment, whose links are in
// range, distinct, and sorted by source and then target word.
func (x *Extractor) Extract(links []align.Link, weight float64) {
	x.weight = weight
	x.nodes = zeroed(x.nodes, x.source.Graph().NumNodes())
	x.index(links)
	x.findCuts()
	x.weighForest()
	x.measureSubtrees()
	x.states = zeroed(x.states, len(x.nodes))
	for n := range tree.NodeID(len(x.nodes)) {
		if x.nodes[n].rank > 0 {
			x.extractAt(n)
		}
	}
}

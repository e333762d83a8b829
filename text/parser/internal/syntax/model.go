// Package syntax tags and parses a sentence with one network.
//
// An encoder gives each word a vector. From it, one layer predicts the word's tag,
// a biaffine layer gives the probability of each head, and a third labels an arc.
// The parser reads the vectors and not the tags, so a wrong tag does not mislead
// it. The best trees are then the maximum spanning trees, whose arcs may cross.
package syntax

import (
	"errors"
	"slices"
	"sync"

	"github.com/coppice-mt/coppice/internal/base/neural"
	"github.com/coppice-mt/coppice/text/parser/internal/encoder"
	"github.com/coppice-mt/coppice/text/parser/internal/spanning"
)

// MaxWords is the length of the longest sentence that is learned from or parsed
// whole. Time and memory grow with its square.
const MaxWords = 250

// Tables is a model as it is stored.
type Tables struct {
	Features  []string
	Tags      []Tag
	Relations []Relation
	Shape     encoder.Shape
	Weights   neural.Packed
}

// Relation is a label of arcs, with the places in which the treebank has it.
type Relation struct {
	Name   string
	Places place
}

// place is a set of the sides on which a head may be.
type place uint8

const (
	atRoot place = 1 << iota
	headFirst
	headLast
)

func placeOf(head, dependent int) place {
	switch {
	case head == 0:
		return atRoot
	case head < dependent:
		return headFirst
	}
	return headLast
}

// Model is a tagger and parser. It is safe for concurrent use.
type Model struct {
	tables     Tables
	vocabulary encoder.Vocabulary
	tagset     tagset
	network    *network
	tapes      sync.Pool
}

func declare(tables Tables, vocabulary encoder.Vocabulary) *Model {
	m := &Model{tables: tables, vocabulary: vocabulary, tagset: newTagset(tables.Tags)}
	m.network = newNetwork(tables.Shape, len(tables.Features)+1, m.tagset.columns(), len(tables.Relations))
	m.tapes.New = func() any { return new(neural.Tape) }
	return m
}

// New returns the model that the tables describe.
func New(tables Tables) (*Model, error) {
	if len(tables.Features) == 0 || len(tables.Tags) == 0 || len(tables.Relations) == 0 {
		return nil, errors.New("it has no words, tags or relations")
	}
	if !tables.Shape.Valid() {
		return nil, errors.New("its network has an impossible shape")
	}
	m := declare(tables, encoder.NewVocabulary(tables.Features))
	if !m.network.weights.Unpack(tables.Weights) {
		return nil, errors.New("its weights do not fit its network")
	}
	return m, nil
}

// rootBag returns the one feature of the root, which follows those of words.
func (m *Model) rootBag() []int32 { return []int32{int32(len(m.tables.Features))} }

// Tree is one parse of a sentence.
type Tree struct {
	Arcs  []Arc   // into each word
	Score float64 // the sum of their scores
}

// Arc attaches a word.
type Arc struct {
	Head     int // a position from 0, or -1 for the root
	Relation string
	Score    float64 // the log probability of the head
}

// Joining returns the relation by which one sentence may depend on another.
func (m *Model) Joining() string {
	if slices.ContainsFunc(m.tables.Relations, func(r Relation) bool { return r.Name == "parataxis" }) {
		return "parataxis"
	}
	return "dep"
}

// Parse returns the tags of 1 to MaxWords words, and their k best trees that have
// one root. The trees differ in their heads; each arc has its best relation.
func (m *Model) Parse(forms []string, k int) ([]Tag, []Tree) {
	t, _ := m.tapes.Get().(*neural.Tape)
	defer m.tapes.Put(t)
	t.Reset()

	bags := [][]int32{m.rootBag()}
	for _, form := range forms {
		bags = append(bags, m.vocabulary.Bag(form))
	}
	context := m.network.encoder.Apply(t, [][][]int32{bags})

	tags, tagScores := make([]Tag, len(forms)), t.Linear(context, m.network.tags)
	for i := range tags {
		tags[i] = m.tables.Tags[m.tagset.best(tagScores.Row(i+1))]
	}

	arcScores := m.network.arcScorer(t, context).scores(0, len(bags))
	graph := make(spanning.Graph, len(bags))
	for dependent := range graph {
		graph[dependent] = arcScores.Row(dependent)
		encoder.LogSoftmax(graph[dependent])
	}
	return tags, m.label(t, context, graph, spanning.KBest(graph, k))
}

// label finds the relations of some trees. They share most arcs, and each arc is
// labelled once.
func (m *Model) label(t *neural.Tape, context *neural.Tensor, graph spanning.Graph, unlabelled []spanning.Tree) []Tree {
	var arcs arcList
	rows := map[[2]int]int{}
	for _, tree := range unlabelled {
		for dependent, head := range tree.Heads {
			if _, listed := rows[[2]int{head, dependent}]; !listed && dependent > 0 {
				rows[[2]int{head, dependent}] = len(arcs.heads)
				arcs.add(0, head, dependent)
			}
		}
	}
	scores := m.network.relationScores(t, context, arcs)
	names := make([]string, scores.Rows)
	for row := range names {
		names[row] = m.bestRelation(scores.Row(row), placeOf(arcs.heads[row], arcs.dependents[row]))
	}

	trees := make([]Tree, len(unlabelled))
	for i, tree := range unlabelled {
		trees[i].Score = tree.Score
		for word, head := range tree.Heads[1:] {
			trees[i].Arcs = append(trees[i].Arcs, Arc{head - 1, names[rows[[2]int{head, word + 1}]], float64(graph[word+1][head])})
		}
	}
	return trees
}

// bestRelation chooses among the relations that the treebank has in this place.
// In Universal Dependencies that keeps "root" at the root and "conj" to the right.
func (m *Model) bestRelation(scores []float32, p place) string {
	name, best := "dep", float32(impossible)
	for i, relation := range m.tables.Relations {
		if relation.Places&p != 0 && scores[i] > best {
			name, best = relation.Name, scores[i]
		}
	}
	return name
}

package syntax

import (
	"math/bits"

	"github.com/coppice-mt/coppice/internal/base/neural"
	"github.com/coppice-mt/coppice/internal/base/vector"
	"github.com/coppice-mt/coppice/text/parser/internal/encoder"
)

// shapeFor returns the sizes of the network for a treebank of so many words. A few
// pages of text have too little to teach to a network of full size.
func shapeFor(words int) encoder.Shape {
	if words < 2000 {
		return encoder.Shape{Width: 32, Cells: 32, Layers: 2}
	}
	return encoder.Shape{Width: 128, Cells: 128, Layers: 2}
}

// network holds the layers. A sentence passes through them with one more word in
// front, the root, so position 0 is the root and position i is word i−1.
type network struct {
	weights neural.Parameters
	encoder *encoder.Encoder
	tags    neural.Layer

	asHead, asDependent, query neural.Layer // for arcs

	ofHead, ofDependent, relations neural.Layer // for their relations
	ofDistance                     *neural.Tensor
}

func newNetwork(shape encoder.Shape, features, tagColumns, relations int) *network {
	n := new(network)
	w, context, hidden := &n.weights, 2*shape.Cells, shape.Cells
	n.encoder = encoder.New(w, features, shape)
	n.tags = w.Layer(context, vector.Padded(tagColumns))
	n.asHead = w.Layer(context, hidden)
	n.asDependent = w.Layer(context, hidden)
	n.query = w.Layer(hidden, hidden+distances)
	n.ofHead = w.Layer(context, hidden)
	n.ofDependent = w.Layer(context, hidden)
	n.ofDistance = w.Table(distances, hidden)
	n.relations = w.Layer(hidden, vector.Padded(relations))
	return n
}

// distances is the number of classes of [distance].
const distances = 32

// distance classes an arc by its direction and its length, short ones exactly.
func distance(head, dependent int) int {
	if head == 0 {
		return 0
	}
	length := max(head-dependent, dependent-head)
	if length > 8 {
		length = min(5+bits.Len(uint(length)), distances/2-1)
	}
	if head < dependent {
		return length
	}
	return distances/2 + length
}

// arcScorer scores all arcs of a batch. The score is biaffine (Dozat and Manning
// 2017): a dependent asks a query, and a head answers with its dot product. The
// last columns of the query say how the dependent likes each distance, which a
// small encoder would be slow to learn by itself.
type arcScorer struct {
	tape           *neural.Tape
	queries, heads *neural.Tensor
}

func (n *network) arcScorer(t *neural.Tape, context *neural.Tensor) arcScorer {
	dependents := t.Swish(t.Linear(context, n.asDependent))
	heads := t.Swish(t.Linear(context, n.asHead))
	return arcScorer{t, t.Linear(dependents, n.query), heads}
}

const (
	arcScale   = 0.25 // keeps the first dot products small
	impossible = -1e9
)

// scores returns, for the sentence in some rows of the batch, a row for each
// dependent with a column for each head.
func (s arcScorer) scores(from, to int) vector.Matrix {
	size := to - from
	queries := s.queries.RowRange(from, to)
	heads := s.tape.Matrix(s.heads.Cols, vector.Padded(size))
	scores := s.tape.Matrix(size, vector.Padded(size))
	vector.Transpose(heads, s.heads.RowRange(from, to))
	vector.MulAdd(scores, queries.ColRange(0, s.heads.Cols), heads)
	scores = scores.ColRange(0, size)
	for dependent := range size {
		row := scores.Row(dependent)
		liking := queries.Row(dependent)[s.heads.Cols:]
		for head := range row {
			row[head] = arcScale*row[head] + liking[distance(head, dependent)]
		}
		row[dependent] = impossible
	}
	return scores
}

// passBack takes the gradient of the scores of a sentence, which it overwrites.
func (s arcScorer) passBack(from, to int, gradient vector.Matrix) {
	queries := s.queries.Grad.RowRange(from, to)
	for dependent := range gradient.Rows {
		liking := queries.Row(dependent)[s.heads.Cols:]
		for head, g := range gradient.Row(dependent) {
			liking[distance(head, dependent)] += g
		}
		vector.Affine(gradient.Row(dependent), arcScale, 0)
	}
	vector.MulAdd(queries.ColRange(0, s.heads.Cols), gradient, s.heads.RowRange(from, to))
	vector.TransposedMulAdd(s.heads.Grad.RowRange(from, to), gradient, s.queries.RowRange(from, to).ColRange(0, s.heads.Cols))
}

// arcList names arcs by the rows of their ends in a batch.
type arcList struct {
	heads, dependents []int
	distances         [][]int32
}

// add adds an arc of the sentence that starts at the given row.
func (l *arcList) add(start, head, dependent int) {
	l.heads, l.dependents = append(l.heads, start+head), append(l.dependents, start+dependent)
	l.distances = append(l.distances, []int32{int32(distance(head, dependent))})
}

// relationScores returns a row for each arc, with a column for each relation.
func (n *network) relationScores(t *neural.Tape, context *neural.Tensor, arcs arcList) *neural.Tensor {
	heads := t.Select(t.Linear(context, n.ofHead), arcs.heads)
	dependents := t.Select(t.Linear(context, n.ofDependent), arcs.dependents)
	hidden := t.Swish(t.Sum(heads, dependents, t.Bags(n.ofDistance, arcs.distances)))
	return t.Linear(hidden, n.relations)
}

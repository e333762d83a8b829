package syntax

import (
	"math/bits"

	"github.com/coppice-mt/coppice/internal/base/vector"
	"github.com/coppice-mt/coppice/text/parser/internal/neural"
)

// The sizes of the network. They are part of the file format.
var (
	encoderShape = neural.Shape{Width: int(neural.Knob("WIDTH", 128)), Cells: int(neural.Knob("CELLS", 128)), Layers: int(neural.Knob("LAYERS", 2)), Dropout: float32(neural.Knob("DROP", 0.25))}
	hiddenDrop   = float32(neural.Knob("HDROP", 0.15))
)

const (
	arcWidth      = 128
	relationWidth = 128
	distances     = 32 // the classes of [distance]
)

// network holds the layers. A sentence passes through them with one more word in
// front, the root, so position 0 is the root and position i is word i−1.
type network struct {
	weights neural.Weights
	encoder neural.Encoder
	tags    neural.Linear

	asHead, asDependent, query neural.Linear // for arcs

	ofHead, ofDependent, relations neural.Linear // for their relations
	ofDistance                     neural.Embedding
}

func newNetwork(features, tagColumns, relations int) *network {
	n := new(network)
	w, context := &n.weights, 2*encoderShape.Cells
	n.encoder = neural.NewEncoder(w, features, encoderShape)
	n.tags = neural.NewLinear(w, context, tagColumns)
	n.asHead = neural.NewLinear(w, context, arcWidth)
	n.asDependent = neural.NewLinear(w, context, arcWidth)
	n.query = neural.NewLinear(w, arcWidth, arcWidth+distances)
	n.ofHead = neural.NewLinear(w, context, relationWidth)
	n.ofDependent = neural.NewLinear(w, context, relationWidth)
	n.ofDistance = neural.NewEmbedding(w, distances, relationWidth)
	n.relations = neural.NewLinear(w, relationWidth, relations)
	return n
}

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
	queries, heads neural.Node
}

func (n *network) arcScorer(t *neural.Tape, context neural.Node) arcScorer {
	hidden := func(layer neural.Linear) neural.Node {
		return t.Dropout(t.Rectify(layer.Apply(t, context)), hiddenDrop)
	}
	return arcScorer{t, n.query.Apply(t, hidden(n.asDependent)), hidden(n.asHead)}
}

const (
	arcScale   = 0.25 // keeps the first dot products small
	impossible = -1e9
)

// scores returns, for the sentence in some rows of the batch, a row for each
// dependent with a column for each head.
func (s arcScorer) scores(from, to int) vector.Matrix {
	size := to - from
	queries := s.queries.Value.RowRange(from, to)
	heads, scores := s.tape.Matrix(arcWidth, vector.Padded(size)), s.tape.Matrix(size, vector.Padded(size))
	vector.Transpose(heads, s.heads.Value.RowRange(from, to))
	vector.MulAdd(scores, queries.ColRange(0, arcWidth), heads)
	scores = scores.ColRange(0, size)
	for dependent := range size {
		row, liking := scores.Row(dependent), queries.Row(dependent)[arcWidth:]
		for head := range row {
			row[head] = arcScale*row[head] + liking[distance(head, dependent)]
		}
		row[dependent] = impossible
	}
	return scores
}

// passBack takes the gradient of the scores of a sentence, which it overwrites.
func (s arcScorer) passBack(from, to int, gradient vector.Matrix) {
	queries := s.queries.Gradient.RowRange(from, to)
	for dependent := range gradient.Rows {
		liking := queries.Row(dependent)[arcWidth:]
		for head, g := range gradient.Row(dependent) {
			liking[distance(head, dependent)] += g
		}
		vector.Affine(gradient.Row(dependent), arcScale, 0)
	}
	vector.MulAdd(queries.ColRange(0, arcWidth), gradient, s.heads.Value.RowRange(from, to))
	vector.TransposedMulAdd(s.heads.Gradient.RowRange(from, to), gradient, s.queries.Value.RowRange(from, to).ColRange(0, arcWidth))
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
func (n *network) relationScores(t *neural.Tape, context neural.Node, arcs arcList) neural.Node {
	ends := t.Sum(t.Select(n.ofHead.Apply(t, context), arcs.heads), t.Select(n.ofDependent.Apply(t, context), arcs.dependents))
	hidden := t.Rectify(t.Sum(ends, n.ofDistance.Apply(t, arcs.distances)))
	return n.relations.Apply(t, t.Dropout(hidden, hiddenDrop))
}

package transducer

import (
	"encoding/binary"
	"errors"
	"math"
	"math/bits"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/internal/base/intern"
	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
)

// This file gives a scored chart its stored form: the made words and rules, the
// distinct steps, and then the nodes with their edges. Reading it is most of the
// work of answering from a scored store, so it is plain varints, uncompressed.

// AppendScored appends the stored form of a scored chart. That leaves out the
// whole forest and the weights, and refers to rules, words and features by number.
func (c *Chart) AppendScored(data []byte) []byte {
	w, x, g := formWriter(data), c.scored, c.forest.Graph()
	w.strings(c.made.words.List())
	w.strings(c.made.labels.List())
	writeNumbers(&w, c.made.formOf)
	writeLists(&w, &c.made.yields)
	writeLists(&w, &c.made.shapes)

	writeNumbers(&w, x.localIDs)
	writeLists(&w, &x.stepIDs)
	w.floats(x.stepValues.items)
	var edge rtg.EdgeID
	for _, step := range x.steps {
		w.uint(int(step.Edge - edge))
		w.uint(int(step.Choice))
		edge = step.Edge
	}

	writeNumbers(&w, x.rowIDs)
	w.uint(g.NumNodes())
	w.uint(g.NumEdges())
	for n := range rtg.NodeID(g.NumNodes()) {
		first, end := g.Edges(n)
		w.uint(int(end - first))
		for e := first; e < end; e++ {
			w.uint(int(x.stepOf[e]))
			for _, tail := range g.Tails(e) {
				w.uint(int(n - tail))
			}
		}
	}
	w.floats(x.rowData)
	return append(w, make([]byte, padding)...)
}

// padding lets the reader take eight bytes at once for any number.
const padding = 8

var errMalformedScores = errors.New("the scored forest is malformed")

// ReadScored returns the chart that [Chart.AppendScored] wrote, under the scorer's
// weights. It evaluates no feature. The forest must be the whole one, and the
// scorer must have the model and the features, in their order, of the one then.
func (s *Scorer) ReadScored(f *forest.Forest, data []byte) (*Chart, error) {
	r := &formReader{data: data}
	x := new(scoredPart)
	c := &Chart{scorer: s, forest: f, scored: x}
	r.strings(&c.made.words)
	r.strings(&c.made.labels)
	c.made.formOf = readNumbers[Token](r)
	c.made.yields, c.made.shapes = readLists[Token](r), readLists[int32](r)

	x.localIDs, x.stepIDs = readNumbers[int32](r), readLists[int32](r)
	x.stepValues = lists[float64]{r.floats(len(x.stepIDs.items)), x.stepIDs.ends}
	x.steps = make([]kbest.Step, x.stepIDs.len())
	edge := 0
	for i := range x.steps {
		edge += r.below(f.Graph().NumEdges() - edge)
		x.steps[i] = kbest.Step{Edge: rtg.EdgeID(edge), Choice: RuleID(r.below(s.model.NumRules() + int(c.made.yields.len())))}
	}

	x.rowIDs = readNumbers[int32](r)
	g := x.readGraph(r, f.Graph())
	x.rowData = r.floats(len(x.stepOf) * len(x.rowIDs))
	if r.bad || len(r.data)-r.at != padding || len(c.made.formOf) != c.made.words.Len() || c.made.shapes.len() != c.made.yields.len() {
		return nil, errMalformedScores
	}
	if err := c.finishScored(g); err != nil {
		return nil, err
	}
	return c, nil
}

// readGraph reads the nodes and their edges, and notes each edge's step.
func (x *scoredPart) readGraph(r *formReader, whole *rtg.Graph) *rtg.Graph {
	g := new(rtg.Graph)
	nodes := r.count()
	edges := r.count()
	g.Grow(nodes, edges, 2*edges)
	x.stepOf = make([]int32, 0, edges)
	var tails []rtg.NodeID
	for n := range nodes {
		for range r.count() {
			step := r.below(len(x.steps))
			if r.bad {
				return g
			}
			tails = tails[:0]
			for range whole.Tails(x.steps[step].Edge) {
				tails = append(tails, rtg.NodeID(n-r.uint()))
			}
			x.stepOf = append(x.stepOf, int32(step))
			g.AddEdge(tails...)
		}
		g.AddNode()
	}
	return g
}

type formWriter []byte

func (w *formWriter) uint(n int) { *w = binary.AppendUvarint(*w, uint64(n)) }

func (w *formWriter) strings(list []string) {
	w.uint(len(list))
	for _, s := range list {
		w.uint(len(s))
		*w = append(*w, s...)
	}
}

// floats writes each number exactly, as a length and its leading bytes. The last
// bytes of most are zero, as they are counts or come from 32-bit models.
func (w *formWriter) floats(values []float64) {
	for _, value := range values {
		pattern := math.Float64bits(value)
		zeros := bits.TrailingZeros64(pattern) / 8
		*w = binary.BigEndian.AppendUint64(append(*w, byte(8-zeros)), pattern)
		*w = (*w)[:len(*w)-zeros]
	}
}

func writeNumbers[T ~int32](w *formWriter, numbers []T) {
	w.uint(len(numbers))
	for _, n := range numbers {
		w.uint(int(uint32(n<<1 ^ n>>31))) // small negative numbers stay short
	}
}

func writeLists[T listNumber](w *formWriter, l *lists[T]) {
	writeNumbers(w, l.items)
	w.uint(len(l.ends))
	for i := range l.len() {
		w.uint(len(l.at(i)))
	}
}

type listNumber interface {
	~int32
	blob.Number
}

// formReader reads what a formWriter wrote. At a fault it turns bad and reads zeros.
type formReader struct {
	data []byte
	at   int
	bad  bool
}

func (r *formReader) fail() int {
	r.at, r.bad = len(r.data), true
	return 0
}

func (r *formReader) uint() int {
	if r.at < len(r.data) && r.data[r.at] < 0x80 {
		r.at++
		return int(r.data[r.at-1])
	}
	return r.longUint()
}

func (r *formReader) longUint() int {
	n := 0
	for shift := 0; shift < 35 && r.at < len(r.data); shift += 7 {
		b := r.data[r.at]
		r.at++
		n |= int(b&0x7f) << shift
		if b < 0x80 {
			return n
		}
	}
	return r.fail()
}

func (r *formReader) below(limit int) int {
	if n := r.uint(); n >= 0 && n < limit {
		return n
	}
	return r.fail()
}

// count reads the number of things that take a byte or more each.
func (r *formReader) count() int { return r.below(len(r.data) - r.at) }

func (r *formReader) strings(into *intern.Strings) {
	for range r.count() {
		length := r.count()
		end := min(r.at+length, len(r.data))
		into.ID(string(r.data[r.at:end]))
		r.at = end
	}
}

func (r *formReader) floats(n int) []float64 {
	rest := r.data[r.at:]
	if n > len(rest) {
		return make([]float64, r.fail())
	}
	values := make([]float64, n)
	for i := range values {
		if len(rest) <= padding || rest[0] > 8 {
			r.fail()
			return values
		}
		length := uint(rest[0])
		values[i] = math.Float64frombits(binary.BigEndian.Uint64(rest[1:]) &^ (math.MaxUint64 >> (8 * length)))
		rest = rest[1+length:]
	}
	r.at = len(r.data) - len(rest)
	return values
}

func readNumbers[T ~int32](r *formReader) []T {
	numbers := make([]T, r.count())
	for i := range numbers {
		n := uint32(r.uint())
		numbers[i] = T(n>>1) ^ -T(n&1)
	}
	return numbers
}

func readLists[T listNumber](r *formReader) lists[T] {
	l := lists[T]{items: readNumbers[T](r)}
	l.ends = make([]uint32, r.count())
	end := 0
	for i := range l.ends {
		end += r.below(len(l.items) - end + 1)
		l.ends[i] = uint32(end)
	}
	return l
}

package exact

// meter counts the work and the memory of a search. It counts operations and
// objects, never seconds or the heap, so a search ends at the same place on any
// machine.
type meter struct {
	work, workLimit  int
	bytes, byteLimit int
	// transientBytes are those of an intersection, which does not outlast its round.
	transientBytes int
}

// What each operation counts as, in additions and comparisons.
const (
	ruleWork        = 400 // reading a rule from the chart
	evaluationWork  = 8   // adding up the score of a rule in the relaxation
	cacheWork       = 10  // asking a hash table or a cache
	lookupWork      = 50  // asking a language model
	queueWork       = 60  // putting something in its place in a queue or a sorted list
	combinationWork = 30  // applying a rule to items
	stepWork        = 300 // scoring one step of a whole derivation afresh
)

// What each object counts as, in bytes, with its share of tables and of slack.
const (
	ruleBytes         = 400 // with its segments
	contextBytes      = 64
	pointContextBytes = 100
	arcBytes          = 20
	leftSideBytes     = 100
	candidateBytes    = 24
	memoBytes         = 56
	itemBytes         = 48
	edgeBytes         = 40
)

// workPerByte ties the limit on memory to the budget.
const workPerByte = 4

func newMeter(budget int) *meter { return &meter{workLimit: budget, byteLimit: budget / workPerByte} }

func (m *meter) exhausted() bool {
	return m.work > m.workLimit || m.bytes+m.transientBytes > m.byteLimit
}

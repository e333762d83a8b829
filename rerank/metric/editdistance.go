package metric

import "math"

const (
	editBeam    = 25 // cells filled on each side of the diagonal
	unreachable = math.MaxInt32 / 2
)

// editTable finds the Levenshtein distance from hypotheses of one length to a
// reference, within a band round the diagonal. Row i is about the first i words
// of the hypothesis, so a new hypothesis keeps the rows of the prefix that it
// shares with the last one.
type editTable struct {
	reference, words []int32
	rows             []editRow
}

type editRow struct {
	first int // the column of costs[0]
	costs []int32
}

func (r *editRow) at(column int) int32 {
	if i := column - r.first; i >= 0 && i < len(r.costs) {
		return r.costs[i]
	}
	return unreachable
}

func newEditTable(length int, reference []int32) *editTable {
	t := &editTable{reference: reference, rows: make([]editRow, length+1)}
	slope := float64(len(reference)) / float64(length)
	beam := editBeam
	if slope/2 > editBeam { // keep the bands of adjacent rows in touch
		beam = int(math.Ceil(slope/2 + editBeam))
	}
	for i := range t.rows {
		diagonal := int(float64(i) * slope)
		first := max(0, diagonal-beam)
		end := min(len(reference)+1, diagonal+beam)
		if i == 0 || i == length {
			end = len(reference) + 1
		}
		t.rows[i] = editRow{first, make([]int32, end-first)}
	}
	for j := range t.rows[0].costs {
		t.rows[0].costs[j] = int32(j)
	}
	return t
}

func (t *editTable) distance(words []int32) int {
	for i := sharedPrefix(t.words, words); i < len(words); i++ {
		above, row := &t.rows[i], &t.rows[i+1]
		cost := int32(unreachable)
		for k := range row.costs {
			j := row.first + k
			cost = min(cost, above.at(j)) + 1
			if j > 0 {
				cost = min(cost, above.at(j-1)+mismatch(words[i], t.reference[j-1]))
			}
			row.costs[k] = cost
		}
	}
	t.words = append(t.words[:0], words...)
	return int(t.rows[len(words)].at(len(t.reference)))
}

func mismatch(a, b int32) int32 {
	if a == b {
		return 0
	}
	return 1
}

// alignment is a cheapest way to edit a hypothesis into its reference.
type alignment struct {
	partner []int  // per reference word, the hypothesis word at or before its place, or -1
	wrong   []bool // per hypothesis word, whether it is replaced or deleted
	missed  []bool // per reference word, whether it is put in or substituted
}

// align traces back the last hypothesis given to distance. Among equal edits it
// takes a substitution before a deletion before an insertion.
func (t *editTable) align() alignment {
	i, j := len(t.words), len(t.reference)
	a := alignment{make([]int, j), make([]bool, i), make([]bool, j)}
	for i > 0 || j > 0 {
		cost := t.rows[i].at(j)
		switch {
		case i > 0 && j > 0 && cost == t.rows[i-1].at(j-1)+mismatch(t.words[i-1], t.reference[j-1]):
			i, j = i-1, j-1
			differ := t.words[i] != t.reference[j]
			a.partner[j], a.wrong[i], a.missed[j] = i, differ, differ
		case j == 0 || i > 0 && cost == t.rows[i-1].at(j)+1:
			i--
			a.wrong[i] = true
		default:
			j--
			a.partner[j], a.missed[j] = i-1, true
		}
	}
	return a
}

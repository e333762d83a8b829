package transducer

import (
	"math"
	"slices"
)

// A quantised model stores each value of a feature as one of 256 levels, in one
// byte and not eight (Federico and Bertoldi 2006). The levels are chosen for each
// feature from a fine histogram of its values, by joining neighbouring cells. So a
// feature with few values, such as a count of words, keeps them exactly.

const (
	maxLevels = 256
	// The histogram has cellsPerOctave cells each time that 1+|value| doubles, for
	// so many octaves on either side of zero.
	cellBits       = 8
	cellsPerOctave = 1 << cellBits
	octaves        = 16
	numCells       = 2 * octaves * cellsPerOctave
)

// cellOf returns the cell of a value. Higher values have higher cells.
func cellOf(value float64) int {
	// The exponent and first bits of a float are a cheap logarithm.
	const fractionBits = 52
	distance := (math.Float64bits(1+math.Abs(value)) - math.Float64bits(1)) >> (fractionBits - cellBits)
	away := int(min(distance, numCells/2-1))
	if value < 0 {
		return numCells/2 - 1 - away
	}
	return numCells/2 + away
}

// histogram holds the values of one feature.
type histogram struct {
	cells [numCells]struct{ count, mean float64 }
	codes [numCells]uint8
}

func (h *histogram) add(value float64) {
	cell := &h.cells[cellOf(value)]
	cell.count++
	if value != cell.mean { // a running mean of equal values is exactly that value
		cell.mean += (value - cell.mean) / cell.count
	}
}

// level is a run of cells that will share a code.
type level struct {
	firstCell    int
	weight, mean float64
}

// costOfJoining is by how much the weighted squared error grows (Ward 1963).
func costOfJoining(a, b level) float64 {
	return a.weight * b.weight / (a.weight + b.weight) * (a.mean - b.mean) * (a.mean - b.mean)
}

// chooseLevels returns the value that each code stands for, and sets the codes.
func (h *histogram) chooseLevels() []float64 {
	var levels []level
	for i, cell := range &h.cells {
		// Rules that were seen once are most of a table, but not of those that get
		// used. The root keeps their values from taking all the levels.
		if cell.count > 0 {
			levels = append(levels, level{i, math.Sqrt(cell.count), cell.mean})
		}
	}
	for len(levels) > maxLevels {
		cheapest, least := 0, math.Inf(1)
		for i := range len(levels) - 1 {
			if cost := costOfJoining(levels[i], levels[i+1]); cost < least {
				cheapest, least = i, cost
			}
		}
		a, b := &levels[cheapest], levels[cheapest+1]
		a.weight += b.weight
		a.mean += (b.mean - a.mean) * b.weight / a.weight
		levels = slices.Delete(levels, cheapest+1, cheapest+2)
	}
	values := make([]float64, len(levels))
	for code, l := range levels {
		values[code] = l.mean
		for cell := l.firstCell; cell < numCells; cell++ {
			h.codes[cell] = uint8(code)
		}
	}
	return values
}

// quantiser holds a histogram for each feature, by its number.
type quantiser struct{ histograms []*histogram }

// maxQuantised is the most features of a table that is quantised. A histogram takes 136 kB.
const maxQuantised = 256

func (q *quantiser) add(feature int32, value float64) {
	if int(feature) == len(q.histograms) {
		q.histograms = append(q.histograms, new(histogram))
	}
	q.histograms[feature].add(value)
}

// levels returns the levels of each feature. Code can be called after that.
func (q *quantiser) levels() (all lists[float64]) {
	for _, h := range q.histograms {
		all.add(h.chooseLevels()...)
	}
	return all
}

func (q *quantiser) code(feature int32, value float64) uint8 {
	return q.histograms[feature].codes[cellOf(value)]
}

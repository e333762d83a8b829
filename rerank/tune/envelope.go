package tune

// line is the score of a translation as the weights move along a direction:
// intercept + slope·step.
type line struct {
	intercept, slope float64
	id               int32
}

func (l line) at(step float64) float64 { return l.intercept + l.slope*step }

// segment is a part of an upper envelope: its line is the highest from this
// step up to that of the next segment.
type segment struct {
	line
	from float64
}

// appendEnvelope appends the upper envelope of the lines over the steps from
// -reach to reach, and leaves lines in disorder. Of equal lines it takes that
// with the lowest id; a line that is highest at a single point only is left out.
//
// Och sorts the lines by slope. Few of them reach the envelope, though, so it is
// quicker to split as quickhull does: where two lines of the envelope cross,
// every line not above the crossing is out of the race between them.
func appendEnvelope(envelope []segment, lines []line, reach float64) []segment {
	if len(lines) == 0 {
		return envelope
	}
	left, right := highest(lines, -reach, 1), highest(lines, reach, -1)
	envelope = append(envelope, segment{left, -reach})
	if left.slope >= right.slope {
		return envelope
	}
	return appendBetween(envelope, lines, left, right)
}

// highest returns the line that is highest just to the right (side 1) or to the
// left (side -1) of a step.
func highest(lines []line, step, side float64) line {
	best, top := lines[0], lines[0].at(step)
	for _, l := range lines[1:] {
		y := l.at(step)
		if y > top || y == top && (l.slope*side > best.slope*side || l.slope == best.slope && l.id < best.id) {
			best, top = l, y
		}
	}
	return best
}

// appendBetween appends the segments after left, up to and including right.
func appendBetween(envelope []segment, lines []line, left, right line) []segment {
	rise, run := left.intercept-right.intercept, right.slope-left.slope
	above := 0
	for i, l := range lines {
		// Multiplying out the division keeps ties between whole numbers exact.
		if (l.intercept-left.intercept)*run+(l.slope-left.slope)*rise > 0 && left.slope < l.slope && l.slope < right.slope {
			lines[i], lines[above] = lines[above], l
			above++
		}
	}
	if above == 0 {
		return append(envelope, segment{right, rise / run})
	}
	lines = lines[:above]
	middle := farthest(lines, rise, run)
	return appendBetween(appendBetween(envelope, lines, left, middle), lines, middle, right)
}

// farthest is highest at the step rise/run, on its right side, without dividing.
func farthest(lines []line, rise, run float64) line {
	best := lines[0]
	for _, l := range lines[1:] {
		lead := (l.intercept-best.intercept)*run + (l.slope-best.slope)*rise
		if lead > 0 || lead == 0 && (l.slope > best.slope || l.slope == best.slope && l.id < best.id) {
			best = l
		}
	}
	return best
}

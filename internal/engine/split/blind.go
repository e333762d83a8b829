package split

// slack is how far from its proportional place a cut without links may be moved.
const slack = 40

// WithoutLinks returns segments of at most limit words a side, for a pair that is
// too long even to align. It cuts both sides in proportion, at the nearest end of
// a sentence. The limit must be well above twice the slack of 40 words.
func WithoutLinks(source, target []string, limit int) []Segment {
	if max(len(source), len(target)) <= limit {
		return []Segment{{Span{0, len(source)}, Span{0, len(target)}}}
	}
	segments := make([]Segment, 1+max(len(source), len(target))/(limit-2*slack))
	var last Segment
	for k := range segments {
		last.Source = Span{last.Source.To, max(last.Source.To, nearestEnd(source, k+1, len(segments)))}
		last.Target = Span{last.Target.To, max(last.Target.To, nearestEnd(target, k+1, len(segments)))}
		segments[k] = last
	}
	return segments
}

// nearestEnd returns the best place for a cut after so many of some equal parts.
func nearestEnd(words []string, part, parts int) int {
	home := len(words) * part / parts
	if part == parts {
		return home
	}
	best, most := home, 0.0
	for at := max(home-slack, 1); at < min(home+slack, len(words)); at++ {
		distance := float64(max(at-home, home-at)) / slack
		if gain := gainAfter(words[at-1]) * (1 - distance); gain > most {
			best, most = at, gain
		}
	}
	return best
}

package align

// Quality compares links with manual ones, over any number of sentence pairs
// (Och and Ney 2003). The zero value has seen none.
type Quality struct {
	found, sure, foundSure, foundAllowed int
}

// Add counts one pair. All three lists must be sorted, as [ParseLinks] and
// [Aligner.Align] give them.
func (q *Quality) Add(found, sure, possible []Link) {
	q.found += len(found)
	q.sure += len(sure)
	for _, l := range found {
		if contains(sure, l) {
			q.foundSure++
			q.foundAllowed++
		} else if contains(possible, l) {
			q.foundAllowed++
		}
	}
}

// Precision returns the share of the links found that are sure or possible.
func (q *Quality) Precision() float64 { return share(q.foundAllowed, q.found) }

// Recall returns the share of the sure links that were found.
func (q *Quality) Recall() float64 { return share(q.foundSure, q.sure) }

// ErrorRate returns the alignment error rate, from 0 to 1.
func (q *Quality) ErrorRate() float64 { return 1 - share(q.foundSure+q.foundAllowed, q.found+q.sure) }

func share(part, whole int) float64 {
	if whole == 0 {
		return 1
	}
	return float64(part) / float64(whole)
}

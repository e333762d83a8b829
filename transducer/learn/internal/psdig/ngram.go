package psdig

import "github.com/coppice-mt/coppice/transducer/internal/heads"

// NGrams visits the pairs of n-grams that have a link to each other and none to
// any other word, and that are connected in their trees (section 3.4).
func NGrams(p *Pair, limits Limits, visit Visitor) {
	links := newLinkCounts(p)
	positions := make([]int, max(len(p.Source.Words), p.TargetWords))
	for i := range positions {
		positions[i] = i
	}
	for from := range p.Source.Words {
		for to := from + 1; to <= len(p.Source.Words) && to-from <= limits.Size; to++ {
			source := span{from, to}
			if !connected(p.Source, source) {
				continue
			}
			eachImage(links, source, limits.Size, func(target span) {
				if limits.admit(to-from, target.to-target.from) && (p.Target == nil || connected(p.Target, target)) {
					visit(positions[from:to], positions[target.from:target.to])
				}
			})
		}
	}
}

// connected reports whether just one word of a span has its head outside it.
func connected(s *heads.Sentence, words span) bool {
	roots := 0
	for _, w := range s.Words[words.from:words.to] {
		if w.Head < words.from || w.Head >= words.to {
			roots++
		}
	}
	return roots == 1
}

// eachImage visits the target spans of at most size words that are consistent with
// a source span: the tightest, and those that add words without links.
func eachImage(links linkCounts, source span, size int, visit func(span)) {
	words := links.width - 1
	all := links.between(source, span{0, words})
	if all == 0 {
		return
	}
	first := 0
	for links.between(source, span{first, first + 1}) == 0 {
		first++
	}
	for from := first; from >= 0 && first-from < size; from-- {
		for to := first + 1; to <= words && to-from <= size; to++ {
			if target := (span{from, to}); links.between(source, target) == all && links.touching(source, target) == 2*all {
				visit(target)
			}
		}
	}
}

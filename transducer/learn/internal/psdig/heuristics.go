package psdig

import (
	"cmp"
	"math"
	"slices"

	"github.com/coppice-mt/coppice/transducer/internal/heads"
)

// The heuristics of section 3.3, which say how well two words suit a cut.
const (
	bias        = iota // always 1
	inside             // of the links that touch either subtree, the share between the two
	outside            // the same for the rest of the two trees
	penalty            // ln(1 + the links between one subtree and the rest of the other tree)
	entropy            // of the source word's translations
	tagTemplate        // 1 if the tags are highly likely to match
	translation        // P(target word | source word)
	aligned            // 1 if the words are linked

	NumHeuristics
)

// likelyTag is the P(target tag | source tag) from which a match is highly likely.
const likelyTag = 0.2

// Vector holds a number for each heuristic.
type Vector = [NumHeuristics]float64

// Statistics holds what the heuristics need to know of a whole corpus. The zero
// value is empty.
type Statistics struct {
	words, tags distributions
	entropies   map[string]float64
}

// distributions counts, for each source item, the target items it is linked to.
type distributions map[string]*distribution

type distribution struct {
	counts map[string]int
	total  int
}

func (ds distributions) add(source, target string) {
	d := ds[source]
	if d == nil {
		d = &distribution{counts: map[string]int{}}
		ds[source] = d
	}
	d.counts[target]++
	d.total++
}

func (d *distribution) probability(target string) float64 {
	if d == nil {
		return 0
	}
	return float64(d.counts[target]) / float64(d.total)
}

// Add counts the links of a pair.
func (s *Statistics) Add(p *Pair) {
	if s.words == nil {
		s.words, s.tags = distributions{}, distributions{}
	}
	for _, l := range p.Links {
		source, target := &p.Source.Words[l.Source], &p.Target.Words[l.Target]
		s.words.add(source.Form.Label, target.Form.Label)
		s.tags.add(source.Tag.Label, target.Tag.Label)
	}
}

// Finish ends the counting. From then on s is safe for concurrent use.
func (s *Statistics) Finish() {
	s.entropies = make(map[string]float64, len(s.words))
	var counts []int
	for word, d := range s.words {
		counts = counts[:0]
		for _, n := range d.counts {
			counts = append(counts, n)
		}
		slices.Sort(counts) // so that the sum does not depend on the map's order
		for _, n := range counts {
			p := float64(n) / float64(d.total)
			s.entropies[word] -= float64(p * math.Log(p))
		}
	}
}

// Each visits every pair of a source word and a target word with its heuristics.
func (s *Statistics) Each(p *Pair, visit func(i, j int, h *Vector)) {
	links := newLinkCounts(p)
	var h Vector
	for i := range p.Source.Words {
		source := &p.Source.Words[i]
		words, tags := s.words[source.Form.Label], s.tags[source.Tag.Label]
		h[bias], h[entropy] = 1, s.entropies[source.Form.Label]
		for j := range p.Target.Words {
			target := &p.Target.Words[j]
			in := links.between(subtree(source), subtree(target))
			across := links.touching(subtree(source), subtree(target)) - 2*in
			h[inside], h[outside] = share(in, across), share(len(p.Links)-in-across, across)
			h[penalty] = math.Log1p(float64(across))
			h[tagTemplate] = 0
			if tags.probability(target.Tag.Label) >= likelyTag {
				h[tagTemplate] = 1
			}
			h[translation] = words.probability(target.Form.Label)
			h[aligned] = float64(links.between(span{i, i + 1}, span{j, j + 1}))
			visit(i, j, &h)
		}
	}
}

func subtree(w *heads.Word) span { return span{int(w.Phrase.From), int(w.Phrase.To)} }

func share(good, bad int) float64 { return float64(good) / float64(max(good+bad, 1)) }

// Probability is the maximum-entropy model of equation 1.
func Probability(coefficients, h *Vector) float64 {
	var sum float64
	for k := range h {
		sum += float64(coefficients[k] * h[k])
	}
	return 1 / (1 + math.Exp(-sum))
}

// Cut is a pair of words at which both trees may be cut.
type Cut struct {
	Source, Target int
	Confidence     float64
}

// Cuts returns the pairs whose probability exceeds the threshold, the likeliest
// first. A word that is in several keeps only the first.
func (s *Statistics) Cuts(p *Pair, coefficients *Vector, threshold float64) []Cut {
	var cuts []Cut
	s.Each(p, func(i, j int, h *Vector) {
		if confidence := Probability(coefficients, h); confidence > threshold {
			cuts = append(cuts, Cut{i, j, confidence})
		}
	})
	slices.SortStableFunc(cuts, func(a, b Cut) int { return cmp.Compare(b.Confidence, a.Confidence) })
	source, target := make([]bool, len(p.Source.Words)), make([]bool, len(p.Target.Words))
	kept := cuts[:0]
	for _, c := range cuts {
		if !source[c.Source] && !target[c.Target] {
			source[c.Source], target[c.Target], kept = true, true, append(kept, c)
		}
	}
	return kept
}

package network

import (
	"maps"

	"github.com/coppice-mt/coppice/internal/base/vector"
	"github.com/coppice-mt/coppice/transducer/internal/bitext"
)

// The softmax over target words is the dearest layer, so it tells apart only the
// common ones. The others fall into classes by their endings, and share their
// class's probability by their counts.
const (
	mostWordClasses   = 1152
	mostEndingClasses = 127
	leastClassCount   = 3
)

// otherClass holds the rare words whose endings are rare too.
const otherClass = 0

// classes are the outputs of the softmax. They follow from the lexicon.
type classes struct {
	ofWord   map[int32]int32
	ofEnding map[string]int32
	// bags holds the rows whose sum is a class's vector. It is padded with empty
	// classes to a width that suits the widest vector instructions.
	bags [][]int32
	// masses holds the summed smoothed counts of each class's words.
	masses []float32
}

// smoothing is added to the count of each target word, seen or not.
const smoothing = 0.5

func newClasses(l *lexicon, attributes attributeList) *classes {
	c := &classes{ofWord: map[int32]int32{}, ofEnding: map[string]int32{}, bags: [][]int32{otherClass: nil}}
	words, endings := map[int32]int{}, map[string]int{}
	for target, count := range l.targetCounts {
		if count >= leastClassCount {
			words[int32(target)] = int(count)
		}
	}
	for _, target := range bitext.Commonest(words, mostWordClasses) {
		c.ofWord[target] = int32(len(c.bags))
		c.bags = append(c.bags, attributes.rows(spelling(targetSpelling, l.targets.At(target))))
	}
	for target, count := range l.targetCounts {
		if _, common := c.ofWord[int32(target)]; !common {
			endings[ending(l.targets.At(int32(target)))] += int(count)
		}
	}
	maps.DeleteFunc(endings, func(_ string, count int) bool { return count < leastClassCount })
	for _, letters := range bitext.Commonest(endings, mostEndingClasses) {
		c.ofEnding[letters] = int32(len(c.bags))
		c.bags = append(c.bags, attributes.rows(spelling(targetSpelling, letters)[1:]))
	}
	for len(c.bags)%(4*vector.Block) != 0 {
		c.bags = append(c.bags, nil)
	}
	c.masses = make([]float32, len(c.bags))
	for target, count := range l.targetCounts {
		c.masses[c.of(int32(target), l.targets.At(int32(target)))] += float32(count) + smoothing
	}
	return c
}

// of returns the class of a word, whose number may be -1.
func (c *classes) of(target int32, form string) int32 {
	if class, common := c.ofWord[target]; common {
		return class
	}
	return c.ofEnding[ending(form)]
}

// share returns the probability of a word within its class.
func (c *classes) share(target, class int32, count float32) float32 {
	if _, common := c.ofWord[target]; common {
		return 1
	}
	return (count + smoothing) / (c.masses[class] + smoothing)
}

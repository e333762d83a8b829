package syntax

import (
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/text/parser/internal/annotated"
	"github.com/coppice-mt/coppice/text/parser/internal/encoder"
)

// Tag is all that the tagger says of a word. An empty field is unset.
type Tag struct {
	Label             string // of its preterminal in a tree
	UPOS, XPOS, Feats string
}

// attribute is one category of a tag with its value, such as Number and Plur.
type attribute struct{ category, value string }

func (tag Tag) attributes() []attribute {
	list := []attribute{{" label", tag.Label}, {" XPOS", tag.XPOS}}
	for feature := range strings.SplitSeq(tag.Feats, "|") {
		if category, _, _ := strings.Cut(feature, "="); feature != "" {
			list = append(list, attribute{category, feature})
		}
	}
	return list
}

// tagset lays out the scores from which a tag is chosen. Each category has a
// softmax of its own, so a rare tag profits from all tags that share a value with
// it. The tagger then takes the best among the whole tags that the treebank has,
// and so never makes up a combination.
type tagset struct {
	// starts gives the first column of each category, which stands for its absence,
	// and then the number of columns.
	starts []int
	values [][]choice // of each tag, without the categories that it lacks
}

// choice is a value of a category, both by number.
type choice struct{ category, value int }

func newTagset(tags []Tag) tagset {
	var categories annotated.Inventory[string]
	var values []annotated.Inventory[string]
	set := tagset{starts: []int{0}, values: make([][]choice, len(tags))}
	for i, tag := range tags {
		for _, a := range tag.attributes() {
			category := categories.Number(a.category)
			if category == len(values) {
				values = append(values, annotated.Inventory[string]{})
				values[category].Number("")
			}
			set.values[i] = append(set.values[i], choice{category, values[category].Number(a.value)})
		}
	}
	for _, inventory := range values {
		set.starts = append(set.starts, set.columns()+len(inventory.Values))
	}
	return set
}

func (s tagset) columns() int { return s.starts[len(s.starts)-1] }

// best returns the most probable tag. A softmax only shifts the logarithms of its
// probabilities, so it is enough to sum each value's lead over absence.
func (s tagset) best(scores []float32) int {
	sums := make([]float32, len(s.values))
	for tag, choices := range s.values {
		for _, c := range choices {
			start := s.starts[c.category]
			sums[tag] += scores[start+c.value] - scores[start]
		}
	}
	return slices.Index(sums, slices.Max(sums))
}

// detailWeight is what any other category counts in the loss, beside the first.
const detailWeight = 0.5

// loss sets the gradient of the scores of a word that has the given tag.
func (s tagset) loss(gradient, scores []float32, tag int) {
	right := make([]int, len(s.starts)-1)
	for _, c := range s.values[tag] {
		right[c.category] = c.value
	}
	for category, value := range right {
		from := s.starts[category]
		to := s.starts[category+1]
		weight := float32(detailWeight)
		if category == 0 {
			weight = 1
		}
		encoder.CrossEntropy(gradient[from:to], scores[from:to], value, weight)
	}
}

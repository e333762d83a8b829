package syntax

import (
	"context"
	"fmt"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/neural"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/text/parser/internal/annotated"
	"github.com/coppice-mt/coppice/text/parser/internal/encoder"
)

// TagOf returns the tag that a treebank gives a word.
func TagOf(word tree.Dependency) Tag {
	return Tag{word.Tag, word.Word.Factor(tree.Tag), word.Word.Factor(tree.FineTag), word.Word.Factor(tree.Feats)}
}

// example is a word to learn from.
type example struct {
	bag, lowered        []int32 // its features as written, and in lower case
	tag, head, relation int     // the head counts from 1, after the root
}

// Trainer learns a model.
type Trainer struct {
	// Model may be used between epochs, to see how far it has come.
	Model     *Model
	sentences [][]example
}

// NewTrainer takes the tags, relations and vocabulary from a treebank.
func NewTrainer(sentences []annotated.Sentence) (*Trainer, error) {
	forms, words := map[string]int{}, 0
	for _, s := range sentences {
		words += len(s.Words)
		for _, word := range s.Words {
			forms[word.Word.Label]++
		}
	}
	vocabulary, features := encoder.CountFeatures(forms, 1)
	bags := map[string]example{}
	for form := range forms {
		bags[form] = example{bag: vocabulary.Bag(form), lowered: vocabulary.Bag(strings.ToLower(form))}
	}

	trainer := new(Trainer)
	var tags annotated.Inventory[Tag]
	var names annotated.Inventory[string]
	var relations []Relation
	for _, s := range sentences {
		if len(s.Words) > MaxWords {
			continue
		}
		examples := make([]example, len(s.Words))
		for i, word := range s.Words {
			e := bags[word.Word.Label]
			e.tag, e.head, e.relation = tags.Number(TagOf(word)), word.Head+1, names.Number(word.Relation)
			if e.relation == len(relations) {
				relations = append(relations, Relation{Name: word.Relation})
			}
			relations[e.relation].Places |= placeOf(e.head, i+1)
			examples[i] = e
		}
		trainer.sentences = append(trainer.sentences, examples)
	}
	if len(relations) == 0 {
		return nil, fmt.Errorf("found no sentence of 1 to %d words to learn from", MaxWords)
	}
	trainer.Model = declare(Tables{Features: features, Tags: tags.Values, Relations: relations, Shape: shapeFor(words)}, vocabulary)
	return trainer, nil
}

// Train follows a course, of which it supplies the examples and the loss. If
// parallel is set it uses two threads.
func (tr *Trainer) Train(ctx context.Context, course encoder.Course, parallel bool) error {
	tr.Model.network.encoder.Parallel = parallel
	for _, sentence := range tr.sentences {
		course.Lengths = append(course.Lengths, len(sentence)+1)
	}
	course.Loss = tr.loss
	return encoder.Train(ctx, &tr.Model.network.weights, course)
}

// Tables returns the model as it now stands, with its weights rounded.
func (tr *Trainer) Tables() Tables {
	tables := tr.Model.tables
	tables.Weights = tr.Model.network.weights.Pack()
	return tables
}

// lowerCaseShare is the share of sentences that are shown in lower case, because
// the corpora of translation often are.
const lowerCaseShare = 0.08

// bags returns what the network is shown of a sentence this time.
func (tr *Trainer) bags(random encoder.Random, sentence []example) [][]int32 {
	bags := [][]int32{tr.Model.rootBag()}
	lower := random.Chance(lowerCaseShare)
	for _, word := range sentence {
		bag := word.bag
		if lower {
			bag = word.lowered
		}
		bags = append(bags, tr.Model.vocabulary.Blur(random, bag))
	}
	return bags
}

// loss is the cross entropy of each word's tag, of its head, and of the relation
// of its true arc.
func (tr *Trainer) loss(t *neural.Tape, random encoder.Random, batch []int) {
	m := tr.Model
	inputs := make([][][]int32, len(batch))
	for i, s := range batch {
		inputs[i] = tr.bags(random, tr.sentences[s])
	}
	context := m.network.encoder.Apply(t, inputs)
	tags := t.Linear(context, m.network.tags)
	scorer := m.network.arcScorer(t, context)

	var arcs arcList
	var relations []int
	start := 0
	for _, s := range batch {
		end := start + 1 + len(tr.sentences[s])
		scores := scorer.scores(start, end)
		gradient := t.Matrix(scores.Rows, scores.Cols)
		for i, word := range tr.sentences[s] {
			position := i + 1
			m.tagset.loss(tags.Grad.Row(start+position), tags.Row(start+position), word.tag)
			encoder.CrossEntropy(gradient.Row(position), scores.Row(position), word.head, 1)
			arcs.add(start, word.head, position)
			relations = append(relations, word.relation)
		}
		scorer.passBack(start, end, gradient)
		start = end
	}

	scores := m.network.relationScores(t, context, arcs)
	for row, relation := range relations {
		encoder.CrossEntropy(scores.Grad.Row(row), scores.Row(row)[:len(m.tables.Relations)], relation, 1)
	}
}

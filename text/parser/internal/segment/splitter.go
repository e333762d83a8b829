package segment

import (
	"context"

	"github.com/coppice-mt/coppice/internal/base/neural"
	"github.com/coppice-mt/coppice/internal/base/vector"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/text/parser/internal/annotated"
	"github.com/coppice-mt/coppice/text/parser/internal/encoder"
)

// splitterShape is part of the file format.
var splitterShape = encoder.Shape{Width: 48, Cells: 64, Layers: 1}

// The columns of the splitter's output. Each question has one for no and one for yes.
const (
	endColumns       = 0 // does a sentence end after this token?
	multiwordColumns = 2 // does it stand for several words?
)

// splitter is a small network that reads running tokens. It finds the ends of
// sentences, even those without a full stop, and tells French "des" the article
// from "des" that is "de les".
type splitter struct {
	weights    neural.Parameters
	vocabulary encoder.Vocabulary
	unspaced   int32 // the feature of a token that no space follows
	encoder    *encoder.Encoder
	answers    neural.Layer
	// tags learns each token's part of speech. No one asks for it, but it teaches
	// the encoder far more about sentences than their ends alone would.
	tags neural.Layer
}

const mostTags = 32

func newSplitter(vocabulary encoder.Vocabulary, features int) *splitter {
	s := &splitter{vocabulary: vocabulary, unspaced: int32(features)}
	s.encoder = encoder.New(&s.weights, features+1, splitterShape)
	s.answers = s.weights.Layer(2*splitterShape.Cells, vector.Padded(multiwordColumns+2))
	s.tags = s.weights.Layer(2*splitterShape.Cells, mostTags)
	return s
}

func (s *splitter) withSpacing(bag []int32, spaceAfter bool) []int32 {
	if spaceAfter {
		return bag
	}
	return append(bag, s.unspaced)
}

// verdict holds the splitter's log odds for one token.
type verdict struct{ end, multiword float32 }

// judge reads a text of any length in windows, which overlap so that each token
// has context on both sides.
func (s *splitter) judge(t *neural.Tape, tokens []annotated.Token) []verdict {
	const window, overlap = 400, 30
	verdicts := make([]verdict, 0, len(tokens))
	for start := 0; start < len(tokens); start += window {
		from := max(start-overlap, 0)
		to := min(start+window+overlap, len(tokens))
		bags := make([][]int32, to-from)
		for i, token := range tokens[from:to] {
			bags[i] = s.withSpacing(s.vocabulary.Bag(token.Form), token.SpaceAfter)
		}
		t.Reset()
		answers := t.Linear(s.encoder.Apply(t, [][][]int32{bags}), s.answers)
		for i := start; i < min(start+window, len(tokens)); i++ {
			row := answers.Row(i - from)
			verdicts = append(verdicts, verdict{row[endColumns+1] - row[endColumns], row[multiwordColumns+1] - row[multiwordColumns]})
		}
	}
	return verdicts
}

// lesson is a token to learn from.
type lesson struct {
	bag                         []int32
	spaceAfter, ends, multiword bool
	tag                         int
}

// passageLength is the least number of tokens in an example.
const passageLength = 50

// splitterTrainer holds a treebank as one run of tokens.
type splitterTrainer struct {
	*splitter
	lessons []lesson
	starts  []int // of the sentences, and then the end
	firsts  []int // the first sentence of each example
}

func trainSplitter(ctx context.Context, sentences []annotated.Sentence, epochs int, tables *Tables) error {
	forms := map[string]int{}
	for _, s := range sentences {
		for _, token := range s.Tokens {
			forms[token.Form]++
		}
	}
	vocabulary, features := encoder.CountFeatures(forms, leastCount)
	trainer := splitterTrainer{splitter: newSplitter(vocabulary, len(features)), starts: []int{0}}
	course := encoder.Course{Epochs: epochs, Loss: trainer.loss}
	var tags annotated.Inventory[string]
	for number, s := range sentences {
		if n := len(course.Lengths); n == 0 || course.Lengths[n-1] >= passageLength {
			trainer.firsts, course.Lengths = append(trainer.firsts, number), append(course.Lengths, 0)
		}
		course.Lengths[len(course.Lengths)-1] += len(s.Tokens)
		words := s.Words
		for i, token := range s.Tokens {
			tag := min(tags.Number(words[0].Word.Factor(tree.Tag)), mostTags-1)
			trainer.lessons = append(trainer.lessons, lesson{vocabulary.Bag(token.Form), token.SpaceAfter, i == len(s.Tokens)-1, len(token.Words) > 1, tag})
			words = words[len(token.Words):]
		}
		trainer.starts = append(trainer.starts, len(trainer.lessons))
	}
	if err := encoder.Train(ctx, &trainer.weights, course); err != nil {
		return err
	}
	tables.Features, tables.Weights = features, trainer.weights.Pack()
	return nil
}

// passage returns some whole sentences. They start a little later at random, so
// that every boundary is at some time inside an example.
func (tr *splitterTrainer) passage(random encoder.Random, example int) []lesson {
	first := tr.firsts[example]
	last := len(tr.starts) - 1
	for first+1 < last && random.Chance(0.6) {
		first++
	}
	end := first + 1
	for end < last && (end == first+1 || tr.starts[end]-tr.starts[first] < passageLength) {
		end++
	}
	return tr.lessons[tr.starts[first]:tr.starts[end]]
}

// tagWeight is what the parts of speech count in the loss.
const tagWeight = 0.3

func (tr *splitterTrainer) loss(t *neural.Tape, random encoder.Random, batch []int) {
	passages, inputs := make([][]lesson, len(batch)), make([][][]int32, len(batch))
	for i, example := range batch {
		passages[i] = tr.passage(random, example)
		for _, l := range passages[i] {
			inputs[i] = append(inputs[i], tr.withSpacing(tr.vocabulary.Blur(random, l.bag), l.spaceAfter))
		}
	}
	context := tr.encoder.Apply(t, inputs)
	answers, tags := t.Linear(context, tr.answers), t.Linear(context, tr.tags)
	row := 0
	ask := func(columns int, yes bool) {
		encoder.CrossEntropy(answers.Grad.Row(row)[columns:], answers.Row(row)[columns:columns+2], int(bit(yes)), 1)
	}
	for _, passage := range passages {
		for _, l := range passage {
			ask(endColumns, l.ends)
			ask(multiwordColumns, l.multiword)
			encoder.CrossEntropy(tags.Grad.Row(row), tags.Row(row), l.tag, tagWeight)
			row++
		}
	}
}

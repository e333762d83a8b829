// Package choice learns small decisions about writing, such as which space goes
// between two signs, from examples.
//
// The model is a multinomial logistic regression over named features. Each
// decision comes with a guess that general rules made, which has a head start. So
// a model that has seen nothing like the case follows the guess, and the zero
// [Model] always does.
package choice

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
)

// Case is one decision to be made.
type Case struct {
	Features []string
	Guess    string
}

// Example is a case with its right answer.
type Example struct {
	Case
	Answer string
}

// Model chooses among the answers that it has seen, and the guess. Its fields
// are exported to be stored.
type Model struct {
	Answers []string
	// Weights holds, for each feature, a weight for each answer.
	Weights map[string][]float32
}

const (
	// headStart is what the guess adds to the score of its answer.
	headStart = 2
	// mostAnswers keeps the slips of a large corpus out of the model.
	mostAnswers = 8
	epochs      = 4
	firstRate   = 0.2
	// sureEnough is the probability above which an example teaches nothing. Its
	// features then take no room.
	sureEnough = 0.98
)

// Choose returns the likeliest answer.
func (m *Model) Choose(c Case) string {
	answer := c.Guess
	best := float64(headStart)
	if slices.Contains(m.Answers, c.Guess) {
		best = math.Inf(-1)
	}
	for i, score := range m.scores(c) {
		if score > best {
			answer, best = m.Answers[i], score
		}
	}
	return answer
}

func (m *Model) scores(c Case) []float64 {
	scores := make([]float64, len(m.Answers))
	if guess := slices.Index(m.Answers, c.Guess); guess >= 0 {
		scores[guess] = headStart
	}
	for _, feature := range c.Features {
		weights := m.Weights[feature]
		for i := range min(len(weights), len(scores)) {
			scores[i] += float64(weights[i])
		}
	}
	return scores
}

// Learn fits a model by stochastic gradient descent. It shuffles the examples,
// always in the same way.
func Learn(examples []Example) Model {
	m := Model{Answers: commonAnswers(examples), Weights: map[string][]float32{}}
	random := rand.New(rand.NewPCG(1, 1))
	for epoch := range epochs {
		random.Shuffle(len(examples), func(i, j int) { examples[i], examples[j] = examples[j], examples[i] })
		for _, example := range examples {
			m.update(example, firstRate/float64(int(1)<<epoch))
		}
	}
	return m
}

// commonAnswers lists the commonest answers. Guesses count too, since a guess
// that is always wrong must be an answer for the model to learn that.
func commonAnswers(examples []Example) []string {
	counts := map[string]int{}
	for _, example := range examples {
		counts[example.Answer]++
		counts[example.Guess]++
	}
	answers := slices.Sorted(maps.Keys(counts))
	slices.SortStableFunc(answers, func(a, b string) int { return counts[b] - counts[a] })
	return answers[:min(len(answers), mostAnswers)]
}

func (m *Model) update(example Example, rate float64) {
	right := slices.Index(m.Answers, example.Answer)
	if right < 0 {
		return
	}
	probabilities := softmax(m.scores(example.Case))
	if probabilities[right] > sureEnough {
		return
	}
	for _, feature := range example.Features {
		weights := m.Weights[feature]
		if weights == nil {
			weights = make([]float32, len(m.Answers))
			m.Weights[feature] = weights
		}
		weights[right] += float32(rate)
		for i, p := range probabilities {
			weights[i] -= float32(rate * p)
		}
	}
}

// softmax turns scores into probabilities, in place.
func softmax(scores []float64) []float64 {
	highest, sum := slices.Max(scores), 0.0
	for i := range scores {
		scores[i] = math.Exp(scores[i] - highest)
		sum += scores[i]
	}
	for i := range scores {
		scores[i] /= sum
	}
	return scores
}

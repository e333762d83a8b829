package transducer

import (
	"errors"
	"slices"

	"github.com/coppice-mt/coppice/kbest"
	"github.com/coppice-mt/coppice/rtg"
)

// Explored is the part of a chart that a search has scored with features that
// carry state. Each node is a node of the chart in one state, and each edge is a
// single step, so those features are local to its edges.
type Explored struct {
	// Graph is in topological order, and its last node is the root.
	Graph *rtg.Graph
	// Steps holds, for each edge, the step of the chart that it takes.
	Steps []kbest.Step
	// Features holds indices into [Scorer.Features], and Values a row of their
	// values for each edge.
	Features []int32
	Values   []float64
}

// scoredPart holds the features of a scored chart. Many edges take the same step
// in different states, so what belongs to the step is kept once.
type scoredPart struct {
	// The distinct steps are in the order of [kbest.Step.Compare]. Each has a list
	// of features, which lacks only those that the weight model holds.
	steps      []kbest.Step
	stepIDs    lists[int32]
	stepValues lists[float64]
	localIDs   []int32 // the local features among them

	// Each edge has a step, and a row of the values that the search gave it.
	stepOf  []int32
	rowIDs  []int32
	rowData []float64
}

func (x *scoredPart) row(e rtg.EdgeID) []float64 {
	return x.rowData[int(e)*len(x.rowIDs):][:len(x.rowIDs)]
}

// Scored returns what a search explored as a chart, in which the features of the
// search are as local as the rules' own. Its k best under any weights thus need
// no search, but they are the best of a pruned forest, not of the whole one.
// The graph and the slices of x must not be changed afterwards.
func (c *Chart) Scored(x Explored) (*Chart, error) {
	if c.scored != nil || len(x.Steps) != x.Graph.NumEdges() || len(x.Values) != len(x.Steps)*len(x.Features) {
		return nil, errors.New("want a chart that is not yet scored, and a step and a row of values for each edge")
	}
	part := &scoredPart{steps: slices.Clone(x.Steps), localIDs: c.scorer.localIDs, rowIDs: x.Features, rowData: x.Values}
	slices.SortFunc(part.steps, kbest.Step.Compare)
	part.steps = slices.Clone(slices.Compact(part.steps))
	for _, step := range x.Steps {
		at, _ := slices.BinarySearchFunc(part.steps, step, kbest.Step.Compare)
		part.stepOf = append(part.stepOf, int32(at))
	}
	var features []Value
	for _, step := range part.steps {
		if !c.holds(step) {
			return nil, errors.New("found a step that the chart does not have")
		}
		features = c.AppendFeatures(features[:0], step)
		stored, _ := c.storedFeatures(step.Choice, new(featureRoom))
		for _, f := range features[len(stored):] {
			part.stepIDs.items, part.stepValues.items = append(part.stepIDs.items, f.Feature), append(part.stepValues.items, f.Value)
		}
		part.stepIDs.add()
		part.stepValues.add()
	}
	out := &Chart{scorer: c.scorer, forest: c.forest, scored: part, made: c.keepMade(part.steps)}
	if err := out.finishScored(x.Graph); err != nil {
		return nil, err
	}
	return out, nil
}

func (c *Chart) holds(step kbest.Step) bool {
	return step.Edge >= 0 && int(step.Edge) < len(c.ruleWeights) &&
		slices.ContainsFunc(c.ruleWeights[step.Edge].Choices, func(choice kbest.Choice) bool { return choice.ID == step.Choice })
}

// storedFeatures returns what the weight model holds of a rule.
func (c *Chart) storedFeatures(r RuleID, room *featureRoom) (ids []int32, values []float64) {
	if c.madeRule(r) >= 0 {
		return nil, nil
	}
	return c.ruleFeatures(r, room)
}

// keepMade returns the target sides of the made rules that the steps use. It
// numbers those rules anew in the steps, and keeps their order.
func (c *Chart) keepMade(steps []kbest.Step) madeRules {
	var used []int32
	for _, step := range steps {
		if made := c.madeRule(step.Choice); made >= 0 {
			used = append(used, made)
		}
	}
	slices.Sort(used)
	used = slices.Compact(used)
	kept := madeRules{words: c.made.words, labels: c.made.labels, formOf: c.made.formOf}
	for _, made := range used {
		kept.yields.add(c.made.yields.at(made)...)
		kept.shapes.add(c.made.shapes.at(made)...)
	}
	for i, step := range steps {
		if at, isMade := slices.BinarySearch(used, c.madeRule(step.Choice)); isMade {
			steps[i].Choice = RuleID(c.scorer.model.NumRules() + at)
		}
	}
	return kept
}

// finishScored splits the chart's forest into the shape g, and weighs the edges.
func (c *Chart) finishScored(g *rtg.Graph) (err error) {
	x := c.scored
	unknown := func(id int32) bool { return id < 0 || int(id) >= len(c.scorer.weights) }
	if slices.ContainsFunc(x.rowIDs, unknown) || slices.ContainsFunc(x.stepIDs.items, unknown) {
		return errors.New("found a feature that the scorer does not have")
	}
	origins := make([]rtg.EdgeID, len(x.stepOf))
	for e, step := range x.stepOf {
		origins[e] = x.steps[step].Edge
	}
	if c.forest, err = c.forest.Split(g, origins); err != nil {
		return err
	}
	return c.weighScored()
}

// IsScored reports whether a chart holds only what a search explored. Each of its
// edges then has a single rule, not all those of its group.
func (c *Chart) IsScored() bool { return c.scored != nil }

// weighScored gives each edge its step as its one choice, and its row as its own score.
func (c *Chart) weighScored() error {
	x, s := c.scored, c.scorer
	choices := make([]kbest.Choice, len(x.steps))
	for i, step := range x.steps {
		score := s.dot(c.storedFeatures(step.Choice, new(featureRoom))) + s.dot(x.stepIDs.at(int32(i)), x.stepValues.at(int32(i)))
		choices[i] = (kbest.Choice{Score: score, ID: step.Choice})
		if !inRange(score) {
			return errOutOfRange
		}
	}
	c.ruleWeights = make([]kbest.Weight, len(x.stepOf))
	for e, step := range x.stepOf {
		score := s.dot(x.rowIDs, x.row(rtg.EdgeID(e)))
		c.ruleWeights[e] = (kbest.Weight{Score: score, Choices: choices[step : step+1 : step+1]})
		if !inRange(score) {
			return errOutOfRange
		}
	}
	return nil
}

// reweighScored is Reweigh for a scored chart.
func (c *Chart) reweighScored(s *Scorer) (*Chart, error) {
	out := &Chart{scorer: s, forest: c.forest, made: c.made, scored: c.scored}
	if err := out.weighScored(); err != nil {
		return nil, err
	}
	return out, nil
}

// appendScoredFeatures is AppendFeatures for a scored chart.
func (c *Chart) appendScoredFeatures(vector []Value, e rtg.EdgeID) []Value {
	x := c.scored
	step := x.stepOf[e]
	ids, values := c.storedFeatures(x.steps[step].Choice, new(featureRoom))
	vector = appendValues(vector, ids, values)
	vector = appendValues(vector, x.stepIDs.at(step), x.stepValues.at(step))
	return appendValues(vector, x.rowIDs, x.row(e))
}

// appendValues appends the values that are not zero.
func appendValues(vector []Value, ids []int32, values []float64) []Value {
	for i, id := range ids {
		if values[i] != 0 {
			vector = append(vector, Value{id, values[i]})
		}
	}
	return vector
}

// original returns a step with its edge in the whole forest.
func (c *Chart) original(step kbest.Step) kbest.Step {
	if c.scored != nil {
		step.Edge = c.forest.Origins()[step.Edge]
	}
	return step
}

// Has reports whether the named feature is computed outside the rules, and yet is
// part of the chart: as a [LocalFeature], or because the chart is scored with it.
func (c *Chart) Has(name string) bool {
	if c.scored == nil {
		return c.scorer.IsLocal(name)
	}
	id := c.scorer.Feature(name)
	return slices.Contains(c.scored.localIDs, id) || slices.Contains(c.scored.rowIDs, id)
}

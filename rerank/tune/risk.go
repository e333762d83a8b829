package tune

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"
)

const (
	cooling       = 3  // each temperature is so many times the next
	stepsPerStage = 40 // of L-BFGS
	// hedge is by how much expected BLEU may exceed that of the 1-best.
	hedge = 0.5
	// quenchWindow is that of the line searches which take over beyond that.
	quenchWindow = 0.05
)

// Risk is minimum risk training with deterministic annealing (Smith and Eisner
// 2006). It turns scores into probabilities and maximises the BLEU score that is
// expected under them. That is smooth in the weights, so the gradient can steer
// thousands of them, and every good translation has a say, not the 1-best alone.
//
// A bonus for entropy keeps the probabilities flat at first, when the objective
// has few local maxima, and is lowered in stages.
//
// The expectation can be raised by hedging. If a feature alone decides some choice,
// and decides it badly, a weight near zero leaves the choice to chance, however sharp
// the rest is. That happens to word order where there is no language model. The
// 1-best cannot hedge, and the narrow ridge at zero also stalls the gradient method.
// So if the expected BLEU ends clearly above the 1-best's, exact line searches on the
// latter finish the climb.
type Risk struct {
	// Prior holds weights to stay near, and Pull is the price in BLEU points
	// of turning away from them, per squared radian. A nil Prior is the start.
	Prior []float64
	Pull  float64
	// Temperature is the bonus in the last stage, in BLEU points per nat of
	// entropy in the average sentence.
	Temperature float64
	// Stages is the number of hotter stages before the last.
	Stages int
	// Threads is the number of threads, or 0 for all cores. It does not affect the result.
	Threads int
}

// Optimize returns weights under which the translations of the pool have a high
// expected BLEU score. There must be a start weight for every feature ID in the
// pool. The only error is that of a cancelled context.
func (r Risk) Optimize(ctx context.Context, pool *Pool, start []float64) ([]float64, error) {
	if r.Prior == nil {
		r.Prior = start
	}
	o := newObjective(r, pool, start)
	point := o.point(start)
	for stage := r.Stages; stage >= 0 && len(o.geometry.varying) > 0; stage-- {
		o.temperature = r.Temperature * math.Pow(cooling, float64(stage))
		point = o.minimize(ctx, point)
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	weights := o.weights(point)
	o.geometry.scale(weights, o.size/o.geometry.contrast(weights))
	if len(o.geometry.varying) > 0 && o.expectedBLEU(point) > pool.BLEU(weights)+hedge {
		return MERT{Prior: r.Prior, Pull: r.Pull, Window: quenchWindow, Threads: r.Threads}.Optimize(ctx, pool, weights)
	}
	return weights, nil
}

// expectedBLEU returns the gain at a point, without the bonus for entropy.
func (o *objective) expectedBLEU(point []float64) float64 {
	gain, _ := o.expectation.gain(o.sharpened(point), 0)
	return gain
}

// objective is the loss as a function of a point that suits L-BFGS. Element i
// of the point is how far the i-th varying feature's weight is from the prior,
// in the pool's geometry and relative to the prior's contrast. The last element is
// the logarithm of the sharpness: the factor that turns scores into log
// probabilities. Keeping the two apart lets Pull hold the direction of the
// weights while the temperature alone decides their sharpness.
type objective struct {
	Risk
	geometry    *geometry
	expectation *expectation
	start       []float64
	size        float64
	temperature float64
}

func newObjective(r Risk, pool *Pool, start []float64) *objective {
	g := pool.geometry(len(start))
	return &objective{Risk: r, geometry: g, expectation: newExpectation(pool, len(start), r.Threads), start: start, size: g.contrast(r.Prior)}
}

func (o *objective) point(weights []float64) []float64 {
	var point []float64
	for _, id := range o.geometry.varying {
		point = append(point, (weights[id]-o.Prior[id])*o.geometry.spread[id]/o.size)
	}
	return append(point, 0)
}

func (o *objective) weights(point []float64) []float64 {
	weights := slices.Clone(o.start)
	for i, id := range o.geometry.varying {
		weights[id] = o.Prior[id] + point[i]*o.size/o.geometry.spread[id]
	}
	return weights
}

func (o *objective) sharpness(point []float64) float64 { return math.Exp(point[len(point)-1]) / o.size }

// sharpened returns the weights under which scores are log probabilities.
func (o *objective) sharpened(point []float64) []float64 {
	weights := o.weights(point)
	sharpness := o.sharpness(point)
	for id := range weights {
		weights[id] *= sharpness
	}
	return weights
}

// loss returns the loss at a point, and sets its gradient.
func (o *objective) loss(point, gradient []float64) float64 {
	last := len(point) - 1
	sharpness := o.sharpness(point)
	weights := o.sharpened(point)
	gain, slopes := o.expectation.gain(weights, o.temperature)
	loss := -gain
	gradient[last] = 0
	for i, id := range o.geometry.varying {
		loss += o.Pull * point[i] * point[i]
		gradient[i] = 2*o.Pull*point[i] - slopes[id]*sharpness*o.size/o.geometry.spread[id]
		gradient[last] -= slopes[id] * weights[id]
	}
	return loss
}

// minimize returns the best point that L-BFGS visits. That is an answer even
// when its line search gives up, as it does where the loss is flat to rounding.
func (o *objective) minimize(ctx context.Context, start []float64) []float64 {
	var at []float64
	var loss float64
	gradient := make([]float64, len(start))
	best, least := start, math.Inf(1)
	visit := func(point []float64) { // loss and gradient come from one pass
		if !slices.Equal(at, point) {
			at = slices.Clone(point)
			loss = o.loss(at, gradient)
			if loss < least {
				best, least = at, loss
			}
		}
	}
	problem := optimize.Problem{
		Func:   func(point []float64) float64 { visit(point); return loss },
		Grad:   func(out, point []float64) { visit(point); copy(out, gradient) },
		Status: func() (optimize.Status, error) { return optimize.NotTerminated, ctx.Err() },
	}
	settings := &optimize.Settings{
		MajorIterations: stepsPerStage, FuncEvaluations: 3 * stepsPerStage,
		Converger: &optimize.FunctionConverge{Absolute: 1e-3, Iterations: 3},
	}
	_, _ = optimize.Minimize(problem, start, settings, &optimize.LBFGS{})
	return best
}

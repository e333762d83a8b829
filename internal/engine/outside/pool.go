package outside

import (
	"context"
	"sync"
	"time"

	"github.com/coppice-mt/coppice/rerank"
)

// Sentences is the number of sentences to keep in hand, each on a goroutine of its own.
const Sentences = 64

// lull is how long all sentences in hand must be waiting before a batch starts.
// It gives those that are still being read the time to join.
const lull = 50 * time.Millisecond

// Pool runs the scorers of a model. It is safe for concurrent use.
type Pool struct {
	features []*feature
	// turns holds a token for each sentence that is being worked on, and so keeps
	// the many goroutines to the number of threads that was asked for.
	turns chan struct{}

	mutex sync.Mutex
	// inHand counts the calls of Work, and waiting those that wait for a scorer.
	inHand, waiting int
	timer           *time.Timer
	// round is the work since the pool was last idle.
	round *round
}

// round is what the sentences that are in hand together have in common. If a
// scorer fails they all do, but later work starts afresh.
type round struct {
	ctx  context.Context //nolint:containedctx // A feature has no other way to it.
	fail context.CancelCauseFunc
	// wanted counts the calls of Work whose contexts have not ended.
	wanted int
}

type request struct {
	lines  []string
	scores []float64
	done   chan struct{}
}

// NewPool returns a pool that lets so many sentences compute at a time. It starts
// no program.
func NewPool(scorers []Scorer, threads int) *Pool {
	p := &Pool{turns: make(chan struct{}, threads)}
	for _, s := range scorers {
		p.features = append(p.features, &feature{Scorer: s, pool: p})
	}
	return p
}

// Features returns a feature for each scorer. They may be evaluated only within
// [Pool.Work].
func (p *Pool) Features() []rerank.Feature {
	features := make([]rerank.Feature, len(p.features))
	for i, f := range p.features {
		features[i] = f
	}
	return features
}

// Work calls work, which may evaluate the features, when its turn comes. It returns
// an error if a scorer has failed, and the values are then worthless. Once the
// contexts of all calls have ended, any scorer that is running is killed.
func (p *Pool) Work(ctx context.Context, work func()) error {
	r := p.enter()
	defer p.leave()
	giveUp := sync.OnceFunc(func() {
		p.mutex.Lock()
		defer p.mutex.Unlock()
		r.wanted--
		if r.wanted == 0 && ctx.Err() != nil {
			r.fail(context.Cause(ctx))
		}
	})
	defer giveUp()
	defer context.AfterFunc(ctx, giveUp)()

	p.turns <- struct{}{}
	defer func() { <-p.turns }()
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if r.ctx.Err() == nil {
		work()
	}
	return context.Cause(r.ctx)
}

func (p *Pool) enter() *round {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.inHand == 0 {
		p.round = new(round)
		p.round.ctx, p.round.fail = context.WithCancelCause(context.Background())
	}
	p.inHand++
	p.round.wanted++
	return p.round
}

func (p *Pool) leave() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.inHand--
	p.awaitLull()
}

// ask returns the scores of some lines, or nil if the scorer fails. It gives up its
// sentence's turn while it waits.
func (p *Pool) ask(f *feature, lines []string) []float64 {
	r := &request{lines: lines, done: make(chan struct{})}
	p.mutex.Lock()
	if p.inHand == 0 {
		p.mutex.Unlock()
		panic("outside: scorer " + f.Name + " was evaluated outside Work")
	}
	f.waiting = append(f.waiting, r)
	p.waiting++
	p.awaitLull()
	p.mutex.Unlock()

	<-p.turns
	<-r.done
	p.turns <- struct{}{}
	return r.scores
}

// awaitLull sets the timer if nothing more can happen without a scorer. The mutex is held.
func (p *Pool) awaitLull() {
	if p.timer != nil {
		p.timer.Stop()
	}
	if p.waiting > 0 && p.waiting >= p.inHand {
		p.timer = time.AfterFunc(lull, p.runBatches)
	}
}

// runBatches runs each scorer on the lines that wait for it. Their sentences then no
// longer count as waiting, so no second batch starts until these have moved on.
func (p *Pool) runBatches() {
	p.mutex.Lock()
	if p.waiting < p.inHand {
		p.mutex.Unlock()
		return // Another sentence has come, and will set the timer in its turn.
	}
	r, batches := p.round, make([][]*request, len(p.features))
	for i, f := range p.features {
		batches[i], f.waiting = f.waiting, nil
	}
	p.waiting = 0
	p.mutex.Unlock()

	for i, batch := range batches {
		if len(batch) > 0 && r.ctx.Err() == nil {
			if err := p.features[i].answer(r.ctx, batch); err != nil {
				r.fail(err)
			}
		}
		for _, asked := range batch {
			close(asked.done)
		}
	}
}

func (s Scorer) answer(ctx context.Context, batch []*request) error {
	var lines []string
	for _, r := range batch {
		lines = append(lines, r.lines...)
	}
	scores, err := s.run(ctx, lines)
	if err != nil {
		return err
	}
	for _, r := range batch {
		r.scores, scores = scores[:len(r.lines)], scores[len(r.lines):]
	}
	return nil
}

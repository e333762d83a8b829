package network

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/neural"
	"github.com/coppice-mt/coppice/internal/base/vector"
	"github.com/coppice-mt/coppice/transducer/internal/bitext"
	"github.com/coppice-mt/coppice/transducer/learn"
)

// Options says how to train. The zero value is the usual way.
type Options struct {
	// Words is the number of target words to train on, over all passes. If it is
	// 0 it follows from the size of the corpus. Time goes with it.
	Words int
	// Progress, if set, is called after each batch with the number of words that
	// are done and their total.
	Progress func(done, total int)
}

// These were chosen on development sets.
const (
	mostPasses   = 6
	mostWords    = 3_000_000
	pairsAtOnce  = 24
	learningRate = 0.0045
	tableRate    = 0.01
	weightDecay  = 0.05
	// Each pass over the same pairs calls for more dropout, up to a limit.
	dropoutPerPass, mostDropout = 0.04, 0.3
	// warmUp is the share of training in which the rate rises. It then falls to 0.
	warmUp = 0.04
	// mostCandidates limits the target words on which a source word trains the word head.
	mostCandidates = 24
)

// Train fits a model to an aligned corpus, which it holds in memory. The result
// depends on nothing else.
func Train(ctx context.Context, corpus learn.Corpus, o Options) (*Model, error) {
	pairs := new(bitext.Corpus)
	if err := pairs.Read(ctx, corpus, 1, nil); err != nil {
		return nil, err
	}
	size := targetWords(pairs.Pairs...)
	if o.Words <= 0 {
		o.Words = min(mostPasses*size, mostWords)
	}
	t := newTrainer(pairs, min(dropoutPerPass*float32(o.Words)/float32(size+1), mostDropout))
	for done := 0; done < o.Words && len(pairs.Pairs) > 0; {
		for batch := range slices.Chunk(t.random.Perm(len(pairs.Pairs)), pairsAtOnce) {
			if ctx.Err() != nil {
				return nil, context.Cause(ctx)
			}
			for _, i := range batch {
				done += targetWords(pairs.Pairs[i])
			}
			t.learn(batch)
			t.parameters.Update(ratesAt(float32(done) / float32(o.Words)))
			if o.Progress != nil {
				o.Progress(min(done, o.Words), o.Words)
			}
			if done >= o.Words {
				break
			}
		}
	}
	if !t.load(t.parameters.Values()) {
		return nil, errors.New("the network's weights grew without bound in training")
	}
	return t.Model, nil
}

// targetWords counts the words that a decoder predicts, among them each boundary.
func targetWords(pairs ...bitext.Pair) (n int) {
	for i := range pairs {
		n += len(pairs[i].Target) + 1
	}
	return n
}

// ratesAt returns the rates when a share of training is done.
func ratesAt(done float32) neural.Rates {
	height := max(min(done/warmUp, (1-done)/(1-warmUp)), 0)
	return neural.Rates{Layers: learningRate * height, Tables: tableRate * height, Decay: weightDecay}
}

type trainer struct {
	*Model
	corpus *bitext.Corpus
	random *rand.Rand
	tape   *neural.Tape
	// common holds the lexicon's commonest entries for each source word.
	common [][]int
	// classOf holds the class of each target word.
	classOf []int32
}

func newTrainer(corpus *bitext.Corpus, dropout float32) *trainer {
	l, random := newLexicon(corpus), rand.New(rand.NewPCG(1, 1))
	t := &trainer{Model: newModel(l, listAttributes(corpus, l)), corpus: corpus, random: random, tape: neural.NewTrainingTape(random, dropout)}
	t.parameters.Initialize(random)
	for _, d := range t.decoders {
		for class, mass := range t.classes.masses {
			d.classBias.Data[class] = float32(math.Log(float64(mass) + 0.01))
		}
	}
	for target, form := range corpus.Targets.List() {
		t.classOf = append(t.classOf, t.classes.of(int32(target), form))
	}
	for source := range int32(corpus.Sources.Len()) {
		counts := map[int]int{}
		for entry, end := l.entries(source); entry < end; entry++ {
			counts[entry] = int(l.entryCounts[entry])
		}
		t.common = append(t.common, bitext.Commonest(counts, mostCandidates))
	}
	return t
}

// example is a pair as the lexicon of all the other pairs sees it. With its own
// counts left in, the lexicon would know each rare word's translation, and the
// network would learn to trust it far more than new sentences allow.
type example struct {
	*bitext.Pair
	source *sentence
	words  []*targetWord
	end    *targetWord
	// links holds the source positions of each target word.
	links   [][]int32
	choices []choice
}

// choice is a candidate for a source position, and whether the pair has it.
type choice struct {
	candidate
	position int
	taken    bool
}

func (t *trainer) newExample(p *bitext.Pair) *example {
	l := t.lexicon
	l.count(p, -1)
	defer l.count(p, 1)
	forms := make([]string, len(p.Source))
	for i, source := range p.Source {
		forms[i] = t.corpus.Sources.At(source)
	}
	e := &example{Pair: p, source: t.newSentence(p.Sentence, forms), links: make([][]int32, len(p.Target))}
	e.end = t.newTargetWord(e.source, "")
	for _, target := range p.Target {
		e.words = append(e.words, t.newTargetWord(e.source, t.corpus.Targets.At(target)))
	}
	for _, link := range p.Links {
		e.links[link.Target] = append(e.links[link.Target], link.Source)
	}
	for i, source := range p.Source {
		outcomes := p.OutcomesAt(i)
		for _, entry := range t.common[source] {
			target := int32(l.entryWords[entry])
			if l.entryCounts[entry] > 0 || target == bitext.NoWord && l.sourceCounts[source] > 0 {
				taken := slices.ContainsFunc(outcomes, func(o bitext.Outcome) bool { return o.Target == target })
				e.choices = append(e.choices, choice{t.newCandidate(source, entry, t.classOf[target]), i, taken})
			}
		}
	}
	return e
}

// learn computes the gradients of a batch, which lists pairs by their numbers.
func (t *trainer) learn(batch []int) {
	b := lesson{trainer: t}
	for _, i := range batch {
		e := t.newExample(&t.corpus.Pairs[i])
		b.examples, b.sentences = append(b.examples, e), append(b.sentences, e.source)
	}
	t.tape.Reset()
	b.memory, b.vectors = t.encode(t.tape, b.sentences), t.embedClasses(t.tape)
	b.learnWords()
	b.learnOrders()
	for d := range directions {
		b.learnTranslations(d)
	}
	t.tape.Backward()
}

// lesson is a batch that the encoder has read. Each of its methods adds one loss.
type lesson struct {
	*trainer
	examples  []*example
	sentences []*sentence
	memory    *neural.Memory
	vectors   classVectors
}

// logisticSlope returns the derivative of the logistic loss by the log odds.
func logisticSlope(logOdds float32, truth bool) float32 {
	p := [...]float32{logOdds}
	if vector.Logistic(p[:]); truth {
		return p[0] - 1
	}
	return p[0]
}

func (b *lesson) learnWords() {
	queries := b.words.queries(b.tape, b.memory)
	for n, e := range b.examples {
		for i := range e.choices {
			c := &e.choices[i]
			row, class := b.memory.Sentences[n].First+c.position, int(c.class)
			query, grad := queries.Row(row), queries.Grad.Row(row)
			slope := logisticSlope(c.logOdds(query, b.vectors), c.taken)
			vector.AddScaled(grad[:embeddingWidth], slope, b.vectors.rows.Row(class))
			vector.AddScaled(grad[embeddingWidth:][:len(c.evidence)], slope, c.evidence[:])
			vector.AddScaled(b.vectors.rows.Grad.Row(class), slope, query)
		}
	}
}

func (b *lesson) learnOrders() {
	relatives, swaps := make([][]bitext.Relatives, len(b.examples)), []bool(nil)
	for n, e := range b.examples {
		for _, r := range e.AppendRelatives(nil) {
			if swapped, known := e.Swapped(r); known {
				relatives[n], swaps = append(relatives[n], r), append(swaps, swapped)
			}
		}
	}
	odds := b.orders.logOdds(b.tape, b.sentences, b.memory, relatives)
	for row, swapped := range swaps {
		odds.Grad.Row(row)[0] = logisticSlope(odds.Row(row)[0], swapped)
	}
}

func (b *lesson) learnTranslations(d direction) {
	chains := prefixes{direction: d}
	for _, e := range b.examples {
		prefix := chains.add(-1, e.end)
		for j := range e.words {
			prefix = chains.add(prefix, e.words[d.at(j, len(e.words))])
		}
	}
	out := b.decode(b.tape, b.sentences, b.memory, &chains, b.vectors)
	for n, e := range b.examples {
		first := chains.sentences[n].First
		for j := range e.words {
			at := d.at(j, len(e.words))
			out.learn(first+j, e.words[at], e.links[at])
		}
		out.learn(first+len(e.words), e.end, []int32{int32(len(e.Source))})
	}
}

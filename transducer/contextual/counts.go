package contextual

import (
	"math"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/transducer/internal/bitext"
)

// counts holds what is counted over all pairs of a corpus, by the numbers of words.
type counts struct {
	corpus *bitext.Corpus
	// sources and targets go by word.
	sources, targets []wordCount
	together         map[wordPair]pairCount
	literals         literalNumbers
}

type wordPair struct{ source, target int32 }

// pairCount counts how often a target word was an outcome of a source word, and
// how often the two were linked. Of a source word's links, the chief one is that to
// the rarest word, which carries its meaning where the others are articles and the like.
type pairCount struct{ outcomes, links, chief int32 }

type wordCount struct {
	seen int
	// linked counts its occurrences that have a link.
	linked int
	// copied counts the occurrences that the other side of the pair spells alike.
	copied int
	// literal is the number of its [literalOf], or -1.
	literal int32
}

func newCounts(corpus *bitext.Corpus) *counts {
	return &counts{corpus: corpus, together: map[wordPair]pairCount{}}
}

// extend makes room for the words that the corpus has numbered since the last call.
func (c *counts) extend() {
	c.sources = c.literals.extend(c.sources, c.corpus.Sources.List())
	c.targets = c.literals.extend(c.targets, c.corpus.Targets.List())
}

func (c *counts) add(p *bitext.Pair) {
	c.extend()
	sourceLinks, targetLinks := make([]int, len(p.Source)), make([]int, len(p.Target))
	for _, l := range p.Links {
		sourceLinks[l.Source]++
		targetLinks[l.Target]++
	}
	countSide(c.sources, p.Source, sourceLinks)
	countSide(c.targets, p.Target, targetLinks)
	c.literals.countCopies(c.sources, p.Source, c.targets, p.Target)
	c.literals.countCopies(c.targets, p.Target, c.sources, p.Source)
	chief := make([]int32, len(p.Source)) // The counts so far tell which word is rarest.
	for _, l := range p.Links {
		if word := p.Target[l.Target]; chief[l.Source] == bitext.NoWord || c.targets[word].seen < c.targets[chief[l.Source]].seen {
			chief[l.Source] = word
		}
	}
	for _, o := range p.Outcomes {
		key := wordPair{p.Source[o.Position], o.Target}
		count := c.together[key]
		if count.outcomes++; o.Linked {
			count.links++
		}
		if o.Target == chief[o.Position] {
			count.chief++
		}
		c.together[key] = count
	}
}

func countSide(counts []wordCount, words []int32, links []int) {
	for i, word := range words {
		c := &counts[word]
		c.seen++
		c.linked += min(links[i], 1)
	}
}

const (
	// mostCandidates limits those that a source word has from its own counts.
	mostCandidates = 24
	// strays is how many of the words that most often have no link are candidates
	// of every source word.
	strays = 6
	// Words of at least longWord letters share weights by their last endingLength.
	longWord, endingLength = 5, 2
)

// listCandidates makes the model's vocabularies, and the candidates of each source word.
func (m *Model) listCandidates(c *counts) {
	m.sources, m.targets = blob.NewStrings(c.corpus.Sources.List()), blob.NewStrings(c.corpus.Targets.List())
	for _, form := range c.corpus.Targets.List() {
		m.endings = append(m.endings, endingOf(form))
	}
	outcomes, unlinked := make([]map[int32]int, len(c.sources)), map[int32]int{}
	for source := range outcomes {
		outcomes[source] = map[int32]int{}
	}
	for pair, count := range c.together {
		outcomes[pair.source][pair.target] = int(count.outcomes)
		if count.outcomes > count.links {
			unlinked[pair.target] += int(count.outcomes - count.links)
		}
	}
	everywhere := append(bitext.Commonest(unlinked, strays), bitext.NoWord)
	for source, times := range outcomes {
		targets := append(bitext.Commonest(times, mostCandidates), everywhere...)
		slices.Sort(targets)
		for _, target := range slices.Compact(targets) {
			// One more occurrence is imagined, in which the word did something else.
			p := (float64(times[target]) + 0.02) / float64(c.sources[source].seen+1)
			if p >= floor || target == bitext.NoWord {
				m.candidates = append(m.candidates, uint32(target))
				m.priors = append(m.priors, float32(math.Log(p/(1-p))))
			}
		}
		m.ends = append(m.ends, uint32(len(m.candidates)))
	}
}

// endingOf lets a case or a tense, learned on some words, carry over to others.
func endingOf(form string) uint32 {
	letters := []rune(form)
	if len(letters) < longWord {
		return 0
	}
	return uint32(bitext.HashOf(string(letters[len(letters)-endingLength:]))) | 1
}

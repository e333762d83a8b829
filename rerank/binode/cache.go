package binode

import (
	"math/bits"

	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/transducer"
)

// stepCache remembers what rules give over the states of their tails. A search
// tries a rule on thousands of hypotheses, most of which differ only in words
// that head nothing, so it asks the same few questions again and again.
//
// It is direct-mapped: a new answer replaces the one in its slot.
type stepCache struct {
	slots []cachedStep
	shift int
}

// mostCachedTails is the most tails of a rule whose steps are remembered.
const mostCachedTails = 4

// stepKey is a rule, plus one so that the zero key is free, and its tails' states.
type stepKey struct {
	rule  transducer.RuleID
	tails [mostCachedTails]rerank.State
}

type cachedStep struct {
	key    stepKey
	state  rerank.State
	scores Scores
}

// newStepCache returns a cache that suits a forest of so many edges.
func newStepCache(edges int) stepCache {
	size := min(bits.Len(uint(edges))+4, 14)
	return stepCache{make([]cachedStep, 1<<size), 64 - size}
}

// find returns the slot of a step, and whether it holds the answer. If not, the
// caller must fill it in.
func (c *stepCache) find(rule transducer.RuleID, tails []rerank.State) (slot *cachedStep, known bool) {
	if len(tails) > mostCachedTails {
		return new(cachedStep), false
	}
	const multiplier = 0x9E3779B97F4A7C15
	key := stepKey{rule: rule + 1}
	hash := uint64(rule) * multiplier
	for i, state := range tails {
		key.tails[i] = state
		hash = (bits.RotateLeft64(hash, 23) ^ uint64(state)) * multiplier
	}
	slot = &c.slots[hash>>c.shift]
	known, slot.key = slot.key == key, key
	return slot, known
}

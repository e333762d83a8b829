package transducer

import (
	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/internal/base/packed"
)

// weightModel gives each rule its feature vector. Most rules have the same few
// features, so a rule holds only its values and names a shared layout: the list
// of the features that they belong to.
type weightModel struct {
	version  uint32 // of its file
	target   []byte // the digest of the target model, which numbers the rules
	names    blob.Strings
	layoutOf packed.Array
	layouts  lists[int32]

	// valueEnd says where the values of each rule end. They are either exact, or
	// codes that index the levels of their feature.
	valueEnd packed.Array
	exact    []float64
	codes    []uint8
	levels   lists[float64]
}

// featureRoom holds the values of most rules without an allocation.
type featureRoom [24]float64

// features returns the features of a rule. The values may lie in the given room.
func (w *weightModel) features(r RuleID, room *featureRoom) (ids []int32, values []float64) {
	ids = w.layouts.at(int32(w.layoutOf.At(int(r))))
	first, end := w.valueEnd.Range(int(r))
	if w.codes == nil {
		return ids, w.exact[first:end:end]
	}
	values = room[:0]
	for i, code := range w.codes[first:end] {
		values = append(values, w.levels.at(ids[i])[code])
	}
	return ids, values
}

func (w *weightModel) fields(c *codec) {
	arrayField(c, &w.target)
	c.strings(&w.names)
	c.numbers(&w.layoutOf)
	listsField(c, &w.layouts)
	spooledField(c, &w.exact, c.exact)
	c.numbers(&w.valueEnd)
	if c.version >= packedVersion {
		spooledField(c, &w.codes, c.codes)
		listsField(c, &w.levels)
	}
}

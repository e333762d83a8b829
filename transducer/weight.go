package transducer

import "github.com/coppice-mt/coppice/internal/base/blob"

// weightModel gives each rule its feature vector. Most rules have the same few
// features, so a rule holds only its values and names a shared layout: the list
// of the features that they belong to.
type weightModel struct {
	target   []byte // the digest of the target model, which numbers the rules
	names    blob.Strings
	layoutOf []int32
	layouts  lists[int32]
	values   lists[float64]
}

func (w *weightModel) features(r RuleID) (ids []int32, values []float64) {
	return w.layouts.at(w.layoutOf[r]), w.values.at(r)
}

func (w *weightModel) fields(c *codec) {
	arrayField(c, &w.target)
	c.strings(&w.names)
	arrayField(c, &w.layoutOf)
	listsField(c, &w.layouts)
	listsField(c, &w.values)
}

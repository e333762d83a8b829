package model

import (
	"errors"
	"io/fs"
	"path/filepath"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/near"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/transducer/contextual"
	"github.com/coppice-mt/coppice/transducer/network"
)

// ConfidenceFile holds the coefficients of package confidence, in the format of
// weights. Tuning writes it.
const ConfidenceFile = "confidence.txt"

// readers are the models that read the input as a whole. Any may be nil.
type readers struct {
	context *contextual.Model
	network *network.Model
	near    *near.Index
}

// openReaders opens all at once, as the network advises the context model.
func (m *Model) openReaders() (r readers, err error) {
	if m.Settings.Near != "" {
		if r.near, err = near.Open(m.Path(m.Settings.Near)); err != nil {
			return readers{}, err
		}
		m.opened = append(m.opened, r.near)
	}
	if m.Settings.Network != "" {
		if r.network, err = network.Open(m.Path(m.Settings.Network)); err != nil {
			return readers{}, err
		}
		m.opened = append(m.opened, r.network)
	}
	if m.Settings.Context != "" {
		if r.context, err = contextual.Open(m.Path(m.Settings.Context)); err != nil {
			return readers{}, err
		}
		m.opened = append(m.opened, r.context)
		if r.network != nil {
			r.context = r.context.WithAdviser(r.network)
		}
	}
	return r, nil
}

// Context opens the context model, once for all calls. It is nil if there is none.
func (m *Model) Context() (*contextual.Model, error) {
	r, err := m.readers()
	return r.context, err
}

// LocalFeatures opens those of the Features that carry no state.
func (m *Model) LocalFeatures() (features []rerank.Feature, err error) {
	r, err := m.readers()
	if r.context != nil {
		features = append(features, rerank.Deferred(r.context))
	}
	if r.near != nil {
		features = append(features, rerank.Deferred(r.near))
	}
	return features, err
}

// Confidence reads the coefficients of the estimate of confidence. They are nil if
// the model has not been tuned.
func (m *Model) Confidence() (map[string]float64, error) {
	coefficients, err := ReadOwnWeights(m.Path(ConfidenceFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return coefficients.Map(), err
}

// SaveConfidence makes these the coefficients of confidence of the model in dir.
func (ws Weights) SaveConfidence(dir string) error {
	return textio.WriteFile(filepath.Join(dir, ConfidenceFile), ws.Write)
}

package model

import (
	"path/filepath"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

const (
	// FirstPassFile holds the weights of the chart alone, with no language model.
	FirstPassFile = "weights.first.txt"
	// OldFirstPassFile holds those from before the last tuning.
	OldFirstPassFile = "weights.first.old.txt"
)

// PredatesFirstPass reports whether the model is of format 1. Its weights were made
// for a chart that lacks the context model, which it must go on lacking if the
// model is to give the results that it gave.
func (s *Settings) PredatesFirstPass() bool { return s.Format < 2 }

// FirstPassWeights reads the model's first-pass weights. It returns nil if there
// are none.
func (m *Model) FirstPassWeights() (Weights, error) {
	if m.Settings.FirstPass == "" {
		return nil, nil
	}
	ws, err := ReadOwnWeights(m.Path(m.Settings.FirstPass))
	return append(Weights{}, ws...), err // even an empty file is not nil
}

// SaveFirstPass makes these the first-pass weights of the model in dir, which
// brings a model of format 1 up to date. If ws is nil, it does only the latter. The
// caller holds the lock of a model in use.
func (ws Weights) SaveFirstPass(dir string) error {
	settings, err := ReadSettings(dir)
	if err != nil {
		return err
	}
	changed := settings.PredatesFirstPass()
	if ws != nil {
		if settings.FirstPass == "" {
			settings.FirstPass, changed = FirstPassFile, true
		}
		m := Model{Dir: dir}
		if err := textio.WriteFile(m.Path(settings.FirstPass), ws.Write); err != nil {
			return err
		}
	}
	if !changed {
		return nil
	}
	return settings.Save(dir) // last, so that it never names a file that is not there
}

// KeepFirstPass copies the first-pass weights of dir, if any, to [OldFirstPassFile].
func KeepFirstPass(dir string) error {
	settings, err := ReadSettings(dir)
	if err != nil || settings.FirstPass == "" {
		return err
	}
	m := Model{Dir: dir}
	return keepCopy(m.Path(settings.FirstPass), filepath.Join(dir, OldFirstPassFile))
}

// SearchedNames returns those of the FeatureNames that a first pass leaves out.
func (s *Settings) SearchedNames() []string {
	searched := *s
	searched.Context, searched.Near = "", ""
	return searched.FeatureNames()
}

// Package model reads and writes the model directory: settings, weights, the
// compiled rules and the language models.
package model

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"sync"

	"github.com/coppice-mt/coppice/internal/base/lazy"

	"github.com/coppice-mt/coppice/internal/engine/near"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/binode"
	"github.com/coppice-mt/coppice/rerank/ngram"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/contextual"
	"github.com/coppice-mt/coppice/transducer/network"
)

// Model is an open model directory.
type Model struct {
	Dir      string
	Settings Settings
	Rules    *transducer.Model
	opened   []io.Closer // by Features
	readers  func() (readers, error)
}

// Open opens the settings and the rules. The rest is read when it is asked for.
func Open(dir string) (*Model, error) {
	settings, err := ReadSettings(dir)
	if err != nil {
		return nil, err
	}
	rules, err := transducer.Open(dir)
	if err != nil {
		return nil, err
	}
	m := &Model{Dir: dir, Settings: settings, Rules: rules}
	m.readers = sync.OnceValues(m.openReaders)
	return m, nil
}

// Path returns the path of a file that the settings name.
func (m *Model) Path(file string) string {
	if filepath.IsAbs(file) {
		return file
	}
	return filepath.Join(m.Dir, file)
}

// Close releases the model's files.
func (m *Model) Close() error {
	err := m.Rules.Close()
	for _, file := range m.opened {
		err = errors.Join(err, file.Close())
	}
	m.opened = nil
	return err
}

var lmOption = lazy.Compile(`^([A-Za-z][\w-]*)(?::([a-z]+))?=(.+)$`)

// ParseLanguageModels reads the values of --lm, each FILE or NAME[:FACTOR]=FILE.
// Those without a name are called lm, lm2, lm3 and so on.
func ParseLanguageModels(options []string) ([]LanguageModel, error) {
	var models []LanguageModel
	unnamed := 0
	for _, option := range options {
		lm := LanguageModel{Name: "lm", File: option}
		if parts := lmOption.FindStringSubmatch(option); parts != nil {
			lm = LanguageModel{Name: parts[1], Factor: parts[2], File: parts[3]}
		} else if unnamed++; unnamed > 1 {
			lm.Name = fmt.Sprint("lm", unnamed)
		}
		if slices.ContainsFunc(models, func(other LanguageModel) bool { return other.Name == lm.Name }) {
			return nil, fmt.Errorf("two language models are called %s", lm.Name)
		}
		if _, err := lm.factor(); err != nil {
			return nil, err
		}
		models = append(models, lm)
	}
	return models, nil
}

func (lm LanguageModel) factor() (tree.Factor, error) {
	return tree.ParseFactor(cmp.Or(lm.Factor, tree.Form.String()))
}

// Features opens the features that the rule table does not hold. A replacement takes
// the place of the model's language model of its name, or else joins them.
func (m *Model) Features(replacements []LanguageModel, encoding string, warn func(string)) ([]rerank.Feature, error) {
	features, err := m.LocalFeatures()
	if err != nil {
		return nil, err
	}
	if opened, _ := m.readers(); opened.network != nil { // LocalFeatures has met any error.
		features = append(features, opened.network)
	}
	add := func(lm LanguageModel, path, encoding string) error {
		factor, err := lm.factor()
		if err != nil {
			return fmt.Errorf("%s: %w", m.Path(settingsFile), err)
		}
		grams, err := ngram.Open(path, encoding)
		if err != nil {
			return err
		}
		for _, w := range grams.Warnings() {
			warn(w)
		}
		m.opened = append(m.opened, grams)
		features = append(features, rerank.NewLanguageModel(lm.Name, grams, factor, m.Rules))
		return nil
	}
	for _, lm := range m.Settings.LanguageModels {
		if !slices.ContainsFunc(replacements, func(r LanguageModel) bool { return r.Name == lm.Name }) {
			if err := add(lm, m.Path(lm.File), ""); err != nil {
				return nil, err
			}
		}
	}
	for _, lm := range replacements {
		if err := add(lm, lm.File, encoding); err != nil {
			return nil, err
		}
	}
	if model1, ok := rerank.NewModel1(m.Rules); ok {
		features = append(features, model1)
	}
	for _, b := range m.Settings.Binodes {
		arcs, err := binode.Open(m.Path(b.File))
		if err != nil {
			return nil, err
		}
		features = append(features, arcs.Feature(b.Name))
	}
	return features, nil
}

// FeatureNames returns the names of the values of Features, without opening them.
func (s *Settings) FeatureNames() []string {
	var names []string
	if s.Context != "" {
		names = append(names, contextual.Names()...)
	}
	if s.Near != "" {
		names = append(names, near.Names()...)
	}
	if s.Network != "" {
		names = append(names, network.Names()...)
	}
	for _, lm := range s.LanguageModels {
		names = append(names, lm.Name, lm.Name+"unk")
	}
	for _, b := range s.Binodes {
		names = append(names, binode.Names(b.Name)...)
	}
	return names
}

package translate

import (
	"errors"
	"log/slog"
	"sync"

	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/internal/engine/outside"
	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/internal/text/glossary"
	"github.com/coppice-mt/coppice/internal/text/memory"
	"github.com/coppice-mt/coppice/rerank"
)

// Options say how to use a model, where that differs from its own settings.
type Options struct {
	// Backoff and Binarize, if set, replace the model's settings in decoding.
	Backoff  []string
	Binarize string
	// LanguageModels replace those of the same name, or join them.
	LanguageModels []model.LanguageModel
	// Features are a program's own, and join the model's.
	Features []rerank.Feature
	// Scorers are outside programs, each of which is one more feature.
	Scorers []outside.Scorer
	// Glossary, if set, names a table of terms whose translations must be used.
	Glossary string
	// Encoding is that of the text files that are opened by name.
	Encoding string
	Threads  int
}

// Model is an open model directory. It is safe for concurrent use.
type Model struct {
	*model.Model
	Options Options
	// Log takes warnings, the errors of single sentences, and reports.
	Log *slog.Logger

	// Decoding needs no language model, and listing needs no casing model. So each
	// of these parts is opened when it is first asked for.
	features                   func() ([]rerank.Feature, error)
	sourceCasing, targetCasing func() (*casing.Model, error)
	confidence                 func() (map[string]float64, error)
	memory                     func() (*memory.Memory, error)
	textParts

	// glossary is nil unless the options name one.
	glossary *glossary.Glossary
	// scorers is nil unless the options name any.
	scorers *outside.Pool
}

// OpenModel opens a model directory. A nil log discards all messages.
func OpenModel(dir string, o Options, log *slog.Logger) (*Model, error) {
	opened, err := model.Open(dir)
	if err != nil {
		return nil, err
	}
	if log == nil {
		log = slog.New(slog.DiscardHandler)
	}
	m := &Model{Model: opened, Options: o, Log: log}
	m.features = sync.OnceValues(m.openFeatures)
	m.sourceCasing = lazily(m, m.Settings.Truecaser, casing.Open)
	m.targetCasing = lazily(m, m.Settings.Casing, casing.Open)
	m.textParts = m.lazyTextParts()
	m.confidence = sync.OnceValues(m.Confidence)
	m.memory = lazily(m, m.Settings.Memory, memory.Open)
	if err := errors.Join(m.openGlossary(), m.addScorers()); err != nil {
		return nil, errors.Join(err, opened.Close())
	}
	return m, nil
}

// Warn logs a warning.
func (m *Model) Warn(message string) { m.Log.Warn(message) }

// Silent returns the same model with no log, for work that would only repeat itself.
func (m *Model) Silent() *Model {
	silent := *m
	silent.Log = slog.New(slog.DiscardHandler)
	return &silent
}

// TargetCasing returns the model of the target's capitals and spacing, or nil if
// there is none.
func (m *Model) TargetCasing() (*casing.Model, error) { return m.targetCasing() }

func (m *Model) openFeatures() ([]rerank.Feature, error) {
	return m.Features(m.Options.LanguageModels, m.Options.Encoding, m.Warn)
}

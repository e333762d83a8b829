package coppice

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"slices"
	"strings"
	"time"

	"github.com/coppice-mt/coppice/internal/base/fault"
	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/internal/engine/outside"
	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/rerank"
)

// Model is an open model directory, under one set of weights.
type Model struct {
	handle   *handle
	weighing *translate.Weighing
}

// Options say how to use a model, where that differs from its own settings.
type Options struct {
	// Log takes warnings, the errors of single sentences, and reports on progress.
	// If it is nil, they are discarded.
	Log *slog.Logger
	// Threads is the number of sentences that one call works on at a time. The
	// default is the number of cores. Results never depend on it.
	Threads int

	// Weights replaces the model's weights, whose file is then not read.
	Weights *Weights
	// Features are features of your own, which join the model's. Give them their
	// weights with [Weights.With].
	Features []rerank.Feature
	// Scorers are outside programs, each as NAME=COMMAND, that score the best strings
	// of each search. A shell runs the command. It reads lines that hold a source
	// sentence, a tab and a candidate, and prints a number on a line for each. That
	// is the value of the feature NAME. If it fails, the whole call does.
	Scorers []string
	// ScorerTimeout is how long one may go without an answer. The default is a minute.
	ScorerTimeout time.Duration
	// LanguageModels names ARPA or binary files, each as FILE or NAME[:FACTOR]=FILE.
	// A model replaces the one of its name, which by default is lm, or else joins
	// the others.
	LanguageModels []string
	// Glossary names a TSV file of terms and their translations. Where a term occurs, its
	// translation is used. That holds for stores too, which need not be decoded again.
	Glossary string
	// Encoding is the legacy encoding of those files, such as "windows-1250".
	Encoding string

	// Backoff replaces the back-off steps that decoding tries where no rule matches.
	// To have none, give the one step "none".
	Backoff []string
	// Binarize replaces the binarisation of the input: none, left, right, head or all.
	Binarize string
}

// Open opens the model that [Train] or the command wrote into a directory.
func Open(dir string) (*Model, error) { return OpenWith(dir, Options{}) }

// OpenWith is [Open] with options.
func OpenWith(dir string, o Options) (*Model, error) {
	languageModels, err := model.ParseLanguageModels(o.LanguageModels)
	if err != nil {
		return nil, err
	}
	scorers, err := outside.Parse(o.Scorers, o.ScorerTimeout)
	if err != nil {
		return nil, err
	}
	opened, err := translate.OpenModel(dir, translate.Options{
		Backoff: slices.Clone(o.Backoff), Binarize: o.Binarize, Threads: o.Threads, Glossary: o.Glossary,
		Features: slices.Clone(o.Features), Scorers: scorers, LanguageModels: languageModels, Encoding: o.Encoding,
	}, o.Log)
	if err != nil {
		return nil, err
	}
	var weights translate.Weights
	if o.Weights != nil {
		weights = o.Weights.weights
	} else if weights, err = opened.OwnWeights(); err != nil {
		return nil, errors.Join(err, opened.Close())
	}
	return &Model{handle: &handle{files: opened}, weighing: opened.Weigh(weights)}, nil
}

// Close releases the model's files. Work that is under way ends with [ErrClosed]
// at its next sentence. Results that were returned before stay valid.
func (m *Model) Close() error { return m.handle.close() }

// Raw reports whether the model takes text as people write it, and writes such text.
// It does if it was trained with [TrainOptions].Raw, or on a treebank with a parser.
func (m *Model) Raw() bool { return m.weighing != nil && m.weighing.Model.ReadsRawText() }

// Weights returns the weights that the model translates under.
func (m *Model) Weights() Weights { return weightsOf(m.weighing) }

// WithWeights returns the model under other weights, and leaves m as it is. The
// two share their files, so closing one closes both.
func (m *Model) WithWeights(w Weights) *Model {
	return &Model{handle: m.handle, weighing: w.weigh(m.weighing)}
}

// Translate returns the best translation of one sentence. That may be text, or a
// tree or forest in any format that can be detected. The translation of a sentence
// that has no words is the zero value.
func (m *Model) Translate(ctx context.Context, sentence string) (Translation, error) {
	var best Translation
	for list, err := range m.TranslateAll(ctx, strings.NewReader(sentence), ListOptions{}).All() {
		switch {
		case err != nil:
			return Translation{}, err
		case list.uncovered:
			return Translation{}, &SentenceError{Err: errors.New("the rules give no translation")}
		case list.ID > 0 && len(list.Translations) > 0:
			return Translation{}, errors.New("found several sentences, want one: TranslateAll takes many")
		case list.ID == 0:
			best = list.Best()
		}
	}
	return best, nil
}

// TranslateAll decodes and reranks each sentence of a reader in one pass. It gives
// what [Store.Rerank] gives after [Model.Decode], but keeps no forests.
func (m *Model) TranslateAll(ctx context.Context, sentences io.Reader, o ListOptions) *Lists {
	return newLists(ctx, m.handle, o, func() (*translate.Engine, translate.Question, error) {
		input, err := m.newInput(sentences)
		if err != nil {
			return nil, translate.Question{}, err
		}
		return searching(m.weighing, input, o)
	})
}

// Decode writes the forest of each sentence of a reader to a store. A sentence that
// cannot be read keeps its place there, and makes the error [ErrBadSentences].
func (m *Model) Decode(ctx context.Context, sentences io.Reader, store string) error {
	return m.decode(ctx, sentences, store, false)
}

// Resume is [Model.Decode] for a store that an interrupted run has begun. It keeps
// the forests that are there, after checking that they are those of the sentences.
func (m *Model) Resume(ctx context.Context, sentences io.Reader, store string) error {
	return m.decode(ctx, sentences, store, true)
}

func (m *Model) decode(ctx context.Context, sentences io.Reader, store string, resume bool) error {
	return m.handle.run(ctx, func(ctx context.Context) error {
		return fault.Catch(func() error {
			input, err := m.inputToDecode(sentences)
			if err != nil {
				return err
			}
			return m.weighing.Model.Decode(ctx, input, store, resume)
		})
	})
}

func (m *Model) newInput(sentences io.Reader) (*translate.Input, error) {
	text, format, err := openText(sentences, "input")
	if err != nil {
		return nil, err
	}
	return m.weighing.Model.NewInput(text, format)
}

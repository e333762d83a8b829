// Package pipeline runs the commands that use a model: it brings together the
// model directory, the input or the store, the searches and the output formats.
package pipeline

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/coppice-mt/coppice/forest/store"
	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/internal/engine/shard"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/backoff"
)

// Options say which model to use on which forests.
type Options struct {
	Model string
	// Store holds the forests. If it is empty, Input is decoded instead.
	Store string
	// Input is a file of trees in the format From, or "" for standard input.
	Input, From string
	// InputName, if set, is what messages call an Input that is a copy.
	InputName string
	// Encoding is that of all text files.
	Encoding string
	// Backoff and Binarize, if set, replace the model's settings in decoding.
	Backoff  []string
	Binarize string

	// Weights, if set, is read in place of the model's weights.txt.
	Weights string
	// RulesOnly leaves out the features that are not local to a rule.
	RulesOnly bool
	// LanguageModels replace those of the same name, or join them.
	LanguageModels []model.LanguageModel

	Threads int
	// Log takes warnings and reports; nil means standard error.
	Log io.Writer
}

// Engine is an open model with a source of forests.
type Engine struct {
	Model    *model.Model
	Scorer   *transducer.Scorer
	Features []rerank.Feature
	// Weights are as they were read; Scorer has them too.
	Weights model.Weights
	// Backoff names the chain that the forests were decoded with.
	Backoff []string

	options Options
	chain   []transducer.Fallback
	store   *store.Reader
	input   *input
	part    shard.Part // of the input

	// unweightedParse warns, once, on meeting parse scores that have no weight.
	unweightedParse func()
	logging         sync.Mutex
}

// Open opens the model, its weights and the forests.
func Open(o Options) (*Engine, error) {
	e, err := openForests(o)
	if err != nil {
		return nil, err
	}
	if err := e.weigh(); err != nil {
		return nil, errors.Join(err, e.Close())
	}
	return e, nil
}

// openForests is all of Open that decoding needs.
func openForests(o Options) (*Engine, error) {
	if o.Log == nil {
		o.Log = os.Stderr
	}
	m, err := model.Open(o.Model)
	if err != nil {
		return nil, err
	}
	e := &Engine{Model: m, options: o}
	if o.Store != "" {
		err = e.openStore()
	} else {
		err = e.openInput()
	}
	if err == nil {
		e.chain, err = backoff.Chain(e.Backoff...)
	}
	if err != nil {
		return nil, errors.Join(err, e.Close())
	}
	return e, nil
}

func (e *Engine) openStore() (err error) {
	if e.store, err = store.Open(e.options.Store); err != nil {
		return err
	}
	header := e.store.Header()
	if want := e.Model.Rules.Fingerprint(); header.Fingerprint != want {
		return fmt.Errorf("%s was decoded with another source model than that of %s (fingerprint %s, not %s): decode again",
			e.options.Store, e.Model.Dir, header.Fingerprint, want)
	}
	e.Backoff = header.Backoff
	return nil
}

// weigh opens the features and the weights.
func (e *Engine) weigh() (err error) {
	o := &e.options
	if !o.RulesOnly {
		if e.Features, err = e.Model.Features(o.LanguageModels, o.Encoding, e.Warn); err != nil {
			return err
		}
	}
	path, encoding := o.Weights, o.Encoding
	if path == "" {
		path, encoding = e.Model.Path(model.WeightsFile), ""
	}
	if e.Weights, err = model.ReadWeights(path, encoding); err != nil {
		return err
	}
	scorer := transducer.NewScorer(e.Model.Rules, e.chain, rerank.Names(e.Features...)...)
	named := e.Weights.Map()
	e.Scorer = scorer.WithWeights(scorer.Vector(named))

	// The model's weights also serve its own chain and features, in use here or not.
	own, _ := backoff.Chain(e.Model.Settings.Backoff...) // checked on opening
	known := transducer.NewScorer(e.Model.Rules, own, e.Model.Settings.FeatureNames()...)
	for _, warning := range checkWeights(path, e.Weights, scorer.Features(), known.Features()) {
		e.Warn(warning)
	}
	if _, ok := named[transducer.ParseFeature]; !ok {
		e.unweightedParse = sync.OnceFunc(func() { e.Warn(noWeight(path, []string{transducer.ParseFeature})) })
	}
	return nil
}

// Len returns the number of sentences of a store, or 0 if that is not known.
func (e *Engine) Len() int {
	if e.store == nil {
		return 0
	}
	return e.store.Len()
}

// StorePath returns the name of the store, if there is one.
func (e *Engine) StorePath() string { return e.options.Store }

// Warn writes a warning to the log.
func (e *Engine) Warn(message string) { e.logf("coppice: warning: %s", message) }

func (e *Engine) logf(format string, args ...any) {
	e.logging.Lock()
	defer e.logging.Unlock()
	_, _ = fmt.Fprintf(e.options.Log, format+"\n", args...) // a log that cannot be written is no reason to stop
}

// Close releases all files.
func (e *Engine) Close() error {
	var err error
	if e.store != nil {
		err = e.store.Close()
	}
	if e.input != nil {
		err = errors.Join(err, e.input.text.Close())
	}
	return errors.Join(err, e.Model.Close())
}

// splitSteps cuts lists such as "word,glue" into names.
func splitSteps(lists []string) []string {
	names := strings.FieldsFunc(strings.Join(lists, ","), func(r rune) bool { return r == ',' || r == ' ' })
	return slices.DeleteFunc(names, func(name string) bool { return name == "none" })
}

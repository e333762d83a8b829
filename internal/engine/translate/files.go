package translate

import (
	"context"
	"errors"
	"io"
	"log/slog"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/model"
)

// Files names all that an engine is made of. It serves the workflows that go by
// names, as a task on another machine must.
type Files struct {
	Options
	Model string
	// Weights, if set, is read in place of the model's own weights.
	Weights string
	// Store holds the forests. If it is "", the Input is decoded instead.
	Store string
	// Input is a file in the format From, or "" for standard input.
	Input, From string
	// InputName, if set, is what messages call an Input that is a copy.
	InputName string
}

// Opened is what [Files] name, open. It has either a Store or an Input.
type Opened struct {
	Model *Model
	Store *Store
	Input *Input

	weights string
	// closers holds what was opened after the model.
	closers []io.Closer
}

// Open opens the model and the forests.
func (f Files) Open(log *slog.Logger) (*Opened, error) {
	m, err := OpenModel(f.Model, f.Options, log)
	if err != nil {
		return nil, err
	}
	o := &Opened{Model: m, weights: f.Weights}
	if err := o.openForests(f); err != nil {
		return nil, errors.Join(err, o.Close())
	}
	return o, nil
}

func (o *Opened) openForests(f Files) (err error) {
	if f.Store != "" {
		if o.Store, err = o.Model.OpenStore(f.Store); err == nil {
			o.closers = append(o.closers, o.Store)
		}
		return err
	}
	text, err := textio.OpenAs(f.Input, f.InputName, f.Encoding)
	if err != nil {
		return err
	}
	o.closers = append(o.closers, text)
	o.Input, err = o.Model.NewInput(text, f.From)
	return err
}

// Weighing reads the weights, and returns the model under them.
func (o *Opened) Weighing() (*Weighing, error) {
	if o.weights == "" {
		own, err := o.Model.OwnWeights()
		return o.Model.Weigh(own), err
	}
	list, err := model.ReadWeights(o.weights, o.Model.Options.Encoding)
	return o.Model.Weigh(Weights{List: list, Origin: o.weights}), err
}

// Engine reads the weights, and returns the engine of a pass.
func (o *Opened) Engine(pass Pass) (*Engine, error) {
	w, err := o.Weighing()
	if err != nil {
		return nil, err
	}
	if o.Store != nil {
		return w.Engine(o.Store, pass)
	}
	return w.Engine(o.Input, pass)
}

// References is [Model.References] for the store and a named file.
func (o *Opened) References(path, format string) (*References, error) {
	text, err := textio.Open(path, o.Model.Options.Encoding)
	if err != nil {
		return nil, err
	}
	references, err := o.Model.References(o.Store, text, format)
	return references, errors.Join(err, text.Close())
}

// Close releases all files.
func (o *Opened) Close() error {
	var err error
	for _, c := range o.closers {
		err = errors.Join(err, c.Close())
	}
	return errors.Join(err, o.Model.Close())
}

// Decode decodes the Input into the Store.
func (f Files) Decode(ctx context.Context, log *slog.Logger) error {
	path := f.Store
	f.Store = ""
	o, err := f.Open(log)
	if err != nil {
		return err
	}
	return errors.Join(o.Model.Decode(ctx, o.Input, path, false), o.Close())
}

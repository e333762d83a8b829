package tuning

import (
	"errors"
	"fmt"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/translate"
)

// Data is what is tuned on: stored forests with their references.
type Data struct {
	// Weighing is the model under the weights to start from.
	Weighing *translate.Weighing
	Store    *translate.Store

	// references[k][i] holds the words of reference k of sentence i.
	references    [][][]string
	referenceName string
}

// NewData returns data that has no references yet.
//
// It refuses a damaged store. Other workflows answer what they can of one, but
// weights that were tuned on the rest would make up for the missing words.
func NewData(w *translate.Weighing, forests *translate.Store) (*Data, error) {
	if forests.Len() == 0 {
		return nil, fmt.Errorf("%s: found no sentences, want a tuning set", forests.Name())
	}
	return &Data{Weighing: w, Store: forests}, forests.CheckWhole()
}

// AddReferences reads one more reference for each sentence, as text or trees.
func (d *Data) AddReferences(text *textio.Reader, format string) error {
	references, err := d.Weighing.Model.References(d.Store, text, format)
	if err != nil {
		return err
	}
	if len(d.references) == 0 {
		d.referenceName = text.Name()
	}
	d.references = append(d.references, references.Words)
	d.fillBlanks()
	return nil
}

// fillBlanks gives a sentence, in a file that has no reference for it, that of
// another file. A blank one would be the shortest, and lift the brevity penalty.
func (d *Data) fillBlanks() {
	first, last := d.references[0], d.references[len(d.references)-1]
	for i := range last {
		if len(last[i]) == 0 {
			last[i] = first[i]
		} else if len(first[i]) == 0 {
			for _, file := range d.references {
				file[i] = last[i]
			}
		}
	}
}

// ReadData returns the data of an open store and of named files of references.
func ReadData(opened *translate.Opened, references []string, format string) (*Data, error) {
	weighing, err := opened.Weighing()
	if err != nil {
		return nil, err
	}
	data, err := NewData(weighing, opened.Store)
	if err != nil {
		return nil, err
	}
	for _, path := range references {
		text, err := textio.Open(path, opened.Model.Options.Encoding)
		if err != nil {
			return nil, err
		}
		if err := errors.Join(data.AddReferences(text, format), text.Close()); err != nil {
			return nil, err
		}
	}
	return data, nil
}

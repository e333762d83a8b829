package coppice

import (
	"context"
	"io"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/fault"
	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/internal/engine/tuning"
)

// TuneOptions say how to tune.
type TuneOptions struct {
	// Method is "risk" for minimum risk, which is the default, "mert" for minimum
	// error rate over lists, or "forest" for the same over forests.
	Method string
	// Search is the method of the search that the weights are for, as in
	// [SearchOptions]. The default is the model's or, for a scored store, no search.
	// "none" tunes only the first-pass weights, by line searches over whole forests.
	Search string
	// Rounds is the most rounds of searching and optimising. The default is 12.
	Rounds int
	// Seed starts the random choices. If it is nil, they start from 1.
	Seed *uint64
	// MoreReferences holds other references for the same sentences.
	MoreReferences []io.Reader
	// Save writes the weights into the model's directory whenever a round improves
	// them. It does not change a model that is open.
	Save bool
	// Plot, if set, names an SVG file that shows the progress.
	Plot string
}

func (o TuneOptions) engineOptions() tuning.Options {
	options := tuning.Options{Method: o.Method, Search: o.Search, Rounds: o.Rounds, Seed: 1, Save: o.Save, Plot: o.Plot}
	if o.Seed != nil {
		options.Seed = *o.Seed
	}
	return options
}

// Tuning is the outcome of [Store.Tune].
type Tuning struct {
	// Weights are the best that were found, which may be those of the start.
	Weights Weights
	// Before and After are the store's BLEU, from 0 to 100, under the weights of the
	// start and under these.
	Before, After float64
	// FirstPass is the outcome for the first-pass weights, if they were tuned as well.
	FirstPass *Tuning

	summary string
}

// String sums the outcome up in a line.
func (t *Tuning) String() string { return t.summary }

// Tune fits the weights to references, starting from the store's. The reader holds
// one reference for each sentence, as text or trees. Tuning never decodes.
// Unless the store is scored, it fits the first-pass weights too.
//
// Once the start has been scored, the outcome is not nil even beside an error, and
// holds the best weights so far. Sentences that could not be decoded count as empty
// translations, and make the error [ErrBadSentences].
func (s *Store) Tune(ctx context.Context, references io.Reader, o TuneOptions) (*Tuning, error) {
	var result *tuning.Result
	err := s.handle.run(ctx, func(ctx context.Context) error {
		return fault.Catch(func() error {
			data, err := s.tuningData(slices.Concat([]io.Reader{references}, o.MoreReferences))
			if err != nil {
				return err
			}
			result, err = tuning.Run(ctx, data, o.engineOptions())
			return err
		})
	})
	if result == nil {
		return nil, err
	}
	if err == nil && result.Bad > 0 {
		err = &translate.BadSentencesError{Bad: result.Bad, Total: result.Sentences}
	}
	return newTuning(result), err
}

func newTuning(r *tuning.Result) *Tuning {
	if r == nil {
		return nil
	}
	return &Tuning{Weights: Weights{r.Weights}, Before: r.Before, After: r.After, FirstPass: newTuning(r.FirstPass), summary: r.String()}
}

func (s *Store) tuningData(references []io.Reader) (*tuning.Data, error) {
	data, err := tuning.NewData(s.weighing, s.forests)
	if err != nil {
		return nil, err
	}
	for _, r := range references {
		text, format, err := openText(r, "references")
		if err != nil {
			return nil, err
		}
		if err := data.AddReferences(text, format); err != nil {
			return nil, err
		}
	}
	return data, nil
}

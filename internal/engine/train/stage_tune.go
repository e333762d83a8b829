package train

import (
	"context"
	"errors"
	"os"
	"path/filepath"

	"github.com/coppice-mt/coppice/internal/base/logline"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/internal/engine/tuning"
)

// planTuning checks the development set now, so that a fault in it does not wait
// for the end of training to show.
func planTuning(ctx context.Context, r *run) error {
	if r.DevSource == "" {
		return nil
	}
	dir := filepath.Join(r.work.scratch(), "dev")
	if err := os.Mkdir(dir, 0o777); err != nil {
		return err
	}
	source, target := Input{Format: r.Source.Format}, Input{Format: r.Target.Format}
	var err error
	if source.Path, err = rereadable(r.DevSource, filepath.Join(dir, "dev-source")); err != nil {
		return err
	}
	if target.Path, err = rereadable(r.DevTarget, filepath.Join(dir, "dev-target")); err != nil {
		return err
	}
	dev, err := r.reading.corpus(ctx, source, target, dir)
	if err != nil {
		return err
	}
	r.warnOfDevelopmentSet(dev)
	if dev.len() == 0 {
		return &textio.Error{Name: r.DevSource, Err: errors.New("found no sentences to tune on")}
	}
	r.last = append(r.last, func(ctx context.Context) error { return r.tune(ctx, source, target, filepath.Join(dir, "forests")) })
	return dev.badSentences()
}

// rereadable returns a path from which a file can be read many times: its own
// or, for a pipe, that of a copy.
func rereadable(path, spare string) (string, error) {
	if textio.IsStandard(path) {
		return spare, copyInto(spare, os.Stdin)
	}
	if info, err := os.Stat(path); err != nil || info.Mode().IsRegular() || info.IsDir() {
		return path, nil //nolint:nilerr // the reader says better what is wrong
	}
	return spare, copyFile(path, spare)
}

func (r *run) tune(ctx context.Context, source, target Input, store string) (err error) {
	files := translate.Files{
		Model: r.draft.Dir(), Store: store, Input: source.Path, From: source.Format,
		Options: translate.Options{Encoding: r.Encoding, Threads: r.Threads},
	}
	// Tuning counts a sentence that cannot be decoded as an empty translation.
	if err := files.Decode(ctx, nil); !translate.Completed(err) {
		return err
	}
	opened, err := files.Open(logline.Logger(r.Report))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, opened.Close()) }()
	data, err := tuning.ReadData(opened, []string{target.Path}, target.Format)
	if err != nil {
		return err
	}
	result, err := tuning.Run(ctx, data, tuning.Options{Method: r.TuneMethod, Seed: r.Seed, Save: true})
	if err != nil {
		return err
	}
	if result.Bad > 0 {
		r.Warn(r.DevSource + ": " + counted(result.Bad, "sentence") + " could not be decoded")
	}
	r.report("tune", result.String())
	return nil
}

package batch

import (
	"context"
	"errors"
	"fmt"
	"log/slog"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/coppice-mt/coppice/forest/store"
	"github.com/coppice-mt/coppice/internal/base/progress"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/shard"
	"github.com/coppice-mt/coppice/internal/engine/translate"
)

// Merge writes the store or the output that one run over the whole input would
// have written, logs what that would have logged, and ends as it would have.
func Merge(ctx context.Context, set *shard.Set, path string, log *slog.Logger) error {
	if set.Run.Kind == shard.Decode {
		return mergeForests(ctx, set, path, log)
	}
	out, err := textio.Create(path)
	if err != nil {
		return err
	}
	defer out.Abort()
	err = replay(ctx, set, log, func(item *shard.Item) error {
		_, err := out.Write(item.Data)
		return err
	})
	return translate.Finish(err, out.Commit)
}

func mergeForests(ctx context.Context, set *shard.Set, path string, log *slog.Logger) (err error) {
	var header store.Header
	if err := msgpack.Unmarshal(set.Preamble, &header); err != nil {
		return fmt.Errorf("%s: the shard is damaged: %w", set.Paths[0], err)
	}
	w, err := store.Create(path, header)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, w.Close()) }()
	var report translate.DecodingReport
	err = replay(ctx, set, log, func(item *shard.Item) error {
		report.Add(translate.Packed{Edges: item.Edges, Ordinary: item.Ordinary})
		return w.Append(item.Data)
	})
	err = translate.Finish(err, w.Finish)
	if translate.Completed(err) {
		log.Info(report.String())
	}
	return err
}

// replay is to the shards of a run what [translate.Map] is to its input.
func replay(ctx context.Context, set *shard.Set, log *slog.Logger, emit func(*shard.Item) error) error {
	bar := progress.StartIn(ctx, "merging", set.Items)
	defer bar.Done()
	tally := translate.BadSentencesError{Total: set.Items}
	for item, err := range set.Sentences(ctx) {
		if err != nil {
			return err
		}
		if item.Problem != "" {
			tally.Bad++
			log.Error(item.Problem)
		}
		for _, note := range item.Notes {
			log.Info(note)
		}
		if err := emit(item); err != nil {
			return err
		}
		bar.Add(1)
	}
	if tally.Bad > 0 {
		return &tally
	}
	return nil
}

package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/coppice-mt/coppice/forest/store"
	"github.com/coppice-mt/coppice/internal/base/progress"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/shard"
)

// Merge writes the store or the output that one run over the whole input would
// have written, logs what that would have logged, and ends as it would have.
func Merge(ctx context.Context, set *shard.Set, path string, log io.Writer) error {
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
	return finishing(err, out.Commit)
}

// finishing finishes the result of a run that went through all sentences. If that
// fails, the run does not count as completed.
func finishing(err error, finish func() error) error {
	if completed(err) {
		if err := finish(); err != nil {
			return err
		}
	}
	return err
}

func mergeForests(ctx context.Context, set *shard.Set, path string, log io.Writer) (err error) {
	var header store.Header
	if err := msgpack.Unmarshal(set.Preamble, &header); err != nil {
		return fmt.Errorf("%s: the shard is damaged: %w", set.Paths[0], err)
	}
	w, err := store.Create(path, header)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, w.Close()) }()
	var total decoding
	err = replay(ctx, set, log, func(item *shard.Item) error {
		if total.sentences, total.edges = total.sentences+1, total.edges+item.Edges; item.Ordinary {
			total.ordinary++
		}
		return w.Append(item.Data)
	})
	if err = finishing(err, w.Finish); completed(err) {
		_, _ = fmt.Fprintln(log, total.account())
	}
	return err
}

// replay is to the shards of a run what [Map] is to its input.
func replay(ctx context.Context, set *shard.Set, log io.Writer, emit func(*shard.Item) error) error {
	bar := progress.Start("merging", set.Items)
	defer bar.Done()
	tally := BadSentencesError{Total: set.Items}
	for item, err := range set.Sentences(ctx) {
		if err != nil {
			return err
		}
		if item.Problem != "" {
			tally.Bad++
			_, _ = fmt.Fprintln(log, "coppice:", item.Problem)
		}
		for _, note := range item.Notes {
			_, _ = fmt.Fprintln(log, note)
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

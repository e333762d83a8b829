package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/coppice-mt/coppice/forest/store"
	"github.com/coppice-mt/coppice/internal/base/halt"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/shard"
	"github.com/coppice-mt/coppice/rerank/search"
)

// Batch is a run of decode or translate that can be cut into shards.
type Batch struct {
	Kind    shard.Kind
	Options Options
	// Output has the path of the result, be that a store. The rest of it, and
	// Search, are for translating.
	Output Output
	Search search.Options
}

// RunShard writes the results for one part of the input, as a shard file.
func (b Batch) RunShard(ctx context.Context, part shard.Part) error {
	remove, err := b.spoolInput(ctx, "")
	if err != nil {
		return err
	}
	defer remove()
	return b.withEngine(func(e *Engine, run shard.Run) error { return b.writeShard(ctx, e, shard.Header{Run: run, Part: part}) })
}

// spoolInput replaces an input that can be read only once by a copy in dir.
func (b *Batch) spoolInput(ctx context.Context, dir string) (remove func(), err error) {
	o, in, name := &b.Options, os.Stdin, "standard input"
	if !textio.IsStandard(o.Input) {
		// A descriptor may lead to a regular file, but only in this process.
		if info, err := os.Stat(o.Input); err != nil || (info.Mode().IsRegular() || info.IsDir()) && !isDescriptor(o.Input) {
			return func() {}, nil //nolint:nilerr // the reader says better what is wrong
		}
		if in, err = os.Open(o.Input); err != nil {
			return nil, err
		}
		defer func() { _ = in.Close() }() // it was only read
		name = o.Input
	}
	spool, err := os.CreateTemp(dir, ".coppice-input-*")
	if err != nil {
		return nil, err
	}
	remove = halt.Temporary(spool.Name())
	copied := make(chan error, 1)
	go func() { // not waited for: it may be blocked on a pipe when the run stops
		_, err := io.Copy(spool, in)
		copied <- err
	}()
	select {
	case err = <-copied:
	case <-ctx.Done():
	}
	if err := cmp.Or(context.Cause(ctx), err, spool.Close()); err != nil {
		remove()
		return nil, err
	}
	o.Input, o.InputName = spool.Name(), name
	return remove, nil
}

// withEngine opens the engine, and works out what identifies the run.
func (b Batch) withEngine(use func(*Engine, shard.Run) error) (err error) {
	open := Open
	if b.Options.Store = ""; b.Kind == shard.Decode {
		open = openForests
	}
	e, err := open(b.Options)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, e.Close()) }()
	run := shard.Run{Kind: b.Kind}
	if run.Input, err = shard.DigestFile(b.Options.Input); err != nil {
		return err
	}
	if run.Settings, err = b.settingsDigest(e); err != nil {
		return err
	}
	return use(e, run)
}

// settingsDigest goes by the content of files, which may have other names on
// other machines.
func (b Batch) settingsDigest(e *Engine) (string, error) {
	o, settings := &b.Options, &e.Model.Settings
	parts, names := []string{o.From, o.Encoding, fmt.Sprintf("%#v", e.storeHeader())}, []string{settings.Truecaser}
	var paths []string
	if b.Output.Path = ""; b.Kind == shard.Translate {
		parts = append(parts, fmt.Sprintf("%#v %#v %#v %#v", *settings, e.Weights, b.Search, b.Output))
		names = settings.DataFiles()
		for _, lm := range o.LanguageModels {
			parts, paths = append(parts, lm.Name, lm.Factor), append(paths, lm.File)
		}
	}
	for _, name := range names {
		if name != "" {
			paths = append(paths, e.Model.Path(name))
		}
	}
	for _, path := range paths {
		digest, err := shard.DigestFile(path)
		if err != nil {
			return "", err
		}
		parts = append(parts, digest)
	}
	return shard.Digest(parts...), nil
}

func (b Batch) writeShard(ctx context.Context, e *Engine, h shard.Header) (err error) {
	if h.Preamble, err = msgpack.Marshal(e.storeHeader()); err != nil {
		return err
	}
	out, err := shard.Create(b.Output.Path, h)
	if err != nil {
		return err
	}
	defer out.Abort()
	e.part = h.Part
	if b.Kind == shard.Decode {
		err = e.decodeShard(ctx, out)
	} else {
		b.Output.shard = out
		err = e.Rerank(ctx, b.Search, b.Output)
	}
	return finishing(err, out.Commit)
}

func (e *Engine) decodeShard(ctx context.Context, out *shard.Writer) error {
	return Map(ctx, e, "decoding", new(decoding).pack, func(s *Sentence, d decoded) error {
		item := s.item(d.record, "")
		if s.Err != nil {
			item.Data = store.Record{Problem: item.Problem}.Pack()
		} else {
			item.Edges, item.Ordinary = s.Forest.Graph().NumEdges(), d.ordinary
		}
		return out.Add(item)
	})
}

// item returns a result with what the log says of its sentence, which a merge
// says again.
func (s *Sentence) item(data []byte, note string) shard.Item {
	item := shard.Item{Data: data}
	if s.Err != nil {
		item.Problem = s.Err.Error()
	} else if s.Uncovered() {
		item.Notes = append(item.Notes, "coppice: warning: "+s.where()+uncoveredWarning)
	}
	if note != "" {
		item.Notes = append(item.Notes, note)
	}
	return item
}

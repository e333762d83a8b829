// Package batch cuts a run of decoding or translating into shards, which may go
// to different machines, and merges their results into what one machine gives.
package batch

import (
	"context"
	"errors"
	"fmt"
	"log/slog"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/coppice-mt/coppice/internal/engine/output"
	"github.com/coppice-mt/coppice/internal/engine/shard"
	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/rerank/search"
)

// Batch is a run that can be cut into shards.
type Batch struct {
	Kind  shard.Kind
	Files translate.Files
	// Path is that of the result: a store, translations, or one shard.
	Path string
	// Listing matters only for translating.
	Listing Listing
}

// Listing says what to print for each sentence.
type Listing struct {
	Search search.Options
	Unique bool
	Format string
	Style  output.Style
}

// RunShard writes the results for one part of the input, as a shard file.
func (b Batch) RunShard(ctx context.Context, part shard.Part, log *slog.Logger) error {
	remove, err := b.spoolInput(ctx, "")
	if err != nil {
		return err
	}
	defer remove()
	return b.with(log, func(o *opened) error { return o.writeShard(ctx, part) })
}

// opened is a batch whose files are open.
type opened struct {
	Batch
	*translate.Opened
	// engine is nil in decoding, which needs no weights.
	engine *translate.Engine
	run    shard.Run
}

// with opens the batch's files, and works out what identifies the run.
func (b Batch) with(log *slog.Logger, use func(*opened) error) (err error) {
	b.Files.Store = ""
	o := &opened{Batch: b, run: shard.Run{Kind: b.Kind}}
	if o.Opened, err = b.Files.Open(log); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, o.Close()) }()
	if b.Kind == shard.Translate {
		if o.engine, err = o.Engine(translate.AllFeatures); err != nil {
			return err
		}
	}
	if o.run.Input, err = shard.DigestFile(b.Files.Input); err != nil {
		return err
	}
	if o.run.Settings, err = o.settingsDigest(); err != nil {
		return err
	}
	return use(o)
}

// settingsDigest sums up all that decides the result, beside the input. It goes by
// the content of files, since they may have other names on other machines.
func (o *opened) settingsDigest() (string, error) {
	settings := &o.Model.Settings
	parts := []string{o.Files.From, o.Files.Encoding, fmt.Sprintf("%#v", o.Input.StoreHeader())}
	ownFiles := []string{settings.Truecaser}
	var paths []string
	if o.Kind == shard.Translate {
		parts = append(parts, fmt.Sprintf("%#v %#v %#v %#v", *settings, o.engine.Weights.List, o.engine.Weights.FirstPass, o.Listing))
		ownFiles = settings.DataFiles()
		for _, lm := range o.Files.LanguageModels {
			parts = append(parts, lm.Name, lm.Factor)
			paths = append(paths, lm.File)
		}
		if o.Files.Glossary != "" {
			paths = append(paths, o.Files.Glossary)
		}
	}
	for _, name := range ownFiles {
		if name != "" {
			paths = append(paths, o.Model.Path(name))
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

func (o *opened) writeShard(ctx context.Context, part shard.Part) error {
	preamble, err := msgpack.Marshal(o.Input.StoreHeader())
	if err != nil {
		return err
	}
	out, err := shard.Create(o.Path, shard.Header{Run: o.run, Part: part, Preamble: preamble})
	if err != nil {
		return err
	}
	defer out.Abort()
	o.Input.Part = part
	if o.Kind == shard.Decode {
		return translate.Finish(o.decode(ctx, out), out.Commit)
	}
	return translate.Finish(o.translate(ctx, out), out.Commit)
}

func (o *opened) decode(ctx context.Context, out *shard.Writer) error {
	return o.Model.PackAll(ctx, o.Input, func(s *translate.Sentence, p translate.Packed) error {
		item := newItem(s, p.Record)
		item.Edges, item.Ordinary = p.Edges, p.Ordinary
		return out.Add(item)
	})
}

func (o *opened) translate(ctx context.Context, out *shard.Writer) error {
	question, err := o.engine.Rerank(o.Listing.Search, o.Listing.Unique)
	if err != nil {
		return err
	}
	printer, err := output.NewPrinter(o.engine, question, o.Listing.Format, o.Listing.Style)
	if err != nil {
		return err
	}
	return printer.Pages(ctx, func(page *output.Page) error { return out.Add(newItem(page.Sentence, page.Text)) })
}

// newItem returns a result together with what the log said of its sentence, since
// a merge says that again.
func newItem(s *translate.Sentence, data []byte) shard.Item {
	item := shard.Item{Data: data}
	if s.Err != nil {
		item.Problem = s.Err.Error()
	} else if s.Uncovered() {
		item.Notes = []string{"coppice: warning: " + s.UncoveredWarning()}
	}
	return item
}

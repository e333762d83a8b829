package train

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"

	"github.com/coppice-mt/coppice/internal/base/spread"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/transducer/align"
)

// defaultMethods are used where no links come with the corpus.
var defaultMethods = []string{"posterior"}

// givenLinks is an alignment that came with the corpus.
type givenLinks struct {
	records spool
	digest  string
}

func parseMethods(names []string) ([]align.Method, error) {
	methods := make([]align.Method, len(names))
	for i, name := range names {
		var err error
		if methods[i], err = align.ParseMethod(name); err != nil {
			return nil, err
		}
	}
	return methods, nil
}

func planAlignment(_ context.Context, r *run) error {
	if err := r.readAlignments(); err != nil {
		return err
	}
	if len(r.Methods) == 0 && len(r.given) == 0 {
		r.Methods = defaultMethods
	}
	settings := fmt.Sprint(r.Aligner.Model, r.Aligner.Rounds, r.Methods)
	for _, g := range r.given {
		settings += g.digest
	}
	r.plan(stage{name: "align", settings: settings, make: r.align})
	if r.WriteAlignment != "" {
		r.last = append(r.last, func(context.Context) error { return textio.WriteFile(r.WriteAlignment, r.writeAlignment) })
	}
	return checkWritable(r.WriteAlignment)
}

// readAlignments reads the links that the user named or the treebank holds.
func (r *run) readAlignments() error {
	next := func() spool { return spool(filepath.Join(r.work.scratch(), fmt.Sprint("links", len(r.given)))) }
	for _, path := range r.Alignments {
		digest, err := r.corpus.spoolLinks(path, r.Encoding, next())
		if err != nil {
			return err
		}
		r.given = append(r.given, givenLinks{next(), digest})
	}
	if len(r.Alignments)+len(r.Methods) > 0 {
		return nil
	}
	if pairs := r.corpus.treebankLinks(r.Options); pairs != nil {
		digest, err := r.corpus.spoolTreebankLinks(pairs, next())
		r.given = append(r.given, givenLinks{next(), digest})
		return err
	}
	return nil
}

// align writes one spool, in which each pair has the records of all its
// alignments: the given ones, then the aligner's.
func (r *run) align(ctx context.Context, dir string) (result, error) {
	var spools []spool
	for _, g := range r.given {
		spools = append(spools, g.records)
	}
	if len(r.Methods) > 0 {
		own := spool(filepath.Join(r.work.scratch(), "links"))
		if _, err := own.write(func(add func([]byte) error) error { return r.runAligner(ctx, add) }); err != nil {
			return result{}, err
		}
		spools = append(spools, own)
	}
	links := make([]int, len(r.given)+len(r.Methods))
	_, err := linksIn(dir).write(func(add func([]byte) error) error {
		var joined []byte
		for items, err := range together(r.corpus.len(), spools...) {
			if err != nil {
				return err
			}
			joined = joined[:0]
			for _, item := range items {
				joined = append(joined, item...)
			}
			for i, c := 0, (cursor{record(joined)}); c.rest != ""; i++ {
				links[i] += len(c.links())
			}
			if err := add(joined); err != nil {
				return err
			}
		}
		return nil
	})
	return result{Account: r.alignmentAccount(links)}, err
}

func linksIn(stageDir string) spool { return spool(filepath.Join(stageDir, "links")) }

func (r *run) alignmentAccount(links []int) (account string) {
	for i, n := range links {
		if i > 0 {
			account += ", "
		}
		if i < len(r.given) {
			account += counted(n, "link") + " given"
		} else {
			account += fmt.Sprintf("%s by %s and %s", counted(n, "link"), r.Aligner.Model, r.Methods[i-len(r.given)])
		}
	}
	return account
}

func (r *run) runAligner(ctx context.Context, add func([]byte) error) error {
	options := r.Aligner
	options.Threads = r.Threads
	if r.onCluster() {
		letOthersStart := sync.OnceFunc(func() { close(r.stage("align").lull) })
		ctx = spread.With(ctx, func(ctx context.Context, name string, orders []byte, use func([]io.Reader) error) error {
			defer letOthersStart()
			return r.spreadJob(ctx, name, orders, use)
		})
	}
	var item []byte
	return r.corpus.align(ctx, r.Progress, options, r.Methods, func(alignments [][]align.Link) error {
		item = item[:0]
		for _, links := range alignments {
			item = appendLinks(item, links)
		}
		return add(item)
	})
}

// writeAlignment writes the first alignment of each pair as text.
func (r *run) writeAlignment(w io.Writer) error {
	var line []byte
	for items, err := range together(r.corpus.len(), linksIn(r.stage("align").dir)) {
		if err != nil {
			return err
		}
		line = append(align.AppendLinks(line[:0], (&cursor{record(items[0])}).links()), '\n')
		if _, err := w.Write(line); err != nil {
			return err
		}
	}
	return nil
}

// checkWritable finds out now whether a file can be written after the long work.
func checkWritable(path string) error {
	if textio.IsStandard(path) {
		return nil
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return nil // opening a pipe would tell its reader that it has ended
	}
	out, err := textio.Create(path)
	if err == nil {
		out.Abort()
	}
	return err
}

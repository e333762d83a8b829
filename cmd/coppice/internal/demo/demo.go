// Package demo trains a translator on a small built-in treebank, decodes with it
// once, and shows what can be asked of that store.
package demo

import (
	"bufio"
	"bytes"
	"context"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/train"
	"github.com/coppice-mt/coppice/rtg/tree"
)

//go:embed treebank/*.trees treebank/*.align
var treebank embed.FS

// changedWeights names the file of the weights that the walk-through spoils.
const changedWeights = "demo-weights.txt"

// Run writes the walk-through to w. It leaves the treebank and the model in dir,
// or nowhere if dir is "".
func Run(ctx context.Context, w io.Writer, dir string) (err error) {
	keep := dir != ""
	if !keep {
		if dir, err = os.MkdirTemp("", "coppice-demo-"); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	}
	if err := unpack(dir); err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	fmt.Fprint(out, "1. Train on a small English-German treebank.\n\n"+
		"   $ coppice train --source train.en.trees --target train.de.trees --alignment train.align \\\n"+
		"       --learner mbot --binarize none --compose 1 --whole 0 --backoff glue,word,keep -m model\n")
	if err := trainModel(ctx, out, dir); err != nil {
		return err
	}
	if err := takeTour(ctx, out, dir); err != nil {
		return err
	}
	if keep {
		fmt.Fprintf(out, "\nThe treebank and the model are in %s; the commands above work there.\n", dir)
	} else {
		fmt.Fprint(out, "\nTo keep these files and try the commands yourself: coppice demo -o DIRECTORY\n")
	}
	return out.Flush()
}

// unpack writes the treebank into dir. It replaces no file that differs, and
// refuses a directory whose model did not come with the treebank.
func unpack(dir string) error {
	if model := filepath.Join(dir, "model"); exists(model) && !exists(filepath.Join(dir, "train.align")) {
		return notOurs(model)
	}
	files, err := treebank.ReadDir("treebank")
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	for _, file := range files {
		content, err := treebank.ReadFile("treebank/" + file.Name())
		if err != nil {
			return err
		}
		path := filepath.Join(dir, file.Name())
		switch old, err := os.ReadFile(path); {
		case errors.Is(err, fs.ErrNotExist):
			if err := textio.WriteFile(path, func(w io.Writer) error { _, err := w.Write(content); return err }); err != nil {
				return err
			}
		case err != nil || !bytes.Equal(old, content):
			return notOurs(path)
		}
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func notOurs(path string) error {
	return fmt.Errorf("%s exists and is not the demo's, so it is not overwritten; name a new directory", path)
}

// trainModel learns minimal rules only, as those show best how a translation is
// put together.
func trainModel(ctx context.Context, out *bufio.Writer, dir string) error {
	var report strings.Builder
	o := train.Plain()
	o.Source.Path, o.Target.Path = filepath.Join(dir, "train.en.trees"), filepath.Join(dir, "train.de.trees")
	o.Alignments = []string{filepath.Join(dir, "train.align")}
	o.Learners = []string{"mbot"}
	o.Learn.Binarize = tree.None
	o.Learn.Compose = 1
	o.Learn.Whole = 0
	o.Backoff = []string{"glue", "word", "keep"}
	o.Model = filepath.Join(dir, "model")
	o.Report = &report
	if err := train.Run(ctx, o); err != nil {
		return err
	}
	for line := range strings.Lines(report.String()) {
		fmt.Fprint(out, "   ", line)
	}
	return nil
}

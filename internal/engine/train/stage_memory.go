package train

import (
	"context"
	"fmt"
	"io"
	"maps"
	"path/filepath"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/near"
	"github.com/coppice-mt/coppice/internal/text/gather"
	"github.com/coppice-mt/coppice/internal/text/locale"
	"github.com/coppice-mt/coppice/internal/text/memory"
	"github.com/coppice-mt/coppice/internal/text/raw"
)

const memoryFile, nearFile = "memory.bin", "near.bin"

// languages returns the normal codes that the options give, or "" twice.
func (o *Options) languages() (source, target string, err error) {
	codes := o.Text.Languages
	if len(codes) == 2 {
		source, target = locale.Normal(codes[0]), locale.Normal(codes[1])
	}
	if len(codes) > 0 && (source == "" || target == "") {
		return "", "", fmt.Errorf("found --languages %q, want the codes of the source and the target, such as en,fr", codes)
	}
	return source, target, nil
}

// readUnits reads the files of translators, and keeps all their units as the model's
// memory. That includes those that will be held out, or be too long to learn rules from.
func (r *run) readUnits(ctx context.Context, bad *problems) ([]memory.Unit, error) {
	o := gather.Options{Encoding: r.Encoding, Check: raw.Check, Bad: func(err error) error {
		bad.add(err)
		return nil
	}}
	o.Source, o.Target, _ = r.languages() // The options have been checked.
	c, err := gather.Read(ctx, r.Text.Corpus, o)
	if err != nil || bad.count > 0 && !r.SkipBad {
		return nil, err
	}
	r.report("files", c.String())
	if c.Source != "" && c.Target != "" {
		r.settings.Languages = []string{c.Source, c.Target}
	}
	r.settings.Near = nearFile
	maps.Copy(r.weights, near.Weights())
	if r.draft == nil { // This run only counts rules.
		return c.Units, nil
	}
	r.settings.Memory = memoryFile
	return c.Units, textio.WriteFile(filepath.Join(r.draft.Dir(), memoryFile), func(w io.Writer) error {
		distinct, err := memory.Write(w, c.Units)
		r.report("memory", "kept "+counted(distinct, "distinct pair"))
		return err
	})
}

// indexExamples makes the index of near matches from the files of the stage "text". It
// lacks the pairs that are held out, or tuning would find each of them in it.
func indexExamples(dir string) error {
	source, target, err := readParallelLines(filepath.Join(dir, sourceTokens), filepath.Join(dir, targetTokens), "")
	if err != nil {
		return err
	}
	words := func(line string) []string {
		words := textio.Fields(line)
		for i, word := range words {
			words[i], _ = raw.Unnumbered(word)
		}
		return words
	}
	pairs := make([]near.Pair, len(source.lines))
	for n := range pairs {
		pairs[n] = near.Pair{Source: words(source.lines[n]), Target: words(target.lines[n])}
	}
	return textio.WriteFile(filepath.Join(modelFiles(dir), nearFile), func(w io.Writer) error { return near.Write(w, pairs) })
}

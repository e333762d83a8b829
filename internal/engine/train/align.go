package train

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/coppice-mt/coppice/internal/base/halt"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/transducer/align"
)

// AlignOptions says how to align a corpus without training a model.
type AlignOptions struct {
	Source, Target   Input
	Encoding, Output string
	Aligner          align.Options
	Method           string
	// Gold names manual links for the first pairs. Report then takes the error
	// rate against them.
	Gold   string
	Report io.Writer
	// Warn, if set, is told of what may have been misread.
	Warn func(error)
	// Progress, if set, is told how far the work has come.
	Progress Progress
}

// Align writes a line of links for each pair. A pair that cannot be read gets an
// empty line, and an error once all lines have been written.
func Align(ctx context.Context, o AlignOptions) error {
	if err := checkStandardInput([]string{o.Source.Path, o.Target.Path}); err != nil {
		return err
	}
	out, err := textio.Create(o.Output)
	if err != nil {
		return err
	}
	defer out.Abort()
	dir, err := os.MkdirTemp("", "coppice-align-")
	if err != nil {
		return err
	}
	defer halt.Temporary(dir)()
	r := reading{o.Encoding, o.Aligner.Threads, o.Progress.start("reading", 0)}
	c, err := r.corpus(ctx, o.Source, o.Target, dir)
	r.bar.Done()
	if err != nil {
		return err
	}
	for _, doubt := range c.doubts() {
		if o.Warn != nil {
			o.Warn(doubt)
		}
	}
	tooLong := c.keepAlignable()
	gold, err := c.readGold(o.Gold, o.Encoding)
	if err != nil {
		return err
	}
	var line []byte
	err = c.align(ctx, o.Progress, o.Aligner, []string{o.Method}, func(links [][]align.Link) error {
		gold.compare(links[0])
		line = append(align.AppendLinks(line[:0], links[0]), '\n')
		_, err := out.Write(line)
		return err
	})
	if err != nil {
		return err
	}
	if err := out.Commit(); err != nil {
		return err
	}
	return errors.Join(gold.report(o.Report), c.badSentences(), tooLong.err())
}

// keepAlignable keeps every pair that the aligner takes, and reports the others.
func (c *corpus) keepAlignable() (tooLong problems) {
	c.kept = make([]bool, c.len())
	for n := range c.kept {
		c.kept[n] = true
		for _, s := range []*side{c.source, c.target} {
			if words := s.sentences[n].words; words > align.MaxWords {
				c.kept[n] = false
				tooLong.add(s.errorf(n, "found %d words, want at most %d; the pair gets no links", words, align.MaxWords))
			}
		}
	}
	return tooLong
}

// goldLinks compares the first pairs of a corpus with manual links.
type goldLinks struct {
	sure, possible [][]align.Link
	compared       int
	quality        align.Quality
}

func (c *corpus) readGold(path, encoding string) (*goldLinks, error) {
	var g goldLinks
	if path == "" {
		return &g, nil
	}
	lines, err := c.readLinks(path, encoding, func(sure, possible []align.Link) error {
		g.sure, g.possible = append(g.sure, sure), append(g.possible, possible)
		return nil
	})
	if err == nil && lines == 0 {
		err = fmt.Errorf("%s: found an empty file, want a line of links for each of the first pairs", path)
	}
	return &g, err
}

func (g *goldLinks) compare(links []align.Link) {
	if g.compared < len(g.sure) {
		g.quality.Add(links, g.sure[g.compared], g.possible[g.compared])
		g.compared++
	}
}

func (g *goldLinks) report(w io.Writer) error {
	if g.compared == 0 {
		return nil
	}
	_, err := fmt.Fprintf(w, "alignment error rate %.2f, precision %.2f, recall %.2f, on %s\n",
		100*g.quality.ErrorRate(), 100*g.quality.Precision(), 100*g.quality.Recall(), counted(g.compared, "pair"))
	return err
}

package train

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/parallel"
	"github.com/coppice-mt/coppice/internal/base/spread"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/raw"
	"github.com/coppice-mt/coppice/rtg/treebank"
	"github.com/coppice-mt/coppice/transducer/align"
)

// linesInABlock is how many lines are parsed as one stage. An interrupted run loses
// no more than that.
const linesInABlock = 5000

// blocksInATask is how many such blocks a task of a cluster gets from one job.
const blocksInATask = 10

const blockFile = "trees.conllu"

// parseCorpus parses each line of a tokenised text, and returns a file of the trees.
func (r *run) parseCorpus(ctx context.Context, p sourceParser, path string) (Input, error) {
	text, err := readLines(path, r.Encoding)
	if err != nil {
		return Input{}, err
	}
	lines := text.lines
	bar := r.Progress.start("parsing", len(lines))
	var blocks []string
	reused := 0
	for lines := range slices.Chunk(lines, linesInABlock*max(1, blocksInATask*r.Slurm.Tasks)) {
		s := &stage{name: "parse", settings: p.digest + digestOf(lines...), make: func(ctx context.Context, dir string) (result, error) {
			return result{Account: counted(len(lines), "sentence")}, textio.WriteFile(filepath.Join(dir, blockFile), func(w io.Writer) error {
				return r.parseLines(ctx, p, lines, w, bar)
			})
		}}
		if err = r.runEarly(ctx, s); err != nil {
			break
		}
		blocks = append(blocks, filepath.Join(s.dir, blockFile))
		if s.reused {
			reused += len(lines)
			bar.Add(len(lines))
		}
	}
	bar.Done()
	if err != nil {
		return Input{}, err
	}
	account := counted(len(lines), "sentence")
	if reused > 0 {
		account += fmt.Sprintf(" (%d kept from an earlier run)", reused)
	}
	r.report("parse", account)
	trees := Input{Path: filepath.Join(r.work.scratch(), "source.conllu"), Format: "conllu", parseOf: text.name}
	return trees, concatenate(trees.Path, blocks)
}

// parsedLine is the tree of a line in CoNLL-U, or else why it has none.
type parsedLine struct {
	Text    []byte
	Problem string
}

type parseOrders struct {
	Parser string // its file
	Lines  []string
}

var parseJob = spread.NewJob("parsing", func(ctx context.Context, o *parseOrders, share spread.Share, result io.Writer) error {
	parser, err := raw.OpenParser(o.Parser, 1)
	if err != nil {
		return err
	}
	return spread.Map(ctx, share, len(o.Lines), result, func(n int) parsedLine { return parseLine(parser, o.Lines, n) })
})

func (r *run) parseLines(ctx context.Context, p sourceParser, lines []string, w io.Writer, bar Meter) error {
	write := func(line parsedLine) error {
		bar.Add(1)
		if line.Problem != "" {
			return errors.New(line.Problem)
		}
		_, err := w.Write(line.Text)
		return err
	}
	if spread.Available(ctx) {
		return parseJob.Run(ctx, &parseOrders{p.path, lines}, func(results []io.Reader) error {
			return spread.InTurn(results, len(lines), write)
		})
	}
	parse := func(n int) parsedLine { return parseLine(p.Parser, lines, n) }
	return parallel.Map(ctx, r.Threads, parallel.Range(len(lines)), func() func(int) parsedLine { return parse }, write)
}

func parseLine(parser *raw.Parser, lines []string, n int) parsedLine {
	words := textio.Fields(lines[n])
	if len(words) > align.MaxWords {
		parser = nil // This is far too long to parse, so it gets the tree of plain text.
	}
	f, err := parser.Forest(words)
	if err != nil {
		return parsedLine{Problem: fmt.Sprintf("parsing %.60q: %v", strings.Join(words, " "), err)}
	}
	var text bytes.Buffer
	out, err := treebank.NewWriter(&text, "conllu")
	if err == nil {
		err = out.Write(treebank.Sentence{Forest: f, ID: strconv.Itoa(n + 1)})
	}
	if err != nil {
		return parsedLine{Problem: err.Error()}
	}
	return parsedLine{Text: text.Bytes()}
}

func concatenate(path string, parts []string) error {
	return textio.WriteFile(path, func(w io.Writer) error {
		for _, part := range parts {
			text, err := os.ReadFile(part)
			if err != nil {
				return err
			}
			if _, err := w.Write(text); err != nil {
				return err
			}
		}
		return nil
	})
}

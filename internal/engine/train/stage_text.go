package train

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/parallel"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/text/raw"
	"github.com/coppice-mt/coppice/internal/text/token"
)

// The files of the stage "text": a line of tokens for each example.
const sourceTokens, targetTokens = "source.tokens", "target.tokens"

// tokenise learns how a raw corpus is written, and cuts it into examples. It returns
// the directory of their files. A parser, if there is one, finds the source's words.
func (r *run) tokenise(ctx context.Context, p sourceParser) (dir string, err error) {
	c, err := r.readRawCorpus(ctx)
	if err != nil {
		return "", err
	}
	if err := r.chooseDevelopmentSet(c); err != nil {
		return "", err
	}
	r.settings.Text, r.settings.Raw = textFile, true
	r.Text.Raw, r.Truecase = true, !r.Lowercase
	r.Source.Format, r.Target.Format = "text", "text" // A development set must not be taken for trees.

	s := &stage{name: "text", settings: fmt.Sprint(c.digest(), p.digest, c.total, len(c.heldOut), r.settings.Near)}
	s.make = func(ctx context.Context, dir string) (result, error) {
		m := raw.Learn(c.pairs)
		examples, err := r.writeExamples(ctx, m, p.Parser, c.pairs, dir)
		if err == nil && r.settings.Near != "" {
			err = indexExamples(dir)
		}
		if err != nil {
			return result{}, err
		}
		return result{Account: c.account(examples)}, textio.WriteFile(filepath.Join(modelFiles(dir), textFile), m.Write)
	}
	if err := r.runEarly(ctx, s); err != nil {
		return "", err
	}
	r.reportEarly(s)
	return s.dir, r.tokeniseLMText(filepath.Join(modelFiles(s.dir), textFile))
}

// chooseDevelopmentSet holds one out, unless the user has given one or wants none.
func (r *run) chooseDevelopmentSet(c *rawCorpus) error {
	sourcePath := filepath.Join(r.work.scratch(), "dev.source")
	targetPath := filepath.Join(r.work.scratch(), "dev.target")
	if r.DevSource != "" {
		source, target, err := readParallelLines(r.DevSource, r.DevTarget, r.Encoding)
		if err = cmp.Or(err, source.check(), target.check()); err != nil {
			return err
		}
		r.DevSource, r.DevTarget = sourcePath, targetPath
		return errors.Join(writeLines(sourcePath, source.lines), writeLines(targetPath, target.lines))
	}
	if r.Text.HoldOut < 0 {
		return nil
	}
	if err := c.holdOut(r.Text.HoldOut); err != nil {
		return err
	}
	if len(c.heldOut) == 0 {
		r.Warn(c.name + ": the corpus is too small to spare pairs for tuning, so the model has the default weights")
		return nil
	}
	r.DevSource, r.DevTarget = sourcePath, targetPath
	return c.writeHeldOut(r.DevSource, r.DevTarget)
}

func (c *rawCorpus) account(examples int) string {
	account := fmt.Sprintf("cut %d of %s into %s of sentences", len(c.pairs), counted(c.total, "pair"), counted(examples, "pair"))
	for _, part := range []struct {
		count int
		fate  string
	}{{len(c.heldOut), "held out to tune on"}, {c.blank, "with an empty side"}, {c.bad, "unreadable"}} {
		if part.count > 0 {
			account += fmt.Sprintf("; %d %s", part.count, part.fate)
		}
	}
	return account
}

// writeExamples writes the two files of tokens, and returns their number of lines.
func (r *run) writeExamples(ctx context.Context, m *raw.Model, parser *raw.Parser, pairs []raw.Pair, dir string) (int, error) {
	const groupSize = 64
	groups := slices.Collect(slices.Chunk(pairs, groupSize))
	bar := r.Progress.start("tokenising", len(groups))
	defer bar.Done()
	newWorker := func() func(int) []raw.Example {
		return func(group int) (examples []raw.Example) {
			for _, p := range groups[group] {
				examples = append(examples, m.Examples(p, parser.Cutter())...)
			}
			return examples
		}
	}
	var source, target []string
	err := parallel.Map(ctx, r.Threads, parallel.Range(len(groups)), newWorker, func(examples []raw.Example) error {
		bar.Add(1)
		for _, e := range examples {
			source = append(source, strings.Join(token.Words(e.Source), " "))
			target = append(target, strings.Join(token.Words(e.Target), " "))
		}
		return nil
	})
	if err != nil {
		return 0, err
	}
	return len(source), errors.Join(writeLines(filepath.Join(dir, sourceTokens), source), writeLines(filepath.Join(dir, targetTokens), target))
}

// lmTextFormat keeps the tokens of raw text from being taken for trees.
func (r *run) lmTextFormat() string {
	if r.Text.Raw {
		return "text"
	}
	return ""
}

// tokeniseLMText replaces each file of more target text by its tokens.
func (r *run) tokeniseLMText(modelPath string) error {
	if len(r.LMText) == 0 {
		return nil
	}
	m, err := raw.Open(modelPath)
	if err != nil {
		return err
	}
	r.LMText = slices.Clone(r.LMText)
	for i, path := range r.LMText {
		text, err := readLines(path, r.Encoding)
		if err != nil {
			return err
		}
		var sentences []string
		for _, line := range text.lines {
			for _, words := range m.TargetWords(line) {
				sentences = append(sentences, strings.Join(words, " "))
			}
		}
		r.LMText[i] = filepath.Join(r.work.scratch(), fmt.Sprint("lm-text", i))
		if err := writeLines(r.LMText[i], sentences); err != nil {
			return err
		}
	}
	return nil
}

package main

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/cmd/coppice/internal/lm"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/train"
	"github.com/coppice-mt/coppice/rerank/ngram"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

func init() {
	register(&cli.Command{
		Name:        "lm",
		Usage:       "estimate, query and compile n-gram language models",
		Description: example("coppice lm train -i train.txt --order 4 -o lm.arpa", "coppice lm score --lm lm.arpa -i test.txt"),
		Subcommands: []*cli.Command{{
			Name:  "train",
			Usage: "estimate an interpolated modified Kneser-Ney model",
			Description: example("coppice lm train -i train.txt --order 4 -o lm.arpa.gz",
				"coppice lm train -i train.conllu --factor tag --order 6 -o tags.arpa",
				"coppice lm train -i train.txt --classes 100 --order 6 -o classes.bin"),
			Flags: append(lmTextFlags(), outputFlag(), threadsFlag(),
				&cli.IntFlag{Name: "order", Value: 4, Usage: "count n-grams of up to `N` words"},
				&cli.IntFlag{Name: "classes", Usage: "model `N` word classes, found in the text; implies --binary", DefaultText: "model words"},
				&cli.StringFlag{Name: "memory", Usage: "stay within about `SIZE`, such as 2G, by sorting in the temporary directory"},
				&cli.BoolFlag{Name: "binary", Usage: "write the binary form, not ARPA"}),
			Action: lmTrain,
		}, {
			Name:        "score",
			Usage:       "print each sentence's log10 probability and unknown words, and the perplexity",
			Description: example("coppice lm score --lm lm.arpa.gz -i test.txt"),
			Flags:       append(lmTextFlags(), lmFileFlag(), outputFlag(), choiceFlag("format", "the output `FORMAT`", "text", "text", "json")),
			Action:      lmScore,
		}, {
			Name:        "compile",
			Usage:       "convert a model to the binary form, which opens at once",
			Description: example("coppice lm compile --lm lm.arpa.gz -o lm.bin"),
			Flags: []cli.Flag{lmFileFlag(), outputFlag(), encodingFlag(),
				&cli.BoolFlag{Name: "quantize", Usage: "round the values a little, for a third of the size"}},
			Action: lmCompile,
		}},
	})
}

func lmFileFlag() cli.Flag {
	return &cli.StringFlag{Name: "lm", Usage: "the language model `FILE`, ARPA or binary"}
}

func lmTextFlags() []cli.Flag {
	return []cli.Flag{
		inputFlag("text or trees"), encodingFlag(),
		&cli.StringFlag{Name: "from", Usage: "the input's `FORMAT`, as for convert", DefaultText: "detected"},
		&cli.StringFlag{Name: "factor", Value: tree.Form.String(), Usage: "take each word's factor `NAME`, such as lemma or tag"},
		&cli.BoolFlag{Name: "lowercase", Usage: "lower-case the words"},
	}
}

func lmText(c *cli.Context) (*lm.Text, error) {
	factor, err := tree.ParseFactor(c.String("factor"))
	if err == nil {
		err = treebank.CheckFormat(c.String("from"))
	}
	if err != nil {
		return nil, usageError{err}
	}
	return lm.OpenText(c.String("input"), lm.TextOptions{
		Format: c.String("from"), Encoding: c.String("encoding"), Factor: factor, Lowercase: c.Bool("lowercase"), Warn: warnOf,
	})
}

// lmOutput is opened before the work, so that a bad path fails early.
func lmOutput(c *cli.Context, binary bool) (*textio.Output, error) {
	path := c.String("output")
	if ext := filepath.Ext(path); binary && (textio.IsStandard(path) || ext == ".gz" || ext == ".zst") {
		return nil, usagef("a binary model is mapped from a plain file: give -o a name that does not end in .gz or .zst")
	}
	return textio.Create(path)
}

func lmOpen(c *cli.Context) (*ngram.Model, error) {
	if err := require(c, "lm"); err != nil {
		return nil, err
	}
	m, err := ngram.Open(c.String("lm"), c.String("encoding"))
	if err == nil {
		lmWarn(m.Warnings())
	}
	return m, err
}

func lmWarn(warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintln(os.Stderr, "coppice: warning:", warning)
	}
}

func lmTrain(c *cli.Context) error {
	options := ngram.Options{Order: c.Int("order"), Classes: c.Int("classes"), Threads: c.Int("threads")}
	if err := options.Validate(); err != nil {
		return usageError{err}
	}
	if c.IsSet("memory") {
		memory, err := train.ParseMemory(c.String("memory"))
		if err != nil {
			return usageError{err}
		}
		options.Memory = int(memory / 2) // The other half is for the collector's lag.
	}
	binary := c.Bool("binary") || options.Classes > 0
	out, err := lmOutput(c, binary)
	if err != nil {
		return err
	}
	defer out.Abort()
	text, err := lmText(c)
	if err != nil {
		return err
	}
	defer text.Close()
	if options.Memory > 0 {
		warnings, err := text.SaveWithin(c.Context, options, out, binary)
		lmWarn(warnings)
		return err
	}
	m, err := text.Estimate(c.Context, options)
	if err != nil {
		return err
	}
	lmWarn(m.Warnings())
	return lm.Save(c.Context, m, out, binary)
}

func lmScore(c *cli.Context) error {
	m, err := lmOpen(c)
	if err != nil {
		return err
	}
	defer func() { _ = m.Close() }() // opened for reading only
	text, err := lmText(c)
	if err != nil {
		return err
	}
	defer text.Close()
	out, err := lmOutput(c, false)
	if err != nil {
		return err
	}
	defer out.Abort()
	totals, err := lm.Score(c.Context, m, text, out, c.String("format") == "json", func(err error) { fmt.Fprintln(os.Stderr, "coppice:", err) })
	if err == nil {
		fmt.Fprintln(os.Stderr, totals)
	}
	return err
}

func lmCompile(c *cli.Context) error {
	out, err := lmOutput(c, true)
	if err != nil {
		return err
	}
	defer out.Abort()
	m, err := lmOpen(c)
	if err != nil {
		return err
	}
	defer func() { _ = m.Close() }() // opened for reading only
	if c.Bool("quantize") {
		return lm.Save(c.Context, m.Quantize(), out, true)
	}
	return lm.Save(c.Context, m, out, true)
}

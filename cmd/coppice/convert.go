package main

import (
	"fmt"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/cmd/coppice/internal/convert"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

func init() {
	register(&cli.Command{
		Name:  "convert",
		Usage: "rewrite trees, forests or text in another format",
		Description: "Output sentence n is input sentence n. A bad sentence is reported and left empty.\n" +
			"A format that holds one tree gets a forest's best.\n\n" + example(
			"coppice convert -i train.conllu.gz --to penn --lowercase -o train.trees",
			"coppice convert -i corpus.treex.gz --from treex:cs:t --to factored:lemma,xpos"),
		Flags: []cli.Flag{
			inputFlag("sentences"),
			outputFlag(),
			&cli.StringFlag{Name: "to", Usage: "write `FORMAT`: penn, conllu, conllu:ud, egret, rtg, tiburon, text, factored, raw"},
			&cli.StringFlag{Name: "from", Usage: "read `FORMAT`: any that can be written but raw, or treex:LANGUAGE:LAYER", DefaultText: "detected"},
			encodingFlag(),
			&cli.BoolFlag{Name: "lowercase", Usage: "put the words in lower case"},
			threadsFlag(),
		},
		Action: runConvert,
	})
}

func runConvert(c *cli.Context) error {
	if err := require(c, "to"); err != nil {
		return err
	}
	if _, err := treebank.NewWriter(io.Discard, c.String("to")); err != nil {
		return usagef("--to: %w", err)
	}
	if err := treebank.CheckFormat(c.String("from")); err != nil {
		return usagef("--from: %w", err)
	}
	return convert.Run(c.Context, convert.Options{
		Input: c.String("input"), Output: c.String("output"),
		From: c.String("from"), To: c.String("to"), Encoding: c.String("encoding"),
		Lowercase: c.Bool("lowercase"), Threads: c.Int("threads"),
		Report: func(err error) { _, _ = fmt.Fprintln(c.App.ErrWriter, "coppice:", err) },
		Warn:   warnOf,
	})
}

func warnOf(warning error) { messages.Warn(warning.Error()) }

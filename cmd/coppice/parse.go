package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/cmd/coppice/internal/parsing"
)

func init() {
	register(&cli.Command{
		Name:  "parse",
		Usage: "turn lines of text into dependency trees",
		Description: "Writes CoNLL-U, one block for each line. The sentences of a line are joined into\n" +
			"one tree. A line that is too long is reported and left empty.\n\n" + example(
			"coppice parse --parser en.parser -i news.txt -o news.conllu",
			"coppice parse --parser en.parser --from text -k 5 -i tokenised.txt"),
		Flags: []cli.Flag{
			parserFileFlag(),
			inputFlag("lines"),
			outputFlag(),
			choiceFlag("from", "split raw text, or keep the words between spaces; `FORMAT` is one of", "raw", "raw", "text"),
			&cli.IntFlag{Name: "k", Value: 1, Usage: "write the `N` best parses of each line, with their scores", Action: atLeast("k", 1)},
			encodingFlag(),
			threadsFlag(),
		},
		Action: runParse,
	})
}

func runParse(c *cli.Context) error {
	p, err := openParser(c)
	if err != nil {
		return err
	}
	return parsing.Parse(c.Context, p, parsing.Options{
		Input: c.String("input"), Output: c.String("output"), Encoding: c.String("encoding"),
		Tokenized: c.String("from") == "text", K: c.Int("k"), Threads: c.Int("threads"),
		Report: func(err error) { _, _ = fmt.Fprintln(c.App.ErrWriter, "coppice:", err) },
	})
}

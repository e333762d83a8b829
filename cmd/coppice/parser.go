package main

import (
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/cmd/coppice/internal/parsing"
	"github.com/coppice-mt/coppice/internal/base/progress"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/text/parser"
)

func init() {
	register(&cli.Command{
		Name:  "parser",
		Usage: "train or score a tokeniser, tagger and dependency parser",
		Description: example(
			"coppice parser train -i en_ewt-ud-train.conllu -o en.parser",
			"coppice parser score --parser en.parser -i en_ewt-ud-test.conllu"),
		Subcommands: []*cli.Command{{
			Name:        "train",
			Usage:       "learn a parser from a treebank",
			Description: example("coppice parser train -i en_ewt-ud-train.conllu --dev en_ewt-ud-dev.conllu -o en.parser"),
			Flags: []cli.Flag{
				inputFlag("the treebank"),
				&cli.StringFlag{Name: "dev", Usage: "choose among the last epochs by the treebank in `FILE`, and print the scores on it"},
				&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "write the parser to `FILE`"},
				&cli.IntFlag{Name: "epochs", Usage: "pass over the treebank `N` times", DefaultText: "by its size", Action: atLeast("epochs", 1)},
				encodingFlag(),
				threadsFlag(),
			},
			Action: runParserTrain,
		}, {
			Name:  "score",
			Usage: "measure a parser against a treebank",
			Description: "Gives the measures of the CoNLL 2018 shared task, from the treebank's own words\n" +
				"and from its raw text. Tags are predicted in both.\n\n" +
				example("coppice parser score --parser en.parser -i en_ewt-ud-test.conllu"),
			Flags:  []cli.Flag{parserFileFlag(), inputFlag("the treebank"), encodingFlag(), threadsFlag()},
			Action: runParserScore,
		}},
	})
}

func parserFileFlag() cli.Flag {
	return &cli.StringFlag{Name: "parser", Usage: "use the parser in `FILE`, which parser train made"}
}

func openParser(c *cli.Context) (*parser.Parser, error) {
	if err := require(c, "parser"); err != nil {
		return nil, err
	}
	return parser.Open(c.String("parser"))
}

func runParserTrain(c *cli.Context) error {
	if err := require(c, "output"); err != nil {
		return err
	}
	if path := c.String("output"); textio.IsStandard(path) || strings.HasSuffix(path, ".gz") || strings.HasSuffix(path, ".zst") {
		return usagef("found --output %q, want the name of a file that is not compressed", path)
	}
	out, err := textio.Create(c.String("output")) // now, so that a bad path costs no training
	if err != nil {
		return err
	}
	defer out.Abort()
	train, err := parsing.ReadTreebank(c.String("input"), c.String("encoding"))
	if err != nil {
		return err
	}
	var dev parsing.Treebank
	if c.IsSet("dev") {
		if dev, err = parsing.ReadTreebank(c.String("dev"), c.String("encoding")); err != nil {
			return err
		}
	}

	var bar *progress.Bar
	p, err := parser.Train(c.Context, train.Sentences(), parser.TrainOptions{
		Dev: dev.Sentences(), Epochs: c.Int("epochs"), Threads: c.Int("threads"),
		Progress: func(done, epochs int) {
			if done == 0 {
				bar = progress.Start("epochs", epochs)
			} else {
				bar.Add(1)
			}
		},
	})
	bar.Done()
	if err != nil {
		return err
	}
	if err := p.Write(out); err != nil {
		return err
	}
	if err := out.Commit(); err != nil || dev == nil {
		return err
	}
	return dev.Score(c.Context, p, c.Int("threads"), c.App.Writer)
}

func runParserScore(c *cli.Context) error {
	p, err := openParser(c)
	if err != nil {
		return err
	}
	gold, err := parsing.ReadTreebank(c.String("input"), c.String("encoding"))
	if err != nil {
		return err
	}
	return gold.Score(c.Context, p, c.Int("threads"), c.App.Writer)
}

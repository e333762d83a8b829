package main

import (
	"os"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/internal/engine/train"
	"github.com/coppice-mt/coppice/rtg/treebank"
	"github.com/coppice-mt/coppice/transducer/align"
)

func init() {
	register(&cli.Command{
		Name:  "align",
		Usage: "link the words of a parallel corpus",
		Description: "Writes one line of links, such as 0-0 2-1, for each sentence pair. Either side may be\n" +
			"text or trees; lemmas and tags are used where there are any.\n\n" +
			example("coppice align --source en.conllu --target tr.conllu -o en-tr.align"),
		Flags: append(corpusFlags(), append(alignerFlags(""),
			&cli.StringFlag{Name: "method", Value: "posterior", Usage: "join the two directions by `METHOD`: " + alignMethods, Action: checked(func(name string) error {
				_, err := align.ParseMethod(name)
				return err
			})},
			&cli.StringFlag{Name: "gold", Usage: "report the error rate against the manual links of the first pairs, in `FILE`"},
			outputFlag(), encodingFlag(), threadsFlag())...),
		Action: func(c *cli.Context) error {
			if err := require(c, "source", "target"); err != nil {
				return err
			}
			o := train.AlignOptions{
				Progress: showProgress,
				Encoding: c.String("encoding"), Output: c.String("output"),
				Aligner: alignerOptions(c, ""), Method: c.String("method"), Gold: c.String("gold"), Report: os.Stderr, Warn: warnOf,
			}
			o.Source, o.Target = corpusInputs(c)
			return train.Align(c.Context, o)
		},
	})
}

const alignMethods = "posterior, posterior:THRESHOLD, intersection, union, grow-diag, grow-diag-final-and, forward, reverse"

// corpusFlags are those that name the two sides of a parallel corpus.
func corpusFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "source", Usage: "read the source side from `FILE`"},
		&cli.StringFlag{Name: "target", Usage: "read the target side from `FILE`"},
		&cli.StringFlag{Name: "from", Usage: "the source side's `FORMAT`", DefaultText: "detected", Action: checked(treebank.CheckFormat)},
		&cli.StringFlag{Name: "target-from", Usage: "the target side's `FORMAT`", DefaultText: "detected", Action: checked(treebank.CheckFormat)},
	}
}

func corpusInputs(c *cli.Context) (source, target train.Input) {
	return train.Input{Path: c.String("source"), Format: c.String("from")}, train.Input{Path: c.String("target"), Format: c.String("target-from")}
}

// alignerFlags are those that train the aligner, with a prefix to their names.
func alignerFlags(prefix string) []cli.Flag {
	return []cli.Flag{
		choiceFlag("aligner", "the `MODEL` of word order", string(align.HMM), string(align.HMM), string(align.Diagonal), string(align.IBM1)),
		&cli.IntFlag{Name: prefix + "rounds", Value: align.DefaultRounds, Usage: "train the aligner for `N` rounds", Action: atLeast(prefix+"rounds", 1)},
	}
}

func alignerOptions(c *cli.Context, prefix string) align.Options {
	return align.Options{Model: align.Model(c.String("aligner")), Rounds: c.Int(prefix + "rounds"), Threads: c.Int("threads")}
}

// checked is the action of a flag whose value must pass a check.
func checked(check func(string) error) func(*cli.Context, string) error {
	return func(_ *cli.Context, value string) error {
		if err := check(value); err != nil {
			return usageError{err}
		}
		return nil
	}
}

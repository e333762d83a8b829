package main

import (
	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/cmd/coppice/internal/scoring"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/reference"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

func init() {
	register(&cli.Command{
		Name:  "score",
		Usage: "measure translations by BLEU, chrF and TER",
		Description: "Gives the scores of sacreBLEU, each with a 95% interval. As there, any\n" +
			"Unicode space separates words, also a no-break space.\n\n" + example(
			"coppice score --reference test.tr -i test.out",
			"coppice score --reference test.conllu -i new.out --against old.out --tokenize none"),
		Flags: append(referenceFlags(),
			inputFlag("translations, as text or trees"),
			&cli.StringFlag{Name: "against", Usage: "test the difference from the translations in `FILE`"},
			choiceFlag("tokenize", "`HOW` BLEU splits words", "13a", "13a", "none"),
			&cli.BoolFlag{Name: "lowercase", Usage: "ignore case"},
			choiceFlag("format", "the report's `FORMAT`", "text", "text", "json"),
			outputFlag(),
		),
		Action: runScore,
	})
}

// referenceFlags are the flags that name one or more files of references.
func referenceFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringSliceFlag{Name: "reference", KeepSpace: true, Usage: "read references, as text or trees, from `FILE`; repeat for several"},
		&cli.StringFlag{Name: "from", Usage: "the `FORMAT` of the references, such as text or conllu", DefaultText: "detected"},
		encodingFlag(),
	}
}

func referenceOptions(c *cli.Context) (reference.Options, error) {
	o := reference.Options{Format: c.String("from"), Encoding: c.String("encoding")}
	if err := treebank.CheckFormat(o.Format); err != nil {
		return o, usageError{err}
	}
	return o, require(c, "reference")
}

func runScore(c *cli.Context) error {
	reading, err := referenceOptions(c)
	if err != nil {
		return err
	}
	report, err := scoring.Measure(c.Context, scoring.Options{
		Input: c.String("input"), Against: c.String("against"), References: c.StringSlice("reference"),
		Format: reading.Format, Encoding: reading.Encoding, Lowercase: c.Bool("lowercase"), Tokenize: c.String("tokenize"),
		Warn: func(warning string) { messages.Warn(warning) },
	})
	if err != nil {
		return err
	}
	if c.String("format") == "json" {
		return textio.WriteFile(c.String("output"), report.WriteJSON)
	}
	return textio.WriteFile(c.String("output"), report.WriteText)
}

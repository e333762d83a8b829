package main

import (
	"cmp"
	"os"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/internal/model"
	"github.com/coppice-mt/coppice/internal/pipeline"
)

func init() {
	register(&cli.Command{
		Name:        "compile",
		Usage:       "make a model from a rule table",
		Description: example("coppice compile --rules rules.gz --lm lm.arpa --weights weights.txt -m model"),
		Flags: engineFlags([]cli.Flag{
			&cli.StringFlag{Name: "rules", Usage: "read the rules from `TABLE`"},
			choiceFlag("from", "read the table as `FORMAT` (default: detected)", "", "coppice", "travatar"),
			languageModelFlag("give the model a language model:"),
			weightsFlag("Travatar's for its features, else 1"),
			binarizeFlag("right"),
			backoffFlag("unknown"),
			&cli.BoolFlag{Name: "lowercase", Usage: "have the model lower-case its input and references"},
			choiceFlag("trees", "have --format tree print `FORMAT`", "penn", "penn", "conllu"),
		}),
		Action: compile,
	})
}

func compile(c *cli.Context) error {
	o, err := engineOptions(c)
	if err = cmp.Or(require(c, "rules"), err); err != nil {
		return err
	}
	return pipeline.Compile(c.Context, pipeline.Compilation{
		Rules: c.String("rules"), Format: o.From, Encoding: o.Encoding, Weights: o.Weights, Model: o.Model, Log: os.Stderr,
		Settings: model.Settings{
			Binarize: cmp.Or(o.Binarize, "right"), Backoff: []string{cmp.Or(c.String("backoff"), "unknown")},
			Lowercase: c.Bool("lowercase"), Trees: c.String("trees"), LanguageModels: o.LanguageModels,
		},
	})
}

package main

import (
	"cmp"
	"os"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/internal/engine/compile"
	"github.com/coppice-mt/coppice/internal/engine/model"
	"github.com/coppice-mt/coppice/rtg/tree"
)

func init() {
	register(&cli.Command{
		Name:  "compile",
		Usage: "make a model from a rule table",
		Description: example("coppice compile --rules rules.gz --lm lm.arpa --weights weights.txt -m model",
			"coppice compile --rules phrase-table.gz --lm lm.arpa -m model"),
		Flags: engineFlags([]cli.Flag{
			&cli.StringFlag{Name: "rules", Usage: "read the rules from `TABLE`"},
			choiceFlag("from", "read the table as `FORMAT` (default: detected)", "", "coppice", "travatar", "moses", "tiburon"),
			&cli.BoolFlag{Name: "tropical", Usage: "take the weights of a Tiburon transducer as costs, not probabilities"},
			languageModelFlag("give the model a language model:"),
			weightsFlag("Travatar's for its features, Moses's for phrases, else 1"),
			binarizeFlag("right, or none if the rules need that"),
			backoffFlag("unknown, after join:always for phrases; none for Tiburon"),
			&cli.IntFlag{Name: "spans", Usage: "translate spans of up to `N` words in place of trees", DefaultText: "for phrases 8 or the longest, else none"},
			&cli.BoolFlag{Name: "lowercase", Usage: "have the model lower-case its input and references"},
			choiceFlag("trees", "have --format tree print `FORMAT`", "penn", "penn", "conllu", "tiburon"),
		}),
		Action: compileTable,
	})
}

func compileTable(c *cli.Context) error {
	o, err := engineFiles(c)
	if err = cmp.Or(require(c, "rules"), err); err != nil {
		return err
	}
	if n := c.Int("spans"); c.IsSet("spans") && (n < 1 || n > tree.MaxSpan) {
		return usagef("found --spans %d, want 1 to %d", n, tree.MaxSpan)
	}
	if c.Bool("tropical") {
		if o.From != "" && o.From != "tiburon" {
			return usagef("--tropical is for Tiburon's transducers, but --from is %s", o.From)
		}
		o.From = compile.Tropical
	}
	return compile.Run(c.Context, compile.Options{
		Rules: c.String("rules"), Format: o.From, Encoding: o.Encoding, Weights: o.Weights, Model: o.Model, Log: os.Stderr,
		Settings: model.Settings{
			Binarize: o.Binarize, Backoff: o.Backoff, Spans: c.Int("spans"),
			Lowercase: c.Bool("lowercase"), Trees: c.String("trees"), LanguageModels: o.LanguageModels,
		},
	})
}

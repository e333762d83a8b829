package main

import (
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/cmd/coppice/internal/grammar"
	"github.com/coppice-mt/coppice/rtg"
)

func init() {
	register(&cli.Command{
		Name:  "kbest",
		Usage: "list the best translations under the rules alone, or the best trees of a grammar",
		Description: example(
			"coppice kbest -m model -f test.forests -k 100 --unique",
			"coppice kbest --rtg grammar.rtg -k 10"),
		Flags: engineFlags([]cli.Flag{
			storeFlag(), weightsFlag("the model's"), uniqueFlag(),
			&cli.StringFlag{Name: "rtg", Usage: "in place of a model and a store, read a grammar in Tiburon's form from `FILE`"},
			&cli.BoolFlag{Name: "tropical", Usage: "with --rtg, take the weights as costs, not probabilities"},
		}, printingFlags()),
		Action: listBest,
	})
}

func listBest(c *cli.Context) error {
	if !c.IsSet("rtg") {
		return withStore(c, func(store *coppice.Store) error { return printLists(c, store.KBest(c.Context, listOptions(c))) })
	}
	if c.IsSet("model") || c.IsSet("forests") || c.IsSet("weights") {
		return usagef("--rtg takes the place of a model, a store and weights")
	}
	if strings.HasPrefix(c.String("format"), "factored") {
		return usagef("the trees of --rtg have no factors: use --format tree, text, nbest or json")
	}
	scale := rtg.Probabilities
	if c.Bool("tropical") {
		scale = rtg.Costs
	}
	return grammar.KBest(c.Context, grammar.Options{
		Grammar: c.String("rtg"), Encoding: c.String("encoding"), Scale: scale,
		Output: c.String("output"), Format: c.String("format"), K: c.Int("k"), Unique: c.Bool("unique") || c.String("format") == "zmert",
	})
}

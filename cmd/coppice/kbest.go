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
		Usage: "list the best translations with no search, or the best trees of a grammar",
		Description: "A store that decode wrote gives exact lists, without the language models. A store\nthat rescore wrote gives lists under all features, from what its search explored.\n\n" + example(
			"coppice kbest -m model -f test.forests -k 100 --unique",
			"coppice kbest --rtg grammar.rtg -k 10"),
		Flags: engineFlags([]cli.Flag{
			storeFlag(), weightsFlag("the model's first-pass weights, or its full ones for a scored store"), uniqueFlag(), glossaryFlag(),
			languageModelFlag("for a store that was rescored with --lm, name this"),
			&cli.StringFlag{Name: "rtg", Usage: "in place of a model and a store, read a grammar in Tiburon's form from `FILE`"},
			&cli.BoolFlag{Name: "tropical", Usage: "with --rtg, take the weights as costs, not probabilities"},
		}, scorerFlags(), printingFlags()),
		Action: listBest,
	})
}

func listBest(c *cli.Context) error {
	if !c.IsSet("rtg") {
		return withStore(c, func(store *coppice.Store) error {
			if err := checkUnsearched(c, store); err != nil {
				return err
			}
			o := listOptions(c)
			o.Trees = c.String("format") == "tree"
			// Hardly anything outlives its sentence, so the heap is tiny, and the collector
			// would run every few sentences.
			if store.IsScored() && o.K <= 100 {
				collectSeldom()
			}
			return printLists(c, store.KBest(c.Context, o))
		})
	}
	if c.IsSet("model") || c.IsSet("forests") || c.IsSet("weights") || c.IsSet("lm") || c.IsSet("scorer") {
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

// checkUnsearched refuses a language model or a scorer where it would have no effect.
func checkUnsearched(c *cli.Context, store *coppice.Store) error {
	if c.IsSet("lm") && !store.IsScored() {
		return usagef("%s is not scored, so --lm does not apply: rerank and rescore bring in a language model", c.String("forests"))
	}
	if c.IsSet("scorer") && !store.IsScored() {
		return usagef("%s is not scored, so --scorer does not apply: rerank and rescore ask a scorer", c.String("forests"))
	}
	return nil
}

package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/rerank"
	"github.com/coppice-mt/coppice/rerank/search"
)

func searchFlags() []cli.Flag {
	return []cli.Flag{
		choiceFlag("search", "search by `METHOD` (default: the model's, or "+search.DefaultMethod+")", "", search.Methods()...),
		beamFlag(),
		&cli.IntFlag{Name: "budget", DefaultText: "the method's", Usage: "let --search exact or greedy do so much `WORK` on a sentence",
			Action: func(_ *cli.Context, got int) error {
				if got < 1 {
					return usagef("found --budget %d, want 1 or more", got)
				}
				return nil
			}},
		&cli.IntFlag{Name: "pool", DefaultText: fmt.Sprintf("%d, or %d with --mbr", search.DefaultPool, search.DefaultMBRPool),
			Usage: "with --search kbest or --mbr, choose from a list of `N`", Action: withinList("--pool")},
		&cli.BoolFlag{Name: "sum", Usage: "with --search kbest, sum the derivations of one string within the list"},
		&cli.Uint64Flag{Name: "seed", Usage: "start the random choices of --search greedy from `N`"},
		&cli.BoolFlag{Name: "mbr", Usage: "choose by minimum Bayes risk: the highest expected BLEU, not the highest score"},
		&cli.Float64Flag{Name: "mbr-scale", Value: search.UsualMBR, Usage: "with --mbr, trust the model by this `FACTOR`"},
		uniqueFlag(),
	}
}

func beamFlag() cli.Flag {
	return &cli.IntFlag{Name: "beam", DefaultText: fmt.Sprintf("the model's, or %d", search.DefaultBeam),
		Usage: "keep `N` hypotheses at each node, or on each stack of --search beam",
		Action: func(_ *cli.Context, got int) error {
			if got < 1 || got > translate.MaxBeam {
				return usagef("found --beam %d, want 1 to the limit of %d", got, translate.MaxBeam)
			}
			return nil
		}}
}

func searchOptions(c *cli.Context) (search.Options, error) {
	o := search.Options{Method: c.String("search"), Pool: c.Int("pool"), Beam: c.Int("beam"), Budget: c.Int("budget"), Seed: c.Uint64("seed")}
	if c.Bool("sum") {
		if o.Method != "" && o.Method != "kbest" {
			return o, usagef("--sum goes with --search kbest, not %s", o.Method)
		}
		o.Method, o.Repeats = "kbest", rerank.Sum
	}
	if c.Bool("mbr") || c.IsSet("mbr-scale") {
		o.MBR = c.Float64("mbr-scale")
		if o.MBR <= 0 {
			return o, usagef("found --mbr-scale %v, want a number above 0", o.MBR)
		}
	}
	if err := o.Validate(); err != nil {
		return o, usagef("%w", err)
	}
	return o, nil
}

// searchingOptions is listOptions for a command that searches.
func searchingOptions(c *cli.Context) (coppice.ListOptions, error) {
	o := listOptions(c)
	how, err := searchOptions(c)
	o.Search = coppice.SearchOptions{
		Method: how.Method, Beam: how.Beam, Budget: how.Budget, Pool: how.Pool,
		Sum: how.Repeats == rerank.Sum, Seed: how.Seed, MBR: how.MBR,
	}
	return o, err
}

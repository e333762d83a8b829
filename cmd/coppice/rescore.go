package main

import (
	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice"
)

func init() {
	register(&cli.Command{
		Name:  "rescore",
		Usage: "search stored forests once, and keep what was explored as a scored store",
		Description: "kbest, tune, oracle and show read a scored store under any weights, with no search.\nIt holds until a feature of the model changes.\n\n" + example(
			"coppice rescore -m model -f test.forests -o test.scored",
			"coppice kbest -m model -f test.scored --weights other.txt"),
		Flags: engineFlags([]cli.Flag{
			storeFlag(),
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "write the scored store to `FILE`"},
		}, scoringFlags(), glossaryFlags(), scorerFlags(), showSearchFlags()),
		Action: runRescore,
	})
}

func runRescore(c *cli.Context) error {
	if err := require(c, "model", "forests", "output"); err != nil {
		return err
	}
	o, err := searchingOptions(c)
	if err != nil {
		return err
	}
	return withStore(c, func(store *coppice.Store) error { return store.Rescore(c.Context, c.String("output"), o.Search) })
}

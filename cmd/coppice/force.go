package main

import (
	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/internal/engine/translate"
)

func init() {
	register(&cli.Command{
		Name:        "force",
		Usage:       "find the derivations that yield given references",
		Description: example("coppice force -m model -f test.forests --reference test.ref --format json"),
		Flags: engineFlags([]cli.Flag{
			storeFlag(),
			&cli.StringFlag{Name: "reference", Usage: "read a reference for each sentence, as text or trees, from `FILE`"},
			checkedFlag("from", "read the references as `FORMAT`", "detected", translate.CheckFormat),
			&cli.BoolFlag{Name: "trees", Usage: "force the tree of each reference, not only its words"},
		}, scoringFlags(), glossaryFlags(), scorerFlags(), printingFlags()),
		Action: func(c *cli.Context) error {
			return withReferences(c, func(store *coppice.Store, references coppice.Input) error {
				o := listOptions(c)
				o.Trees = c.Bool("trees")
				return printLists(c, store.Force(c.Context, references, o))
			})
		},
	})
}

// withReferences runs a job on a store and the file of its references.
func withReferences(c *cli.Context, job func(*coppice.Store, coppice.Input) error) error {
	if err := require(c, "model", "forests", "reference"); err != nil {
		return err
	}
	return withStore(c, func(store *coppice.Store) error {
		return withText(c, c.String("reference"), func(references coppice.Input) error { return job(store, references) })
	})
}

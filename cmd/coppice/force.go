package main

import (
	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/internal/engine/pipeline"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

func init() {
	register(&cli.Command{
		Name:        "force",
		Usage:       "find the derivations that yield given references",
		Description: example("coppice force -m model -f test.forests --reference test.ref --format json"),
		Flags: engineFlags([]cli.Flag{
			storeFlag(),
			&cli.StringFlag{Name: "reference", Usage: "read a reference for each sentence, as text or trees, from `FILE`"},
			checkedFlag("from", "read the references as `FORMAT`", "detected", treebank.CheckFormat),
		}, scoringFlags(), printingFlags()),
		Action: force,
	})
}

func force(c *cli.Context) error {
	return withReferences(c, func(e *pipeline.Engine, references [][]string) error {
		return e.Force(c.Context, references, printing(c))
	})
}

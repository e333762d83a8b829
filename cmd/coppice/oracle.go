package main

import (
	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/internal/engine/pipeline"
	"github.com/coppice-mt/coppice/rtg/treebank"
)

func init() {
	register(&cli.Command{
		Name:  "oracle",
		Usage: "find translations that come close to given references (approximate)",
		Description: example(
			"coppice oracle -m model -f test.forests --reference test.ref | coppice score --reference test.ref",
			"coppice oracle -m model -f test.forests --reference test.ref --top 100"),
		Flags: engineFlags([]cli.Flag{
			storeFlag(),
			&cli.StringFlag{Name: "reference", Usage: "compare each sentence with its reference, as text or trees, in `FILE`"},
			checkedFlag("from", "read the references as `FORMAT`", "detected", treebank.CheckFormat),
			&cli.IntFlag{Name: "top", DefaultText: "the whole forest", Usage: "choose among the model's `N` best strings", Action: withinList("--top")},
		}, scoringFlags(), printingFlags()),
		Action: func(c *cli.Context) error {
			return withReferences(c, func(e *pipeline.Engine, references [][]string) error {
				return e.Oracle(c.Context, references, c.Int("top"), printing(c))
			})
		},
	})
}

// withReferences runs a job on a store and a reference for each of its sentences.
func withReferences(c *cli.Context, job func(*pipeline.Engine, [][]string) error) error {
	if err := require(c, "model", "forests", "reference"); err != nil {
		return err
	}
	return withEngine(c, nil, func(e *pipeline.Engine) error {
		references, err := e.References(c.String("reference"), c.String("from"))
		if err != nil {
			return err
		}
		return job(e, references)
	})
}

package main

import (
	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/internal/pipeline"
)

func searchFlags() []cli.Flag {
	return []cli.Flag{
		choiceFlag("search", "search by `METHOD`", "", "kbest"),
		&cli.IntFlag{Name: "pool", Value: 1000, Usage: "with --search kbest, rerank a list of `N`", Action: withinList("--pool")},
		&cli.BoolFlag{Name: "sum", Usage: "with --search kbest, sum the derivations of one string within the list"},
		uniqueFlag(),
	}
}

// rerank is the action of the commands that search.
func rerank(c *cli.Context) error {
	return withEngine(c, nil, func(e *pipeline.Engine) error {
		return e.Rerank(c.Context, pipeline.Search{Method: c.String("search"), Pool: c.Int("pool"), Sum: c.Bool("sum")}, printing(c))
	})
}

package main

import "github.com/urfave/cli/v2"

func init() {
	register(&cli.Command{
		Name:  "rerank",
		Usage: "find the best translations in stored forests, under rules and language models",
		Description: example(
			"coppice rerank -m model -f test.forests",
			"coppice rerank -m model -f test.forests --search kbest --pool 10000 --lm other.arpa --format json"),
		Flags: engineFlags([]cli.Flag{storeFlag()}, scoringFlags(), searchFlags(), printingFlags()),
		Action: func(c *cli.Context) error {
			if err := require(c, "model", "forests"); err != nil {
				return err
			}
			return rerank(c)
		},
	})
}

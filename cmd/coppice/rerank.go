package main

import (
	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice"
)

func init() {
	register(&cli.Command{
		Name:  "rerank",
		Usage: "find the best translations in stored forests, under rules and language models",
		Description: example(
			"coppice rerank -m model -f test.forests",
			"coppice rerank -m model -f test.forests --search kbest --pool 10000 --lm other.arpa --format json"),
		Flags:  engineFlags([]cli.Flag{storeFlag()}, scoringFlags(), scorerFlags(), searchFlags(), printingFlags()),
		Action: runRerank,
	})
}

func runRerank(c *cli.Context) error {
	o, err := searchingOptions(c)
	if err != nil {
		return err
	}
	return withStore(c, func(store *coppice.Store) error { return printLists(c, store.Rerank(c.Context, o)) })
}

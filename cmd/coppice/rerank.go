package main

import (
	"cmp"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice"
)

func init() {
	catalogFlag := &cli.StringFlag{Name: "po", Usage: "fill the PO `FILE` that the store was decoded from, and print that"}
	register(&cli.Command{
		Name:  "rerank",
		Usage: "find the best translations in stored forests, under rules and language models",
		Description: example(
			"coppice rerank -m model -f test.forests",
			"coppice rerank -m model -f test.forests --search kbest --pool 10000 --lm other.arpa --format json"),
		Flags:  engineFlags([]cli.Flag{storeFlag(), catalogFlag}, scoringFlags(), glossaryFlags(), scorerFlags(), searchFlags(), printingFlags()),
		Action: runRerank,
	})
}

func runRerank(c *cli.Context) error {
	o, err := searchingOptions(c)
	if err = cmp.Or(err, checkCatalogFlags(c)); err != nil {
		return err
	}
	return withStore(c, func(store *coppice.Store) error {
		if catalogToFill(c) != "" {
			return printCatalog(c, func(w io.Writer, in coppice.Input) error { return store.RerankPO(c.Context, w, in, o.Search) })
		}
		return printLists(c, store.Rerank(c.Context, o))
	})
}

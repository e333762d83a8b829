package main

import (
	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/internal/engine/translate"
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
			checkedFlag("from", "read the references as `FORMAT`", "detected", translate.CheckFormat),
			&cli.IntFlag{Name: "top", DefaultText: "the whole forest", Usage: "choose among the model's `N` best strings", Action: withinList("--top")},
		}, scoringFlags(), glossaryFlags(), scorerFlags(), printingFlags()),
		Action: func(c *cli.Context) error {
			o := listOptions(c)
			o.Search.Pool = c.Int("top")
			return withReferences(c, func(store *coppice.Store, references coppice.Input) error {
				return printLists(c, store.Oracle(c.Context, references, o))
			})
		},
	})
}

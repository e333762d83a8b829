package main

import (
	"cmp"
	"errors"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/internal/engine/shard"
)

func init() {
	register(&cli.Command{
		Name:  "translate",
		Usage: "decode and rerank in one pass",
		Description: example(
			"coppice translate -m model -i test.conllu",
			"coppice translate -m model -i fr.po -o filled.po --glossary terms.tsv",
			"coppice translate -m model -i test.conllu -f test.forests -o test.txt"),
		Flags:  engineFlags(decodingFlags(), storingFlags(), scoringFlags(), glossaryFlags(), scorerFlags(), searchFlags(), printingFlags(), batchFlags()),
		Action: runTranslate,
	})
}

func runTranslate(c *cli.Context) error {
	o, err := searchingOptions(c)
	switch err = cmp.Or(err, checkCatalogFlags(c)); {
	case err != nil:
		return err
	case c.IsSet("forests") || c.Bool("resume"):
		return translateThroughStore(c)
	case sharded(c):
		return runBatch(c, shard.Translate, "output")
	}
	return withModel(c, func(m *coppice.Model) error {
		if inputIsCatalog(c) {
			return printCatalog(c, func(w io.Writer, in coppice.Input) error { return m.TranslatePO(c.Context, w, in, o.Search) })
		}
		return withText(c, c.String("input"), func(sentences coppice.Input) error {
			return printLists(c, m.TranslateAll(c.Context, sentences, o))
		})
	})
}

// translateThroughStore keeps the forests.
func translateThroughStore(c *cli.Context) error {
	if sharded(c) {
		return usagef("translate keeps no store with --shard or --slurm: run decode with them, and then rerank")
	}
	// Reranking reports the bad sentences in its turn.
	if err := runDecode(c); err != nil && !errors.Is(err, coppice.ErrBadSentences) {
		return err
	}
	return runRerank(c)
}

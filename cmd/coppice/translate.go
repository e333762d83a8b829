package main

import "github.com/urfave/cli/v2"

func init() {
	register(&cli.Command{
		Name:        "translate",
		Usage:       "decode and rerank in one pass",
		Description: example("coppice translate -m model -i test.conllu"),
		Flags:       engineFlags(decodingFlags(), scoringFlags(), searchFlags(), printingFlags(), batchFlags()),
		Action:      rerank,
	})
}

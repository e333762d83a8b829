package main

import (
	"errors"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/internal/engine/pipeline"
)

func init() {
	register(&cli.Command{
		Name:  "translate",
		Usage: "decode and rerank in one pass",
		Description: example(
			"coppice translate -m model -i test.conllu",
			"coppice translate -m model -i test.conllu -f test.forests -o test.txt"),
		Flags:  engineFlags(decodingFlags(), storingFlags(), scoringFlags(), searchFlags(), printingFlags(), batchFlags()),
		Action: translate,
	})
}

// translate keeps the forests only if it is given a store.
func translate(c *cli.Context) error {
	if !c.IsSet("forests") && !c.Bool("resume") {
		return rerank(c)
	}
	if _, err := searchOptions(c); err != nil {
		return err
	}
	if sharded(c) {
		return usagef("translate keeps no store with --shard or --slurm: run decode with them, and then rerank")
	}
	if err := decode(c); err != nil && !errors.As(err, new(*pipeline.BadSentencesError)) {
		return err
	}
	return rerank(c) // which reports the bad sentences in its turn
}

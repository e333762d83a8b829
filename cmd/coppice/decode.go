package main

import (
	"cmp"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/internal/engine/pipeline"
	"github.com/coppice-mt/coppice/internal/engine/shard"
)

func init() {
	register(&cli.Command{
		Name:        "decode",
		Usage:       "store every translation of each input, as a packed forest",
		Description: example("coppice decode -m model -i test.conllu -f test.forests"),
		Flags:       engineFlags(decodingFlags(), storingFlags(), batchFlags()),
		Action:      decode,
	})
}

func storingFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "forests", Aliases: []string{"f"}, Usage: "keep the forests in `STORE`"},
		&cli.BoolFlag{Name: "resume", Usage: "keep the sentences that an interrupted run stored, and go on from there"},
	}
}

func decode(c *cli.Context) error {
	o, err := engineOptions(c)
	if err = cmp.Or(err, require(c, "forests")); err != nil {
		return err
	}
	if sharded(c) {
		return runBatch(c, pipeline.Batch{Kind: shard.Decode}, "forests")
	}
	return pipeline.Decode(c.Context, o, c.Bool("resume"))
}

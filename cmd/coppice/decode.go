package main

import (
	"cmp"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/internal/engine/shard"
)

func init() {
	register(&cli.Command{
		Name:        "decode",
		Usage:       "store every translation of each input, as a packed forest",
		Description: example("coppice decode -m model -i test.conllu -f test.forests"),
		Flags:       engineFlags(decodingFlags(), storingFlags(), batchFlags()),
		Action:      runDecode,
	})
}

func storingFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "forests", Aliases: []string{"f"}, Usage: "keep the forests in `STORE`"},
		&cli.BoolFlag{Name: "resume", Usage: "keep the sentences that an interrupted run stored, and go on from there"},
	}
}

func runDecode(c *cli.Context) error {
	if err := cmp.Or(checkModelFlags(c), require(c, "forests")); err != nil {
		return err
	}
	if sharded(c) {
		return runBatch(c, shard.Decode, "forests")
	}
	o := modelOptions(c)
	o.Weights = new(coppice.Weights) // Decoding uses no weights, so their file may be missing.
	return withOpenModel(c, o, func(m *coppice.Model) error {
		decode := m.Decode
		if c.Bool("resume") {
			decode = m.Resume
		}
		return withText(c, c.String("input"), func(sentences coppice.Input) error {
			return decode(c.Context, sentences, c.String("forests"))
		})
	})
}

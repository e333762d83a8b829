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
		Flags:       engineFlags(decodingFlags(), storingFlags(), glossaryFlags(), batchFlags()),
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
	if err := cmp.Or(checkModelFlags(c), require(c, "forests"), checkCatalogFlags(c)); err != nil {
		return err
	}
	if c.IsSet("glossary") && c.Command.Name == "decode" {
		messages.Warn("a store keeps every translation, so that it serves any glossary: give --glossary to rerank or kbest too")
	}
	if sharded(c) {
		return runBatch(c, shard.Decode, "forests")
	}
	o := modelOptions(c)
	if c.Command.Name != "decode" {
		o.Glossary = "" // It is read, with its warnings, when the store is reranked.
	}
	o.Weights = new(coppice.Weights) // Decoding uses no weights, so their file may be missing.
	return withOpenModel(c, o, func(m *coppice.Model) error {
		decode := m.Decode
		if c.Bool("resume") {
			decode = m.Resume
		}
		return withInput(c, func(sentences coppice.Input) error {
			return decode(c.Context, sentences, c.String("forests"))
		})
	})
}

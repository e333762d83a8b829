package main

import (
	"cmp"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/batch"
	"github.com/coppice-mt/coppice/internal/engine/shard"
	"github.com/coppice-mt/coppice/internal/engine/train"
)

func init() {
	register(&cli.Command{
		Name:      "merge",
		Usage:     "join the shards of decode, translate or train",
		ArgsUsage: "SHARD...",
		Description: "Checks that the files, in any order, are all the shards of one run, and writes what one machine\n" +
			"would have: a store, translations, or rule counts for train --counts.\n\n" +
			example("coppice translate -m model -i test.conllu --shard 1/2 -o part.1",
				"coppice translate -m model -i test.conllu --shard 2/2 -o part.2",
				"coppice merge -o test.txt part.1 part.2"),
		Flags:  []cli.Flag{outputFlag(), storeFlag()},
		Action: merge,
	})
}

func merge(c *cli.Context) error {
	path := cmp.Or(c.String("output"), c.String("forests"))
	shards := c.Args().Slice()
	if len(shards) == 0 || c.IsSet("output") && c.IsSet("forests") {
		return usagef("name one result, and then the shards; see %s --help", c.Command.HelpName)
	}
	output, _ := os.Stat(path)
	for _, name := range shards {
		if info, err := os.Stat(name); err != nil && strings.HasPrefix(name, "-") {
			return usagef("found %s among the shards, want flags before them", name)
		} else if err == nil && os.SameFile(info, output) {
			return usagef("%s is both a shard and the result, and would be lost", name)
		}
	}
	set, err := shard.Gather(c.Context, shards)
	switch {
	case err != nil:
		return err
	case set.Run.Kind != shard.Translate && textio.IsStandard(path):
		return usagef("the shards of %s merge into a file: name it with --output", set.Run.Kind)
	case set.Run.Kind == shard.Train:
		return train.MergeCounts(c.Context, set, path)
	}
	return batch.Merge(c.Context, set, path, messages)
}

package main

import (
	"cmp"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/batch"
	"github.com/coppice-mt/coppice/internal/engine/output"
	"github.com/coppice-mt/coppice/internal/engine/shard"
	"github.com/coppice-mt/coppice/internal/engine/slurm"
	"github.com/coppice-mt/coppice/internal/engine/train"
)

// The flags that spread a run over many machines.

func shardFlags(usage string) []cli.Flag {
	return []cli.Flag{
		checkedFlag("shard", usage, "", func(text string) error {
			_, err := shard.Parse(text)
			return err
		}),
		&cli.IntFlag{Name: "slurm", DefaultText: "this machine alone", Usage: "run `N` shards as a Slurm job array, and merge them",
			Action: func(_ *cli.Context, got int) error {
				if got < 1 || got > shard.MaxCount {
					return usagef("found --slurm %d, want 1 to the limit of %d", got, shard.MaxCount)
				}
				return nil
			}},
		&cli.StringSliceFlag{Name: "sbatch", Usage: "pass `OPTION` on to sbatch, such as --sbatch=--mem=4G; may be repeated"},
	}
}

func batchFlags() []cli.Flag {
	return append(shardFlags("do only shard `I/N` of the input, from 1, and write a file for coppice merge"),
		&cli.StringFlag{Name: "work", Usage: "keep the shards of --slurm in `DIRECTORY`, which all nodes must see", DefaultText: "beside the result, until the run succeeds"})
}

func trainShardFlags() []cli.Flag {
	return append(shardFlags("only count the rules of shard `I/N` of the corpus, from 1, into --output"),
		&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "write the counts of --shard to `FILE`"},
		&cli.StringSliceFlag{Name: "counts", Usage: "take the rule counts from `FILE`, which merge wrote; or name each shard"})
}

func sharded(c *cli.Context) bool { return c.IsSet("shard") || c.IsSet("slurm") || c.IsSet("sbatch") }

// readShardFlags reads the flags of a command that writes its shard to the named flag.
func readShardFlags(c *cli.Context, result string) (part shard.Part, cluster slurm.Options, err error) {
	part, _ = shard.Parse(c.String("shard")) // the flag has checked it
	cluster = slurm.Options{Tasks: c.Int("slurm"), Sbatch: c.StringSlice("sbatch")}
	for _, option := range cluster.Sbatch {
		if !strings.HasPrefix(option, "-") {
			return part, cluster, usagef("found --sbatch %q, want an option with its value, such as --sbatch=--partition=long", option)
		}
	}
	switch {
	case c.IsSet("shard") && c.IsSet("slurm"):
		err = usagef("found both --shard and --slurm, want at most one")
	case c.IsSet("sbatch") && !c.IsSet("slurm"):
		err = usagef("--sbatch goes with --slurm")
	case c.IsSet("shard") && textio.IsStandard(c.String(result)):
		err = usagef("--shard writes a file for coppice merge: name it with --%s", result)
	case sharded(c) && c.Bool("resume"):
		err = usagef("--resume is for a run on one machine; a second run with --slurm keeps finished shards by itself")
	}
	return part, cluster, err
}

// runBatch runs decode or translate in shards. The named flag has the result's path.
func runBatch(c *cli.Context, kind shard.Kind, result string) error {
	part, cluster, err := readShardFlags(c, result)
	if err != nil {
		return err
	}
	b := batch.Batch{Kind: kind, Path: c.String(result)}
	if b.Files, err = engineFiles(c); err != nil {
		return err
	}
	if kind == shard.Translate {
		if b.Listing, err = batchListing(c); err != nil {
			return err
		}
	}
	if cluster.Tasks > 0 {
		return b.RunOnSlurm(c.Context, cluster, c.String("work"), messages)
	}
	return b.RunShard(c.Context, part, messages)
}

func batchListing(c *cli.Context) (batch.Listing, error) {
	o := listOptions(c)
	how, err := searchOptions(c)
	how.K = o.K
	style := output.Style{Recase: o.Recase, Detokenize: o.Detokenize}
	return batch.Listing{Search: how, Unique: o.Unique, Format: c.String("format"), Style: style}, err
}

// runTraining trains, or counts one shard.
func runTraining(c *cli.Context, o train.Options) error {
	part, cluster, err := readShardFlags(c, "output")
	o.Slurm, o.Counts = cluster, c.StringSlice("counts")
	switch {
	case err != nil:
		return err
	case len(o.Counts) > 0 && sharded(c):
		return usagef("--counts takes the place of counting, so it goes with neither --shard nor --slurm")
	case c.IsSet("shard"):
		if err := o.CheckShards(part.Count); err != nil {
			return usageError{err}
		}
		return train.Count(c.Context, o, part, c.String("output"))
	case c.IsSet("output"):
		return usagef("--output goes with --shard; the model goes to --model")
	case cluster.Tasks > 0:
		err = slurm.Check()
	}
	if err := cmp.Or(require(c, "model"), err); err != nil {
		return err
	}
	return train.Run(c.Context, o)
}

package main

import (
	"github.com/urfave/cli/v2"

	"github.com/coppice-mt/coppice/internal/engine/batch"
	"github.com/coppice-mt/coppice/internal/engine/shard"
	"github.com/coppice-mt/coppice/internal/engine/slurm"
	"github.com/coppice-mt/coppice/internal/engine/train"
)

func init() {
	register(&cli.Command{
		Name:        "slurm-task",
		Hidden:      true,
		Usage:       "run one shard of a job that --slurm submitted",
		Description: example("SLURM_ARRAY_TASK_ID=3 coppice slurm-task --job \"$PWD\"/test.forests.work/shards-*"),
		Flags:       []cli.Flag{&cli.StringFlag{Name: "job", Usage: "the job's `DIRECTORY`, as an absolute path"}},
		Action: func(c *cli.Context) error {
			if err := require(c, "job"); err != nil {
				return err
			}
			task, err := slurm.OpenTask(c.String("job"))
			if err != nil {
				return err
			}
			if task.Run.Kind == shard.Train {
				return train.RunTask(c.Context, task)
			}
			return batch.RunTask(c.Context, task, messages)
		},
	})
}

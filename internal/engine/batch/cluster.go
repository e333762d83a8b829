package batch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"

	"github.com/coppice-mt/coppice/internal/base/lazy"

	"github.com/coppice-mt/coppice/internal/base/lock"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/shard"
	"github.com/coppice-mt/coppice/internal/engine/slurm"
	"github.com/coppice-mt/coppice/internal/engine/translate"
)

// RunOnSlurm has a cluster make the shards, and merges them. They stay in the
// directory work or, if that is "", in one beside the result until a run succeeds.
func (b Batch) RunOnSlurm(ctx context.Context, cluster slurm.Options, work string, log *slog.Logger) (err error) {
	if err := cmp.Or(slurm.Check(), b.checkShareable()); err != nil {
		return err
	}
	if work == "" {
		work = b.defaultWork()
		defer func() { sweep(work, translate.Completed(err)) }()
	}
	if err := os.MkdirAll(work, 0o777); err != nil {
		return err
	}
	remove, err := b.spoolInput(ctx, work)
	if err != nil {
		return err
	}
	defer remove()

	job := slurm.Job{Options: cluster, Report: func(line string) { log.Info("slurm: " + line) }}
	err = b.with(log, func(o *opened) (err error) {
		job.Run = o.run
		job.Dir, err = cluster.Dir(work, o.run, o.Input.Name())
		return err
	})
	if err != nil {
		return err
	}
	return b.submit(ctx, job, log)
}

// submit runs a job while holding the lock of its directory, and merges its shards.
func (b Batch) submit(ctx context.Context, job slurm.Job, log *slog.Logger) error {
	held, err := lock.Acquire(job.Dir)
	if err != nil {
		return err
	}
	defer held.Release()
	orders, err := b.orders(job.Dir)
	if err != nil {
		return err
	}
	set, err := slurm.Run(ctx, job, orders)
	if err != nil {
		return err
	}
	return Merge(ctx, set, b.Path, log)
}

// checkShareable refuses weights that only this process could read.
func (b Batch) checkShareable() error {
	if b.Files.Weights == "" {
		return nil
	}
	_, err := shard.DigestFile(b.Files.Weights)
	return err
}

func (b Batch) defaultWork() string {
	info, err := os.Stat(b.Path)
	isStream := textio.IsStandard(b.Path) || isDescriptor(b.Path) || err == nil && !info.Mode().IsRegular()
	if isStream {
		return "coppice.work"
	}
	return b.Path + ".work"
}

// orders returns the batch as the tasks are to run it. A copy of the input moves
// into the job's directory, where it outlasts this process as the tasks may.
func (b Batch) orders(dir string) (Batch, error) {
	if b.Files.InputName == "" {
		return b, nil
	}
	var err error
	b.Files.Input, err = slurm.KeepInput(dir, b.Files.Input)
	return b, err
}

var jobDir = lazy.Compile("^" + slurm.DirPrefix + "[0-9a-f]{20}$")

// sweep removes a work directory if it is empty. On request it first removes the
// jobs that no run is at. Failing costs only room.
func sweep(work string, jobs bool) {
	entries, _ := os.ReadDir(work)
	for _, entry := range entries {
		if !jobs || !jobDir.MatchString(entry.Name()) {
			continue
		}
		dir := filepath.Join(work, entry.Name())
		if held, err := lock.Acquire(dir); err == nil {
			_ = os.RemoveAll(dir)
			held.Release()
		}
	}
	if entries != nil {
		_ = os.Remove(work)
	}
}

// RunTask makes one of the shards that [Batch.RunOnSlurm] asked for.
func RunTask(ctx context.Context, task *slurm.Task, log *slog.Logger) error {
	b, err := slurm.OrdersOf[Batch](task)
	if err != nil {
		return err
	}
	b.Path = task.Output
	b.Files.Threads = cmp.Or(b.Files.Threads, task.Cores)
	err = b.with(log, func(o *opened) error {
		if err := o.run.Match(task.Run, "the submitted job"); err != nil {
			return fmt.Errorf("files changed after the job was submitted: %w", err)
		}
		return o.writeShard(ctx, task.Part)
	})
	if errors.Is(err, translate.ErrBadSentences) {
		return nil // The shard is whole, and the merge reports them.
	}
	return err
}

package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/lock"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/shard"
	"github.com/coppice-mt/coppice/internal/engine/slurm"
)

// RunOnSlurm has a cluster make the shards, and merges them. They stay in the
// directory work or, if that is "", in one beside the result until a run succeeds.
func (b Batch) RunOnSlurm(ctx context.Context, cluster slurm.Options, work string) (err error) {
	if err := cmp.Or(slurm.Check(), b.checkShareable()); err != nil {
		return err
	}
	if work == "" {
		work = b.defaultWork()
		defer func() { sweep(work, completed(err)) }()
	}
	if err := os.MkdirAll(work, 0o777); err != nil {
		return err
	}
	remove, err := b.spoolInput(ctx, work)
	if err != nil {
		return err
	}
	defer remove()
	return b.withEngine(func(e *Engine, run shard.Run) error {
		job := slurm.Job{Options: cluster, Run: run, Report: func(line string) { e.logf("slurm: %s", line) }}
		var err error
		if job.Dir, err = cluster.Dir(work, run, e.input.text.Name()); err != nil {
			return err
		}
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
		return Merge(ctx, set, b.Output.Path, e.options.Log)
	})
}

func isDescriptor(path string) bool {
	return strings.HasPrefix(path, "/dev/std") || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/")
}

// checkShareable refuses weights that only this process could read.
func (b Batch) checkShareable() error {
	if b.Options.Weights == "" {
		return nil
	}
	_, err := shard.DigestFile(b.Options.Weights)
	return err
}

func (b Batch) defaultWork() string {
	path := b.Output.Path
	if info, err := os.Stat(path); textio.IsStandard(path) || isDescriptor(path) || err == nil && !info.Mode().IsRegular() {
		return "coppice.work"
	}
	return path + ".work"
}

// orders returns the batch as the tasks are to run it. A copy of the input moves
// into the job's directory, where it outlasts this process as the tasks may.
func (b Batch) orders(dir string) (Batch, error) {
	if b.Options.Log = nil; b.Options.InputName == "" {
		return b, nil
	}
	spool := b.Options.Input
	b.Options.Input = filepath.Join(dir, "input")
	return b, cmp.Or(os.MkdirAll(dir, 0o777), os.Rename(spool, b.Options.Input))
}

var jobDir = regexp.MustCompile("^" + slurm.DirPrefix + "[0-9a-f]{20}$")

// sweep removes a work directory if it is empty, after removing on request the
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
func RunTask(ctx context.Context, task *slurm.Task) error {
	b, err := slurm.OrdersOf[Batch](task)
	if err != nil {
		return err
	}
	b.Output.Path, b.Options.Threads = task.Output, cmp.Or(b.Options.Threads, task.Cores)
	err = b.withEngine(func(e *Engine, run shard.Run) error {
		if err := run.Match(task.Run, "the submitted job"); err != nil {
			return fmt.Errorf("files changed after the job was submitted: %w", err)
		}
		return b.writeShard(ctx, e, shard.Header{Run: run, Part: task.Part})
	})
	if errors.As(err, new(*BadSentencesError)) {
		return nil // the shard is whole, and the merge reports them
	}
	return err
}

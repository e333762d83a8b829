// Package slurm runs the shards of a job as a Slurm job array.
//
// A job lives in a directory that all nodes can see, and that is named after all
// that decides its result. The directory holds the orders for the tasks, a fixed
// script that starts this program on them, and a log and a shard for each task.
// No file name or flag ever passes through a shell.
//
// Slurm is asked only whether tasks are left. A task has succeeded if its shard is
// there, whole and of this run, so no accounting database is needed.
package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/coppice-mt/coppice/internal/base/halt"
	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/shard"
)

// Options says how to use the cluster.
type Options struct {
	// Tasks is the number of shards, or 0 not to use Slurm.
	Tasks int
	// Sbatch holds more arguments for sbatch.
	Sbatch []string
}

// attempts is how often one run submits a shard.
const attempts = 3

// Job is some work that can be cut into shards.
type Job struct {
	Options
	Run shard.Run
	// Dir comes from [Dir]. The caller keeps other runs out of it, and removes it.
	Dir    string
	Report func(string)
}

// DirPrefix starts the name of each job's directory.
const DirPrefix = "shards-"

// Dir returns the directory below work for a run. The label stands for whatever
// shows in the shards without being part of the run's identity.
func (o Options) Dir(work string, run shard.Run, label string) (string, error) {
	build, err := buildDigest()
	if err != nil {
		return "", err
	}
	return filepath.Abs(filepath.Join(work, DirPrefix+shard.Digest(build, fmt.Sprint(run, o.Tasks), label)))
}

// buildDigest identifies this program. Builds between two releases may have the
// same version.
var buildDigest = sync.OnceValues(func() (string, error) {
	program, err := os.Executable()
	if err != nil {
		return "", err
	}
	return shard.DigestFile(program)
})

// Run has the cluster make the shards that the job's directory lacks. Each task
// gets the orders from [OpenTask].
func Run[Orders any](ctx context.Context, j Job, orders Orders) (*shard.Set, error) {
	if err := writeJob(j, orders); err != nil {
		return nil, err
	}
	defer halt.Delay()() // tasks must be cancelled first
	a := &array{Job: j, name: "coppice-" + shard.Digest(j.Dir), clusters: possibleClusters(j)}
	err := a.complete(ctx)
	if ctx.Err() != nil {
		return nil, errors.Join(fmt.Errorf("%w; %s keeps the finished shards for the next run", context.Cause(ctx), j.Dir), a.cancel(ctx))
	} else if err != nil {
		return nil, err
	}
	paths := make([]string, j.Tasks)
	for i := range paths {
		paths[i] = shardFile(j.Dir, i+1)
	}
	return shard.Gather(ctx, paths)
}

// array is a job in Slurm's hands. It is known there by a name of its own, not by
// a number, so it can be found even if sbatch or an earlier run was cut off.
type array struct {
	Job
	name string
	done map[int]bool
	// clusters holds those that may have tasks of the job.
	clusters []string
}

func (a *array) complete(ctx context.Context) error {
	if left, err := a.tasks(ctx); err != nil {
		return err
	} else if len(left) > 0 {
		a.Report("waiting for the tasks that an earlier run submitted")
		if err := a.wait(ctx); err != nil {
			return err
		}
	}
	missing := a.missing()
	if kept := a.Tasks - len(missing); kept > 0 {
		a.Report(fmt.Sprintf("kept %d of %d shards from an earlier run", kept, a.Tasks))
	}
	for attempt := 1; len(missing) > 0; attempt++ {
		if attempt > attempts {
			return fmt.Errorf("shards %s of %d failed %d times; the same command redoes only those%s",
				shard.Ranges(missing), a.Tasks, attempts, logEnd(a.Dir, missing[0]))
		}
		id, err := a.submit(ctx, missing)
		if err != nil {
			return err
		}
		verb := "submitted"
		if attempt > 1 {
			verb = "submitted again"
		}
		a.Report(fmt.Sprintf("%s shards %s of %d, as job %s", verb, shard.Ranges(missing), a.Tasks, id))
		if err := a.wait(ctx); err != nil {
			return err
		}
		missing = a.missing()
	}
	return nil
}

// missing returns the numbers of the shards that are not there, or not sound.
func (a *array) missing() (numbers []int) {
	if a.done == nil {
		a.done = map[int]bool{}
	}
	_, _ = os.ReadDir(a.Dir) // makes a network file system look for new files
	for n := 1; n <= a.Tasks; n++ {
		if !a.done[n] {
			h, _, err := shard.Check(shardFile(a.Dir, n))
			a.done[n] = err == nil && h.Run == a.Run && h.Part == shard.Part{Number: n, Count: a.Tasks}
		}
		if !a.done[n] {
			numbers = append(numbers, n)
		}
	}
	return numbers
}

// logEnd quotes the last lines that a task wrote.
func logEnd(dir string, number int) string {
	path := filepath.Join(dir, fmt.Sprint(number, logSuffix))
	in, err := textio.Open(path, "")
	if err != nil {
		return fmt.Sprintf("\nthere is no %s: can the nodes see that directory?", path)
	}
	defer func() { _ = in.Close() }() // it was only read
	var lines []string
	for in.Next() {
		lines = append(lines[max(len(lines)-4, 0):], in.Text())
	}
	return fmt.Sprintf("\n%s ends:\n  %s", path, cmp.Or(strings.Join(lines, "\n  "), "(empty)"))
}

package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/coppice-mt/coppice/internal/base/progress"
	"github.com/coppice-mt/coppice/internal/engine/shard"
)

// Check reports whether Slurm's programs are there, before long work is done.
func Check() error {
	for _, program := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(program); err != nil {
			return fmt.Errorf("found no %s on the PATH, which --slurm needs; for another scheduler, see --shard", program)
		}
	}
	return nil
}

// call runs one of Slurm's programs and returns what it prints.
func call(ctx context.Context, program string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, program, args...)
	// Such variables filter jobs, and would hide ours.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool {
		return strings.HasPrefix(setting, "SQUEUE_") || strings.HasPrefix(setting, "SCANCEL_")
	})
	var complaint bytes.Buffer
	cmd.Stderr, cmd.WaitDelay = &complaint, time.Second
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s failed (%w): %s", program, err, bytes.TrimSpace(complaint.Bytes()))
	}
	return strings.TrimSpace(string(out)), nil
}

// submit starts a task for each of the shards, and returns the job's number.
func (a *array) submit(ctx context.Context, numbers []int) (string, error) {
	program, err := os.Executable()
	if err != nil {
		return "", err
	}
	a.clusters = askedClusters(a.Sbatch) // where to cancel, if sbatch is interrupted
	// Of two equal options the later counts, so the user's cannot undo ours.
	out, err := call(ctx, "sbatch", slices.Concat(a.Sbatch, []string{
		"--parsable", "--job-name=" + a.name, "--array=" + shard.Ranges(numbers), "--chdir=" + a.Dir,
		"--open-mode=append", "--output=" + logPattern(a.Dir), filepath.Join(a.Dir, scriptFile), program, a.Dir,
	})...)
	if err != nil {
		return "", err
	}
	id, cluster := parseSubmission(out)
	if cluster == "" {
		return id, a.follow(askedClusters(a.Sbatch))
	}
	return id, a.follow([]string{cluster})
}

// logPattern says where Slurm's own remarks on a task go, such as that its time ran
// out. Slurm rewrites % and \ anywhere in that path, and fails the task if the
// result is no file, so in such a directory the remarks are given up.
func logPattern(dir string) string {
	if strings.ContainsAny(dir, `%\`) {
		return os.DevNull
	}
	return filepath.Join(dir, "%a"+logSuffix)
}

// tasks returns a line for each task that waits or runs, with the reason.
func (a *array) tasks(ctx context.Context) ([]string, error) {
	var tasks []string
	for _, cluster := range a.clusters {
		out, err := call(ctx, "squeue", on(cluster, "--noheader", "--all", "--array", "--name="+a.name, "--format=%T %r")...)
		if err != nil {
			return nil, err
		}
		for line := range strings.Lines(out) {
			// Some releases name the cluster in spite of --noheader.
			line = strings.TrimSpace(line)
			if line != "" && !strings.HasPrefix(line, "CLUSTER:") {
				tasks = append(tasks, line)
			}
		}
	}
	return tasks, nil
}

const (
	shortestPause, longestPause = 250 * time.Millisecond, 30 * time.Second
	pauseWhileMissing           = 3 * time.Second
	// patience is how many questions in a row a busy controller may leave unanswered.
	patience = 8
)

// ordinaryWaits are the reasons for which a task waits that need no remark.
var ordinaryWaits = []string{"None", "Priority", "Resources"}

// wait returns when no task is left. It asks less often as time passes, so that a
// short job ends promptly and a long one spares the controller.
func (a *array) wait(ctx context.Context) error {
	bar := progress.StartIn(ctx, "waiting for Slurm", a.Tasks)
	defer bar.Done()
	start := time.Now()
	ended := 0
	failures := 0
	told := slices.Clone(ordinaryWaits)
	var asked time.Time
	for {
		select {
		case <-time.After(min(max(time.Since(start)/10, shortestPause<<failures), longestPause)):
		case <-ctx.Done():
			return context.Cause(ctx)
		}
		// While a shard is missing, its task has most likely not ended.
		if failures == 0 && time.Since(asked) < pauseWhileMissing && !a.allWritten() {
			continue
		}
		asked = time.Now()
		left, err := a.tasks(ctx)
		failures++
		if err != nil && failures < patience {
			continue
		} else if err != nil {
			return errors.Join(err, errors.New("the tasks go on, and the same command waits for them again"))
		} else if len(left) == 0 {
			return nil
		}
		bar.Add(max(a.Tasks-len(left)-ended, 0))
		ended = max(ended, a.Tasks-len(left))
		failures = 0
		for _, task := range left {
			if reason, waits := strings.CutPrefix(task, "PENDING "); waits && !slices.Contains(told, reason) {
				told = append(told, reason)
				a.Report("tasks are waiting: " + reason)
			}
		}
	}
}

// allWritten reports whether each shard has its file, which may not be sound.
func (a *array) allWritten() bool {
	for number := a.Tasks; number > 0; number-- {
		if _, err := os.Stat(shardFile(a.Dir, number)); err != nil {
			return false
		}
	}
	return true
}

// cancel stops the tasks of a run whose context is done.
func (a *array) cancel(ctx context.Context) error {
	ctx, stop := context.WithTimeout(context.WithoutCancel(ctx), longestPause)
	defer stop()
	var failures []error
	for _, cluster := range a.clusters {
		args := on(cluster, "--name="+a.name)
		if _, err := call(ctx, "scancel", args...); err != nil {
			failures = append(failures, fmt.Errorf("%w; stop the tasks with scancel %s", err, strings.Join(args, " ")))
		}
	}
	if len(failures) > 0 {
		return errors.Join(failures...)
	}
	a.Report("cancelled the tasks")
	return nil
}

//go:build unix

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/gofrs/flock"

	"github.com/coppice-mt/coppice/internal/testing/corpora"
)

// cluster is a test's own Slurm, with a directory to work in.
type cluster struct {
	*testing.T
	dir string
	env []string
}

func startCluster(t *testing.T) *cluster {
	script := corpora.Path(t, "slurm-test-cluster")
	for _, program := range []string{script, "slurmctld", "slurmd", "sbatch", "munged"} {
		if _, err := exec.LookPath(program); err != nil {
			t.Skipf("needs %s; Debian has Slurm in slurmctld, slurmd, slurm-client and munge", program)
		}
	}
	if os.Geteuid() != 0 || testing.Short() {
		t.Skip("needs root to start Slurm, and is not short")
	}
	state := t.TempDir()
	c := &cluster{t, filepath.Join(t.TempDir(), "a \"b\" 'c' $HOME %j \\n\n;"), append(os.Environ(), "SLURM_CONF="+filepath.Join(state, "slurm.conf"))}
	c.check(os.Mkdir(c.dir, 0o777))
	ports := flock.New(filepath.Join(os.TempDir(), "coppice-slurm-test.lock")) // the cluster's are fixed
	c.check(ports.Lock())
	t.Cleanup(func() { c.check(ports.Unlock()) })
	c.run(script, "start", state)
	t.Cleanup(func() {
		defer time.Sleep(time.Second) // the daemons write their state as they end
		defer c.run(script, "stop", state)
		c.run("scancel", "--partition=main")
		c.await("an empty queue", c.idle)
	})
	return c
}

func (c *cluster) check(err error) {
	if c.Helper(); err != nil {
		c.Fatal(err)
	}
}

func (c *cluster) command(args ...string) (*exec.Cmd, *bytes.Buffer) {
	cmd, output := exec.Command(args[0], args[1:]...), new(bytes.Buffer)
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = c.dir, c.env, output, output
	return cmd, output
}

func (c *cluster) run(args ...string) string {
	c.Helper()
	cmd, output := c.command(args...)
	if err := cmd.Run(); err != nil {
		c.Fatalf("%q: %v\n%s", args, err, output)
	}
	return output.String()
}

func (c *cluster) idle() bool { return c.run("squeue", "--noheader") == "" }

func (c *cluster) await(what string, happened func() bool) {
	c.Helper()
	for start := time.Now(); !happened(); time.Sleep(50 * time.Millisecond) {
		if time.Since(start) > 3*time.Minute {
			c.Fatalf("waited in vain for %s", what)
		}
	}
}

func TestRealSlurm(t *testing.T) {
	c := startCluster(t)
	c.run("coppice", "demo", "-o", "demo")
	const model, input = "the $model's", `in "put" %a`
	training := []string{"coppice", "train", "--source", "demo/train.en.trees", "--target", "demo/train.de.trees", "-m"}
	c.run(append(training, "one")...)
	c.run(append(training, model, "--slurm", "2", "--sbatch=--time=5")...)
	c.run("diff", "-r", "one", model)

	c.run("cp", "demo/train.en.trees", input)
	c.run("coppice", "decode", "-m", model, "-i", input, "-f", "one.forests")
	c.run("coppice", "decode", "-m", model, "-i", input, "-f", "`many` forests", "--slurm", "2")
	c.run("cmp", "one.forests", "`many` forests")

	c.interrupt("coppice", "decode", "-m", model, "-i", input, "-f", "never", "--slurm", "2", "--sbatch=--hold")

	// A task may end before it can be cancelled, so the input grows until one does not.
	trees, err := os.ReadFile(filepath.Join(c.dir, input))
	c.check(err)
	translating := []string{"coppice", "translate", "-m", model, "-i", input, "-k", "5", "-o"}
	for copies, redone := 40, false; !redone; copies *= 4 {
		if copies > 3000 {
			t.Fatal("no shard was submitted again")
		}
		c.check(os.WriteFile(filepath.Join(c.dir, input), bytes.Repeat(trees, copies), 0o666))
		redone = c.cancelMidway("many.work", append(translating, "many", "--slurm", "2")...)
		c.run(append(translating, "one.txt")...)
		c.run("cmp", "one.txt", "many")
	}
}

// interrupt presses Ctrl-C once a command has submitted its tasks.
func (c *cluster) interrupt(args ...string) {
	cmd, output := c.command(args...)
	c.check(cmd.Start())
	defer func() { _ = cmd.Process.Kill() }() // it has ended, unless the test fails
	c.await("the tasks", func() bool { return !c.idle() })
	c.check(cmd.Process.Signal(os.Interrupt))
	if cmd.Wait() == nil {
		c.Errorf("the interrupted run succeeded:\n%s", output)
	}
	c.await("the tasks to be cancelled", c.idle)
}

// cancelMidway cancels task 2 of a command once that has started, and reports
// whether the command had to submit it again.
func (c *cluster) cancelMidway(work string, args ...string) bool {
	cmd, output := c.command(args...)
	c.check(cmd.Start())
	defer func() { _ = cmd.Process.Kill() }() // it has ended, unless the test fails
	c.await("the log of task 2", func() bool {
		jobs, _ := os.ReadDir(filepath.Join(c.dir, work))
		for _, job := range jobs {
			if _, err := os.Stat(filepath.Join(c.dir, work, job.Name(), "2.log")); err == nil {
				return true
			}
		}
		return false
	})
	for job := range strings.FieldsSeq(c.run("squeue", "--noheader", "--format=%i")) {
		if strings.HasSuffix(job, "_2") {
			c.run("scancel", "--quiet", job)
		}
	}
	if err := cmd.Wait(); err != nil {
		c.Fatalf("%v\n%s", err, output)
	}
	return strings.Contains(output.String(), "submitted again shards 2 of 2")
}

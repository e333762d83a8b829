//go:build unix

package slurm

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

func TestAskedClusters(t *testing.T) {
	t.Setenv("SLURM_CLUSTERS", "")
	for _, c := range []struct{ environment, options, want string }{
		{"", "--mem=4G --cluster-constraint=big", ""},
		{"", "--clusters=a,b", "a b"},
		{"", "--cluster=a -Mb", "b"},
		{"a", "", "a"},
		{"a", "--clusters=b", "b"},
	} {
		t.Setenv("SBATCH_CLUSTERS", c.environment)
		if got := strings.Join(askedClusters(strings.Fields(c.options)), " "); got != c.want {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func TestJobIsFollowedToItsCluster(t *testing.T) {
	bin := t.TempDir()
	t.Setenv("PATH", bin)
	t.Setenv("SLURM_CLUSTERS", "")
	t.Setenv("SBATCH_CLUSTERS", "")
	for program, script := range map[string]string{
		"sbatch":  `echo "Welcome; mind your quota"; echo "7;far"`,
		"squeue":  `case "$*" in *--clusters=far*) echo "CLUSTER: far"; echo "RUNNING None"; esac`,
		"scancel": `echo "$@" >> "$0.log"`,
	} {
		must.Succeed(t, os.WriteFile(filepath.Join(bin, program), []byte("#!/bin/sh\n"+script+"\n"), 0o777))
	}
	job := Job{Options: Options{Tasks: 1, Sbatch: []string{"--clusters=near,far"}}, Dir: t.TempDir(), Report: func(string) {}}
	first := &array{Job: job, name: "job"}
	if id := must.Get(first.submit(t.Context(), []int{1})); id != "7" {
		t.Errorf("submitted %q", id)
	}
	job.Sbatch = nil
	second := &array{Job: job, name: "job", clusters: possibleClusters(job)}
	for _, a := range []*array{first, second} {
		if tasks := must.Get(a.tasks(t.Context())); !slices.Equal(tasks, []string{"RUNNING None"}) {
			t.Errorf("found tasks %q on %q", tasks, a.clusters)
		}
	}
	must.Succeed(t, first.cancel(t.Context()))
	if got := string(must.Get(os.ReadFile(filepath.Join(bin, "scancel.log")))); got != "--name=job --clusters=far\n" {
		t.Errorf("scancel got %q", got)
	}
}

func TestKeepInputRenamesNothing(t *testing.T) {
	dir := t.TempDir()
	input := filepath.Join(dir, "copy")
	must.Succeed(t, os.WriteFile(input, []byte("(S rain)\n"), 0o666))
	must.Get(KeepInput(filepath.Join(dir, "job"), input))
	kept := must.Get(KeepInput(filepath.Join(dir, "job"), input))
	must.Succeed(t, os.Remove(input))
	if got := string(must.Get(os.ReadFile(kept))); got != "(S rain)\n" {
		t.Errorf("kept %q", got)
	}
}

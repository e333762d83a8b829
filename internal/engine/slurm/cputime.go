package slurm

import (
	"fmt"
	"os"
	"strings"
	"time"
)

// Each task leaves a note of its CPU time, so that a run can say how much of its
// work the cluster did with no accounting database.

const cpuSuffix = ".cpu"

// NoteCPUTime records what this task has used so far. The note only serves a
// report, so failing to write it is no error.
func (t *Task) NoteCPUTime() { _ = os.WriteFile(t.Output+cpuSuffix, fmt.Append(nil, CPUTime()), 0o666) }

// CPUTime returns what the tasks that made the job's shards have noted.
func (j Job) CPUTime() (total time.Duration) {
	for number := 1; number <= j.Tasks; number++ {
		note, _ := os.ReadFile(shardFile(j.Dir, number) + cpuSuffix)
		used, _ := time.ParseDuration(strings.TrimSpace(string(note)))
		total += used
	}
	return total
}

package slurm

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/internal/engine/shard"
)

const (
	jobFile, scriptFile = "job", "task.sh"
	logSuffix           = ".log"

	script = `#!/bin/sh
exec "$1" slurm-task --job "$2" >> "$2/$SLURM_ARRAY_TASK_ID` + logSuffix + `" 2>&1
`
)

func shardFile(dir string, number int) string {
	return filepath.Join(dir, fmt.Sprint(number, ".shard"))
}

// jobRecord is what the job's file holds. It is a gob, which unlike JSON keeps
// file names that are not UTF-8, and only the program that wrote it reads it.
type jobRecord struct {
	Run     shard.Run
	Tasks   int
	Current string // the directory from which relative paths start
	Orders  []byte
}

func writeJob[Orders any](j Job, orders Orders) error {
	current, err := os.Getwd()
	var encoded bytes.Buffer
	if err := errors.Join(err, gob.NewEncoder(&encoded).Encode(orders), os.MkdirAll(j.Dir, 0o777)); err != nil {
		return err
	}
	return errors.Join(
		textio.WriteFile(filepath.Join(j.Dir, jobFile), func(w io.Writer) error {
			return gob.NewEncoder(w).Encode(jobRecord{j.Run, j.Tasks, current, encoded.Bytes()})
		}),
		os.WriteFile(filepath.Join(j.Dir, scriptFile), []byte(script), 0o666))
}

// Task is one shard of a job, as the node that runs it sees it.
type Task struct {
	Run  shard.Run
	Part shard.Part
	// Output is the shard file to write.
	Output string
	// Cores is how many Slurm has granted, or 0 if it does not say.
	Cores  int
	orders []byte
}

// OpenTask returns the task that Slurm has started this process for, and moves to
// the directory in which the job was submitted.
func OpenTask(dir string) (*Task, error) {
	path := filepath.Join(dir, jobFile)
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var job jobRecord
	if gob.NewDecoder(bytes.NewReader(content)).Decode(&job) != nil {
		return nil, fmt.Errorf("%s: found no job that this release wrote", path)
	}
	part, err := shard.Parse(fmt.Sprintf("%s/%d", os.Getenv("SLURM_ARRAY_TASK_ID"), job.Tasks))
	if err != nil {
		return nil, fmt.Errorf("this is no task of a job array: %w", err)
	}
	cores, _ := strconv.Atoi(os.Getenv("SLURM_CPUS_ON_NODE"))
	return &Task{job.Run, part, shardFile(dir, part.Number), cores, job.Orders}, os.Chdir(job.Current)
}

// OrdersOf returns the orders that were given to [Run].
func OrdersOf[Orders any](t *Task) (orders Orders, err error) {
	err = gob.NewDecoder(bytes.NewReader(t.orders)).Decode(&orders)
	return orders, err
}

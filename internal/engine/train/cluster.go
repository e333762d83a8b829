package train

import (
	"cmp"
	"context"
	"os"
	"path/filepath"

	"github.com/coppice-mt/coppice/internal/engine/shard"
	"github.com/coppice-mt/coppice/internal/engine/slurm"
)

// orders is what a task needs of a run. It reads the run's own spools and stages,
// so the corpus is parsed and aligned only once.
type orders struct {
	Options                    Options
	Dir                        string // the job's
	SourceFormat, TargetFormat string
	Kept                       []bool
	Stages                     map[string]string // the directory of each that the rules need
}

func (o *orders) source() spool { return spool(filepath.Join(o.Dir, "source")) }
func (o *orders) target() spool { return spool(filepath.Join(o.Dir, "target")) }

// link gives a spool a name that lasts. Tasks may outlive the run, and must not
// meet the corpus of the next one in its scratch directory.
func (s spool) link(to spool) error {
	if _, err := os.Stat(string(to)); err == nil {
		return nil
	}
	return linkFile(string(s), string(to))
}

func (r *run) countOnSlurm(ctx context.Context) (*shard.Set, error) {
	job := slurm.Job{Options: r.Slurm, Run: r.countsRun(), Report: func(line string) { r.report("slurm", line) }}
	if err := r.CheckShards(job.Tasks); err != nil {
		r.Warn(err.Error() + "; it runs as one task")
		job.Tasks = 1
	}
	var err error
	if job.Dir, err = job.Options.Dir(r.work.path, job.Run, ""); err != nil {
		return nil, err
	}
	c := r.corpus
	o := orders{*r.Options, job.Dir, c.source.format, c.target.format, c.kept, map[string]string{}}
	o.Options.Report = nil
	if err := cmp.Or(os.MkdirAll(job.Dir, 0o777), c.source.records.link(o.source()), c.target.records.link(o.target())); err != nil {
		return nil, err
	}
	for _, name := range r.stage("rules").after {
		o.Stages[name] = r.stage(name).dir
	}
	return slurm.Run(ctx, job, o)
}

// RunTask counts one of the shards that a run with [Options.Slurm] asked for.
func RunTask(ctx context.Context, task *slurm.Task) error {
	o, err := slurm.OrdersOf[orders](task)
	if err != nil {
		return err
	}
	o.Options.Threads = cmp.Or(o.Options.Threads, task.Cores)
	defer o.Options.limitMemory()()
	r := &run{Options: &o.Options, work: &workDir{ownScratch: o.Dir}, corpus: &corpus{
		source: &side{records: o.source(), format: o.SourceFormat, sentences: make([]outline, len(o.Kept))},
		target: &side{records: o.target(), format: o.TargetFormat},
		kept:   o.Kept,
	}}
	r.Report, r.Warn = os.Stderr, func(warning string) { r.report("warning", warning) }
	for name, dir := range o.Stages {
		r.stages = append(r.stages, &stage{name: name, dir: dir})
	}
	return r.writeShard(ctx, shard.Header{Run: task.Run, Part: task.Part}, task.Output)
}

package train

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"

	"github.com/pelletier/go-toml/v2"
	"golang.org/x/sync/errgroup"

	"github.com/coppice-mt/coppice/internal/base/parallel"
)

// stage is a part of training whose result is kept until the model is whole.
type stage struct {
	name string
	// after names the stages whose files it reads. They need not be planned.
	after []string
	// beside may name a stage that leaves threads idle towards its end. This one
	// waits for that lull, and fills it.
	beside string
	// settings spells out all else that decides its result, beyond the corpus.
	settings string
	// make writes the stage's files into dir. Those below modelFiles(dir) become
	// files of the model.
	make func(ctx context.Context, dir string) (result, error)
	// inTask lets a task of a cluster call make. The task calls the stage's planner
	// again, which must therefore read nothing but the run.
	inTask bool
	// counts says what all tasks count before that.
	counts counting

	planner int    // the index in planners of the one that planned it
	dir     string // where its files are, once it is done
	result  result
	reused  bool
	lull    chan struct{} // closed by a stage once it no longer needs all threads
	done    chan struct{}
}

// counting is a kind of counting that can be shared among the tasks of a cluster.
type counting uint8

const (
	countsNothing counting = iota
	countsNGrams
	countsRules
)

// result is what a stage has to say besides its files.
type result struct {
	// Account is its line in the report.
	Account string `toml:"account"`
	// Weights holds untuned weights for the features that it brings.
	Weights map[string]float64 `toml:"weights"`
}

const resultFile = "result.toml"

func modelFiles(stageDir string) string { return filepath.Join(stageDir, "model") }

// plan adds a stage.
func (r *run) plan(s stage) {
	s.lull, s.done = make(chan struct{}), make(chan struct{})
	if s.inTask && r.onCluster() {
		s.beside = "align" // Its jobs follow one another, so the first goes ahead in the queue.
		s.make = func(ctx context.Context, dir string) (result, error) { return r.makeOnCluster(ctx, &s, dir) }
	}
	s.planner = r.planning
	r.stages = append(r.stages, &s)
}

// stage returns the planned stage of the given name, or nil.
func (r *run) stage(name string) *stage {
	if i := slices.IndexFunc(r.stages, func(s *stage) bool { return s.name == name }); i >= 0 {
		return r.stages[i]
	}
	return nil
}

// order sorts the stages so that each follows those it needs, and names their
// directories.
func (r *run) order() {
	var ordered []*stage
	input := digestOf(buildIdentity(), r.corpus.digest())
	var visit func(s *stage)
	visit = func(s *stage) {
		if slices.Contains(ordered, s) {
			return
		}
		key := []string{input, s.settings}
		for _, name := range s.after {
			if earlier := r.stage(name); earlier != nil {
				visit(earlier)
				key = append(key, filepath.Base(earlier.dir))
			}
		}
		s.dir = filepath.Join(r.work.path, s.name+"-"+digestOf(key...)[:20])
		ordered = append(ordered, s)
	}
	for _, s := range r.stages {
		visit(s)
	}
	r.stages = ordered
}

// buildIdentity tells versions of the program apart, as they may train differently.
func buildIdentity() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		return info.Main.Version + info.Main.Sum
	}
	return ""
}

// execute runs each stage as soon as those it needs are done, and reports them in
// one fixed order. Under a bound on memory, one machine runs them one at a time.
func (r *run) execute(ctx context.Context) error {
	r.order()
	group, ctx := errgroup.WithContext(ctx)
	serial := !r.onCluster() && (r.Memory > 0 || parallel.Threads(r.Threads) == 1)
	for i, s := range r.stages {
		group.Go(func() error {
			for _, earlier := range r.stages[:i] {
				if (serial || slices.Contains(s.after, earlier.name)) && !earlier.wait(ctx) {
					return context.Cause(ctx)
				}
			}
			if busy := r.stage(s.beside); busy != nil && !serial && !busy.waitForLull(ctx) {
				return context.Cause(ctx)
			}
			if err := r.watchMemory(s.name, func() error { return s.finish(ctx, r.work.scratch()) }); err != nil {
				return err
			}
			close(s.done)
			return nil
		})
	}
	for _, s := range r.stages {
		if !s.wait(ctx) {
			break
		}
		if s.reused {
			s.result.Account += " (kept from an earlier run)"
		}
		r.report(s.name, s.result.Account)
	}
	return group.Wait()
}

// wait reports whether the stage was done before the run was stopped.
func (s *stage) wait(ctx context.Context) bool {
	select {
	case <-s.done:
		return true
	case <-ctx.Done():
		return false
	}
}

// waitForLull is wait, but returns as soon as the stage has threads to spare.
func (s *stage) waitForLull(ctx context.Context) bool {
	select {
	case <-s.lull:
	case <-s.done:
	case <-ctx.Done():
		return false
	}
	return true
}

// finish makes the stage's directory, unless an earlier run has.
func (s *stage) finish(ctx context.Context, scratch string) error {
	_, err := os.Stat(s.dir)
	if err == nil {
		s.reused = s.load()
		if s.reused {
			return nil
		}
		err = os.RemoveAll(s.dir)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	draft := filepath.Join(scratch, "stage-"+s.name)
	if err := os.MkdirAll(modelFiles(draft), 0o777); err != nil {
		return err
	}
	if s.result, err = s.make(ctx, draft); err != nil {
		return err
	}
	text, err := toml.Marshal(s.result)
	if err != nil {
		return fmt.Errorf("stage %s: %w", s.name, err)
	}
	if err := os.WriteFile(filepath.Join(draft, resultFile), text, 0o666); err != nil {
		return err
	}
	if err := os.Rename(draft, s.dir); err != nil && !s.load() { // another shard may have been faster
		return err
	}
	return nil
}

// load reads the result of a stage, and reports whether it has one.
func (s *stage) load() bool {
	text, err := os.ReadFile(filepath.Join(s.dir, resultFile))
	return err == nil && toml.Unmarshal(text, &s.result) == nil && s.result.Account != ""
}

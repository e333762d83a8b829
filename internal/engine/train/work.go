package train

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/coppice-mt/coppice/internal/base/halt"
	"github.com/coppice-mt/coppice/internal/base/lock"
)

// workMark is the file by which a work directory is known as ours to change.
const workMark = "coppice-work"

// workDir holds the finished stages of one or more runs, and scratch files.
type workDir struct {
	path string
	keep bool
	lock *lock.Lock
	// ownScratch, if set, is the scratch directory of a run that has no lock.
	ownScratch string
	// removeScratch is set in a run that has the lock.
	removeScratch func()
}

// openWork takes the work directory of a run, which it makes if need be.
func openWork(o *Options) (*workDir, error) {
	modelDir, err := lock.Resolve(o.Model)
	if err != nil {
		return nil, err
	}
	w := &workDir{path: o.Work, keep: o.Work != ""}
	if !w.keep {
		w.path = modelDir + ".work"
	}
	if w.path, err = lock.Resolve(w.path); err != nil {
		return nil, err
	}
	if within(w.path, modelDir) || within(modelDir, w.path) {
		return nil, errors.New("found --work and --model one within the other, want separate directories")
	}
	if err := os.MkdirAll(filepath.Dir(w.path), 0o777); err != nil {
		return nil, err
	}
	if w.lock, err = lock.Acquire(w.path); err != nil {
		return nil, err
	}
	if err := w.prepare(); err != nil {
		w.lock.Release()
		return nil, err
	}
	w.removeScratch = halt.Temporary(w.scratch())
	return w, nil
}

// within reports whether path is dir or lies below it.
func within(path, dir string) bool {
	relative, err := filepath.Rel(dir, path)
	return err == nil && filepath.IsLocal(relative)
}

// shareWork takes a work directory that other shards of the run use too, or a
// temporary one if path is "". The caller removes its scratch directory.
func shareWork(path string) (w *workDir, err error) {
	w = (&workDir{path: path})
	if path != "" {
		if err := w.mark(); err != nil {
			return nil, err
		}
	}
	w.ownScratch, err = os.MkdirTemp(path, "coppice-shard-")
	w.path = cmp.Or(path, w.ownScratch)
	return w, err
}

// mark makes the directory ours, unless it holds the user's files.
func (w *workDir) mark() error {
	entries, err := os.ReadDir(w.path)
	_, markErr := os.Stat(filepath.Join(w.path, workMark))
	if err != nil && !errors.Is(err, fs.ErrNotExist) || len(entries) > 0 && markErr != nil {
		return fmt.Errorf("%s exists and is not a work directory of Coppice; name another with --work", w.path)
	}
	if err := os.MkdirAll(w.path, 0o777); err != nil {
		return err
	}
	note := "Finished stages of coppice train. Deleting this directory loses only time.\n"
	return os.WriteFile(filepath.Join(w.path, workMark), []byte(note), 0o666)
}

func (w *workDir) prepare() error {
	if err := w.mark(); err != nil {
		return err
	}
	if err := os.RemoveAll(w.scratch()); err != nil { // a killed run leaves it
		return err
	}
	return os.Mkdir(w.scratch(), 0o777)
}

// scratch returns the directory for files that last one run.
func (w *workDir) scratch() string { return cmp.Or(w.ownScratch, filepath.Join(w.path, "scratch")) }

// close removes what no later run can use. Failing to costs only disk space.
func (w *workDir) close(succeeded bool) {
	defer w.lock.Release()
	w.removeScratch()
	if entries, _ := os.ReadDir(w.path); !w.keep && (succeeded || len(entries) == 1) {
		_ = os.RemoveAll(w.path)
	}
}

// digestOf returns a digest of a list of strings.
func digestOf(parts ...string) string {
	hash := sha256.New()
	for _, part := range parts {
		hash.Write(appendString(nil, part))
	}
	return hex.EncodeToString(hash.Sum(nil))
}

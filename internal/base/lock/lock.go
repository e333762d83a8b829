// Package lock keeps two runs from writing one model or store.
package lock

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"github.com/coppice-mt/coppice/internal/base/halt"
)

// Lock is the right to write one path. It is a lock on a hidden file beside
// that path, which the system gives up when the process ends in any way.
type Lock struct {
	file   *flock.Flock
	remove func()
}

// Acquire takes the lock on path, or fails at once if another run holds it.
func Acquire(path string) (*Lock, error) {
	resolved, err := Resolve(path)
	if err != nil {
		return nil, err
	}
	name := filepath.Join(filepath.Dir(resolved), "."+filepath.Base(resolved)+".lock")
	for {
		file := flock.New(name)
		ok, err := file.TryLock()
		if err != nil {
			return nil, fmt.Errorf("cannot write %s: %w", path, err)
		}
		if !ok {
			return nil, fmt.Errorf("%s: another run is writing it; wait for that to end", path)
		}
		// The last holder removes the file, so make sure that this is still the one.
		held, err := file.Stat()
		if current, statErr := os.Stat(name); err != nil || statErr == nil && os.SameFile(held, current) {
			return &Lock{file, halt.Temporary(name)}, nil //nolint:nilerr // a lock that cannot be checked is held all the same
		}
		_ = file.Unlock()
	}
}

// Release gives the lock up. Calling it again does nothing.
func (l *Lock) Release() {
	if l != nil && l.file.Locked() {
		l.remove() // a file left behind is harmless
		_ = l.file.Unlock()
	}
}

// Resolve returns the one absolute name of a path, which need not exist.
func Resolve(path string) (string, error) {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return filepath.Abs(path)
}

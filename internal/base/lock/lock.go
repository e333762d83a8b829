// Package lock keeps two runs from writing one model or store.
package lock

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"

	"github.com/gofrs/flock"

	"github.com/coppice-mt/coppice/internal/base/halt"
)

// Lock is the right to write one path. It is a lock on a hidden file beside
// that path, which the system gives up when the process ends in any way. On a
// file system that has no such locks it is a claim: see [claim].
type Lock struct {
	release func()
}

// Acquire takes the lock on path, or fails at once if another run holds it.
func Acquire(path string) (*Lock, error) { return acquire(path, (*flock.Flock).TryLock) }

func acquire(path string, tryLock func(*flock.Flock) (bool, error)) (*Lock, error) {
	resolved, err := Resolve(path)
	if err != nil {
		return nil, err
	}
	hidden := filepath.Join(filepath.Dir(resolved), "."+filepath.Base(resolved))
	name := hidden + ".lock"
	for {
		file := flock.New(name)
		ok, err := tryLock(file)
		if lacksLocks(err) {
			_ = os.Remove(name) // trying has made it, and it is harmless
			return claim(path, hidden+".claim")
		}
		if err != nil {
			return nil, fmt.Errorf("cannot write %s: %w", path, err)
		}
		if !ok {
			return nil, fmt.Errorf("%s: another run is writing it; wait for that to end", path)
		}
		// The last holder removes the file, so make sure that this is still the one.
		held, err := file.Stat()
		if current, statErr := os.Stat(name); err != nil || statErr == nil && os.SameFile(held, current) {
			return locked(file), nil //nolint:nilerr // a lock that cannot be checked is held all the same
		}
		_ = file.Unlock()
	}
}

func locked(file *flock.Flock) *Lock {
	remove := halt.Temporary(file.Path())
	return &Lock{release: func() {
		remove() // a file left behind is harmless
		_ = file.Unlock()
	}}
}

// lacksLocks recognises how file systems refuse all locks: Lustre mounted without
// flock, NFS without its lock daemon, and many that run in user space.
func lacksLocks(err error) bool {
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK) || errors.Is(err, syscall.EINVAL) ||
		errors.Is(err, nfsUnsupported)
}

// nfsUnsupported is Linux's ENOTSUPP, which has no name outside the kernel, and
// which network file systems return all the same.
const nfsUnsupported = syscall.Errno(524)

// Release gives the lock up. Calling it again does nothing.
func (l *Lock) Release() {
	if l != nil && l.release != nil {
		l.release()
		l.release = nil
	}
}

// Resolve returns the one absolute name of a path, which need not exist.
func Resolve(path string) (string, error) {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return filepath.Abs(path)
}

package model

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/coppice-mt/coppice/internal/base/halt"
	"github.com/coppice-mt/coppice/internal/base/lock"
)

// Draft is a model being written. Its files gather in a hidden directory beside
// the model's, and take its place on Commit, so the model appears whole or not
// at all.
type Draft struct {
	dir, staging, retired, ready string
	lock                         *lock.Lock
	removeStaging                func()
}

// Create starts a model at dir, which may be missing, empty, or a model.
func Create(dir string) (*Draft, error) {
	resolved, err := lock.Resolve(dir)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(filepath.Dir(resolved), 0o777); err != nil {
		return nil, err
	}
	hidden := filepath.Join(filepath.Dir(resolved), "."+filepath.Base(resolved))
	d := &Draft{dir: resolved, staging: hidden + ".new", retired: hidden + ".old", ready: hidden + ".ready"}
	if d.lock, err = lock.Acquire(dir); err != nil {
		return nil, err
	}
	if err := d.prepare(dir); err != nil {
		d.lock.Release()
		return nil, err
	}
	d.removeStaging = halt.Temporary(d.staging)
	return d, nil
}

func (d *Draft) prepare(name string) error {
	if err := d.finishEarlierCommit(); err != nil {
		return err
	}
	entries, err := os.ReadDir(d.dir)
	isModel := slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == settingsFile })
	if err != nil && !errors.Is(err, fs.ErrNotExist) || len(entries) > 0 && !isModel {
		return fmt.Errorf("%s exists and is not a Coppice model, so it is not overwritten", name)
	}
	if err := os.RemoveAll(d.staging); err != nil {
		return err
	}
	return os.Mkdir(d.staging, 0o777)
}

// finishEarlierCommit tidies up after a run that was killed within Commit.
func (d *Draft) finishEarlierCommit() error {
	if _, err := os.Stat(d.ready); err == nil {
		return d.moveIn()
	}
	if _, err := os.Stat(d.retired); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if _, err := os.Stat(d.dir); errors.Is(err, fs.ErrNotExist) {
		return os.Rename(d.retired, d.dir)
	}
	return d.discardRetired()
}

// Dir returns the directory into which the model's files are to be written.
func (d *Draft) Dir() string { return d.staging }

// Commit puts the new model in place. Files that the user kept in the old
// model's directory move into the new one.
func (d *Draft) Commit() error {
	defer halt.Delay()()
	defer d.Abort()
	if isWorkingDirectory(d.dir) {
		return d.commitInPlace()
	}
	err := os.Rename(d.dir, d.retired)
	if errors.Is(err, fs.ErrNotExist) {
		return os.Rename(d.staging, d.dir)
	} else if err != nil {
		return err
	}
	if err := os.Rename(d.staging, d.dir); err != nil {
		return errors.Join(err, os.Rename(d.retired, d.dir))
	}
	return d.discardRetired()
}

func (d *Draft) discardRetired() error {
	entries, err := os.ReadDir(d.retired)
	if err != nil {
		return err
	}
	old, _ := ReadSettings(d.retired) // settings that cannot be read claim no file
	for _, e := range entries {
		kept := filepath.Join(d.dir, e.Name())
		if _, err := os.Lstat(kept); errors.Is(err, fs.ErrNotExist) && !old.wrote(e.Name()) {
			if err := os.Rename(filepath.Join(d.retired, e.Name()), kept); err != nil {
				return err
			}
		}
	}
	return os.RemoveAll(d.retired)
}

// Abort discards the draft, unless it has been committed.
func (d *Draft) Abort() {
	if d.lock != nil {
		d.removeStaging() // the next draft clears what is left
		d.lock.Release()
		d.lock = nil
	}
}

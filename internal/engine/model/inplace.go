package model

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

func isWorkingDirectory(dir string) bool {
	working, err := os.Stat(".")
	info, dirErr := os.Stat(dir)
	return err == nil && dirErr == nil && os.SameFile(working, info)
}

// commitInPlace replaces the files of a directory, and not the directory itself.
// The user's shell is in it, and would be left in one that no longer exists.
//
// The draft first gets a name that says that it is whole. So if the run is killed
// while the files move, the next one finishes the move.
func (d *Draft) commitInPlace() error {
	if err := os.Rename(d.staging, d.ready); err != nil {
		return err
	}
	return d.moveIn()
}

// moveIn moves a whole draft into the model's directory. The old settings go
// first and the new ones come last, so that nobody opens a mixture of two models.
func (d *Draft) moveIn() error {
	entries, err := os.ReadDir(d.ready)
	if err != nil {
		return err
	}
	if len(entries) == 0 { // all has moved
		return os.Remove(d.ready)
	}
	if err := errors.Join(os.MkdirAll(d.dir, 0o777), removeModel(d.dir)); err != nil {
		return err
	}
	move := func(name string) error { return os.Rename(filepath.Join(d.ready, name), filepath.Join(d.dir, name)) }
	for _, e := range entries {
		if e.Name() == settingsFile {
			continue
		}
		if err := move(e.Name()); err != nil {
			return err
		}
	}
	if err := move(settingsFile); err != nil {
		return err
	}
	return os.Remove(d.ready)
}

// removeModel removes what Coppice wrote into dir, if that holds a model.
func removeModel(dir string) error {
	old, _ := ReadSettings(dir) // settings that cannot be read claim no file
	if err := os.Remove(filepath.Join(dir, settingsFile)); errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	for _, name := range old.DataFiles() {
		if old.wrote(name) && filepath.Base(name) == name {
			if err := os.Remove(filepath.Join(dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	return nil
}

package textio

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/coppice-mt/coppice/internal/base/halt"
)

// draft is a temporary file that takes the place of another by being renamed.
// Where the system allows, it has no name until then, so that not even a killed
// process leaves it behind.
type draft struct {
	*os.File
	path      string // what it is to replace
	temporary string // its own name, in the same directory
	remove    func() // takes that name away
	anonymous bool   // it does not have that name yet
}

// newDraft starts a file for path. Old describes the file now there, if any.
func newDraft(path string, old fs.FileInfo) (*draft, error) {
	dir, _ := filepath.Split(path)
	d := &draft{path: path, temporary: dir + ".coppice-" + rand.Text() + ".tmp"}
	d.File = createAnonymous(dir + ".")
	if d.File != nil {
		d.anonymous = true
	} else {
		var err error
		if d.File, err = os.OpenFile(d.temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
			return nil, err
		}
	}
	d.remove = halt.Temporary(d.temporary)
	if old != nil {
		_ = d.Chmod(old.Mode().Perm()) // some file systems have no permissions to keep
	}
	return d, nil
}

func (d *draft) commit() error {
	// Without Sync, a full disk may show only later, and a crash may leave the
	// new name on an empty file.
	err := d.Sync()
	if errors.Is(err, errors.ErrUnsupported) {
		err = nil
	}
	defer halt.Delay()()
	if err == nil && d.anonymous {
		err = giveName(d.File, d.temporary)
	}
	if err == nil {
		err = d.Close() // first, because Windows renames no open file
	}
	if err == nil {
		err = os.Rename(d.temporary, d.path)
	}
	d.abort() // after the rename, nothing is left to lose
	return err
}

func (d *draft) abort() {
	_ = d.Close()
	d.remove()
}

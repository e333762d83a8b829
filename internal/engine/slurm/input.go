package slurm

import (
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

// KeepInput gives a temporary copy of the input a second name in a job's directory,
// where it outlasts this process as the tasks may, and returns that name.
//
// Nothing is renamed, as Windows refuses that for an open file: the caller may be
// reading the copy, and tasks of an earlier run the one that is there. That one is
// kept, since the directory is named after the input's content.
func KeepInput(dir, input string) (string, error) {
	kept := filepath.Join(dir, "input")
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", err
	}
	if _, err := os.Stat(kept); err == nil || os.Link(input, kept) == nil {
		return kept, nil
	}
	// The file system has no hard links.
	return kept, textio.WriteFile(kept, func(w io.Writer) error {
		in, err := os.Open(input)
		if err != nil {
			return err
		}
		_, err = io.Copy(w, in)
		return errors.Join(err, in.Close())
	})
}

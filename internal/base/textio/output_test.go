package textio

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

func writePlain(w io.Writer) error {
	_, err := io.WriteString(w, plain)
	return err
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	r, err := Open(path, "")
	must.Succeed(t, err)
	if got, err := io.ReadAll(r); string(got) != want || err != nil {
		t.Errorf("%s holds %q, %v, want %q", path, got, err, want)
	}
	must.Succeed(t, r.Close())
}

func TestOutputAppearsWholeOrNotAtAll(t *testing.T) {
	for _, name := range []string{"out", "out.gz", "out.zst"} {
		dir := t.TempDir()
		path := filepath.Join(dir, name)
		must.Succeed(t, WriteFile(path, writePlain))
		if saved, _ := os.ReadFile(path); (string(saved) == plain) != (name == "out") {
			t.Errorf("%s is saved as %q", name, saved)
		}
		failure := errors.New("failed midway")
		err := WriteFile(path, func(w io.Writer) error {
			_, _ = w.Write(make([]byte, 3*blockSize))
			wantContent(t, path, plain)
			return failure
		})
		if entries, _ := os.ReadDir(dir); !errors.Is(err, failure) || len(entries) != 1 {
			t.Errorf("got %v and the files %v", err, entries)
		}
		wantContent(t, path, plain)
	}
}

func TestOutputNeedsItsDirectory(t *testing.T) {
	if _, err := Create(filepath.Join(t.TempDir(), "absent", "out")); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v", err)
	}
	if _, err := Create(t.TempDir()); err == nil {
		t.Error("a directory was taken for a file")
	}
}

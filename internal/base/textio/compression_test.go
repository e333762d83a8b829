package textio

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

func TestNamesKeepTheirPromise(t *testing.T) {
	write := func(w io.Writer) error {
		_, err := io.WriteString(w, plain)
		return err
	}
	for name, magic := range map[string]string{"a.xz": "\xfd7zXZ", "a.GZ": "\x1f\x8b", "a.zstd": "\x28\xb5", "a.txt": plain} {
		path := filepath.Join(t.TempDir(), name)
		must.Succeed(t, WriteFile(path, write))
		saved, err := os.ReadFile(path)
		must.Succeed(t, err)
		if got, err := readAll(strings.NewReader(string(saved)), ""); got != plain || err != nil || !strings.HasPrefix(string(saved), magic) {
			t.Errorf("%s holds %q, which reads as %q, %v", name, saved, got, err)
		}
	}
	for _, name := range []string{"a.bz2", "a.zip", "a.lz4"} {
		path := filepath.Join(t.TempDir(), name)
		err := WriteFile(path, write)
		if _, missing := os.Stat(path); err == nil || missing == nil {
			t.Errorf("%s is written, with the error %v", name, err)
		}
	}
}

// The read waits for the timer; without one, the test would never end.
func TestAStreamGetsItsOutputUnasked(t *testing.T) {
	r, w, err := os.Pipe()
	must.Succeed(t, err)
	stdout := os.Stdout
	os.Stdout = w
	out, err := Create("-")
	os.Stdout = stdout
	must.Succeed(t, err)
	_, err = out.WriteString("done\n")
	must.Succeed(t, err)
	got := make([]byte, len("done\n"))
	if _, err := io.ReadFull(r, got); string(got) != "done\n" {
		t.Errorf("got %q, %v", got, err)
	}
	must.Succeed(t, out.Commit())
	must.Succeed(t, w.Close())
	must.Succeed(t, r.Close())
}

func TestAFileOfAModelSuggestsNoFlag(t *testing.T) {
	path := filepath.Join(t.TempDir(), "model.toml")
	must.Succeed(t, os.WriteFile(path, []byte("# caf\xe9\n"), 0o666))
	r, err := OpenUnicode(path)
	must.Succeed(t, err)
	if r.Next() || !strings.Contains(r.Err().Error(), "save it as UTF-8") {
		t.Errorf("got %v", r.Err())
	}
	must.Succeed(t, r.Close())
}

package textio

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

func TestOutputKeepsLinksAndPermissions(t *testing.T) {
	link, file := filepath.Join(t.TempDir(), "link"), filepath.Join(t.TempDir(), "file")
	check(t, os.Symlink(file, link))
	check(t, WriteFile(link, writePlain)) // the link dangles
	check(t, os.Chmod(file, 0o600))
	check(t, WriteFile(link, writePlain))
	wantContent(t, file, plain)
	info, err := os.Stat(file)
	check(t, err)
	if target, _ := os.Readlink(link); target != file || info.Mode() != 0o600 {
		t.Errorf("the link leads to %q, and the file has mode %v", target, info.Mode())
	}
}

func TestOutputWritesIntoAFIFO(t *testing.T) {
	fifo := filepath.Join(t.TempDir(), "fifo")
	check(t, unix.Mkfifo(fifo, 0o600))
	written := make(chan error)
	go func() { written <- WriteFile(fifo, writePlain) }()
	wantContent(t, fifo, plain)
	check(t, <-written)
}

// A limit on file size fails a write just as a full disk does.
func TestFailedWriteKeepsTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	check(t, WriteFile(path, writePlain))
	var old unix.Rlimit
	check(t, unix.Getrlimit(unix.RLIMIT_FSIZE, &old))
	const limit = 8 << 20 // roomy, since the test's own log is under it too
	check(t, unix.Setrlimit(unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: limit, Max: old.Max}))
	defer func() { check(t, unix.Setrlimit(unix.RLIMIT_FSIZE, &old)) }()
	out, err := Create(path)
	check(t, err)
	_, _ = out.Write(make([]byte, limit+1)) // a careless caller
	if err := out.Commit(); !errors.Is(err, unix.EFBIG) {
		t.Errorf("got %v, want the write error", err)
	}
	wantContent(t, path, plain)
}

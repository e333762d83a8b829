package textio

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

func TestOutputKeepsLinksAndPermissions(t *testing.T) {
	link, file := filepath.Join(t.TempDir(), "link"), filepath.Join(t.TempDir(), "file")
	must.Succeed(t, os.Symlink(file, link))
	must.Succeed(t, WriteFile(link, writePlain)) // the link dangles
	must.Succeed(t, os.Chmod(file, 0o600))
	must.Succeed(t, WriteFile(link, writePlain))
	wantContent(t, file, plain)
	info, err := os.Stat(file)
	must.Succeed(t, err)
	if target, _ := os.Readlink(link); target != file || info.Mode() != 0o600 {
		t.Errorf("the link leads to %q, and the file has mode %v", target, info.Mode())
	}
}

func TestOutputWritesIntoAFIFO(t *testing.T) {
	fifo := filepath.Join(t.TempDir(), "fifo")
	must.Succeed(t, unix.Mkfifo(fifo, 0o600))
	written := make(chan error)
	go func() { written <- WriteFile(fifo, writePlain) }()
	wantContent(t, fifo, plain)
	must.Succeed(t, <-written)
}

// A limit on file size fails a write just as a full disk does.
func TestFailedWriteKeepsTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	must.Succeed(t, WriteFile(path, writePlain))
	var old unix.Rlimit
	must.Succeed(t, unix.Getrlimit(unix.RLIMIT_FSIZE, &old))
	const limit = 8 << 20 // roomy, since the test's own log is under it too
	must.Succeed(t, unix.Setrlimit(unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: limit, Max: old.Max}))
	defer func() { must.Succeed(t, unix.Setrlimit(unix.RLIMIT_FSIZE, &old)) }()
	out, err := Create(path)
	must.Succeed(t, err)
	_, _ = out.Write(make([]byte, limit+1)) // a careless caller
	if err := out.Commit(); !errors.Is(err, unix.EFBIG) {
		t.Errorf("got %v, want the write error", err)
	}
	wantContent(t, path, plain)
}

package lock

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/gofrs/flock"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

// refusing acts as a file system that makes the file, but answers flock with an error.
func refusing(answer error) func(*flock.Flock) (bool, error) {
	return func(f *flock.Flock) (bool, error) {
		if err := os.WriteFile(f.Path(), nil, 0o666); err != nil {
			return false, err
		}
		return false, &fs.PathError{Op: "flock", Path: f.Path(), Err: answer}
	}
}

func TestOneRunAtATime(t *testing.T) {
	for name, tryLock := range map[string]func(*flock.Flock) (bool, error){
		"flock": (*flock.Flock).TryLock, "ENOLCK": refusing(syscall.ENOLCK), "ENOSYS": refusing(syscall.ENOSYS), "EOPNOTSUPP": refusing(syscall.EOPNOTSUPP),
	} {
		dir := t.TempDir()
		path := filepath.Join(dir, "model")
		first := must.Get(acquire(path, tryLock))
		if _, err := acquire(path, tryLock); err == nil || !strings.Contains(err.Error(), "another run") {
			t.Errorf("%s: a second run got %v", name, err)
		}
		first.Release()
		second := must.Get(acquire(path, tryLock))
		first.Release()
		if _, err := acquire(path, tryLock); err == nil {
			t.Errorf("%s: releasing twice released the lock of another run", name)
		}
		second.Release()
		if left := must.Get(os.ReadDir(dir)); len(left) > 0 && filepath.Separator == '/' {
			t.Errorf("%s: %v is left", name, left)
		}
	}
}

func TestClaimOfAKilledRun(t *testing.T) {
	ended := exec.Command(must.Get(os.Executable()), "-test.run=^$")
	must.Succeed(t, ended.Run())
	dir := t.TempDir()
	path, name := filepath.Join(dir, "model"), filepath.Join(dir, ".model.claim")

	must.Succeed(t, holder{ended.Process.Pid, must.Get(os.Hostname())}.create(name))
	must.Get(acquire(path, refusing(syscall.ENOLCK))).Release()

	must.Succeed(t, holder{ended.Process.Pid, "another-node"}.create(name))
	_, err := acquire(path, refusing(syscall.ENOLCK))
	if err == nil || !strings.Contains(err.Error(), "on another-node") || !strings.HasSuffix(err.Error(), ".model.claim") {
		t.Errorf("got %v, want the host and the file to delete", err)
	}
}

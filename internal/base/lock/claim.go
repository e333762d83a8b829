package lock

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"syscall"

	"github.com/coppice-mt/coppice/internal/base/halt"
)

// holder names the process that has a claim.
type holder struct {
	process int
	host    string
}

const holderFormat = "process %d on %q\n"

// claim is the lock for file systems that have none. It makes a file that must not
// exist yet, which even network file systems do atomically, and names this process
// in it. Unlike a lock, the file outlives a run that is killed. A later run on the
// same host sees that and takes over; one on another host has to ask the user.
func claim(path, name string) (*Lock, error) {
	host, _ := os.Hostname() // without a name no claim is ever taken over
	self := holder{os.Getpid(), host}
	err := self.create(name)
	if errors.Is(err, fs.ErrExist) && self.removeAbandoned(name) {
		err = self.create(name)
	}
	if errors.Is(err, fs.ErrExist) {
		who := "another run"
		if other, ok := readHolder(name); ok {
			who = fmt.Sprintf("another run (process %d on %s)", other.process, other.host)
		}
		return nil, fmt.Errorf("%s: %s is writing it; wait for that to end, or if it was killed, delete %s", path, who, name)
	} else if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, err)
	}
	return &Lock{release: halt.Temporary(name)}, nil
}

func (h holder) create(name string) error {
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(file, holderFormat, h.process, h.host)
	if err = errors.Join(err, file.Close()); err != nil {
		return errors.Join(err, os.Remove(name))
	}
	return nil
}

func readHolder(name string) (h holder, ok bool) {
	text, err := os.ReadFile(name)
	if err == nil {
		_, err = fmt.Sscanf(string(text), holderFormat, &h.process, &h.host)
	}
	return h, err == nil && h.process > 0
}

// removeAbandoned removes a claim whose holder has ended, and reports whether it did.
func (h holder) removeAbandoned(name string) bool {
	other, ok := readHolder(name)
	if !ok || h.host == "" || other.host != h.host || isRunning(other.process) {
		return false
	}
	// Two runs may get here at once, and the slower must not remove the new claim
	// of the faster. So the right to remove this one is claimed in its turn.
	turn := fmt.Sprint(name, ".", other.process)
	if h.create(turn) != nil {
		return false
	}
	defer halt.Temporary(turn)()
	still, _ := readHolder(name)
	return still == other && os.Remove(name) == nil
}

func isRunning(process int) bool {
	p, err := os.FindProcess(process)
	if err != nil { // only Windows looks for it here
		return errors.Is(err, fs.ErrPermission)
	}
	defer func() { _ = p.Release() }() // it only frees a handle
	return !errors.Is(p.Signal(syscall.Signal(0)), os.ErrProcessDone)
}

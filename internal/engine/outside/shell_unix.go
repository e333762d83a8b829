//go:build unix

package outside

import (
	"context"
	"os/exec"
	"syscall"
)

// shellCommand gives the shell a process group of its own, so that all the programs
// of a pipeline are killed with it.
func shellCommand(ctx context.Context, line string) *exec.Cmd {
	command := exec.CommandContext(ctx, "/bin/sh", "-c", line)
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }
	return command
}

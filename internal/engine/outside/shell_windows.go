package outside

import (
	"context"
	"os/exec"
	"syscall"
)

// shellCommand writes out the command line, as cmd does not read the quoting that
// Go would give an argument.
func shellCommand(ctx context.Context, line string) *exec.Cmd {
	command := exec.CommandContext(ctx, "cmd")
	command.SysProcAttr = &syscall.SysProcAttr{CmdLine: `cmd /S /C "` + line + `"`}
	return command
}

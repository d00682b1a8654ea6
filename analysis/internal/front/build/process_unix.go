//go:build unix

package build

import (
	"os/exec"
	"syscall"
)

// isolate gives the program a process group, since "clang" may be a script.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = groupAttr()
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}

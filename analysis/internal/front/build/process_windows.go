package build

import (
	"os"
	"os/exec"
	"syscall"
)

// isolate keeps a console window from opening. Clang compiles in its own
// process, so ending that one is enough.
func isolate(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{HideWindow: true} }

func tune(*os.Process, *os.File) {}

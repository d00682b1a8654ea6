//go:build unix && !linux

package build

import (
	"os"
	"syscall"
)

func groupAttr() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

func tune(*os.Process, *os.File) {}

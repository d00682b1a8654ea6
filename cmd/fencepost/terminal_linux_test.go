package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

const overrun = "int a[2];\nint f(void) { return a[2]; } /* \x1b[2J */\n"

// onTerminal returns all that a check writes to a terminal.
func onTerminal(t *testing.T, env ...string) string {
	t.Helper()
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|syscall.O_NOCTTY, 0)
	must(t, err)
	defer func() { must(t, screen.Close()) }()
	must(t, unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0))
	number, err := unix.IoctlGetInt(int(screen.Fd()), unix.TIOCGPTN)
	must(t, err)
	terminal, err := os.OpenFile(fmt.Sprintf("/dev/pts/%d", number), os.O_RDWR|syscall.O_NOCTTY, 0)
	must(t, err)

	cmd := command(t, folder(t, "a.c", overrun, "b.c", "int b;\n"), "check", ".")
	cmd.Stdout, cmd.Stderr, cmd.Env = terminal, terminal, append(append(os.Environ(), "TERM=xterm", "NO_COLOR="), env...)
	must(t, cmd.Start())
	must(t, terminal.Close())
	written, _ := io.ReadAll(screen) // it fails at the end
	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != exitFindings {
		t.Fatalf("%v:\n%s", cmd.ProcessState, written)
	}
	return string(written)
}

func TestTerminalHasProgressAndColour(t *testing.T) {
	got := onTerminal(t)
	for _, want := range []string{"\rchecking: 2 of 2 files\r                      \r", "\x1b[1;31merror:"} {
		if !strings.Contains(got, want) {
			t.Errorf("%q is missing from %q", want, got)
		}
	}
	if got := onTerminal(t, "NO_COLOR=1"); strings.Contains(got, "\x1b") || !strings.Contains(got, "checking:") {
		t.Errorf("with NO_COLOR: %q", got)
	}
}

func TestInterruptEndsAClangThatHangs(t *testing.T) {
	// The fake holds a pipe open, so the end of that pipe shows that it has ended.
	dir := folder(t, "a.c", overrun, "hangs", "#!/bin/sh\n[ \"$1\" = --version ] && exec echo clang version 20\nexec >alive\necho started\nsleep 600\n")
	must(t, syscall.Mkfifo(filepath.Join(dir, "alive"), 0o600))
	var stderr strings.Builder
	cmd := command(t, dir, "check", "--clang", "./hangs", "a.c")
	cmd.Stderr = &stderr
	must(t, cmd.Start())
	alive, err := os.Open(filepath.Join(dir, "alive"))
	must(t, err)
	defer func() { must(t, alive.Close()) }()
	_, err = bufio.NewReader(alive).ReadString('\n')
	must(t, err)

	must(t, cmd.Process.Signal(os.Interrupt))
	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != exitTrouble || stderr.String() != "fencepost: interrupted\n" {
		t.Errorf("%v: %s", cmd.ProcessState, &stderr)
	}
	_, err = io.ReadAll(alive)
	must(t, err)
}

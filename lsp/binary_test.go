//go:build unix

package lsp

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"fencepost/internal/testonly/clangtest"
)

// TestBinary drives the built program over its standard input and output.
func TestBinary(t *testing.T) {
	t.Parallel()
	binary := filepath.Join(t.TempDir(), "fencepost")
	build := exec.Command("go", "build", "-o", binary, "fencepost/cmd/fencepost")
	build.Env = append(os.Environ(), "CGO_ENABLED=0") // as it is released
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	t.Run("open, hover, mend, save", func(t *testing.T) {
		clangtest.Each(t, func(t *testing.T, clang string) { testMending(t, launch(t, binary, clang)) })
	})
	t.Run("a troubled clang", func(t *testing.T) { testTroubledClang(t, binary) })
	t.Run("a storm of saves", func(t *testing.T) { testStorm(t, binary) })
	for name, end := range map[string]func(*program){
		"exit":         func(p *program) { p.notify("exit", nil) },
		"end of input": func(p *program) { _ = p.in.Close() },
		"SIGTERM":      func(p *program) { _ = p.cmd.Process.Signal(syscall.SIGTERM) },
		"closed output": func(p *program) {
			_ = p.stdout.Close()
			p.ask("nothing", nil)
		},
	} {
		t.Run(name+" while clang hangs", func(t *testing.T) {
			clang := newMoodyClang(t)
			clang.become("hang")
			p := launch(t, binary, clang.path)
			p.create("t.c", overrun)
			clang.awaitHanging(p.editor)
			end(p)
			p.expectExit(1)
			clang.expectAllEnded(p.editor)
		})
	}
}

func testMending(t *testing.T, p *program) {
	p.create("t.c", overrun)
	p.expect("t.c", "v[i]")
	d := p.diagnostics("t.c")[0]
	equal(t, "code", d.Code, "possible-out-of-bounds")
	contains(t, "message", d.Message, "'v[i]'", "8")
	if !slices.ContainsFunc(d.RelatedInformation, func(n note) bool { return p.covered("t.c", n.Location.Range) == "<=" }) {
		t.Errorf("no note is on the loop's condition: %+v", d.RelatedInformation)
	}
	contains(t, "hover", value(p.hover("t.c", "i] = i")).Contents.Value, "`i`", "0", "8")

	fix := p.actions("t.c", "v[i]", nil)[0]
	equal(t, "preferred", fix.IsPreferred, true)
	p.apply("t.c", fix)
	equal(t, "mended", p.buffers["t.c"], strings.Replace(overrun, "<=", "<", 1))
	p.save("t.c")
	p.expect("t.c")
	p.quit()
}

func testTroubledClang(t *testing.T, binary string) {
	clang := newMoodyClang(t)
	hidden := clang.path + ".away"
	must(t, os.Rename(clang.path, hidden))
	p := launch(t, binary, clang.path)
	noClang := func() bool { return p.status().State == "noClang" }
	p.create("t.c", overrun)
	p.await("no clang", noClang)
	contains(t, "the warning", strings.Join(p.warnings(), "|"), "install")

	must(t, os.Rename(hidden, clang.path))
	p.save("t.c")
	p.expect("t.c", "v[i]")

	// Each save has a new text, so that it needs clang.
	resave := func(mood string) {
		clang.become(mood)
		p.edit("t.c", "return", "return 1 +")
		p.save("t.c")
	}
	resave("hang")
	clang.awaitHanging(p.editor)
	contains(t, "hover while clang hangs", value(p.hover("t.c", "v[i]")).Contents.Value, "`v`")
	resave("crash")
	contains(t, "the cause", p.expectState("stale").Message, "clang")
	clang.expectAllEnded(p.editor)

	must(t, os.Rename(clang.path, hidden))
	resave("work")
	p.await("a vanished clang", noClang)
	p.expect("t.c", "v[i]")

	must(t, os.Rename(hidden, clang.path))
	p.edit("t.c", "<=", "<")
	p.save("t.c")
	p.expect("t.c")
	p.quit()
}

func testStorm(t *testing.T, binary string) {
	clang := newMoodyClang(t)
	p := launch(t, binary, clang.path)
	p.create("t.c", "void f(void) { int v[450]; v[0] = 0; }\n")
	for i := range 500 {
		p.edit("t.c", fmt.Sprintf("[%d] =", i), fmt.Sprintf("[%d] =", i+1))
		p.save("t.c")
		time.Sleep(time.Duration(i%4) * time.Millisecond)
	}
	p.expect("t.c", "v[500]")
	equal(t, "warnings", p.warnings(), nil)
	p.quit()
	clang.expectAllEnded(p.editor)
}

// program is the server in a process of its own, and its editor.
type program struct {
	*editor
	cmd    *exec.Cmd
	stdout *os.File
	temp   string
}

func launch(t *testing.T, binary, clang string) *program {
	p := &program{cmd: exec.Command(binary, "serve", "--stdio", "--clang", clang), temp: t.TempDir()}
	log := new(logBuffer)
	stdin, err := p.cmd.StdinPipe()
	must(t, err)
	stdout, writer, err := os.Pipe()
	must(t, err)
	p.editor, p.stdout = newEditor(t, stdin, stdout), stdout
	p.cmd.Dir, p.cmd.Stdout, p.cmd.Stderr = p.dir, writer, log
	p.cmd.Env = append(os.Environ(), "TMPDIR="+p.temp)
	cache := t.TempDir()
	must(t, p.cmd.Start())
	must(t, writer.Close())
	t.Cleanup(func() {
		_ = stdin.Close()
		_ = p.cmd.Wait()
		_ = stdout.Close()
		if t.Failed() {
			t.Logf("the end of the server's log:\n%s", log.tail())
		}
	})
	p.initialize(capable(), object{"cacheDir": cache})
	return p
}

func (p *program) quit() {
	p.t.Helper()
	call[any](p.editor, "shutdown", nil)
	p.notify("exit", nil)
	p.expectExit(0)
}

// expectExit also checks that the program left no file behind.
func (p *program) expectExit(status int) {
	p.t.Helper()
	watchdog := time.AfterFunc(time.Minute, func() { _ = p.cmd.Process.Kill() })
	defer watchdog.Stop()
	_ = p.cmd.Wait()
	equal(p.t, "exit status", p.cmd.ProcessState.ExitCode(), status)
	for dir, want := range map[string][]string{p.temp: nil, p.dir: {p.path("t.c")}} {
		files, err := filepath.Glob(filepath.Join(dir, "*"))
		must(p.t, err)
		equal(p.t, "files", files, want)
	}
}

// moodyClang is a script that runs the real clang, hangs, crashes or fails, and notes
// the id of each process that it starts.
type moodyClang struct {
	t         *testing.T
	dir, path string
}

func newMoodyClang(t *testing.T) *moodyClang {
	c := &moodyClang{t: t, dir: t.TempDir()}
	c.path = filepath.Join(c.dir, "clang")
	script := fmt.Sprintf(`#!/bin/sh
echo $$ >> '%[1]s/started'
case "$*" in *-emit-llvm*)
  if [ -e '%[1]s/hang' ]; then sleep 600 & echo $! >> '%[1]s/hanging'; wait; fi
  if [ -e '%[1]s/crash' ]; then kill -KILL $$; fi
esac
case "$*" in *fill.c*) [ ! -e '%[1]s/refuse fill.c' ] || exit 1; esac
exec '%[2]s' "$@"
`, c.dir, clangtest.Newest(t))
	must(t, os.WriteFile(c.path, []byte(script), 0o755))
	return c
}

func (c *moodyClang) become(mood string) {
	must(c.t, os.WriteFile(filepath.Join(c.dir, mood), nil, 0o644))
	for _, other := range []string{"hang", "crash"} {
		if other != mood {
			must(c.t, os.RemoveAll(filepath.Join(c.dir, other)))
		}
	}
}

func (c *moodyClang) pids(list string) []string {
	content, _ := os.ReadFile(filepath.Join(c.dir, list)) // absent until the first is noted
	return strings.Fields(string(content))
}

func (c *moodyClang) awaitHanging(e *editor) {
	c.t.Helper()
	e.await("clang to hang", func() bool { return len(c.pids("hanging")) > 0 })
}

func (c *moodyClang) expectAllEnded(e *editor) {
	c.t.Helper()
	for _, pid := range append(c.pids("started"), c.pids("hanging")...) {
		e.await("the end of process "+pid, func() bool {
			// An orphan stays a zombie in a container that has no init.
			stat, _ := os.ReadFile("/proc/" + pid + "/stat")
			n, err := strconv.Atoi(pid)
			return err == nil && !processExists(n) || strings.Contains(string(stat), ") Z ")
		})
	}
}

//go:build unix

package build

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"fencepost/internal/testonly/clangtest"
)

// fakeClang writes a script that gives its version, and otherwise runs body.
func fakeClang(t *testing.T, path, version, body string) string {
	t.Helper()
	write(t, path, "#!/bin/sh\nif [ \"$1\" = --version ]; then echo '"+version+"'; exit; fi\n"+body+"\n")
	return path
}

func TestFindClang(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("PATH", dir)
	fails := func(path string, want ...string) {
		t.Helper()
		_, err := FindClang(t.Context(), path)
		wantError(t, err, append(want, "Install clang 14 or later with `")...)
		if !errors.Is(err, ErrNoClang) {
			t.Errorf("%v is not ErrNoClang", err)
		}
	}
	finds := func(path string, want int) {
		t.Helper()
		if got := find(t, path).Major; got != want {
			t.Errorf("found version %d, want %d", got, want)
		}
	}
	fails("", "none on the PATH")
	fails("absent", "absent is missing")
	fails(fakeClang(t, filepath.Join(dir, "gcc"), "gcc 12", ""), "is not clang")
	fakeClang(t, filepath.Join(dir, "clang"), "clang version 13.0.1", "")
	fails("", "clang 13, which is too old")
	fakeClang(t, filepath.Join(dir, "clang-15"), "clang version 15.0.1", "")
	fakeClang(t, filepath.Join(dir, "clang-100"), "Ubuntu clang version 100.0.0", "")
	finds("", 100)
	finds("clang-15", 15)
	fakeClang(t, filepath.Join(dir, "clang"), "Apple clang version 14.0.3", "")
	finds("", 14)
}

func TestInstalledVersions(t *testing.T) {
	for _, v := range clangtest.Versions(t) {
		if got := find(t, clangtest.Path(t, v)).Major; got != v {
			t.Errorf("clang-%d is taken for version %d", v, got)
		}
	}
}

func TestClangThatMisbehaves(t *testing.T) {
	root := project(t, "-- a.c --\nint a;\n")
	for body, want := range map[string]string{
		"sleep 60":                      "stopped after the limit of 1s",
		"echo '; part'; kill -SEGV $$":  "clang crashed or failed (signal: segmentation fault",
		"echo 'no library' >&2; exit 9": "(exit status 9): no library",
		"exit 0":                        "wrote no IR",
		"yes":                           "larger than the limit of 1 MiB",
	} {
		clang := find(t, fakeClang(t, filepath.Join(t.TempDir(), "fake"), "clang version 20", body))
		if clang.Limits.IR = 1 << 20; body == "sleep 60" {
			clang.Limits.Time = time.Second
		}
		_, _, err := tryCompile(t, clang, command(t, root, "a.c"), nil)
		wantError(t, err, want)

		must(t, os.Remove(clang.Path))
		if _, _, err = tryCompile(t, clang, command(t, root, "a.c"), nil); !errors.Is(err, ErrNoClang) {
			t.Errorf("after it has gone: %v", err)
		}
	}
}

func TestSourcesPastTheLimits(t *testing.T) {
	root := project(t, "-- large.c --\nint a;\n")
	must(t, os.Truncate(filepath.Join(root, "large.c"), 65<<20))
	must(t, syscall.Mkfifo(filepath.Join(root, "pipe.c"), 0o600))
	for file, want := range map[string]string{"large.c": "limit of 64 MiB", "pipe.c": "not a regular file"} {
		_, _, err := tryCompile(t, find(t, clangtest.Newest(t)), command(t, root, file), nil)
		wantError(t, err, want)
	}
}

func TestCancelLeavesNothingBehind(t *testing.T) {
	root, temp := project(t, "-- a.c --\nint a;\n"), t.TempDir()
	// The child holds a pipe open, so the end of that pipe shows that it has ended.
	alive := filepath.Join(root, "alive")
	must(t, syscall.Mkfifo(alive, 0o600))
	clang := find(t, fakeClang(t, filepath.Join(root, "fake"), "clang version 20", "sleep 600 >alive & wait"))
	t.Setenv("TMPDIR", temp)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	ended := make(chan error)
	go func() {
		_, err := clang.Compile(ctx, command(t, root, "a.c"), map[string][]byte{filepath.Join(root, "a.c"): nil}, nil)
		ended <- err
	}()
	child, err := os.Open(alive)
	must(t, err)
	defer func() { must(t, child.Close()) }()
	_ = child.SetReadDeadline(time.Now().Add(time.Minute))
	cancel()
	if err := <-ended; !errors.Is(err, context.Canceled) {
		t.Errorf("error: %v", err)
	}
	if _, err := io.ReadAll(child); err != nil {
		t.Errorf("clang's child lives on: %v", err)
	}
	if left, _ := os.ReadDir(temp); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestConsumerReadsWhileClangWrites(t *testing.T) {
	root := project(t, "-- a.c --\nint a;\n")
	clang := find(t, fakeClang(t, filepath.Join(root, "fake"), "clang version 20", "echo first; until [ -e seen ]; do sleep 0.01; done; echo rest"))
	refusal := errors.New("not IR")
	_, err := clang.Compile(t.Context(), command(t, root, "a.c"), nil, func(io.Reader) error {
		write(t, filepath.Join(root, "seen"), "")
		return refusal
	})
	if !errors.Is(err, refusal) {
		t.Errorf("error: %v", err)
	}
}

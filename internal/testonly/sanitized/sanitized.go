// Package sanitized builds and runs reproducers.
package sanitized

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"fencepost/analysis"
)

// boundsReport matches what the sanitizers say of the faults that Fencepost reports, with the stack of the fault.
var boundsReport = regexp.MustCompile(`(?:AddressSanitizer: (?:[\w-]+-(?:overflow|underflow|overlap)|[\w-]*use-after-\w+|unknown-crash|negative-size-param|SEGV)|` +
	`.*runtime error: (?:index -?\d+ out of bounds|signed integer overflow|left shift of|.* misaligned address|.* insufficient space)).*\n(?:.+\n)*`)

// build compiles a reproducer as its opening comment says.
func build(ctx context.Context, compiler, dir string, r *analysis.Reproducer, more ...string) error {
	if err := os.WriteFile(filepath.Join(dir, "r.c"), []byte(r.Text), 0o600); err != nil {
		return err
	}
	cmd := exec.CommandContext(ctx, compiler, slices.Concat([]string{"-g", "-fsanitize=address,undefined", "r.c", "-o", "r"}, r.Args, more)...)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("it does not build: %w\n%s", err, out)
	}
	return nil
}

// run runs the program in dir with no input. If that fails, it returns what it wrote to standard error.
func run(ctx context.Context, dir string, env ...string) string {
	ctx, cancel := context.WithTimeout(ctx, time.Minute) // only against a program that never ends
	defer cancel()
	var stderr strings.Builder
	cmd := exec.CommandContext(ctx, filepath.Join(dir, "r"))
	cmd.Dir, cmd.Stderr, cmd.Env = dir, &stderr, append(os.Environ(), env...)
	if cmd.Run() == nil && env == nil {
		return ""
	}
	return stderr.String()
}

// stop returns which of the places a report of a fault names, or -1.
func stop(report string, places []analysis.Place) int {
	stacks := strings.Join(boundsReport.FindAllString(report, -1), "")
	return slices.IndexFunc(places, func(p analysis.Place) bool {
		return regexp.MustCompile(regexp.QuoteMeta(p.String()) + `\b`).MatchString(stacks)
	})
}

// trap says in words where the sanitizers stop a reproducer. It is an error if that is not where they should.
func trap(t testing.TB, compiler string, r *analysis.Reproducer) (string, error) {
	t.Helper()
	dir := t.TempDir()
	defer func() { _ = os.RemoveAll(dir) }() // early, since each program is large
	if err := build(t.Context(), compiler, dir, r); err != nil {
		return "", err
	}
	report := run(t.Context(), dir)
	switch i := stop(report, r.Stops); {
	case i == 0:
		return "trapped", nil
	case i > 0:
		return "trapped at an earlier fault on its way", nil
	case strings.Contains(report, "runtime error") && stop(run(t.Context(), dir, "UBSAN_OPTIONS=halt_on_error=0"), r.Stops) >= 0:
		return "trapped after a report of other undefined behaviour", nil
	case r.Far:
		if err := build(t.Context(), compiler, dir, r, "-O2"); err != nil {
			return "", err
		}
		if report = run(t.Context(), dir); stop(report, r.Stops) >= 0 {
			return "trapped with -O2, beyond the guard zone", nil
		}
	}
	lines := strings.SplitAfter(report, "\n")
	return "", fmt.Errorf("the sanitizers do not stop it at %v:\n%s", r.Stops[0], strings.Join(lines[:min(len(lines), 8)], ""))
}

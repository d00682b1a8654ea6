// Package sanitized builds and runs reproducers.
package sanitized

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"fencepost/analysis"
)

// boundsReport matches what the sanitizers say of the faults that Fencepost reports.
var boundsReport = regexp.MustCompile(`AddressSanitizer: (?:[\w-]+-(?:overflow|underflow|overlap)|[\w-]*use-after-\w+|unknown-crash|negative-size-param|SEGV)|` +
	`runtime error: (?:index -?\d+ out of bounds|signed integer overflow|left shift of|.* misaligned address)`)

// run builds a program as its opening comment says and runs it, with no input. It returns what it wrote to
// standard error, and whether it failed. The error is that of the compiler.
func run(t testing.TB, compiler, text string, args ...string) (report string, failed bool, err error) {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "r.c"), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }() // early, since each program is large
	build := exec.CommandContext(t.Context(), compiler, append([]string{"-g", "-fsanitize=address,undefined", "r.c", "-o", "r"}, args...)...)
	build.Dir = dir
	if out, err := build.CombinedOutput(); err != nil {
		return "", false, fmt.Errorf("it does not build: %w\n%s", err, out)
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute) // only against a program that never ends
	defer cancel()
	var stderr strings.Builder
	program := exec.CommandContext(ctx, filepath.Join(dir, "r"))
	program.Dir, program.Stderr = dir, &stderr
	failed = program.Run() != nil
	return stderr.String(), failed, nil
}

// trap says in words where the sanitizers stop a reproducer. It is an error if that is not where they should.
func trap(t testing.TB, compiler string, r *analysis.Reproducer) (string, error) {
	t.Helper()
	report, failed, err := run(t, compiler, r.Text, r.Args...)
	if err != nil {
		return "", err
	}
	if at := boundsReport.FindStringIndex(report); failed && at != nil {
		// The first stack is that of the fault. UBSan names the place before its message.
		stack, _, _ := strings.Cut(report[strings.LastIndexByte(report[:at[0]], '\n')+1:], "\n\n")
		for i, stop := range r.Stops {
			if regexp.MustCompile(regexp.QuoteMeta(fmt.Sprintf("%s:%d", filepath.Base(stop.File), stop.Line)) + `\b`).MatchString(stack) {
				return map[bool]string{true: "trapped", false: "trapped at an earlier finding on its way"}[i == 0], nil
			}
		}
	}
	if r.Far && !boundsReport.MatchString(report) {
		return "exempt: it jumps over the guard zone, into another object", nil
	}
	lines := strings.SplitAfter(report, "\n")
	return "", fmt.Errorf("the sanitizers do not stop it at %v:\n%s", r.Stops[0], strings.Join(lines[:min(len(lines), 8)], ""))
}

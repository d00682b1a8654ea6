// Package peers runs other analysers of C and keeps their reports about bounds.
package peers

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Peer is an installed analyser.
type Peer struct {
	Name    string
	Version string // the first line of its --version
	command []string
	counted *regexp.Regexp // the tags of its reports about bounds
	flags   func([]string) []string
}

// Report is one warning about bounds.
type Report struct {
	Tag   string
	Lines []int // where it stands, then where its notes do; only those in the checked file
}

// ErrTooSlow says that a peer used up its time.
var ErrTooSlow = errors.New("over the time limit")

// Installed returns those of clang's analyzer, cppcheck and gcc that can be run.
// An empty clang stands for the newest one.
func Installed(ctx context.Context, clang string) []Peer {
	if clang == "" {
		clang = NewestClang()
	}
	checkers := "security.ArrayBound,alpha.unix.cstring.OutOfBounds,optin.taint.GenericTaint"
	if help, _ := exec.CommandContext(ctx, clang, "-cc1", "-analyzer-checker-help").Output(); !strings.Contains(string(help), " security.ArrayBound ") {
		checkers = "alpha.security.ArrayBoundV2,alpha.unix.cstring.OutOfBounds" // its names in older versions
	}
	all := []Peer{{
		Name:    "clang",
		command: []string{clang, "--analyze", "-Xclang", "-analyzer-output=text", "-Xclang", "-analyzer-checker=" + checkers, "-fno-caret-diagnostics"},
		counted: regexp.MustCompile(`ArrayBound|cstring\.OutOfBounds|^-Warray-bounds|^-Wfortify-source`),
		flags:   ClangFlags,
	}, {
		Name: "cppcheck",
		command: []string{
			"cppcheck", "--quiet", "--enable=warning", "--inconclusive", "--library=posix",
			"--template={file}:{line}:{column}: warning: {message} [{id}]", "--template-location={file}:{line}:{column}: note: {info}",
		},
		counted: regexp.MustCompile(`(?i)^(ctu)?(arrayIndex|bufferAccess|negativeIndex|objectIndex|argumentSize)`),
		flags: func(flags []string) []string {
			return slices.DeleteFunc(slices.Clone(flags), func(f string) bool { return strings.HasPrefix(f, "-std=") })
		},
	}, {
		Name:    "gcc",
		command: []string{"gcc", "-O2", "-Wall", "-Warray-bounds=2", "-S", "-o", "-", "-fno-diagnostics-show-caret"},
		counted: regexp.MustCompile(`^-W(array-bounds|stringop-over|format-overflow|aggressive-loop-optimizations)`),
		flags:   slices.Clone[[]string],
	}}
	var installed []Peer
	for _, p := range all {
		if out, err := exec.CommandContext(ctx, p.command[0], "--version").Output(); err == nil {
			p.Version, _, _ = strings.Cut(string(out), "\n")
			installed = append(installed, p)
		}
	}
	return installed
}

// NewestClang returns the name of the newest clang-NN on the path, or else "clang".
func NewestClang() string {
	for version := 40; version >= 14; version-- {
		if path, err := exec.LookPath("clang-" + strconv.Itoa(version)); err == nil {
			return path
		}
	}
	return "clang"
}

// ClangFlags adds to a file's flags those that make a new clang accept old C.
func ClangFlags(flags []string) []string {
	for _, warning := range []string{
		"implicit-int", "implicit-function-declaration", "int-conversion", "return-type",
		"incompatible-pointer-types", "incompatible-function-pointer-types", "unknown-warning-option",
	} {
		flags = append(slices.Clip(flags), "-Wno-"+warning)
	}
	return flags
}

// Check runs the peer on a file. The limit is on processor time, so that a busy machine gives the same result.
func (p Peer) Check(ctx context.Context, file string, flags []string, limit time.Duration) ([]Report, error) {
	script := fmt.Sprintf(`ulimit -t %d && exec "$@"`, max(1, int(limit.Seconds())))
	cmd := exec.CommandContext(ctx, "sh", slices.Concat([]string{"-c", script, "sh"}, p.command, p.flags(flags), []string{file})...)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	err := cmd.Run()
	if state := cmd.ProcessState; err != nil && state != nil && state.UserTime()+state.SystemTime() > limit*9/10 {
		return nil, ErrTooSlow
	}
	if err != nil {
		return nil, fmt.Errorf("%s on %s: %w\n%s", p.Name, file, err, &stderr)
	}
	return p.parse(stderr.String(), file), nil
}

var diagnostic = regexp.MustCompile(`(?m)^(.+?):(\d+):\d+: (warning|note): .*?(?:\[([^\[\]]+)\])?$`)

func (p Peer) parse(output, file string) (reports []Report) {
	counts := false
	for _, m := range diagnostic.FindAllStringSubmatch(output, -1) {
		if m[3] == "warning" {
			if counts = p.counted.MatchString(m[4]); counts {
				reports = append(reports, Report{Tag: m[4]})
			}
		}
		if counts && m[1] == file {
			line, _ := strconv.Atoi(m[2])
			last := &reports[len(reports)-1]
			last.Lines = append(last.Lines, line)
		}
	}
	return reports
}

// Package peers runs other analysers of C and keeps their reports about bounds.
package peers

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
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
	gaveUp  *regexp.Regexp // what it prints for code that it cannot parse, if its exit status does not tell
	flags   func(dir string, flags []string) []string
}

// Report is one warning about bounds.
type Report struct {
	Tag    string
	Places []Place // where it stands, then where its notes do
	Lines  []int   // the lines of those places that are in the checked file
}

// Place is a line of a file, which is named as the peer names it.
type Place struct {
	File string
	Line int
}

// ErrTooSlow says that a peer used up its time.
var ErrTooSlow = errors.New("over the time limit")

// ErrGaveUp says that a peer ended well but could not parse the file, so that its silence means nothing.
var ErrGaveUp = errors.New("cannot parse the file")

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
		flags:   func(_ string, flags []string) []string { return ClangFlags(flags) },
	}, {
		Name: "cppcheck",
		command: []string{
			"cppcheck", "--quiet", "--enable=warning", "--inconclusive", "--library=posix",
			"--template={file}:{line}:{column}: warning: {message} [{id}]", "--template-location={file}:{line}:{column}: note: {info}",
		},
		counted: regexp.MustCompile(`(?i)^(ctu)?(arrayIndex|bufferAccess|negativeIndex|objectIndex|argumentSize)`),
		gaveUp:  regexp.MustCompile(`(?m)^.*\[(syntaxError|unknownMacro|internalAstError|preprocessorErrorDirective|cppcheckError|internalError)\]$`),
		flags:   cppcheckFlags,
	}, {
		Name:    "gcc",
		command: []string{"gcc", "-O2", "-Wall", "-Warray-bounds=2", "-S", "-o", "-", "-fno-diagnostics-show-caret"},
		counted: regexp.MustCompile(`^-W(array-bounds|stringop-over|format-overflow|aggressive-loop-optimizations)`),
		flags:   func(_ string, flags []string) []string { return flags },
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

// cppcheckFlags keeps those of a compiler's flags that cppcheck has a spelling for.
func cppcheckFlags(dir string, flags []string) (kept []string) {
	for i := 0; i < len(flags); i++ {
		flag, value := flags[i], ""
		if slices.Contains([]string{"-I", "-D", "-U", "-x", "-include", "-isystem", "-iquote"}, flag) && i+1 < len(flags) {
			i++
			value = flags[i]
		}
		switch {
		case strings.HasPrefix(flag, "-I"), strings.HasPrefix(flag, "-D"), strings.HasPrefix(flag, "-U"):
			kept = append(kept, flag+value)
		case flag == "-isystem", flag == "-iquote":
			kept = append(kept, "-I"+value)
		case flag+value == "-xc":
			kept = append(kept, "--language=c")
		case flag == "-include":
			if !filepath.IsAbs(value) {
				value = filepath.Join(dir, value)
			}
			if _, err := os.Stat(value); err == nil { // it reads no installed headers
				kept = append(kept, "--include="+value)
			}
		}
	}
	return kept
}

// Check runs the peer on a file. The limit is on processor time, so that a busy machine gives the same result.
func (p Peer) Check(ctx context.Context, file string, flags []string, limit time.Duration) ([]Report, error) {
	output, err := p.run(ctx, "", file, p.flags("", flags), limit)
	return p.parse(output, file), err
}

// CheckIn is like Check, but the file and the flags start at the folder dir,
// and a file that the peer cannot parse gives [ErrGaveUp].
func (p Peer) CheckIn(ctx context.Context, dir, file string, flags []string, limit time.Duration) ([]Report, error) {
	flags = p.flags(dir, flags)
	output, err := p.run(ctx, dir, file, flags, limit)
	if err != nil || p.gaveUp == nil || !p.gaveUp.MatchString(output) {
		return p.parse(output, file), err
	}
	// cppcheck tries many settings of the macros. Only the first, which the flags give, has to parse.
	first, err := p.run(ctx, dir, file, append(flags, "--max-configs=1"), limit)
	if line := p.gaveUp.FindString(first); line != "" {
		return nil, fmt.Errorf("%w: %s", ErrGaveUp, line)
	}
	return p.parse(output, file), err
}

func (p Peer) run(ctx context.Context, dir, file string, flags []string, limit time.Duration) (output string, err error) {
	script := fmt.Sprintf(`ulimit -t %d && exec "$@"`, max(1, int(limit.Seconds())))
	cmd := exec.CommandContext(ctx, "sh", slices.Concat([]string{"-c", script, "sh"}, p.command, flags, []string{file})...)
	var stderr strings.Builder
	cmd.Dir, cmd.Stderr = dir, &stderr
	err = cmd.Run()
	if state := cmd.ProcessState; err != nil && state != nil && state.UserTime()+state.SystemTime() > limit*9/10 {
		return "", ErrTooSlow
	}
	if err != nil {
		return "", fmt.Errorf("%s on %s: %w\n%s", p.Name, file, err, &stderr)
	}
	return stderr.String(), nil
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
		if !counts {
			continue
		}
		line, _ := strconv.Atoi(m[2])
		last := &reports[len(reports)-1]
		last.Places = append(last.Places, Place{m[1], line})
		if m[1] == file {
			last.Lines = append(last.Lines, line)
		}
	}
	return reports
}

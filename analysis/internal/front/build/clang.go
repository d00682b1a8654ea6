// Package build finds out how a C file is compiled, and has clang turn it into
// LLVM IR. It trusts nothing that a project says: it runs no compiler that a
// project names, and passes on only the flags that it knows to be safe. Where
// another flag may change the code, it says so.
package build

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"fencepost/internal/textfile"
)

// OldestClang is the oldest major version whose output can be read.
const OldestClang = 14

// ErrNoClang is wrapped by every error that means there is no usable clang.
var ErrNoClang = errors.New("no usable clang")

// Clang is an installed clang. It is safe for concurrent use.
type Clang struct {
	Path   string // absolute
	Major  int
	ID     string // changes when the executable is replaced
	Limits Limits

	rejected sync.Map // of rejection: the flags that this clang turned out not to know
	asking   sync.Map // a C file -> the files in it that ask for private macros or for sanitizers
}

// Limits bound the work on one file.
type Limits struct {
	Source int64 // bytes of a C file
	IR     int64 // bytes that clang may write
	Time   time.Duration
}

var defaultLimits = Limits{Source: textfile.MaxSource, IR: 1 << 30, Time: 2 * time.Minute}

// FindClang returns the clang at path, which may be a name to look up. For an
// empty path it is "clang", or else the newest "clang-NN", that is new enough.
func FindClang(ctx context.Context, path string) (*Clang, error) {
	candidates := []string{path}
	if path == "" {
		candidates = installed()
	}
	var first error
	for _, candidate := range candidates {
		clang, err := identify(ctx, candidate)
		if err == nil {
			return clang, nil
		}
		if first == nil {
			first = err
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if first == nil {
		first = errors.New("there is none on the PATH")
	}
	return nil, noClang(first)
}

func noClang(cause error) error {
	install := "sudo apt-get install clang"
	switch runtime.GOOS {
	case "darwin":
		install = "xcode-select --install"
	case "windows":
		install = "winget install LLVM.LLVM"
	}
	return fmt.Errorf("%w: %w. Install clang %d or later with `%s`, or name one with --clang",
		ErrNoClang, cause, OldestClang, install)
}

var numberedClang = regexp.MustCompile(`^clang-(\d+)(\.exe)?$`)

// installed lists the clangs on the PATH, the preferred one first.
func installed() []string {
	var versions []int
	for _, dir := range filepath.SplitList(os.Getenv("PATH")) {
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			if m := numberedClang.FindStringSubmatch(entry.Name()); m != nil {
				versions = append(versions, number(m[1]))
			}
		}
	}
	slices.Sort(versions)
	var names []string
	for _, v := range slices.Backward(slices.Compact(versions)) {
		names = append(names, "clang-"+strconv.Itoa(v))
	}
	if path, err := exec.LookPath("clang"); err == nil {
		return append([]string{path}, names...)
	}
	return names
}

func identify(ctx context.Context, name string) (*Clang, error) {
	path, err := exec.LookPath(name)
	if err == nil {
		path, err = filepath.Abs(path)
	}
	if err != nil {
		return nil, fmt.Errorf("%s is missing or cannot be run", name)
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	target := realPath(path)
	major := versionFromLayout(target)
	if major == 0 {
		if major, err = askVersion(ctx, path); err != nil {
			return nil, err
		}
	}
	if major < OldestClang {
		return nil, fmt.Errorf("%s is clang %d, which is too old", path, major)
	}
	id := fmt.Sprintf("%s %d %d", target, info.Size(), info.ModTime().UnixNano())
	return &Clang{Path: path, Major: major, ID: id, Limits: defaultLimits}, nil
}

// versionFromLayout reads the version from the name of clang's folder of
// headers, or returns 0. Asking clang takes half as long as compiling a small file.
func versionFromLayout(executable string) int {
	name := filepath.Base(executable)
	if name != "clang" && name != "clang.exe" && !numberedClang.MatchString(name) {
		return 0
	}
	entries, _ := os.ReadDir(filepath.Join(executable, "..", "..", "lib", "clang"))
	major := 0
	for _, entry := range entries {
		digits, _, _ := strings.Cut(entry.Name(), ".")
		if major != 0 && number(digits) != major {
			return 0
		}
		major = number(digits)
	}
	return major
}

var versionLine = regexp.MustCompile(`clang version (\d+)`)

func askVersion(ctx context.Context, path string) (int, error) {
	const patience = 20 * time.Second
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	out := &cappedBuffer{limit: 1 << 16}
	cmd := process(ctx, path, "--version")
	cmd.Stdout = out
	if err := cmd.Run(); ctx.Err() != nil {
		return 0, fmt.Errorf("`%s --version` gave no answer in %v", path, patience)
	} else if err != nil {
		return 0, fmt.Errorf("`%s --version` failed: %w", path, err)
	}
	m := versionLine.FindSubmatch(out.data)
	if m == nil {
		return 0, fmt.Errorf("%s is not clang", path)
	}
	return number(string(m[1])), nil
}

// number returns 0 for what is not one.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

package build

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fencepost/internal/textfile"
)

// Output is what clang says beside the IR. All paths are absolute.
type Output struct {
	Headers       []string // the user's own, sorted
	SystemHeaders []string // sorted
	Bounds        []BoundsReport
	Implicit      []ImplicitCall
	Repairs       []string // what had to be changed in the command, for people to read
	Flags         []string // those of the command, repaired
	Mismatch      string   // why the IR may not be the code that the build compiles; empty if it is
}

// baseArgs ask for IR that follows the source.
var baseArgs = []string{
	"-S", "-emit-llvm", "-O0", "-g", "-gcolumn-info", "-fno-discard-value-names", "-o", "-",
	// Without any pass, always_inline functions stay functions.
	"-Xclang", "-disable-llvm-passes",
	// Calls that the user wrote must not look like the copies that clang makes up.
	"-fno-builtin-memcpy", "-fno-builtin-memmove", "-fno-builtin-memset", "-fno-builtin-mempcpy", "-fno-builtin-bzero",
	// With glibc, isdigit and its kin are then calls too, not lookups in a table.
	"-D__NO_CTYPE",
	// This also admits old C, which newer clangs reject through warnings.
	"-Wno-everything", "-Warray-bounds", "-Wunused-command-line-argument", "-Woption-ignored",
	"-Wimplicit-function-declaration", "-Wno-error=implicit-function-declaration",
	"-fno-caret-diagnostics", "-fno-color-diagnostics", "-fno-diagnostics-fixit-info", "-fno-spell-checking",
	"-fdiagnostics-format=clang", "-fno-crash-diagnostics",
	// List the included files, and the folders that are searched for them.
	"-H", "-Xclang", "-v",
}

// nestingLimit makes clang refuse brackets so deep that its stack would overflow. A project's own flag overrides it.
const nestingLimit = "-fbracket-depth=512"

var otherLanguages = []string{".cc", ".cpp", ".cxx", ".hh", ".hpp", ".m", ".mm", ".cu", ".s", ".S"}

// Compile has clang compile cmd.File, and calls consume to read the IR while clang
// writes it. If clang has to run again, the last call counts. The overlay holds, by
// absolute path, text to use in place of files.
//
// Functions of the user's files that nothing calls are in the IR too, C99 inline
// ones with weak linkage. So are two empty ones whose names start with [Marker].
//
// For a file that clang rejects the error is a [*CompileError], and Output lists
// the headers that were read.
func (c *Clang) Compile(ctx context.Context, cmd Command, overlay map[string][]byte, consume func(io.Reader) error) (Output, error) {
	if slices.Contains(otherLanguages, filepath.Ext(cmd.File)) {
		return Output{}, fmt.Errorf("%s is not C, and only C can be checked", cmd.File)
	}
	files := &sources{overlay: overlay, limit: c.Limits.Source}
	text, err := files.read(cmd.File)
	if err != nil {
		return Output{}, err
	}
	if name := textfile.WideEncoding(text); name != "" {
		return Output{}, fmt.Errorf("%s is in %s, which C compilers do not read: save it as UTF-8", cmd.File, name)
	}
	files.maskTrailBytes(cmd)
	plan := c.newAttempt(cmd, files, text)
	defer plan.standIns.remove()
	if err := plan.useGCCTypes(); err != nil {
		return Output{}, err
	}
	plan.revealAhead()
	for {
		result, log, err := plan.run(ctx, consume)
		if err != nil {
			return Output{}, err
		}
		out := log.output(plan)
		own := plan.projectFiles(out)
		if plan.reveal(own) || result.exit != nil && !result.consumed && plan.repair(log) {
			continue
		}
		out.Mismatch = plan.mismatch(own, log.ignored)
		return out, failure(result, log, cmd)
	}
}

func (a *attempt) run(ctx context.Context, consume func(io.Reader) error) (outcome, *clangLog, error) {
	overlayArgs, cleanUp, err := a.files.stage()
	if err != nil {
		return outcome{}, nil, err
	}
	defer cleanUp()
	inv := a.invocation(overlayArgs)
	inv.consume = consume
	result, err := a.clang.run(ctx, inv)
	return result, parseLog(result.stderr, inv.dir), err
}

func failure(result outcome, log *clangLog, cmd Command) error {
	switch {
	case result.exit != nil && len(log.errors) > 0 && !log.crashed:
		return log.compileError(cmd)
	case result.exit != nil:
		return fmt.Errorf("clang crashed or failed (%w)%s", result.exit, log.lastWords())
	case !result.consumed:
		return errors.New("clang succeeded but wrote no IR")
	}
	return result.refused
}

func (a *attempt) invocation(overlayArgs []string) invocation {
	inv := invocation{dir: a.cmd.Dir, args: append([]string{nestingLimit}, a.before...)}
	if info, err := os.Stat(inv.dir); err != nil || !info.IsDir() {
		inv.dir = existingParent(a.cmd.File)
	}
	var forced []string
	for _, flag := range a.cmd.Flags {
		// As a flag, this would make clang load a precompiled header that lies beside the file.
		if header, ok := strings.CutPrefix(flag, forceInclude); ok {
			forced = append(forced, header)
		} else {
			inv.args = append(inv.args, flag)
		}
	}
	inv.args = slices.Concat(inv.args, a.after, baseArgs, overlayArgs, []string{"-x", "c"})
	if a.direct {
		for _, header := range forced {
			inv.args = append(inv.args, "-Xclang", "-include", "-Xclang", header)
		}
		inv.args = append(inv.args, a.cmd.File)
		return inv
	}
	inv.args = append(inv.args, "-")
	inv.stdin = func() []byte { return wrapper(a.files, a.cmd, forced) }
	return inv
}

func existingParent(path string) string {
	for dir := range parents(filepath.Dir(path)) {
		if isDir(dir) {
			return dir
		}
	}
	return ""
}

package build

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// maxRepairs bounds the runs of clang on one file.
const maxRepairs = 24

// attempt is a way to compile a file. It is repaired until clang accepts it, or
// until the fault lies in the file.
type attempt struct {
	clang     *Clang
	cmd       Command
	files     *sources
	emulation *emulation
	standIns  standIns

	before, after []string // arguments around the command's flags
	direct        bool     // clang reads the file itself, not the wrapper
	asking        []string // the files that ask for private macros or for sanitizers
	repairs       []string
	caveats       []caveat // of the repairs
}

// rejection is a flag that a clang does not know for a target.
type rejection struct{ target, flag string }

func (c *Clang) newAttempt(cmd Command, files *sources, text []byte) *attempt {
	cmd.Flags = slices.Clone(cmd.Flags)
	a := &attempt{clang: c, cmd: cmd, files: files, emulation: emulate(cmd)}
	a.before = slices.Concat(gccArgs(cmd, c.Major), a.emulation.args, a.emulation.aliasArgs())
	// A file that asks whether it is included must not be.
	a.direct = bytes.Contains(text, []byte("__INCLUDE_LEVEL__")) || includeLine(cmd.File) == ""
	for _, flag := range slices.Clone(cmd.Flags) {
		if _, known := c.rejected.Load(rejection{targetOf(a.cmd.Flags), flag}); known {
			a.drop(flag)
		}
	}
	return a
}

// targetOf returns "" for clang's own.
func targetOf(flags []string) string {
	for _, flag := range slices.Backward(flags) {
		if target, ok := strings.CutPrefix(flag, targetFlag); ok {
			return target
		}
	}
	return ""
}

// olderStandard spells a standard as clang did before it was published.
var olderStandard = strings.NewReplacer("23", "2x", "2y", "2x")

// onceImplied leaves out the extensions that used to be a part of RISC-V's base.
var onceImplied = strings.NewReplacer("_zicsr", "", "_zifencei", "")

func (a *attempt) drop(flag string) {
	older := flag
	if strings.HasPrefix(flag, "-std=") {
		older = olderStandard.Replace(flag)
	} else if strings.HasPrefix(flag, "-march=rv") {
		older = onceImplied.Replace(flag)
	}
	if older == flag {
		a.cmd.Flags = slices.DeleteFunc(a.cmd.Flags, func(f string) bool { return f == flag })
		a.repairs = append(a.repairs, "dropped "+flag+", which this clang does not accept")
		a.caveats = append(a.caveats, flagCaveats([]string{flag})...)
		return
	}
	for i := range a.cmd.Flags {
		if a.cmd.Flags[i] == flag {
			a.cmd.Flags[i] = older
		}
	}
	a.repairs = append(a.repairs, "used "+older+" for "+flag)
	names := []string{"__STDC_VERSION__"}
	if !strings.HasPrefix(flag, "-std=") {
		names = []string{"__riscv_zicsr", "__riscv_zifencei"}
	}
	a.caveats = append(a.caveats, notPassed(flag, anyName(names...)))
}

var (
	// Errors that arise only when code is generated, so perhaps in a function that nothing calls.
	generationError = regexp.MustCompile(`target feature|cannot compile this|changes the ABI|same mangled name`)
	oddMain         = regexp.MustCompile(`parameters? .*'main'|^'main' `)
)

// repair changes the attempt in answer to clang's first error, and reports whether it could.
func (a *attempt) repair(log *clangLog) bool {
	if len(log.errors) == 0 || len(a.repairs) >= maxRepairs {
		return false
	}
	first := log.errors[0]
	switch {
	case first.File == "":
		return a.dropRejected(log.errors)
	case first.MissingHeader == "omp.h":
		return a.findHeader(first, log.searchDirs) || a.supplyOpenMP()
	case filepath.Base(first.File) == "omp.h" && strings.Contains(first.Message, "malloc") && !slices.Contains(a.after, gccMalloc):
		a.after = append(a.after, gccMalloc)
		return true
	case first.MissingHeader != "" && first.File != wrapperName:
		return a.findHeader(first, log.searchDirs)
	case !a.direct && (first.File == wrapperName || generationError.MatchString(first.Message)):
		a.direct = true
		a.repairs = append(a.repairs, "left out the static functions that nothing calls: "+first.Message)
		return true
	case oddMain.MatchString(first.Message) && !slices.Contains(a.cmd.Flags, "-ffreestanding"):
		a.cmd.Flags = append(a.cmd.Flags, "-ffreestanding", "-fbuiltin", "-U__STDC_HOSTED__", "-D__STDC_HOSTED__=1")
		a.repairs = append(a.repairs, "added -ffreestanding, since 'main' has an unusual type")
		return true
	}
	return false
}

// dropRejected drops the flags that errors without a position are about. The
// target stays: with another one, every size could be wrong.
func (a *attempt) dropRejected(errs []CompileError) bool {
	before := len(a.repairs)
	for _, flag := range slices.Clone(a.cmd.Flags) {
		if !strings.HasPrefix(flag, "-m") && !strings.HasPrefix(flag, "-f") && !strings.HasPrefix(flag, "-std=") {
			continue
		}
		name, value, valued := strings.Cut(flag, "=")
		if slices.ContainsFunc(errs, func(e CompileError) bool {
			return e.File == "" && (strings.Contains(e.Message, "'"+flag+"'") ||
				valued && (strings.Contains(e.Message, "'"+value+"'") || strings.Contains(e.Message, "'"+name+"='")))
		}) {
			a.clang.rejected.Store(rejection{targetOf(a.cmd.Flags), flag}, true)
			a.drop(flag)
		}
	}
	return len(a.repairs) > before
}

// findHeader looks in the project for a header that a guessed command missed.
func (a *attempt) findHeader(e CompileError, searched []string) bool {
	if a.cmd.Root == "" {
		return false
	}
	dir := searchHeader(a.cmd.Root, filepath.Dir(e.File), e.MissingHeader)
	if dir == "" || slices.Contains(searched, dir) {
		return false
	}
	flag := "-I" + dir
	if hidesHeaders(dir, searched) {
		flag = "-idirafter" + dir
	}
	a.cmd.Flags = append(a.cmd.Flags, flag)
	a.repairs = append(a.repairs, "added "+flag+" for "+e.MissingHeader)
	return true
}

// hidesHeaders reports whether dir has a header of the same name as one of the others has.
func hidesHeaders(dir string, others []string) bool {
	entries, _ := os.ReadDir(dir)
	return slices.ContainsFunc(entries, func(entry os.DirEntry) bool {
		return IsHeader(entry.Name()) &&
			slices.ContainsFunc(others, func(other string) bool { return isFile(filepath.Join(other, entry.Name())) })
	})
}

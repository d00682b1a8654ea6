package build

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// An emulation stands in for the flags that would make clang optimise or instrument
// the IR. It gives the code what it could notice of them.
type emulation struct {
	args     []string          // go before the build's own flags, which may override them
	private  map[string]string // macros that only the project's files see; "" undefines one
	features []string          // the sanitizers for __has_feature
	caveats  []caveat
}

func emulate(cmd Command) *emulation {
	e := &emulation{private: map[string]string{}}
	e.optimisation(cmd)
	e.floatingPoint(cmd)
	e.sanitizers(cmd)
	e.hardening(cmd)
	e.openMP(cmd)
	for _, flag := range cmd.Flags { // the build sets the macro itself
		if strings.HasPrefix(flag, "-D") || strings.HasPrefix(flag, "-U") {
			name, _, _ := strings.Cut(flag[2:], "=")
			delete(e.private, name)
		}
	}
	return e
}

func (e *emulation) define(name, value string) {
	e.args = append(e.args, "-U"+name, "-D"+name+"="+value)
}

// lastWith returns the last of flags that starts with one of prefixes, or "".
func lastWith(flags []string, prefixes ...string) string {
	for _, flag := range slices.Backward(flags) {
		if slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(flag, prefix) }) {
			return flag
		}
	}
	return ""
}

// isOn reports whether a flag that starts with -f comes after all its negations.
func isOn(flags []string, flag string) bool { return lastOf(flags, flag, "-fno-"+flag[2:]) == flag }

func (e *emulation) optimisation(cmd Command) {
	if flag := lastWith(cmd.Dropped, "-D_FORTIFY_SOURCE", "-U_FORTIFY_SOURCE"); strings.HasPrefix(flag, "-D") {
		_, level, _ := strings.Cut(flag, "=")
		e.private["_FORTIFY_SOURCE"] = cmp.Or(level, "1")
	}
	flag := lastWith(cmd.Dropped, "-O")
	level := strings.TrimPrefix(flag, "-O")
	switch n, err := strconv.Atoi(level); {
	case flag == "" || err == nil && n == 0:
		return
	case level == "s" || level == "z":
		e.private["__OPTIMIZE_SIZE__"] = "1"
	case err != nil && level != "" && level != "g" && level != "fast":
		e.caveats = append(e.caveats, notPassed(flag, nil))
	}
	e.private["__OPTIMIZE__"] = "1"
	if lastOf(cmd.Dropped, "-finline", "-fno-inline") != "-fno-inline" {
		e.private["__NO_INLINE__"] = ""
	}
}

// strictMath are the flags that take back a part of -ffast-math.
var strictMath = strings.Fields(`-fno-unsafe-math-optimizations -fno-associative-math -fno-reciprocal-math -fsigned-zeros
	-ftrapping-math -frounding-math -fno-approx-func -ffp-contract=off -ffp-contract=on`)

func (e *emulation) floatingPoint(cmd Command) {
	if isOn(cmd.Dropped, "-fsingle-precision-constant") {
		e.args = append(e.args, "-Xclang", "-cl-single-precision-constant")
	}
	level := lastWith(cmd.Dropped, "-O")
	var fast, finite, noErrno bool
	var cause string
	set := func(flag string, on bool) { cause, fast, finite, noErrno = flag, on, on, on }
	for _, flag := range cmd.Dropped {
		switch flag {
		case "-ffast-math", "-fno-fast-math":
			set(flag, flag == "-ffast-math")
		case "-ffinite-math-only", "-fno-finite-math-only":
			cause, finite = flag, flag == "-ffinite-math-only"
		case "-fmath-errno", "-fno-math-errno":
			noErrno = flag == "-fno-math-errno"
		}
	}
	// With both kinds of flag, the compilers disagree on which wins.
	mixed := lastOf(cmd.Dropped, "-fno-fast-math", "-fno-finite-math-only", "-fmath-errno")
	if level == "-Ofast" {
		set(level, true)
	} else if cmd.Compiler.Family == LLVM || mixed == "" || !slices.Contains(cmd.Dropped[slices.Index(cmd.Dropped, mixed):], "-ffast-math") {
		mixed = ""
	}
	if fast && finite && noErrno {
		e.define("__FAST_MATH__", "1")
		if flag := cmp.Or(mixed, lastOf(cmd.Dropped, strictMath...)); flag != "" {
			e.caveats = append(e.caveats, notPassed(flag, anyName("__FAST_MATH__", "__FINITE_MATH_ONLY__", "__NO_MATH_ERRNO__")))
		}
	}
	if finite {
		e.define("__FINITE_MATH_ONLY__", "1")
	}
	if noErrno {
		e.define("__NO_MATH_ERRNO__", "1")
	}
	if (fast || finite) && cmd.Compiler.Family != LLVM {
		rest, _ := effectOf("-funsafe-math-optimizations")
		e.caveats = append(e.caveats, notPassed(cause, anyName(rest.names...)))
	}
}

// undefinedChecks are the parts of -fsanitize=undefined.
var undefinedChecks = strings.Fields(`alignment array-bounds bool builtin enum float-cast-overflow function integer-divide-by-zero
	nonnull-attribute null object-size pointer-overflow return returns-nonnull-attribute shift signed-integer-overflow
	unreachable vla-bound vptr`)

// sanitizerGroups are the names that stand for others, as far as __has_feature can tell.
var sanitizerGroups = map[string][]string{
	"undefined": undefinedChecks, "undefined-trap": undefinedChecks, "bounds": {"array-bounds"}, "bounds-strict": {"array-bounds"},
	"shift-base": {"shift"}, "shift-exponent": {"shift"}, "integer": {"integer-divide-by-zero", "shift", "signed-integer-overflow"},
}

// sanitizerMacros are those of gcc. Clang has had them since version 22.
var sanitizerMacros = map[string]string{
	"address": "__SANITIZE_ADDRESS__", "kernel-address": "__SANITIZE_ADDRESS__", "thread": "__SANITIZE_THREAD__",
	"hwaddress": "__SANITIZE_HWADDRESS__", "kernel-hwaddress": "__SANITIZE_HWADDRESS__",
}

// lateSanitizers work in passes of their own, which never run here.
var lateSanitizers = strings.Fields("address kernel-address hwaddress kernel-hwaddress thread memory kernel-memory leak dataflow safe-stack shadow-call-stack")

func enabledSanitizers(flags []string) (enabled []string) {
	for _, flag := range flags {
		name, list, _ := strings.Cut(flag, "=")
		if name != "-fsanitize" && name != "-fno-sanitize" {
			continue
		}
		for item := range strings.SplitSeq(list, ",") {
			parts := append([]string{item}, sanitizerGroups[item]...)
			enabled = slices.DeleteFunc(enabled, func(s string) bool { return item == "all" || slices.Contains(parts, s) })
			if name == "-fsanitize" {
				enabled = append(enabled, parts...)
			}
		}
	}
	return enabled
}

// sanitizers follows both gcc and clang where the compiler is not known, as their newest versions do.
func (e *emulation) sanitizers(cmd Command) {
	older := func(family Family, version int) bool {
		return cmd.Compiler.Family == family && 0 < cmd.Compiler.Version && cmd.Compiler.Version < version
	}
	for _, name := range enabledSanitizers(cmd.Dropped) {
		if macro := sanitizerMacros[name]; macro != "" && !older(LLVM, 22) {
			e.define(macro, "1")
		} else if macro != "" {
			e.args = append(e.args, "-U"+macro)
		}
		switch {
		case older(GCC, 14) || cmd.Compiler.Family == MSVC || sanitizerGroups[name] != nil && name != "shift": // no __has_feature
		case slices.Contains(lateSanitizers, name):
			e.features = append(e.features, name)
		case slices.Contains(undefinedChecks, name):
			e.features = append(e.features, "return") // it checks only C++
		default:
			feature := strings.ReplaceAll(strings.TrimSuffix(name, "-no-link"), "-", "_")
			e.caveats = append(e.caveats, notPassed("-fsanitize="+name, anyName(feature+"_sanitizer", "coverage_sanitizer", "cfi_*", "kcfi", "memtag_*")))
		}
	}
	if flag := lastWith(cmd.Dropped, "-fsanitize-coverage"); flag != "" {
		e.caveats = append(e.caveats, notPassed(flag, anyName("coverage_sanitizer")))
	}
}

func (e *emulation) hardening(cmd Command) {
	if isOn(cmd.Dropped, "-fexceptions") {
		e.define("__EXCEPTIONS", "1")
	}
	all, strong := "2", "3"
	if cmd.Compiler.Family == LLVM {
		all, strong = strong, all
	}
	protector := lastWith(cmd.Dropped, "-fstack-protector", "-fno-stack-protector")
	if protector != "" {
		e.args = append(e.args, "-fno-stack-protector") // some systems have it on
	}
	switch protector {
	case "-fstack-protector":
		e.define("__SSP__", "1")
	case "-fstack-protector-all":
		e.define("__SSP_ALL__", all)
	case "-fstack-protector-strong":
		e.define("__SSP_STRONG__", strong)
	case "-fstack-protector-explicit":
		e.define("__SSP_EXPLICIT__", "4")
	}
	kinds := map[string]string{"": "3", "=full": "3", "=branch": "1", "=return": "2", "=check": "8"}
	if kind, ok := strings.CutPrefix(lastWith(cmd.Dropped, "-fcf-protection"), "-fcf-protection"); ok && kinds[kind] != "" {
		e.define("__CET__", kinds[kind])
	}
}

// openMP goes past the driver, which generates no code for -fopenmp=libgomp, and on macOS rejects the flag.
func (e *emulation) openMP(cmd Command) {
	on := false
	for _, flag := range cmd.Dropped {
		if name, _, _ := strings.Cut(flag, "="); name == "-fopenmp" || name == "-fno-openmp" {
			on = name == "-fopenmp"
		}
	}
	if !on {
		if isOn(cmd.Dropped, "-fopenmp-simd") {
			e.args = append(e.args, "-Xclang", "-fopenmp-simd")
		}
		return
	}
	e.args = append(e.args, "-Xclang", "-fopenmp")
	if flag := lastWith(cmd.Dropped, "-fopenmp-version="); flag != "" && number(flag[len("-fopenmp-version="):]) > 0 {
		e.args = append(e.args, "-Xclang", flag)
	}
	switch cmd.Compiler.Family {
	case GCC:
		e.define("_OPENMP", "201511")
		e.define("_REENTRANT", "1")
	case MSVC:
		e.define("_OPENMP", "200203")
	case LLVM, UnknownFamily:
	}
}

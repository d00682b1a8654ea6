package build

import (
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// BoundsReport is a constant subscript that clang found outside its array. The
// IR may not show it, since clang folds the addresses of globals.
type BoundsReport struct {
	File         string
	Line, Column int    // of the array expression; in a macro, of its use
	Index        int64  // in elements of Cast if that is set
	Length       int64  // in the same unit; -1 if clang does not say
	Type         string // of the array, as in "int[4]"; empty if clang does not say
	Cast         string // the pointer type that the array was cast to, if clang says so
}

// ImplicitCall is a call that declares a function.
type ImplicitCall struct {
	File string
	Line int
	Name string
}

// CompileError is clang's first error in a file.
type CompileError struct {
	File          string // empty if the error is about the command
	Line, Column  int
	Message       string
	MissingHeader string // as spelled in the #include that failed
	More          int    // the number of further errors
	advice        string
}

func (e *CompileError) Error() string {
	s := "clang rejects the compile command: " + e.Message
	if e.File != "" {
		s = fmt.Sprintf("does not compile: %s:%d:%d: %s", e.File, e.Line, e.Column, e.Message)
	}
	if e.More > 0 {
		s += fmt.Sprintf(" (and %d more)", e.More)
	}
	if e.advice != "" {
		s += ". " + e.advice
	}
	return s
}

// clangLog is what clang wrote to its standard error.
type clangLog struct {
	included   map[string]bool
	searchDirs []string
	bounds     []BoundsReport
	implicit   []ImplicitCall
	errors     []CompileError
	ignored    []string // the flags that it accepts, but does not heed
	crashed    bool
	last       string // the last line of no known kind
}

var (
	diagnosticLine = regexp.MustCompile(`^(?:(.*?):(\d+):(\d+): |[^\s:]+: )?(warning|note|error|fatal error): (.*)$`)
	boundsMessage  = regexp.MustCompile(`^array index (-?\d+) (?:is past the end|is before the beginning|refers past the last)`)
	boundsCount    = regexp.MustCompile(`which contains (\d+) element`)
	boundsType     = regexp.MustCompile(`that has type '([^']*)'(?: \(aka '([^']*)'\))?(?:, cast to '([^']*)')?`)
	firstDimension = regexp.MustCompile(`\[(\d+)\]`)
	libraryHeader  = regexp.MustCompile(`^(?:(?:bits|gnu|asm)/.*|(?:std(?:io|lib)|string|assert|ctype|errno|math|time|inttypes)\.h)$`)
	ignoredFlag    = regexp.MustCompile(`^(?:argument unused during compilation:|ignoring) '(-[fm][^']*)'`)
	implicitCall   = regexp.MustCompile(`^(?:implicit declaration of|implicitly declaring|call to undeclared) (?:library )?function '([^']*)'`)
	notFound       = regexp.MustCompile(`^'(.*)' file not found`)
)

// parseLog makes paths absolute against dir, where clang ran.
func parseLog(stderr, dir string) *clangLog {
	log := &clangLog{included: map[string]bool{}}
	inSearchList, angled := false, false
	for line := range strings.Lines(stderr) {
		line = strings.TrimRight(line, "\r\n")
		rest := strings.TrimLeft(line, ".")
		switch {
		case rest != line && strings.HasPrefix(rest, " "):
			log.included[absolute(dir, unescapePath.Replace(rest[1:]))] = true
		case strings.HasSuffix(line, "search starts here:"), line == "End of search list.":
			inSearchList, angled = line[0] == '#', strings.HasPrefix(line, "#include <")
		case inSearchList && !angled:
		case inSearchList:
			path := strings.TrimSuffix(strings.TrimPrefix(line, " "), " (framework directory)")
			log.searchDirs = append(log.searchDirs, absolute(dir, path))
		case strings.HasPrefix(line, "PLEASE submit a bug report"), line == "Stack dump:":
			log.crashed = true
		default:
			log.addDiagnostic(line, dir)
		}
	}
	return log
}

// unescapePath undoes the quoting in clang's list of headers.
var unescapePath = strings.NewReplacer(`\\`, `\`, `\"`, `"`)

func (log *clangLog) addDiagnostic(text, dir string) {
	m := diagnosticLine.FindStringSubmatch(text)
	if m == nil {
		if text != "" && !log.crashed && !strings.HasPrefix(text, "clang -cc1") && !strings.HasPrefix(text, "ignoring ") {
			log.last = text
		}
		return
	}
	file, line, column, kind, message := m[1], number(m[2]), number(m[3]), m[4], m[5]
	if file != "" && !strings.HasPrefix(file, "<") {
		file = absolute(dir, file)
	}
	switch kind {
	case "warning":
		if report, ok := parseBounds(message); ok {
			report.File, report.Line, report.Column = file, line, column
			log.bounds = append(log.bounds, report)
		} else if m := implicitCall.FindStringSubmatch(message); m != nil {
			log.implicit = append(log.implicit, ImplicitCall{file, line, m[1]})
		} else if m := ignoredFlag.FindStringSubmatch(message); m != nil && file == "" {
			log.ignored = append(log.ignored, m[1])
		}
	case "note":
	default:
		e := CompileError{File: file, Line: line, Column: column, Message: message}
		if m := notFound.FindStringSubmatch(message); m != nil {
			e.MissingHeader = m[1]
		}
		log.errors = append(log.errors, e)
	}
}

func parseBounds(message string) (BoundsReport, bool) {
	m := boundsMessage.FindStringSubmatch(message)
	if m == nil {
		return BoundsReport{}, false
	}
	report := BoundsReport{Length: -1}
	report.Index, _ = strconv.ParseInt(m[1], 10, 64) // out of range gives the nearest value
	length := boundsCount.FindStringSubmatch(message)
	if t := boundsType.FindStringSubmatch(message); t != nil {
		report.Type, report.Cast = t[1], t[3]
		if report.Cast == "" {
			length = firstDimension.FindStringSubmatch(t[1] + t[2])
		}
	}
	if length != nil {
		report.Length, _ = strconv.ParseInt(length[1], 10, 64)
	}
	return report, true
}

func (log *clangLog) output(a *attempt) Output {
	system := slices.DeleteFunc(slices.Clone(log.searchDirs), func(dir string) bool {
		return !installedDir(dir) && (slices.Contains(a.cmd.Flags, "-I"+dir) ||
			a.cmd.Root != "" && within(a.cmd.Root, dir) && slices.Contains(a.cmd.Flags, "-idirafter"+dir))
	})
	for _, flag := range a.cmd.Flags { // clang does not list these
		if path := strings.TrimPrefix(strings.TrimPrefix(flag, forceInclude), "-imacros"); filepath.IsAbs(path) {
			log.included[path] = true
		}
	}
	own := filepath.Dir(a.cmd.File) // never the system's, even if it lies in one of its folders
	out := Output{Bounds: log.bounds, Implicit: log.implicit, Repairs: a.repairs, Flags: a.cmd.Flags}
	for _, path := range slices.Sorted(maps.Keys(log.included)) {
		switch {
		case path == a.cmd.File, a.standIns.holds(path):
		case path == a.standIns.borrowed, slices.ContainsFunc(system, func(dir string) bool {
			return within(dir, path) && (!within(dir, own) || !within(own, path))
		}):
			out.SystemHeaders = append(out.SystemHeaders, path)
		default:
			out.Headers = append(out.Headers, path)
		}
	}
	return out
}

func (log *clangLog) compileError(cmd Command) *CompileError {
	e := log.errors[0]
	e.More = len(log.errors) - 1
	target := targetOf(cmd.Flags)
	switch {
	case libraryHeader.MatchString(e.MissingHeader) && target != "":
		e.advice = "The C library for " + target + " was not found: install the cross compiler with its library, " +
			"or name its folder with --sysroot under `flags` in .fencepost.yaml"
	case libraryHeader.MatchString(e.MissingHeader) && slices.Contains(cmd.Flags, "-m32"):
		e.advice = "Install the headers of the 32-bit C library (on Debian, libc6-dev-i386)"
	case e.MissingHeader != "" && cmd.Source == "":
		e.advice = "Install the library that has it, or name its folder: with -I under `flags` in .fencepost.yaml, " +
			"or through a compile_commands.json from your build"
	case e.MissingHeader != "":
		e.advice = "If the build generates it, build once; otherwise install it, or add its folder " +
			"with -I under `flags` in .fencepost.yaml"
	case strings.Contains(e.Message, "byte order mark"):
		e.advice = "Save that file as UTF-8"
	}
	return &e
}

func (log *clangLog) lastWords() string {
	switch {
	case len(log.errors) > 0:
		return ": " + log.errors[0].Message
	case log.last != "" && !log.crashed:
		return ": " + log.last[:min(len(log.last), 200)]
	}
	return ""
}

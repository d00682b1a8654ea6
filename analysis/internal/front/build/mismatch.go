package build

import (
	"path/filepath"
	"slices"
	"strings"
)

// A caveat is a way in which clang's code may differ from the build's.
type caveat struct {
	cause string                   // the flag or the compiler
	text  string                   // for users
	shows func(text []byte) string // what in a file would notice it; nil if anything may
}

func notPassed(flag string, shows func([]byte) string) caveat {
	return caveat{flag, "clang cannot be given the build's flag " + flag, shows}
}

// flagCaveats judges flags that clang does not get or does not heed, by effects.txt.
func flagCaveats(flags []string) (caveats []caveat) {
	for _, flag := range flags {
		switch e, known := effectOf(flag); {
		case strings.HasPrefix(flag, "@"):
			caveats = append(caveats, caveat{flag, "the build's flags in " + flag[1:] + " cannot be read", nil})
		case !known:
			caveats = append(caveats, notPassed(flag, nil))
		case e.names != nil:
			caveats = append(caveats, notPassed(flag, anyName(e.names...)))
		}
	}
	return caveats
}

// commandCaveats judges the compiler, and the flags that matter only with some operands or in some order.
func commandCaveats(cmd Command) (caveats []caveat) {
	name, language := cmd.Compiler.Name, lastWith(cmd.Dropped, languageFlag)
	switch {
	case cmd.Compiler.Foreign && targetOf(cmd.Flags) == "":
		caveats = append(caveats, caveat{name, "the build's compiler " + name + " is for another machine, which --target must name", nil})
	case language != "" && !isC(language):
		caveats = append(caveats, caveat{language, "the build does not compile it as C, because of " + language, nil})
	case strings.Contains(name, "++") && (language == "" || language == languageFlag+"none"):
		caveats = append(caveats, caveat{name, "the build's compiler " + name + " compiles it as C++", nil})
	}
	if flag := lastOf(cmd.Dropped, "-fsigned-bitfields", "-funsigned-bitfields"); flag == "-funsigned-bitfields" && cmd.Compiler.Family != LLVM {
		caveats = append(caveats, notPassed(flag, plainBitField))
	}
	if flag := lastWith(cmd.Dropped, "-fsso-struct="); flag != "" && flag != "-fsso-struct=native" {
		caveats = append(caveats, notPassed(flag, nil))
	}
	for _, flag := range cmd.Dropped {
		operand := strings.TrimSpace(flag[min(len(flag), len("-B")):])
		switch arch, isArch := strings.CutPrefix(flag, "-arch "); {
		case isArch && arch != "x86_64" && arch != "arm64":
			caveats = append(caveats, notPassed(flag, nil))
		case isArch && strings.Replace(arch, "arm64", "aarch64", 1) != hostArchitecture:
			caveats = append(caveats, notPassed(flag, anyName(append([]string{"__x86_64*", "__amd64*", "__aarch64__", "__arm64*", "TARGET_CPU_*"}, processorNames...)...)))
			caveats = append(caveats, notPassed(flag, longDouble))
		case strings.HasPrefix(flag, "-B") && (isDir(absolute(cmd.Dir, operand+"/include")) || isFile(absolute(cmd.Dir, operand+"/specs"))),
			strings.HasPrefix(flag, "-include-pch") && lastWith(cmd.Flags, forceInclude) == "":
			caveats = append(caveats, notPassed(flag, nil))
		}
	}
	return append(caveats, charsetCaveats(cmd)...)
}

func isC(language string) bool {
	return slices.Contains([]string{"c", "c-header", "none"}, strings.TrimPrefix(language, languageFlag))
}

// mismatch says why the IR may not be the build's code, or returns "". It reads the project's files at paths.
func (a *attempt) mismatch(paths []string, ignored []string) string {
	ignored = slices.DeleteFunc(ignored, func(flag string) bool { return !slices.Contains(a.cmd.Flags, flag) })
	caveats := slices.Concat(flagCaveats(slices.Concat(a.cmd.Dropped, ignored)), a.caveats, a.emulation.caveats,
		commandCaveats(a.cmd), gccCaveats(a.cmd, a.clang.Major))
	caveats = slices.DeleteFunc(caveats, func(c caveat) bool {
		return slices.ContainsFunc(a.cmd.Harmless, func(pattern string) bool { return matches(pattern, c.cause) })
	})
	found := make([]string, len(caveats))
	look := func(place string, text []byte) {
		for i, c := range caveats {
			if found[i] != "" {
				continue
			}
			if c.shows == nil {
				found[i] = c.text
			} else if what := c.shows(text); what != "" {
				found[i] = c.text + ", which matters to " + what + " in " + place
			}
		}
	}
	macros := slices.DeleteFunc(slices.Clone(a.cmd.Flags), func(flag string) bool { return !strings.HasPrefix(flag, "-D") })
	for i, flag := range macros {
		_, macros[i], _ = strings.Cut(flag, "=")
	}
	look("the build's macros", []byte(strings.Join(macros, "\n")))
	for _, path := range paths {
		if slices.Contains(found, "") {
			text, _ := a.files.read(path) // clang has just read it
			look(filepath.Base(path), text)
		}
	}
	var reasons []string
	for _, reason := range found {
		if reason != "" && !slices.Contains(reasons, reason) {
			reasons = append(reasons, reason)
		}
	}
	const most = 4
	if len(reasons) > most {
		reasons = append(reasons[:most], "and more")
	}
	return strings.Join(reasons, "; ")
}

// projectFiles lists the file, and the headers that are not those of the compiler or of an installed library.
func (a *attempt) projectFiles(out Output) []string {
	paths := append([]string{a.cmd.File}, out.Headers...)
	for _, path := range out.SystemHeaders {
		if !installedDir(path) && slices.ContainsFunc(a.cmd.Flags, func(flag string) bool {
			dir, ok := strings.CutPrefix(flag, "-isystem")
			after, late := strings.CutPrefix(flag, "-idirafter")
			return ok && within(dir, path) || late && within(after, path) && !isFile(filepath.Join(after, "stdlib.h"))
		}) {
			paths = append(paths, path)
		}
	}
	return paths
}

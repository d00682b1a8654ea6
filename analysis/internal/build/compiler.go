package build

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var (
	launchers = []string{"ccache", "sccache", "distcc", "icecc", "buildcache", "gomacc", "env", "time", "nice"}
	// compilerName splits "arm-none-eabi-gcc-12" into a target and the rest.
	compilerName = regexp.MustCompile(`^(\w[\w.-]*)-(gcc|cc|clang)(?:-[\d.]+)?(?:-posix|-win32)?$`)
	architecture = regexp.MustCompile(`^(?:aarch64|arm|thumb|avr|i[3-6]86|x86_64|mips|powerpc|ppc|riscv|s390|sparc|` +
		`msp430|m68k|loongarch|wasm|xtensa|hexagon|bpf|csky)`)
)

// parseCommand turns the words of a compiler's command line into a command.
func parseCommand(dir string, words []string) Command {
	for len(words) > 1 && (slices.Contains(launchers, programName(words[0])) || strings.Contains(words[0], "=")) &&
		!strings.HasPrefix(words[1], "-") {
		words = words[1:]
	}
	cmd := Command{Dir: dir}
	if len(words) == 0 {
		return cmd
	}
	args := expandResponseFiles(dir, words[1:])
	if name := programName(words[0]); name == "cl" || name == "clang-cl" {
		args = fromMSVC(args)
	}
	f := filterFlags(dir, args)
	before, after := crossFlags(dir, words[0])
	cmd.Flags, cmd.Dropped, cmd.Object = slices.Concat(before, f.kept), f.dropped, f.object
	if !slices.ContainsFunc(f.kept, func(flag string) bool { return flag == "-nostdinc" || strings.HasPrefix(flag, "--sysroot") }) {
		cmd.Flags = append(cmd.Flags, after...)
	}
	return cmd
}

func programName(path string) string {
	return strings.TrimSuffix(strings.ToLower(path[strings.LastIndexAny(path, `/\`)+1:]), ".exe")
}

// crossFlags returns what a cross compiler's name implies: its target and
// defaults, and where its C library lies. The compiler is never run.
func crossFlags(dir, compiler string) (defaults, library []string) {
	m := compilerName.FindStringSubmatch(programName(compiler))
	if m == nil || !architecture.MatchString(m[1]) {
		return nil, nil
	}
	target := m[1]
	defaults = []string{targetFlag + target}
	if m[2] != "clang" && strings.HasPrefix(target, "arm") && strings.HasSuffix(target, "-eabi") {
		defaults = append(defaults, "-fshort-enums") // gcc's default there, but not clang's
	}
	if strings.ContainsAny(compiler, `/\`) {
		compiler = absolute(dir, compiler)
	} else if compiler, _ = exec.LookPath(compiler); compiler == "" {
		return defaults, nil
	}
	prefix := filepath.Join(realPath(compiler), "..", "..")
	for _, sysroot := range []string{target + "/sysroot", target + "/libc"} {
		if path := filepath.Join(prefix, sysroot); isDir(filepath.Join(path, "usr", "include")) {
			return defaults, []string{"--sysroot=" + path}
		}
	}
	for _, include := range []string{target + "/include", "lib/" + target + "/include"} {
		// Clang finds the library of an installed compiler for Linux by itself.
		if path := filepath.Join(prefix, include); isDir(path) && (prefix != "/usr" || !strings.Contains(target, "linux")) {
			return defaults, []string{"-idirafter" + path}
		}
	}
	return defaults, nil
}

// fromMSVC respells the flags of Microsoft's compiler that matter to us.
func fromMSVC(words []string) []string {
	spellings := [][2]string{
		{"D", "-D"}, {"U", "-U"}, {"I", "-I"}, {"FI", "-include"}, {"Fo", "-o"}, {"external:I", "-isystem"},
		{"imsvc", "-isystem"}, {"std:", "-std="}, {"Zp", "-fpack-struct="}, {"J", "-funsigned-char"},
	}
	out := slices.Clone(words)
	for i, word := range words {
		for _, s := range spellings {
			if strings.HasPrefix(word, "/"+s[0]) || strings.HasPrefix(word, "-"+s[0]) {
				out[i] = s[1] + word[1+len(s[0]):]
			}
		}
		if strings.HasPrefix(out[i], "-F") {
			out[i] = "" // names an output here, not a folder of frameworks
		}
	}
	return out
}

package build

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

// Compiler is what the name and the place of a build's compiler tell. It is never run.
type Compiler struct {
	Name    string // empty if the build does not say
	Family  Family
	Version int  // the major one; 0 if unknown
	Foreign bool // it compiles for a machine that its name does not tell clang
}

// Family says whose conventions a compiler follows.
type Family uint8

// The families.
const (
	UnknownFamily Family = iota
	GCC
	LLVM
	MSVC
)

var (
	launchers = []string{"ccache", "sccache", "distcc", "icecc", "buildcache", "gomacc", "env", "time", "nice"}
	// compilerName splits "arm-none-eabi-gcc-12" into a target, a kind and a version.
	compilerName = regexp.MustCompile(`^(?:(\w[\w.-]*)-)?(gcc|g\+\+|cc|c\+\+|clang|clang\+\+|clang-cl)(?:-?(\d+)[\d.]*)?(?:-posix|-win32)?$`)
	architecture = regexp.MustCompile(`^(?:aarch64|arm|thumb|avr|i[3-6]86|x86_64|mips|powerpc|ppc|riscv|s390|sparc|` +
		`msp430|m68k|loongarch|wasm|xtensa|hexagon|bpf|csky)`)
	foreignName = regexp.MustCompile(`-(?:elf|linux|none|unknown|eabi|coff|hms|rtems\d*)\w*-|^(?:sdcc|emcc|armcc|armcl|tiarmclang|cl(?:430|2000|6x|pru)|` +
		`icc(?:arm|avr|430|rx|rl78|rh850|stm8|riscv|8051)|xc(?:8|16|32|-dsc)\b.*|pic3[02]-.*|tricore-.*|cx?51|c[cl]65|cc(?:rx|rl|rh|tc|arm|ppc)|xt-.*)$`)
	// searchVariable matches the settings of the environment that add folders of headers.
	searchVariable = regexp.MustCompile(`^(?:CPATH|C_INCLUDE_PATH|SDKROOT|CCC_OVERRIDE_OPTIONS)=.`)
)

// parseCommand turns the words of a compiler's command line into a command.
func parseCommand(dir string, words []string) Command {
	cmd := Command{Dir: dir}
	for len(words) > 1 && (slices.Contains(launchers, programName(words[0])) || strings.Contains(words[0], "=")) &&
		!strings.HasPrefix(words[1], "-") {
		if searchVariable.MatchString(words[0]) {
			cmd.Dropped = append(cmd.Dropped, words[0])
		}
		words = words[1:]
	}
	if len(words) == 0 {
		return cmd
	}
	t := findToolchain(dir, words[0])
	args := expandResponseFiles(dir, words[1:])
	if t.Name == "cl" || strings.HasPrefix(t.Name, "clang-cl") || slices.Contains(args, "--driver-mode=cl") {
		var others []string
		args, others = fromMSVC(args, t.Family == LLVM)
		cmd.Dropped, t.Foreign = append(cmd.Dropped, others...), runtime.GOOS != "windows"
	}
	f := filterFlags(dir, args)
	cmd.Compiler, cmd.Object = t.Compiler, f.object
	cmd.Flags, cmd.Dropped = slices.Concat(t.defaults(f.kept), f.kept), append(cmd.Dropped, f.dropped...)
	if !slices.ContainsFunc(f.kept, func(flag string) bool { return flag == "-nostdinc" || strings.HasPrefix(flag, "--sysroot") }) {
		t.addLibrary(&cmd)
	}
	return cmd
}

func programName(path string) string {
	return strings.TrimSuffix(strings.ToLower(path[strings.LastIndexAny(path, `/\`)+1:]), ".exe")
}

// toolchain is a compiler as it is installed.
type toolchain struct {
	Compiler
	target string // empty for a native compiler
	prefix string // the folder above its own; empty if it is not found
}

func findToolchain(dir, compiler string) toolchain {
	t := toolchain{Compiler: Compiler{Name: programName(compiler)}}
	if t.Name == "cl" {
		t.Family = MSVC
		if programName(filepath.Dir(compiler)) == "x86" {
			t.target = "i686-pc-windows-msvc"
		}
		return t
	}
	names := []string{t.Name}
	if strings.ContainsAny(compiler, `/\`) {
		compiler = absolute(dir, compiler)
	} else {
		compiler, _ = exec.LookPath(compiler)
	}
	if compiler != "" {
		compiler = realPath(compiler)
		t.prefix, names = filepath.Join(compiler, "..", ".."), append(names, programName(compiler))
	}
	for _, name := range names { // `cc` is a link to the real one, which may be a cross compiler too
		m := compilerName.FindStringSubmatch(name)
		if m == nil {
			continue
		}
		if strings.HasPrefix(m[2], "clang") {
			t.Family = LLVM
		} else if strings.HasPrefix(m[2], "g") && (runtime.GOOS != "darwin" || name != m[2]) { // Apple's gcc is clang
			t.Family = GCC
		}
		if t.target == "" && architecture.MatchString(m[1]) && (name == t.Name || !strings.HasPrefix(m[1], hostArchitecture)) {
			t.target = m[1]
		}
		t.Version = max(t.Version, number(m[3]))
	}
	if t.target != "" && t.Family == UnknownFamily {
		t.Family = GCC
	}
	if t.Family == GCC && t.Version == 0 && t.target != "" && t.prefix != "" {
		if versions, _ := os.ReadDir(filepath.Join(t.prefix, "lib", "gcc", t.target)); len(versions) == 1 {
			major, _, _ := strings.Cut(versions[0].Name(), ".")
			t.Version = number(major)
		}
	}
	t.Foreign = t.target == "" && !strings.HasPrefix(t.Name, hostArchitecture) && foreignName.MatchString(t.Name)
	return t
}

// hostArchitecture is how the names of native compilers start.
var hostArchitecture = func() string {
	names := map[string]string{"amd64": "x86_64", "arm64": "aarch64", "386": "i686", "ppc64le": "powerpc64le", "loong64": "loongarch64"}
	if name, ok := names[runtime.GOARCH]; ok {
		return name
	}
	return runtime.GOARCH
}()

// defaults returns the flags that give clang the compiler's target, and the defaults that it has with flags.
func (t toolchain) defaults(flags []string) (defaults []string) {
	if rest, ok := strings.CutPrefix(t.target, "riscv-"); ok {
		defaults = append(defaults, targetFlag+"riscv32-"+rest) // -march makes it 64 bits wide
	} else if t.target != "" {
		defaults = append(defaults, targetFlag+t.target)
	}
	if t.Family == GCC {
		defaults = append(defaults, gccDefaults(t.target, t.Version, flags)...)
	}
	return defaults
}

// addLibrary adds the folders of a cross compiler's C library to a command.
func (t toolchain) addLibrary(cmd *Command) {
	if t.target == "" || t.prefix == "" {
		return
	}
	for _, sysroot := range []string{t.target + "/sysroot", t.target + "/libc"} {
		if path := filepath.Join(t.prefix, sysroot); isDir(filepath.Join(path, "usr", "include")) {
			cmd.Flags = append(cmd.Flags, "--sysroot="+path)
			return
		}
	}
	add := func(folders ...string) bool {
		for _, folder := range folders {
			if path := filepath.Join(t.prefix, strings.ReplaceAll(folder, "*", t.target)); isDir(path) {
				cmd.Flags = append(cmd.Flags, "-idirafter"+path)
				return true
			}
		}
		return false
	}
	// These files of specs choose a variant of the library.
	cmd.Dropped = slices.DeleteFunc(cmd.Dropped, func(flag string) bool {
		return flag == specsFlag+"nano.specs" && add("*/include/newlib-nano", "lib/*/include/nano") ||
			flag == specsFlag+"picolibc.specs" && add("lib/picolibc/*/include", "picolibc/*/include", "picolibc/include")
	})
	// Clang finds the library of an installed compiler for Linux by itself.
	if (t.prefix != "/usr" || !strings.Contains(t.target, "linux")) && add("*/include", "lib/*/include") && bareMetal(t.target) {
		cmd.Flags = append(cmd.Flags, "-nostdlibinc") // for some targets, clang would look in /usr/include first
	}
}

package build

import (
	"regexp"
	"runtime"
	"strings"
)

// This file knows where gcc and clang give one target different types and defaults.

var bareMetalTarget = regexp.MustCompile(`^(?:avr|msp430)$|-(?:elf|eabi\w*|rtems[\d.]*|none)$`)

func bareMetal(target string) bool {
	return bareMetalTarget.MatchString(target) && !strings.Contains(target, "linux")
}

// gccDefaults returns the defaults of a gcc that are not clang's, as flags that the build's own override.
func gccDefaults(target string, version int, flags []string) (defaults []string) {
	switch {
	case !bareMetal(target):
	case strings.HasPrefix(target, "arm") && lastOf(flags, "-mabi=aapcs-linux", "-mabi=apcs-gnu", "-mabi=atpcs") == "":
		defaults = append(defaults, "-fshort-enums")
	case strings.HasPrefix(target, "msp430"):
		defaults = append(defaults, "-funsigned-char")
	case strings.HasPrefix(target, "xtensa"):
		defaults = append(defaults, "-funsigned-char", "-fshort-wchar")
	}
	if 0 < version && version < 10 {
		defaults = append(defaults, "-fcommon")
	}
	if 0 < version && version < 5 {
		defaults = append(defaults, "-std=gnu89")
	} else if 0 < version && version < 8 {
		defaults = append(defaults, "-std=gnu11")
	}
	return defaults
}

// gccTypes returns the family of integer types that headers/types.h is to set up, or "" if clang's will do.
func gccTypes(cmd Command) string {
	target := targetOf(cmd.Flags)
	switch {
	case cmd.Compiler.Family != GCC:
	case strings.HasPrefix(target, "avr"):
		return "AVR"
	case strings.HasPrefix(target, "xtensa") && bareMetal(target) &&
		(!strings.Contains(target, "-esp") || 0 < cmd.Compiler.Version && cmd.Compiler.Version < 11):
		return "NEWLIB_INT32"
	case bareMetal(target):
		return "NEWLIB"
	case lastOf(cmd.Flags, "-ffreestanding", "-fhosted") != "-ffreestanding": // the C library defines the types
	case strings.Contains(target, "musl"):
		return "MUSL"
	case strings.Contains(target, "linux") || target == "" && runtime.GOOS == "linux":
		return "GLIBC"
	}
	return ""
}

// gccArgs returns what else makes a clang compile as the build's gcc does. They go before the build's flags.
func gccArgs(cmd Command, clang int) (args []string) {
	if cmd.Compiler.Family != GCC {
		return nil
	}
	if strings.HasPrefix(targetOf(cmd.Flags), "avr") {
		args = append(args, "-Xclang", "-fno-bitfield-type-align")
	}
	if misalignsShort(cmd, clang) {
		args = append(args, "-Xclang", "-fpack-struct=1")
	}
	if cmd.Compiler.Version >= 15 && clang >= 18 {
		args = append(args, "-std=gnu23")
	}
	return args
}

// misalignsShort reports whether clang may align a short to 2 bytes, where AVR aligns nothing.
func misalignsShort(cmd Command, clang int) bool {
	return strings.HasPrefix(targetOf(cmd.Flags), "avr") && clang < 22
}

// gccCaveats lists the types that clang cannot be made to agree on.
func gccCaveats(cmd Command, clang int) (caveats []caveat) {
	c, target := cmd.Compiler, targetOf(cmd.Flags)
	if c.Family != GCC {
		return nil
	}
	has := func(prefix string) bool { return lastWith(cmd.Flags, prefix) != "" }
	differs := func(shows func([]byte) string) {
		caveats = append(caveats, caveat{c.Name, "the build's compiler " + c.Name + " may differ from clang", shows})
	}
	switch {
	case strings.HasPrefix(target, "msp430"), strings.HasPrefix(target, "xtensa") && (c.Version == 0 || c.Version > 13):
		differs(wideCharacter)
	case strings.HasPrefix(target, "avr") && (c.Version == 0 || c.Version >= 10) && !has("-mlong-double="):
		differs(longDouble)
	}
	if strings.HasPrefix(target, "avr") { // gcc derives more macros from -mmcu
		differs(anyName("__AVR_MEGA__", "__AVR_ENHANCED__", "__AVR_DEVICE_NAME__", "__AVR_HAVE_SPH__", "__AVR_HAVE_16BIT_SP__", "__AVR_SFR_OFFSET__"))
		if clang < 22 {
			differs(anyName("__AVR_ARCH__", "__AVR_HAVE_*", "__AVR_XMEGA__", "__AVR_TINY__", "__AVR_2_BYTE_PC__", "__AVR_3_BYTE_PC__"))
		}
	}
	if has("-mavx") || has("-march=") && !bareMetal(target) || strings.HasPrefix(target, "xtensa") {
		differs(anyName("__BIGGEST_ALIGNMENT__"))
	}
	packed := isOn(cmd.Flags, "-fpack-struct")
	if packed || misalignsShort(cmd, clang) {
		differs(anyName("aligned", "__aligned__", "_Alignas", "alignas"))
	}
	if strings.HasPrefix(target, "xtensa") {
		differs(unnamedBitField)
	} else if (packed || has("-fpack-struct=")) && !strings.HasPrefix(target, "avr") {
		differs(emptyBitField)
	}
	if has("-malign-double") {
		differs(longDouble)
	}
	if packed && has("-fpack-struct=") {
		caveats = append(caveats, notPassed("-fpack-struct", nil)) // clang lets the number win
	}
	if lastOf(cmd.Flags, "-mbig-endian", "-mlittle-endian") == "-mbig-endian" && strings.HasPrefix(target, "riscv") {
		caveats = append(caveats, notPassed("-mbig-endian", nil)) // most clangs ignore it
	}
	return caveats
}

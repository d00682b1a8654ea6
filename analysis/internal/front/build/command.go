package build

import (
	"slices"
)

// Command says how to compile one file.
type Command struct {
	File     string // absolute
	Dir      string // where the compiler runs
	Compiler Compiler
	Flags    []string // from the allow-list: one word each, with absolute paths
	Dropped  []string // the flags that are not passed on, in their usual spelling and with their operands
	Harmless []string // the flags and compilers that the user says do not change the code

	Source string // the compile_commands.json or compile_flags.txt behind it; empty if guessed
	Donor  string // the file whose entry it borrows, if File has none
	Object string // the object file that the entry writes, absolute; empty if unknown
	Root   string // if set, a header that is not found is looked for below this folder
}

// With returns the command with more flags. Relative paths in them start from dir.
func (c Command) With(dir string, flags []string) Command {
	added := filterFlags(dir, expandResponseFiles(dir, flags))
	c.Flags = slices.Concat(c.Flags, added.kept)
	c.Dropped = slices.Concat(c.Dropped, added.dropped)
	return c
}

// sameCode reports whether two commands differ only in what cannot change the code.
func (c Command) sameCode(other Command) bool {
	telling := func(c Command) []string { return slices.DeleteFunc(slices.Clone(c.Dropped), isHarmless) }
	return c.Compiler == other.Compiler && slices.Equal(c.Flags, other.Flags) && slices.Equal(telling(c), telling(other))
}

// lastOf returns the last of flags that is one of names, or "".
func lastOf(flags []string, names ...string) string {
	for _, flag := range slices.Backward(flags) {
		if slices.Contains(names, flag) {
			return flag
		}
	}
	return ""
}

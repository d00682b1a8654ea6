package build

import (
	"slices"
)

// Command says how to compile one file.
type Command struct {
	File    string   // absolute
	Dir     string   // where the compiler runs
	Flags   []string // from the allow-list: one word each, with absolute paths
	Dropped []string // the flags that were not passed on

	Source string // the compile_commands.json or compile_flags.txt behind it; empty if guessed
	Donor  string // the file whose entry it borrows, if File has none
	Object string // the object file that the entry writes, absolute; empty if unknown
	Root   string // if set, a header that is not found is looked for below this folder
}

// With returns the command with those of flags added that are on the allow-list.
// Relative paths in them start from dir.
func (c Command) With(dir string, flags []string) Command {
	added := filterFlags(dir, expandResponseFiles(dir, flags))
	c.Flags = slices.Concat(c.Flags, added.kept)
	c.Dropped = slices.Concat(c.Dropped, added.dropped)
	return c
}

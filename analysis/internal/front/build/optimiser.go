package build

import "bytes"

// OptimiserMacros returns the -D flags that give a text what it asks of the command's -O, in a build without that.
func (c Command) OptimiserMacros(text []byte) (flags []string) {
	private := emulate(c).private
	for _, name := range []string{"__OPTIMIZE__", "__OPTIMIZE_SIZE__"} {
		if private[name] != "" && bytes.Contains(text, []byte(name)) {
			flags = append(flags, "-D"+name)
		}
	}
	return flags
}

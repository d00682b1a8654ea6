package build

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// Marker starts the names of the functions that [Clang.Compile] adds. They have no
// debug info and no instruction but a return.
const Marker = "__fencepost_"

// wrapperName is what clang calls the text on its standard input.
const wrapperName = "<stdin>"

// wrapper returns C that includes the file, and then makes clang emit the
// functions that it would leave out because nothing calls them.
//
// A weakref names its target in a string, and so does no harm if the function
// turns out to be under a false #if. Mentioning the weakref makes clang emit the
// target without taking its address. "#pragma weak" is as tolerant, and turns a
// C99 inline definition into one that is emitted. The mentions are in a static
// function so that they come after all real uses, which know the functions' types.
func wrapper(files *sources, cmd Command, forced []string) []byte {
	var b bytes.Buffer
	for _, header := range forced {
		b.WriteString(includeLine(header))
	}
	b.WriteString(includeLine(cmd.File))
	definitions := userDefinitions(files, cmd)
	if len(definitions) == 0 {
		return b.Bytes()
	}
	b.WriteString("#undef static\n#undef void\n#undef __attribute__\n")
	for i, d := range definitions {
		if d.inline {
			fmt.Fprintf(&b, "#ifndef %s\n#pragma weak %[1]s\n#endif\n", d.name)
		}
		fmt.Fprintf(&b, "static void %s%d(void) __attribute__((__weakref__(\"%s\")));\n", Marker, i, d.name)
	}
	fmt.Fprintf(&b, "__attribute__((__nodebug__)) static void %suses(void) {\n", Marker)
	for i := range definitions {
		fmt.Fprintf(&b, "(void)%s%d;\n", Marker, i)
	}
	fmt.Fprintf(&b, "}\n__attribute__((__nodebug__, __used__)) static void %skeep(void) { (void)%[1]suses; }\n", Marker)
	return b.Bytes()
}

// includeLine returns "" for a path that #include cannot spell.
func includeLine(path string) string {
	if strings.ContainsAny(path, "\"\r\n") || strings.Contains(path, "??") {
		return ""
	}
	return `#include "` + path + "\"\n"
}

// userDefinitions lists what may be a function in the file or in the user's
// headers that it may include.
func userDefinitions(files *sources, cmd Command) []definition {
	var all []definition
	index := map[string]int{}
	walkIncludes(cmd, func(path string) (outline, bool) {
		text, err := files.read(path)
		if err != nil {
			return outline{}, false
		}
		found := scan(text)
		for _, d := range found.definitions {
			if i, ok := index[d.name]; ok {
				all[i].inline = all[i].inline || d.inline
			} else {
				index[d.name] = len(all)
				all = append(all, d)
			}
		}
		return found, true
	})
	return all
}

// walkIncludes calls open once on cmd.File and on each path where a header of
// the user's may be; open reports whether there is such a file.
func walkIncludes(cmd Command, open func(path string) (outline, bool)) {
	var quoted, angled []string
	for _, flag := range cmd.Flags {
		if dir, ok := strings.CutPrefix(flag, "-iquote"); ok {
			quoted = append(quoted, dir)
		} else if dir, ok := strings.CutPrefix(flag, "-I"); ok && !installedDir(dir) {
			angled = append(angled, dir)
		}
	}
	const maxDepth = 200 // as in clang
	exists := map[string]bool{}
	var visit func(path string, depth int) bool
	visit = func(path string, depth int) bool {
		if found, seen := exists[path]; seen || depth > maxDepth || len(exists) > 1<<16 {
			return found
		}
		file, found := open(path)
		exists[path] = found
		for _, inc := range file.includes {
			dirs := angled
			if inc.quoted {
				dirs = slices.Concat([]string{filepath.Dir(path)}, quoted, angled)
			}
			for _, dir := range dirs {
				if visit(absolute(dir, inc.name), depth+1) {
					break
				}
			}
		}
		return found
	}
	visit(cmd.File, 0)
}

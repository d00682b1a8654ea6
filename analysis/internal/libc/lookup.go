package libc

import (
	"embed"
	"io/fs"
	"iter"
	"strings"
	"sync"
)

//go:embed models/*.txt
var tables embed.FS

// entries yields each name of the tables, with the text after its line's first
// parenthesis. An indented line continues the one before.
func entries() iter.Seq2[string, string] {
	return func(yield func(name, text string) bool) {
		files, _ := fs.Glob(tables, "models/*.txt") // neither call can fail on embedded files
		for _, file := range files {
			data, _ := tables.ReadFile(file)
			for line := range strings.Lines(strings.ReplaceAll(string(data), "\n ", " ")) {
				if line[0] == '#' {
					continue
				}
				names, text, _ := strings.Cut(line, "(")
				for name := range strings.FieldsSeq(names) {
					if !yield(name, text) {
						return
					}
				}
			}
		}
	}
}

// index holds the entries of each name. Of several, the one with the most parameters is the last.
var index = sync.OnceValue(func() map[string][]string {
	texts := make(map[string][]string, 2048)
	for name, text := range entries() {
		texts[name] = append(texts[name], text)
	}
	return texts
})

var parsed sync.Map // name -> *Model

// Lookup returns the model of a function by its name in the IR, or nil. The
// model is shared and must not be changed. Its Name is the one that the
// programmer wrote: "sscanf" for "__isoc99_sscanf".
func Lookup(name string) *Model {
	name = plainName(name)
	texts, found := index()[name]
	// An intrinsic's name ends in the types that it is overloaded on.
	for !found && strings.HasPrefix(name, "llvm.") {
		name = name[:strings.LastIndexByte(name, '.')]
		texts, found = index()[name]
	}
	if !found {
		return nil
	}
	if m, ok := parsed.Load(name); ok {
		return m.(*Model)
	}
	var m *Model
	for _, text := range texts {
		longer, err := parse(sourceName(name), text)
		if err != nil {
			panic(err) // a test parses every entry
		}
		longer.Errno = !strings.HasPrefix(name, "llvm.")
		longer.Shorter, m = m, longer
	}
	parsed.Store(name, m)
	return m
}

// plainName removes what headers and compilers add to a function's name.
func plainName(name string) string {
	// Darwin's headers give labels such as "\01_fopen$UNIX2003".
	for _, mark := range []string{"\x01", `\01`} {
		if label, ok := strings.CutPrefix(name, mark); ok {
			name, _, _ = strings.Cut(strings.TrimPrefix(label, "_"), "$")
		}
	}
	for _, prefix := range []string{"__builtin_", "__isoc99_", "__isoc23_", "_IO_"} {
		name = strings.TrimPrefix(name, prefix)
	}
	return name
}

func sourceName(name string) string {
	if base, ok := strings.CutSuffix(name, "_chk"); ok {
		return strings.TrimPrefix(base, "__")
	}
	if base, ok := strings.CutPrefix(name, "llvm."); ok {
		name, _, _ = strings.Cut(base, ".")
	}
	return name
}

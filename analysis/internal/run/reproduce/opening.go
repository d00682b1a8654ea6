package reproduce

import (
	"path/filepath"
	"slices"
	"strings"

	"fencepost/analysis/internal/run/machine"
)

// opening says what the program shows, how to build it and what to expect.
func (w *writer) opening(r *Reproducer) code {
	command := "clang -g -fsanitize=address,undefined r.c"
	for _, arg := range r.Args {
		command += " " + shellWord(arg)
	}
	expect := "The sanitizers should stop it at " + r.Stops[0].String() + "."
	if len(r.Stops) > 1 {
		var earlier []string
		for _, place := range r.Stops[1:] {
			earlier = append(earlier, place.String())
		}
		expect += " On its way it also fails at " + strings.Join(earlier, ", ") + ". They stop at the first fault, so mend that to see this one."
	}
	lines := code{"Fencepost wrote this program to show the finding", "", "  " + w.Title, "", "Save it as r.c, and run", "", "  " + command + " -o r && ./r"}
	for _, paragraph := range append([]string{expect}, w.notes...) {
		lines.section(wrap(paragraph))
	}
	out := code{"/*"}
	for _, line := range lines {
		out = append(out, strings.TrimRight(" * "+inComment(line), " "))
	}
	return append(out, " */")
}

func wrap(paragraph string) (lines code) {
	const width = 100
	for word := range strings.FieldsSeq(paragraph) {
		if n := len(lines) - 1; n >= 0 && len(lines[n])+len(word) < width {
			lines[n] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// directive returns the line that does what a flag does, or "".
func directive(flag string) string {
	if header, ok := strings.CutPrefix(flag, "-include"); ok {
		return include(header)
	}
	if name, ok := strings.CutPrefix(flag, "-U"); ok {
		return "#undef " + name
	}
	macro, ok := strings.CutPrefix(flag, "-D")
	if !ok || strings.HasSuffix(strings.TrimSpace(macro), `\`) || strings.Contains(macro, "/*") {
		return "" // as a line, it could swallow the next
	}
	name, value, hasValue := strings.Cut(macro, "=")
	if !hasValue {
		value = "1"
	}
	return strings.TrimSpace("#define " + name + " " + value)
}

// include has no escapes to work with, only the choice of delimiters.
func include(path string) string {
	switch path = filepath.ToSlash(path); {
	case strings.ContainsAny(path, "\r\n") || strings.Contains(path, `"`) && strings.Contains(path, ">"):
		refuse("no #include can name %q", path)
	case strings.Contains(path, `"`):
		return "#include <" + path + ">"
	}
	return `#include "` + path + `"`
}

// args returns the flags that no line of the program can stand for, and the other files with theirs.
func (w *writer) args() (args []string) {
	for _, f := range w.files() {
		for _, flag := range f.Flags {
			if (f != w.File || directive(flag) == "") && !slices.Contains(args, flag) {
				args = append(args, flag)
			}
		}
	}
	for _, f := range w.others {
		args = append(args, f.Path)
	}
	for _, s := range w.standIns {
		if s.renamed && slices.ContainsFunc(w.others, func(f *File) bool { return slices.Contains(f.Uses, s.symbol) }) {
			args = append(args, "-D"+s.name+"="+s.cName())
		}
	}
	return args
}

// inclusion brings in the file, as its compile command has it.
func (w *writer) inclusion() (out code) {
	var macros, headers, renames code
	for _, flag := range w.File.Flags {
		if line := directive(flag); strings.HasPrefix(line, "#include") {
			headers = append(headers, line)
		} else if line != "" {
			macros = append(macros, line)
		}
	}
	for _, s := range w.standIns {
		if !s.renamed {
			continue
		}
		if len(w.others) > 0 {
			renames.add("#undef %s", s.name)
		}
		renames.add("#pragma redefine_extname %s %s", s.name, s.cName())
	}
	out.section(headed("The macros of the file's compile command.", macros))
	out.section(headed("Calls of these functions go to the stand-ins below.", renames))
	out.section(w.leniency())

	file := slices.Concat(headers, code{include(w.File.Path)})
	if slices.Contains(w.File.Defines, "main") {
		file = slices.Concat(code{"#define main " + renamedMain}, file, code{"#undef main"})
	}
	for _, name := range w.File.Inline {
		file.add("extern __typeof__(%s) %[1]s;", name)
		file.explain("an inline function needs this to be emitted")
	}
	out.section(file)
	return out
}

var endOfLeniency = code{"#ifdef __clang__", "#pragma clang attribute pop", "#endif"}

// leniency keeps old C compiling, and other undefined behaviour from ending the run early.
func (w *writer) leniency() code {
	checks := `"bool", "float-cast-overflow", "function", "nonnull-attribute", "pointer-overflow", "vla-bound"`
	f := w.journal.Fault
	if f.Problem != machine.Wrap {
		checks += `, "shift", "signed-integer-overflow"`
	}
	if straddlesEnd(f) {
		w.note("AddressSanitizer misses an unaligned access that starts inside its object, so the report may be of the alignment.")
	} else {
		checks += `, "alignment"`
	}
	return code{
		comment("Neither a warning nor other undefined behaviour is to get in the way."),
		"#ifdef __clang__",
		`#pragma clang diagnostic ignored "-Weverything"`,
		"#pragma clang attribute push(__attribute__((no_sanitize(" + checks + "))), apply_to = function)",
		"#else",
		`#pragma GCC diagnostic ignored "-Wimplicit-function-declaration"`,
		`#pragma GCC diagnostic ignored "-Wimplicit-int"`,
		`#pragma GCC diagnostic ignored "-Wint-conversion"`,
		`#pragma GCC diagnostic ignored "-Wincompatible-pointer-types"`,
		"#endif",
	}
}

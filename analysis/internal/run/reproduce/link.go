package reproduce

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
)

// findFiles lists the other files whose code the run executes, or whose initial values it uses.
func (w *writer) findFiles() {
	add := func(symbol ir.Symbol) {
		if f := w.Program.Home(symbol); f != nil && !slices.Contains(w.files(), f) {
			w.others = append(w.others, f)
		}
	}
	for _, fn := range w.journal.Entered {
		if !w.isDefined(fn.Decl.Symbol) || slices.Contains(w.File.Weak, fn.Decl.Symbol) {
			add(fn.Decl.Symbol)
		}
		for _, v := range fn.Values {
			if v.Op != ir.OpGlobal || !v.Global.External {
				continue
			}
			if g := w.Program.Global(v.Global.Symbol); g != nil && len(g.Init) > 0 {
				add(g.Symbol)
			}
		}
	}
}

func (w *writer) files() []*File { return append([]*File{w.File}, w.others...) }

// isDefined reports whether the files that are compiled define a symbol.
func (w *writer) isDefined(symbol ir.Symbol) bool {
	home := w.Program.Home(symbol)
	return slices.ContainsFunc(w.files(), func(f *File) bool { return f == home || slices.Contains(f.Defines, symbol) })
}

// isLibrary reports whether a library is expected to define a function.
func (w *writer) isLibrary(symbol ir.Symbol) bool {
	name := string(symbol)
	return w.Program.Home(symbol) == nil &&
		(libc.Lookup(name) != nil || isRedirected(name) || slices.ContainsFunc(w.files(), func(f *File) bool { return f.InSystemHeader(name) }))
}

// isRedirected reports whether glibc's headers give the name to a function that C calls by another.
func isRedirected(name string) bool {
	return slices.ContainsFunc([]string{"__isoc", "__xpg_", "__posix_", "__sysv_"}, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}

// symbol returns the name by which the program's own code gets at a function or a variable.
func (w *writer) symbol(symbol ir.Symbol) string {
	name, home := cName(symbol), w.Program.Home(symbol)
	switch isStatic := name != string(symbol); {
	case symbol == "main" && w.isDefined(symbol) && home == w.File:
		return renamedMain
	case symbol == w.entry.Decl.Symbol:
		return w.entry.Decl.Name
	case home == w.File && identifier.MatchString(name):
		return name
	case isStatic && home != w.File:
		refuse("'%s' is static in another file", name)
	case strings.HasPrefix(name, "literal."):
		refuse("a pointer to one of its literals")
	}
	if w.aliases[symbol] == "" {
		w.aliases[symbol] = w.fresh("fencepost_for_" + name)
	}
	return w.aliases[symbol]
}

// undefined returns what the files use and do not define.
func (w *writer) undefined() (symbols []ir.Symbol) {
	for _, f := range w.files() {
		symbols = append(symbols, f.Uses...)
	}
	for symbol := range w.aliases {
		symbols = append(symbols, symbol)
	}
	slices.Sort(symbols)
	return slices.DeleteFunc(slices.Compact(symbols), func(s ir.Symbol) bool {
		return w.isDefined(s) || cName(s) != string(s) || s == "main" || w.standInFor(s) != nil
	})
}

// linked declares the names that [writer.symbol] gave out, and defines what the linker would miss.
// A label gives each its symbol, so that it need not agree with the file's declaration, whose type is not known.
func (w *writer) linked() (out code) {
	var variables, stubs, optional code
	defined := map[ir.Symbol]bool{}
	for _, symbol := range w.undefined() {
		name, g := string(symbol), w.Program.Global(symbol)
		switch {
		case g != nil && (isStream(symbol) || name == "environ" || strings.HasPrefix(name, "__") && w.aliases[symbol] == ""):
			if !isStream(symbol) {
				optional.add("__asm__(\".weak \" %s);", w.label(name))
			}
		case g == nil && w.isLibrary(symbol):
			if libc.Lookup(name) == nil && !mathName.MatchString(name) || isRare(name) {
				optional.add("__asm__(\".weak \" %s);", w.label(name))
			}
		case g != nil && g.Optional && w.aliases[symbol] == "":
		case g != nil:
			typ := "char"
			if slices.ContainsFunc(w.files(), func(f *File) bool { return f.IsThreadLocal(symbol) }) {
				typ = "__thread char"
			}
			variables.add("%s %s[%d] __asm__(%s) __attribute__((aligned(16))) = {0};", typ, w.symbol(symbol), max(w.globalSize(g), 1), w.label(name))
			defined[symbol] = true
		default:
			stubs.add("%s(%s, %s)", w.helper("STUB"), w.symbol(symbol), quote(name))
			defined[symbol] = true
		}
	}
	// gcc links the mathematical library only if it is told to, but the sanitizers load it.
	for _, name := range w.File.Named {
		if symbol := ir.Symbol(name); mathName.MatchString(name) && w.File.InSystemHeader("isnan") && !w.isDefined(symbol) && w.standInFor(symbol) == nil {
			optional.add("__asm__(\".weak \" %s);", w.label(name))
		}
	}
	var declared code
	for _, symbol := range slices.Sorted(maps.Keys(w.aliases)) {
		switch name := cName(symbol); {
		case defined[symbol]:
		case name != string(symbol):
			w.notes = append(w.notes, "It sets the static local '"+name+"' by the symbol that clang gives it, so gcc cannot build it.")
			declared.add("extern char %s[];", w.aliases[symbol])
			declared.add("__asm__(\".set \" %s \", \" %s);", w.label(w.aliases[symbol]), w.label(strings.Replace(name, "#", ".", 1)))
		case w.Program.Global(symbol) != nil:
			declared.add("extern char %s[] __asm__(%s);", w.aliases[symbol], w.label(name))
		default:
			declared.add("void %s(void) __asm__(%s);", w.aliases[symbol], w.label(name))
		}
	}
	out.section(headed("Names for what the file does not let this code name.", declared))
	out.section(headed("The variables that are declared and not defined. They start as zeros, as they do in the run.", variables))
	out.section(headed("The functions that are declared and not defined, and that the run does not call.", stubs))
	out.section(headed("The program links even where no library has these.", optional))
	return out
}

var mathName = regexp.MustCompile(`^(?:a?(?:sin|cos|tan)h?|atan2|exp(?:2|m1)?|log(?:2|10|1p|b)?|pow|sqrt|cbrt|hypot|erfc?|[lt]gamma|` +
	`ceil|floor|trunc|l{0,2}(?:round|rint)|nearbyint|fmod|remainder|fmin|fmax|fdim|fma|nextafter)[fl]?$`)

func (w *writer) label(symbol string) string { return w.helper("SYMBOL") + "(" + quote(symbol) + ")" }

func headed(title string, lines code) code {
	if len(lines) == 0 {
		return nil
	}
	return append(code{comment("%s", title)}, lines...)
}

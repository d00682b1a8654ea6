package reproduce

import (
	"fmt"
	"slices"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/script"
)

// renamedMain is what the file's own main is called in the program.
const renamedMain = "fencepost_file_main"

// main sets up the state that the run starts in, and makes the call.
func (w *writer) main() (out code) {
	var body, arguments code
	body.section(w.makeObjects())
	body.section(w.setGlobals())
	body.section(w.input)
	call := w.call(&arguments)
	if w.stack.matters {
		arguments.add("%s(%s);", w.helper("fill_stack"), character(w.stack.filler))
		arguments.explain("the run reads uninitialised locals")
	}
	body.section(append(arguments, call+";"))
	body.add("%s();", w.helper("survived"))
	if slices.ContainsFunc(w.others, func(f *File) bool { return slices.Contains(f.Defines, "main") }) {
		out = code{comment("Another file has the program's main, so the run comes before that.")}
		out.block("__attribute__((constructor)) static void fencepost_run(void)", body)
		return out
	}
	out.block("int main(void)", append(body, "return 0;"))
	return out
}

// parameter returns the variable that a parameter is, or one without a type if it is only a part of one.
func (w *writer) parameter(p *ir.Value) ir.Var {
	if p.Var != nil {
		return *p.Var
	}
	for _, v := range w.entry.Blocks[0].Values {
		if v.Op == ir.OpStore && v.Args[1] == p && v.Args[0].Op == ir.OpAlloca {
			if home := v.Args[0].Var; home != nil && home.Type != nil && home.Type.Kind < ir.CArray && home.Type.Size == v.Size {
				return *home
			}
		}
	}
	return ir.Var{Name: fmt.Sprintf("argument%d", p.Int+1)}
}

// isAsWritten reports whether a parameter of the IR is one of C.
func (w *writer) isAsWritten(p *ir.Value) bool {
	t := w.parameter(p).Type
	if p.Flags&ir.ByValue != 0 {
		return t != nil && w.canName(t) && w.Script.Args[p.Int].Object != 0
	}
	return t != nil && t.Kind < ir.CArray
}

// parameters returns those that the call gives. It leaves out the place for a large result if C can make the call.
func (w *writer) parameters() []*ir.Value {
	params, result := w.entry.Params, w.entry.Result
	if len(params) > 0 && result != nil && result.Kind > ir.CArray && params[0].Size == result.Size && params[0].Flags&ir.ByValue == 0 &&
		!w.isAsWritten(params[0]) && !slices.ContainsFunc(params[1:], func(p *ir.Value) bool { return !w.isAsWritten(p) }) {
		return params[1:]
	}
	return params
}

// call returns the call of the first function, and declares its arguments.
func (w *writer) call(out *code) string {
	name := w.symbol(w.entry.Decl.Symbol)
	var args, types []string
	asWritten := true
	for _, p := range w.parameters() {
		v, given := w.parameter(p), w.Script.Args[p.Int]
		typ, value := machineType(p.Type), w.value(given, p.Type, v.Type != nil && v.Type.Kind == ir.CUnsigned)
		switch isPlain := w.isAsWritten(p); {
		case p.Flags&ir.ByValue != 0 && isPlain:
			typ, value = v.Type.Name, "*"+value
		case p.Flags&ir.ByValue != 0:
			typ = "struct " + w.fresh("fencepost_by_value")
			out.add("%s { char bytes[%d]; };", typ, p.Size)
			asWritten, value = false, fmt.Sprintf("*(%s *)%s", typ, value)
		case !isPlain: // it is the place for the result, or a part of a struct that goes in registers
			asWritten = false
		case p.Type.Kind != ir.Ptr:
			local, declared := w.fresh(v.Name), typ
			if w.canName(v.Type) {
				declared = v.Type.Name
			}
			out.add("%s = %s;", declare(declared, local), value)
			out.explain("the argument '%s'", v.Name)
			value = local
		case given.Object == 0 && given.Func == "":
			value += " " + comment("%s", v.Name)
		}
		args, types = append(args, value), append(types, typ)
	}
	if !asWritten {
		out.add("void (*volatile fencepost_call)(%s) = (void *)%s;", strings.Join(types, ", "), name)
		out.explain("structs are given in the parts that the machine passes")
		name = "fencepost_call"
	}
	return name + "(" + strings.Join(args, ", ") + ")"
}

// value returns a value of the script as one of a type.
func (w *writer) value(v script.Value, t ir.Type, unsigned bool) string {
	switch {
	case t.Kind == ir.Ptr:
		return w.pointer(v)
	case v.Object != 0 || v.Func != "":
		return "(" + machineType(t) + ")" + w.pointer(v)
	case t.IsFloat():
		return float(v.Bits, t)
	case t.Kind != ir.Int:
		return "0"
	}
	return integer(v.Bits, t, unsigned)
}

// globals returns those of the script that the program sets. The library's streams stay what they are.
func (w *writer) globals() []script.Global {
	return slices.DeleteFunc(slices.Clone(w.Script.Globals), func(g script.Global) bool {
		return isStream(g.Symbol) || w.Program.Global(g.Symbol) == nil
	})
}

func isStream(symbol ir.Symbol) bool {
	return slices.Contains([]ir.Symbol{"stdin", "stdout", "stderr", "__stdinp", "__stdoutp", "__stderrp"}, symbol)
}

func (w *writer) setGlobals() (out code) {
	for _, given := range w.globals() {
		g, name := w.Program.Global(given.Symbol), w.symbol(given.Symbol)
		t, size := target{bytes: "(char *)&" + name}, w.globalSize(g)
		if name == g.Name && !g.Constant {
			t.name, t.typ = name, g.Type
		}
		var lines code
		if isScalar := t.typ != nil && t.typ.Kind < ir.CArray; len(g.Init) > 0 && !(isScalar && len(given.Contents) > 0) {
			lines.add("__builtin_memset(%s, 0, %d);", t.bytes, size)
		}
		if lines = append(lines, w.lay(t, given.Contents, 0, size)...); len(lines) > 0 {
			lines[0] += " " + comment("the run starts with this in '%s'", g.Name)
		}
		out = append(out, lines...)
	}
	return out
}

// globalSize returns the bytes of a variable; if that is not known, as many as the run needs.
func (w *writer) globalSize(g *ir.Global) int64 {
	if g.Extent() >= 0 {
		return g.Extent()
	}
	if g.Type != nil && g.Type.Size > 0 {
		return g.Type.Size
	}
	var size int64
	for o, touched := range w.journal.Touched {
		if o.Symbol() == g.Symbol {
			size = touched.High
		}
	}
	for _, given := range w.Script.Globals {
		if _, high := w.extent(given.Contents); given.Symbol == g.Symbol {
			size = max(size, high)
		}
	}
	return size + slack
}

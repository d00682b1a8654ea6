package difftest

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// buffer is a pointer to elements, with the length that the program believes
// in. Later statements may make the belief false.
type buffer struct {
	pointer, length, elem string
	heap                  bool // pointer and length are variables
}

type paramKind int

const (
	number paramKind = iota
	span             // a pointer and a length
	cell             // a pointer to an int
	vec              // a pointer to a struct vec
)

type param struct {
	kind paramKind
	elem string
}

const maxCallDepth = 3

func (f *function) declareParams() (decls []string) {
	scalar := func() string {
		typ := f.integerType()
		name := f.addScalar(typ, f.generator.name("v"))
		decls = append(decls, typ+" "+name)
		return name
	}
	pointer := func(elem string) string {
		name := f.generator.name("p")
		decls = append(decls, elem+" *"+name)
		return name
	}
	kinds := []paramKind{number, span, span, cell, vec}
	if f.depth == 0 {
		kinds = []paramKind{number, number, number, cell}
	}
	f.params = []param{{kind: number}}
	for range 1 + f.IntN(2) {
		f.params = append(f.params, param{pick(f.generator, kinds...), pick(f.generator, "int", "char")})
	}
	for _, p := range f.params {
		switch p.kind {
		case number:
			scalar()
		case span:
			f.buffers = append(f.buffers, buffer{pointer: pointer(p.elem), length: scalar(), elem: p.elem})
		case cell:
			f.buffers = append(f.buffers, buffer{pointer: pointer("int"), length: "1", elem: "int"})
		case vec:
			f.vecs = append(f.vecs, pointer("struct vec"))
		}
	}
	return decls
}

func (f *function) call() string {
	if f.depth == maxCallDepth {
		return "unseen()"
	}
	if len(f.helpers) == 0 || !f.oneIn(2+f.depth) && len(f.helpers) < 3 {
		helper := f.function(f.depth + 1)
		f.helpers = append(f.helpers, helper)
	}
	callee := f.helpers[max(f.IntN(len(f.helpers)), f.IntN(len(f.helpers)))]
	var args []string
	for _, p := range callee.params {
		switch p.kind {
		case number:
			args = append(args, f.expr(f.IntN(2)))
		case span:
			b := f.buffer(p.elem)
			args = append(args, b.pointer, b.length+pick(f.generator, "", "", "", "", " - 1", " + 1"))
		case cell:
			args = append(args, "ADR("+pick(f.generator, f.intVariable, f.intVariable, f.global)()+")")
		case vec:
			args = append(args, f.vec())
		}
	}
	return callee.name + "(" + strings.Join(args, ", ") + ")"
}

// declare adds a local, whose new name replaces each %s or %[1]s.
func (f *function) declare(format, prefix string) string {
	name := f.generator.name(prefix)
	f.decls = append(f.decls, fmt.Sprintf(format, name))
	return name
}

func (g *generator) declareGlobal(format string) string {
	name := g.name("g") + "@"
	g.outer = append(g.outer, pick(g, "static ", "static ", "static ", "")+fmt.Sprintf(format, name))
	return name
}

// sharedGlobal declares a global once for the whole program.
func (g *generator) sharedGlobal(format string) string {
	if g.shared[format] == "" {
		g.shared[format] = g.declareGlobal(format)
	}
	return g.shared[format]
}

func (f *function) addScalar(typ, name string) string {
	f.scalars, f.types[name] = append(f.scalars, name), typ
	if typ == "int" {
		f.ints = append(f.ints, name)
	}
	return name
}

func (f *function) declareScalar(typ, value string) string {
	return f.addScalar(typ, f.declare(typ+" %s = "+value+";", "v"))
}

func (f *function) declarePointer(elem, value string) string {
	return f.declare(elem+" *%s = "+value+";", "p")
}

func (f *function) scalar() string { return pick(f.generator, f.scalars...) }

func (f *function) intVariable() string {
	if len(f.ints) == 0 || f.oneIn(3) {
		return f.declareScalar("int", "0")
	}
	return pick(f.generator, f.ints...)
}

func (f *function) global() string {
	if len(f.globals) == 0 || f.oneIn(5) {
		f.globals = append(f.globals, f.declareGlobal("int %s = "+strconv.Itoa(f.IntN(3))+";"))
	}
	return pick(f.generator, f.globals...)
}

func (f *function) elementType() string {
	if len(f.buffers) > 0 && !f.oneIn(4) {
		return pick(f.generator, f.buffers...).elem
	}
	return pick(f.generator, "int", "int", "int", "char", "unsigned char", "short", "long")
}

// reuse mostly returns one of the buffers that fit, if there is one.
func (f *function) reuse(list []buffer, fits func(buffer) bool) (buffer, bool) {
	list = slices.DeleteFunc(slices.Clone(list), func(b buffer) bool { return !fits(b) })
	if len(list) == 0 || f.oneIn(1+2*len(list)) {
		return buffer{}, false
	}
	return pick(f.generator, list...), true
}

func (f *function) buffer(elem string) buffer {
	fits := func(b buffer) bool { return b.elem == elem }
	b, ok := f.reuse(f.buffers, fits)
	if ok {
		return b
	}
	n := pick(f.generator, 2, 4, 4, 5, 6, 8, 8, 9, 12, 16)
	b = buffer{elem: elem, length: strconv.Itoa(n)}
	array := fmt.Sprintf("%s %%[1]s[%d]", elem, n)
	switch f.IntN(10) {
	case 0, 1:
		return f.heap(elem)
	case 2:
		b.length = f.declareCount()
		b.pointer = "OBJ(" + f.declare(elem+" %[1]s["+b.length+"]; JUNK(%[1]s)", "a") + ")"
	case 3:
		if shared, ok := f.reuse(f.arrays, fits); ok {
			b = shared
			break
		}
		b.pointer = "OBJ(" + f.declareGlobal(array+" = "+f.initialiser(elem, n)+";") + ")"
		f.arrays = append(f.arrays, b)
	case 4:
		b.pointer = "OBJ(" + f.declare(array+"; JUNK(%[1]s)", "a") + ")"
	case 5:
		return f.member(elem)
	default:
		b.pointer = "OBJ(" + f.declare(array+" = "+f.initialiser(elem, n)+";", "a") + ")"
	}
	f.buffers = append(f.buffers, b)
	return b
}

func (f *function) declareCount() string {
	return f.declareScalar(f.integerType(), "("+f.scalar()+" & "+pick(f.generator, "3", "7", "15")+") + 1")
}

func (f *function) heap(elem string) buffer {
	b, ok := f.reuse(f.buffers, func(b buffer) bool { return b.heap && b.elem == elem })
	if ok {
		return b
	}
	b = buffer{elem: elem, length: f.declareCount(), heap: true}
	call := pick(f.generator, "malloc(%s * sizeof(%s))", "calloc(%s, sizeof(%s))")
	b.pointer = f.declarePointer(elem, fmt.Sprintf(call, b.length, elem))
	f.buffers = append(f.buffers, b)
	return b
}

func (f *function) table() buffer {
	n := 2 + f.IntN(5)
	format := fmt.Sprintf("%sint %%s[%d] = %s;", pick(f.generator, "const ", ""), n, f.initialiser("int", n))
	return buffer{pointer: "OBJ(" + f.declareGlobal(format) + ")", length: strconv.Itoa(n)}
}

func (f *function) grid() (pointer, rows, cols string) {
	rows, cols = strconv.Itoa(2+f.IntN(3)), strconv.Itoa(2+f.IntN(4))
	format := "int %s[" + rows + "][" + cols + "] = {0};"
	if f.oneIn(3) {
		return "OBJ(" + f.declareGlobal(format) + ")", rows, cols
	}
	return "OBJ(" + f.declare(format, "a") + ")", rows, cols
}

func (f *function) vec() string {
	if len(f.vecs) == 0 || f.oneIn(1+2*len(f.vecs)) {
		var pointer string
		switch f.IntN(7) {
		case 6:
			pointer = "ADD(" + f.member("struct vec").pointer + ", " + f.scalar() + " & " + pick(f.generator, "1", "1", "3") + ")"
		case 0:
			pointer = "ADR(" + f.declareGlobal("struct vec %s = {0};") + ")"
		case 1:
			pointer = f.declarePointer("struct vec", "calloc(1, sizeof(struct vec))")
		case 2:
			pointer = "ADD(OBJ(" + f.declare("struct vec %s[2] = {0};", "a") + "), " + f.scalar() + " & 1)"
		case 3:
			pointer = f.declarePointer("struct vec", "ADR("+f.declare("struct vec %s = {2};", "s")+")")
		default:
			b := f.buffer("int")
			pointer = "ADR(" + f.declare("struct vec %s = {.len = "+b.length+", .data = "+b.pointer+"};", "s") + ")"
		}
		f.vecs = append(f.vecs, pointer)
	}
	return pick(f.generator, f.vecs...)
}

// initialiser gives at most n elements; a string may fill its array and lose its terminator.
func (g *generator) initialiser(elem string, n int) string {
	switch elem {
	case "char":
		return g.text(n)
	case "struct vec":
		return "{{1}}"
	}
	values := make([]string, 1+g.IntN(min(n, 6)))
	for i := range values {
		values[i] = strconv.Itoa(g.IntN(6))
	}
	return "{" + strings.Join(values, ", ") + "}"
}

func (g *generator) text(longest int) string {
	return strconv.Quote("ab cabbac aabbcc"[:g.IntN(longest+1)])
}

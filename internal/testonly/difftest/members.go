package difftest

import (
	"fmt"
	"strconv"
	"strings"
)

// declareStruct adds a type with the members, and returns its name.
func (g *generator) declareStruct(members ...string) string {
	name := "struct " + g.name("t") + "@"
	g.outer = append(g.outer, name+" { "+strings.Join(members, "; ")+"; };")
	return name
}

// holder returns a pointer to a new object of a type, and whether that pointer is a constant.
func (f *function) holder(typ, value string) (pointer string, constant bool) {
	switch f.IntN(7) {
	case 0, 1:
		return "ADR(" + f.declareGlobal(typ+" %s = "+value+";") + ")", true
	case 2:
		return f.declarePointer(typ, "calloc(1, sizeof("+typ+"))"), false
	case 3:
		return "ADD(OBJ(" + f.declare(typ+" %s[2] = {"+value+"};", "a") + "), " + pick(f.generator, "0", "1") + ")", false
	}
	return "ADR(" + f.declare(typ+" %s = "+value+";", "s") + ")", false
}

// member returns an array that is a member of a struct: first, last or in between,
// and at times behind a pointer of its own.
func (f *function) member(elem string) buffer {
	n := pick(f.generator, 2, 2, 3, 4, 6, 8)
	array, before, after := fmt.Sprintf("%s a[%d]", elem, n), elem+" before[2]", elem+" after[4]"
	members := pick(f.generator, []string{array, after}, []string{before, array}, []string{before, array, after}, []string{"int n", array, "int *p", after})
	pointer, constant := f.holder(f.declareStruct(members...), "{.a = "+f.initialiser(elem, n)+"}")
	b := buffer{pointer: "PART(" + pointer + ", a)", length: strconv.Itoa(n), elem: elem}
	switch {
	case constant && f.oneIn(2):
		b.pointer = f.declareGlobal(elem + " *%s = LATE(" + b.pointer + ");")
	case f.oneIn(3):
		b.pointer = f.declarePointer(elem, b.pointer)
	}
	if elem != "struct vec" {
		f.buffers = append(f.buffers, b)
		if constant {
			f.arrays = append(f.arrays, buffer{pointer: "PART(" + pointer + ", a)", length: b.length, elem: elem})
		}
	}
	return b
}

// place returns the two sides of a new piece of memory that holds an integer of a type.
func (f *function) place(typ string) (store, load string) {
	var name string
	switch f.IntN(6) {
	case 0:
		name = f.declareGlobal(typ + " %s = 0;")
	case 1:
		name = f.declare(f.declareStruct(typ+" m : "+pick(f.generator, "3", "7", "8"), "int n")+" %s = {0};", "s") + ".m"
	case 2:
		element := "(" + f.buffer(typ).pointer + ", " + pick(f.generator, "0", "1") + ")"
		return "WR" + element, "RD" + element
	default:
		pointer, _ := f.holder(f.declareStruct("int n", typ+" m"), "{0}")
		return "SET(" + pointer + ", m)", "GET(" + pointer + ", m)"
	}
	return name, name
}

package difftest

import (
	"fmt"
	"slices"
	"strconv"
)

func (f *function) constant() string {
	if f.oneIn(5) {
		return pick(f.generator, "(-1)", "(-3)", "1u", "5u", "2L", "127", "128", "255", "256", "65535", "2147483647", "4294967295u")
	}
	return strconv.Itoa(f.IntN(10))
}

func (f *function) leaf() string {
	switch {
	case f.oneIn(4):
		return f.constant()
	case len(f.globals) > 0 && f.oneIn(8):
		return pick(f.generator, f.globals...)
	}
	return f.scalar()
}

// expr returns an integer expression without side effects that binds as tightly as a cast.
func (f *function) expr(depth int) string {
	if depth == 0 || f.oneIn(4) {
		return f.leaf()
	}
	x := f.expr(depth - 1)
	switch f.IntN(12) {
	case 10:
		v := f.scalar()
		test, cast := f.fits(v)
		return fmt.Sprintf("(%s ? %s%s : (%s)%[3]s)", test, cast, v, pick(f.generator, f.twin(v), f.integerType()))
	case 11:
		return "(" + fmt.Sprintf(pick(f.generator, pureResults...).call, x) + ")"
	case 0, 1:
		return "(" + f.integerType() + ")" + x
	case 2:
		return "(" + pick(f.generator, "-", "~", "!") + x + ")"
	case 3:
		return fmt.Sprintf("(%s ? %s : %s)", f.condition(depth-1), x, f.expr(depth-1))
	case 4:
		return fmt.Sprintf("(%s %s %s)", x, pick(f.generator, "<<", ">>", ">>"), pick(f.generator, "1", "2", "7", "28", "31", f.scalar()))
	case 5:
		return fmt.Sprintf("(%s %s %s)", x, pick(f.generator, "/", "%"), pick(f.generator, "2", "3", "8", "(-3)", "5u", f.scalar()))
	}
	return fmt.Sprintf("(%s %s %s)", x, pick(f.generator, "+", "+", "-", "-", "*", "&", "&", "|", "^"), f.expr(depth-1))
}

func (f *function) condition(depth int) string {
	switch {
	case depth > 0 && f.oneIn(4):
		return fmt.Sprintf("(%s %s %s)", f.condition(depth-1), pick(f.generator, "&&", "||"), f.condition(depth-1))
	case f.oneIn(8):
		return "(" + f.scalar() + " & 1)"
	}
	return fmt.Sprintf("(%s %s %s)", f.expr(depth), pick(f.generator, "<", "<", "<=", ">", ">=", "==", "!="), f.leaf())
}

// fits returns a test that a variable lies in the range of a type, or at least below its end, and a cast to that type.
func (f *function) fits(v string) (test, cast string) {
	bits := []int{7, 8, 15, 16, 31, 32} // of the first integerTypes
	i := f.IntN(len(bits))
	form := pick(f.generator, "(%[1]s < %[2]d)", "(%[1]s >= 0 && %[1]s < %[2]d)", "(%[1]s >= 0 && %[1]s < %[2]d)",
		"(%[1]s >= -%[2]d && %[1]s < %[2]d)", "((size_t)%[1]s < %[2]d)")
	return fmt.Sprintf(form, v, int64(1)<<bits[i]), "(" + integerTypes[i] + ")"
}

// twin returns the type that has a variable's width and the other sign.
func (f *function) twin(v string) string {
	return integerTypes[slices.Index(integerTypes, f.types[v])^1]
}

//go:build linux

package libc

import (
	"fmt"
	"slices"
	"strings"
)

// A trial calls a function with every combination of some arguments, and holds a model against what happens.
type trial struct {
	function string
	model    *Model
	pools    [][]string // for each argument, its values as C
	repeats  int        // of each call
}

func (t trial) calls() int {
	n := t.repeats
	for _, pool := range t.pools {
		n *= len(pool)
	}
	return n
}

// spell returns call number k as C.
func (t trial) spell(k int) string {
	var args []string
	for _, pool := range t.pools {
		args, k = append(args, pool[k%len(pool)]), k/len(pool)
	}
	return t.function + "(" + strings.Join(args, ", ") + ")"
}

// harness returns a C program that prints, for each trial, its number, that of its last call, and "ok" or what is wrong.
func harness(trials []trial) string {
	var text strings.Builder
	text.WriteString("#include \"harness.h\"\n")
	var runs []string
	for i, t := range trials {
		runs = append(runs, fmt.Sprint("run", i))
		fmt.Fprintf(&text, "static void %s(void) {\n", runs[i])
		checker{t, &text}.run()
		text.WriteString("}\n")
	}
	fmt.Fprintf(&text, "int main(void) { return run_all((void (*[])(void)){%s}, %d, OPERANDS); }\n", strings.Join(runs, ", "), len(runs))
	return text.String()
}

// A checker writes the C of one trial. Its arguments are a0, a1 and so on, and its result is r.
type checker struct {
	trial
	text *strings.Builder
}

func (c checker) line(format string, args ...any) { fmt.Fprintf(c.text, format+"\n", args...) }

func (c checker) check(what, format string, args ...any) {
	c.line("CHECK(%s, %q);", fmt.Sprintf(format, args...), what)
}

func (c checker) unit() string {
	if c.model.Wide {
		return "(int)sizeof(wchar_t)"
	}
	return "1"
}

// run makes each call twice: among guard bytes, and with buffers that end where the model says.
func (c checker) run() {
	m := c.model
	c.line("for (int k = 0; k < %d; k++) for (int tight = 0; tight < 2; tight++) {\nbegin(k);", c.calls())
	var args []string
	step := 1
	for i, pool := range c.pools {
		value := "(" + pool[0] + ")"
		for j := 1; j < len(pool); j++ {
			value = fmt.Sprintf("k / %d %% %d == %d ? (%s) : %s", step, len(pool), j, pool[j], value)
		}
		args, step = append(args, fmt.Sprint("a", i)), step*len(pool)
		c.line("__auto_type a%d = %s;", i, value)
	}
	// The compiler would drop a direct call of a pure function whose result is not used.
	c.line("__typeof__(%s) *volatile real = %[1]s;", c.function)
	call := "real(" + strings.Join(args, ", ") + ")"
	c.line("remember();")
	if f := m.Format; f != nil && !f.Scan && !m.Wide {
		c.line("num formatted = snprintf(NULL, 0, a%d, OPERANDS);", f.Arg)
	}
	c.line("if (tight) {")
	c.tighten()
	c.line("%s;\ncontinue;\n}", call)
	if m.Result.Kind != Number || m.Result.Min != nil || m.Result.Max != nil || m.Success != nil {
		call = "__auto_type r = " + call
	}
	c.line("%s;", call)
	c.result(m.Result)
	for _, b := range m.Buffers {
		if b.Write {
			c.write(b)
		}
	}
	for i := m.Params; m.Format != nil && m.Format.Scan && i < len(args); i++ {
		c.line("allow(%s, -1);", c.pointer(i))
	}
	c.line("check_writes();")
	for _, name := range []string{"timezone", "daylight", "tzname", "signgam", "environ"} {
		if !slices.Contains(m.Globals(), name) {
			c.check("it changes "+name, "KEPT_%s", name)
		}
	}
	c.line("}")
}

func (c checker) tighten() {
	var moves []string
	for i := range c.model.Params {
		extent, bounded := "-1", true
		for _, b := range c.model.Buffers {
			if b.Arg == i {
				if bounded = bounded && b.Size != nil && !b.Size.Uses(Returned); bounded {
					extent = fmt.Sprintf("most(%s, (%s + %s) * %s)", extent, c.expr(b.Offset), c.expr(b.Size), c.unit())
				}
			}
		}
		if bounded && extent != "-1" {
			c.line("void *tight%d = tighten(%s, %s);", i, c.pointer(i), extent)
			moves = append(moves, fmt.Sprintf("POINTER(a%d) = tight%[1]d;", i))
		}
	}
	c.line("%s", strings.Join(moves, " "))
}

func (c checker) pointer(i int) string {
	if i >= Indirect {
		return "pointer_at(old(" + c.pointer(i-Indirect) + "))"
	}
	return fmt.Sprintf("POINTER(a%d)", i)
}

func (c checker) length(i int) string {
	return fmt.Sprintf("length(old(%s), %s)", c.pointer(i), c.unit())
}

// expr returns a quantity as C; nil is 0.
func (c checker) expr(e *Expr) string {
	if e == nil {
		return "0"
	}
	switch e.Op {
	case Len:
		return c.length(int(e.N))
	case Loaded:
		return "size_at(old(" + c.pointer(int(e.N)) + "))"
	case Total:
		v := c.model.Vectors
		if v.Count != nil {
			return fmt.Sprintf("total(a%d, %s)", v.Arg, c.expr(v.Count))
		}
		return fmt.Sprintf("total(((struct msghdr *)a%d)->msg_iov, ((struct msghdr *)a%[1]d)->msg_iovlen)", v.Arg)
	case Const, Arg, SignedArg, Inet:
		return fmt.Sprintf(map[ExprOp]string{Const: "(num)%dLL", Arg: "UNSIGNED(a%d)", SignedArg: "SIGNED(a%d)", Inet: "(a%d == AF_INET ? 4 : 16)"}[e.Op], e.N)
	case Add, Sub, Mul, Min, Max:
		form := map[ExprOp]string{Add: "(%s + %s)", Sub: "(%s - %s)", Mul: "(%s * %s)", Min: "least(%s, %s)", Max: "most(%s, %s)"}[e.Op]
		return fmt.Sprintf(form, c.expr(e.X), c.expr(e.Y))
	default:
		return map[ExprOp]string{Returned: "(num)r", Formatted: "formatted", Line: "LINE", Bits: "(num)(8 * sizeof r)", Word: "(num)sizeof(void *)"}[e.Op]
	}
}

// within returns the condition that x is in the range of a result.
func (c checker) within(x string, r Result) string {
	holds := "1"
	if r.Min != nil {
		holds += fmt.Sprintf(" && %s <= %s", c.expr(r.Min), x)
	}
	switch {
	case r.Max != nil && r.Unless != nil:
		holds += fmt.Sprintf(" && (a%d & %d || %s <= %s)", r.Unless.Arg, r.Unless.Bits, x, c.expr(r.Max))
	case r.Max != nil:
		holds += fmt.Sprintf(" && %s <= %s", x, c.expr(r.Max))
	}
	if r.When != nil {
		return fmt.Sprintf("(!%s || %s)", c.expr(r.When), holds)
	}
	return "(" + holds + ")"
}

func (c checker) result(r Result) {
	const wrong = "its result is not the model's"
	if r.Kind == New || r.Kind == Static {
		c.check("it returns null", "r || %d", bit(r.Nullable))
	}
	switch r.Kind {
	case Number:
		if r.Signed || r.Min != nil && r.Max == nil {
			c.check(wrong, "%s", c.within("SIGNED(r)", r))
		} else if r.Max != nil {
			c.check(wrong, "%s", c.within("(num)r", r))
		}
	case Absolute:
		c.check(wrong, "UNSIGNED(r) == most(SIGNED(a%d), -SIGNED(a%[1]d))", r.Arg)
	case Class:
		c.check(wrong, "!r || a%d && %d || %d && %s", r.Arg, bit(r.Min == nil), bit(r.Min != nil), c.within(fmt.Sprintf("SIGNED(a%d)", r.Arg), r))
	case Order:
		limit := "SLOT"
		if r.Size != nil {
			limit = c.expr(r.Size)
		}
		c.check(wrong, "r || least(%s, %s) == least(%[1]s, %[3]s)", limit, c.length(r.Arg), c.length(r.Other))
	case Into:
		p := c.pointer(r.Arg)
		c.line("if (%s) {", p)
		c.check("it returns null", "r || %d", bit(r.Nullable))
		c.check(wrong, "!r || %s", c.within(fmt.Sprintf("((char *)r - %s) / %s", p, c.unit()), r))
		if r.Finds != nil {
			c.check("it does not find the character", "!r || filled((char *)r, 1, %s, %s)", c.expr(r.Finds), c.unit())
		}
		c.line("}")
	case New:
		c.check("its new object is too small", "!r || malloc_usable_size(r) >= %s * %s", c.expr(r.Size), c.unit())
		c.check("its new object is not zero", "!r || %d || filled(r, %s, 0, 1)", bit(!r.Zeroed), c.expr(r.Size))
		if r.Length != nil {
			c.check("its string has another length", "!r || length((char *)r, %s) == %s", c.unit(), c.expr(r.Length))
		}
	case Static:
		if r.Length != nil {
			c.check("its string is too long", "!r || length(r, 1) <= %s", c.expr(r.Length))
		}
		c.check("it returns memory of the program", "!in_arena((char *)r) || %d", bit(r.OrArg))
	}
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// write allows a write, and checks what the model says that it leaves.
func (c checker) write(b Buffer) {
	if b.Size == nil {
		c.line("allow_through(%s, %d);", c.pointer(b.Arg%Indirect), b.Arg/Indirect)
		if b.Length == nil {
			return
		}
	}
	c.line("if (%s) {\nchar *p = %[1]s, *at = p + %s * %s;", c.pointer(b.Arg), c.expr(b.Offset), c.unit())
	c.line("num size = most(%s * %s, 0);\nallow(at, size);", c.expr(b.Size), c.unit())
	c.content(b)
	if b.Length != nil {
		relation := "=="
		// A format may print zero characters.
		if b.AtMost || b.Length.Uses(Formatted) {
			relation = "<="
		}
		c.check("it leaves a string of another length", "!(%s) || length(p, %s) %s most(%s, 0)", c.succeeded(b), c.unit(), relation, c.expr(b.Length))
	}
	c.line("}")
}

// succeeded returns the condition under which the length of a buffer holds.
func (c checker) succeeded(b Buffer) string {
	switch m := c.model; {
	case b.Length.Uses(Returned):
		return "r > 0"
	case m.Success != nil:
		return "size > 0 && (num)r == " + c.expr(m.Success)
	case m.Result.Kind == Into && m.Result.Nullable:
		return "r"
	}
	return "size > 0"
}

func (c checker) content(b Buffer) {
	const wrong = "it leaves other contents"
	from := c.pointer(max(b.From, 0))
	switch {
	case b.Partial:
	case b.Content == Copied:
		c.check(wrong, "!memcmp(at, old(%s), size)", from)
	case b.Content == CopiedText:
		c.line("num n = least(size, %s * %s);", c.length(b.From), c.unit())
		c.check(wrong, "!memcmp(at, old(%s), n) && filled(at + n, size - n, 0, 1)", from)
	case b.Content == Filled:
		c.check(wrong, "filled(at, size, a%d, %s)", b.From, c.unit())
	case b.Content == Zeroed:
		c.check(wrong, "filled(at, size, 0, 1)")
	case b.Content == PointerInto:
		span := c.length(b.From)
		if b.Span != nil {
			span = c.expr(b.Span)
		}
		c.check(wrong, "%s == 1 || %[1]s > 36 || pointer_at(p) >= %s && pointer_at(p) - %[2]s <= %s * %s", c.expr(b.Radix), from, span, c.unit())
	case b.Content == PointerPast:
		c.check(wrong, "!pointer_at(p) || pointer_at(p) >= %s && pointer_at(p) - %[1]s < room(%[1]s)", from)
	case b.Content == Lowered:
		c.check(wrong, "size_at(p) <= size_at(old(p))")
	case b.Content == Allocated && b.From >= 0:
		c.check("its new object is too small", "r || malloc_usable_size(pointer_at(p)) >= UNSIGNED(a%d)", b.From)
	case b.Content == Allocated:
		c.check("its new object is too small", "r < 0 || malloc_usable_size(pointer_at(p)) > r && strlen(pointer_at(p)) <= r")
	}
}

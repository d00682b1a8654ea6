package reproduce

import (
	"fmt"
	"slices"

	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/run/machine"
)

// provoke returns the statements with which a stand-in shows the fault of its call. The real function may touch less than
// it is told to, or be one that the sanitizers do not watch. Sizes come from the arguments, so that a mended call passes.
func (w *writer) provoke(s *standIn, c *machine.Call) (out code) {
	f := w.journal.Fault
	if f.Problem == machine.Wrap {
		return nil
	}
	if f.Problem == machine.Overlap {
		out.add("%s(%s);", w.helper("overlap"), s.arg(c, f.Arg))
		out.explain("the buffers of this call overlap")
		return out
	}
	touch := map[bool]string{false: "reads", true: "writes"}[f.Write]
	if v := c.Model.Vectors; v != nil && v.Arg == f.Arg && c.Args[f.Arg].Object != f.Pointer.Object {
		n := fmt.Sprintf("((long *)%s)[3]", s.arg(c, v.Arg))
		if v.Count != nil {
			n = size(v.Count)
		}
		out.add("char **vectors = (char **)%s;", w.vectors(s, c))
		out.add("long i;")
		out.add("for (i = 0; i < %s; i++) %s(vectors[2 * i], (long)vectors[2 * i + 1]);", n, w.helper(touch))
		return out
	}
	if f.Arg >= len(s.parameters()) {
		return nil // it is an operand of a format, which the real function reads
	}
	arg, bytes := f.Arg, ""
	if c.Args[arg].Object != f.Pointer.Object {
		arg += libc.Indirect
	}
	start := s.arg(c, arg)
	i := slices.IndexFunc(c.Model.Buffers, func(b libc.Buffer) bool { return b.Arg == arg && b.Write == f.Write && !b.Implicit })
	if i >= 0 && c.Model.Buffers[i].Offset == nil {
		bytes = size(c.Model.Buffers[i].Size)
	}
	switch {
	case bytes != "" && c.Model.Wide:
		bytes = fmt.Sprintf("%d * (%s)", w.entry.Target.WChar, bytes)
	case bytes != "":
	case f.Unterminated && !c.Model.Wide:
		bytes = "__builtin_strlen(" + start + ") + 1"
	case arg == f.Arg:
		start, bytes = moved(start, f.Pointer.Bits-c.Args[arg].Bits), fmt.Sprint(f.Bytes)
	default:
		bytes = fmt.Sprint(f.Bytes)
	}
	out.add("%s(%s, %s);", w.helper(touch), start, bytes)
	return out
}

// size returns a size of a model in C, or "" if it depends on more than the arguments.
func size(e *libc.Expr) string {
	if e == nil {
		return ""
	}
	switch e.Op {
	case libc.Const:
		return fmt.Sprint(e.N)
	case libc.Arg, libc.SignedArg:
		return fmt.Sprintf("arg%d", e.N+1)
	case libc.Loaded:
		return fmt.Sprintf("*(__SIZE_TYPE__ *)arg%d", e.N+1)
	default:
	}
	x, y := size(e.X), size(e.Y)
	if x == "" || y == "" {
		return ""
	}
	return fmt.Sprintf(map[libc.ExprOp]string{
		libc.Add: "(%s + %s)", libc.Sub: "(%s - %s)", libc.Mul: "%s * %s",
		libc.Min: "((__SIZE_TYPE__)%s < (__SIZE_TYPE__)%s ? %[1]s : %[2]s)", libc.Max: "(%s > %s ? %[1]s : %[2]s)",
	}[e.Op], x, y)
}

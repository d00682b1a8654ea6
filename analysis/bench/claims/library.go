package main

import (
	"slices"
	"strconv"
	"strings"

	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/libc"
)

// A libraryCall works out from a model, and from the real arguments, how many bytes a call
// touches. So a run tests the proof that they fit, and takes the model's sizes on trust.
// Each quantity is an i64, or "" if it cannot be had.
type libraryCall struct {
	*spot
	in    *llvm.Instr
	model *libc.Model
	unit  int64
}

const unlimited = "-1"

func (f *function) plantArgument(c *claim, in *llvm.Instr) {
	c.unplanted = "its size cannot be told"
	symbol := callee(in)
	if symbol == nil || len(in.Labels) > 0 || f.program.Model(symbol.Decl.Symbol) == nil {
		return
	}
	call := libraryCall{f.ahead(in), in, f.program.Model(symbol.Decl.Symbol), 1}
	if call.model.Wide {
		call.unit = f.module.Target.WChar
	}
	check, offset := "optional", "0"
	var size string
	if i := slices.IndexFunc(call.model.Buffers, func(b libc.Buffer) bool { return b.Arg == c.arg && !b.Implicit && b.Write == c.write }); i >= 0 {
		b := call.model.Buffers[i]
		if b.Size.Uses(libc.Formatted) {
			call.spot = f.behind(in)
		}
		if b.Offset != nil {
			offset = call.bytes(call.quantity(b.Offset, unlimited))
		}
		if size = call.bytes(call.touched(b)); !b.Optional {
			check = "access"
		}
	} else {
		size = call.printed(c.arg)
	}
	pointer := call.arg(c.arg)
	if address := call.combine("add", call.number(pointer, false), offset); address != "" && size != "" && isPointer(pointer) {
		o := call.originOf(pointer)
		call.tell(check, c.record, address, size, o.object, o.member)
		c.unplanted = ""
	}
}

func (c libraryCall) arg(i int) *llvm.Operand { return &c.in.Args[1+i] }

func (c libraryCall) bytes(units string) string {
	return c.combine("mul", units, strconv.FormatInt(c.unit, 10))
}

// combine applies an instruction, or for a predicate takes the operand that it prefers.
func (s *spot) combine(op, x, y string) string {
	switch {
	case x == "" || y == "":
		return ""
	case op == "ult" || op == "sgt":
		return s.let("select i1 %s, i64 %s, i64 %s", s.let("icmp %s i64 %s, %s", op, x, y), x, y)
	}
	return s.let("%s i64 %s, %s", op, x, y)
}

func (c libraryCall) length(arg int, most string) string {
	if address := c.number(c.arg(arg), false); address != "" && most != "" {
		return c.ask("length", address, c.unit, most)
	}
	return ""
}

// touched returns the units of a buffer that a call may touch. A comparison or a search stops early.
func (c libraryCall) touched(b libc.Buffer) string {
	r := c.model.Result
	if b.Partial && r.Kind == libc.Order && (b.Arg == r.Arg || b.Arg == r.Other) {
		most := unlimited
		if r.Size != nil {
			most = c.quantity(r.Size, unlimited)
		}
		other := c.combine("add", c.length(r.Arg+r.Other-b.Arg, most), "1")
		return c.combine("ult", c.quantity(b.Size, other), other)
	}
	size := c.quantity(b.Size, unlimited)
	if b.Partial && r.Finds != nil && b.Arg == r.Arg && c.unit == 1 {
		if address, sought := c.number(c.arg(b.Arg), false), c.quantity(r.Finds, unlimited); address != "" && sought != "" && size != "" {
			return c.ask("search", address, sought, size)
		}
	}
	return size
}

// quantity evaluates an expression of the model. It measures no string beyond most.
func (c libraryCall) quantity(e *libc.Expr, most string) string {
	if e == nil {
		return ""
	}
	switch e.Op {
	case libc.Const:
		return strconv.FormatInt(e.N, 10)
	case libc.Arg, libc.SignedArg:
		return c.number(c.arg(int(e.N)), e.Op == libc.SignedArg)
	case libc.Len:
		return c.length(int(e.N), most)
	case libc.Formatted:
		if limit := c.model.Result.Max; limit != nil && limit.Op == libc.Formatted && c.in.Result >= 0 {
			return c.number(resultOf(c.in), true)
		}
	case libc.Min:
		x, y := e.X, e.Y
		if x.Uses(libc.Len) {
			x, y = y, x
		}
		first := c.quantity(x, most)
		return c.combine("ult", first, c.quantity(y, c.combine("ult", first, most)))
	case libc.Add:
		return c.combine("add", c.quantity(e.X, most), c.quantity(e.Y, most))
	case libc.Sub, libc.Mul, libc.Max:
		op := map[libc.ExprOp]string{libc.Sub: "sub", libc.Mul: "mul", libc.Max: "sgt"}[e.Op]
		return c.combine(op, c.quantity(e.X, unlimited), c.quantity(e.Y, unlimited))
	default:
	}
	return ""
}

// printed returns the bytes that a constant printf format reads of a string operand.
func (c libraryCall) printed(arg int) string {
	format := c.model.Format
	if format == nil || format.Scan || c.unit != 1 {
		return ""
	}
	directives, err := libc.ParsePrintf(literal(c.arg(format.Arg)))
	if err != nil {
		return ""
	}
	next := format.Arg + 1
	for _, d := range directives {
		if d.Verb == 0 || d.Verb == 'm' {
			continue
		}
		for _, n := range []int{d.Width, d.Precision} {
			if n == libc.FromArgument {
				next++
			}
		}
		if next == arg && d.Verb == 's' && d.Length == "" {
			most := unlimited
			if d.Precision == libc.FromArgument {
				most = c.number(c.arg(arg-1), true)
			} else if d.Precision != libc.Absent {
				most = strconv.Itoa(d.Precision)
			}
			return c.combine("ult", c.combine("add", c.length(arg, most), "1"), most)
		}
		next++
	}
	return ""
}

// literal returns the constant string at an address, or "".
func literal(o *llvm.Operand) string {
	symbol, offset := o.Constant()
	if symbol == nil || symbol.Global == nil || !symbol.Global.Constant || offset != 0 {
		return ""
	}
	cells := symbol.Global.Init
	if len(cells) == 0 || cells[0].Offset != 0 {
		return ""
	}
	text, _, _ := strings.Cut(cells[0].Bytes, "\x00")
	return text
}

package reproduce

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/run/machine"
	"fencepost/analysis/internal/run/script"
)

// parameters returns the types of the arguments, as the longest call has them.
func (s *standIn) parameters() (types []ir.Type) {
	longest := slices.MaxFunc(s.calls, func(a, b *machine.Call) int { return len(a.Args) - len(b.Args) })
	for _, arg := range longest.At.Instr.Args[1:] {
		types = append(types, arg.Type)
	}
	if s.forwardsList() {
		return types[:longest.Model.Format.Arg+1]
	}
	return types
}

// forwardsList reports whether it hands a format with its operands to the function that takes a va_list.
func (s *standIn) forwardsList() bool {
	return s.forwards && s.calls[0].Model.Format != nil && !s.calls[0].Model.Format.List
}

// parts returns the types of the scalars of a result that is a struct.
func (s *standIn) parts() (types []ir.Type) {
	e := s.calls[0].At
	for _, v := range e.Frame.Func.Values {
		if v.Op == ir.OpResult && v.Args[0] == e.Instr {
			for int64(len(types)) <= v.Int {
				types = append(types, ir.Type{Kind: ir.Int, Bits: 64})
			}
			types[v.Int] = v.Type
		}
	}
	return types
}

func (s *standIn) result() string {
	if s.parts() != nil {
		return "struct " + s.cName()
	}
	return machineType(s.calls[0].At.Instr.Type)
}

func (s *standIn) head() string {
	var list []string
	for i, t := range s.parameters() {
		list = append(list, declare(machineType(t), fmt.Sprintf("arg%d", i+1)))
	}
	if s.forwardsList() {
		list = append(list, "...")
	} else if list == nil {
		list = []string{"void"}
	}
	return declare(s.result(), s.cName()) + "(" + strings.Join(list, ", ") + ")"
}

// arg returns the parameter that an argument of a call arrives in, as a pointer to char.
// The calls of a variadic function differ in their floats, which have registers of their own.
func (s *standIn) arg(c *machine.Call, arg int) string {
	before := 0
	for _, v := range c.At.Instr.Args[1 : 1+arg%libc.Indirect] {
		if v.Type.Kind != ir.Other {
			before++
		}
	}
	for i, t := range s.parameters() {
		if t.Kind == ir.Other {
			continue
		}
		if before--; before >= 0 {
			continue
		}
		name := fmt.Sprintf("arg%d", i+1)
		if t.Kind != ir.Ptr {
			name = "(char *)" + name
		}
		for range arg / libc.Indirect {
			name = "(*(char **)" + name + ")"
		}
		return name
	}
	refuse("the arguments of %s", s.title())
	return ""
}

// A turn is what a stand-in does at some calls in a row.
type turn struct {
	last  int // counted from 1
	lines code
	place string
}

// define writes a stand-in.
func (w *writer) define(s *standIn) (out code) {
	var turns []turn
	for i, c := range s.calls {
		lines := w.reply(s, c)
		if n := len(turns) - 1; n >= 0 && slices.Equal(turns[n].lines, lines) {
			turns[n].last = i + 1
		} else {
			turns = append(turns, turn{i + 1, lines, w.where(c.At)})
		}
	}
	var body code
	after := w.afterRun(s)
	if after == nil || slices.Equal(after, turns[len(turns)-1].lines) {
		after, turns = turns[len(turns)-1].lines, turns[:len(turns)-1]
	}
	if len(turns) > 0 {
		body = code{"static long fencepost_call;", "fencepost_call++;"}
	}
	if s.forwardsList() {
		body.add("__builtin_va_list operands;")
		body.add("__builtin_va_start(operands, arg%d);", len(s.parameters()))
	}
	for _, t := range turns {
		start := len(body)
		body.block(fmt.Sprintf("if (fencepost_call <= %d)", t.last), t.lines)
		body[start] += " " + comment("at %s", t.place)
	}

	out = code{comment("Stands in for %s, which the run first calls at %s.", s.title(), w.where(s.calls[0].At))}
	if parts := s.parts(); parts != nil {
		var members []string
		for i, t := range parts {
			members = append(members, declare(machineType(t), fmt.Sprintf("part%d;", i+1)))
		}
		out.add("%s { %s };", s.result(), strings.Join(members, " "))
	}
	if s.forwards {
		out = append(out, w.declareReal(s))
	}
	if s.symbol != "" && !s.renamed {
		out.add("%s __asm__(%s);", s.head(), w.label(string(s.symbol)))
	}
	out.block(s.head(), append(body, after...))
	return out
}

func (w *writer) declareReal(s *standIn) string {
	head, symbol := strings.Replace(s.head(), s.cName(), "fencepost_real_"+s.name, 1), s.name
	if s.forwardsList() {
		start := strings.LastIndexByte(symbol, '_') + 1 // after a prefix such as "__isoc99_"
		head, symbol = strings.Replace(head, "...", "__builtin_va_list operands", 1), symbol[:start]+"v"+symbol[start:]
	}
	return fmt.Sprintf("%s __asm__(%s);", head, w.label(symbol))
}

func (s *standIn) forward() string {
	var args []string
	for i := range s.parameters() {
		args = append(args, fmt.Sprintf("arg%d", i+1))
	}
	if s.forwardsList() {
		args = append(args, "operands")
	}
	return "fencepost_real_" + s.name + "(" + strings.Join(args, ", ") + ")"
}

func (s *standIn) returning(value string) code {
	if s.result() != "void" {
		return code{"return " + value + ";"}
	}
	if s.forwards {
		return code{value + ";", "return;"}
	}
	return code{"return;"}
}

// afterRun returns what a stand-in does once the run's calls are used up, or nil to go on as at the last.
// Input ends, so that a program which has been mended does too.
func (w *writer) afterRun(s *standIn) code {
	last := s.calls[len(s.calls)-1]
	switch m := last.Model; {
	case s.forwards && !w.isLast(last):
		return s.returning(s.forward())
	case m == nil || s.forwards || len(w.Script.Unseen) > 0 || !last.At.Input && !w.isLast(last):
	case m.Result.Nullable:
		return code{"return 0; " + comment("there is no more input")}
	case m.Result.Input && m.Result.Min != nil && m.Result.Min.Op == libc.Const:
		return code{fmt.Sprintf("return %d; %s", m.Result.Min.N, comment("there is no more input"))}
	case m.Format != nil && m.Format.Scan:
		return code{"return -1; " + comment("there is no more input")}
	}
	return nil
}

// reply returns the statements for one call.
func (w *writer) reply(s *standIn, c *machine.Call) (out code) {
	if w.isLast(c) && c.Model != nil {
		out = w.provoke(s, c)
	}
	if s.forwards {
		return append(out, w.adjust(s, c)...)
	}
	if c.Results == nil {
		return append(out, s.returning(map[bool]string{true: "(" + s.result() + "){0}", false: "0"}[s.parts() != nil])...)
	}
	// A write may replace the pointer that another goes through.
	writes := slices.Concat(c.Left, c.Answer.Writes)
	depth := func(write script.Write) int { return write.Arg/libc.Indirect + 2*min(write.Element, 1) }
	slices.SortStableFunc(writes, func(a, b script.Write) int { return depth(b) - depth(a) })
	for _, write := range writes {
		out = append(out, w.write(s, c, write)...)
	}
	if c.Model != nil {
		out = append(out, w.allocations(s, c)...)
	}
	return append(out, w.answer(s, c)...)
}

// adjust calls the real function, and makes its result that of the run.
func (w *writer) adjust(s *standIn, c *machine.Call) (out code) {
	switch contents := w.leftOpen(c); {
	case w.fails(c):
		return code{"return 0; " + comment("it fails")}
	case w.isEmptyBlock(c):
		return s.returning(w.block(0, 0))
	case contents != nil:
		low := int64(0)
		if r := c.Model.Result; r.Moves && c.Args[r.Arg].Object != nil {
			low = max(c.Args[r.Arg].Object.Size, 0)
		}
		out.add("char *result = %s;", s.forward())
		out.explain("the run reads this from it before it writes there")
		out = append(out, w.lay(target{bytes: "result", dirty: true}, contents, low, c.Results[0].Object.Size)...)
		return append(out, "return result;")
	}
	return s.returning(s.forward())
}

func (w *writer) write(s *standIn, c *machine.Call, write script.Write) (out code) {
	t, low, high := target{dirty: true}, write.Offset, write.Offset+write.Size
	size, start := int64(-1), int64(0)
	switch g := w.Program.Global(write.Global); {
	case g != nil:
		t.bytes, size = "(char *)&"+w.symbol(write.Global), w.globalSize(g)
	case write.Global != "": // a variable of the library that the program never reads
		return nil
	case write.Element > 0:
		t.bytes = fmt.Sprintf("((char **)%s)[%d]", w.vectors(s, c), 2*(write.Element-1))
	default:
		t.bytes = s.arg(c, write.Arg)
		if c.Model != nil && slices.ContainsFunc(c.Model.Buffers, func(b libc.Buffer) bool { return b.Arg == write.Arg && b.Content == libc.Allocated }) {
			return nil
		}
		if write.Arg < libc.Indirect {
			p := c.Args[write.Arg]
			if p.Object == nil || c.Model == nil && p.Object.Ended != nil && p.Object.Ended.Time < c.At.Time {
				return nil
			}
			size, start = p.Object.Size, p.Bits
		}
	}
	switch {
	case write.Size < 0 && size < 0:
		low, high = w.extent(write.Contents)
	case write.Size < 0:
		low, high = -start, size-start
	case c.Model == nil && size >= 0:
		low, high = max(low, -start), min(high, size-start)
	}
	if !w.covers(write.Contents, low, high) {
		out.add("__builtin_memset(%s, 0, %d);", moved(t.bytes, low), high-low)
	}
	return append(out, w.lay(t, write.Contents, low, high)...)
}

// covers reports whether contents leave no gap between two offsets.
func (w *writer) covers(contents script.Contents, low, high int64) bool {
	for grown := true; grown && low < high; {
		grown = false
		for _, p := range contents {
			end := p.Offset + w.pieceSize(p)
			if p.Stride == w.pieceSize(p) {
				end = p.Offset + p.Count*p.Stride
			}
			if p.Count > 0 && p.Offset <= low && low < end {
				low, grown = end, true
			}
		}
	}
	return low >= high
}

// vectors returns the list of struct iovec of a call.
func (w *writer) vectors(s *standIn, c *machine.Call) string {
	v := c.Model.Vectors
	if v.Count == nil {
		return fmt.Sprintf("((char **)%s)[2]", s.arg(c, v.Arg))
	}
	return s.arg(c, v.Arg)
}

// made returns the statements that declare a block with what a call has put into new memory.
func (w *writer) made(name string, o *machine.Object, c *machine.Call) code {
	low, high := w.room(o, c.Answer.Contents, 0)
	out := code{fmt.Sprintf("char *%s = %s;", name, w.block(low, high))}
	return append(out, w.lay(target{bytes: name}, c.Answer.Contents, low, high)...)
}

// allocations returns what a library function does to the heap through its arguments.
func (w *writer) allocations(s *standIn, c *machine.Call) (out code) {
	for _, b := range c.Model.Buffers {
		if b.Content != libc.Allocated {
			continue
		}
		o := &machine.Object{Size: c.Answer.Size}
		if b.From >= 0 {
			o.Size = c.Args[b.From].Bits
		}
		for touched := range w.journal.Touched {
			if touched.Made == c.At {
				o = touched
			}
		}
		out = append(out, w.made("block", o, c)...)
		out.add("*(char **)%s = block;", s.arg(c, b.Arg))
	}
	if c.Model.Result.Kind != libc.New {
		for _, arg := range c.Model.Frees {
			out.add("%s(%s);", w.helper("release"), s.arg(c, arg))
		}
	}
	return out
}

// answer returns the statements that give the result.
func (w *writer) answer(s *standIn, c *machine.Call) code {
	if parts := s.parts(); parts != nil {
		values := []string{"0"}
		for i, v := range c.Answer.Results[:min(len(parts), len(c.Answer.Results))] {
			values = append(values[:i], w.value(v, parts[i], false))
		}
		return s.returning("(" + s.result() + "){" + strings.Join(values, ", ") + "}")
	}
	result, instr := c.Results[0], c.At.Instr
	o := result.Object
	v := script.Value{Bits: result.Bits, Object: int32(slices.Index(w.journal.Objects, o) + 1)}
	switch arg := slices.IndexFunc(c.Args, func(a machine.Value) bool { return a.Object == o }); {
	case o == nil:
		if instr.Type.Kind == ir.Int && c.Model != nil && c.Model.Result.Input && c.Model.Buffers == nil && 0 <= v.Bits && v.Bits <= math.MaxInt8 {
			return s.returning(character(byte(v.Bits)))
		}
	case arg >= 0:
		return s.returning(w.asResult(moved(s.arg(c, arg), result.Bits-c.Args[arg].Bits), instr.Type))
	case o.Made == c.At:
		return append(w.made("result", o, c), s.returning(w.asResult(moved("result", result.Bits), instr.Type))...)
	case o.Symbol() != "":
		v.Func = o.Symbol()
	case v.Object == 0 || !w.objects[v.Object-1].shared:
		refuse("the result of %s at %s", s.title(), w.where(c.At))
	}
	return s.returning(w.value(v, instr.Type, instr.Flags&ir.Unsigned != 0))
}

func (w *writer) asResult(pointer string, t ir.Type) string {
	if t.Kind == ir.Ptr {
		return pointer
	}
	return "(" + machineType(t) + ")(" + pointer + ")"
}

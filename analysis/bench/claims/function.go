package main

import (
	"fmt"
	"strconv"
	"strings"

	"fencepost/analysis/internal/drive/program"
	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
)

// function is a definition that is being instrumented. Code is only ever added
// between its lines, so its blocks and the names of its values stay as they are.
type function struct {
	module  *module
	program *program.Program
	body    *llvm.Body

	names  []string      // by local
	defs   []*llvm.Instr // by local; nil for a parameter
	ends   []*llvm.Instr // by label: the terminator
	instrs map[ir.Loc]*llvm.Instr
	firsts map[*llvm.Instr]*llvm.Instr // of a phi: the first instruction of its block that is none

	entry         *spot // ahead of all else
	before, after map[ir.Loc]*spot
	temporaries   int

	origins map[int32]origin // by local
	shadows map[int32]origin // of a pointer variable: the two variables that hold its origin
	framed  bool             // it has locals in the runtime's table
}

// spot is a place to add code at.
type spot struct {
	*function
	lines []string
}

func instrumentFunction(m *module, prog *program.Program, from *llvm.Func, claims []*claim) (string, error) {
	body, err := from.Parse()
	if err != nil {
		return "", err
	}
	defer body.Release()
	f := &function{
		module: m, program: prog, body: body, names: body.Spellings(),
		defs: make([]*llvm.Instr, body.Locals), ends: make([]*llvm.Instr, body.Locals),
		instrs: map[ir.Loc]*llvm.Instr{}, firsts: map[*llvm.Instr]*llvm.Instr{},
		before: map[ir.Loc]*spot{}, after: map[ir.Loc]*spot{}, origins: map[int32]origin{}, shadows: map[int32]origin{},
	}
	f.entry = &spot{function: f}
	for _, b := range body.Blocks {
		phis := 0
		for i := range b.Instrs {
			in := &b.Instrs[i]
			if f.instrs[in.Loc], f.ends[b.Label] = in, in; in.Result >= 0 {
				f.defs[in.Result] = in
			}
			if in.Op == ir.OpPhi {
				phis++
			}
		}
		for i := range phis {
			f.firsts[&b.Instrs[i]] = &b.Instrs[phis]
		}
	}
	f.trackPointers()
	f.plant(claims)
	f.closeFrame()
	return f.print(from.Text()), nil
}

func (f *function) print(text string) string {
	var out strings.Builder
	write := func(s *spot) {
		if s != nil {
			for _, line := range s.lines {
				out.WriteString("  " + line + "\n")
			}
		}
	}
	for i, line := range strings.Split(text, "\n") {
		at := ir.Loc(i + 1)
		if at == f.body.Blocks[0].Instrs[0].Loc {
			write(f.entry)
		}
		write(f.before[at])
		// Code may now stand between such a call and its return.
		out.WriteString(strings.Replace(line, " musttail call ", " call ", 1) + "\n")
		write(f.after[at])
	}
	return out.String()
}

func (f *function) spotIn(spots map[ir.Loc]*spot, at ir.Loc) *spot {
	if spots[at] == nil {
		spots[at] = &spot{function: f}
	}
	return spots[at]
}

// ahead returns the place just before an instruction.
func (f *function) ahead(in *llvm.Instr) *spot { return f.spotIn(f.before, in.Loc) }

// behind returns the first place that has the result of an instruction, which must not end its block.
func (f *function) behind(in *llvm.Instr) *spot {
	if first := f.firsts[in]; first != nil {
		return f.ahead(first)
	}
	return f.spotIn(f.after, in.Loc)
}

func (f *function) temporary() string {
	f.temporaries++
	return "%claims." + strconv.Itoa(f.temporaries)
}

func (s *spot) do(format string, args ...any) {
	s.lines = append(s.lines, fmt.Sprintf(format, args...))
}

// let adds an instruction, and returns its result.
func (s *spot) let(format string, args ...any) string {
	name := s.temporary()
	s.lines = append(s.lines, name+" = "+fmt.Sprintf(format, args...))
	return name
}

func runtimeCall(result, name string, args []any) string {
	typed := make([]string, len(args))
	for i, arg := range args {
		typed[i] = fmt.Sprint("i64 ", arg)
	}
	return fmt.Sprintf("call %s @__claims_%s(%s)", result, name, strings.Join(typed, ", "))
}

// tell calls a procedure of the runtime, and ask a function.
func (s *spot) tell(name string, args ...any) { s.do("%s", runtimeCall("void", name, args)) }
func (s *spot) ask(name string, args ...any) string {
	return s.let("%s", runtimeCall("i64", name, args))
}

// number returns an integer or a pointer as an i64, or "" if the operand cannot be spelled.
func (s *spot) number(o *llvm.Operand, signed bool) string {
	if o.Type == nil || o.Type.Kind != llvm.Pointer && (o.Type.Kind != llvm.Integer || o.Type.Bits > 64) {
		return ""
	}
	if symbol, offset := o.Constant(); symbol != nil {
		return s.let("add i64 %s, %d", s.let("ptrtoint ptr %s to i64", symbol.Spelling()), offset)
	}
	var text string
	switch o.Kind {
	case llvm.Local:
		text = s.names[o.Int]
	case llvm.Number:
		text = strconv.FormatInt(o.Int, 10)
	case llvm.Zero:
		return "0"
	default:
		return ""
	}
	switch {
	case o.Type.Kind == llvm.Pointer:
		return s.let("ptrtoint ptr %s to i64", text)
	case o.Type.Bits == 64:
		return text
	case signed:
		return s.let("sext i%d %s to i64", o.Type.Bits, text)
	}
	return s.let("zext i%d %s to i64", o.Type.Bits, text)
}

func itoa(n int64) string { return strconv.FormatInt(n, 10) }

func resultOf(in *llvm.Instr) *llvm.Operand {
	return &llvm.Operand{Kind: llvm.Local, Type: in.Type, Int: int64(in.Result)}
}

func operandOf(p llvm.Param) *llvm.Operand {
	return &llvm.Operand{Kind: llvm.Local, Type: p.Type, Int: int64(p.Local)}
}

func isPointer(o *llvm.Operand) bool { return o.Type != nil && o.Type.Kind == llvm.Pointer }

// callee returns the function that a call names, or nil.
func callee(in *llvm.Instr) *llvm.Symbol {
	if in.Op != ir.OpCall {
		return nil
	}
	if symbol, offset := in.Args[0].Constant(); symbol != nil && symbol.Decl != nil && offset == 0 {
		return symbol
	}
	return nil
}

func calleeName(in *llvm.Instr) string {
	if symbol := callee(in); symbol != nil {
		return symbol.Decl.Name
	}
	return "the call"
}

// isTransfer reports whether a call is one of LLVM's own copies and fills.
func isTransfer(in *llvm.Instr) bool { return strings.HasPrefix(calleeName(in), "llvm.mem") }

// byValue returns the arguments that point to a struct which the call copies.
func byValue(in *llvm.Instr) (args []*llvm.Operand) {
	for i := range in.Args {
		if in.Args[i].ByVal != nil {
			args = append(args, &in.Args[i])
		}
	}
	return args
}

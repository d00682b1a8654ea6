package main

import (
	"slices"
	"strconv"
	"strings"

	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
)

// origin is the two i64 values that say what a pointer was derived from: see runtime/origins.h.
// It is worked out from the LLVM instructions alone, so that a fault in lowering shows too.
type origin struct{ object, member string }

var noOrigin = origin{"0", "0"}

const (
	trailingMark = 1 << 31

	// Below real addresses, the runtime has a place for the result of a call and for each argument.
	resultPlace = 8
	maxPassed   = 256
)

func argumentPlace(i int) int { return resultPlace + 8*(1+i) }

// trackPointers has each pointer that is stored, passed or returned take its origin along.
func (f *function) trackPointers() {
	f.surveyLocals()
	for i, p := range f.body.Params {
		switch at := f.entry; {
		case p.ByValue:
			f.origins[p.Local] = at.local(operandOf(p), strconv.FormatInt(p.Size, 10))
		case p.Type.Kind == llvm.Pointer && i < maxPassed:
			f.origins[p.Local] = at.lookUp("get", argumentPlace(i), at.number(operandOf(p), false))
		}
	}
	for _, b := range f.body.Blocks {
		for i := range b.Instrs {
			switch in := &b.Instrs[i]; {
			case in.Op == ir.OpStore && isPointer(&in.Args[1]):
				f.trackStore(in)
			case in.Op == ir.OpReturn && len(in.Args) > 0 && isPointer(&in.Args[0]):
				f.ahead(in).put(resultPlace, &in.Args[0])
			case in.Op == ir.OpCall:
				f.trackCall(in)
			}
		}
	}
}

// surveyLocals tells the runtime of the locals whose address is used. A pointer
// variable that is only loaded and stored keeps its origin in variables of its own.
func (f *function) surveyLocals() {
	addressed, mixed := make([]bool, f.body.Locals), make([]bool, f.body.Locals)
	for _, in := range f.instrs {
		for i, o := range in.Args {
			switch {
			case o.Kind != llvm.Local || in.Op == llvm.OpDeclare:
			case in.Op == ir.OpLoad:
				mixed[o.Int] = mixed[o.Int] || in.Type.Kind != llvm.Pointer
			case in.Op == ir.OpStore && i == 0:
				mixed[o.Int] = mixed[o.Int] || !isPointer(&in.Args[1])
			default:
				addressed[o.Int] = true
			}
		}
	}
	for local, in := range f.defs {
		switch {
		case in == nil || in.Op != ir.OpAlloca:
		case addressed[local]:
			f.originOfLocal(in.Result)
		case !mixed[local] && in.Elem.Kind == llvm.Pointer:
			shadow := origin{f.entry.let("alloca i64"), f.entry.let("alloca i64")}
			f.shadows[in.Result] = shadow
			f.entry.store(noOrigin, shadow)
		}
	}
}

func (s *spot) store(o, shadow origin) {
	s.do("store i64 %s, ptr %s", o.object, shadow.object)
	s.do("store i64 %s, ptr %s", o.member, shadow.member)
}

func (f *function) shadowOf(address *llvm.Operand) (origin, bool) {
	shadow, ok := f.shadows[int32(address.Int)]
	return shadow, ok && address.Kind == llvm.Local
}

func (f *function) trackStore(in *llvm.Instr) {
	at := f.behind(in) // a check ahead of it may ask for the old origin
	if shadow, ok := f.shadowOf(&in.Args[0]); ok {
		at.store(at.originOf(&in.Args[1]), shadow)
	} else if place := at.number(&in.Args[0], false); place != "" {
		at.put(place, &in.Args[1])
	}
}

func (s *spot) put(place any, pointer *llvm.Operand) {
	if address := s.number(pointer, false); address != "" {
		o := s.originOf(pointer)
		s.tell("put", place, address, o.object, o.member)
	}
}

// callsLibrary reports whether a call surely leaves the instrumented code.
func (f *function) callsLibrary(in *llvm.Instr) bool {
	symbol := callee(in)
	return symbol != nil && !f.program.Defines(symbol.Decl.Symbol)
}

func (f *function) trackCall(in *llvm.Instr) {
	at, args, name := f.ahead(in), in.Args[1:], calleeName(in)
	switch copier := strings.TrimSuffix(strings.TrimPrefix(name, "llvm."), ".inline"); {
	case !f.callsLibrary(in):
		for i := range args[:min(len(args), maxPassed)] {
			if isPointer(&args[i]) && args[i].ByVal == nil {
				at.put(argumentPlace(i), &args[i])
			}
		}
	case (copier == "memcpy" || copier == "memmove") && len(args) >= 3:
		if operands := []any{at.number(&args[0], false), at.number(&args[1], false), at.number(&args[2], false)}; !slices.Contains(operands, "") {
			at.tell("copy", operands...)
		}
	case name == "llvm.stackrestore", (in.Flags|callee(in).Flags)&ir.ReturnsTwice != 0 && len(in.Labels) == 0:
		f.behind(in).tell("unwind")
	}
}

// local enters a local into the runtime's table.
func (s *spot) local(address *llvm.Operand, size string) origin {
	s.framed = true
	return origin{s.ask("local", s.number(address, false), size), "0"}
}

// closeFrame has the function's locals leave the runtime's table when it returns.
func (f *function) closeFrame() {
	if !f.framed {
		return
	}
	start := &spot{function: f}
	mark := start.ask("enter")
	f.entry.lines = slices.Concat(start.lines, f.entry.lines)
	for _, end := range f.ends {
		if end != nil && end.Op == ir.OpReturn {
			f.ahead(end).tell("leave", mark)
		}
	}
}

// lookUp asks the runtime for an origin.
func (s *spot) lookUp(name string, args ...any) origin {
	pair := s.let("%s", runtimeCall("{i64, i64}", name, args))
	return origin{s.let("extractvalue {i64, i64} %s, 0", pair), s.let("extractvalue {i64, i64} %s, 1", pair)}
}

// originOf returns the origin of a pointer that is used at s.
func (s *spot) originOf(o *llvm.Operand) origin {
	if o.Kind == llvm.Local {
		return s.originOfLocal(int32(o.Int))
	}
	symbol, _ := o.Constant()
	if symbol == nil || symbol.Global == nil || !isPlain(symbol) {
		return noOrigin
	}
	return origin{s.let("load i64, ptr %s", s.module.handleCell(symbol)), s.constantMember(o)}
}

// originOfLocal adds the code for the origin of a value behind its definition, when it is first asked for.
func (f *function) originOfLocal(local int32) origin {
	if known, ok := f.origins[local]; ok {
		return known
	}
	o := noOrigin
	switch in := f.defs[local]; {
	case in == nil || in.Type.Kind != llvm.Pointer:
	case in.Op == ir.OpPhi:
		return f.mergeOrigins(in)
	case len(in.Labels) == 0:
		o = f.behind(in).derive(in)
	}
	f.origins[local] = o
	return o
}

func (f *function) mergeOrigins(phi *llvm.Instr) origin {
	merged := origin{f.temporary(), f.temporary()}
	f.origins[phi.Result] = merged
	var objects, members []string
	arms := map[int32]origin{} // a block that has two edges here must give the same value on both
	for i, label := range phi.Labels {
		if _, known := arms[label]; !known {
			arms[label] = f.ahead(f.ends[label]).originOf(&phi.Args[i])
		}
		objects = append(objects, "["+arms[label].object+", "+f.names[label]+"]")
		members = append(members, "["+arms[label].member+", "+f.names[label]+"]")
	}
	f.ahead(phi).do("%s = phi i64 %s", merged.object, strings.Join(objects, ", "))
	f.ahead(phi).do("%s = phi i64 %s", merged.member, strings.Join(members, ", "))
	return merged
}

// derive returns the origin of the result of an instruction, just behind it.
func (s *spot) derive(in *llvm.Instr) origin {
	switch in.Op {
	case ir.OpAlloca:
		size := strconv.FormatInt(in.Elem.Size, 10)
		if len(in.Args) > 0 {
			size = s.let("mul i64 %s, %s", size, s.number(&in.Args[0], false))
		}
		return s.local(resultOf(in), size)
	case llvm.OpCast:
		return s.originOf(&in.Args[0])
	case llvm.OpGEP:
		return s.step(in)
	case ir.OpSelect:
		test, a, b := s.let("icmp ne i64 %s, 0", s.number(&in.Args[0], false)), s.originOf(&in.Args[1]), s.originOf(&in.Args[2])
		const choose = "select i1 %s, i64 %s, i64 %s"
		return origin{s.let(choose, test, a.object, b.object), s.let(choose, test, a.member, b.member)}
	case ir.OpLoad:
		if shadow, ok := s.shadowOf(&in.Args[0]); ok {
			return origin{s.let("load i64, ptr %s", shadow.object), s.let("load i64, ptr %s", shadow.member)}
		}
		if place := s.number(&in.Args[0], false); place != "" {
			return s.lookUp("get", place, s.number(resultOf(in), false))
		}
	case ir.OpCall:
		if !s.callsLibrary(in) {
			return s.lookUp("get", resultPlace, s.number(resultOf(in), false))
		}
	default:
	}
	return s.lookUp("find", s.number(resultOf(in), false))
}

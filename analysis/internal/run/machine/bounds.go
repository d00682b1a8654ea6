package machine

import (
	"slices"

	"fencepost/analysis/internal/ir"
)

// fail ends the run at a fault. It returns only if the script steps over that.
func (m *machine) fail(fault Fault) {
	site, goal := fault.At.Site(), m.script.Goal
	reached := site == goal.Site && (goal.Through == 0 || fault.At.Outermost().Instr.ID == goal.Through)
	if !reached && slices.Contains(m.script.Passed, site) {
		return
	}
	m.outcome.Fault, m.outcome.Reached = &fault, reached
	m.stop([...]string{
		Overrun: "it left its bounds", Dangling: "it used an object that has ended",
		Overlap: "it copied between buffers that overlap", Wrap: "it used a result that wrapped",
	}[fault.Problem])
}

// judge completes the fault of an access with the limit that it passes, and reports whether there is one.
func (fault *Fault) judge() bool {
	p := fault.Pointer
	area := spanAt(p.Bits, fault.Bytes)
	switch {
	case fault.Bytes <= 0 || p.Object == nil:
		return false
	case p.Object.Ended != nil:
		fault.Problem, fault.Subscript, fault.Below, fault.Unterminated = Dangling, nil, false, false
	case fault.Subscript != nil:
	case p.Member != nil && (p.Bits < p.Member.Start || fault.Bytes > subtract(add(p.Member.Start, p.Member.Size), p.Bits)):
		fault.InMember, fault.Below = true, p.Bits < p.Member.Start
	case p.Object.Size >= 0 && (area.low < 0 || fault.Bytes > p.Object.Size-area.low):
		fault.Below = area.low < 0
	default:
		return false
	}
	return true
}

// check fails if an access does.
func (m *machine) check(fault Fault) {
	if fault.judge() {
		m.fail(fault)
	} else {
		m.journal.touch(fault.Pointer, fault.Bytes)
	}
}

// nearNull reports whether a pointer is null or a small step from it. Small devices have their registers close by.
func (m *machine) nearNull(p Value) bool {
	step := int64(4096)
	if m.pointer.Bits == 16 {
		step = 32
	}
	return p.Object == nil && -step < p.Bits && p.Bits < step
}

// isFixed reports whether the pointer that an instruction goes through is a fixed address. It ends the run if that is from null.
func (m *machine) isFixed(f *frame, address *ir.Value, p Value) bool {
	if p.Object != nil {
		return false
	}
	for address.Op == ir.OpField || address.Op == ir.OpIndex {
		if e := f.registers[address.ID]; e != nil && e.Given {
			break
		}
		address = address.Args[0]
	}
	if base, _ := m.operand(f, address); m.nearNull(p) || base == (Value{}) {
		m.stop("it went through a null pointer")
	}
	return true
}

// access checks what a load, store, copy or fill does through one operand. It returns the pointer to carry that out with.
func (m *machine) access(f *frame, e *Event, arg int, p Value, size int64) Value {
	v := e.Instr
	if size == 0 || m.isFixed(f, v.Args[arg], p) {
		return p
	}
	fault, flag := Fault{At: e, Arg: -1, Write: v.Op != ir.OpLoad, Pointer: p, Bytes: size}, ir.Access
	if arg == 1 {
		fault.Arg, fault.Write, flag = 1, false, ir.SourceAccess
	}
	if v.Flags&flag == 0 {
		p.Member = nil
		return p
	}
	v.Args[arg].Subscripts(func(index *ir.Value) {
		step := f.registers[index.ID]
		if step == nil || step.Given || fault.Subscript != nil {
			return
		}
		if array := step.Args[0]; index.Args[0].Extensible() && (array == nil || array.Value.Member == nil || array.Value.Member.Field != array) {
			return
		}
		i, _ := m.operand(f, index.Args[1])
		if n := m.number(i); n < 0 || n >= index.Int {
			fault.Subscript, fault.Below = step, n < 0
		}
	})
	if m.check(fault); fault.Subscript != nil {
		return Value{} // nothing of it fits
	}
	return p
}

// field selects a member of the struct at p.
func (m *machine) field(e *Event, p Value) Value {
	v := e.Instr
	if p.Member != nil && v.Member.StructSize > p.Member.Size {
		p.Member = nil // the pointer has gone back to the struct around it, or to one that is laid over it
	}
	member := m.move(p, v.Int)
	if !v.Member.Array || p.Object == nil {
		return member
	}
	size := v.Size
	switch counter, t := v.Member.CountedBy, v.Member.Type; {
	case counter != nil && t != nil && t.Elem != nil:
		at := m.move(Value{Bits: p.Bits, Object: p.Object}, counter.Offset)
		count := ir.IntOf(counter.Size)
		n := m.load(e, at, count, counter.Size)
		if size = max(m.number(n), 0); counter.Unsigned {
			size = m.size(n, count)
		}
		e.Given, size = false, multiply(size, t.Elem.Size) // the address is not the script's, though the counter may be
	case v.Flexible(), v.Extensible() && p.Object.Size > add(p.Bits, v.Member.StructSize) && p.Object.Size >= 0:
		return member
	}
	// A member of an element that is itself out of bounds gives no right to be there.
	if old := p.Member; old == nil || spanAt(old.Start, old.Size).covers(spanAt(member.Bits, size)) {
		member.Member = &Member{Start: member.Bits, Size: size, Field: e}
	}
	return member
}

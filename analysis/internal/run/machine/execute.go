package machine

import (
	"slices"

	"fencepost/analysis/internal/ir"
)

// operand returns the value of v, and the event that gave it.
func (m *machine) operand(f *frame, v *ir.Value) (Value, *Event) {
	if e := f.registers[v.ID]; e != nil {
		return e.Value, e
	}
	switch v.Op {
	case ir.OpConst:
		return Value{Bits: v.Int}, nil
	case ir.OpGlobal:
		return Value{Object: m.variable(v.Global)}, nil
	case ir.OpFunc:
		return Value{Object: m.named(v.Callee.Symbol)}, nil
	case ir.OpUndef:
		e := m.event(f, v)
		e.Value, f.registers[v.ID] = m.result(e, m.answer(e)), e
		return e.Value, e
	default: // null, or from before a later start
		return Value{}, nil
	}
}

// execute takes one step. It is not for phis, which [machine.enter] executes.
func (m *machine) execute(f *frame, v *ir.Value) {
	m.spend(1)
	var buf [4]Value
	x := buf[:0]
	for _, a := range v.Args {
		value, _ := m.operand(f, a)
		x = append(x, value)
	}
	e := m.event(f, v)
	for i, a := range v.Args {
		e.Args[i] = f.registers[a.ID]
	}
	if goal := m.script.Goal; f.wrapped && v.ID == goal.At {
		m.fail(Fault{Problem: Wrap, At: e, Arg: -1, Wrapping: f.registers[goal.Wraps]})
	}

	switch v.Op {
	case ir.OpAlloca:
		e.Value = m.alloca(f, e, x)
	case ir.OpLoad:
		if m.isFixed(f, v.Args[0], x[0]) {
			e.Value = m.result(e, m.answer(e))
		} else {
			e.Value = m.load(e, m.access(f, e, 0, x[0], v.Size), v.Type, v.Size)
		}
	case ir.OpStore:
		m.store(e, m.access(f, e, 0, x[0], v.Size), x[1], v.Args[1].Type, v.Size)
	case ir.OpCopy:
		size := m.size(x[2], v.Args[2].Type)
		to := m.access(f, e, 0, x[0], size)
		m.copy(e, to, m.access(f, e, 1, x[1], size), size)
	case ir.OpFill:
		size := m.size(x[2], v.Args[2].Type)
		m.fill(e, m.access(f, e, 0, x[0], size), m.number(x[1]), 1, size)
	case ir.OpField:
		e.Value = m.field(e, x[0])
	case ir.OpIndex:
		e.Value = m.rebase(m.move(x[0], m.number(x[1])*v.Size))

	case ir.OpAdd, ir.OpSub, ir.OpMul, ir.OpSDiv, ir.OpUDiv, ir.OpSRem, ir.OpURem,
		ir.OpShl, ir.OpLShr, ir.OpAShr, ir.OpAnd, ir.OpOr, ir.OpXor:
		a, b := m.number(x[0]), m.number(x[1])
		e.Value = m.inherit(v.Op, m.arithmetic(v, a, b), x[0], x[1])
		m.noteWrap(f, e, excess(v, a, b))
	case ir.OpTrunc:
		a := m.number(x[0])
		e.Value.Bits = v.Type.Cut(a)
		m.noteWrap(f, e, excess(v, a, 0))
	case ir.OpZExt:
		e.Value.Bits = int64(v.Args[0].Type.Unsigned(m.number(x[0])))
	case ir.OpSExt:
		e.Value.Bits = v.Args[0].Type.Signed(m.number(x[0]))
	case ir.OpPtrToInt:
		e.Value.Bits = v.Type.Cut(int64(m.pointer.Unsigned(m.number(x[0]))))
		if x[0].Object != nil && v.Type.Bits == m.pointer.Bits {
			e.Value = Value{Bits: x[0].Bits, Object: x[0].Object}
		}
	case ir.OpIntToPtr:
		if e.Value = x[0]; x[0].Object == nil {
			e.Value.Bits = m.pointer.Cut(int64(v.Args[0].Type.Unsigned(x[0].Bits)))
		}
		if v.Args[0].Op != ir.OpConst {
			e.Value = m.rebase(m.recognise(e.Value))
		}
	case ir.OpCmp:
		e.Value = truth(compare(v.Pred, v.Args[0].Type, m.address(x[0]), m.address(x[1])))
	case ir.OpSelect:
		m.test(e, 2-int(x[0].Bits))
		e.Value = x[e.Taken]

	case ir.OpSigma:
		e.Value = x[0]
	case ir.OpCall:
		e.Value = m.call(f, e, x[0], arguments(e, x)[1:])
	case ir.OpResult:
		if call := e.Args[0]; call != nil && v.Int < int64(len(f.parts)) {
			e.Value, e.Given = m.fit(f.parts[v.Int].Value, v.Type), call.Given
			m.derive(e, f.parts[v.Int].event)
		}
	case ir.OpOpaque:
		e.Value = m.opaque(e, x)
	case ir.OpClobber:
		e.Value = m.unseen(f, e, arguments(e, x))

	case ir.OpJump:
		if len(v.Block.Succs) != 1 {
			m.stop("it reached a computed goto")
		}
		m.enter(f, v.Block.Succs[0])
	case ir.OpBranch:
		m.test(e, 1-int(x[0].Bits))
		m.enter(f, v.Block.Succs[e.Taken])
	case ir.OpSwitch:
		tested := m.number(x[0])
		m.test(e, slices.IndexFunc(v.Block.Succs, func(b *ir.Block) bool {
			_, listed := slices.BinarySearch(b.Values[0].Cases, tested)
			return listed != (b.Values[0].Flags&ir.Negated != 0)
		}))
		m.enter(f, v.Block.Succs[e.Taken])
	case ir.OpReturn:
		m.payAtReturn(f)
		if f.exit, f.parts = e, arguments(e, x); len(x) == 1 {
			e.Value = x[0]
		}
	default:
		m.stop("it reached unreachable code")
	}
	f.registers[v.ID] = e
}

func arguments(e *Event, values []Value) []argument {
	args := make([]argument, len(values))
	for i, x := range values {
		args[i] = argument{x, e.Instr.Args[i].Type, e.Args[i]}
	}
	return args
}

func (m *machine) test(e *Event, taken int) {
	e.Taken = taken
	m.outcome.Tests = append(m.outcome.Tests, e)
}

func countPhis(b *ir.Block) (n int) {
	for b.Values[n].Op == ir.OpPhi {
		n++
	}
	return n
}

// enter goes to a successor. Its phis all read before any of them is set.
func (m *machine) enter(f *frame, b *ir.Block) {
	phis := m.lists.take(countPhis(b))
	if len(phis) > 0 {
		m.spend(int64(len(phis)))
		pred := slices.Index(b.Preds, f.block)
		for i := range phis {
			value, source := m.operand(f, b.Values[i].Args[pred])
			e := m.event(f, b.Values[i])
			e.Value, e.Args[pred], e.Taken = value, source, pred
			phis[i] = e
		}
	}
	for _, e := range phis {
		f.registers[e.Instr.ID] = e
	}
	f.block, f.next = b, len(phis)
}

func (m *machine) alloca(f *frame, e *Event, count []Value) Value {
	size := e.Instr.Size
	if len(count) > 0 {
		size = multiply(size, m.size(count[0], e.Instr.Args[0].Type))
	}
	if m.tooLarge(size) {
		m.stop("it overflowed the stack")
	}
	o := m.allocate(e, size, m.answer(e).Contents, origin{writer: e, given: true})
	o.local, f.locals = true, append(f.locals, o)
	return Value{Object: o}
}

func (m *machine) opaque(e *Event, x []Value) Value {
	switch v := e.Instr; {
	case v.Float != ir.NoFloat:
		var args [3]int64
		for i := range x {
			args[i] = m.number(x[i])
		}
		bits, ok := v.EvalFloat(args[:len(x)]...)
		if !ok {
			m.stop("it converted a float that is out of range")
		}
		return Value{Bits: bits}
	case v.Flags&ir.Overflow != 0:
		op, t, a, b := ir.Op(v.Int), v.Args[0].Type, m.number(x[0]), m.number(x[1])
		if v.Flags&ir.Unsigned != 0 {
			return truth(unsignedExcess(op, t, t.Unsigned(a), t.Unsigned(b)) != 0)
		}
		return truth(signedExcess(op, t, a, b) != 0)
	case v.Flags&ir.Gathered != 0:
		t := v.Args[0].Type
		size := int64(t.Bits / 8)
		whole := m.bundle(size * int64(len(x)))
		for i := range x {
			m.store(e, m.move(whole, int64(i)*size), x[i], t, size)
		}
		return whole
	default:
		return m.result(e, m.answer(e))
	}
}

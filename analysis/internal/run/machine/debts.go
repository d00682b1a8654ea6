package machine

import (
	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
)

// This file checks the contract that the goal of a script owes, if it owes one.

// payAtCall checks the arguments of a call.
func (m *machine) payAtCall(e *Event, args []argument) {
	c := m.script.Goal.Owes
	if c.Kind != contract.Param || e.Site() != m.script.Goal.Site || int(max(c.At, c.By.At)) >= len(args) {
		return
	}
	m.pay(Fault{At: e, Arg: int(c.At), Pointer: args[c.At].Value}, args[c.By.At].Value)
}

// payAtReturn checks what the latest execution of the goal has left, when the first function returns.
func (m *machine) payAtReturn(f *frame) {
	goal := m.script.Goal
	c := goal.Owes
	if c.Kind <= contract.Result || f.Call != nil || int(goal.At) >= len(f.registers) || f.registers[goal.At] == nil {
		return
	}
	e := f.registers[goal.At]
	if c.Form == contract.Terminated {
		p, _ := m.operand(f, e.Instr.Args[1])
		m.payTerminator(e, p)
		return
	}
	addr, _ := m.operand(f, e.Instr.Args[0])
	read := func(v contract.Var) Value {
		p := m.move(Value{Bits: addr.Bits, Object: addr.Object}, v.At-e.Instr.Args[0].Int)
		if v.Kind == contract.Global {
			p = Value{Object: m.named(ir.Symbol(v.Of))}
		}
		if c.IsPointer(v.Slot) {
			return m.loadPointer(e, p)
		}
		return m.load(e, p, ir.IntOf(v.Size), v.Size)
	}
	var by Value
	if c.By.Kind != 0 {
		by = read(c.By)
	}
	m.pay(Fault{At: e, Arg: -1, Pointer: read(c.Var)}, by)
}

// pay fails unless the pointer of a fault has the room that the goal owes, where the sibling of the claim has a value.
func (m *machine) pay(fault Fault, by Value) {
	c, count := m.script.Goal.Owes, int64(0)
	switch {
	case c.Form == contract.Single:
		count = 1
	case c.Form == contract.Ended && by.Object == fault.Pointer.Object:
		count = (by.Bits - fault.Pointer.Bits) / c.Unit
	case c.Form != contract.Counted:
		return
	case c.By.Kind != 0 && c.By.Unsigned:
		count = m.size(by, ir.IntOf(c.By.Size))
	case c.By.Kind != 0:
		count = m.number(by)
	}
	fault.Bytes, fault.Promised = multiply(max(add(count, c.Plus), 0), c.Unit), true
	m.check(fault)
}

func (m *machine) payTerminator(e *Event, p Value) {
	if p.Object == nil || p.Object.Ended != nil || p.Object.Size < 0 && p.Member == nil {
		return
	}
	room := p.bounds().high - p.Bits
	for i := range room {
		if m.handle(1); m.loadInteger(m.event(m.stack[0], e.Instr), m.move(p, i), 1) == 0 {
			return
		}
	}
	m.check(Fault{At: e, Arg: 0, Pointer: p, Bytes: room + 1, Promised: true, Unterminated: true})
}

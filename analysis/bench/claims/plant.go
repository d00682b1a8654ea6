package main

import (
	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
)

// operators are the operations whose overflow is watched, as the runtime names them.
var operators = map[ir.Op]byte{ir.OpAdd: '+', ir.OpSub: '-', ir.OpMul: '*'}

// plant adds a check for each claim, or notes in the claim why it cannot.
func (f *function) plant(claims []*claim) {
	f.markBoundaries()
	for _, c := range claims {
		switch in := f.instrs[c.at]; {
		case c.kind == unreachable && in == nil:
			f.entry.tell("never", c.record, 0)
		case c.kind == unreachable:
			f.entry.tell("ran", c.record)
			f.ahead(in).tell("never", c.record, 0)
		case c.library:
			f.plantArgument(c, in)
		case c.kind == safeAccess, c.kind == byContract, c.kind == unproved:
			f.plantAccess(c, in)
		case c.kind == assumed:
			f.plantContract(c, in)
		case c.kind == step:
			at := f.behind(in)
			if from := at.number(&in.Args[0], false); from != "" {
				at.tell("step", from, at.number(resultOf(in), false))
			}
		case c.kind == round && in == nil:
			f.entry.tell("spend")
		case c.kind == round:
			f.ahead(in).tell("spend")
		case c.kind == ownStore:
			f.plantOwnStore(c, in)
		case c.kind == cast:
			at := f.ahead(in)
			start := at.combine("sub", at.number(&in.Args[0], false), itoa(c.offset))
			at.checkContract(c.record, c.contract.Claim, "0", held{start, at.originOf(&in.Args[0])}, held{})
		case c.kind == noOverflow:
			at := f.behind(in)
			if x, y := at.number(&in.Args[0], true), at.number(&in.Args[1], true); x != "" && y != "" {
				at.tell("exact", c.record, operators[in.Op], x, y, at.number(resultOf(in), true))
			}
		case in == nil:
			f.entry.checkValue(c, operandOf(f.body.Params[c.param]))
		default:
			f.behind(in).checkValue(c, resultOf(in))
		}
	}
}

func (s *spot) checkValue(c *claim, value *llvm.Operand) {
	number := s.number(value, c.signed)
	switch {
	case c.kind == programRoom:
		o, after := s.originOf(value), 0
		if c.after {
			after = 1
		}
		s.tell("room", c.record, number, after, c.within.Lo.Clamp(), o.object, o.member)
	case c.within.Empty():
		s.tell("never", c.record, number)
	default:
		s.tell("range", c.record, number, int64(c.within.Lo.Lo), int64(c.within.Hi.Lo))
	}
}

func (f *function) plantAccess(c *claim, in *llvm.Instr) {
	at, pointer, size := f.ahead(in), &in.Args[0], ""
	bytes := func(t *llvm.Type) string { return itoa(t.StoreSize()) }
	switch copied := byValue(in); {
	case in.Op == ir.OpLoad:
		size = bytes(in.Type)
	case in.Op == ir.OpStore:
		size = bytes(in.Args[1].Type)
	case in.Op == llvm.OpExchange:
		size = bytes(in.Elem)
	case isTransfer(in):
		pointer, size = &in.Args[1+max(c.arg, 0)], at.number(&in.Args[3], false)
	case len(copied) == 1:
		pointer, size = copied[0], bytes(copied[0].ByVal)
	}
	address := at.number(pointer, false)
	if size == "" || address == "" {
		c.unplanted = "its operands cannot be told"
		return
	}
	o := at.originOf(pointer)
	at.checkSubscripts(c, pointer, o)
	at.tell("access", c.record, address, size, o.object, o.member)
}

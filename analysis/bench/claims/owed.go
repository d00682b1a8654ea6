package main

import (
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/drive/program"
	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
)

// A trial is a run that must notice when it first breaks a contract, since all that holds by contract is void from there on.
// This file finds what a trial checks beyond the listed contracts at their reads:
//
//	int f(void *p, char *s, char *t) {     // a pointer without a count leads to one of its type,
//		struct head *h = p;                // also after a cast
//		t[h->at] = 'x';                    // a store through another pointer owes the terminator of s,
//		s[0] = 'x';                        // but after one through s itself, the prover must know better
//	}

func (g *gatherer) owed() {
	for _, p := range g.IR.Params {
		if p.Var != nil {
			g.implySingle(contract.OfParam(g.IR, p), p.Var.Type, 0)
		}
	}
	for _, b := range g.IR.Blocks {
		for _, v := range b.Values {
			if g.instruction(v) == nil {
				continue
			}
			slot, named := g.slotOf(v)
			switch {
			case named && v.Op == ir.OpLoad && slot.Kind == contract.Global:
				g.implySingle(slot, v.Args[0].Global.Type, v.Loc)
			case named && v.Op == ir.OpLoad:
				g.implySingle(slot, v.Args[0].Member.Type, v.Loc)
			case v.Op == ir.OpIndex && g.result(v) != nil:
				g.add(claim{kind: step, at: v.Loc})
			case v.Op == ir.OpField && g.result(v) != nil:
				slot, _ = contract.At(v)
				if c := g.contracts.stringAt(slot); c != nil && c.Array {
					g.assume(unproven(c), v.Loc, slot)
				}
			}
			if v.Op == ir.OpLoad || v.Op == ir.OpStore {
				g.cast(v)
			}
			if v.Op == ir.OpCall {
				g.aliveAfter(v)
			}
			g.stringsAfter(v)
		}
	}
}

// beforeStore checks the contracts of a slot before the function changes it, since the old value of its sibling may be relied on.
func (g *gatherer) beforeStore(store *ir.Value, slot contract.Slot) {
	for _, c := range g.contracts[slot] {
		g.assume(unproven(c), store.Loc, slot)
	}
}

// unproven returns a contract for a place where it need not hold, even if it is a fact.
func unproven(c *program.Contract) *program.Contract { return &program.Contract{Contract: c.Contract} }

// rounds has a trial spend fuel at the entry and on each edge that leads back.
func (g *gatherer) rounds(body *llvm.Body) {
	g.add(claim{kind: round})
	passed := map[int32]bool{}
	for _, b := range body.Blocks {
		end := &b.Instrs[len(b.Instrs)-1]
		if passed[b.Label] = true; slices.ContainsFunc(end.Labels, func(label int32) bool { return passed[label] }) {
			g.add(claim{kind: round, at: end.Loc})
		}
	}
}

// isSingle reports whether no contract gives a slot a count, makes it an end, or denies it one.
func (g *gatherer) isSingle(slot contract.Slot) bool {
	return !slices.ContainsFunc(g.contracts[slot], func(c *program.Contract) bool {
		return c.Form == contract.Ended || c.Slot == slot && (c.Form == contract.Counted || c.Form == contract.Denied)
	})
}

func single(slot contract.Slot, size int64) *program.Contract {
	claim := contract.Claim{Var: contract.Var{Slot: slot, Size: 8}, Form: contract.Single, Unit: size}
	return &program.Contract{Contract: contract.Contract{Claim: claim, Source: contract.Type}}
}

func (g *gatherer) implySingle(slot contract.Slot, t *ir.CType, at ir.Loc) {
	if t == nil || t.Kind != ir.CPointer || !g.isSingle(slot) {
		return
	}
	size := int64(0)
	if t.Elem != nil {
		size = t.Elem.Size
	}
	g.assume(single(slot, size), at, slot)
}

// home returns the slot that a pointer is the very value of, or for an array the address.
func (g *gatherer) home(p *ir.Value) (contract.Slot, bool) {
	switch {
	case p.Op == ir.OpParam:
		return contract.OfParam(g.IR, p), true
	case p.Op == ir.OpField && p.Member != nil && p.Member.Array && g.result(p) != nil:
		return contract.At(p)
	}
	return g.slotOf(p)
}

// cast checks that a single pointer leads to what an access at its start takes it for.
func (g *gatherer) cast(access *ir.Value) {
	p, offset, size := access.Args[0], int64(0), access.Size
	if p.Op == ir.OpField && p.Member != nil {
		p, offset, size = p.Args[0], p.Int, p.Member.StructSize
	}
	p = p.Unstepped()
	if slot, ok := g.home(p); ok && p.Op != ir.OpField && g.isSingle(slot) {
		g.add(claim{kind: cast, at: access.Loc, contract: single(slot, size), offset: offset})
	}
}

// aliveAfter checks that a call has not freed the buffer of a parameter by way of another pointer.
func (g *gatherer) aliveAfter(call *ir.Value) {
	for _, p := range g.IR.Params {
		if p.Type.Kind == ir.Ptr && !slices.ContainsFunc(call.Args, func(arg *ir.Value) bool { return baseOf(arg) == p }) {
			slot := contract.OfParam(g.IR, p)
			g.assume(single(slot, 0), call.Loc, slot)
		}
	}
}

// stringsAfter notes the strings that an instruction writes to itself, and checks those of the other parameters behind it.
func (g *gatherer) stringsAfter(v *ir.Value) {
	var written []*ir.Value
	switch v.Op {
	case ir.OpStore, ir.OpCopy, ir.OpFill:
		written = v.Args[:1]
	case ir.OpCall:
		for i, arg := range v.Args[1:] {
			writes := func(b libc.Buffer) bool { return b.Arg == i && b.Write }
			if v.Callee != nil && g.program.Model(v.Callee.Symbol) != nil && slices.ContainsFunc(g.program.Model(v.Callee.Symbol).Buffers, writes) {
				written = append(written, arg)
			}
		}
	default:
		return
	}
	for _, p := range written {
		p = baseOf(p)
		if slot, ok := g.home(p); ok && g.contracts.stringAt(slot) != nil {
			c := claim{kind: ownStore, at: v.Loc, source: p.Loc}
			if p.Op == ir.OpParam {
				c.source, c.param = 0, int(p.Int)
			}
			g.add(c)
		}
	}
	for _, p := range g.IR.Params {
		if c := g.contracts.stringAt(contract.OfParam(g.IR, p)); c != nil {
			g.assume(unproven(c), v.Loc, c.Slot)
		}
	}
}

// baseOf returns the pointer that p is a step from. It follows a loop back to where that starts.
func baseOf(p *ir.Value) *ir.Value {
	for {
		switch {
		case p.Op == ir.OpIndex:
			p = p.Args[0]
		case p.Op == ir.OpPhi && p.Block.Loop != nil && p.Block.Loop.Header == p.Block && slices.Contains(p.Block.Preds, p.Block.Idom):
			p = p.Args[slices.Index(p.Block.Preds, p.Block.Idom)]
		default:
			return p
		}
	}
}

package main

import (
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/drive/program"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
)

// This file finds the places where a function assumes a contract: its entry for a parameter, the call for a result,
// and each read for a member or a global. The runtime passes over the reads that follow the function's own store.

// contractIndex holds the contracts that speak of each slot, as their subject or as its sibling.
type contractIndex map[contract.Slot][]*program.Contract

func indexContracts(all []program.Contract) contractIndex {
	index := contractIndex{}
	for i := range all {
		c := &all[i]
		if index[c.Slot] = append(index[c.Slot], c); c.By.Kind != 0 {
			index[c.By.Slot] = append(index[c.By.Slot], c)
		}
	}
	return index
}

// on returns the contracts whose subject is a slot.
func (index contractIndex) on(slot contract.Slot) []*program.Contract {
	return slices.DeleteFunc(slices.Clone(index[slot]), func(c *program.Contract) bool { return c.Slot != slot })
}

// stringAt returns the contract that a slot holds a string, or nil.
func (index contractIndex) stringAt(slot contract.Slot) *program.Contract {
	for _, c := range index.on(slot) {
		if c.Form == contract.Terminated {
			return c
		}
	}
	return nil
}

func (g *gatherer) assume(c *program.Contract, at ir.Loc, via contract.Slot) {
	if c.Form != contract.Denied {
		g.add(claim{kind: assumed, at: at, contract: c, via: via, arg: -1})
	}
}

func (g *gatherer) assumptions() {
	for _, p := range g.IR.Params {
		for _, c := range g.contracts.on(contract.OfParam(g.IR, p)) {
			g.assume(c, 0, c.Slot)
		}
	}
	for _, b := range g.IR.Blocks {
		for _, v := range b.Values {
			switch slot, named := g.slotOf(v); {
			case named && v.Op == ir.OpLoad:
				for _, c := range g.contracts[slot] {
					g.assume(c, v.Loc, slot)
				}
			case named && g.contracts[slot] != nil:
				if g.trial {
					g.beforeStore(v, slot)
				}
				g.add(claim{kind: ownStore, at: v.Loc, source: v.Loc})
			case v.Op == ir.OpCall && v.Callee != nil && g.instruction(v) != nil:
				g.assumptionsAt(v)
			}
		}
	}
}

// slotOf returns the member or the global that a load or a store takes whole.
func (g *gatherer) slotOf(v *ir.Value) (contract.Slot, bool) {
	if v.Op != ir.OpLoad && v.Op != ir.OpStore {
		return contract.Slot{}, false
	}
	slot, ok := contract.At(v.Args[0])
	in := g.instruction(v)
	if !ok || in == nil {
		return slot, false
	}
	t := in.Type
	if v.Op == ir.OpStore {
		t = in.Args[1].Type
	}
	return slot, !t.IsAggregate() && !slices.ContainsFunc(g.contracts.on(slot), func(c *program.Contract) bool { return c.Array })
}

// assumptionsAt adds those of a call: of its result, and of the arrays that it reads as strings.
func (g *gatherer) assumptionsAt(call *ir.Value) {
	if g.result(call) != nil {
		for _, c := range g.contracts.on(contract.Slot{Kind: contract.Result, Of: string(call.Callee.Symbol)}) {
			g.assume(c, call.Loc, c.Slot)
		}
	}
	if len(call.Args) != len(g.instrs[call.Loc].Args) {
		return
	}
	for i, arg := range call.Args[1:] {
		slot, ok := contract.At(arg.Unstepped())
		if c := g.contracts.stringAt(slot); ok && c != nil && c.Array && g.readsString(call.Callee.Symbol, i) {
			g.add(claim{kind: assumed, at: call.Loc, contract: c, via: slot, arg: i})
		}
	}
}

func (g *gatherer) readsString(callee ir.Symbol, arg int) bool {
	model := g.program.Model(callee)
	if model == nil {
		return g.contracts.stringAt(contract.Slot{Kind: contract.Param, Of: string(callee), At: int64(arg)}) != nil
	}
	return model.Format != nil && !model.Format.Scan && arg >= model.Format.Arg ||
		slices.ContainsFunc(model.Buffers, func(b libc.Buffer) bool { return b.Arg == arg && !b.Write && b.Size.Uses(libc.Len) })
}

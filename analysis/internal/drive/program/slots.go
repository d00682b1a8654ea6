package program

import (
	"cmp"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/ir"
)

// home returns the unit that knows most of a slot's declaration, or nil.
func (p *Program) home(slot contract.Slot) *unit.Unit {
	if f := p.bySymbol[ir.Symbol(slot.Of)]; f != nil && (slot.Kind == contract.Param || slot.Kind == contract.Result) {
		return f.unit
	}
	if u := p.definer(slot); u != nil {
		return u
	}
	return p.slots().homes[slot]
}

// definer returns the unit that defines a slot which is a global, or nil.
func (p *Program) definer(slot contract.Slot) *unit.Unit {
	if g, ok := p.globals[ir.Symbol(slot.Of)]; ok && slot.Kind == contract.Global && g.Defined {
		return g.unit
	}
	return nil
}

// slotIndex says where the slots of a program occur.
type slotIndex struct {
	homes map[contract.Slot]*unit.Unit // the first that names it, or else states something of it
	live  map[contract.Slot]bool       // a function that can run names it
}

func (p *Program) indexSlots() slotIndex {
	index := slotIndex{map[contract.Slot]*unit.Unit{}, map[contract.Slot]bool{}}
	for _, f := range p.functions {
		observed := f.unit.Entries[f.index].Observations()
		if f.System || observed == nil {
			continue
		}
		live := p.live(f)
		index.live[contract.Slot{Kind: contract.Result, Of: string(f.symbol)}] = live
		for _, m := range observed.Mentions {
			if m.Name != "" {
				index.homes[m.Slot] = cmp.Or(index.homes[m.Slot], f.unit)
				index.live[m.Slot] = index.live[m.Slot] || live
			}
		}
	}
	for _, u := range p.Units {
		for _, c := range u.Statements.Contracts {
			index.homes[c.Slot] = cmp.Or(index.homes[c.Slot], u)
		}
	}
	return index
}

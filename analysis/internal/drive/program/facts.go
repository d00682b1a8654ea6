package program

import (
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/whole/flow"
	"fencepost/analysis/internal/whole/pointsto"
)

// A contract is a fact where all that is owed of it is proved. Package flow shows that of constant sizes.
// This file does it for counts and ranges, by induction over the run: each function that relies on a
// claim needs all calls, or all stores that points-to finds for its cells, to have paid for it,
// in functions that rely only on facts themselves.

// findFacts sets which functions are founded. It is the greatest fixpoint.
func (p *Program) findFacts() {
	payers := make([][]*function, len(p.functions))
	for _, f := range p.functions {
		f.founded = !slices.ContainsFunc(f.outcome.Result.Relied, func(r regions.Reliance) bool {
			found, ok := p.payersOf(f, r)
			payers[f.number] = append(payers[f.number], found...)
			return !ok
		})
	}
	for again := true; again; {
		again = false
		for _, f := range p.functions {
			if f.founded && slices.ContainsFunc(payers[f.number], isUnfounded) {
				f.founded, again = false, true
			}
		}
	}
}

func isUnfounded(f *function) bool { return !f.founded }

// payersOf returns the functions that owe what f relies on, and whether they are all known and have paid.
func (p *Program) payersOf(f *function, r regions.Reliance) (payers []*function, ok bool) {
	var sites []pointsto.Site
	if r.Kind == contract.Param {
		w := p.solution.World(f.symbol)
		sites = p.solution.Callers(f.symbol)
		ok = !p.open(f) && len(sites) > 0 && !slices.ContainsFunc(sites, func(call pointsto.Site) bool {
			_, fits := w.Passes(call, f.symbol, int(r.At))
			_, byFits := w.Passes(call, f.symbol, int(r.By.At))
			return !fits || r.By.Kind != 0 && !byFits
		})
	} else {
		sites, ok = p.storesFor(f, r)
	}
	for _, at := range sites {
		payer := p.bySymbol[at.Func]
		if !ok || payer == nil || !slices.Contains(payer.outcome.Result.Paid, regions.Payment{At: at.At, Claim: r.Claim}) {
			return nil, false
		}
		payers = append(payers, payer)
	}
	return payers, ok
}

// storesFor returns the stores to the cells of a claim, if nothing else gives them a value but zeros that keep it.
func (p *Program) storesFor(f *function, r regions.Reliance) (sites []pointsto.Site, ok bool) {
	perThread := func(v contract.Var) bool {
		g := p.globals[ir.Symbol(v.Of)].Global
		return v.Kind == contract.Global && g != nil && g.PerThread
	}
	if r.By.Kind != 0 && perThread(r.Var) != perThread(r.By) {
		return nil, false // a thread pays only with its own copy
	}
	w := p.solution.World(f.symbol)
	loaded, ok := w.Reads(pointsto.Site{Func: f.symbol, At: r.Load})
	for _, cell := range loaded {
		var fills [2][]pointsto.Fill
		for i, v := range []contract.Var{r.Var, r.By} {
			if v.Kind == 0 {
				continue
			}
			t := ir.IntOf(v.Size)
			if r.IsPointer(v.Slot) {
				t.Kind = ir.Ptr
			}
			at, known := cell.Beside(v.At-r.Read.At, t), true
			if v.Kind == contract.Global {
				at, known = w.Variable(ir.Symbol(v.Of), t)
			}
			if !ok || !known {
				return nil, false
			}
			o := w.Origins(at)
			ok, fills[i] = keepsAtFirst(r.Claim, t, o) && !p.mayStray(w, o.Spills), o.Fills
			for _, stores := range o.Stores {
				sites = append(sites, w.Sites(stores)...)
			}
		}
		// A limit may be cleared only together with what it limits.
		if r.Form == contract.Limited && slices.ContainsFunc(fills[1], func(fill pointsto.Fill) bool {
			return fill.Size < max(r.At+r.Size, r.By.At+r.By.Size) || !slices.Contains(fills[0], fill)
		}) {
			return nil, false
		}
	}
	return sites, ok && len(loaded) > 0
}

// keepsAtFirst reports whether what a cell of a claim holds before any store keeps the claim.
func keepsAtFirst(c contract.Claim, t ir.Type, o pointsto.Origins) bool {
	if o.Opaque || len(o.Copies) > 0 || o.Unset && t.Kind != ir.Ptr {
		return false
	}
	if c.Form != contract.Bounded {
		return c.Plus >= 0 && !slices.ContainsFunc(o.Initial, func(i pointsto.Initial) bool { return t.Kind == ir.Ptr || i.Int != 0 })
	}
	outside := func(i pointsto.Initial) bool { return i.Int < c.Min || i.Int > c.Max || i.Int < 0 && c.Unsigned }
	return !(o.Zero && outside(pointsto.Initial{})) && !slices.ContainsFunc(o.Initial, outside)
}

func (p *Program) mayStray(w *pointsto.World, writes []pointsto.Stores) bool {
	return slices.ContainsFunc(writes, func(s pointsto.Stores) bool {
		return slices.ContainsFunc(w.Sites(s), func(at pointsto.Site) bool { return p.strays[at] })
	})
}

// fact reports whether a contract is proved wherever the program relies on it.
func (p *Program) fact(c *contract.Contract) bool {
	if c.Array || c.Form == contract.Denied || slices.ContainsFunc(p.Units, func(u *unit.Unit) bool { return u.Mismatch != "" }) {
		return false
	}
	uses := p.usesOf()
	if c.Form == contract.Single || c.Form == contract.Terminated {
		return p.flowsKeep(c, uses.loads[c.Slot])
	}
	return len(uses.reliances[c.Claim]) > 0 && !slices.ContainsFunc(uses.reliances[c.Claim], func(r reliance) bool {
		payers, ok := p.payersOf(r.by, r.Reliance)
		return !ok || slices.ContainsFunc(payers, isUnfounded)
	})
}

// flowsKeep reports whether all pointers that get to a slot have room for one element, or lead to a string.
func (p *Program) flowsKeep(c *contract.Contract, loads []pointsto.Site) bool {
	keeps := func(bounds func(flow.Facet) flow.Range) bool {
		return bounds(flow.Before).Min >= 0 && bounds(flow.After).Min >= c.Unit && (c.Form == contract.Single || c.Unit == 1 && bounds(flow.Spare).Min >= 0)
	}
	if c.Kind == contract.Param {
		f := p.bySymbol[ir.Symbol(c.Of)]
		return f != nil && !p.open(f) && len(p.solution.Callers(f.symbol)) > 0 &&
			keeps(func(facet flow.Facet) flow.Range { return p.bounds.Passed(f.symbol, int(c.At), facet) })
	}
	return len(loads) > 0 && !slices.ContainsFunc(loads, func(load pointsto.Site) bool {
		return !keeps(func(facet flow.Facet) flow.Range { return p.bounds.Loaded(load, facet) })
	})
}

// contractUses is where a program relies on its contracts.
type contractUses struct {
	loads     map[contract.Slot][]pointsto.Site
	reliances map[contract.Claim][]reliance
}

type reliance struct {
	regions.Reliance
	by *function
}

func (p *Program) indexUses() contractUses {
	uses := contractUses{map[contract.Slot][]pointsto.Site{}, map[contract.Claim][]reliance{}}
	for _, f := range p.functions {
		for _, r := range f.outcome.Result.Relied {
			uses.reliances[r.Claim] = append(uses.reliances[r.Claim], reliance{r, f})
		}
		if o := f.unit.Entries[f.index].Observations(); o != nil {
			for _, read := range o.Reads {
				slot := o.Mentions[read.Mention].Slot
				uses.loads[slot] = append(uses.loads[slot], pointsto.Site{Func: f.symbol, At: read.At})
			}
		}
	}
	return uses
}

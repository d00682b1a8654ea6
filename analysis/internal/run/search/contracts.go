package search

import (
	"math"
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/solve"
)

// This file makes what a walk is given keep the contracts. Which faults then have evidence is decided in shortfall.go.

// A holder is where the slots of a claim are: the parameters, one struct, or the globals.
type holder struct {
	obj  *object // nil for the parameters
	base solve.Lin
}

// kept is a claim that a holder has been made to keep.
type kept struct {
	holder
	claim *contract.Claim
}

// longestBuffer bounds the counts that a run is given.
const longestBuffer = longestText

func (w *walk) claimsOf(owner string) []contract.Claim {
	return cached(&w.shapes.claims, owner, func() []contract.Claim { return w.Program.Claims(owner) })
}

// keepParameters is for the start of a walk.
func (w *walk) keepParameters() {
	claims := w.claimsOf(string(w.Func.Decl.Symbol))
	for i := range claims {
		switch c := &claims[i]; {
		case c.Kind != contract.Param:
		case c.Form == contract.Unbounded:
			w.give(w.Func.Params[c.At], w.enlarged(c, w.operand(w.Func.Params[c.At])))
		case w.Mode != Plain || c.Form == contract.Bounded:
			w.keep(holder{}, c, claims)
		}
	}
	// The bytes of a message are the callers' to choose, also where nothing says how many there are.
	for _, p := range w.Func.Params {
		if o := w.operand(p).obj; w.Mode == Free && o != nil && o.base != nil && p.Var != nil && holdsBytes(p.Var.Type) {
			o.base.origin = outside
		}
	}
}

func holdsBytes(t *ir.CType) bool {
	return t != nil && t.Elem != nil && t.Elem.Size == 1 && t.Elem.Kind == ir.CUnsigned && t.Elem.Name != "char" && t.Elem.Name != "_Bool"
}

// enormous is a double with more digits than any buffer is meant for.
const enormous = 1e300

// enlarged lets one walk make a number that may be of any size enormous. Only printing it is evidence.
func (w *walk) enlarged(c *contract.Claim, x value) value {
	if w.Mode != Plain || !x.whole || !w.untrusted(x.e) || w.any(2) == 1 {
		return x
	}
	w.enormous = c
	return value{e: solve.N(int64(math.Float64bits(enormous))), taint: unfounded}
}

// anyNumber is enlarged for what a load has just made up in an object.
func (w *walk) anyNumber(addr *ir.Value, o *object, x value) value {
	slot, ok := contract.At(addr)
	if !ok || o.base == nil || len(o.base.writes) == 0 {
		return x
	}
	claims, made := w.claimsOf(slot.Of), &o.base.writes[len(o.base.writes)-1]
	i := slices.IndexFunc(claims, func(c contract.Claim) bool { return c.Slot == slot && c.Form == contract.Unbounded })
	if v, fresh := x.e.Var(); i >= 0 && fresh && v == w.system.Len()-1 && made.val.e.Equal(x.e) {
		made.val = w.enlarged(&claims[i], x)
		return made.val
	}
	return x
}

// keepSlot is for a member or a global that is about to be used. The struct or the global is at p.
func (w *walk) keepSlot(addr *ir.Value, p value) {
	slot, ok := contract.At(addr)
	if o := p.obj; !ok || o.kind != given && o.kind != named || o.base == nil || o.base.origin != unknown || o.knownNull() {
		return
	}
	claims := w.claimsOf(slot.Of)
	for i := range claims {
		if c := &claims[i]; c.Form == contract.Bounded && c.Slot == slot || w.Mode == Sized && (c.Slot == slot || c.By.Slot == slot && c.Form >= contract.Ended) {
			w.keep(holder{p.obj, p.e}, c, claims)
		}
	}
}

// keep makes a holder keep one of its claims, once.
func (w *walk) keep(h holder, c *contract.Claim, all []contract.Claim) {
	if c.Array || c.Form == contract.Unbounded || !c.Tight && c.Form < contract.Bounded || slices.ContainsFunc(w.kept, func(k kept) bool {
		return k.claim.Slot == c.Slot && k.claim.Form == c.Form && k.claim.By.Slot == c.By.Slot && (c.Kind == contract.Global || k.obj == h.obj && k.base.Equal(h.base))
	}) {
		return
	}
	w.kept, w.steps = append(w.kept, kept{h, c}), w.steps+2
	// The start of a buffer comes before the cursors in it, and the contents of a slot before their claims.
	for i := range all {
		if d := &all[i]; d.Slot == c.Slot && d.Form == contract.Started && c.Form == contract.Ended {
			w.keepAll(h, d.By.Slot, all)
		}
	}
	if c.By.Kind != 0 && c.Form != contract.Ended {
		w.keepAll(h, c.By.Slot, all)
	}
	switch x, ok := w.slot(h, c.Var, c.Form < contract.Bounded); {
	case !ok:
	case c.Form == contract.Bounded:
		w.keepRange(x, c)
	case c.Form == contract.Limited:
		if by, ok := w.slot(h, c.By, false); ok && w.measures(by, nil) && w.measures(x, c) {
			w.require(implied, solve.AtMost(x.e, by.e.Plus(c.Plus-bit(!c.Tight))))
			if w.variables[x.e.Terms[0].Var].below = by.e; c.InUse && !c.Tight {
				w.terminate(h, c.By.Slot, x.e, all)
			}
		}
	case x.obj.kind != given || x.obj.claim != nil || x.obj.sized || x.obj.isNull || len(x.obj.writes)+len(x.obj.base.writes) > 0:
	case c.Form == contract.Counted:
		w.keepCount(h, x.obj, c)
	case c.Form == contract.Ended:
		w.keepEnd(h, x.obj, c)
	case c.Form == contract.Terminated:
		w.keepString(x.obj, c)
	}
}

// terminate ends the text in the buffer that a slot counts, after length bytes.
func (w *walk) terminate(h holder, capacity contract.Slot, length solve.Lin, all []contract.Claim) {
	for i := range all {
		if c := &all[i]; c.Form == contract.Counted && c.By.Slot == capacity && c.Unit == 1 && c.Tight && !c.Array {
			w.keep(h, c, all)
			if p, ok := w.slot(h, c.Var, true); ok && p.obj.claim == c && len(p.obj.writes) == 0 {
				p.obj.base.writes = append(p.obj.base.writes, write{off: length, size: solve.N(1), typ: ir.IntOf(1), ends: true})
			}
		}
	}
}

func (w *walk) keepAll(h holder, slot contract.Slot, all []contract.Claim) {
	for i := range all {
		if all[i].Slot == slot {
			w.keep(h, &all[i], all)
		}
	}
}

// sourceOf returns the source that a slot of a holder is read from, and its offset there.
func (w *walk) sourceOf(h holder, v contract.Var) (*store, solve.Lin) {
	if v.Kind == contract.Global {
		return w.global(ir.Symbol(v.Of), nil).base, solve.Lin{}
	}
	return h.obj.base, h.base.Plus(v.At)
}

func (w *walk) cellFor(v contract.Var, pointer bool) cell {
	if pointer {
		return cell{Type: ir.Type{Kind: ir.Ptr, Bits: uint8(8 * w.Func.Target.Pointer)}}
	}
	return cell{ir.IntOf(v.Size), v.Unsigned}
}

// slot returns what a slot holds when the run starts.
func (w *walk) slot(h holder, v contract.Var, pointer bool) (x value, ok bool) {
	if v.Kind == contract.Param {
		if int(v.At) < len(w.Func.Params) {
			x, ok = w.first.values[w.Func.Params[v.At].ID], true
		}
	} else if s, off := w.sourceOf(h, v); s != nil && v.Size <= 8 {
		x, ok = w.fetch(s, off, w.cellFor(v, pointer)), true
	}
	return x, ok && (x.obj != nil) == pointer && !x.whole
}

// set gives a slot that has not been used yet another pointer.
func (w *walk) set(h holder, v contract.Var, p value) {
	if v.Kind == contract.Param {
		w.give(w.Func.Params[v.At], p)
		return
	}
	s, off := w.sourceOf(h, v)
	t := w.cellFor(v, true).Type
	s.writes = append(s.writes, write{off: off, size: solve.N(sizeOf(t)), val: p, typ: t})
}

// keepRange holds a variable to what its stores can give it. That they get as far as the top is evidence, as a guard's edge is.
func (w *walk) keepRange(x value, c *contract.Claim) {
	v, ok := x.e.Var()
	if !ok {
		return
	}
	w.prefer(solve.AtMost(solve.N(c.Min), x.e))
	if top := solve.AtMost(x.e, solve.N(min(c.Max, widest))); c.Tight && w.possible(top) {
		w.assume(implied, top)
		w.variables[v].claim = c
	} else {
		w.prefer(top)
	}
}

// measures lets a count be any that a buffer can have, and reports whether it is still open to that.
func (w *walk) measures(x value, c *contract.Claim) bool {
	v, ok := x.e.Var()
	if !ok || x.taint != 0 || w.system.Declared(v).Def != nil || !w.possible(solve.Cond{E: x.e}, solve.AtMost(x.e, solve.N(longestBuffer))) {
		return false
	}
	if known := &w.variables[v]; !known.measure {
		known.origin, known.measure = outside, true
		w.assume(implied, solve.Cond{E: x.e})
		w.assume(chosen, solve.AtMost(x.e, solve.N(longestBuffer)))
	}
	if c != nil && w.variables[v].claim == nil {
		w.variables[v].claim = c
	}
	return true
}

func (w *walk) newMeasure(c *contract.Claim) solve.Lin {
	n := w.newVariable(unknown, solve.Range{Hi: widest})
	w.measures(value{e: n}, c)
	return n
}

// fillFreely lets the bytes of a buffer be any. Wider elements are mostly the program's own numbers.
func fillFreely(o *object, c *contract.Claim) {
	if o.claim = c; c.Unit == 1 {
		o.base.origin, o.base.claim = outside, c
	}
}

func (w *walk) keepCount(h holder, o *object, c *contract.Claim) {
	var count solve.Lin
	if c.By.Kind != 0 {
		by, ok := w.slot(h, c.By, false)
		if !ok || !w.measures(by, c) {
			return
		}
		count = by.e
	}
	fillFreely(o, c)
	if w.Mode != Sized {
		return
	}
	o.size, o.sized = count.Plus(c.Plus).Times(c.Unit), true
	w.require(implied, solve.Cond{E: o.size})
	// One byte more than the count is there for a terminator.
	if c.Plus > 0 && c.Unit == 1 && c.By.Kind != 0 {
		o.base.writes = []write{{off: count, size: solve.N(1), typ: ir.IntOf(1), ends: true}}
	}
}

func (w *walk) keepEnd(h holder, o *object, c *contract.Claim) {
	end, ok := w.slot(h, c.By, true)
	switch length := w.newMeasure(c).Times(c.Unit); {
	case !ok:
	case end.obj.claim != nil && end.obj.claim.By.Slot == c.By.Slot:
		w.require(implied, solve.AtMost(length, end.e))
		w.set(h, c.Var, value{obj: end.obj, e: end.e.Sub(length)})
	case end.obj.kind == given && end.obj.claim == nil && !end.obj.hasAddress && !end.obj.nonNull:
		fillFreely(o, c)
		o.size, o.sized, o.nonNull = length.Plus(c.Plus*c.Unit), w.Mode == Sized, true
		w.set(h, c.By, value{obj: o, e: length})
	}
}

func (w *walk) keepString(o *object, c *contract.Claim) {
	if fillFreely(o, c); w.Mode != Sized {
		return
	}
	length, chars := w.newMeasure(c), newText(outside, c.Unit)
	chars.claim, o.size, o.sized = c, length.Plus(1).Times(c.Unit), true
	o.base.writes = stringOf(chars, solve.Lin{}, value{e: length})
}

// restsOn returns the claims that a fault needs.
func (w *walk) restsOn(f fault) (claims []contract.Claim) {
	add := func(c *contract.Claim) {
		if c != nil && !slices.Contains(claims, *c) {
			claims = append(claims, *c)
		}
	}
	of := func(v solve.Var) { add(w.variables[v].claim) }
	if w.Mode == Sized {
		add(f.at.obj.claim)
	}
	if add(f.owes); w.instr.Op == ir.OpCall && f.write {
		add(w.enormous)
	}
	w.bases(f.conds[0].E, of)
	if f.wrap == nil && f.at.obj != nil {
		w.bases(f.room, of)
	}
	// A count of rounds rests on what ends its loop.
	for _, g := range w.facts {
		if g.ends != nil && w.Mode == Free && w.movesWith(g.ends) {
			w.bases(g.E, of)
		}
	}
	// Or a test of its values does.
	if len(claims) == 0 && w.Mode == Free && !w.untrusted(f.conds[0].E) {
		for _, v := range w.problem(f.conds, w.guards, w.anyRound).Vars() {
			of(v)
		}
	}
	return claims
}

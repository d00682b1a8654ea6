// Package assume adds contracts to the facts of an evaluated function.
//
//	int last(struct vec *v) {     // the room behind v is at least sizeof *v
//		return v->data[v->len - 1];   // that behind v->data at least 4 * v->cap, and v->len <= v->cap
//	}
//
// A contract holds of values that the function is given: its parameters, and what memory holds
// on entry and after a call. It never holds of what the function has stored itself.
//
// The package must not know how a contract was found, or what a verdict is.
package assume

import (
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/memory"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// Function is a function whose walk is over.
type Function struct {
	Values      *values.Evaluator
	Memory      *memory.History
	Log         *memory.Log
	ElementType func(*values.Object) *ir.CType
}

// Assumptions are the contracts that a function has been given.
type Assumptions struct {
	Function
	world  *ranges.World
	claims contract.Claims

	stored   map[contract.Slot]bool
	siblings map[*values.Cell]contract.Slot // the cells that only a contract reads
	extents  map[*values.Object]extent
	typed    map[*values.Object]bool
	births   int  // that have been seen
	relates  bool // a fact ties integers together
}

// An extent is the room that a tight claim gives an object.
type extent struct {
	contract.Claim
	bytes sym.Expr
}

// New assumes the contracts of a function.
func New(f Function, claims contract.Claims) *Assumptions {
	a := &Assumptions{
		Function: f, world: f.Values.World, claims: claims, stored: map[contract.Slot]bool{},
		siblings: map[*values.Cell]contract.Slot{}, extents: map[*values.Object]extent{}, typed: map[*values.Object]bool{},
	}
	a.parameters()
	for _, v := range f.Values.IR.Values {
		switch x, known := f.Values.Peek(v); {
		case v.Op == ir.OpStore:
			if slot, ok := contract.At(v.Args[0]); ok {
				a.stored[slot] = true
			}
		case !known:
		case x.Obj != nil:
			a.result(v, x)
			a.byType(x.Obj)
		case v.Op == ir.OpLoad && v.Flags&ir.Volatile != 0:
			a.volatile(v, x)
		}
	}
	if a.Update(); a.relates {
		a.world.Reconsider()
	}
	return a
}

// Update assumes the contracts of the cells that have been read since the last call, and reports whether there were any.
func (a *Assumptions) Update() (news bool) {
	const most = 1 << 12
	for ; a.births < min(len(a.Memory.Births()), most); a.births++ {
		b := a.Memory.Births()[a.births]
		if news = true; b.Cell.Kind == values.LengthCell {
			a.length(b)
		} else if slot, ok := a.slotOf(b.Cell); ok {
			a.member(slot, b)
		}
	}
	return news
}

// Tighten takes o to have no more room than a tight count or end gives it, and reports whether it has one.
// That is for the wording of a fault in it: proofs must be over.
func (a *Assumptions) Tighten(o *values.Object) bool {
	e, ok := a.extents[o]
	if ok = ok && e.Form != contract.Terminated; ok {
		o.Before, o.After = sym.Expr{}, e.bytes
	}
	return ok
}

// Claim returns a tight claim on one of the objects that p may point into.
func (a *Assumptions) Claim(p values.Value) (claim contract.Claim, found bool) {
	const most = 32
	for work, i := []*values.Object{p.Obj}, 0; i < min(len(work), most); i++ {
		if e, ok := a.extents[work[i]]; ok {
			return e.Claim, true
		}
		arms, _ := work[i].Incoming()
		for _, arm := range arms {
			if arm.Obj != nil && !slices.Contains(work, arm.Obj) {
				work = append(work, arm.Obj)
			}
		}
		// What a call has left in a slot is no less under its contract.
		claims, _ := a.claimsOn(work[i])
		if k := slices.IndexFunc(claims, func(c contract.Claim) bool { return c.Tight && c.Form <= contract.Terminated }); k >= 0 {
			return claims[k], true
		}
	}
	return claim, false
}

func (a *Assumptions) slotOf(c *values.Cell) (contract.Slot, bool) {
	if slot, ok := a.siblings[c]; ok {
		return slot, true
	}
	addr := c.Path.Pointer()
	if c.Load != nil {
		addr = c.Load.Args[0]
	}
	if addr == nil {
		return contract.Slot{}, false
	}
	return contract.At(addr)
}

// claimsOn returns the claims of the slot that a pointer to o was found in, and whether there is such a slot.
func (a *Assumptions) claimsOn(o *values.Object) (claims []contract.Claim, named bool) {
	var slot contract.Slot
	switch {
	case o.Param != nil:
		slot, named = contract.OfParam(a.Values.IR, o.Param), true
	case o.From != nil:
		slot, named = a.slotOf(o.From)
	case o.Site != nil && o.Site.Op == ir.OpCall && o.Site.Callee != nil:
		slot = contract.Slot{Kind: contract.Result, Of: string(o.Site.Callee.Symbol)}
	}
	if slot.Kind == 0 {
		return nil, false
	}
	for _, c := range a.claims.Claims(slot.Of) {
		if c.Slot == slot {
			claims = append(claims, c)
		}
	}
	return claims, named || claims != nil
}

// A reader gives the values of the slots that one claim speaks of.
type reader func(contract.Var) values.Value

func (a *Assumptions) parameters() {
	fn := a.Values.IR
	for _, c := range a.claims.Claims(string(fn.Decl.Symbol)) {
		if c.Kind == contract.Param {
			a.apply(c, nil, a.Values.Root, func(v contract.Var) values.Value { return a.argument(fn.Params, v) })
		}
	}
}

func (a *Assumptions) argument(list []*ir.Value, v contract.Var) values.Value {
	if int(v.At) >= len(list) || int64(list[v.At].Type.Bits) > 8*v.Size {
		return values.Value{E: sym.Invalid}
	}
	return a.Values.Value(list[v.At])
}

// result assumes what a callee states of the pointer that it returns.
func (a *Assumptions) result(call *ir.Value, x values.Value) {
	if call.Op != ir.OpCall || call.Callee == nil || x.Obj.Site != call || !a.isUnseen(x.Obj) {
		return
	}
	for _, c := range a.claims.Claims(string(call.Callee.Symbol)) {
		if c.Kind == contract.Result {
			a.apply(c, nil, a.Values.PointAt(call).Scope, func(v contract.Var) values.Value {
				if v.Kind == contract.Result {
					return x
				}
				return a.argument(call.Args[1:], v)
			})
		}
	}
}

func (a *Assumptions) volatile(load *ir.Value, x values.Value) {
	if slot, ok := contract.At(load.Args[0]); ok {
		for _, c := range a.claims.Claims(slot.Of) {
			if c.Slot == slot && c.Form == contract.Bounded && c.Size == load.Size {
				a.apply(c, nil, a.Values.PointAt(load).Scope, func(contract.Var) values.Value { return x })
			}
		}
	}
}

// member assumes the claims that speak of a new value of a member or a global.
func (a *Assumptions) member(slot contract.Slot, b memory.Birth) {
	if b.Value.Obj != nil {
		a.byType(b.Value.Obj)
	}
	for _, c := range a.claims.Claims(slot.Of) {
		// Between its own stores, a function need not keep them.
		if c.Slot != slot && c.By.Slot != slot || c.Array || !b.Settled && (a.stored[c.Slot] || a.stored[c.By.Slot]) {
			continue
		}
		a.apply(c, &b, b.At.Scope, func(v contract.Var) values.Value {
			switch {
			case v.Slot != slot:
				return a.sibling(b, slot, v, c.Form <= contract.Started && (v.Slot == c.Slot || c.Form != contract.Counted))
			case v.Size != b.Cell.Size:
				return values.Value{E: sym.Invalid}
			}
			return b.Value
		})
	}
}

// sibling reads v where another slot gets a new value.
func (a *Assumptions) sibling(b memory.Birth, beside contract.Slot, v contract.Var, pointer bool) values.Value {
	p, path := values.Value{Obj: b.Cell.Obj, E: b.Cell.Off.Plus(v.At - beside.At)}, b.Cell.Path.Offset(v.At-beside.At)
	if v.Kind == contract.Global {
		p = values.Value{Obj: a.Values.NamedObject(ir.Symbol(v.Of), nil)}
		path = p.Obj.Path
	}
	kind := values.IntegerCell
	if pointer {
		kind = values.PointerCell
	}
	c := a.Memory.CellAt(p, v.Size, kind, !v.Unsigned, path)
	a.siblings[c] = v.Slot
	return a.Memory.Read(b.At, c)
}

// apply adds the facts of a claim. They hang on the value that is born, if one is, since the others may be older.
func (a *Assumptions) apply(c contract.Claim, b *memory.Birth, s *ranges.Scope, read reader) {
	if c.Form == contract.Denied {
		return
	}
	x, by := read(c.Var), values.Value{}
	if c.By.Kind != 0 {
		by = read(c.By)
	}
	number := func(x values.Value, v contract.Var) sym.Expr {
		return a.Values.Reduce(x, 8*int(v.Size), !v.Unsigned, s)
	}
	pointers := c.Form == contract.Ended || c.Form == contract.Started
	if !x.E.Valid() || !by.E.Valid() || (x.Obj != nil) != (c.Form < contract.Bounded) || (by.Obj != nil) != pointers {
		return
	}
	zero := sym.Expr{}
	switch c.Form {
	case contract.Single, contract.Terminated:
		a.hold(c, b, x, sym.N(c.Unit))
	case contract.Counted:
		count := zero
		if c.By.Kind != 0 {
			count = number(by, c.By)
		}
		if !c.Negative && !c.By.Unsigned {
			a.fact(b, sym.AtMost(zero, count))
		}
		a.hold(c, b, x, count.Plus(c.Plus).Times(c.Unit))
	case contract.Ended, contract.Started:
		if x.Obj.Kind != values.Null && by.Obj.Kind != values.Null {
			a.between(c, b, x, by, a.Values.AddressOf(by, s).Sub(a.Values.AddressOf(x, s)))
		}
	case contract.Bounded:
		a.fact(b, sym.AtMost(sym.N(c.Min), number(x, c.Var)))
		a.fact(b, sym.AtMost(number(x, c.Var), sym.N(c.Max)))
	case contract.Limited:
		a.fact(b, sym.AtMost(zero, number(x, c.Var)))
		a.fact(b, sym.AtMost(number(x, c.Var), number(by, c.By).Plus(c.Plus)))
	}
}

// between assumes that two pointers lie in one object, gap bytes apart.
func (a *Assumptions) between(c contract.Claim, b *memory.Birth, x, by values.Value, gap sym.Expr) {
	if c.Form == contract.Started {
		x, by, gap = by, x, gap.Neg()
	}
	a.fact(b, sym.Cond{E: gap})
	a.hold(c, b, x, gap.Plus(c.Plus*c.Unit))
	a.measurable(by.Obj)
	a.fact(b, sym.AtMost(gap, by.Obj.Before.Add(by.E)))
}

// hold assumes that so many bytes follow p.
func (a *Assumptions) hold(c contract.Claim, b *memory.Birth, p values.Value, bytes sym.Expr) {
	a.measurable(p.Obj)
	a.fact(b, sym.AtMost(bytes, p.Obj.After.Sub(p.E)))
	if _, known := a.extents[p.Obj]; c.Tight && !known && c.Form != contract.Started && a.isUnseen(p.Obj) && p.E.Equal(sym.Expr{}) {
		a.extents[p.Obj] = extent{c, bytes}
	}
}

// isUnseen reports whether nothing but a contract can tell the size of o.
func (a *Assumptions) isUnseen(o *values.Object) bool {
	after := o.After.Atom()
	return after != 0 && o.Kind < values.Merged && o.Kind != values.Code && a.world.Atom(after).Extent
}

// measurable assumes that a pointer to the start of o is not outside it.
func (a *Assumptions) measurable(o *values.Object) {
	if a.isUnseen(o) {
		a.narrow(sym.Cond{E: o.Before})
		a.narrow(sym.Cond{E: o.After})
	}
}

// narrow applies a condition that only bounds one given atom, and reports whether c is one.
func (a *Assumptions) narrow(c sym.Cond) bool {
	if len(c.E.Terms) != 1 || c.E.Terms[0].Of.Atom() == 0 {
		return false
	}
	at := a.world.Atom(c.E.Terms[0].Of.Atom())
	r := at.Range.AtLeast(c.E.Terms[0].Coef, c.E.Const.Neg())
	if at.Kind > ranges.Entry || r.Empty() {
		return false
	}
	a.relates, at.Range = a.relates || !at.Extent && r != at.Range, r
	return true
}

// fact adds a condition to the atoms that it came with: those of a birth, or with none, all that it has.
func (a *Assumptions) fact(b *memory.Birth, c sym.Cond) {
	if holds, decided := c.Decided(a.world.Global(c.E)); !c.E.Valid() || decided && holds {
		return
	}
	var atoms []sym.Atom
	switch {
	case b == nil:
		for atom := range c.E.Atoms() {
			atoms = append(atoms, atom)
		}
	case b.Value.Obj == nil:
		atoms = append(atoms, b.Value.E.Atom())
	default:
		atoms = append(atoms, b.Value.Obj.After.Atom(), b.Value.Obj.Before.Atom(), b.Value.Obj.Addr.Atom())
	}
	if len(c.E.Terms) == 1 && slices.Contains(atoms, c.E.Terms[0].Of.Atom()) && a.narrow(c) {
		return
	}
	// Only a question about room needs the facts of room.
	ofRoom := !c.E.All(func(atom sym.Atom) bool { return !a.world.Atom(atom).Extent })
	room := func(atom sym.Atom) bool { return atom != 0 && a.world.Atom(atom).Extent && c.E.Has(atom) }
	if ofRoom && slices.ContainsFunc(atoms, room) {
		atoms = slices.DeleteFunc(atoms, func(atom sym.Atom) bool { return !room(atom) })
	}
	for _, atom := range atoms {
		if atom != 0 && (ofRoom || !a.world.Atom(atom).Extent) && a.mentions(c.E, atom) {
			a.world.Atom(atom).Constrain(c)
			a.relates = a.relates || !ofRoom
		}
	}
}

// mentions reports whether e has an atom, or another reading of it.
func (a *Assumptions) mentions(e sym.Expr, atom sym.Atom) bool {
	return !e.All(func(other sym.Atom) bool { return other != atom && !a.world.Atom(other).Def.X.Has(atom) })
}

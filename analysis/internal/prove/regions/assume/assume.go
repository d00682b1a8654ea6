// Package assume adds contracts to the facts of an evaluated function.
//
//	int last(struct vec *v) {     // the room behind v is at least sizeof *v
//		return v->data[v->len - 1];   // that behind v->data at least 4 * v->cap, and v->len <= v->cap
//	}
//
// A contract holds of values that the function is given: its parameters, and what memory holds
// on entry and after a call. It never holds of what the function has stored itself.
//
// It goes in two stages. [New] assumes only counts and ranges, exactly as a function owes them
// (owed.go), and lists them; a proof by those is final if the whole program keeps them.
// [Assumptions.Complete] adds all the rest.
//
// The package must not know how a contract was found, or what a verdict is.
package assume

import (
	"cmp"
	"math"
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
	RunsProgram func(*ir.Value) bool
}

// Assumptions are the contracts that a function has been given.
type Assumptions struct {
	Function
	Relied []Reliance // in the first stage

	complete bool
	world    *ranges.World
	claims   contract.Claims

	stored   map[contract.Slot]bool
	moved    map[contract.Slot]bool           // of those, the pointers that get a step from some other
	stepped  []*ir.Value                      // the addresses that get such a pointer, as `++*cursor` does
	own      map[*values.Object]contract.Slot // what such a slot holds where that may be the function's own store
	siblings map[*values.Cell]sibling         // the cells that only a contract reads
	extents  map[*values.Object]extent
	typed    map[*values.Object]bool
	signs    map[sym.Atom][]sym.Cond // the null tests that unlessNull has hung on each atom
	copied   map[*values.Object]bool // that a slot with a count leads to, wherever they came from
	births   int                     // that have been seen
	relates  bool                    // a fact ties integers together
}

// Reliance is a claim that was assumed: of a parameter, or else of the struct or the global that a load reads.
type Reliance struct {
	contract.Claim
	Load ir.ID
	Read contract.Slot // by Load
}

// A sibling is a slot that is read because a load has read another.
type sibling struct {
	slot contract.Slot
	load *ir.Value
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
		siblings: map[*values.Cell]sibling{}, extents: map[*values.Object]extent{}, typed: map[*values.Object]bool{},
		copied: map[*values.Object]bool{}, moved: map[contract.Slot]bool{}, own: map[*values.Object]contract.Slot{}, signs: map[sym.Atom][]sym.Cond{},
	}
	for _, v := range f.Values.IR.Values {
		if v.Op != ir.OpStore {
			continue
		}
		steps := v.Args[1].Op == ir.OpIndex && v.Args[1].Int < 0
		if steps {
			a.stepped = append(a.stepped, v.Args[0])
		}
		if slot, ok := contract.At(v.Args[0]); ok {
			a.stored[slot], a.moved[slot] = true, a.moved[slot] || steps
		}
	}
	a.parameters()
	a.Update()
	a.reconsider()
	return a
}

// Complete assumes the other contracts too.
func (a *Assumptions) Complete() {
	a.complete, a.births = true, 0
	a.findCopies()
	a.parameters()
	for _, v := range a.Values.IR.Values {
		switch x, known := a.Values.Peek(v); {
		case !known:
		case x.Obj != nil:
			a.result(v, x)
			a.byType(x.Obj)
		case v.Op == ir.OpLoad && v.Flags&ir.Volatile != 0:
			a.volatile(v, x)
		}
	}
	a.Update()
	a.reconsider()
}

func (a *Assumptions) reconsider() {
	if a.relates {
		a.world.Reconsider()
	}
	a.relates = false
}

// isOwed reports whether the program is asked to prove a claim.
func isOwed(c contract.Claim) bool {
	return !c.Array && c.Kind != contract.Result && (c.Form == contract.Counted || c.Form == contract.Bounded || c.Form == contract.Limited)
}

// Update assumes the contracts of the cells that have been read since the last call, and reports whether there were any.
func (a *Assumptions) Update() (news bool) {
	const most = 1 << 12
	for ; a.births < min(len(a.Memory.Births()), most); a.births++ {
		b := a.Memory.Births()[a.births]
		switch slot, ok := a.slotOf(b.Cell); {
		case b.Cell.Kind == values.LengthCell && a.complete:
			a.length(b)
		case b.Cell.Kind != values.LengthCell && ok:
			a.member(slot, b)
		}
		news = true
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

// Slots returns those whose claims bear on the object of p, or on some conditions.
func (a *Assumptions) Slots(p values.Value, conds []sym.Cond) (slots []contract.Slot) {
	claims, _ := a.claimsOn(p.Essential().Obj)
	for _, c := range conds {
		for atom := range c.E.Atoms() {
			if origin := a.Values.OriginOf(atom); origin != nil && origin.Cell != nil {
				if slot, ok := a.slotOf(origin.Cell); ok {
					claims = append(claims, a.claimsOf(slot)...)
				}
			}
		}
	}
	for _, c := range claims {
		if !slices.Contains(slots, c.Slot) {
			slots = append(slots, c.Slot)
		}
	}
	return slots
}

func (a *Assumptions) slotOf(c *values.Cell) (contract.Slot, bool) {
	if s, ok := a.siblings[c]; ok && c.Load == nil {
		return s.slot, true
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

// foundIn returns the parameter, member or global that a pointer to o was found in.
func (a *Assumptions) foundIn(o *values.Object) (contract.Slot, bool) {
	switch {
	case o.Param != nil:
		return contract.OfParam(a.Values.IR, o.Param), true
	case o.From != nil:
		return a.slotOf(o.From)
	}
	return contract.Slot{}, false
}

// claimsOn returns the claims of the slot that a pointer to o was found in, and whether there is such a slot.
// The result of a call is one only if it has a claim.
func (a *Assumptions) claimsOn(o *values.Object) (claims []contract.Claim, named bool) {
	if slot, named := a.foundIn(o); named {
		return a.claimsOf(slot), true
	}
	if o.From == nil && o.Site != nil && o.Site.Op == ir.OpCall && o.Site.Callee != nil {
		claims = a.claimsOf(contract.Slot{Kind: contract.Result, Of: string(o.Site.Callee.Symbol)})
	}
	return claims, claims != nil
}

// claimsOf returns those whose subject is a slot.
func (a *Assumptions) claimsOf(slot contract.Slot) (claims []contract.Claim) {
	for _, c := range a.claims.Claims(slot.Of) {
		if c.Slot == slot {
			claims = append(claims, c)
		}
	}
	return claims
}

// A reader gives the values of the slots that one claim speaks of.
type reader func(contract.Var) values.Value

func (a *Assumptions) parameters() {
	fn := a.Values.IR
	for _, c := range a.claims.Claims(string(fn.Decl.Symbol)) {
		if c.Kind != contract.Param || !a.complete && !isOwed(c) {
			continue
		}
		if a.apply(c, nil, a.Values.Root, func(v contract.Var) values.Value { return a.argument(fn.Params, v) }); !a.complete {
			a.Relied = append(a.Relied, Reliance{Claim: c})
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
		for _, c := range a.claimsOf(slot) {
			if c.Form == contract.Bounded && c.Size == load.Size {
				a.apply(c, nil, a.Values.PointAt(load).Scope, func(contract.Var) values.Value { return x })
			}
		}
	}
}

// member assumes the claims that speak of a new value of a member or a global.
func (a *Assumptions) member(slot contract.Slot, b memory.Birth) {
	load := cmp.Or(b.Cell.Load, a.siblings[b.Cell].load)
	settled := b.OnEntry || b.Call != nil && a.RunsProgram(b.Call)
	if o := b.Value.Obj; o != nil && !settled && a.stored[slot] {
		a.own[o] = slot
	}
	if b.Value.Obj != nil && a.complete {
		a.byType(b.Value.Obj)
	}
	for _, c := range a.claims.Claims(slot.Of) {
		// Between its own stores, a function need not keep them.
		if c.Slot != slot && c.By.Slot != slot || c.Array || !settled && (a.stored[c.Slot] || a.stored[c.By.Slot]) {
			continue
		}
		if !a.complete && (!isOwed(c) || load == nil) {
			continue
		}
		given := true
		read := func(v contract.Var) values.Value {
			switch {
			case v.Slot != slot:
				x := a.read(b.At, values.Value{Obj: b.Cell.Obj, E: b.Cell.Off.Plus(-slot.At)}, b.Cell.Path.Offset(-slot.At), c, v, load)
				given = given && (x.Obj != nil && a.isUnseen(x.Obj) || x.Obj == nil && x.E.Atom() != 0 && a.world.Atom(x.E.Atom()).Kind <= ranges.Entry)
				return x
			case v.Size != b.Cell.Size:
				return values.Value{E: sym.Invalid}
			}
			return b.Value
		}
		// A fact of an atom holds on all paths, so it must say nothing of what only this one has computed.
		if read(c.Var); c.By.Kind != 0 {
			read(c.By)
		}
		if !a.complete && !given {
			continue
		}
		if a.apply(c, &b, b.At.Scope, read); !a.complete {
			from, _ := contract.At(load.Args[0])
			if r := (Reliance{c, load.ID, from}); !slices.Contains(a.Relied, r) {
				a.Relied = append(a.Relied, r)
			}
		}
	}
}

// read returns what one of the slots of a claim holds at a point: in the struct at base, if it is a member.
func (a *Assumptions) read(at values.Point, base values.Value, path *values.Path, c contract.Claim, v contract.Var, load *ir.Value) values.Value {
	p := base.Plus(sym.N(v.At))
	if path = path.Offset(v.At); v.Kind == contract.Global {
		p = values.Value{Obj: a.Values.NamedObject(ir.Symbol(v.Of), nil)}
		path = p.Obj.Path
	}
	kind := values.IntegerCell
	if c.IsPointer(v.Slot) {
		kind = values.PointerCell
	}
	cell := a.Memory.CellAt(p, v.Size, kind, !v.Unsigned, path)
	if a.siblings[cell].load == nil {
		a.siblings[cell] = sibling{v.Slot, load}
	}
	return a.Memory.Read(at, cell)
}

// conditions returns what a claim says of the values of its slots, and the pointer that it is on, if any. It fails if they do not fit.
func (a *Assumptions) conditions(c contract.Claim, s *ranges.Scope, read reader) (conds []sym.Cond, x values.Value, bytes sym.Expr, ok bool) {
	x, by := read(c.Var), values.Value{}
	if c.By.Kind != 0 {
		by = read(c.By)
	}
	if c.Form == contract.Denied || c.Form == contract.Unbounded || !x.E.Valid() || !by.E.Valid() || (x.Obj != nil) != c.IsPointer(c.Slot) || (by.Obj != nil) != (c.By.Kind != 0 && c.IsPointer(c.By.Slot)) {
		return nil, x, sym.Invalid, false
	}
	number := func(x values.Value, v contract.Var) sym.Expr {
		return a.Values.Reduce(x, 8*int(v.Size), !v.Unsigned, s)
	}
	zero, count := sym.Expr{}, sym.Expr{}
	switch c.Form {
	case contract.Bounded:
		conds = append(conds, sym.AtMost(sym.N(c.Min), number(x, c.Var)))
		if c.Max < math.MaxInt64 {
			conds = append(conds, sym.AtMost(number(x, c.Var), sym.N(c.Max)))
		}
		return conds, x, sym.Invalid, true
	case contract.Limited:
		return []sym.Cond{sym.AtMost(zero, number(x, c.Var)), sym.AtMost(number(x, c.Var), number(by, c.By).Plus(c.Plus))}, x, sym.Invalid, true
	case contract.Counted:
		if c.By.Kind != 0 {
			count = number(by, c.By)
		}
		if bytes = count.Plus(c.Plus).Times(c.Unit); !c.Negative {
			conds = append(conds, sym.AtMost(zero, count))
		}
	case contract.Ended, contract.Started:
		if x.Obj.Kind == values.Null || by.Obj.Kind == values.Null {
			return nil, x, sym.Invalid, false
		}
		if c.Form == contract.Started {
			x, by = by, x
		}
		gap := a.Values.AddressOf(by, s).Sub(a.Values.AddressOf(x, s))
		a.measurable(by)
		conds, bytes = []sym.Cond{{E: gap}, sym.AtMost(gap, by.Obj.Before.Add(by.E))}, gap.Plus(c.Plus*c.Unit)
	default:
		bytes = sym.N(c.Unit)
	}
	return conds, x, bytes, true
}

// apply adds the facts of a claim. They hang on the value that is born, if one is, since the others may be older.
func (a *Assumptions) apply(c contract.Claim, b *memory.Birth, s *ranges.Scope, read reader) {
	conds, p, bytes, ok := a.conditions(c, s, read)
	if !ok || p.Obj != nil && p.Obj.Kind == values.Null {
		return
	}
	for _, cond := range conds {
		if c.Form == contract.Counted {
			a.unlessNull(b, p, cond)
		} else {
			a.fact(b, cond)
		}
	}
	if p.Obj == nil {
		return
	}
	a.measurable(p)
	a.fact(b, sym.AtMost(bytes, p.Obj.After.Sub(p.E)))
	if _, known := a.extents[p.Obj]; c.Tight && !known && c.Form != contract.Started && a.isUnseen(p.Obj) && p.E.Equal(sym.Expr{}) {
		a.extents[p.Obj] = extent{c, bytes}
	}
}

// unlessNull adds a condition on a count that holds only if its pointer is not null, as `f(NULL, -1)` keeps the contract of f.
func (a *Assumptions) unlessNull(b *memory.Birth, p values.Value, c sym.Cond) {
	if holds, decided := c.Decided(a.world.Global(c.E)); !c.E.Valid() || decided && holds {
		return
	}
	null, atom := sym.Same(p.Obj.Addr, sym.Expr{}), c.E.Atom()
	if b != nil && b.Value.Obj != nil {
		atom = b.Value.Obj.Addr.Atom()
	} else if b != nil {
		atom = b.Value.E.Atom()
	}
	if atom == 0 || slices.ContainsFunc(a.signs[atom], null.Equal) {
		return
	}
	either := &ranges.Choice{Arms: []ranges.Arm{ranges.When(c), ranges.When(null)}}
	at := a.world.Atom(atom)
	at.Facts, a.signs[atom], a.relates = append(at.Facts, &ranges.Guard{Cond: sym.Cond{E: sym.Invalid}, Choice: either}), append(a.signs[atom], null), true
}

// isUnseen reports whether nothing but a contract can tell the size of o.
func (a *Assumptions) isUnseen(o *values.Object) bool {
	after := o.After.Atom()
	return after != 0 && o.Kind < values.Merged && o.Kind != values.Code && a.world.Atom(after).Extent
}

// measurable assumes that a pointer which the function is given is not outside its object.
func (a *Assumptions) measurable(p values.Value) {
	if o := p.Obj; a.isUnseen(o) && p.E.Equal(sym.Expr{}) {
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
		if atom != 0 && (ofRoom || !a.world.Atom(atom).Extent) && a.mentions(c.E, atom) &&
			!slices.ContainsFunc(a.world.Atom(atom).Facts, func(g *ranges.Guard) bool { return g.Choice == nil && g.Equal(c) }) {
			a.world.Atom(atom).Constrain(c)
			a.relates = a.relates || !ofRoom
		}
	}
}

// mentions reports whether e has an atom, or another reading of it.
func (a *Assumptions) mentions(e sym.Expr, atom sym.Atom) bool {
	return !e.All(func(other sym.Atom) bool { return other != atom && !a.world.Atom(other).Def.X.Has(atom) })
}

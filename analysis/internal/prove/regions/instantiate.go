package regions

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/sym"
)

// A liveChoice is a choice of a summary without the arms that the call rules out.
type liveChoice struct {
	*ranges.Choice
	arms []int
}

// Expr returns a polynomial of the summary in the caller's terms.
func (c *Call) Expr(e sym.Expr) sym.Expr { return e.Map(c.atom) }

// Conds returns conditions of the summary in the caller's terms.
func (c *Call) Conds(conds []sym.Cond) []sym.Cond {
	out := make([]sym.Cond, len(conds))
	for i, cond := range conds {
		out[i] = sym.Cond{E: c.Expr(cond.E), Rel: cond.Rel}
	}
	return out
}

func (c *Call) guards(guards []summary.Guard) []*ranges.Guard {
	var out []*ranges.Guard
	for _, g := range guards {
		if e := c.Expr(g.Cond.E); e.Valid() {
			out = append(out, &ranges.Guard{Cond: sym.Cond{E: e, Rel: g.Cond.Rel}, Edge: g.Edge, Place: g.Place})
		}
	}
	return out
}

// Argument returns argument i, or nil if the call has too few.
func (c *Call) Argument(i int64) *ir.Value {
	if int(i)+1 >= len(c.Instr.Args) {
		return nil
	}
	return c.Instr.Args[i+1]
}

func (c *Call) atom(a sym.Atom) sym.Expr {
	if c.atoms == nil {
		c.atoms = make([]sym.Expr, len(c.Summary.Atoms))
		for i := range c.atoms {
			c.atoms[i].Const = sym.NegInf
		}
	}
	if c.atoms[a-1].Const == sym.NegInf {
		// An atom whose guards lead back to it is unknown in them.
		c.atoms[a-1] = sym.Invalid
		c.atoms[a-1] = c.newAtom(a, &c.Summary.Atoms[a-1])
	}
	return c.atoms[a-1]
}

func (c *Call) newAtom(self sym.Atom, a *summary.Atom) sym.Expr {
	f, s := c.f, c.Scope
	switch a.Kind {
	case summary.Parameter:
		if arg := c.Argument(a.N); arg != nil && arg.Type.Bits == a.Bits && arg.Type.Kind != ir.Other {
			return f.Number(arg, a.Signed, s)
		}
		return f.unknownInt(int(a.Bits), a.Signed, s.ID).E
	case summary.Loaded:
		off := c.Expr(a.X)
		cell := f.cellAt(c.Object(a.Object).plus(off), int64(a.Bits/8), integerCell, a.Signed, c.handle(a.Object).plus(off))
		return f.read(f.fetch(c.before, cell), int(a.Bits), a.Signed, s)
	case summary.Element:
		return f.elementOf(c.before, c.Object(a.Object), c.handle(a.Object), a.Range)
	case summary.Length:
		off := c.Expr(a.X)
		return f.length(c.before, c.Object(a.Object).plus(off), a.N, c.handle(a.Object).plus(off))
	case summary.Address:
		return f.addressOf(c.Object(a.Object), s)
	case summary.Before:
		before, _ := f.Room(c.Object(a.Object), s)
		return before
	case summary.After:
		_, after := f.Room(c.Object(a.Object), s)
		return after
	case summary.Derived:
		return f.World.Derive(ranges.Definition{Op: ranges.Op(a.Op), X: c.Expr(a.X), Y: c.Expr(a.Y), N: a.N}, s)
	case summary.Merged:
		if choice := c.choice(a.Choice); len(choice.arms) > 0 {
			return c.merged(a, choice)
		}
	}
	atom, at := f.World.New(ranges.Unknown, a.Range, s.ID)
	c.atoms[self-1], at.Owner, at.Stored = atom.Expr(), c.Instr, true
	if a.Source != nil {
		at.Kind, at.Tainted, at.Source = ranges.Input, true, a.Source
	} else {
		for _, arg := range c.Instr.Args[1:] {
			if f.known[arg.ID] {
				f.dependOn(atom, f.values[arg.ID].E)
			}
		}
	}
	at.Facts = c.guards(a.Facts)
	return atom.Expr()
}

func (c *Call) merged(a *summary.Atom, choice *liveChoice) sym.Expr {
	values := make([]sym.Expr, len(choice.arms))
	for i, arm := range choice.arms {
		values[i] = c.Expr(a.Arms[arm])
	}
	e := c.f.World.Merge(choice.Choice, values, a.Range)
	if atom := e.Atom(); atom != 0 && c.f.World.Atom(atom).Choice == choice.Choice {
		c.f.World.Atom(atom).Owner = c.Instr
	}
	return e
}

// elementOf returns some value within r that is read or parsed from the object at p: input, if the object holds input.
func (f *Function) elementOf(at point, p Value, where *handle, r sym.Range) sym.Expr {
	first := f.cellAt(p, 1, integerCell, true, where)
	a, atom := f.World.New(ranges.Unknown, r, at.scope.ID)
	byte := f.fetch(at, first).E
	if source := f.World.Taint(byte); source != nil {
		atom.Kind, atom.Tainted, atom.Source = ranges.Input, true, source
	} else if first.obj.Kind == Entry && byte.All(f.World.IsEntry) && !byte.IsConst() {
		f.likenToElement(a, first)
	}
	return a.Expr()
}

func (c *Call) choice(n int32) *liveChoice {
	if c.choices == nil {
		c.choices = make([]*liveChoice, len(c.Summary.Choices))
	}
	if c.choices[n-1] != nil {
		return c.choices[n-1]
	}
	live := &liveChoice{Choice: &ranges.Choice{Born: c.Scope.ID, InCallee: true}}
	var arms []ranges.Arm
	var kept []int
	c.choices[n-1] = live
	for i, arm := range c.Summary.Choices[n-1].Arms {
		out := ranges.Arm{Place: arm.Place, Weak: arm.Weak}
		possible := true
		for _, g := range c.guards(arm.Guards) {
			holds, decided := c.f.World.Decided(g.Cond, c.Scope)
			if possible = possible && (holds || !decided); !decided {
				out.Conds = append(out.Conds, g)
			}
		}
		if possible {
			arms, kept = append(arms, out), append(kept, i)
		}
	}
	// Where the call meets all tests of one path, nothing shows that another is taken.
	for i := range arms {
		if len(arms[i].Conds) == 0 && !arms[i].Weak && slices.ContainsFunc(c.Summary.Choices[n-1].Arms[kept[i]].Guards, func(g summary.Guard) bool { return g.Edge }) {
			for k := range arms {
				arms[k].Weak = arms[k].Weak || k != i && len(c.Summary.Choices[n-1].Arms[kept[k]].Guards) == 0
			}
		}
	}
	live.Arms, live.arms = arms, kept
	return live
}

// handle names the start of an object of the summary.
func (c *Call) handle(n int32) *handle {
	switch o := &c.Summary.Objects[n-1]; o.Kind {
	case summary.Argument:
		if arg := c.Argument(o.N); arg != nil {
			return c.f.handleOf(arg)
		}
		return nil
	case summary.Pointee:
		return c.handle(o.From).plus(c.Expr(o.X)).pointee()
	}
	return c.Object(n).Obj.where
}

// Object returns the pointer that stands for an object of the summary.
func (c *Call) Object(n int32) Value { return c.object(n, nil) }

// object is Object; where names a pointer to the object, in case it is new.
func (c *Call) object(n int32, where *handle) Value {
	if c.objects == nil {
		c.objects = make([]Value, len(c.Summary.Objects))
	}
	if c.objects[n-1].Obj == nil {
		c.objects[n-1] = c.newObject(&c.Summary.Objects[n-1], where)
	} else if o := c.objects[n-1].Obj; o.where == nil && o.time > c.before.time {
		o.where = where
	}
	return c.objects[n-1]
}

func (c *Call) newObject(o *summary.Object, where *handle) Value {
	f := c.f
	at := c.before
	at.time++
	switch o.Kind {
	case summary.Null:
		return f.nullPointer()
	case summary.Argument:
		if arg := c.Argument(o.N); arg != nil {
			return f.pointerAt(arg, at)
		}
	case summary.Pointee:
		off := c.Expr(o.X)
		return f.fetch(c.before, f.cellAt(c.Object(o.From).plus(off), f.IR.Target.Pointer, pointerCell, false, c.handle(o.From).plus(off)))
	case summary.Named:
		return Value{Obj: f.namedObject(o.Symbol, nil)}
	case summary.Fresh, summary.Foreign:
		kind := map[summary.ObjectKind]Kind{summary.Fresh: Heap, summary.Foreign: Foreign}[o.Kind]
		made := f.sizedObject(kind, c.Expr(o.X), at, where)
		made.Site, made.Place, made.zeroed, made.source, made.length = c.Instr, o.Place, o.Zeroed, o.Source, c.Expr(o.Length)
		c.noteSizes(o.X)
		return Value{Obj: made}
	case summary.OneOf:
		choice := c.choice(o.Choice)
		arms := make([]Value, len(choice.arms))
		for i, arm := range choice.arms {
			arms[i] = c.value(o.Arms[arm], where)
		}
		if len(arms) > 0 {
			if p := f.mergePointers(choice.Choice, arms, at, nil, where); p.E.Valid() {
				return p
			}
		}
	}
	return Value{Obj: f.unseenObject(Unseen, at, where)}
}

// noteSizes lists the arguments that size an object which the callee allocates.
func (c *Call) noteSizes(size sym.Expr) {
	for a := range size.Atoms() {
		if atom := &c.Summary.Atoms[a-1]; atom.Kind == summary.Derived {
			c.noteSizes(atom.X)
		} else if arg := c.Argument(atom.N); atom.Kind == summary.Parameter && arg != nil {
			c.f.Sizes = append(c.f.Sizes, Size{arg, c.Scope})
		}
	}
}

// value returns a value of the summary; where names it, if it is a pointer.
func (c *Call) value(v summary.Value, where *handle) Value {
	e := c.Expr(v.E)
	if v.Object == 0 {
		return Value{E: e, Fits: Fits(v.Fits)}
	}
	base := c.object(v.Object, where.plus(e.Neg()))
	p := base.plus(e)
	if !p.E.Valid() {
		p.E = c.f.unknownInt(c.f.pointerBits(), true, c.Scope.ID).E
	}
	for _, part := range slices.Backward(v.Parts) {
		start, size := base.E.Add(c.Expr(part.Start)), c.Expr(part.Size)
		if !start.Valid() || size.Valid() != part.Size.Valid() {
			start, size, part.Tacit = p.E, sym.Expr{}, true
		}
		p.Part = &Part{Start: start, Size: size, Name: part.Name, Tacit: part.Tacit, Outer: p.Part}
	}
	return p
}

func (c *Call) cell(from summary.Cell) (*cell, Value) {
	at, kind := c.value(from.At, nil), integerCell
	if from.Length {
		kind = lengthCell
	} else if from.Value.Object != 0 {
		kind = pointerCell
	}
	where := c.handle(from.At.Object).plus(c.Expr(from.At.E))
	cell := c.f.cellAt(at, from.Size, kind, Fits(from.Value.Fits)&fitsSigned != 0 && !from.Length, where)
	x := c.value(from.Value, where.pointee())
	if x.Obj != nil && x.Obj.time > c.before.time && x.Obj.from == nil && x.Obj.Site == nil && x.E.Equal(sym.Expr{}) {
		x.Obj.from = cell
	}
	return cell, x
}

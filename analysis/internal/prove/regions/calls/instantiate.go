package calls

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/memory"
	"fencepost/analysis/internal/prove/regions/values"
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
			out = append(out, &ranges.Guard{Cond: sym.Cond{E: e, Rel: g.Cond.Rel}, Place: g.Place})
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
	cr, s := c.cr, c.Scope
	switch a.Kind {
	case summary.Parameter:
		if arg := c.Argument(a.N); arg != nil && arg.Type.Bits == a.Bits && arg.Type.Kind != ir.Other {
			return cr.vals.Number(arg, a.Signed, s)
		}
		return cr.vals.UnknownInt(int(a.Bits), a.Signed, s.ID).E
	case summary.Passed:
		return c.passed(a)
	case summary.Loaded:
		off := c.Expr(a.X)
		return cr.mem.IntAt(c.before, c.Object(a.Object).Plus(off), int64(a.Bits/8), a.Signed, c.path(a.Object).Plus(off))
	case summary.Parsed:
		e, _ := cr.mem.Parsed(c.before, c.Object(a.Object), c.path(a.Object), a.Range)
		return e
	case summary.Length:
		off := c.Expr(a.X)
		return cr.strs.At(c.before, c.Object(a.Object).Plus(off), a.N, c.path(a.Object).Plus(off))
	case summary.Address:
		return cr.vals.AddressOf(c.Object(a.Object), s)
	case summary.Before:
		before, _ := cr.vals.Room(c.Object(a.Object), s)
		return before
	case summary.After:
		_, after := cr.vals.Room(c.Object(a.Object), s)
		return after
	case summary.Derived:
		return cr.world.Derive(ranges.Definition{Op: ranges.Op(a.Op), X: c.Expr(a.X), Y: c.Expr(a.Y), N: a.N}, s)
	case summary.Merged:
		if choice := c.choice(a.Choice); len(choice.arms) > 0 {
			return c.merged(a, choice)
		}
	}
	atom, at := cr.world.New(ranges.Unknown, a.Range, s.ID)
	c.atoms[self-1], at.Owner = atom.Expr(), c.Instr
	if a.Source != nil {
		at.Kind, at.Source = ranges.Input, a.Source
	} else {
		for _, arg := range c.Instr.Args[1:] {
			if x, known := cr.vals.Peek(arg); known {
				cr.world.Inherit(at, x.E)
			}
		}
	}
	at.Facts = c.guards(a.Facts)
	return atom.Expr()
}

// passed returns an integer that lies in one word of an aggregate argument.
func (c *Call) passed(a *summary.Atom) sym.Expr {
	cr, s, bits := c.cr, c.Scope, int(a.Bits)
	if arg := c.Argument(a.N); arg != nil && arg.Flags&ir.Gathered != 0 && arg.Args[0].Type.Kind == ir.Int {
		width, start := int(arg.Args[0].Type.Bits), 8*int(a.X.Const.Clamp())
		if i, skip := start/width, start%width; i < len(arg.Args) && skip+bits <= width {
			if cr.vals.IR.Target.BigEndian {
				skip = width - bits - skip
			}
			e := cr.world.Extract(cr.vals.Value(arg.Args[i]).E, ranges.Field{Skip: skip, Bits: bits, Signed: a.Signed}, s)
			return cr.world.Wrap(e, bits, a.Signed, s)
		}
	}
	return cr.vals.UnknownInt(bits, a.Signed, s.ID).E
}

func (c *Call) merged(a *summary.Atom, choice *liveChoice) sym.Expr {
	list := make([]sym.Expr, len(choice.arms))
	for i, arm := range choice.arms {
		list[i] = c.Expr(a.Arms[arm])
	}
	e := c.cr.world.Merge(choice.Choice, list, a.Range)
	if atom := e.Atom(); atom != 0 && c.cr.world.Atom(atom).Choice == choice.Choice {
		c.cr.world.Atom(atom).Owner = c.Instr
	}
	return e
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
		out := ranges.Arm{Unlikely: arm.Unlikely}
		possible := true
		for _, g := range c.guards(arm.Guards) {
			holds, decided := c.cr.world.Decided(g.Cond, c.Scope)
			if possible = possible && (holds || !decided); !decided {
				out.Conds = append(out.Conds, g)
			}
		}
		if possible {
			arms, kept = append(arms, out), append(kept, i)
		}
	}
	live.Arms, live.arms = arms, kept
	return live
}

// path names the start of an object of the summary.
func (c *Call) path(n int32) *values.Path {
	switch o := &c.Summary.Objects[n-1]; o.Kind {
	case summary.Argument:
		if arg := c.Argument(o.N); arg != nil {
			return values.PathOf(arg)
		}
		return nil
	case summary.Pointee:
		return c.path(o.From).Plus(c.Expr(o.X)).Deref()
	}
	return c.Object(n).Obj.Path
}

// Object returns the pointer that stands for an object of the summary.
func (c *Call) Object(n int32) values.Value { return c.object(n, nil) }

// object is Object; path names a pointer to the object, in case it is new.
func (c *Call) object(n int32, path *values.Path) values.Value {
	if c.objects == nil {
		c.objects = make([]values.Value, len(c.Summary.Objects))
	}
	if c.objects[n-1].Obj == nil {
		c.objects[n-1] = c.newObject(&c.Summary.Objects[n-1], path)
	} else if o := c.objects[n-1].Obj; o.Path == nil && o.Born.Time > c.before.Time {
		o.Path = path
	}
	return c.objects[n-1]
}

func (c *Call) newObject(o *summary.Object, path *values.Path) values.Value {
	cr := c.cr
	at := c.before
	at.Time++
	switch o.Kind {
	case summary.Null:
		return cr.vals.NullPointer()
	case summary.Argument:
		if arg := c.Argument(o.N); arg != nil {
			return cr.vals.PointerIn(arg, at)
		}
	case summary.Pointee:
		off := c.Expr(o.X)
		return cr.mem.PointerAt(c.before, c.Object(o.From).Plus(off), c.path(o.From).Plus(off))
	case summary.Named:
		return values.Value{Obj: cr.vals.NamedObject(o.Symbol, nil)}
	case summary.Fresh, summary.Foreign:
		kind := map[summary.ObjectKind]values.Kind{summary.Fresh: values.Heap, summary.Foreign: values.Foreign}[o.Kind]
		made := cr.vals.SizedObject(kind, c.Expr(o.X), at, path)
		made.Site, made.Place, made.Zeroed, made.Input, made.Length = c.Instr, o.Place, o.Zeroed, o.Source, c.Expr(o.Length)
		c.noteSizes(o.X)
		return values.Value{Obj: made}
	case summary.OneOf:
		choice := c.choice(o.Choice)
		arms := make([]values.Value, len(choice.arms))
		for i, arm := range choice.arms {
			arms[i] = c.value(o.Arms[arm], path)
		}
		if len(arms) > 0 {
			if p := cr.vals.MergePointers(choice.Choice, arms, at, nil, path); p.E.Valid() {
				return p
			}
		}
	}
	return values.Value{Obj: cr.vals.UnseenObject(values.Unseen, at, path)}
}

// noteSizes lists the arguments that size an object which the callee allocates.
func (c *Call) noteSizes(size sym.Expr) {
	for a := range size.Atoms() {
		if atom := &c.Summary.Atoms[a-1]; atom.Kind == summary.Derived {
			c.noteSizes(atom.X)
		} else if arg := c.Argument(atom.N); atom.Kind == summary.Parameter && arg != nil {
			c.cr.log.Sizes = append(c.cr.log.Sizes, memory.Size{Value: arg, Instr: c.Instr, Scope: c.Scope})
		}
	}
}

// value returns a value of the summary; path names it, if it is a pointer.
func (c *Call) value(v summary.Value, path *values.Path) values.Value {
	e := c.Expr(v.E)
	if v.Object == 0 {
		return values.Value{E: e, Fits: values.Fits(v.Fits)}
	}
	base := c.object(v.Object, path.Plus(e.Neg()))
	p := base.Plus(e)
	if !p.E.Valid() {
		p.E = c.cr.vals.UnknownInt(c.cr.vals.PointerBits(), true, c.Scope.ID).E
	}
	for _, part := range slices.Backward(v.Parts) {
		start, size := base.E.Add(c.Expr(part.Start)), c.Expr(part.Size)
		if !start.Valid() || size.Valid() != part.Size.Valid() {
			start, size, part.Tacit = p.E, sym.Expr{}, true
		}
		p.Part = &values.Part{Start: start, Size: size, Name: part.Name, Tacit: part.Tacit, NoRow: part.NoRow, Outer: p.Part}
	}
	return p
}

func (c *Call) cell(from summary.Cell) (*values.Cell, values.Value) {
	at, kind := c.value(from.At, nil), values.IntegerCell
	if from.Length {
		kind = values.LengthCell
	} else if from.Value.Object != 0 {
		kind = values.PointerCell
	}
	path := c.path(from.At.Object).Plus(c.Expr(from.At.E))
	cell := c.cr.mem.CellAt(at, from.Size, kind, values.Fits(from.Value.Fits)&values.FitsSigned != 0 && !from.Length, path)
	x := c.value(from.Value, path.Deref())
	if x.Obj != nil && x.Obj.Born.Time > c.before.Time && x.Obj.From == nil && x.Obj.Site == nil && x.E.Equal(sym.Expr{}) {
		x.Obj.From = cell
	}
	return cell, x
}

package contracts

import (
	"slices"
	"strings"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/sym"
)

// This file observes accesses, and the tests that guard them.

func (o *observer) scalarAccess(v *ir.Value) {
	if v.Flags&ir.Access != 0 {
		o.access(v, v.Args[0], sym.N(v.Size), v.Op == ir.OpStore)
	}
}

func (o *observer) transfer(v *ir.Value) {
	if v.Flags&ir.Access != 0 {
		o.access(v, v.Args[0], o.of(v.Args[2]), true)
	}
	if v.Flags&ir.SourceAccess != 0 {
		o.access(v, v.Args[1], o.of(v.Args[2]), false)
	}
	if v.Op == ir.OpFill {
		o.cleared(v.Args[0], o.of(v.Args[2]))
	}
}

// libraryCall observes the buffers of a call by its model.
func (o *observer) libraryCall(v *ir.Value, m *libc.Model) {
	for _, b := range m.Buffers {
		if b.Arg >= libc.Indirect || b.Implicit || m.Wide || v.Args[1+b.Arg].Type.Kind != ir.Ptr {
			continue
		}
		p, size := v.Args[1+b.Arg], b.Size
		if size != nil && size.Op == libc.Min && b.Write && size.Y.Op == libc.Arg {
			size = size.Y
		} else if size != nil && size.Op == libc.Min && b.Write {
			size = size.X
		}
		if !b.Write && size.Uses(libc.Len) && !size.Uses(libc.Min) {
			o.notePointer(p, isString, v.Loc)
		}
		if b.Write && size != nil && size.Op == libc.Add && size.X.Op == libc.Len && int(size.X.N) == b.Arg {
			o.notePointer(p, isString|isScanned, v.Loc) // it is changed in place, as by strtok
		}
		if o.access(v, p, o.quantity(v, size), b.Write); b.Content == libc.Filled || b.Content == libc.Zeroed {
			o.cleared(p, o.quantity(v, size))
		}
	}
	if strings.HasPrefix(m.Name, "is") && len(v.Args) == 2 {
		o.classTest(v, v.Args[1])
	}
	if m.Result.Zeroed {
		o.cleared(v, sym.Invalid)
	}
	if f := m.Format; f != nil && !f.Scan && !f.List && !m.Wide {
		o.printed(v, f.Arg, m.Writes(0) && m.Buffers[0].Size.Uses(libc.Formatted))
	}
}

// printed notes the operands that a constant format prints as whole strings, and if it has no limit, as whole numbers.
func (o *observer) printed(call *ir.Value, arg int, unlimited bool) {
	source, _ := o.source(call.Args[1+arg])
	if source == nil || source.Op != ir.OpGlobal || len(source.Global.Init) != 1 {
		return
	}
	list, _ := libc.ParsePrintf(source.Global.Init[0].Bytes) // one that cannot be read has no directives
	for i, d := range list {
		switch at := 1 + arg + libc.Operands(list[:i+1]); {
		case at >= len(call.Args):
		case d.Verb == 's' && d.Length == "" && d.Precision == libc.Absent:
			o.notePointer(call.Args[at], isString, call.Loc)
		case d.Verb == 'f' && unlimited:
			if l := o.leafOf(o.of(call.Args[at])); l != nil {
				o.note(&l.place, isPrinted, call.Loc)
			}
		}
	}
}

// notePointer adds traits to the slot that a pointer comes from, or to the array that it is the start of.
func (o *observer) notePointer(p *ir.Value, traits Traits, at ir.Loc) {
	if p.Type.Kind != ir.Ptr {
		return
	}
	if array := o.arrayAt(p); array.Kind != 0 {
		o.note(&array, traits, at)
	} else if root, _ := o.split(p); root != nil && !inArray(p) {
		o.note(&root.place, traits, at)
	}
}

// arrayAt returns the array member or global that p is the start of.
func (o *observer) arrayAt(p *ir.Value) place {
	if at := o.placeAt(p.Unstepped()); at.Array {
		return at
	}
	return place{}
}

// inArray reports whether p has been selected from a member.
func inArray(p *ir.Value) bool { return p.Unindexed().Op == ir.OpField }

// element returns the address of the element that addr is a part of, or nil if addr selects no part.
func element(addr *ir.Value) (whole *ir.Value, size int64) {
	for ; addr.Op == ir.OpField || addr.Op == ir.OpIndex && addr.Int >= 0; addr = addr.Args[0] {
		if addr.Op == ir.OpField && addr.Member != nil {
			whole, size = addr.Args[0], addr.Member.StructSize
		}
	}
	return whole, size
}

// access observes size bytes at addr. The size is invalid if it is not known.
func (o *observer) access(v, addr *ir.Value, size sym.Expr, write bool) {
	addr.Subscripts(func(index *ir.Value) { o.subscript(v, o.of(index.Args[1])) })
	if whole, n := element(addr); whole != nil {
		addr, size, write = whole, sym.N(n), false
	}
	root, offset := o.split(addr)
	if root == nil || !root.isPointer() || !offset.Valid() {
		return
	}
	traits := roams
	if offset.Equal(sym.Expr{}) && size.IsConst() {
		traits = isRead
	} else if offset.IsConst() && size.IsConst() {
		traits = 0
	}
	if write {
		traits |= isWritten
	}
	if v.Op == ir.OpStore && !offset.IsConst() && o.of(v.Args[1]).Equal(sym.Expr{}) && v.Block.Loop == nil {
		traits |= isEnded
	}
	o.note(&root.place, traits, v.Loc)
	end := offset.Add(size)
	if !end.Valid() {
		return
	}
	for _, by := range o.siblings(end, &root.place) {
		u, fits := fitted(root, by, end, sym.Expr{}, Use{At: v.Loc})
		switch {
		case !offset.Has(by.atom) && !fits:
			continue
		case !offset.Has(by.atom):
			u.Kind = sized
		case fits && u.Plus > 0 && v.Op == ir.OpStore && o.of(v.Args[1]).Equal(sym.Expr{}):
			u.Kind = ends
		case write && (!fits || u.Plus > 0):
			u.Kind = appended
		case fits:
			u.Kind = indexed
		default:
			u.Kind = stepped
		}
		o.use(&root.place, &by.place, u)
	}
	o.guarding(v, root, end)
}

// guarding observes the tests that bound the end of an access. Of those of one sibling, the tightest counts.
func (o *observer) guarding(v *ir.Value, root *leaf, end sym.Expr) {
	var found []Use
	var siblings []*leaf
	for _, t := range o.guards(v.Block) {
		for _, by := range o.siblings(t.Expr, &root.place) {
			slack := t.Expr
			if t.differs {
				slack = slack.Plus(-1)
			}
			u, ok := fitted(root, by, end, slack, Use{Kind: guarded, At: t.cmp.Loc, FromOne: o.startsAtOne(end)})
			if end.IsConst() {
				u.Kind = announced
			}
			if i := slices.Index(siblings, by); ok && i < 0 {
				found, siblings = append(found, u), append(siblings, by)
			} else if ok && u.Plus < found[i].Plus {
				found[i] = u
			}
		}
	}
	for i, u := range found {
		for _, at := range o.siblings(end, &root.place) {
			u.Cursor = at.Slot
		}
		o.use(&root.place, &siblings[i].place, u)
	}
}

// fitted completes a use if the end of an access, with some slack that is not negative, is a constant away from a sibling.
func fitted(root, by *leaf, end, slack sym.Expr, u Use) (Use, bool) {
	const farthest = 16
	units, limit := []int64{root.unit(), 1}, by.atom.Expr()
	switch {
	case by.isPointer():
		units, limit = units[1:], limit.Sub(root.atom.Expr())
	case !by.isInteger():
		return u, false
	}
	for _, unit := range units {
		if plus, ok := sym.Combine(1, end, unit, slack.Sub(limit)).Int64(); ok && plus <= farthest*root.unit() {
			u.Unit, u.Plus = unit, plus
			return u, true
		}
	}
	return u, false
}

// startsAtOne reports whether e is made of a loop variable that does.
func (o *observer) startsAtOne(e sym.Expr) bool {
	return !e.All(func(a sym.Atom) bool {
		v := o.leaves[a].value
		return v.Op != ir.OpPhi || !slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return arg.Op == ir.OpConst && arg.Int == 1 })
	})
}

// subscript notes the slots that decide an index into an array of a fixed length.
func (o *observer) subscript(v *ir.Value, index sym.Expr) {
	if index.IsConst() {
		return
	}
	note := func(e sym.Expr) {
		if l := o.leafOf(sym.Expr{Terms: e.Terms}); l != nil && l.isInteger() && l.Kind != contract.Param {
			o.note(&l.place, isIndex, v.Loc)
		}
	}
	note(index)
	for _, t := range o.guards(v.Block) {
		note(t.Add(index))
	}
}

// leavesOnZero reports whether a comparison with zero ends its loop where it finds one.
func leavesOnZero(cmp *ir.Value) bool {
	b := cmp.Block
	if end := b.Values[len(b.Values)-1]; b.Loop == nil || end.Op != ir.OpBranch || end.Args[0] != cmp {
		return false
	}
	return !b.Loop.Contains(b.Succs[map[ir.Pred]int{ir.EQ: 0, ir.NE: 1}[cmp.Pred]])
}

// classTest notes a scan that goes on while its characters are of some class, such as digits, which the terminator is not of.
func (o *observer) classTest(test, x *ir.Value) {
	x = x.Uncast()
	l := test.Block.Loop
	if l == nil || x.Op != ir.OpLoad || x.Size != 1 || x.Flags&ir.Access == 0 || inArray(x.Args[0]) {
		return
	}
	decides := test.Block == l.Header || l.LeftFrom(test.Block)
	if root, offset := o.split(x.Args[0]); decides && root != nil && root.isPointer() && root.Kind == contract.Param && !offset.IsConst() &&
		root.ctype.Elem != nil && root.ctype.Elem.Name == "char" {
		o.note(&root.place, isScanned|endsScan, test.Loc)
	}
}

// zeroTest notes the pointers whose bytes x is one of.
func (o *observer) zeroTest(test, x *ir.Value, ends bool, depth int) {
	switch x = x.Uncast(); {
	case x.Op == ir.OpPhi && depth > 0:
		for _, arg := range x.Args {
			o.zeroTest(test, arg, ends, depth-1)
		}
	case x.Op != ir.OpLoad || x.Size != 1 || x.Flags&ir.Access == 0 || inArray(x.Args[0]):
	case ends:
		o.notePointer(x.Args[0], isScanned|endsScan, test.Loc)
	default:
		if root, _ := o.split(x.Args[0]); root != nil && root.isPointer() && root.ctype.Elem != nil && root.ctype.Elem.Name == "char" {
			o.note(&root.place, isScanned, test.Loc)
		}
	}
}

func (o *observer) comparison(v *ir.Value) {
	x, y := o.of(v.Args[0]), o.of(v.Args[1])
	if v.Pred <= ir.NE && y.Equal(sym.Expr{}) {
		o.zeroTest(v, v.Args[0], leavesOnZero(v), 2)
	}
	switch l := o.leafOf(x); {
	case l == nil || !l.isInteger():
	case y.Equal(sym.N(-1)) || y.Equal(sym.Expr{}) && (v.Pred == ir.SLT || v.Pred == ir.SGE):
		o.note(&l.place, mayBeBelow0, v.Loc)
	case y.Equal(sym.Expr{}):
		o.note(&l.place, mayBe0, v.Loc)
	}
	// Two siblings that are compared may be a cursor and its limit.
	gap := y.Sub(x)
	for _, t := range gap.Terms {
		if l := o.leaves[t.Of.Atom()]; l != nil && (l.Kind != contract.Param || l.isPointer()) && t.Coef < 0 {
			for _, by := range o.siblings(gap, &l.place) {
				if by.isPointer() == l.isPointer() {
					o.use(&l.place, &by.place, Use{Kind: compared, At: v.Loc})
					o.use(&by.place, &l.place, Use{Kind: compared, At: v.Loc})
				}
			}
		}
	}
}

// countdown observes a loop that moves a pointer while it lowers a count that starts as a sibling.
func (o *observer) countdown(phi *ir.Value) {
	l := phi.Block.Loop
	if phi.Type.Kind != ir.Ptr || l == nil || l.Header != phi.Block || len(phi.Args) != 2 {
		return
	}
	root, _ := o.split(phi)
	first := slices.IndexFunc(phi.Block.Preds, func(b *ir.Block) bool { return !l.Contains(b) })
	if root == nil || !root.isPointer() || first < 0 {
		return
	}
	step := o.of(phi.Args[1-first]).Sub(o.of(phi))
	for _, count := range phi.Block.Values {
		if count.Op != ir.OpPhi || count.Type.Kind != ir.Int {
			continue
		}
		by, drop := o.leafOf(o.of(count.Args[first])), o.of(count).Sub(o.of(count.Args[1-first]))
		for _, unit := range []int64{root.unit(), 1} {
			if by != nil && by.isInteger() && root.beside(&by.place) && step.Equal(drop.Times(unit)) && step.Const.Sign() >= 0 {
				o.use(&root.place, &by.place, Use{Kind: counting, Unit: unit, At: count.Args[1-first].Loc})
				break
			}
		}
	}
}

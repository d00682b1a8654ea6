package verdict

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/sym"
)

// A limit is one end of an object, an array member or a row. The access passes
// it if goal is zero or more and all of given hold.
type limit struct {
	goal      sym.Expr
	other     sym.Expr // the goal of the other end
	given     []sym.Cond
	below     bool
	part      bool
	tacit     bool      // it limits proofs, and is no evidence
	subscript *ir.Value // the OpIndex whose array it ends, if it is one of a subscript
}

func (l limit) broken() []sym.Cond { return append([]sym.Cond{{E: l.goal}}, l.given...) }

// limitsOf appends the limits of an access through p, innermost array first.
func limitsOf(limits []limit, f *regions.Function, a *regions.Access, p regions.Value) []limit {
	var given []sym.Cond
	if !a.Size.IsConst() {
		given = []sym.Cond{sym.Below(sym.Expr{}, a.Size)}
	}
	add := func(l limit, start, size, room sym.Expr) {
		under, over := sym.Below(start, sym.Expr{}).Reduced().E, sym.Below(room, size).Reduced().E
		for i, goal := range [2]sym.Expr{over, under} {
			if l.tacit && i == 0 && !room.Valid() {
				continue // an array that may go on has only a start
			}
			if l.goal, l.other, l.below = goal, [2]sym.Expr{under, over}[i], i == 1; !slices.ContainsFunc(limits, func(m limit) bool { return m.goal.Equal(goal) }) {
				limits = append(limits, l)
			}
		}
	}
	for v := a.Addr; a.Callee == "" && (v.Op == ir.OpField || v.Op == ir.OpIndex && v.Int >= 0); v = v.Args[0] {
		if v.Op == ir.OpIndex && bounded(f, v) {
			index := f.Subscript(v)
			add(limit{subscript: v}, index, sym.N(1), sym.N(v.Int).Sub(index))
		}
	}
	addPart := func(l limit, part *regions.Part) {
		inside := p.E.Sub(part.Start)
		add(l, inside, a.Size, part.Size.Sub(inside))
	}
	member := p.Member()
	if member != nil {
		addPart(limit{given: given, part: true}, member)
	}
	add(limit{given: given}, p.Obj.Before.Add(p.E), a.Size, p.Obj.After.Sub(p.E))
	for part := p.Part; part != nil; part = part.Outer {
		if part != member && !spansRows(a, p, part) {
			addPart(limit{given: given, tacit: true}, part)
		}
	}
	return limits
}

// spansRows reports whether a call such as memset covers a whole number of rows like part, from its start.
func spansRows(a *regions.Access, p regions.Value, part *regions.Part) bool {
	row, fixed := part.Size.Int64()
	return a.SizeOf != nil && !readsLength(a.SizeOf) && part.Tacit && part.Field == nil && fixed && row > 1 &&
		part.Start.Equal(p.E) && a.Size.Over(row).Valid()
}

// bounded reports whether the length of its array limits a subscript. An array of
// one element that is no variable is how old code writes a flexible one.
func bounded(f *regions.Function, v *ir.Value) bool {
	array := v.Args[0]
	if v.Args[1].Op == ir.OpConst && v.Args[1].Int == 0 {
		return false
	}
	if array.Op == ir.OpField && array.Member != nil {
		return v.Int > 0 && array.Member.CountedBy == nil && !f.OpenEnded(array)
	}
	return v.Int > 1
}

// slipsOf returns how far past l an index gets whose bound is twice the length, or the size in bytes.
func slipsOf(a *regions.Access, l limit) []int64 {
	p := a.Ptr.Essential()
	bytes, _ := p.Obj.After.Int64()
	elem, _ := a.Size.Int64()
	if l.subscript != nil {
		bytes, elem = l.subscript.Int*l.subscript.Size, l.subscript.Size
	}
	if elem <= 0 || bytes <= 2*elem || l.below {
		return nil
	}
	return []int64{bytes/elem - 1, bytes - bytes/elem - 1}
}

// flattens reports whether a witness runs the subscript of row 0 exactly to the
// end of the last row, which is how C programs walk a matrix as one array.
func (j *judge) flattens(l limit, w *ranges.Witness) bool {
	if l.subscript == nil {
		return false
	}
	row := l.subscript.Args[0]
	if row.Op == ir.OpGlobal {
		index, ok := w.Value(j.Value(l.subscript.Args[1]).E).Int64()
		return ok && index > l.subscript.Int && (index+1)*l.subscript.Size == row.Global.Size
	}
	if row.Op != ir.OpIndex || row.Args[1].Op != ir.OpConst || row.Args[1].Int != 0 {
		return false
	}
	index, ok := w.Value(j.Value(l.subscript.Args[1]).E).Int64()
	return ok && index > l.subscript.Int && (index+1)%l.subscript.Int == 0 && (row.Int <= 0 || index+1 == row.Int*l.subscript.Int)
}

// loose reports whether l ends an array that the program may mean to go on.
func (j *judge) loose(a *regions.Access, l limit) bool {
	switch {
	case l.below:
		return false
	case l.subscript != nil:
		return j.MayBeOpenEnded(l.subscript.Args[0])
	}
	return l.part && j.MayBeOpenEnded(a.Ptr.Member().Field)
}

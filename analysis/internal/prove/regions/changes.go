package regions

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/sym"
)

// A change is a write in a loop, as far as it is known before the loop is evaluated.
type change struct {
	instr *ir.Value
	ask   bool     // only the oracle knows what the call writes
	plain bool     // and nothing will be known of it afterwards
	obj   *Object  // nil if the address is computed in the loop
	off   sym.Expr // invalid if it varies
	size  int64    // 0 if not known
	where *handle
}

// inLoop returns the value of c at the head of a round, or false if the loop leaves c alone.
func (f *Function) inLoop(n *node, c *cell) (Value, bool) {
	l := n.loop
	var sure []*ir.Value
	doubt := false
	for _, ch := range f.changesOf(l) {
		switch {
		case ch.ask:
			if !f.callMayWrite(ch.instr, c) {
				continue
			} else if ch.plain && f.unconcerned(ch.instr, c) && f.isUnseen(ch.instr) {
				doubt = true
				continue
			} else if ch.plain {
				return unknownValue, true
			}
			sure = append(sure, ch.instr)
		case ch.obj == c.obj:
			if gap := ch.off.Sub(c.off); ch.size == 0 || c.kind == lengthCell || !stridesApart(gap, c.size, ch.size) {
				sure = append(sure, ch.instr)
			}
		case doubt && (c.obj.Kind == Entry || c.obj.Kind == Static || c.obj.Kind == Unseen):
		case f.mayOverlap(span{ch.obj, ch.where, ch.size}, c.span()):
			if doubt = true; c.obj.Kind == Stack || c.obj.Kind == Heap || ch.obj != nil && ch.obj.Kind == Merged {
				sure = append(sure, ch.instr)
			}
		}
		if len(sure) > 1 {
			break
		}
	}
	switch {
	case len(sure) == 0 && doubt:
		return f.doubtful(n, c), true
	case len(sure) == 0:
		return Value{}, false
	case c.kind == lengthCell:
		return f.carriedLength(n, c, sure), true
	}
	if len(sure) == 1 && !doubt {
		if x, ok := f.filledByLoop(n, c, sure[0]); ok {
			return x, true
		}
	}
	switch {
	case c.born >= l.Head.ID || !c.off.IsConst() && c.kind == pointerCell:
		return f.element(n, c, sure), true
	}
	return f.carried(n, c), true
}

// carried makes a loop variable of a cell.
func (f *Function) carried(n *node, c *cell) Value {
	l := n.loop
	f.fuel -= choiceCost
	init, next := f.lookup(n.prev, c), func(latch int) Value { return f.fetch(l.ends[latch], c) }
	if c.kind == pointerCell {
		p := f.loopPointer(l, init, c.where.pointee(), next)
		p.Obj.from = c
		return p
	}
	x := f.loopInt(l, init, c.bits(), c.signed, sym.Machine(c.bits(), c.signed), next)
	at := f.World.Atom(x.E.Atom())
	at.Stored, at.Owner = true, &Origin{cell: c, Facet: IntFacet(c.signed)}
	return x
}

func (f *Function) changesOf(l *loopState) []change {
	if l.listed {
		return l.changes
	}
	l.listed = true
	for _, b := range l.ir.Blocks {
		for _, v := range b.Values {
			switch v.Op {
			case ir.OpStore:
				f.listChange(l, v, v.Args[0], 0, v.Size)
			case ir.OpCopy, ir.OpFill:
				size := int64(0)
				if v.Args[2].Op == ir.OpConst {
					size = max(v.Args[2].Int, 0)
				}
				f.listChange(l, v, v.Args[0], 0, size)
			case ir.OpCall, ir.OpClobber:
				f.listCall(l, v)
			}
		}
	}
	return l.changes
}

func (f *Function) listCall(l *loopState, v *ir.Value) {
	var sum *summary.Summary
	var model *libc.Model
	if v.Op == ir.OpCall && v.Callee != nil {
		sum, model = f.callee(v, v.Callee.Symbol)
	}
	switch {
	case v.Flags&ir.NoReturn != 0:
	case model != nil && !f.opensMemory(v, v.Callee.Symbol, model) && f.writesOnlyArguments(model) && v.Flags&ir.ReturnsTwice == 0:
		for _, b := range model.Buffers {
			if b.Write {
				f.listChange(l, v, v.Args[1+b.Arg], 0, 0)
			}
		}
		if model.Format != nil {
			for _, arg := range f.formatTargets(v, model) {
				f.listChange(l, v, arg, 0, 0)
			}
		}
	case sum != nil && !sum.WritesMore && !slices.ContainsFunc(sum.Writes, func(w summary.Write) bool { return !f.direct(v, sum.Objects[w.Object-1]) }):
		for _, arg := range f.countTargets(v, sum) {
			f.listChange(l, v, arg, 0, 0)
		}
		for _, w := range sum.Writes {
			switch o := sum.Objects[w.Object-1]; o.Kind {
			case summary.Argument:
				f.listChange(l, v, v.Args[1+o.N], w.Offset, w.Size)
			case summary.Named:
				g := f.namedObject(o.Symbol, nil)
				l.changes = append(l.changes, change{instr: v, obj: g, off: sym.N(w.Offset), size: w.Size, where: g.where.moved(w.Offset)})
			}
		}
	default:
		l.changes = append(l.changes, change{instr: v, ask: true, plain: sum == nil || len(sum.Cells) == 0 && sum.WritesMore})
	}
}

func (f *Function) isUnseen(call *ir.Value) bool {
	sum, model := f.callee(call, call.Callee.Symbol)
	return sum == nil && model == nil
}

// direct reports whether a call's instruction alone tells where an object of its summary is.
func (f *Function) direct(call *ir.Value, o summary.Object) bool {
	return o.Kind == summary.Named || o.Kind == summary.Fresh || o.Kind == summary.Argument && int(o.N)+1 < len(call.Args)
}

// listChange adds a write of size bytes, off bytes past addr.
func (f *Function) listChange(l *loopState, instr, addr *ir.Value, off, size int64) {
	ch := change{instr: instr, size: size, off: sym.N(off), where: f.handleOf(addr).moved(off)}
	header := l.ir.Header
	for v := addr; ; {
		switch {
		case v.Block == nil || v.Block.Index < header.Index:
			p := f.pointerAt(v, l.entry).Essential()
			ch.obj, ch.off = p.Obj, ch.off.Add(p.E)
		case v.Op == ir.OpField:
			v, ch.off = v.Args[0], ch.off.Plus(v.Int)
			continue
		case v.Op == ir.OpIndex && v.Args[1].Op == ir.OpConst:
			v, ch.off = v.Args[0], ch.off.Add(sym.N(v.Args[1].Int).Times(v.Size))
			continue
		case v.Op == ir.OpIndex:
			v, ch.off = v.Args[0], sym.Invalid
			continue
		case v.Op == ir.OpPhi && v.Block == header && f.known[v.ID] && f.Value(v).Obj.Kind != Carried:
			ch.obj, ch.off = f.Value(v).Essential().Obj, sym.Invalid
		}
		break
	}
	l.changes = append(l.changes, ch)
}

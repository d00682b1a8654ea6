package memory

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/regions/alias"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// loopChanges are the writes in a loop. They are listed when a walk first comes to its head.
type loopChanges struct {
	loop    *values.Loop
	changes []change
	listed  bool
}

// Calls tells what a call in a loop may write, before the call is evaluated.
type Calls interface {
	ListWrites(call *ir.Value, to Footprint)
}

// A Footprint collects what one call in a loop may write. A size of 0 is not known.
type Footprint struct {
	h    *History
	loop *loopChanges
	call *ir.Value
}

// Through adds a write of size bytes, off bytes past an operand.
func (p Footprint) Through(addr *ir.Value, off, size int64) {
	p.h.listChange(p.loop, p.call, addr, off, size)
}

// Global adds a write of size bytes, off bytes into g.
func (p Footprint) Global(g *values.Object, off, size int64) {
	p.loop.changes = append(p.loop.changes, change{instr: p.call, obj: g, off: sym.N(off), size: size, path: g.Path.Offset(off)})
}

// Unlisted says that the callee may write whatever points-to says. If told is
// true, its summary may tell what a cell holds afterwards.
func (p Footprint) Unlisted(told bool) {
	p.loop.changes = append(p.loop.changes, change{instr: p.call, ask: true, plain: !told})
}

// A change is a write in a loop, as far as it is known before the loop is evaluated.
type change struct {
	instr *ir.Value
	ask   bool           // only the oracle knows what the call writes
	plain bool           // and nothing will be known of it afterwards
	obj   *values.Object // nil if the address is computed in the loop
	off   sym.Expr       // invalid if it varies
	size  int64          // 0 if not known
	path  *values.Path
}

// inLoop returns the value of c at the head of a round, or false if the loop leaves c alone.
func (h *History) inLoop(n *node, c *values.Cell) (values.Value, bool) {
	l := n.loop
	var sure []*ir.Value
	aliased := false
	for _, ch := range h.changesOf(n.changes) {
		switch {
		case ch.ask:
			if !h.callMayWrite(ch.instr, c) {
				continue
			} else if ch.plain {
				return unknownValue, true
			}
			sure = append(sure, ch.instr)
		case ch.obj == c.Obj:
			gap := ch.off.Sub(c.Off)
			if cut := seam(c, gap, ch.size); cut > 0 {
				return h.packed(n, c, cut), true
			}
			if ch.size == 0 || c.Kind == values.LengthCell || !alias.StridesApart(gap, c.Size, ch.size) {
				sure = append(sure, ch.instr)
			}
		case aliased && (c.Obj.Kind == values.Entry || c.Obj.Kind == values.Static || c.Obj.Kind == values.Unseen):
		case h.alias.MayOverlap(alias.Span{Obj: ch.obj, Path: ch.path, Size: ch.size}, spanOf(c)):
			if aliased = true; c.Obj.Kind == values.Stack || c.Obj.Kind == values.Heap || ch.obj != nil && ch.obj.Kind == values.Merged {
				sure = append(sure, ch.instr)
			}
		}
		if len(sure) > 1 {
			break
		}
	}
	switch {
	case len(sure) == 0 && aliased:
		return unknownValue, true
	case len(sure) == 0:
		return values.Value{}, false
	case c.Kind == values.LengthCell:
		return h.strings.InLoop(h.query(n, c), sure), true
	}
	if len(sure) == 1 && !aliased {
		if x, ok := h.filledByLoop(n, c, sure[0]); ok {
			return x, true
		}
	}
	if c.Born >= l.Head.ID || !c.Off.IsConst() && c.Kind == values.PointerCell {
		return unknownValue, true
	}
	return h.carried(n, c), true
}

// carried makes a loop variable of a cell.
func (h *History) carried(n *node, c *values.Cell) values.Value {
	l := n.loop
	h.fuel -= choiceCost
	init, next := h.lookup(n.prev, c), func(latch int) values.Value { return h.Read(l.Ends[latch], c) }
	if c.Kind == values.PointerCell {
		p := h.vals.LoopPointer(l, init, c.Path.Deref(), next)
		p.Obj.From = c
		return p
	}
	x := h.vals.LoopInt(l, init, c.Bits(), c.Signed, sym.Machine(c.Bits(), c.Signed), next)
	at := h.world.Atom(x.E.Atom())
	at.Var.InMemory, at.Owner = true, &values.Origin{Cell: c, Facet: values.IntFacet(c.Signed)}
	return x
}

func (h *History) changesOf(l *loopChanges) []change {
	if l.listed {
		return l.changes
	}
	l.listed = true
	for _, b := range l.loop.IR.Blocks {
		for _, v := range b.Values {
			switch v.Op {
			case ir.OpStore:
				h.listChange(l, v, v.Args[0], 0, v.Size)
			case ir.OpCopy, ir.OpFill:
				size := int64(0)
				if v.Args[2].Op == ir.OpConst {
					size = max(v.Args[2].Int, 0)
				}
				h.listChange(l, v, v.Args[0], 0, size)
			case ir.OpCall, ir.OpClobber:
				h.callees.ListWrites(v, Footprint{h, l, v})
			}
		}
	}
	return l.changes
}

// listChange adds a write of size bytes, off bytes past addr.
func (h *History) listChange(l *loopChanges, instr, addr *ir.Value, off, size int64) {
	ch := change{instr: instr, size: size, off: sym.N(off), path: values.PathOf(addr).Offset(off)}
	header := l.loop.IR.Header
	for v := addr; ; {
		switch {
		case v.Block == nil || v.Block.Index < header.Index:
			p := h.vals.PointerIn(v, l.loop.Before).Essential()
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
		case v.Op == ir.OpPhi && v.Block == header:
			if p, known := h.vals.Peek(v); known && p.Obj.Kind != values.Carried {
				ch.obj, ch.off = p.Essential().Obj, sym.Invalid
			}
		}
		break
	}
	l.changes = append(l.changes, ch)
}

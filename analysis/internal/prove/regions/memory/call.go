package memory

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/regions/alias"
	"fencepost/analysis/internal/prove/regions/values"
)

// A callEvent is a call that may write memory.
type callEvent struct {
	instr  *ir.Value
	since  int32           // the time before it
	more   bool            // it may also write whatever points-to says
	writes func() []*Write // nil for unseen code
}

// UnseenCall lets a call write whatever points-to says.
func (h *History) UnseenCall(v *ir.Value) {
	h.push(&node{kind: callNode, call: &callEvent{instr: v, more: true}})
	h.mod.More = true
}

// Call records a call that began at a point and may make some writes; if more is true,
// also whatever points-to says. The writes are asked for only when they are needed.
func (h *History) Call(v *ir.Value, before values.Point, writes func() []*Write, more bool) {
	h.push(&node{kind: callNode, call: &callEvent{instr: v, since: before.Time, more: more, writes: writes}})
	if h.mod.More = h.mod.More || more; !h.mod.More {
		for _, w := range writes() {
			h.noteWrite(w)
		}
	}
}

func (h *History) callMayWrite(call *ir.Value, c *values.Cell) bool {
	return call.Flags&ir.ReturnsTwice != 0 || h.alias.MayWrite(call, spanOf(c))
}

// afterCall returns what the call at n makes of c, or false if it leaves c alone.
func (h *History) afterCall(n *node, c *values.Cell) (values.Value, bool) {
	call := n.call
	if call.more {
		// The callee's own new object is written before the caller's pointer names it.
		return unknownValue, h.callMayWrite(call.instr, c) || c.Obj.Kind == values.Heap && c.Obj.Born.Time > call.since && call.writes != nil
	}
	aliased := false
	for _, w := range call.writes() {
		size, _ := w.Size.Int64()
		if gap := w.To.E.Sub(c.Off); w.To.Obj != c.Obj {
			aliased = aliased || h.alias.MayOverlap(w.span(), spanOf(c))
		} else if size == 0 || c.Kind == values.LengthCell && h.world.RangeOf(gap.Plus(size), n.at.Scope).Hi.Sign() > 0 ||
			c.Kind != values.LengthCell && !alias.StridesApart(gap, c.Size, size) {
			if c.Kind == values.LengthCell {
				return unknownValue, true
			}
			return h.fresh(n, c, w.inputOf(c)), true
		}
	}
	return unknownValue, aliased && h.callMayWrite(call.instr, c)
}

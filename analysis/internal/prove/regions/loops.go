package regions

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/flow"
)

type loopState struct {
	*ranges.Loop
	ir      *ir.Loop
	entry   point
	head    point
	latches []int // by their place in the header's Preds
	ends    []point
	changes []change
	listed  bool
}

func (f *Function) rangesLoop(l *ir.Loop) *ranges.Loop {
	for ; l != nil; l = l.Parent {
		if state := f.loops[l]; state != nil {
			return state.Loop
		}
	}
	return nil
}

// openLoop turns the phis of a header, which hold their first values, into loop variables.
func (f *Function) openLoop(b *ir.Block) {
	entry := f.here
	l := &loopState{Loop: &ranges.Loop{Parent: entry.scope.Loop, Entry: entry.scope}, ir: b.Loop, entry: entry}
	if f.loops == nil {
		f.loops = map[*ir.Loop]*loopState{}
	}
	f.loops[b.Loop] = l
	l.Head = f.World.Open(entry.scope, b.Index, b.Last, l.Loop)
	f.here.scope, f.here.time = l.Head, f.tick()
	f.push(&node{kind: loopNode, loop: l})
	l.head = f.here
	var phis []*ir.Value
	var values []Value
	for _, v := range b.Values {
		if v.Op == ir.OpPhi {
			phis, values = append(phis, v), append(values, f.loopPhi(l, v))
		}
	}
	for i, v := range phis {
		f.set(v, values[i])
	}
}

func (f *Function) closeLoops() {
	for _, loop := range f.IR.Loops {
		l := f.loops[loop]
		if l == nil {
			continue
		}
		for i, p := range loop.Header.Preds {
			if end := f.blocks[p.Index].end; p.Index >= loop.Header.Index && !end.scope.Dead {
				l.latches, l.ends, l.Latches = append(l.latches, i), append(l.ends, end), append(l.Latches, end.scope)
			}
		}
	}
}

func (f *Function) loopPhi(l *loopState, v *ir.Value) Value {
	init := f.Value(v)
	next := func(latch int) Value { return f.Value(v.Args[l.latches[latch]]) }
	switch v.Type.Kind {
	case ir.Int:
		signed := !f.unsigned[v.ID]
		r := sym.Machine(int(v.Type.Bits), signed)
		if d := f.driftOf(l, v); signed && d.simple {
			start := f.World.RangeOf(f.read(init, int(v.Type.Bits), true, l.Entry), l.Entry)
			r = r.Meet(d.limit(start))
		}
		x := f.loopInt(l, init, int(v.Type.Bits), signed, r, next)
		if f.counts(v) {
			f.noteWalker(x.E.Atom())
		}
		return x
	case ir.Ptr:
		if d := f.driftOf(l, v); d.confined {
			return f.loopOffset(l, init, d, next)
		}
		p := f.loopPointer(l, init, f.handleOf(v), next)
		p.Obj.Site = v
		return p
	}
	return init
}

func (f *Function) loopInt(l *loopState, init Value, bits int, signed bool, r sym.Range, next func(int) Value) Value {
	if r.Empty() {
		r = sym.Machine(bits, signed)
	}
	v := f.World.NewVar(l.Loop, f.read(init, bits, signed, l.Entry), r, func(latch int) sym.Expr {
		return f.read(next(latch), bits, signed, l.Latches[latch])
	})
	return Value{E: v.Atom.Expr(), Fits: fitting(signed)}
}

// loopOffset returns a pointer that stays in its object, counted in strides from its start.
func (f *Function) loopOffset(l *loopState, init Value, d drift, next func(int) Value) Value {
	stride, r := max(d.stride, 1), sym.Everything
	if d.short {
		// So many steps cannot be taken, or would run through half the address space.
		far := sym.Pow2(min(f.pointerBits()-1, 59)).Plus(-1)
		r = sym.Range{Lo: far.Neg(), Hi: far}.Floor(stride)
	}
	if d.simple {
		r = r.Meet(d.limit(sym.Range{}))
	}
	v := f.World.NewVar(l.Loop, sym.Expr{}, r, func(latch int) sym.Expr {
		if p := next(latch); p.Obj == init.Obj {
			return p.E.Sub(init.E).Over(stride)
		}
		return sym.Invalid
	})
	if d.longest.Less(sym.I(f.margin())) {
		f.noteWalker(v.Atom)
	}
	return Value{Obj: init.Obj, Part: init.Part, E: sym.Combine(1, init.E, stride, v.Atom.Expr())}
}

// loopPointer returns a pointer that may be into another object in each round.
func (f *Function) loopPointer(l *loopState, init Value, where *handle, next func(int) Value) Value {
	o := &Object{Kind: Carried, point: l.head, where: where, length: sym.Invalid}
	o.carry = func() ([]Value, []point) {
		arms := []Value{init}
		for i := range l.ends {
			arms = append(arms, next(i))
		}
		// The header's own block is also where later rounds start.
		first, header := l.entry, l.ir.Header
		if live := f.blocks[header.Index].live; len(live) == 1 {
			first = f.blocks[header.Preds[live[0]].Index].end
		}
		return arms, append([]point{first}, l.ends...)
	}
	facet := func(facet flow.Facet, of func(p Value, s *ranges.Scope) sym.Expr) sym.Expr {
		v := f.World.NewVar(l.Loop, of(init, l.Entry), sym.Everything, func(latch int) sym.Expr { return of(next(latch), l.Latches[latch]) })
		at := f.World.Atom(v.Atom)
		at.Address, at.Extent, at.Owner = facet == 0, facet != 0, &Origin{object: o, Facet: facet}
		return v.Atom.Expr()
	}
	o.Addr = facet(0, f.addressOf)
	o.Before = facet(flow.Before, func(p Value, s *ranges.Scope) sym.Expr { before, _ := f.Room(p, s); return before })
	o.After = facet(flow.After, func(p Value, s *ranges.Scope) sym.Expr { _, after := f.Room(p, s); return after })
	return Value{Obj: o}
}

// drift is what the instructions alone show of how a loop changes a phi.
type drift struct {
	rises, falls bool
	simple       bool    // it only takes steps of known sign that cannot wrap
	confined     bool    // a pointer stays in its object and part
	short        bool    // each step of a pointer is far from wrapping
	stride       int64   // divides every step of a pointer
	longest      sym.Int // of the steps of a pointer
}

// limit returns the values that a simple drift can reach from start.
func (d drift) limit(start sym.Range) sym.Range {
	if d.rises {
		start.Hi = sym.PosInf
	}
	if d.falls {
		start.Lo = sym.NegInf
	}
	return start
}

const maxDriftValues = 96

func (f *Function) driftOf(l *loopState, phi *ir.Value) drift {
	d := drift{simple: true, confined: true, short: true}
	header, init := l.ir.Header, f.Value(phi)
	seen := []*ir.Value{phi}
	var visit func(v *ir.Value)
	restart := func(x Value) {
		d.simple, d.short = false, d.short && x.Obj != nil && f.near(Value{E: x.E.Sub(init.E)})
		d.confined = d.confined && x.Obj == init.Obj && x.Part.same(init.Part)
		d.stride = strideOf(d.stride, x.E.Sub(init.E))
		r := f.World.RangeOf(f.beforeWalks(x.E).Sub(f.beforeWalks(init.E)), l.Entry)
		d.longest = sym.Max(d.longest, sym.Max(r.Lo.Abs(), r.Hi.Abs()))
	}
	incoming := func(v *ir.Value) {
		for i, arg := range v.Args {
			if v.Block != header || header.Preds[i].Index >= header.Index {
				visit(arg)
			}
		}
	}
	visit = func(v *ir.Value) {
		if slices.Contains(seen, v) || !d.simple && (!d.confined || init.Obj == nil) {
			return
		}
		switch seen = append(seen, v); {
		case len(seen) > maxDriftValues:
			d.simple, d.confined = false, false
		case v.Block == nil || v.Block.Index < header.Index:
			restart(f.Value(v))
		case v.Op == ir.OpPhi:
			if v.Block == header {
				restart(f.Value(v))
			}
			incoming(v)
		case v.Op == ir.OpIndex:
			d.move(v.Args[1], v.Size)
			visit(v.Args[0])
		case (v.Op == ir.OpAdd || v.Op == ir.OpSub) && v.Flags&ir.InRange != 0:
			d.move(v.Args[1], map[ir.Op]int64{ir.OpAdd: 1, ir.OpSub: -1}[v.Op])
			visit(v.Args[0])
		default:
			d.simple, d.confined = false, false
		}
	}
	incoming(phi)
	return d
}

func (d *drift) move(count *ir.Value, size int64) {
	const longestStep = 1 << 31
	if count.Op == ir.OpConst && -longestStep < count.Int && count.Int < longestStep && size < longestStep {
		step := count.Int * size
		d.rises, d.falls, d.stride = d.rises || step > 0, d.falls || step < 0, sym.GCD(d.stride, step)
		d.longest = sym.Max(d.longest, sym.I(step).Abs())
		return
	}
	widened := (count.Op == ir.OpZExt || count.Op == ir.OpSExt) && int(count.Args[0].Type.Bits) <= int(count.Type.Bits)/2
	bits := count.Type.Bits
	if widened {
		bits = count.Args[0].Type.Bits
	}
	d.longest = sym.Max(d.longest, sym.Pow2(int(bits)).Times(size).Abs())
	d.rises, d.falls = true, d.falls || count.Op != ir.OpZExt
	d.short, d.stride = d.short && widened, sym.GCD(d.stride, size)
}

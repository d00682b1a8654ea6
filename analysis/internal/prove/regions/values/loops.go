package values

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/flow"
)

// Loop is a loop that the walk has entered.
type Loop struct {
	*ranges.Loop
	IR     *ir.Loop
	Before Point   // before the first round
	Start  Point   // at the start of any round
	Ends   []Point // of the latches, once the walk is over

	first   Point // where the first values leave for the header
	latches []int // by their place in the header's Preds
}

// LoopAround returns l or the nearest loop around it that was opened, or nil.
func (ev *Evaluator) LoopAround(l *ir.Loop) *ranges.Loop {
	for ; l != nil; l = l.Parent {
		if state := ev.loops[l]; state != nil {
			return state.Loop
		}
	}
	return nil
}

// OpenLoop moves on to any round of the loop that b heads, and that is entered from preds.
func (ev *Evaluator) OpenLoop(b *ir.Block, preds []Point) *Loop {
	entry := ev.Here
	l := &Loop{Loop: &ranges.Loop{Parent: entry.Scope.Loop, Entry: entry.Scope}, IR: b.Loop, Before: entry, first: entry}
	if len(preds) == 1 {
		// The header's own block is also where later rounds start.
		l.first = preds[0]
	}
	if ev.loops == nil {
		ev.loops = map[*ir.Loop]*Loop{}
	}
	ev.loops[b.Loop] = l
	l.Head = ev.World.Open(entry.Scope, b.Index, b.Last, l.Loop)
	ev.Here.Scope = l.Head
	ev.Tick()
	return l
}

// BindPhis turns the phis of a header, which hold their first values, into loop variables.
func (ev *Evaluator) BindPhis(l *Loop) {
	l.Start = ev.Here
	var phis []*ir.Value
	var list []Value
	for _, v := range l.IR.Header.Values {
		if v.Op == ir.OpPhi {
			phis, list = append(phis, v), append(list, ev.loopPhi(l, v))
		}
	}
	for i, v := range phis {
		ev.Set(v, list[i])
	}
}

// CloseLoops gives each loop its latches. Only then can the next values of its variables be asked for.
func (ev *Evaluator) CloseLoops() {
	for _, loop := range ev.IR.Loops {
		l := ev.loops[loop]
		if l == nil {
			continue
		}
		for i, p := range loop.Header.Preds {
			if end := ev.EndOf(p); p.Index >= loop.Header.Index && !end.Scope.Dead {
				l.latches, l.Ends, l.Latches = append(l.latches, i), append(l.Ends, end), append(l.Latches, end.Scope)
			}
		}
	}
}

func (ev *Evaluator) loopPhi(l *Loop, v *ir.Value) Value {
	init := ev.Value(v)
	next := func(latch int) Value { return ev.Value(v.Args[l.latches[latch]]) }
	switch v.Type.Kind {
	case ir.Int:
		signed := !ev.unsigned[v.ID]
		r := sym.Machine(int(v.Type.Bits), signed)
		if d := ev.evolutionOf(l, v); signed && d.simple {
			start := ev.World.RangeOf(ev.Reduce(init, int(v.Type.Bits), true, l.Entry), l.Entry)
			r = r.Meet(d.limit(start))
		}
		x := ev.LoopInt(l, init, int(v.Type.Bits), signed, r, next)
		if ev.counts(v) {
			ev.noteInduction(x.E.Atom())
		}
		return x
	case ir.Ptr:
		if d := ev.evolutionOf(l, v); d.confined {
			return ev.loopOffset(l, init, d, next)
		}
		p := ev.LoopPointer(l, init, PathOf(v), next)
		p.Obj.Site = v
		return p
	}
	return init
}

// LoopInt returns an integer within r that starts as init, and is next(i) after latch i.
func (ev *Evaluator) LoopInt(l *Loop, init Value, bits int, signed bool, r sym.Range, next func(int) Value) Value {
	if r.Empty() {
		r = sym.Machine(bits, signed)
	}
	v := ev.World.NewVar(l.Loop, ev.Reduce(init, bits, signed, l.Entry), r, func(latch int) sym.Expr {
		return ev.Reduce(next(latch), bits, signed, l.Latches[latch])
	})
	return Value{E: v.Atom.Expr(), Fits: Fitting(signed)}
}

// loopOffset returns a pointer that stays in its object, counted in strides from its start.
func (ev *Evaluator) loopOffset(l *Loop, init Value, d evolution, next func(int) Value) Value {
	stride, r := max(d.stride, 1), sym.Everything
	if d.short {
		// So many steps cannot be taken, or would run through half the address space.
		far := sym.Pow2(min(ev.PointerBits()-1, 59)).Plus(-1)
		r = sym.Range{Lo: far.Neg(), Hi: far}.Floor(stride)
	}
	if d.simple {
		r = r.Meet(d.limit(sym.Range{}))
	}
	v := ev.World.NewVar(l.Loop, sym.Expr{}, r, func(latch int) sym.Expr {
		if p := next(latch); p.Obj == init.Obj {
			return p.E.Sub(init.E).Over(stride)
		}
		return sym.Invalid
	})
	if d.longest.Less(sym.I(ev.margin())) {
		ev.noteInduction(v.Atom)
	}
	return Value{Obj: init.Obj, Part: init.Part, E: sym.Combine(1, init.E, stride, v.Atom.Expr())}
}

// LoopPointer returns a pointer that may be into another object in each round.
func (ev *Evaluator) LoopPointer(l *Loop, init Value, path *Path, next func(int) Value) Value {
	o := &Object{Kind: Carried, Born: l.Start, Path: path, Length: sym.Invalid}
	o.carry = func() ([]Value, []Point) {
		arms := []Value{init}
		for i := range l.Ends {
			arms = append(arms, next(i))
		}
		return arms, append([]Point{l.first}, l.Ends...)
	}
	facet := func(facet flow.Facet, of func(p Value, s *ranges.Scope) sym.Expr) sym.Expr {
		v := ev.World.NewVar(l.Loop, of(init, l.Entry), sym.Everything, func(latch int) sym.Expr { return of(next(latch), l.Latches[latch]) })
		at := ev.World.Atom(v.Atom)
		at.Address, at.Extent, at.Owner = facet == 0, facet != 0, &Origin{object: o, Facet: facet}
		return v.Atom.Expr()
	}
	o.Addr = facet(0, ev.AddressOf)
	o.Before = facet(flow.Before, func(p Value, s *ranges.Scope) sym.Expr { before, _ := ev.Room(p, s); return before })
	o.After = facet(flow.After, func(p Value, s *ranges.Scope) sym.Expr { _, after := ev.Room(p, s); return after })
	return Value{Obj: o}
}

// evolution is what the instructions alone show of how a loop changes a phi.
type evolution struct {
	rises, falls bool
	simple       bool    // it only takes steps of known sign that cannot wrap
	confined     bool    // a pointer stays in its object and part
	short        bool    // each step of a pointer is far from wrapping
	stride       int64   // divides every step of a pointer
	longest      sym.Int // of the steps of a pointer
}

// limit returns the values that a simple evolution can reach from start.
func (d evolution) limit(start sym.Range) sym.Range {
	if d.rises {
		start.Hi = sym.PosInf
	}
	if d.falls {
		start.Lo = sym.NegInf
	}
	return start
}

const maxEvolutionValues = 96

func (ev *Evaluator) evolutionOf(l *Loop, phi *ir.Value) evolution {
	d := evolution{simple: true, confined: true, short: true}
	header, init := l.IR.Header, ev.Value(phi)
	seen := []*ir.Value{phi}
	var visit func(v *ir.Value)
	restart := func(x Value) {
		d.simple, d.short = false, d.short && x.Obj != nil && ev.near(Value{E: x.E.Sub(init.E)})
		d.confined = d.confined && x.Obj == init.Obj && x.Part.same(init.Part)
		d.stride = strideOf(d.stride, x.E.Sub(init.E))
		r := ev.World.RangeOf(ev.beforeLoops(x.E).Sub(ev.beforeLoops(init.E)), l.Entry)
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
		case len(seen) > maxEvolutionValues:
			d.simple, d.confined = false, false
		case v.Block == nil || v.Block.Index < header.Index:
			restart(ev.Value(v))
		case v.Op == ir.OpPhi:
			if v.Block == header {
				restart(ev.Value(v))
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

func (d *evolution) move(count *ir.Value, size int64) {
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

package regions

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/regions/alias"
	"fencepost/analysis/internal/prove/regions/calls"
	"fencepost/analysis/internal/prove/regions/lifetime"
	"fencepost/analysis/internal/prove/regions/memory"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/sym"
)

const maxTargets = 16

// callee returns how a call of a function is treated.
func (f *Function) callee(v *ir.Value, symbol ir.Symbol) (*summary.Summary, *libc.Model) {
	sum, model := f.env.Callee(symbol)
	if model == nil {
		return sum, nil
	}
	model = model.For(len(v.Args)-1, func(i int) int {
		if v.Args[i+1].Type.Kind == ir.Ptr {
			return f.vals.PointerBits()
		}
		return 0
	})
	if model == nil {
		return nil, nil
	}
	return sum, model
}

func (f *Function) targets(v *ir.Value) (targets []ir.Symbol, complete bool) {
	if v.Callee != nil {
		return []ir.Symbol{v.Callee.Symbol}, true
	}
	targets, complete = f.env.Targets(v.ID)
	if f.vals.Here.Scope.Dead {
		return targets, complete
	}
	if p := f.vals.Pointer(v.Args[0]).Essential(); p.Obj.Kind == values.Code && slices.Contains(targets, p.Obj.Symbol) {
		return []ir.Symbol{p.Obj.Symbol}, true
	}
	return targets, complete
}

// allTargets returns what a call may run, also before it is evaluated; none if that is not known.
func (f *Function) allTargets(v *ir.Value) []alias.Target {
	var symbols []ir.Symbol
	if v.Callee != nil {
		symbols = []ir.Symbol{v.Callee.Symbol}
	} else if all, complete := f.env.Targets(v.ID); complete && len(all) <= maxTargets {
		symbols = all
	}
	targets := make([]alias.Target, len(symbols))
	for i, symbol := range symbols {
		targets[i].Summary, targets[i].Model = f.callee(v, symbol)
	}
	return targets
}

func (f *Function) newCall(v *ir.Value, symbol ir.Symbol, sum *summary.Summary) *calls.Call {
	c := f.calls.Prepare(v, symbol, sum)
	if sum != nil {
		f.Calls = append(f.Calls, c)
	}
	return c
}

// call evaluates a call by a model, by a summary, or as unseen code.
func (f *Function) call(v *ir.Value) {
	targets, complete := f.targets(v)
	var sum *summary.Summary
	var model *libc.Model
	single := complete && len(targets) == 1
	if single {
		sum, model = f.callee(v, targets[0])
	}
	switch {
	case !single && len(targets) <= maxTargets, sum != nil && sum.Variadic && v.Callee == nil:
		f.callAny(v, targets, complete)
	case model != nil:
		f.lib.Call(v, targets[0], model)
		if model.Assumes {
			f.vals.Here.Scope = f.World.After(f.vals.Here.Scope)
			f.assume(f.vals.Truth(v.Args[1], f.vals.Here.Scope), f.vals.Place(v.Args[1]))
		}
	case sum != nil:
		c := f.newCall(v, targets[0], sum)
		if !sum.WritesMore {
			for _, arg := range f.lib.CountTargets(v) {
				f.mem.Record(&memory.Write{To: f.vals.Pointer(arg), Size: sym.Invalid, Path: values.PathOf(arg), Partial: true})
			}
		}
		f.calls.Apply(c)
	default:
		f.unseenCall(v)
		f.lib.ShareRounds(v)
	}
	if v.Flags&ir.ReturnsTwice != 0 {
		f.mem.Clobber()
		f.frees.Record(lifetime.Release{Instr: v, Anything: true})
	}
	if v.Flags&ir.NoReturn != 0 || sum != nil && sum.NoReturn || model != nil && model.NoReturn {
		f.vals.Here.Scope = f.World.After(f.vals.Here.Scope)
		f.vals.Here.Scope.Dead = true
	}
	if x, known := f.vals.Peek(v); known && model == nil {
		f.tieResult(v, x)
	}
}

// callAny evaluates a call that may run any of several targets: by all of them, if each can be followed.
func (f *Function) callAny(v *ir.Value, targets []ir.Symbol, complete bool) {
	var outcomes []func() calls.Outcome
	for _, symbol := range targets {
		sum, model := f.callee(v, symbol)
		switch c := f.newCall(v, symbol, sum); {
		case sum != nil && sum.NoReturn, model != nil && model.NoReturn:
		case sum != nil:
			outcomes = append(outcomes, c.Outcome)
		case model != nil && f.lib.IsPlain(v, symbol, model):
			outcomes = append(outcomes, func() calls.Outcome { return f.libraryOutcome(v, symbol, model) })
		default:
			complete = false
		}
	}
	if !complete || len(outcomes) == 0 || v.Flags&ir.NoReturn != 0 {
		f.unseenCall(v)
		return
	}
	list := make([]calls.Outcome, len(outcomes))
	for i, outcome := range outcomes {
		list[i] = outcome()
	}
	f.calls.ApplyAny(v, list)
}

func (f *Function) libraryOutcome(v *ir.Value, symbol ir.Symbol, model *libc.Model) (out calls.Outcome) {
	out.Result, out.Releases = f.lib.Foresee(v, symbol, model)
	if o := out.Result.Obj; o != nil && o.Kind == values.Heap {
		out.New = append(out.New, o)
	}
	return out
}

// tieResult makes the call the origin of a result that is new.
func (f *Function) tieResult(v *ir.Value, x values.Value) {
	since := f.vals.PointAt(v).Time
	if x.Obj != nil && x.Obj.Born.Time >= since && x.E.Equal(sym.Expr{}) {
		f.vals.SetOrigin(x.Obj, values.Origin{Instr: v})
	} else if a := x.E.Atom(); a != 0 && x.Obj == nil {
		if at := f.World.Atom(a); at.Owner == v && x.Fits != 0 && at.Range.Within(sym.Machine(int(v.Type.Bits), x.Fits&values.FitsSigned != 0)) {
			at.Owner = &values.Origin{Instr: v, Facet: values.IntFacet(x.Fits&values.FitsSigned != 0)}
		}
	}
}

// skipCall lists a call that never runs.
func (f *Function) skipCall(v *ir.Value) {
	targets, complete := f.targets(v)
	for _, symbol := range targets[:min(len(targets), maxTargets)] {
		sum, model := f.callee(v, symbol)
		if f.newCall(v, symbol, sum); model == nil || !complete || len(targets) > 1 {
			continue
		}
		for _, b := range model.Buffers {
			if i := b.Arg % libc.Indirect; !b.Implicit && !values.IsLiteral(v.Args[1+i]) {
				f.Accesses = append(f.Accesses, memory.Access{Instr: v, Arg: i, Write: b.Write, Addr: v.Args[1+i], Scope: f.vals.Here.Scope, Callee: model.Name})
			}
		}
	}
}

// unseenCall evaluates a call of which only points-to knows anything.
func (f *Function) unseenCall(v *ir.Value) {
	if v.Flags&ir.NoReturn != 0 {
		return
	}
	f.mem.UnseenCall(v)
	f.frees.Record(lifetime.Release{Instr: v})
	if v.Type.Kind == ir.Ptr && v.Op == ir.OpCall && v.Callee != nil && len(v.Callee.AllocSize) > 0 {
		f.vals.Set(v, f.allocatedByAttribute(v))
		return
	}
	x := f.vals.Opaque(v, f.vals.Here)
	if a := x.E.Atom(); a != 0 {
		f.World.Atom(a).Owner = v
	}
	f.vals.Set(v, x)
}

// allocatedByAttribute returns the result of a function with alloc_size, which need not be new.
func (f *Function) allocatedByAttribute(v *ir.Value) values.Value {
	size := sym.N(1)
	for _, i := range v.Callee.AllocSize {
		if i+1 >= len(v.Args) {
			return f.vals.Opaque(v, f.vals.Here)
		}
		size = size.Mul(f.vals.Unsigned(v.Args[i+1]))
		f.Sizes = append(f.Sizes, memory.Size{Value: v.Args[i+1], Instr: v, Scope: f.vals.Here.Scope})
	}
	o := f.vals.SizedObject(values.Unseen, size, f.vals.Here, values.PathOf(v))
	o.Site, o.Place, o.Allocated = v, f.vals.Place(v), true
	return values.Value{Obj: o}
}

// loopCalls tells the history what calls in loops may write, whichever way they are treated.
type loopCalls struct{ f *Function }

func (l loopCalls) ListWrites(v *ir.Value, to memory.Footprint) {
	f := l.f
	var sum *summary.Summary
	var model *libc.Model
	if v.Op == ir.OpCall && v.Callee != nil {
		sum, model = f.callee(v, v.Callee.Symbol)
	}
	switch {
	case v.Flags&ir.NoReturn != 0:
	case model != nil && f.lib.ListWrites(v, model, to):
	case sum != nil && calls.ShowsWrites(v, sum):
		for _, arg := range f.lib.CountTargets(v) {
			to.Through(arg, 0, 0)
		}
		f.calls.ListWrites(v, sum, to)
	default:
		to.Unlisted(sum != nil && (len(sum.Cells) > 0 || !sum.WritesMore))
	}
}

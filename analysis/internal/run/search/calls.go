package search

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/run/solve"
)

// At first a walk steps into the callees that it hands something of its own, and takes the others for
// unseen code. Before a fault is reported, it also steps into all small ones, whose guards may rule the path out.
const (
	tinyDepth      = 2
	smallDepth     = 4
	largeDepth     = 6
	recursionDepth = 16
	// calleeSteps is what a call may cost that is not the goal.
	calleeSteps = 1500
)

func (w *walk) call(v *ir.Value) value {
	args := w.operands(v.Args[1:])
	for i := range args {
		args[i] = w.force(args[i])
	}
	symbol := w.calleeOf(v)
	if symbol == "" {
		return w.unseen(v, args, false)
	}
	known := cached(&w.shapes.callees, symbol, func() described { return described{w.Program.Callee(symbol), w.Program.Model(symbol)} })
	model := known.model.For(len(args), func(i int) int {
		if i >= len(args) || v.Args[i+1].Type.Kind != ir.Ptr {
			return 0
		}
		return int(v.Args[i+1].Type.Bits)
	})
	if model != nil {
		return w.library(v, model, args)
	}
	callee := known.Callee
	if callee.NoReturn && !callee.Open {
		w.end()
	}
	if w.enters(v, symbol, callee, args) {
		if fn := cached(&w.shapes.bodies, symbol, func() *ir.Func { return w.Program.Body(symbol) }); fn != nil && fits(fn, v) {
			// An access that fails says more than the contract that it relies on.
			x := w.stepInto(v, fn, slices.Clone(args))
			w.payAtCall(v, symbol, args)
			return x
		}
	}
	w.payAtCall(v, symbol, args)
	if callee.NoReturn {
		w.end()
	}
	if site := w.site(v); callee.Size > 0 && !slices.Contains(w.skipped, site) {
		w.skipped = append(w.skipped, site)
	}
	return w.unseen(v, args, callee.Size > 0)
}

// calleeOf returns the function that a call reaches, or "".
func (w *walk) calleeOf(v *ir.Value) ir.Symbol {
	if v.Callee != nil {
		return v.Callee.Symbol
	}
	o := w.operand(v.Args[0]).obj
	if o.knownNull() {
		w.end()
	}
	if o.nonNull = true; o.kind == given && o.symbol == "" && !o.hasAddress && w.frame == w.first {
		const mostTargets = 4
		switch targets, complete := w.Program.Targets(v.ID); {
		case len(targets) == 1 && (complete || Allocates(w.Program.Model(targets[0]))):
			o.symbol = targets[0]
		case len(targets) > 0 && len(targets) <= mostTargets && v.Args[0].Op == ir.OpLoad && w.byInstr[v] != nil && w.byInstr[v].likely:
			o.symbol, w.guessed = targets[w.any(len(targets))], v
		}
	}
	return o.symbol
}

// fits reports whether a call passes what a function takes. The walk does not follow a variable list.
func fits(fn *ir.Func, call *ir.Value) bool {
	return !fn.Decl.Variadic && slices.EqualFunc(fn.Params, call.Args[1:], func(p, arg *ir.Value) bool { return p.Type == arg.Type })
}

func (w *walk) enters(v *ir.Value, symbol ir.Symbol, callee Callee, args []value) bool {
	site := w.site(v)
	switch {
	case callee.Size == 0 || w.tooLong[v]:
		return false
	case slices.Contains(w.skipped, site):
		// A script says one thing of each call, so the next walks must enter this one the first time too.
		if !w.needed[site] && w.first.at == w.goal.instr && w.worthEntering(callee, args) {
			w.needed[site] = true
			w.relearn()
			w.end()
		}
		return false
	case w.needed[site] || slices.Contains(w.entered, site):
	case !w.worthEntering(callee, args):
		w.hasty = w.hasty || callee.Size <= small && w.frame.depth < smallDepth
		return false
	}
	for f := w.frame; f != nil; f = f.caller {
		// How deep a recursion goes must not rest on unknown values.
		if f.fn.Decl.Symbol == symbol && (f.steered != w.steerings || w.frame.depth >= recursionDepth) {
			if slices.Contains(w.entered, site) {
				w.giveUp()
			}
			return false
		}
	}
	if !slices.Contains(w.entered, site) {
		w.entered = append(w.entered, site)
	}
	return true
}

func (w *walk) worthEntering(callee Callee, args []value) bool {
	t, depth := w.byInstr[w.first.at], w.frame.depth
	sought := t != nil && t.likely && callee.Open
	input := slices.ContainsFunc(args, func(x value) bool { return w.fromOutside(x.e) || x.obj != nil && x.obj.input })
	sized := slices.ContainsFunc(args, func(x value) bool {
		return x.obj != nil && (x.obj.sized && (sought || !x.obj.constant) || x.member != nil || x.obj.dead)
	})
	switch {
	case callee.Size == huge || depth >= largeDepth:
		return false
	case sought && (depth == 0 || input || sized):
		return true
	case callee.Size == large:
		return input && (w.thorough || depth == 0)
	case w.thorough:
		return depth < smallDepth || input || sized
	}
	return callee.Allocates && depth < smallDepth || depth < tinyDepth && (callee.Size == tiny || input || sized || sought)
}

// checkSteps ends a walk that takes too long. If a call is to blame, the next walks take that for unseen.
func (w *walk) checkSteps() {
	if w.steps++; w.steps > walkSteps || w.fed != nil && w.steps > fedSteps || w.system.Work > max(w.budget, walkSteps/2) {
		w.giveUp()
	}
	for f := w.frame; f.caller != nil; f = f.caller {
		if call := f.caller.at; w.steps-f.started > calleeSteps && (w.first.at != w.goal.instr || w.steps >= walkSteps-calleeSteps) {
			w.tooLong[call] = true
			w.relearn()
			w.end()
		}
	}
}

func (w *walk) stepInto(v *ir.Value, fn *ir.Func, args []value) value {
	for i, p := range fn.Params {
		switch {
		case p.Flags&ir.ByValue != 0:
			own := w.newObject(made)
			own.size, own.sized = solve.N(p.Size), true
			w.put(&own.store, viewOf(args[i], solve.Lin{}, number(p.Size)))
			args[i] = value{obj: own}
		case p.Type.Kind == ir.Ptr && p.Size > 0 && p.Var != nil:
			w.touch(access{arg: i, at: args[i], size: number(p.Size), judged: true})
		}
	}
	f := w.push(fn)
	for i, p := range fn.Params {
		w.give(p, args[i])
	}
	results := w.execute(fn.Blocks[0])
	w.leaveLoops(nil)
	for _, o := range f.locals {
		o.dead = true
	}
	f.ended, w.frame, w.instr, w.spare = true, f.caller, v, append(w.spare, f.values)
	if v.Type.Kind != ir.Void && len(results) == 0 {
		w.giveUp()
	}
	return w.result(v, results)
}

// result returns the value of a call, and keeps the scalars of an aggregate.
func (w *walk) result(v *ir.Value, results []value) value {
	switch {
	case len(results) == 0:
		return value{}
	case v.Type.Kind == ir.Ptr && results[0].obj == nil:
		w.giveUp() // the call does not fit the function
	case v.Type.Kind == ir.Other:
		if w.frame.parts == nil {
			w.frame.parts = map[*ir.Value][]value{}
		}
		w.frame.parts[v] = results
	}
	return results[0]
}

// unseen executes a call of code that the walk does not follow; with own, of the program's own.
//
// That code gets new contents for the objects that the run has made and hands to it. All else keeps its contents, so that
// the path stays one that can be taken; but what the code could have reached is no evidence any more.
func (w *walk) unseen(v *ir.Value, args []value, own bool) value {
	if v.Flags&ir.NoReturn != 0 {
		w.end()
	}
	if v.Op == ir.OpCall {
		w.noteComplaint(v, own)
	}
	a := w.answer(v)
	var about []solve.Var
	for _, x := range args {
		if x.obj != nil {
			w.expose(x.obj)
			if w.frame != w.first && x.obj.constant && v.Type.Kind != ir.Void {
				x.obj.consultedIn = w.first.at
			}
		}
		w.bases(x.e, func(base solve.Var) { about = append(about, base) })
	}
	w.unsettled = w.unsettled || own
	for _, o := range w.objects {
		if o.escaped || own && o.kind == named {
			w.fade(&o.store)
		}
	}
	w.steps += len(w.objects) / 8
	for i, x := range args {
		if o := x.obj; v.Op == ir.OpCall && v.Args[i+1].Type.Kind == ir.Ptr && (o.kind == made || o.kind == named) && o.sized && !o.constant && !o.dead {
			start, size := solve.Lin{}, o.size
			if x.member != nil {
				start, size = x.member.start, x.member.size
			}
			w.overwrite(a, i, x, start.Sub(x.e), value{e: size}, newSource(unknown))
		}
	}
	results := w.unknownResults(v, a, about)
	if len(results) == 1 && v.Callee != nil && v.Callee.AllocSize != nil && results[0].obj != nil {
		w.sizeAsDeclared(results[0].obj, v, args)
	}
	return w.result(v, results)
}

// unknownResults lets a call return anything. It has been given the input in about.
func (w *walk) unknownResults(v *ir.Value, a *answer, about []solve.Var) (results []value) {
	for _, part := range partsOf(v) {
		x := w.fresh(part, unknown)
		if result, ok := x.e.Var(); ok {
			w.variables[result].result, w.variables[result].about = true, about
		}
		a.give(x, part.Type)
		results = append(results, x)
	}
	return results
}

// sizeAsDeclared gives the result of a call the size that alloc_size promises.
func (w *walk) sizeAsDeclared(o *object, call *ir.Value, args []value) {
	size := number(1)
	for _, i := range call.Callee.AllocSize {
		if i >= len(args) || call.Args[i+1].Type.Kind != ir.Int {
			return
		}
		x := w.read(args[i], call.Args[i+1].Type.Bits, false)
		size.e, size.taint = w.product(size.e, x.e), size.taint.and(x.taint)
	}
	w.require(chosen, solve.Cond{E: size.e})
	o.size, o.sized, o.taint, o.nonNull = size.e, true, size.taint, true
}

// partsOf returns the values that hold the results of a call.
func partsOf(v *ir.Value) []*ir.Value {
	var parts []*ir.Value
	if v.Type.Kind == ir.Other {
		parts = slices.DeleteFunc(slices.Clone(v.Block.Values), func(p *ir.Value) bool { return p.Op != ir.OpResult || p.Args[0] != v })
	}
	if len(parts) == 0 && v.Type.Kind != ir.Void {
		return []*ir.Value{v}
	}
	return parts
}

// expose fades an object that unseen code is given, and all that it leads to.
func (w *walk) expose(o *object) {
	for work := []*object{o}; len(work) > 0; work = work[1:] {
		o := work[0]
		o.escaped = o.escaped || o.kind == made || o.kind == named
		work = append(work, w.fade(&o.store)...)
	}
}

// fade makes the present contents of a store unfounded, and returns the objects that they point to.
func (w *walk) fade(s *store) (targets []*object) {
	if s.constant {
		return nil
	}
	if s.claim != nil {
		s.origin = unknown // that code may have checked it
	}
	if s.below = unfounded; s.base != nil {
		targets = w.fade(s.base)
	}
	for ; s.faded < len(s.writes); s.faded++ {
		wr := &s.writes[s.faded]
		if wr.taint = wr.taint.and(unfounded); wr.val.obj != nil {
			targets = append(targets, wr.val.obj)
		}
		if wr.kind == view {
			for _, inner := range wr.shown() {
				if inner.val.obj != nil {
					targets = append(targets, inner.val.obj)
				}
			}
		}
	}
	return targets
}

// overwrite lets a call write size bytes of a source, at an offset from its argument p.
func (w *walk) overwrite(a *answer, arg int, p value, offset solve.Lin, size value, contents *store) *change {
	w.put(&p.obj.store, openTo(contents, p.e.Add(offset), size))
	a.writes = append(a.writes, change{arg: arg, offset: offset, size: size.e, contents: contents})
	return &a.writes[len(a.writes)-1]
}

// Allocates reports whether a model is that of an allocator. A hook whose only known target is one stands for it.
func Allocates(m *libc.Model) bool { return m != nil && m.Result.Kind == libc.New }

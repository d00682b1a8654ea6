package search

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/run/solve"
)

// begin makes the state in which a walk starts.
func (w *walk) begin() {
	w.instr, w.frame.at = w.start.Values[0], w.start.Values[0]
	for _, p := range w.Func.Params {
		x := w.fresh(p, unknown)
		if x.obj != nil {
			if x.obj.parameter, x.obj.nonNull = true, p.Size > 0; p.Flags&ir.ByValue != 0 {
				x.obj.size, x.obj.sized = solve.N(p.Size), true
			}
		}
		w.give(p, x)
	}
	if params := w.Func.Params; w.Func.Decl.Name == "main" && len(params) >= 2 && params[0].Type.Kind == ir.Int && params[1].Type.Kind == ir.Ptr {
		w.commandLine(params[0], params[1])
	}
	w.keepParameters()
	w.args = w.operands(w.Func.Params)
	if w.start.Index == 0 {
		return
	}
	w.passTo(w.start)
}

// passTo assumes the tests that lead to a block.
func (w *walk) passTo(b *ir.Block) {
	if b.Idom != nil {
		w.passTo(b.Idom)
	}
	if sigma := b.Values[0]; sigma.Op == ir.OpSigma {
		w.pass(sigma)
	}
}

// commandLine makes argc and argv.
func (w *walk) commandLine(argc, argv *ir.Value) {
	const mostArguments = 1 << 12
	word := w.Func.Target.Pointer
	count, list := w.newVariable(outside, solve.Range{Lo: 1, Hi: mostArguments}), w.givenObject(outside)
	list.size, list.sized, list.nonNull, list.base.words = count.Plus(1).Times(word), true, true, true
	list.base.writes = []write{{off: count.Times(word), size: solve.N(word), val: w.null(), typ: argv.Type, ends: true}}
	w.give(argc, value{e: count})
	w.give(argv, value{obj: list})
}

// pass assumes what a test before the start has found.
func (w *walk) pass(sigma *ir.Value) {
	x, negated := w.operand(sigma.Args[0]), sigma.Flags&ir.Negated != 0
	var conds []solve.Cond
	if sigma.Type.Bits == 1 {
		var c solve.Cond
		c, x.taint = w.condition(x)
		if conds = append(conds, c); !negated {
			conds[0] = c.Not()
		}
	} else if x = w.read(x, sigma.Type.Bits, true); !negated {
		conds = append(conds, solve.Same(x.e, solve.N(sigma.Cases[w.any(len(sigma.Cases))])))
	} else {
		for _, n := range sigma.Cases {
			conds = append(conds, solve.Same(x.e, solve.N(n)).Not())
		}
	}
	if x.taint <= unfounded {
		w.require(chosen, conds...) // it is no guard, since memory may have changed since
		return
	}
	if !w.possible(conds...) {
		w.end()
	}
	for _, c := range conds {
		w.addFact(fact{Cond: c, why: tested, frame: w.frame, block: sigma.Block})
	}
}

// fromBefore gives a value to an instruction that ran before the start: by running it now, if that does much the same.
// What it does not compute is tainted, since the code that limits it is not walked.
func (w *walk) fromBefore(v *ir.Value) {
	instr, at := w.instr, w.frame.at
	defer func() { w.instr, w.frame.at = instr, at }()
	var x value
	switch {
	case isArithmetic(v) || v.Op == ir.OpAlloca || w.allocates(v) || v.Op == ir.OpOpaque && v.Float != ir.NoFloat:
		w.operands(v.Args)
		w.instr, w.frame.at = v, w.start.Values[0]
		if x = w.evaluate(v); x.obj != nil && !isArithmetic(v) {
			x.obj.escaped = true
		}
	case v.Op == ir.OpLoad && (v.Type.Kind == ir.Int || v.Type.Kind == ir.Ptr) && w.operand(v.Args[0]).obj.kind <= given:
		p := w.operand(v.Args[0])
		w.instr, w.frame.at = v, w.start.Values[0]
		w.touch(access{addr: v.Args[0], arg: -1, at: p, size: number(v.Size), judged: true})
		x = w.fetchFrom(&p.obj.store, nil, p.e, cell{v.Type, unsigned(v)})
		x.taint = unfounded
	default:
		x = w.fresh(v, unknown)
		x.taint = picked
		w.give(v, x)
		w.given, w.givenValues = append(w.given, v), append(w.givenValues, x)
		return
	}
	w.give(v, x)
	w.prelude = append(w.prelude, v.ID)
}

// allocates reports whether v is a call that does nothing but return new memory whose contents are open.
func (w *walk) allocates(v *ir.Value) bool {
	if v.Op != ir.OpCall || v.Callee == nil {
		return false
	}
	m := w.Program.Model(v.Callee.Symbol)
	return m != nil && m.Result.Kind == libc.New && len(m.Buffers)+len(m.Frees) == 0 && !m.Result.Zeroed
}

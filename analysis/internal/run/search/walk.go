package search

import (
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/script"
	"fencepost/analysis/internal/run/solve"
)

// A walk is the symbolic execution of one path.
type walk struct {
	*search
	goal       *target
	fed        *target // its goal once it has leapt at the feeder
	arrived    bool    // at the goal
	number     int
	steady     bool
	floatScale int       // see [walk.scale]
	measured   bool      // it has taken the length of an unknown string
	guessed    *ir.Value // the last call that it has picked one of several targets for
	hasty      bool      // it has passed over a small callee
	random     uint32

	path     []*node
	answered int // of the last node's answers
	choices  int
	asked    int // of those, by the current instruction
	lastWay  map[question]int

	system     solve.System
	variables  []variable
	defined    []defined
	facts      []fact
	complaints []complaint
	debts      []debt
	enormous   *contract.Claim // by which a number is
	edges      []taint         // of the counts that a test has stopped, or only just let through

	first, frame *frame
	instr        *ir.Value
	steps        int
	spare        [][]value

	heap
	streams
	loopState
	record
}

// A frame is one execution of a function.
type frame struct {
	fn      *ir.Func
	values  []value
	caller  *frame
	at      *ir.Value // the instruction that is running
	depth   int
	started int // the walk's steps
	steered int // the walk's count of turns on unknown values, then
	locals  []*object
	parts   map[*ir.Value][]value // of the calls that return an aggregate
	ended   bool
}

// run walks one new path, preferably to goal.
func (w *walk) run(s *search, goal *target, number int) {
	w.system.Reset()
	w.system.Work = 0
	*w = walk{
		search: s, goal: goal, number: number, steady: number%2 == 0, random: uint32(number), lastWay: map[question]int{},
		path: append(w.path[:0], s.tree), system: w.system, variables: w.variables[:0], defined: w.defined[:0], facts: w.facts[:0], spare: w.spare,
		loopState: loopState{trail: w.trail[:0], stores: w.stores[:0]},
	}
	if s.feeder != nil {
		w.goal, w.fed, w.steady = s.feeder, goal, true
	}
	defer func() {
		if cause := recover(); cause != nil && cause != (stop{}) {
			panic(cause)
		}
		const walkCost = 50
		w.finish()
		s.budget -= walkCost + w.steps + w.system.Work
		for f := w.frame; f != nil; f = f.caller {
			w.spare = append(w.spare, f.values)
		}
	}()
	w.first = w.push(s.Func)
	w.begin()
	w.execute(s.start)
}

func (w *walk) push(fn *ir.Func) *frame {
	f := &frame{fn: fn, caller: w.frame, started: w.steps, steered: w.steerings}
	if w.frame != nil {
		f.depth = w.frame.depth + 1
	}
	if i := slices.IndexFunc(w.spare, func(values []value) bool { return cap(values) >= len(fn.Values) }); i >= 0 {
		f.values = w.spare[i][:len(fn.Values)]
		w.spare = slices.Delete(w.spare, i, i+1)
		clear(f.values)
	} else {
		f.values = make([]value, len(fn.Values))
	}
	w.steps += len(fn.Values) / 32
	w.frame = f
	return f
}

func (w *walk) site(v *ir.Value) script.Site {
	return script.Site{Func: w.frame.fn.Decl.Symbol, At: v.ID}
}

// execute runs the current frame from a block whose phis are set, and returns its results.
func (w *walk) execute(b *ir.Block) []value {
	f := w.frame
	for {
		if f == w.first {
			if !w.live[b.Index] {
				w.end()
			}
			w.visited[b.Index] = true
		}
		for _, v := range b.Values[:len(b.Values)-1] {
			if v.Op != ir.OpPhi && v.Op != ir.OpSigma {
				w.step(v)
			}
		}
		w.checkSteps()
		v, next := last(b), b
		switch w.instr, f.at, w.asked = v, v, 0; v.Op {
		case ir.OpReturn:
			if f == w.first {
				w.arrive(v)
				w.payAtReturn()
			}
			return w.operands(v.Args)
		case ir.OpBranch:
			next = w.branch(v)
		case ir.OpSwitch:
			next = w.switchOn(v)
		case ir.OpJump:
			if next = b.Succs[0]; len(b.Succs) > 1 {
				w.giveUp() // a computed goto
			}
		default:
			w.end()
		}
		w.cross(b, next)
		b = next
	}
}

// cross sets the phis of a block, and keeps track of the loops.
func (w *walk) cross(from, to *ir.Block) {
	w.leaveLoops(to)
	if to.Values[0].Op == ir.OpPhi {
		var room [8]value
		taken, pred := room[:0], slices.Index(to.Preds, from)
		for _, phi := range to.Values {
			if phi.Op == ir.OpPhi {
				taken = append(taken, w.operand(phi.Args[pred]))
			}
		}
		for i, x := range taken {
			if to.Loop == nil || to.Loop.Header != to {
				x = w.pick(x)
			}
			w.give(to.Values[i], x)
		}
	}
	if to.Loop != nil && to.Loop.Header == to {
		w.startRound(to.Loop)
	}
}

// pick taints a constant that a callee has picked by unknown values: this caller may never get it.
func (w *walk) pick(x value) value {
	if w.frame != w.first && w.frame.steered != w.steerings && x.test == nil && x.e.IsConst() && (x.obj == nil || x.obj.kind == named) && x.taint == 0 {
		x.taint = picked
	}
	return x
}

func (w *walk) give(v *ir.Value, x value) {
	x.set = true
	w.frame.values[v.ID] = x
}

func (w *walk) operand(v *ir.Value) value {
	if x := &w.frame.values[v.ID]; x.set {
		return *x
	}
	switch v.Op {
	case ir.OpConst:
		return number(v.Int)
	case ir.OpNull:
		return w.null()
	case ir.OpGlobal:
		w.give(v, value{obj: w.global(v.Global.Symbol, v.Global)})
	case ir.OpFunc:
		w.give(v, value{obj: w.global(v.Callee.Symbol, nil)})
	case ir.OpUndef:
		w.give(v, w.untracked(v))
	default:
		w.fromBefore(v)
	}
	return w.frame.values[v.ID]
}

func (w *walk) operands(list []*ir.Value) []value {
	values := make([]value, len(list))
	for i, v := range list {
		values[i] = w.operand(v)
	}
	return values
}

// step executes an instruction that does not end its block.
func (w *walk) step(v *ir.Value) {
	w.steps++
	w.instr, w.frame.at, w.asked = v, v, 0
	if w.frame == w.first && (v.Op == ir.OpCall || v.Op == ir.OpAlloca || v.Flags&(ir.Access|ir.SourceAccess) != 0) {
		w.arrive(v)
		w.wraps(v)
	}
	if w.give(v, w.evaluate(v)); w.frame == w.first {
		w.noteDebts(v)
	}
}

func (w *walk) evaluate(v *ir.Value) (x value) {
	switch v.Op {
	case ir.OpAlloca:
		x = w.alloca(v)
	case ir.OpLoad:
		x = w.load(v)
	case ir.OpStore:
		w.store(v)
	case ir.OpCopy, ir.OpFill:
		w.transfer(v)
	case ir.OpField:
		x = w.field(v)
	case ir.OpIndex:
		x = w.operand(v.Args[0])
		i := w.read(w.operand(v.Args[1]), v.Type.Bits, true)
		x.e, x.taint = x.e.AddTimes(i.e, v.Size), x.taint.and(i.taint)
		if !w.system.Range(i.e).Times(solve.Range{Lo: v.Size, Hi: v.Size}).Within(tame) {
			w.end()
		}
	case ir.OpCmp:
		x = compare(v, w.operand(v.Args[0]), w.operand(v.Args[1]))
	case ir.OpSelect:
		c, t := w.condition(w.operand(v.Args[0]))
		x = w.pick(w.operand(v.Args[2-bit(w.decide(c, t, nil))]))
	case ir.OpTrunc, ir.OpZExt, ir.OpSExt, ir.OpPtrToInt, ir.OpIntToPtr:
		x = w.convert(v, w.operand(v.Args[0]))
	case ir.OpCall:
		x = w.call(v)
	case ir.OpResult:
		if parts := w.frame.parts[v.Args[0]]; int(v.Int) < len(parts) {
			x = parts[v.Int]
		} else {
			x = w.fresh(v, unknown)
		}
	case ir.OpClobber:
		x = w.unseen(v, w.operands(v.Args), false)
	case ir.OpOpaque:
		var tracked bool
		if x, tracked = w.float(v); !tracked {
			x = w.untracked(v)
		}
	default:
		if x = w.operand(v.Args[0]); v.Op == ir.OpXor && x.test != nil && v.Args[1].Op == ir.OpConst && v.Args[1].Int == 1 {
			x.test = x.test.not()
		} else {
			x = w.arithmetic(v, x, w.operand(v.Args[1]))
		}
	}
	return x
}

func (w *walk) arrive(v *ir.Value) {
	if t := w.byInstr[v]; t != nil && !slices.Contains(w.reached, t) {
		t.arrivals, t.found = t.arrivals+1, t.found || w.doors != nil
		w.reached, w.arrived = append(w.reached, t), w.arrived || t == w.goal
	}
}

func (w *walk) convert(v *ir.Value, x value) value {
	switch v.Op {
	case ir.OpPtrToInt:
		out := value{e: w.address(x), taint: x.taint, member: x.member}
		if x.obj.kind != fixed && x.obj.kind != null {
			out.obj = x.obj
		}
		return out
	case ir.OpIntToPtr:
		return w.pointerTo(x)
	case ir.OpTrunc:
		if x.fits = false; x.e.IsConst() {
			x.e.Const = cut(x.e.Const, v.Type.Bits, true)
		}
		return x
	}
	if x.test != nil && v.Op == ir.OpZExt {
		return x
	}
	from := v.Args[0].Type.Bits
	if x = w.read(x, from, v.Op == ir.OpSExt); from == 1 && v.Op == ir.OpSExt {
		x.e = x.e.Times(-1)
	}
	x.fits = true
	return x
}

// fresh returns a value of v's type that nothing is known of.
func (w *walk) fresh(v *ir.Value, o origin) value {
	return w.freshOf(cell{v.Type, unsigned(v)}, o)
}

// A cell is the type that memory is read as.
type cell struct {
	ir.Type
	unsigned bool
}

func unsigned(v *ir.Value) bool {
	if v.Flags&ir.Unsigned != 0 || v.Block == nil || v.Type.Bits > 16 {
		return v.Flags&ir.Unsigned != 0
	}
	next := v.Block.Values[min(slices.Index(v.Block.Values, v)+1, len(v.Block.Values)-1)]
	return next.Op == ir.OpZExt && next.Args[0] == v
}

func (w *walk) freshOf(c cell, o origin) value {
	switch {
	case c.Kind == ir.Ptr:
		return value{obj: w.givenObject(o)}
	case c.Kind == ir.Int:
		return value{e: w.newVariable(o, rangeOf(c.Bits, !c.unsigned))}
	case c.IsFloat():
		return value{e: w.newVariable(o, wholeFloats), whole: true}
	}
	return value{taint: unfounded}
}

// untracked returns the value of an instruction that the walk does not compute.
func (w *walk) untracked(v *ir.Value) value {
	x := w.fresh(v, unknown)
	x.taint = unfounded
	w.answer(v).give(x, v.Type)
	return x
}

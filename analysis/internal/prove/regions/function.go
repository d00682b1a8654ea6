// Package regions evaluates one function symbolically: each integer becomes a
// polynomial, each pointer an object and an offset, and each load the value
// that was stored, where aliasing allows.
//
// A pointer's object and the valid offsets in it are the regions of Nazaré et
// al., "Validation of Memory Accesses Through Symbolic Analyses", and the
// descriptor-offset values of Yong and Horwitz, "Pointer-Range Analysis", in
// bytes. Where pointers into different objects meet, a new object starts at the
// merged pointer, as in the local analysis of Paisante et al., "Symbolic Range
// Analysis of Pointers".
//
// Evaluation is one pass in dominator order and never runs the prover: what it
// cannot settle by constant bounds it leaves to package ranges as a choice.
package regions

import (
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/pointsto"
)

// Env is everything outside its body that a function's result depends on.
type Env interface {
	pointsto.Oracle
	// Callee says how calls of a function are to be treated. Both are nil for
	// unseen code, and for a call that closes a cycle of the call graph.
	Callee(f ir.Symbol) (*summary.Summary, *libc.Model)
	// Global returns the program's definition of a global, else its
	// declaration; nil if the symbol is a function.
	Global(g ir.Symbol) *ir.Global
}

// Function is an evaluated function.
type Function struct {
	IR       *ir.Func
	World    *ranges.World
	Accesses []Access
	Calls    []*Call
	Sizes    []Size
	Copies   []Copy

	env      Env
	values   []Value
	known    []bool
	points   []point // by the ID of an instruction: just before it
	unsigned []bool  // by ID: the reading that its uses suggest
	blocks   []blockState
	loops    map[*ir.Loop]*loopState
	exit     *ir.Value

	here     point
	clock    int32
	null     *Object
	named    map[ir.Symbol]*Object
	results  map[*ir.Value][]Value
	argc     sym.Expr
	optional []ir.Symbol // the globals that it refers to weakly
	walkers  map[sym.Atom]bool

	memory
	effects
	lifetimes
	names
}

// A point is a place in the function, with the state of memory there.
type point struct {
	scope *ranges.Scope
	mem   *node
	block *ir.Block
	time  int32
}

type blockState struct {
	end    point
	live   []int // the earlier predecessors that can be reached, by their place in Preds
	choice *ranges.Choice
}

// Access is a read or write of Size bytes. An invalid Size has no bound.
type Access struct {
	Instr   *ir.Value
	Arg     int // of a call; 1 for the source of a copy; else -1
	Write   bool
	Partial bool      // it may touch less
	Addr    *ir.Value // the pointer as written
	Ptr     Value
	Size    sym.Expr
	Scope   *ranges.Scope
	Callee  string
	SizeOf  *libc.Expr // how the arguments give Size
}

// Size is an integer that sizes an allocation, and the scope of that.
type Size struct {
	Value *ir.Value
	Scope *ranges.Scope
}

// Copy is a call whose two buffers must not overlap, by their indices in Accesses.
type Copy struct{ To, From int }

// stepsPerValue sets the budget: the solver may run this often for each value, on average.
const (
	stepsPerValue = 12
	leastSteps    = 6000
)

// Evaluate evaluates fn.
func Evaluate(fn *ir.Func, env Env) *Function {
	n := len(fn.Values)
	f := &Function{
		IR: fn, env: env, World: ranges.NewWorld(leastSteps + stepsPerValue*n),
		values: make([]Value, n), known: make([]bool, n), points: make([]point, n),
		blocks: make([]blockState, len(fn.Blocks)), named: map[ir.Symbol]*Object{},
	}
	f.guessSigns()
	for _, v := range fn.Values {
		if v.Op == ir.OpGlobal && v.Global.Optional {
			f.optional = append(f.optional, v.Global.Symbol)
		}
	}
	f.here.scope = f.World.Open(nil, 0, len(fn.Blocks), nil)
	f.push(&node{kind: entryNode})
	f.bindParams()
	for _, b := range fn.Blocks {
		f.enter(b)
		for _, v := range b.Values {
			f.here.time = f.tick()
			f.points[v.ID] = f.here
			f.step(v)
		}
		f.blocks[b.Index].end = f.here
	}
	f.closeLoops()
	return f
}

func (f *Function) tick() int32 {
	f.clock++
	return f.clock
}

// ScopeAt returns the scope just before an instruction.
func (f *Function) ScopeAt(v *ir.Value) *ranges.Scope { return f.points[v.ID].scope }

// Exit returns the instruction that returns, or nil if the function never does.
func (f *Function) Exit() *ir.Value { return f.exit }

// Place names an instruction of the function.
func (f *Function) Place(v *ir.Value) evidence.Place {
	return evidence.Place{Func: f.IR.Decl.Symbol, At: v.Loc}
}

// guessSigns picks for each integer the reading under which its uses need no conversion.
func (f *Function) guessSigns() {
	f.unsigned = make([]bool, len(f.IR.Values))
	for _, v := range f.IR.Values {
		if v.Flags&ir.Unsigned != 0 || v.Type.Bits == 1 {
			f.unsigned[v.ID] = true
		}
		if v.Op == ir.OpZExt || v.Op == ir.OpUDiv || v.Op == ir.OpURem || v.Op == ir.OpLShr {
			if arg := v.Args[0]; arg.Var == nil {
				f.unsigned[arg.ID] = true
			}
		}
	}
}

func (f *Function) set(v *ir.Value, x Value) { f.values[v.ID], f.known[v.ID] = x, true }

func (f *Function) step(v *ir.Value) {
	if f.here.scope.Dead {
		f.skip(v)
		return
	}
	switch v.Op {
	case ir.OpPhi, ir.OpCmp, ir.OpJump, ir.OpBranch, ir.OpSwitch, ir.OpUnreachable:
		// Phis are set when the block is entered, comparisons when they are used.
	case ir.OpSigma:
		f.sigma(v)
	case ir.OpAlloca:
		f.alloca(v)
	case ir.OpLoad:
		f.load(v)
	case ir.OpStore:
		f.store(v)
	case ir.OpCopy, ir.OpFill:
		f.block(v)
	case ir.OpField:
		f.set(v, f.field(v))
	case ir.OpIndex:
		f.set(v, f.index(v))
	case ir.OpCall:
		f.call(v)
	case ir.OpClobber:
		f.unseenCall(v)
	case ir.OpResult:
		f.set(v, f.result(v))
	case ir.OpReturn:
		f.exit = v
	default:
		f.set(v, f.compute(v))
	}
}

// skip lists the accesses of an instruction that never runs.
func (f *Function) skip(v *ir.Value) {
	switch v.Op {
	case ir.OpLoad, ir.OpStore, ir.OpCopy, ir.OpFill:
		f.access(v, sym.Invalid)
	case ir.OpCall:
		f.skipCall(v)
	}
}

// access lists the accesses of a load, store, copy or fill.
func (f *Function) access(v *ir.Value, size sym.Expr) {
	add := func(i, arg int, write bool) {
		a := Access{Instr: v, Arg: arg, Write: write, Addr: v.Args[i], Size: size, Scope: f.here.scope}
		if !a.Scope.Dead {
			a.Ptr = f.pointer(a.Addr)
		}
		f.Accesses = append(f.Accesses, a)
	}
	if v.Flags&ir.Access != 0 {
		add(0, -1, v.Op != ir.OpLoad)
	}
	if v.Flags&ir.SourceAccess != 0 {
		add(1, 1, false)
	}
}

func (f *Function) bindParams() {
	for _, p := range f.IR.Params {
		switch {
		case f.bindMainParam(p):
		case p.Type.Kind == ir.Int:
			a, at := f.World.New(ranges.Entry, sym.Machine(int(p.Type.Bits), !f.unsigned[p.ID]), 0)
			// A parameter without a variable is a piece of a struct.
			at.Stored, at.Owner = p.Var == nil, &Origin{Param: p, Facet: IntFacet(!f.unsigned[p.ID])}
			f.set(p, Value{E: a.Expr(), Fits: fitting(!f.unsigned[p.ID])})
		case p.Type.Kind == ir.Ptr:
			o := f.unseenObject(Entry, f.here, f.handleOf(p))
			o.Param, o.time = p, 0
			f.setOrigin(o, Origin{Param: p})
			if p.Size > 0 {
				o.promise(f.World, p.Size, p.Flags&ir.ByValue != 0)
			}
			f.set(p, Value{Obj: o})
		}
	}
}

// bindMainParam makes argc and argv outside input.
func (f *Function) bindMainParam(p *ir.Value) bool {
	params := f.IR.Params
	if f.IR.Decl.Symbol != "main" || len(params) < 2 || p.Int > 1 || params[0].Type != (ir.Type{Kind: ir.Int, Bits: 32}) || params[1].Type.Kind != ir.Ptr {
		return false
	}
	source := &evidence.Step{Kind: evidence.Input, Place: evidence.Place{Func: "main"}}
	if p.Var != nil {
		source.Place.At, source.Name = p.Var.Loc, p.Var.Name
	}
	if p.Int == 0 {
		const mostArguments = 1 << 28
		a, at := f.World.New(ranges.Input, sym.Between(1, mostArguments), 0)
		at.Source, at.Modest, f.argc = source, true, a.Expr()
		f.set(p, Value{E: f.argc, Fits: fitsBoth})
		return true
	}
	o := f.sizedObject(Foreign, f.argc.Plus(1).Times(f.IR.Target.Pointer), f.here, f.handleOf(p))
	o.Site, o.source, o.strings, o.time = p, source, true, 0
	f.set(p, Value{Obj: o})
	return true
}

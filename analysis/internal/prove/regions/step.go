package regions

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/regions/memory"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// step hands an instruction to the part that evaluates it.
func (f *Function) step(v *ir.Value) {
	if f.vals.Here.Scope.Dead {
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
		f.access(v, sym.N(v.Size))
		f.mem.Store(v)
	case ir.OpCopy, ir.OpFill:
		size := f.vals.Unsigned(v.Args[2])
		f.access(v, size)
		f.mem.CopyOrFill(v, size)
	case ir.OpField:
		f.vals.Set(v, f.vals.Field(v, f.mem))
	case ir.OpIndex:
		f.vals.Set(v, f.vals.Index(v))
	case ir.OpCall:
		f.call(v)
	case ir.OpClobber:
		f.unseenCall(v)
	case ir.OpResult:
		f.vals.Set(v, f.calls.Result(v))
	case ir.OpReturn:
		f.exit = v
	default:
		f.vals.Set(v, f.vals.Compute(v))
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
		a := memory.Access{Instr: v, Arg: arg, Write: write, Addr: v.Args[i], Size: size, Scope: f.vals.Here.Scope}
		if !a.Scope.Dead {
			a.Ptr = f.vals.Pointer(a.Addr)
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

func (f *Function) alloca(v *ir.Value) {
	size := sym.N(v.Size)
	if len(v.Args) > 0 {
		size = f.World.Wrap(size.Mul(f.vals.Unsigned(v.Args[0])), f.vals.PointerBits(), false, f.vals.Here.Scope)
		f.Sizes = append(f.Sizes, memory.Size{Value: v.Args[0], Instr: v, Scope: f.vals.Here.Scope})
	}
	o := f.vals.SizedObject(values.Stack, size, f.vals.Here, values.PathOf(v))
	o.Site = v
	// What is made before anything else runs needs no mark in memory's history.
	if !f.mem.AtEntry() {
		f.mem.Allocate(o)
	}
	f.vals.Set(v, values.Value{Obj: o})
}

func (f *Function) load(v *ir.Value) {
	f.access(v, sym.N(v.Size))
	x, c := f.mem.Load(v)
	f.vals.Set(v, x)
	if a := x.E.Atom(); c != nil && a != 0 && x.Obj == nil {
		f.strs.NoteLoad(a, c)
	}
}

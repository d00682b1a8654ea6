package values

import (
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/sym"
)

// Globals tells what the whole program knows of globals.
type Globals interface {
	// Global returns the program's definition of a global, else its
	// declaration; nil if the symbol is a function.
	Global(g ir.Symbol) *ir.Global
	// NeverWritten reports whether a global keeps its initial contents for good.
	NeverWritten(g ir.Symbol) bool
}

// Evaluator holds the values of one function, and the point that the walk over it has reached.
type Evaluator struct {
	IR    *ir.Func
	World *ranges.World
	Root  *ranges.Scope // of the whole function
	Here  Point

	env      Globals
	values   []Value // by ID, as are the next three
	known    []bool
	points   []Point // just before each instruction
	unsigned []bool  // the reading that its uses suggest
	ends     []Point // by the index of a block

	null       *Object
	named      map[ir.Symbol]*Object
	optional   []ir.Symbol // the globals that the function refers to weakly
	loops      map[*ir.Loop]*Loop
	inductions map[sym.Atom]bool // the loop variables that move in short steps
}

// New returns an evaluator that stands before the first block of fn, and makes its atoms in w.
func New(fn *ir.Func, w *ranges.World, env Globals) *Evaluator {
	n := len(fn.Values)
	ev := &Evaluator{
		IR: fn, World: w, Root: w.Open(nil, 0, len(fn.Blocks), nil), env: env,
		values: make([]Value, n), known: make([]bool, n), points: make([]Point, n),
		ends: make([]Point, len(fn.Blocks)), named: map[ir.Symbol]*Object{},
	}
	ev.Here.Scope = ev.Root
	ev.guessSigns()
	for _, v := range fn.Values {
		if v.Op == ir.OpGlobal && v.Global.Optional {
			ev.optional = append(ev.optional, v.Global.Symbol)
		}
	}
	return ev
}

// A Point is a place in the function, with the state of memory there.
type Point struct {
	Scope *ranges.Scope
	Mem   Version
	Block *ir.Block
	Time  int32
}

// Version numbers a state of memory. Only package memory knows what it holds.
type Version int32

// Tick moves the time on. Each instruction and each event in memory has its own.
func (ev *Evaluator) Tick() { ev.Here.Time++ }

// Reach records that the walk stands just before v.
func (ev *Evaluator) Reach(v *ir.Value) { ev.points[v.ID] = ev.Here }

// Leave records that the walk stands at the end of b.
func (ev *Evaluator) Leave(b *ir.Block) { ev.ends[b.Index] = ev.Here }

// PointAt returns the point just before an instruction. It has no scope until the walk gets there.
func (ev *Evaluator) PointAt(v *ir.Value) Point { return ev.points[v.ID] }

// EndOf returns the point at the end of a block that the walk has left.
func (ev *Evaluator) EndOf(b *ir.Block) Point { return ev.ends[b.Index] }

// Peek returns the value of v if it has one yet. Unlike Value it makes no atom.
func (ev *Evaluator) Peek(v *ir.Value) (Value, bool) { return ev.values[v.ID], ev.known[v.ID] }

// IsUnsigned reports whether the type or the uses of v suggest that it is unsigned.
func (ev *Evaluator) IsUnsigned(v *ir.Value) bool { return ev.unsigned[v.ID] }

// Place names an instruction of the function.
func (ev *Evaluator) Place(v *ir.Value) evidence.Place {
	return evidence.Place{Func: ev.IR.Decl.Symbol, At: v.Loc}
}

// guessSigns picks for each integer the reading under which its uses need no conversion.
func (ev *Evaluator) guessSigns() {
	ev.unsigned = make([]bool, len(ev.IR.Values))
	for _, v := range ev.IR.Values {
		if v.Flags&ir.Unsigned != 0 || v.Type.Bits == 1 {
			ev.unsigned[v.ID] = true
		}
		if v.Op == ir.OpZExt || v.Op == ir.OpUDiv || v.Op == ir.OpURem || v.Op == ir.OpLShr {
			if arg := v.Args[0]; arg.Var == nil {
				ev.unsigned[arg.ID] = true
			}
		}
	}
}

// Set gives v its value.
func (ev *Evaluator) Set(v *ir.Value, x Value) { ev.values[v.ID], ev.known[v.ID] = x, true }

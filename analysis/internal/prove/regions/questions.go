package regions

import (
	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/assume"
	"fencepost/analysis/internal/prove/regions/calls"
	"fencepost/analysis/internal/prove/regions/export"
	"fencepost/analysis/internal/prove/regions/memory"
	"fencepost/analysis/internal/prove/regions/names"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/flow"
)

// This file is what other packages may ask of an evaluated function. The parts
// are not embedded, since most of their methods are for the walk alone.

// The types that the questions speak of.
type (
	Value    = values.Value
	Object   = values.Object
	Part     = values.Part
	Origin   = values.Origin
	Access   = memory.Access
	Size     = memory.Size
	Copy     = memory.Copy
	Call     = calls.Call
	Exporter = export.Exporter
	Wording  = names.Wording

	Assumptions = assume.Assumptions
	Reliance    = assume.Reliance
	Payment     = assume.Payment
)

// The kinds of object that other packages name; see [values.Kind].
const (
	Null    = values.Null
	Stack   = values.Stack
	Heap    = values.Heap
	Static  = values.Static
	Code    = values.Code
	Entry   = values.Entry
	Foreign = values.Foreign
	Merged  = values.Merged
	Carried = values.Carried
)

// IntFacet returns the facet for a reading of an integer.
func IntFacet(signed bool) flow.Facet { return values.IntFacet(signed) }

// Boundless reports whether r is the room of a null pointer.
func Boundless(r sym.Range) bool { return values.Boundless(r) }

// Exit returns the instruction that returns, or nil if the function never does.
func (f *Function) Exit() *ir.Value { return f.exit }

// ScopeAt returns the scope just before an instruction.
func (f *Function) ScopeAt(v *ir.Value) *ranges.Scope { return f.vals.PointAt(v).Scope }

// Place names an instruction of the function.
func (f *Function) Place(v *ir.Value) evidence.Place { return f.vals.Place(v) }

// Value returns the value of v, which must dominate the places where it is used.
func (f *Function) Value(v *ir.Value) Value { return f.vals.Value(v) }

// Number returns the integer v as a signed or unsigned number in s.
func (f *Function) Number(v *ir.Value, signed bool, s *ranges.Scope) sym.Expr {
	return f.vals.Number(v, signed, s)
}

// Signed reports which reading suits the integer v in s.
func (f *Function) Signed(v *ir.Value, s *ranges.Scope) bool { return f.vals.Signed(v, s) }

// Subscript returns the index of an OpIndex.
func (f *Function) Subscript(v *ir.Value) sym.Expr { return f.vals.Subscript(v) }

// Room returns how many bytes lie before p and from p on, within its object and its parts.
func (f *Function) Room(p Value, s *ranges.Scope) (before, after sym.Expr) { return f.vals.Room(p, s) }

// OpenEnded reports whether v selects an array that may go on to the end of its object.
func (f *Function) OpenEnded(v *ir.Value) bool { return f.vals.OpenEnded(v) }

// MayBeOpenEnded reports whether v selects the last array of a struct that starts a block with room for more.
func (f *Function) MayBeOpenEnded(v *ir.Value) bool {
	return f.vals.MayBeOpenEnded(v) || v != nil && v.Extensible() && f.Value(v.Args[0]).Essential().Obj.Kind >= Entry && f.env.HasTail(f.env.Of(v.Args[0].ID), v.Member.StructSize)
}

// OriginOf returns the origin of an atom, or nil.
func (f *Function) OriginOf(a sym.Atom) *Origin { return f.vals.OriginOf(a) }

// Disjoint reports whether aSize bytes at a and bSize bytes at b never overlap while both pointers have their latest
// values.
func (f *Function) Disjoint(a *ir.Value, aSize int64, b *ir.Value, bSize int64) bool {
	return f.alias.Disjoint(a, aSize, b, bSize)
}

// Holds returns where the input comes in that p points to before an instruction, or nil.
func (f *Function) Holds(p Value, at *ir.Value) *evidence.Step { return f.mem.Holds(p, at) }

// LengthAt returns the length of the string of bytes at the pointer v, before an instruction.
func (f *Function) LengthAt(v, at *ir.Value) sym.Expr { return f.strs.LengthAt(v, at) }

// StringOf returns where the string of bytes starts whose length is the atom a, or no object.
func (f *Function) StringOf(a sym.Atom) Value { return f.strs.StringOf(a) }

// SureReleases returns, for each object, the calls that free or reallocate a pointer which is seen to lead to it.
func (f *Function) SureReleases() map[*Object][]*ir.Value { return f.frees.SureReleases() }

// Freed returns the call that has released the object of p on every path to an instruction, or nil.
func (f *Function) Freed(p Value, at *ir.Value) *evidence.Step { return f.frees.Freed(p, at) }

// MayBeFreed reports whether the object of p may have been released in the function before an instruction.
func (f *Function) MayBeFreed(p Value, at *ir.Value) bool {
	return f.frees.Any() && f.frees.MayBeFreed(p.Obj, f.vals.PointAt(at))
}

// NewExporter returns an exporter with an empty summary.
func (f *Function) NewExporter() *Exporter {
	return export.New(export.Function{Values: f.vals, Aliases: f.alias, Memory: f.mem, Lifetimes: f.frees, Exit: f.exit})
}

// Assume adds the counts and ranges of the program's contracts to what is known. No answer is a proof after that.
func (f *Function) Assume(claims contract.Claims) *Assumptions {
	f.World.Budget = leastSteps + stepsPerValue*len(f.IR.Values)/2
	return assume.New(assume.Function{Values: f.vals, Memory: f.mem, Log: &f.Log, ElementType: f.ElementType, RunsProgram: f.runsProgram}, claims)
}

// runsProgram reports whether an instruction may run code that takes the contracts for granted.
func (f *Function) runsProgram(v *ir.Value) bool {
	if v.Op != ir.OpCall || v.Callee == nil {
		return v.Op == ir.OpCall || v.Op == ir.OpClobber
	}
	_, m := f.callee(v, v.Callee.Symbol)
	return m == nil || m.Callback != nil || m.NoReturn || len(m.Uses) > 0 || v.Flags&ir.ReturnsTwice != 0
}

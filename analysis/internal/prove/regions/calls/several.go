package calls

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/lifetime"
	"fencepost/analysis/internal/prove/regions/memory"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/prove/summary"
	"fencepost/analysis/internal/sym"
)

// A call through a pointer runs one of its targets. Each is an arm of one choice:
//
//	n = ops->read(buf, 64);   // at most 64 if the one runs, -1 or 0 if the other does
//
// The call may write and release what any of them may, and a cell is known if all of them tell it.

// An Outcome is what a call gives and does if it runs one target, and that returns.
type Outcome struct {
	Result   values.Value     // invalid if it is not known
	New      []*values.Object // that it allocates
	Releases []lifetime.Release

	call    *Call // nil for a library function
	ensures []*ranges.Guard
	cells   []*values.Cell
	held    []values.Value // by cell
}

// Outcome reads a summary in the caller's terms, and changes nothing.
func (c *Call) Outcome() Outcome {
	sum := c.Summary
	out := Outcome{Result: values.Value{E: sym.Invalid}, call: c}
	if len(sum.Results) == 1 {
		if x := c.value(sum.Results[0], values.PathOf(c.Instr)); c.fits(x) {
			out.Result = x
		}
	}
	for _, from := range sum.Cells {
		cell, x := c.cell(from)
		out.cells, out.held = append(out.cells, cell), append(out.held, x)
	}
	out.ensures, out.Releases = c.guards(sum.Ensures), c.releases()
	for i, o := range sum.Objects {
		if o.Kind == summary.Fresh || o.Kind == summary.Foreign {
			out.New = append(out.New, c.Object(int32(i+1)).Obj)
		}
	}
	return out
}

// ApplyAny evaluates a call that has one of the outcomes.
func (cr *Caller) ApplyAny(v *ir.Value, outcomes []Outcome) {
	before := cr.vals.Here
	choice := &ranges.Choice{Born: before.Scope.ID, InCallee: true}
	for _, o := range outcomes {
		choice.Arms = append(choice.Arms, ranges.Arm{Conds: o.ensures})
		for _, made := range o.New {
			cr.mem.Allocate(made)
		}
	}
	cr.releaseAny(outcomes)
	cr.writeAny(v, before, outcomes)
	cr.learnAny(choice, outcomes)

	arms := make([]values.Value, len(outcomes))
	for i, o := range outcomes {
		if arms[i] = o.Result; !o.Result.E.Valid() {
			arms[i] = cr.vals.Opaque(v, cr.vals.Here)
		} else if p := o.Result.Obj; p != nil && p.Kind == values.Merged && p.Born.Time > before.Time {
			p.Born.Time = cr.vals.Here.Time
		}
	}
	x := cr.vals.Merge(v, choice, arms, cr.vals.Here)
	if a := x.E.Atom(); a != 0 && x.Obj == nil && cr.world.Atom(a).Choice == choice {
		cr.world.Atom(a).Owner = v
	}
	cr.vals.Set(v, x)
	if len(outcomes) == 1 {
		cr.assume(outcomes[0].ensures)
	}
}

// releaseAny records each release. It is sure only if every outcome is sure of it.
func (cr *Caller) releaseAny(outcomes []Outcome) {
	for _, o := range outcomes {
		for _, r := range o.Releases {
			r.Always = r.Always && !slices.ContainsFunc(outcomes, func(other Outcome) bool {
				return !slices.ContainsFunc(other.Releases, func(s lifetime.Release) bool { return s.Always && s.Ptr.Same(r.Ptr) })
			})
			cr.frees.Record(r)
		}
	}
}

func (cr *Caller) writeAny(v *ir.Value, before values.Point, outcomes []Outcome) {
	var writers []*Call
	more := false
	for _, o := range outcomes {
		// A summary does not show what "%n" writes through the variable arguments.
		if c := o.call; c != nil && (len(c.Summary.Writes) > 0 || c.Summary.WritesMore || c.Summary.Variadic) {
			writers, more = append(writers, c), more || c.Summary.WritesMore || c.Summary.Variadic
		}
	}
	if len(writers) == 0 {
		return
	}
	cr.mem.Call(v, before, func() (writes []*memory.Write) {
		for _, c := range writers {
			writes = append(writes, c.mayWrite()...)
		}
		return writes
	}, more)
}

// learnAny records the cells that every outcome tells, and those of the objects that only one of them has.
func (cr *Caller) learnAny(choice *ranges.Choice, outcomes []Outcome) {
	always := sym.Cond{E: sym.Invalid}
	for k, o := range outcomes {
		for i, cell := range o.cells {
			if slices.Contains(o.New, cell.Obj) {
				cr.mem.Learn(cell, o.held[i], always)
			} else if k == 0 {
				cr.mem.Learn(cell, cr.heldByAll(choice, outcomes, cell), always)
			}
		}
	}
}

// heldByAll returns what a cell holds after the call, or an invalid value if an outcome does not tell.
func (cr *Caller) heldByAll(choice *ranges.Choice, outcomes []Outcome, cell *values.Cell) values.Value {
	arms := make([]values.Value, len(outcomes))
	for k, o := range outcomes {
		i := slices.Index(o.cells, cell)
		if i < 0 || !o.held[i].E.Valid() {
			return values.Value{E: sym.Invalid}
		}
		arms[k] = o.held[i]
	}
	switch at := cr.vals.Here; cell.Kind {
	case values.PointerCell:
		return cr.vals.MergePointers(choice, arms, at, nil, cell.Path.Deref())
	case values.LengthCell:
		return cr.vals.MergeInts(choice, arms, cr.vals.PointerBits(), false, at.Scope)
	default:
		return cr.vals.MergeInts(choice, arms, cell.Bits(), cell.Signed, at.Scope)
	}
}

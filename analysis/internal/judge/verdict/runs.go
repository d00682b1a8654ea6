package verdict

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/run/machine"
	"fencepost/analysis/internal/run/search"
	"fencepost/analysis/internal/run/story"
	"fencepost/analysis/internal/sym"
)

func runVerdict(steps []evidence.Step) Verdict {
	if slices.ContainsFunc(steps, func(s evidence.Step) bool { return s.Kind == evidence.Input }) {
		return Unchecked
	}
	return Possible
}

// reportRun records the finding that a run gives: at its access, or at the call that leads there.
func (j *judge) reportRun(run *search.Run) {
	fault := run.Fault
	told := story.Of(run.Outcome, program{j.env, j.IR}, j.name)
	at := fault.At.Outermost().Instr
	if fault.Problem == machine.Wrap {
		j.reportWrap(fault.Wrapping, run, evidence.Object{}, told.Steps)
		return
	}
	inCallee := fault.At.Frame.Call != nil || fault.Promised
	// A fault that needs nothing from its caller is the callee's to tell.
	if inCallee && !told.NeedsCaller && j.given == nil && j.IR.Decl.Name != "main" {
		return
	}
	if !fault.Unterminated || !fault.Promised {
		j.result.Fails = append(j.result.Fails, at.ID)
	}
	verdict, i := runVerdict(told.Steps), -1
	if told.Inevitable && len(run.Script.Passed) == 0 {
		verdict = OutOfBounds
	}
	if !inCallee && fault.Problem != machine.Overlap {
		i = j.failingAccess(fault)
		if i < 0 || j.result.Accesses[i].Verdict <= Safe || j.result.Accesses[i].Verdict == OutOfBounds {
			return
		}
		j.result.Accesses[i].Verdict = verdict
	}
	f, c := j.findingOf(run, told, i)
	f.Verdict, f.Steps, f.Script, f.Seen = verdict, told.Steps, run.Script, j.seen(&f, fault, told)
	if b, ok := j.lengthIn(run, f.Object.Name); ok && !slices.ContainsFunc(f.Seen.With, func(c evidence.Binding) bool { return c.Name == b.Name }) {
		f.Seen.With = append([]evidence.Binding{b}, f.Seen.With...)
	}
	if f.Claims, f.Owed = run.Claims, run.Script.Goal.Owes.Kind != 0; inCallee && !fault.Promised {
		f.Inner = run.Script.Goal.Site
	}
	if run.Farthest > 0 && run.Farthest < search.Far {
		f.setExcess(run.Farthest)
	}
	f.ByOne = f.ByOne || i >= 0 && f.Callee == "" && j.ByOne(i, f.Below)
	if op := told.Wrap; op != nil && op.Frame.Call == nil && shrinks(op.Instr) && fault.Problem == machine.Overrun {
		if !inCallee {
			f.Steps = append(f.Steps, evidence.Step{Kind: evidence.Accessed, Place: j.Place(at), Callee: f.Callee})
		}
		j.reportWrap(op, run, f.Object, f.Steps)
	} else if !slices.ContainsFunc(j.result.Findings, func(earlier Finding) bool { return sameCause(&earlier, &f) }) {
		j.add(f, c)
	}
}

// sameCause reports whether two runs go wrong in one object through the same steps, as all uses of a bad index do.
func sameCause(a, b *Finding) bool {
	deciding := func(f *Finding) (places []evidence.Place) {
		for _, s := range f.Steps {
			if s.Kind != evidence.Calls && s.Kind != evidence.Accessed && s.Kind != evidence.Input {
				places = append(places, s.Place)
			}
		}
		slices.SortFunc(places, func(p, q evidence.Place) int { return cmp.Or(cmp.Compare(p.Func, q.Func), int(p.At-q.At)) })
		return places
	}
	if a.Script == nil || a.Problem != b.Problem || a.Below != b.Below || a.Object != b.Object || a.Access < 0 != (b.Access < 0) {
		return false
	}
	if a.Access >= 0 && b.Write && !a.Write && b.At-a.At < sameStatement {
		return false // the write says more
	}
	x, y := deciding(a), deciding(b)
	return len(x) > 0 && slices.Equal(x, y) && a.Inner == b.Inner
}

// failingAccess returns the access of this function that a fault is of, or -1. A list of buffers has several for one argument.
func (j *judge) failingAccess(fault *machine.Fault) int {
	best := -1
	for i, a := range j.Accesses {
		if a.Instr != fault.At.Instr || a.Arg != fault.Arg || j.States[i].Status < proof.Open {
			continue
		}
		if _, leads := j.target(a.Ptr, fault.Pointer.Object); best < 0 || leads && a.Write == fault.Write {
			best = i
		}
	}
	return best
}

// target returns the value of a pointer where it points into an object of a run, if the prover sees that object.
func (j *judge) target(p regions.Value, o *machine.Object) (regions.Value, bool) {
	for _, t := range p.Targets() {
		made := o.Made != nil && t.Obj.Site == o.Made.Outermost().Instr && (t.Obj.Kind == regions.Heap || t.Obj.Kind == regions.Stack)
		if made || o.Global != nil && t.Obj.Symbol == o.Global.Symbol {
			return t, true
		}
	}
	return p.Essential(), false
}

// findingOf returns what the prover adds to a run: the names and limits that a fix needs. The access is -1 for a call.
func (j *judge) findingOf(run *search.Run, told story.Story, access int) (Finding, cause) {
	fault := run.Fault
	at := fault.At.Outermost().Instr
	f := Finding{Site: proof.Site{At: at.Loc, Arg: -1, Write: fault.Write}, Access: access, Below: fault.Below, OpenBelow: fault.Below, OpenAbove: !fault.Below}
	c := cause{goal: sym.Invalid, scope: j.ScopeAt(at)}
	switch {
	case fault.At.Frame.Call == nil && !fault.Promised:
		f.Arg, f.Callee = fault.Arg, fault.Callee
	case fault.Promised && fault.At.Frame.Call == nil:
		f.Arg, f.Callee = fault.Arg, told.Called
	default:
		f.Arg, f.Callee = told.Argument, told.Called
	}
	var p regions.Value
	seen := false
	if access >= 0 {
		p, seen = j.target(j.Accesses[access].Ptr, fault.Pointer.Object)
	} else if f.Arg >= 0 {
		p, seen = j.target(j.Value(at.Args[1+f.Arg]), fault.Pointer.Object)
	}
	switch c.object = p.Obj; {
	case fault.Problem == machine.Dangling:
		f.Problem, f.Object, c.goal = UseAfterFree, j.objectOf(fault.Pointer.Object, 0), sym.Expr{}
		if p.Obj != nil && f.Object.Name == "" {
			f.Object.Name = j.ObjectName(p.Obj)
		}
		return f, c
	case fault.Problem == machine.Overlap:
		f.Problem, c.object = OverlappingCopy, nil
	case access >= 0:
		if sized, ok := j.underContract(access); ok {
			p, seen = sized, true
		}
		if l, ok := j.limitOf(access, fault); ok && (seen || l.Subscript != nil || l.Part || j.isSized(p)) {
			c.goal = l.Goal
			return j.overrun(access, l, p, Possible), c
		}
		if a := &j.Accesses[access]; a.Callee == "" {
			f.Operand = j.worded(j.indexOperand(a, sym.Invalid, sym.Invalid))
		}
		f.Remedy = j.remedy(noOperand, regions.Value{}, regions.Value{}, sym.Invalid, c.scope)
	default:
		j.addCallOperand(&f, at, p, told)
	}
	if f.Object = j.boundOf(fault); p.Obj != nil && fault.Subscript == nil && fault.InMember == (p.Member() != nil) && (seen || fault.InMember || j.isSized(p) || j.given != nil) {
		f.Object = j.Describe(p, f.Object.ElemSize)
	}
	if f.Object.Name == "" && p.Obj != nil && !fault.InMember && fault.Subscript == nil {
		f.Object.Name = j.ObjectName(p.Obj)
	}
	return f, c
}

// isSized reports whether the prover knows the size of the one object that p points into.
func (j *judge) isSized(p regions.Value) bool {
	return p.Obj.Kind < regions.Merged && !j.HasExtent(p.Obj.After)
}

// limitOf returns the open limit of access i that a fault passes. The prover lists only one of two that are the same.
func (j *judge) limitOf(i int, fault *machine.Fault) (best proof.Limit, found bool) {
	for _, l := range j.States[i].Limits {
		if l.Below != fault.Below && fault.Bytes != math.MaxInt64 || l.Tacit {
			continue
		}
		if fault.Subscript != nil && l.Subscript == fault.Subscript.Instr || fault.Subscript == nil && l.Subscript == nil && l.Part == fault.InMember {
			return l, true
		}
		if !found && l.Subscript != nil && fault.Subscript == nil {
			best, found = l, true
		}
	}
	return best, found
}

// name returns the C expression that an event is the value of, or "".
func (j *judge) name(e *machine.Event) string {
	if e.Frame.Call == nil {
		return j.Spell(e.Instr)
	}
	return ""
}

// objectOf describes an object of a run. Its elements have width bytes if their type is not known.
func (j *judge) objectOf(o *machine.Object, width int64) evidence.Object {
	var out evidence.Object
	var t *ir.CType
	switch made := o.Made; {
	case o.Global != nil:
		if out.Storage, out.Name, out.Global, t = evidence.Static, o.Global.Name, o.Global.Symbol, o.Global.Type; out.Name == "" {
			out.Storage, t = evidence.Literal, &ir.CType{Name: "char", Size: 1}
		}
	case made != nil && made.Instr.Var != nil:
		out.Storage, out.Name, t = evidence.Local, made.Instr.Var.Name, made.Instr.Var.Type
		out.Place = evidence.Place{Func: made.Frame.Func.Decl.Symbol, At: made.Instr.Var.Loc}
	case made != nil:
		outer := made.Outermost().Instr
		out.Storage, out.Place = evidence.Heap, j.Place(outer)
		if p := j.Value(outer).Essential(); outer.Type.Kind == ir.Ptr && p.Obj.Kind == regions.Heap {
			out.Name, t = j.ObjectName(p.Obj), j.ElementType(p.Obj)
		}
	}
	if t != nil && t.Kind == ir.CArray && out.Storage != evidence.Heap {
		t = t.Elem
	}
	if t != nil && t.Size > 0 {
		out.Elem, width = t.Name, t.Size
	}
	if out.ElemSize = width; o.Made == nil && o.Global != nil || o.Made != nil && o.Made.Instr.Op == ir.OpAlloca && len(o.Made.Args) == 0 {
		out = sized(out, o.Size) // it is the same on every run
	}
	return out
}

func sized(o evidence.Object, bytes int64) evidence.Object {
	o.Bytes, o.Count = strconv.FormatInt(bytes, 10), ""
	if o.ElemSize > 0 && bytes%o.ElemSize == 0 {
		o.Count = strconv.FormatInt(bytes/o.ElemSize, 10)
	}
	return o
}

// boundOf describes the object, member or row that a fault leaves.
func (j *judge) boundOf(fault *machine.Fault) evidence.Object {
	width := fault.Bytes
	if fault.At.Instr.Op == ir.OpCall {
		width = 0
	}
	out := j.objectOf(fault.Pointer.Object, width)
	_, room := extentOf(fault)
	var field *machine.Event
	switch {
	case fault.Subscript != nil && (room != fault.Pointer.Object.Size || fault.Subscript.Instr.Args[0].Op == ir.OpField):
		out.Storage, out.Elem, out.ElemSize = evidence.Row, "", fault.Subscript.Instr.Size
		if array := fault.Subscript.Args[0]; array != nil && array.Instr.Op == ir.OpField {
			field = array
		}
	case fault.InMember:
		out.Elem, out.ElemSize, field = "", width, fault.Pointer.Member.Field
	default:
		return out
	}
	if field != nil {
		m := field.Instr.Member
		if out.Storage, out.Name = evidence.Member, m.Name; j.name(field) != "" {
			out.Name = j.name(field)
		}
		if m.Type != nil && m.Type.Elem != nil {
			out.Elem, out.ElemSize = m.Type.Elem.Name, m.Type.Elem.Size
		}
	}
	return sized(out, room)
}

// extentOf returns where a fault starts in the bound that it leaves, and the size of that.
func extentOf(fault *machine.Fault) (start, room int64) {
	p := fault.Pointer
	switch s := fault.Subscript; {
	case s != nil:
		index := numberOf(s.Instr.Args[1], s.Args[1], true).Int64()
		return index*s.Instr.Size + p.Bits - s.Value.Bits, s.Instr.Int * s.Instr.Size
	case fault.InMember:
		return p.Bits - p.Member.Start, p.Member.Size
	}
	return p.Bits, p.Object.Size
}

// seen returns the values that a run has at its fault.
func (j *judge) seen(f *Finding, fault *machine.Fault, told story.Story) Seen {
	s := Seen{Object: f.Object, With: told.With, Unterminated: fault.Unterminated && !fault.Below}
	if fault.Problem != machine.Overrun {
		return s
	}
	start, room := extentOf(fault)
	if s.Object, s.Offset = sized(f.Object, room), strconv.FormatInt(start, 10); fault.Bytes != math.MaxInt64 {
		s.Bytes = strconv.FormatInt(fault.Bytes, 10)
	}
	if n := f.Object.ElemSize; n > 0 {
		s.Index = strconv.FormatInt((start-(start%n+n)%n)/n, 10)
	}
	at, o := fault.At.Outermost(), f.Operand
	switch {
	case !o.Known:
	case o.Length:
		if fault.At.Length >= 0 && !fault.Unterminated {
			s.Operand = strconv.FormatInt(fault.At.Length, 10)
		}
	case o.Arg >= 0:
		s.Operand = j.valueOf(at.Instr.Args[1+o.Arg], at.Args[1+o.Arg], o)
	default:
		for e := at.Args[max(f.Arg, 0)+int(bit(f.Callee != ""))]; e != nil && s.Operand == "" && len(e.Args) > 0; e = e.Args[0] {
			if e.Instr.ID == o.Of {
				s.Operand = j.valueOf(e.Instr.Args[1], e.Args[1], o)
			}
		}
	}
	return s
}

// valueOf returns an operand as its own type reads it.
func (j *judge) valueOf(v *ir.Value, e *machine.Event, o Operand) string {
	for e != nil && (v.Op == ir.OpSExt || v.Op == ir.OpZExt) && int(v.Type.Bits) > o.Bits {
		v, e = v.Args[0], e.Args[0]
	}
	return numberOf(v, e, !o.Unsigned).String()
}

func bit(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// Package story picks from the trace of a run the few steps that explain its fault.
//
// It takes the dynamic slice of the access, after Korel and Laski, and keeps of
// that the input, the tests of its values, the arms that chose them, and the calls:
//
//	int n = getchar();       // n is input
//	if (verbose) puts("");   // not told: no value of the access is in it
//	if (n > 16) return;      // lets n = 16 through
//	t[n] = 0;
//
// It must not know how the run was found.
package story

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/run/machine"
)

// Story is what matters of a run that fails.
type Story struct {
	Steps []evidence.Step    // in the order of execution; the last ones lead down to an access in a callee
	With  []evidence.Binding // the values that the run starts with and the fault rests on

	// Wrap is an operation that has wrapped on the way to the size of the object, or to a guard of the access.
	Wrap *machine.Event

	// For a fault in a callee of the first function.
	Called      string
	Argument    int   // of that call, which points into the object; or -1
	Arguments   []int // that the fault is computed from
	Inevitable  bool  // the call fails whenever it is reached
	NeedsCaller bool  // it is computed from anything outside that call
}

type teller struct {
	*machine.Outcome
	names  func(*machine.Event) string
	access *slice           // of where it starts and how much it touches
	all    *slice           // also of the size of its object
	guards []*machine.Event // the comparisons that bound it
	steps  []timed
}

type timed struct {
	evidence.Step
	time int
}

// Of tells a run that has a fault. Names gives the C expression that an event is the value of, or "".
func Of(run *machine.Outcome, program machine.Program, names func(*machine.Event) string) Story {
	fault := run.Fault
	t := &teller{Outcome: run, names: names}
	seeds := seedsOf(fault, program)
	t.access = sliceUpTo(math.MaxInt, madeBy(fault), seeds...)
	var size []*machine.Event
	if fault.Subscript == nil && !fault.InMember {
		size = append(size, madeBy(fault))
	}
	// The size of an object of the script shows in no event.
	var foreign *machine.Event
	if o := fault.Pointer.Object; len(size) > 0 && o != nil && o.Made == nil && o.Global == nil && o.Input {
		foreign = t.access.events[len(t.access.events)-1]
	}
	t.all = sliceOf(math.MaxInt, append(size, seeds...)...)

	story := Story{Argument: -1}
	if fault.Problem == machine.Dangling {
		t.tellEnd(fault.Pointer.Object.Ended)
	} else {
		decider := t.tellTests()
		t.tellInput(cmp.Or(t.all.input(), decider, foreign))
		t.tellArms()
		story.Wrap = t.tellWraps(sliceOf(math.MaxInt, slices.Concat(t.guards, size)...))
		story.With = t.bindings()
	}
	slices.SortStableFunc(t.steps, func(a, b timed) int { return a.time - b.time })
	for _, s := range t.steps {
		story.Steps = append(story.Steps, s.Step)
	}
	t.tellCalls(&story)
	return story
}

// madeBy returns the event that allocated the object of a fault, or nil.
func madeBy(fault *machine.Fault) *machine.Event {
	if o := fault.Pointer.Object; o != nil {
		return o.Made
	}
	return nil
}

// seedsOf returns the events that decide where an access starts and how much it touches.
func seedsOf(fault *machine.Fault, program machine.Program) []*machine.Event {
	e := fault.At
	switch {
	case fault.Problem == machine.Wrap:
		return []*machine.Event{fault.Wrapping}
	case e.Instr.Op == ir.OpLoad || e.Instr.Op == ir.OpStore:
		return e.Args[:1]
	case e.Instr.Op != ir.OpCall:
		return []*machine.Event{e.Args[max(fault.Arg, 0)], e.Args[2]}
	}
	seeds := append([]*machine.Event{e.Args[1+max(fault.Arg, 0)]}, e.From...)
	var model *libc.Model
	if e.Instr.Callee != nil {
		model = program.Model(e.Instr.Callee.Symbol)
	}
	if model == nil {
		return seeds
	}
	var sizes func(x *libc.Expr)
	sizes = func(x *libc.Expr) {
		switch {
		case x == nil:
		case (x.Op == libc.Arg || x.Op == libc.SignedArg || x.Op == libc.Len) && int(x.N)+1 < len(e.Args):
			seeds = append(seeds, e.Args[1+x.N])
		case x.Op == libc.Formatted:
			seeds = append(seeds, e.Args[min(2+model.Format.Arg, len(e.Args)):]...)
		case x.Op == libc.Line:
			seeds = append(seeds, &machine.Event{Instr: e.Instr, Frame: e.Frame, Time: e.Time, Args: e.Args, Input: true, Length: -1})
		default:
			sizes(x.X)
			sizes(x.Y)
		}
	}
	for _, b := range model.Buffers {
		if b.Arg == fault.Arg {
			sizes(b.Size)
		}
	}
	if f := model.Format; f != nil && f.Scan && f.Source < 0 && isText(fault) {
		sizes(&libc.Expr{Op: libc.Line})
	}
	return append(seeds, &machine.Event{Instr: e.Instr, Frame: e.Frame, Time: e.Time, Args: e.Args, Given: true, Input: e.Input && len(e.From) > 0, Length: e.Length})
}

// isText reports whether a fault of scanf is just past its bound, as that of a string is and that of a wider type is not.
func isText(fault *machine.Fault) bool {
	p := fault.Pointer
	room := p.Object.Size - p.Bits
	if fault.InMember {
		room = p.Member.Start + p.Member.Size - p.Bits
	}
	return room > 0 && fault.Bytes == room+1 || fault.Bytes > 16
}

func placeOf(e *machine.Event) evidence.Place {
	return evidence.Place{Func: e.Frame.Func.Decl.Symbol, At: e.Instr.Loc}
}

func calleeOf(e *machine.Event) string {
	if e.Instr.Callee == nil {
		return ""
	}
	return e.Instr.Callee.Name
}

func (t *teller) add(e *machine.Event, step evidence.Step) {
	if step.Place == (evidence.Place{}) {
		step.Place = placeOf(e)
	}
	if !slices.ContainsFunc(t.steps, func(s timed) bool {
		return s.Place == step.Place && (s.Kind == step.Kind || step.Kind == evidence.Branch)
	}) {
		t.steps = append(t.steps, timed{step, e.Time})
	}
}

// name returns the variable or the expression that holds the value of e, or "".
func (t *teller) name(e *machine.Event) string {
	for e != nil && (e.Instr.Op == ir.OpSExt || e.Instr.Op == ir.OpZExt) && t.names(e) == "" {
		e = e.Args[0]
	}
	if e == nil {
		return ""
	}
	v := e.Instr
	if name := t.names(e); name != "" {
		return name
	} else if v.Var != nil {
		return v.Var.Name
	}
	if i := slices.IndexFunc(e.Frame.Func.Uses, func(u ir.Use) bool { return u.Value == v }); i >= 0 {
		return e.Frame.Func.Uses[i].Var.Name
	}
	return ""
}

// number returns the value of an integer as its variable reads it, or "".
func number(e *machine.Event) string {
	for e != nil && e.Instr.Op == ir.OpSExt {
		e = e.Args[0]
	}
	switch {
	case e == nil || e.Instr.Type.Kind != ir.Int || e.Value.Object != nil:
		return ""
	case e.Instr.Flags&ir.Unsigned != 0:
		return strconv.FormatUint(e.Instr.Type.Unsigned(e.Value.Bits), 10)
	}
	return strconv.FormatInt(e.Value.Bits, 10)
}

// valued returns a step with the name and the value of e, if it has both.
func (t *teller) valued(kind evidence.StepKind, e *machine.Event) evidence.Step {
	step := evidence.Step{Kind: kind}
	if name, value := t.name(e), number(e); name != "" && value != "" {
		step.Name, step.Value = name, value
	}
	return step
}

func (t *teller) tellEnd(end *machine.Event) {
	if end.Instr.Op == ir.OpReturn {
		t.add(end, evidence.Step{Kind: evidence.Returned, Name: end.Frame.Func.Decl.Name})
		return
	}
	// The call that the reader sees is the one in a function that is still running.
	for !t.running(end.Frame) {
		end = end.Frame.Call
	}
	t.add(end, evidence.Step{Kind: evidence.Freed, Callee: calleeOf(end)})
}

// running returns whether a frame has not returned at the fault.
func (t *teller) running(f *machine.Frame) bool { return t.current(f) != nil }

// current returns the event that a frame is at, at the fault; nil if it has returned.
func (t *teller) current(f *machine.Frame) *machine.Event {
	e := t.Fault.At
	for e != nil && e.Frame != f {
		e = e.Frame.Call
	}
	return e
}

func (t *teller) tellInput(e *machine.Event) {
	if e == nil {
		return
	}
	step := evidence.Step{Kind: evidence.Input, Callee: calleeOf(e)}
	if e.Instr.Op != ir.OpCall || step.Callee == "" {
		step.Callee = "main"
	}
	// The slice has the events that are nearer to the access first, so the last named one holds the input itself.
	for _, holder := range t.all.events {
		if holder == e || slices.Contains(holder.From, e) && holder.Instr.Op == ir.OpLoad {
			if named := t.valued(evidence.Input, holder); named.Name != "" {
				step.Name, step.Value = named.Name, named.Value
			}
		}
	}
	t.add(e, step)
}

// tellArms tells of the branches that chose a constant or an object.
func (t *teller) tellArms() {
	const mostArms = 2
	told := 0
	for _, e := range t.access.events {
		v := e.Instr
		if told == mostArms || v.Op != ir.OpPhi && v.Op != ir.OpSelect || e.Given || v.Op == ir.OpPhi && isHeader(v.Block) {
			continue
		}
		chosen := v.Args[e.Taken]
		if v.Type.Kind == ir.Ptr && (t.Fault.Subscript != nil || e.Value.Object != t.Fault.Pointer.Object || chosen.Op == ir.OpPhi) || v.Type.Kind == ir.Int && chosen.Op != ir.OpConst {
			continue
		}
		if test := t.deciding(e); test != nil {
			step := t.valued(evidence.Branch, e)
			step.Place = placeOf(comparison(test))
			t.add(e, step)
			told++
		}
	}
}

// deciding returns the last test before a phi or select, in its frame.
func (t *teller) deciding(e *machine.Event) *machine.Event {
	i, _ := slices.BinarySearchFunc(t.Tests, e.Time+1, func(test *machine.Event, time int) int { return test.Time - time })
	for _, test := range slices.Backward(t.Tests[:i]) {
		if test.Frame == e.Frame {
			return test
		}
	}
	return nil
}

// tellWraps tells of the wraps on the way to the access, and returns one on the way to its limits.
func (t *teller) tellWraps(limits *slice) (blamed *machine.Event) {
	wrapped := func(e *machine.Event) bool { return e.Wrapped && e.Instr.Flags&ir.PointerDifference == 0 }
	if i := slices.IndexFunc(t.access.events, wrapped); i >= 0 {
		e := t.access.events[i]
		value := strconv.FormatUint(e.Instr.Type.Unsigned(e.Value.Bits), 10)
		if e.Instr.Flags&ir.NoSignedWrap != 0 || e.Instr.Op == ir.OpTrunc {
			value = number(e)
		}
		t.add(e, evidence.Step{Kind: evidence.Wraps, Value: value})
	}
	for _, e := range limits.events {
		if wrapped(e) && !t.access.has[e] {
			blamed = e
		}
	}
	return blamed
}

// bindings returns the values of the script that the fault is computed from.
func (t *teller) bindings() (with []evidence.Binding) {
	const mostBindings = 3
	for _, e := range slices.SortedFunc(slices.Values(t.all.events), func(a, b *machine.Event) int { return a.Time - b.Time }) {
		var b evidence.Binding
		switch c, isCell := cellOf(e); {
		case e.Instr.Op == ir.OpPhi || isCell && c.length && e.Input && e.Instr.Type.Kind == ir.Int && len(e.From) == 0:
			// A loop has moved on from the one, and the other is no length of its argument.
		case isCell && c.length:
			i := slices.IndexFunc(e.Args, func(arg *machine.Event) bool { return arg != nil && arg.Value.Object == c.object })
			if name := t.names(e.Args[i]); name != "" && (c.object.Made == nil || c.object.Made.Input) {
				b = evidence.Binding{Name: "strlen(" + name + ")", Value: strconv.FormatInt(e.Length, 10)}
			}
		case e.Given || e.Input || e.Instr.Op == ir.OpParam && e.Frame.Call == nil:
			b = evidence.Binding{Name: t.names(e), Value: number(e)}
			if e.Instr.Type.Bits == 8 && e.Instr.Op == ir.OpLoad && e.Instr.Flags&ir.Unsigned == 0 && e.Value.Bits >= 0 {
				b.Value = strconv.QuoteRuneToASCII(rune(e.Value.Bits))
			}
		}
		if b.Name != "" && b.Value != "" && len(with) < mostBindings && !slices.ContainsFunc(with, func(c evidence.Binding) bool { return c.Name == b.Name }) {
			with = append(with, b)
		}
	}
	return with
}

// tellCalls adds the way down to an access in a callee.
func (t *teller) tellCalls(story *Story) {
	fault := t.Fault
	outer := fault.At.Outermost()
	story.Called = calleeOf(outer)
	if outer == fault.At {
		story.NeedsCaller = fault.Promised
		return
	}
	var calls []evidence.Step
	for f := fault.At.Frame; f.Call != nil; f = f.Call.Frame {
		step := evidence.Step{Kind: evidence.Calls, Place: placeOf(f.Call), Callee: f.Func.Decl.Name}
		if f.Call == outer {
			story.Called = step.Callee
		} else if !slices.Contains(calls, step) {
			calls = append(calls, step)
		}
	}
	slices.Reverse(calls)
	story.Steps = append(append(story.Steps, calls...), evidence.Step{Kind: evidence.Accessed, Place: placeOf(fault.At), Callee: fault.Callee})
	for i, arg := range outer.Args[1:] {
		object := objectOf(outer.Instr.Args[1+i], arg, fault.Pointer.Object)
		if story.Argument < 0 && object {
			story.Argument = i
		}
	}
	// What a guard or a loop lets through by the caller's values is the caller's too.
	tested := slices.Concat(t.all.events, t.guards)
	for _, test := range t.Tests {
		if slices.ContainsFunc(t.steps, func(s timed) bool { return s.Place == placeOf(comparison(test)) }) {
			tested = append(tested, test)
		}
	}
	deciding := sliceOf(math.MaxInt, tested...).events
	for _, e := range deciding {
		if e.Instr.Op == ir.OpParam && e.Frame.Call == outer && e.Instr.Type.Kind == ir.Int {
			story.Arguments = append(story.Arguments, int(e.Instr.Int))
		}
	}
	story.NeedsCaller = slices.ContainsFunc(deciding, func(e *machine.Event) bool {
		return e.Outermost() != outer && (!e.Given || e.Input) || e.Instr.Op == ir.OpParam && e.Frame.Call == outer && len(e.From) == 0
	}) || fault.Problem == machine.Dangling && fault.Pointer.Object.Ended.Outermost() != outer
	story.Inevitable = t.inevitable(outer)
}

// inevitable reports whether constants alone decide the way through a call, and its fault.
func (t *teller) inevitable(call *machine.Event) bool {
	seeds := slices.Clone(t.all.events)
	for _, test := range t.Tests {
		if test.Time > call.Time {
			seeds = append(seeds, test)
		}
	}
	return t.Fault.Problem == machine.Overrun && !slices.ContainsFunc(sliceOf(math.MaxInt, seeds...).events, func(e *machine.Event) bool {
		switch op := e.Instr.Op; {
		case op == ir.OpAlloca:
			return false
		case e.Given || e.Input:
			return true
		case e.Frame.Call == nil:
			return op < ir.OpField || op > ir.OpCmp
		case op == ir.OpLoad && len(e.From) == 0:
			p, ok := pointerOf(e, 0)
			return !ok || p.Object.Global == nil || !p.Object.Global.Constant
		}
		return e.Instr.Op == ir.OpCall && e.Value.Object != nil && e.Value.Object.Made == e // an allocation may fail
	})
}

// objectOf reports whether an argument points into an object.
func objectOf(arg *ir.Value, e *machine.Event, o *machine.Object) bool {
	return arg.Type.Kind == ir.Ptr && o != nil && (e != nil && e.Value.Object == o || arg.Op == ir.OpGlobal && o.Global != nil && o.Global.Symbol == arg.Global.Symbol)
}

package story

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/machine"
)

func isHeader(b *ir.Block) bool { return b.Loop != nil && b.Loop.Header == b }

// comparison returns the comparison that a branch or select goes by, or else that itself.
func comparison(test *machine.Event) *machine.Event {
	for e := test.Args[0]; e != nil; {
		switch v := e.Instr; {
		case v.Op == ir.OpCmp && (v.Pred > ir.NE || e.Args[0] == nil || e.Args[0].Instr.Op != ir.OpZExt || e.Args[0].Instr.Args[0].Type.Bits != 1):
			return e
		case v.Op == ir.OpPhi:
			e = e.Args[e.Taken]
		case v.Op == ir.OpCmp || v.Op == ir.OpZExt || v.Op == ir.OpXor:
			e = e.Args[0]
		default:
			return test
		}
	}
	return test
}

// A bound is what a comparison has found of one of its operands.
type bound struct {
	of    *machine.Event
	upper bool
	tight bool // one step more, and it would have found otherwise
}

// boundOf returns what an ordering says of the operand that the access shares.
func (t *teller) boundOf(cmp *machine.Event) (b bound, shared bool) {
	v := cmp.Instr
	if v.Op != ir.OpCmp {
		return bound{of: cmp.Args[0]}, t.all.shares(cmp.Args[0]) != nil
	}
	side := slices.IndexFunc(cmp.Args, func(arg *machine.Event) bool { return t.access.shares(arg) != nil })
	if side < 0 {
		side = slices.IndexFunc(cmp.Args, func(arg *machine.Event) bool { return t.all.shares(arg) != nil })
	}
	shared, side = side >= 0, max(side, 0)
	var values [2]int64
	for i, arg := range cmp.Args {
		if values[i] = v.Args[i].Int; arg != nil {
			values[i] = arg.Value.Bits
		}
	}
	less := v.Pred == ir.SLT || v.Pred == ir.SLE || v.Pred == ir.ULT || v.Pred == ir.ULE
	strict := v.Pred == ir.SLT || v.Pred == ir.SGT || v.Pred == ir.ULT || v.Pred == ir.UGT
	holds := cmp.Value.Bits != 0
	gap := max(values[0]-values[1], values[1]-values[0])
	return bound{of: cmp.Args[side], upper: (less == holds) == (side == 0), tight: v.Pred > ir.NE && (gap == 0 || gap == 1 && strict == holds)}, shared
}

// tellTests tells of the loops and guards that let the fault happen. It returns the input that has decided how long such a loop goes on.
func (t *teller) tellTests() (input *machine.Event) {
	type key struct {
		frame *machine.Frame
		instr *ir.Value
	}
	seen := map[key]bool{}
	exits := map[key][]*machine.Event{} // by the header's first instruction
	counters := map[key]*machine.Event{}
	var loops []key
	for _, e := range t.all.events {
		// A loop matters if it carries a value of the access, in a variable or in memory.
		b := e.Instr.Block
		if b == nil || b.Loop == nil || !(e.Instr.Op == ir.OpPhi && isHeader(b) && !e.Given) && !t.rewrites(e) {
			continue
		}
		k := key{e.Frame, b.Loop.Header.Values[0]}
		if counters[k] == nil {
			loops = append(loops, k)
		}
		if counters[k] == nil || e.Time > counters[k].Time {
			counters[k] = e
		}
	}
	const mostGuards = 2
	told := false
	for _, test := range slices.Backward(t.Tests) {
		v := test.Instr
		if seen[key{test.Frame, v}] || v.Op == ir.OpSelect {
			continue
		}
		seen[key{test.Frame, v}] = true
		ends := false
		for l := v.Block.Loop; l != nil; l = l.Parent {
			if k := (key{test.Frame, l.Header.Values[0]}); counters[k] != nil && l.LeftFrom(v.Block) {
				exits[k], ends = append(exits[k], test), true
			}
		}
		cmp := comparison(test)
		at := t.current(test.Frame)
		b, shared := t.boundOf(cmp)
		if ends || at == nil || !shared || cmp.Instr.Op != ir.OpCmp || cmp.Instr.Pred <= ir.NE {
			continue
		}
		if dominates := v.Block.Succs[test.Taken].Dominates(at.Instr.Block); dominates || b.tight {
			t.guards = append(t.guards, cmp)
			admits := b.upper != t.Fault.Below && (b.tight || !told && t.all.input() == nil)
			if t.access.shares(b.of) == nil {
				admits = b.tight && !b.upper && len(loops) == 0 // it lets the object be that small
			}
			if admits && len(t.guards) <= mostGuards {
				t.add(cmp, t.valued(evidence.GuardEdge, b.of))
				told = true
			}
		}
	}
	for _, k := range loops {
		if e := t.tellLoop(counters[k], exits[k]); input == nil {
			input = e
		}
	}
	return input
}

// rewrites reports whether e stores what it has computed from its own earlier execution.
func (t *teller) rewrites(e *machine.Event) bool {
	const near = 8
	return (e.Instr.Op == ir.OpStore || e.Instr.Op == ir.OpCall) && slices.ContainsFunc(sliceOf(near, e).events[1:], func(earlier *machine.Event) bool {
		return earlier.Instr == e.Instr
	})
}

// tellLoop tells of the test that bounds a loop, of whose variables counter is the latest value. It returns the input that the loop goes by, if any.
func (t *teller) tellLoop(counter *machine.Event, exits []*machine.Event) (input *machine.Event) {
	var best *machine.Event
	var b bound
	rank := -1
	for _, test := range exits {
		cmp := comparison(test)
		found, shared := t.boundOf(cmp)
		r := 0
		for _, good := range []bool{shared, shared && found.tight, cmp.Instr.Op == ir.OpCmp && cmp.Instr.Pred > ir.NE} {
			if r *= 2; good {
				r++
			}
		}
		if r >= rank {
			best, b, rank = test, found, r
		}
		if input == nil {
			input = sliceOf(1<<10, test.Args[0]).input()
		}
	}
	if best == nil {
		return nil
	}
	loop, cmp := counter.Instr.Block.Loop, comparison(best)
	first := counter.Instr.Op == ir.OpPhi && !loop.Contains(counter.Instr.Block.Preds[counter.Taken])
	step := t.valued(evidence.LastIteration, b.of)
	if rank < 4 {
		step = t.valued(evidence.LastIteration, counter)
	}
	switch stays := loop.Contains(best.Instr.Block.Succs[best.Taken]); {
	case !stays:
		step.Kind = evidence.LoopExit
	case first && (!b.tight || b.upper == t.Fault.Below):
		step = t.valued(evidence.FirstIteration, counter)
	}
	t.add(cmp, step)
	// A bound of the program's own, met exactly, is the cause; the input only gets there.
	if first || (b.tight || step.Kind == evidence.LoopExit) && rank >= 4 && sliceOf(1<<10, cmp).input() == nil {
		return nil
	}
	return input
}

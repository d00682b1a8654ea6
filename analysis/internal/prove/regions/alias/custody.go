package alias

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/regions/values"
)

// Points-to knows that an object is shared, but not from when. Until its address is
// stored, or given to code that may keep it, a new block or a local is in the
// function's custody, and only a call that is handed it can change it:
//
//	job = malloc(sizeof *job);
//	job->n = 3;
//	log_start();     // cannot write or free the job
//	submit(job);     // from here on, any call may

// A custody is what the instructions show of the uses of one pointer.
type custody struct {
	lent     []*ir.Value // the calls that use it only while they run
	given    []*ir.Value // the instructions that may keep or release it
	returned bool
	entered  []bool // by block: it can have been given away before that starts; nil until needed
}

// Untouched reports whether o is in the function's custody before and after a call, and is not handed to it.
func (an *Analysis) Untouched(o *values.Object, call *ir.Value) bool {
	c := an.heldThrough(o, call)
	return c != nil && !slices.Contains(c.lent, call)
}

// Outlives reports whether custody shows that a call releases none of the objects that o may be.
func (an *Analysis) Outlives(o *values.Object, call *ir.Value) bool {
	if o.Kind != values.Merged {
		return an.heldThrough(o, call) != nil
	}
	return !slices.ContainsFunc(o.Leaves(), func(leaf *values.Object) bool {
		return leaf == nil || leaf.Kind != values.Stack && leaf.Kind != values.Static && an.heldThrough(leaf, call) == nil
	})
}

// heldThrough returns the custody of o if that lasts beyond an instruction, or nil.
func (an *Analysis) heldThrough(o *values.Object, at *ir.Value) *custody {
	if !an.IsOwn(o) || o.Site == at {
		return nil
	}
	root := o.Site
	c := an.custodyOf(root)
	if c.entered == nil {
		c.entered = an.following(c.given, root)
	}
	// Until the root runs in its block, the object is that of an earlier round.
	born := root.Block == at.Block && an.order[root.ID] < an.order[at.ID]
	if c.entered[at.Block.Index] && !born || slices.ContainsFunc(c.given, func(v *ir.Value) bool {
		return v.Block == at.Block && an.order[v.ID] <= an.order[at.ID]
	}) {
		return nil
	}
	return c
}

// IsOwn reports whether only the function knows the address of o when it is born.
func (an *Analysis) IsOwn(o *values.Object) bool {
	if o == nil || o.Site == nil {
		return false
	}
	own, known := an.own[o]
	if !known {
		own = an.bornOwn(o)
		if _, evaluated := an.vals.Peek(o.Site); evaluated {
			an.own[o] = own
		}
	}
	return own
}

func (an *Analysis) bornOwn(o *values.Object) bool {
	root := o.Site
	if an.index(); an.catches {
		return false
	}
	if root.Op == ir.OpAlloca {
		return o.Kind == values.Stack
	}
	x, known := an.vals.Peek(root)
	if root.Op != ir.OpCall || !known || x.Obj == nil || !slices.Contains(x.Obj.Leaves(), o) {
		return false
	}
	passed, own := an.resultOf(root)
	return own && (o.Kind == values.Heap || o.Kind == values.Unseen && passed == 0)
}

// following marks the blocks that can start after one of the instructions, and before root runs again.
func (an *Analysis) following(list []*ir.Value, root *ir.Value) []bool {
	entered := make([]bool, len(an.fn.Blocks))
	var work []*ir.Block
	for _, v := range list {
		work = append(work, v.Block)
	}
	for len(work) > 0 {
		b := work[len(work)-1]
		work = work[:len(work)-1]
		for _, next := range b.Succs {
			if !entered[next.Index] && next != root.Block {
				work = append(work, next)
			}
			entered[next.Index] = true
		}
	}
	return entered
}

// index lists the users of each pointer.
func (an *Analysis) index() {
	if an.order != nil {
		return
	}
	an.order, an.users = make([]int32, len(an.fn.Values)), make([][]*ir.Value, len(an.fn.Values))
	an.custodies = map[*ir.Value]*custody{}
	for _, b := range an.fn.Blocks {
		for i, v := range b.Values {
			an.order[v.ID], an.catches = int32(i), an.catches || v.Flags&ir.ReturnsTwice != 0
			if v.Op == ir.OpLoad || v.Op == ir.OpCmp {
				continue
			}
			for _, arg := range v.Args {
				if arg.Type.Kind == ir.Ptr && (arg.Block != nil || arg.Op == ir.OpParam) {
					an.users[arg.ID] = append(an.users[arg.ID], v)
				}
			}
		}
	}
}

// custodyOf follows a pointer, and all that are computed from it, to their uses.
func (an *Analysis) custodyOf(root *ir.Value) *custody {
	if c := an.custodies[root]; c != nil {
		return c
	}
	c, seen := &custody{}, map[*ir.Value]bool{root: true}
	for work := []*ir.Value{root}; len(work) > 0; work = work[1:] {
		p := work[0]
		for _, v := range an.users[p.ID] {
			kept, passed := an.use(v, p)
			switch {
			case kept:
				c.given = append(c.given, v)
			case v.Op == ir.OpCall:
				c.lent = append(c.lent, v)
			case v.Op == ir.OpReturn:
				c.returned = true
			}
			if passed && !kept && !seen[v] {
				seen[v], work = true, append(work, v)
			}
		}
	}
	an.custodies[root] = c
	return c
}

// use reports whether an instruction may keep or release its operand p, and whether its result may point into the same object.
func (an *Analysis) use(v, p *ir.Value) (kept, passed bool) {
	switch v.Op {
	case ir.OpField, ir.OpIndex, ir.OpPhi, ir.OpSelect:
		return v.Type.Kind != ir.Ptr, true
	case ir.OpCopy, ir.OpFill:
		return false, false
	case ir.OpStore:
		return v.Args[1] == p, false
	case ir.OpReturn:
		return len(v.Args) > 1, false
	case ir.OpCall:
		targets := an.targets(v)
		kept = len(targets) == 0 || v.Args[0] == p
		for _, t := range targets {
			for i, arg := range v.Args[1:] {
				if arg == p {
					kept, passed = kept || !t.borrows(i), passed || t.passes(i)
				}
			}
		}
		return kept || passed && v.Type.Kind != ir.Ptr && v.Type.Kind != ir.Void, passed
	}
	return true, false
}

// borrows reports whether the target neither keeps nor releases argument i.
func (t Target) borrows(i int) bool {
	m := t.Model
	if m == nil {
		return t.Summary != nil && (t.Summary.NoReturn || t.Summary.Borrows>>i&1 != 0)
	}
	leaves := func(b libc.Buffer) bool {
		return (b.Content == libc.PointerInto || b.Content == libc.PointerPast) && b.From == i
	}
	return i < m.Params && m.Callback == nil && m.Hooks == "" &&
		!slices.Contains(m.Keeps, i) && !slices.Contains(m.Frees, i) && !slices.ContainsFunc(m.Buffers, leaves)
}

// passes reports whether the result of the target may point into argument i.
func (t Target) passes(i int) bool {
	if m := t.Model; m != nil {
		return m.Result.Kind == libc.Into || m.Result.OrArg || m.Result.Kind == libc.Number && len(m.Buffers) == 0
	}
	return t.Summary != nil && t.Summary.Passes>>i&1 != 0
}

// resultOf reports whether a call gives only null, a new block that nothing else knows, or pointers into the arguments in passed.
func (an *Analysis) resultOf(call *ir.Value) (passed uint64, own bool) {
	targets := an.targets(call)
	for _, t := range targets {
		switch m, sum := t.Model, t.Summary; {
		case m != nil && m.Result.Kind == libc.New && !m.Result.OrArg && m.Hooks == "":
		case m == nil && sum != nil && (sum.OwnResult || sum.NoReturn):
			passed |= sum.Passes
		default:
			return 0, false
		}
	}
	return passed, len(targets) > 0
}

// Lending returns the parameters that the function neither keeps nor releases, and those that it may return, as bits.
func (an *Analysis) Lending() (borrows, passes uint64) {
	for i, p := range an.fn.Params {
		if p.Type.Kind != ir.Ptr {
			continue
		}
		an.index()
		if c := an.custodyOf(p); !an.catches && !c.lost() {
			if borrows |= 1 << i; c.returned {
				passes |= 1 << i
			}
		}
	}
	return borrows, passes
}

// lost reports whether the pointer may have been given away when the function returns.
func (c *custody) lost() bool {
	return slices.ContainsFunc(c.given, func(v *ir.Value) bool { return v.Block.Values[len(v.Block.Values)-1].Op != ir.OpUnreachable })
}

// OwnResult reports whether a pointer that the function returns can only be null,
// point into a new block that nothing else knows, or into a parameter that it borrows.
func (an *Analysis) OwnResult(result *ir.Value) bool {
	an.index()
	seen := map[*ir.Value]bool{}
	var own func(v *ir.Value) bool
	own = func(v *ir.Value) bool {
		if seen[v] {
			return true
		}
		seen[v] = true
		var from []*ir.Value
		switch v.Op {
		case ir.OpNull:
		case ir.OpParam:
			return v.Int < 64 && v.Flags&ir.ByValue == 0 && !an.custodyOf(v).lost()
		case ir.OpField:
			from = v.Args[:1]
		case ir.OpPhi:
			from = v.Args
		case ir.OpSelect:
			from = v.Args[1:]
		case ir.OpCall:
			passed, isOwn := an.resultOf(v)
			if !isOwn || an.custodyOf(v).lost() {
				return false
			}
			for i, arg := range v.Args[1:] {
				if passed>>i&1 != 0 {
					from = append(from, arg)
				}
			}
		default:
			return false
		}
		return !slices.ContainsFunc(from, func(v *ir.Value) bool { return !own(v) })
	}
	return !an.catches && result.Type.Kind == ir.Ptr && own(result)
}

package verdict

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/run/search"
	"fencepost/analysis/internal/sym"
)

// Callee is what a search knows of a function without its body.
type Callee struct {
	search.Callee
	Model *libc.Model
}

// program is the [search.Program] around a function.
type program struct {
	Env
	self *ir.Func
}

func (p program) Callee(f ir.Symbol) search.Callee { return p.Describe(f).Callee }

func (p program) Model(f ir.Symbol) *libc.Model { return p.Describe(f).Model }

func (p program) Body(f ir.Symbol) *ir.Func {
	if f == p.self.Decl.Symbol {
		return p.self
	}
	return p.Env.Body(f)
}

// request returns where runs are to be sought: at what the prover has left open. It also notes whether callers have anything to seek here.
func (j *judge) request() search.Request {
	req := search.Request{
		Func: j.IR, Program: program{j.env, j.IR}, First: j.IR.Decl.Name == "main", Wraps: j.wraps(), Failed: slices.Clone(j.result.Fails),
		Never: func(b *ir.Block) bool { return j.ScopeAt(b.Values[len(b.Values)-1]).Dead },
		AtEdge: func(instr *ir.Value, arg int, below bool) bool {
			j.Ask()
			i := j.accessAt(instr, arg)
			return i >= 0 && j.AtEdge(i, below)
		},
	}
	add := func(v *ir.Value, likely bool) {
		if req.Open, j.result.Open = append(req.Open, v), true; likely {
			req.Likely = append(req.Likely, v)
		}
	}
	for i, a := range j.result.Accesses {
		if a.Verdict == Conditional || a.Verdict == Unknown {
			add(j.Accesses[i].Instr, j.mayHaveBounds(i))
		}
	}
	for _, c := range j.Copies {
		if j.mayOverlap(c) {
			add(j.Accesses[c.To].Instr, true)
		}
	}
	for _, b := range j.IR.Blocks {
		for _, v := range b.Values {
			if v.Op != ir.OpCall || j.ScopeAt(v).Dead {
				continue
			}
			if v.Callee == nil || j.env.Describe(v.Callee.Symbol).Open {
				add(v, j.brings(v))
			}
		}
	}
	return req
}

// accessAt returns the access of an instruction through an argument, or -1.
func (j *judge) accessAt(instr *ir.Value, arg int) int {
	return slices.IndexFunc(j.Accesses, func(a regions.Access) bool { return a.Instr == instr && a.Arg == arg })
}

// mayHaveBounds reports whether a run from this function may know the size of what access i goes to, or see it end.
func (j *judge) mayHaveBounds(i int) bool {
	a := &j.Accesses[i]
	return j.owned(a.Ptr) || j.MayBeFreed(a.Ptr, a.Instr) && len(j.SureReleases())+len(j.Calls) > 0 ||
		slices.ContainsFunc(j.States[i].Limits, func(l proof.Limit) bool { return j.Meant(a, l) && !j.HasExtent(l.Goal) })
}

// owned reports whether a pointer may lead to an object that the function, or one that it calls, has made or named.
func (j *judge) owned(p regions.Value) bool {
	targets := p.Targets()
	return targets == nil || slices.ContainsFunc(targets, func(t regions.Value) bool {
		return t.Obj.Kind != regions.Entry || t.Obj.Input != nil
	})
}

// brings reports whether a call may hand its callee something that the callee's own runs lack.
func (j *judge) brings(call *ir.Value) bool {
	return len(call.Args) == 1 || slices.ContainsFunc(call.Args[1:], func(arg *ir.Value) bool {
		x := j.Value(arg)
		if x.Obj != nil {
			return x.Part != nil || j.owned(x) || j.MayBeFreed(x, call)
		}
		return arg.Type.Kind == ir.Int && (x.E.Atom() == 0 || !x.E.All(func(a sym.Atom) bool { return j.World.IsEntry(a) }))
	})
}

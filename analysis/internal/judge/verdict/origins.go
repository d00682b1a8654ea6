package verdict

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/run/search"
)

// params is a set of parameters. Those from the 32nd on share the last bit.
type params uint32

func param(i int) params { return 1 << min(i, 31) }

// An origin says where a pointer may come from, by the instructions alone.
type origin struct {
	direct params // it points where these do
	deep   params // it was read from there

	sized  bool // it leads into a variable, an array member or a block that the function has allocated
	held   bool // it was read from such an object
	result bool // it comes from a call
	varies bool // it has been moved by an amount that is not constant
}

func (o origin) or(p origin) origin {
	return origin{o.direct | p.direct, o.deep | p.deep, o.sized || p.sized, o.held || p.held, o.result || p.result, o.varies || p.varies}
}

// origins returns the origin of each pointer, by ID. Two passes bring nearly all that goes round a loop.
func (j *judge) origins() []origin {
	all := make([]origin, len(j.IR.Values))
	for range 1 + min(len(j.IR.Loops), 1) {
		for _, v := range j.IR.Values {
			if v.Type.Kind == ir.Ptr {
				all[v.ID] = j.originOf(v, all)
			}
		}
	}
	return all
}

func (j *judge) originOf(v *ir.Value, all []origin) (o origin) {
	switch v.Op {
	case ir.OpParam:
		o.direct, o.sized = param(int(v.Int)), j.IR.Decl.Name == "main"
	case ir.OpAlloca:
		o.sized = true
	case ir.OpGlobal:
		o.sized = v.Global.Name != "" // literals go to every function that takes a string
	case ir.OpField:
		o = all[v.Args[0].ID]
		o.sized = o.sized || v.Member.Array && !v.Flexible()
	case ir.OpIndex:
		o = all[v.Args[0].ID]
		o.varies = o.varies || v.Args[1].Op != ir.OpConst
	case ir.OpLoad:
		from := all[v.Args[0].ID]
		o.deep, o.held = from.direct|from.deep, from.sized || from.held
	case ir.OpPhi, ir.OpSelect:
		for _, arg := range v.Args {
			o = o.or(all[arg.ID])
		}
		o.varies = o.varies || v.Op == ir.OpPhi && v.Block.Loop != nil && v.Block.Loop.Header == v.Block
	case ir.OpCall:
		for _, arg := range v.Args[1:] {
			o.direct |= all[arg.ID].direct
		}
		if o.result, o.varies = true, true; v.Callee == nil {
			targets, _ := j.env.Targets(v.ID)
			o.sized = len(targets) == 1 && search.Allocates(j.env.Describe(targets[0]).Model)
		}
	}
	if (v.Op == ir.OpLoad || v.Op == ir.OpCall || v.Op == ir.OpResult) && !j.ScopeAt(v).Dead {
		for _, t := range j.Value(v).Targets() {
			o.sized = o.sized || t.Obj.Kind < regions.Entry && (t.Obj.Global == nil || t.Obj.Global.Name != "") || t.Obj.Input != nil
		}
	}
	return o
}

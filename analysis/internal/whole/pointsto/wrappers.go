package pointsto

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
)

// Limits on cloning, in terms and in levels.
const (
	maxWrapperWeight = 600
	maxFreeWeight    = 24
	maxWrapperDepth  = 6
)

// findWrappers sets the weight of the functions that return what an allocator
// gave them, or free their argument. Each call of one gets its own copy of its
// constraints, and so its own heap objects and releases. That is sound for any function, so a guess will do.
func findWrappers(funcs []*symbol) {
	for range maxWrapperDepth {
		changed := false
		for _, f := range funcs {
			if f.weight == 0 {
				f.weight = wrapperWeight(f)
				changed = changed || f.weight != 0
			}
		}
		if !changed {
			return
		}
	}
}

func wrapperWeight(f *symbol) int {
	weight, allocates, frees := len(f.body.Terms), false, false
	if weight > maxWrapperWeight/3 {
		return 0
	}
	for i := range f.body.Calls {
		call := &f.body.Calls[i]
		callee := f.callee(call)
		if callee != nil {
			weight += callee.weight
		}
		if frees = frees || f.freesParam(call, callee); !call.Returned {
			continue
		}
		// A fixed size marks a constructor. Its objects have one type, so little is gained.
		fixed := slices.ContainsFunc(call.Args, isInteger) && !slices.ContainsFunc(call.Args, isVariableInteger)
		switch {
		case callee == nil:
			allocates = allocates || slices.ContainsFunc(call.Args, isVariableInteger)
		case callee.model != nil:
			allocates = allocates || callee.model.Result.Kind == libc.New && !fixed
		default:
			allocates = allocates || callee.weight != 0 && !fixed
		}
	}
	if f.frees = frees && weight <= maxFreeWeight; !allocates && !f.frees || weight > maxWrapperWeight {
		return 0
	}
	return weight
}

func isInteger(o Operand) bool { return o.Type.Kind == ir.Int }

func isVariableInteger(o Operand) bool { return isInteger(o) && !o.Known }

// mayClone reports whether a call from an instance gets its own copy of f.
func (s *solver) mayClone(f *symbol, from int32) bool {
	if f.weight == 0 || s.cloned > 4*s.size+20000 {
		return false
	}
	for depth := 0; from != noInstance; depth++ {
		if depth == maxWrapperDepth || s.instances[from].fn == f {
			return false
		}
		from = s.instances[from].parent
	}
	return true
}

// freesParam reports whether a call of f is seen to release what a parameter points into.
func (f *symbol) freesParam(call *Call, callee *symbol) bool {
	isParam := func(arg Operand) bool {
		t := arg.Term
		for f.body.Terms[t].Kind == Derived {
			t = f.body.Terms[t].Base
		}
		return t != 0 && arg.Type.Kind == ir.Ptr && slices.ContainsFunc(f.body.Params, func(p Param) bool { return p.Term == t })
	}
	return callee != nil && (callee.frees || callee.model != nil && len(callee.model.Frees) > 0) && slices.ContainsFunc(call.Args, isParam)
}

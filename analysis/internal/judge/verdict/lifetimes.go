package verdict

// This file chooses the targets that may use an object after its end.

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/regions"
)

// A freeing is a call of the program's own that may free what an argument points to, or with deep, what that holds.
type freeing struct {
	call, arg *ir.Value
	deep      bool
}

// noteFrees records what a call may free, also for the callers.
func (s *survey) noteFrees(v *ir.Value, callee Callee) {
	own, theirs := &s.result.Latent, callee.Latent
	if callee.Model != nil {
		for _, arg := range callee.Model.Frees {
			if arg < libc.Indirect {
				theirs.Frees |= param(arg)
			}
		}
	}
	for i, arg := range v.Args[1:] {
		o, direct, deep := s.origins[arg.ID], theirs.Frees&param(i) != 0, theirs.FreesDeep&param(i) != 0
		if direct {
			own.Frees, own.FreesDeep = own.Frees|o.direct, own.FreesDeep|o.deep
		}
		if callee.Size > 0 && (direct || deep && o.sized) {
			s.frees = append(s.frees, freeing{v, arg, !direct})
		}
	}
}

// mayDangle reports whether the function or a callee is seen to free what a pointer leads to,
// or it comes from a callee that hands out a variable. The calls that free it become targets, so that walks step into them.
func (s *survey) mayDangle(v, at *ir.Value) bool {
	o, p := s.origins[v.ID], s.Value(v)
	if s.dangling && (o.result || o.held || o.deep != 0) {
		return true
	}
	if len(s.released)+len(s.frees) == 0 || !s.MayBeFreed(p, at) {
		return false
	}
	dangles := len(s.released) > 0 && (o.sized || slices.ContainsFunc(append(p.Targets(), p), func(t regions.Value) bool { return len(s.released[t.Obj]) > 0 }))
	for _, f := range s.frees {
		if f.call != at && (f.deep && o.held && f.call.Block.Dominates(at.Block) || !f.deep && s.Value(f.arg).Essential().Obj == p.Essential().Obj) {
			s.Likely, dangles = append(s.Likely, f.call), true
		}
	}
	return dangles
}

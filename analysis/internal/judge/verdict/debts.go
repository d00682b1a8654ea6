package verdict

import (
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/run/search"
)

// This file chooses the places at which a run may break a contract.

// addDebts adds to a request the calls and stores that owe a stated count, and the copies that owe a terminator.
func (j *judge) addDebts(req *search.Request) {
	for _, v := range j.IR.Values {
		slot, owes := contract.OwedAt(v)
		if !owes || v.Block == nil || j.ScopeAt(v).Dead || slices.Contains(req.Failed, v.ID) || v.Op == ir.OpCall && j.env.Describe(v.Callee.Symbol).Model != nil {
			continue
		}
		for _, c := range j.env.Claims(slot.Of) {
			switch {
			case !c.Stated || c.Array || c.Form == contract.Denied || c.Form > contract.Ended || slices.Contains(j.Paid, regions.Payment{At: v.ID, Claim: c}):
			case v.Op == ir.OpCall && c.Kind == contract.Param:
				req.Open, req.Likely = append(req.Open, v), append(req.Likely, v)
			case v.Op == ir.OpStore && (c.Slot == slot || c.By.Slot == slot):
				req.Debts = append(req.Debts, search.Debt{At: v, Claim: c})
			}
		}
	}
	for i := range j.Accesses {
		if a := &j.Accesses[i]; req.Mode == search.Plain && a.Write && a.Arg == 0 && !a.Scope.Dead && j.mayCut(a) {
			if c, ok := j.stringAt(a); ok {
				req.Debts = append(req.Debts, search.Debt{At: a.Instr, Claim: c})
			}
		}
	}
	if exit := j.Exit(); exit == nil {
		req.Debts = nil
	} else if req.Debts != nil {
		req.Likely = append(req.Likely, exit)
	}
}

// mayCut reports whether an access copies a string without always copying its terminator.
func (j *judge) mayCut(a *regions.Access) bool {
	m := libc.Lookup(a.Callee)
	if m == nil || m.Wide || m.Params != 3 || len(m.Buffers) == 0 || len(a.Instr.Args) < 4 {
		return false
	}
	size := a.Size.Atom()
	return m.Buffers[0].Content == libc.CopiedText || m.Buffers[0].Content == libc.Copied && size != 0 && j.StringOf(size).Obj != nil
}

// stringAt returns the claim that what an access writes is a string: an array, or a new block that is stored in a slot.
func (j *judge) stringAt(a *regions.Access) (contract.Claim, bool) {
	places := []*ir.Value{a.Addr.Unstepped()}
	if p := a.Ptr.Essential(); p.Obj.Kind == regions.Heap && p.Part == nil {
		places = nil
		for _, v := range j.IR.Values {
			if v.Op == ir.OpStore && v.Args[1].Type.Kind == ir.Ptr && !j.ScopeAt(v).Dead && j.Value(v.Args[1]).Essential().Same(p) {
				places = append(places, v.Args[0])
			}
		}
	}
	for _, place := range places {
		if slot, ok := contract.At(place); ok {
			claims := j.env.Claims(slot.Of)
			if i := slices.IndexFunc(claims, func(c contract.Claim) bool {
				return c.Slot == slot && c.Form == contract.Terminated && c.Unit == 1 && (c.Array || c.Tight)
			}); i >= 0 {
				return claims[i], true
			}
		}
	}
	return contract.Claim{}, false
}

package verdict

import (
	"slices"
	"strconv"
	"strings"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/run/search"
	"fencepost/analysis/internal/sym"
)

// useContracts finds what holds by contract, and then the runs that leave a buffer under contract.
// It comes last, since the prover keeps what it has assumed.
func (j *judge) useContracts() {
	j.given = j.Assume(j.env)
	j.result.Relied, j.result.Paid = j.Relied, j.Paid
	for i, state := range j.States {
		j.result.Accesses[i].Proof, j.result.Accesses[i].Rests = state.Proof, state.Rests
	}
	j.search(j.sizedRequest())
}

// freeRequest returns what is left of a request for buffers of any length, if callers out of sight can bring those.
func (j *judge) freeRequest(req search.Request) search.Request {
	claims := j.env.Claims(string(j.IR.Decl.Symbol))
	req.Mode, req.Wraps, req.Debts, req.Failed = search.Free, nil, nil, slices.Clone(j.result.Fails)
	req.Likely = slices.DeleteFunc(slices.Concat(req.Likely, j.confined), func(v *ir.Value) bool { return v.Op == ir.OpReturn || slices.Contains(req.Failed, v.ID) })
	if len(req.Likely) == 0 || !slices.ContainsFunc(claims, func(c contract.Claim) bool { return c.Tight && c.Kind == contract.Param }) || !j.env.Public() {
		req.Likely = nil
	}
	return req
}

// sizedRequest returns the accesses and calls that may leave a buffer under contract.
func (j *judge) sizedRequest() search.Request {
	req := j.bareRequest()
	req.Mode, req.Failed = search.Sized, slices.Clone(j.result.Fails)
	add := func(v *ir.Value) {
		if !slices.Contains(req.Failed, v.ID) {
			req.Open, req.Likely = append(req.Open, v), append(req.Likely, v)
		}
	}
	for i, state := range j.States {
		a := &j.Accesses[i]
		if state.Status != proof.Open || state.Proof.Done || state.Proof.ByContract || state.Limits == nil {
			continue
		}
		if c, ok := j.given.Claim(a.Ptr); ok && !(c.Form == contract.Terminated && a.Write) {
			add(a.Instr)
			j.result.Latent.Relies = j.result.Latent.Relies || c.Kind != contract.Param
		}
	}
	for _, v := range j.IR.Values {
		if v.Op == ir.OpCall && v.Callee != nil && !j.ScopeAt(v).Dead && j.mayOverrun(v) {
			add(v)
		}
	}
	j.addDebts(&req)
	j.result.Open = j.result.Open || j.result.Latent.Relies
	return req
}

// mayOverrun reports whether a callee may leave a buffer under contract, for want of what this function brings.
func (j *judge) mayOverrun(call *ir.Value) bool {
	callee := j.env.Describe(call.Callee.Symbol)
	if callee.Size == 0 || !callee.Open {
		return false
	}
	k := slices.IndexFunc(j.Settled, func(s proof.Call) bool { return s.At == call.ID })
	unmet := k >= 0 && slices.ContainsFunc(j.Settled[k].Proofs, func(p proof.Proof) bool { return !p.Done && !p.ByContract })
	if callee.Latent.Relies && unmet {
		return true
	}
	for i, arg := range call.Args[1:] {
		if arg.Type.Kind != ir.Ptr || callee.Latent.Uses&param(i) == 0 {
			continue
		}
		if c, ok := j.given.Claim(j.Value(arg)); ok && (unmet && j.mayBreak(k, i) || c.Form != contract.Terminated && callee.Latent.Roams&param(i) != 0) {
			return true
		}
	}
	return false
}

// mayBreak reports whether the contracts leave open what a settled call owes of one argument.
func (j *judge) mayBreak(record, arg int) bool {
	c := j.CallOf(j.Settled[record])
	return slices.ContainsFunc(j.needsOf(c, arg), func(n need) bool { return !j.Settled[record].Proofs[n.index].ByContract })
}

// isBounded reports whether a goal speaks only of members and globals whose stores give them a range.
func (j *judge) isBounded(goal sym.Expr) bool {
	return goal.All(func(a sym.Atom) bool {
		origin := j.OriginOf(a)
		if origin == nil || origin.Cell == nil || origin.Cell.Load == nil {
			return false
		}
		slot, ok := contract.At(origin.Cell.Load.Args[0])
		return ok && slices.ContainsFunc(j.env.Claims(slot.Of), func(c contract.Claim) bool { return c.Slot == slot && c.Form == contract.Bounded && c.Tight })
	})
}

// underContract returns the pointer of an access as one into an object of just the size that its contract gives.
func (j *judge) underContract(access int) (regions.Value, bool) {
	p := j.Accesses[access].Ptr.Essential()
	return p, j.given != nil && j.given.Tighten(p.Obj)
}

// lengthIn returns the length that a run gives its object, which has a name, if that is under contract.
func (j *judge) lengthIn(run *search.Run, name string) (evidence.Binding, bool) {
	if j.given == nil {
		return evidence.Binding{}, false
	}
	c, o := run.Claims[0], run.Fault.Pointer.Object
	if !strings.HasSuffix(name, c.Name) {
		name = c.Name
	}
	by, n := strings.TrimSuffix(name, c.Name)+c.By.Name, o.Size/c.Unit-c.Plus
	switch {
	case c.Form == contract.Terminated:
		by, n = "strlen("+name+")", n-1
	case c.Form == contract.Ended:
		by += " - " + name
	}
	return evidence.Binding{Name: by, Value: strconv.FormatInt(n, 10)}, c.By.Kind != 0 || c.Form == contract.Terminated
}

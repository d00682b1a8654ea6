package search

import (
	"slices"
	"strings"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/solve"
)

// This file looks for runs that break a contract where the first function owes it:
//
//	take(small, 16);                      at a call, if the callee states a count
//	s->count = n + 1;                     at the return, if a store has left a stated count above its block
//	strncpy(t->name, who, sizeof t->name);    or a copy has left a string without its terminator

// Debt is a store or a copy of the first function, and a claim that must hold again when that returns.
type Debt struct {
	At *ir.Value
	contract.Claim
}

// A debt is one that a walk has made.
type debt struct {
	*Debt
	at, size value // where it has written, and for a copy how much
}

// payAtCall looks for a run in which an argument is shorter than its parameter is stated to be.
func (w *walk) payAtCall(v *ir.Value, callee ir.Symbol, args []value) {
	if t := w.byInstr[v]; w.frame != w.first || t == nil || t.found {
		return
	}
	claims := w.claimsOf(string(callee))
	for i := range claims {
		if c := &claims[i]; c.Stated && c.Kind == contract.Param && int(max(c.At, c.By.At)) < len(args) {
			w.pay(c, int(c.At), args[c.At], args[c.By.At])
		}
	}
}

// pay looks for a run in which p lacks the room that a claim gives it, where its sibling is by.
func (w *walk) pay(c *contract.Claim, arg int, p, by value) {
	var count value
	switch {
	case p.obj == nil || p.obj.knownNull() || p.obj.dead || c.By.Kind != 0 && (by.obj != nil) != (c.Form == contract.Ended):
		return
	case c.Unit == 1 && c.Form == contract.Counted && c.By.Kind == 0 && w.holdsString(p):
		return // `const char name[32]` says how long a name may be
	case c.Form == contract.Single:
		count = number(1)
	case c.Form == contract.Ended && by.obj == p.obj:
		count = value{e: w.quotient(by.e.Sub(p.e), c.Unit), taint: by.taint}
	case c.Form != contract.Counted:
		return
	case c.By.Kind != 0:
		count = w.read(by, uint8(8*c.By.Size), !c.By.Unsigned)
	}
	if size := (value{e: count.e.Plus(c.Plus).Times(c.Unit), taint: count.taint}); w.prefer(solve.Cond{E: size.e}) {
		w.touch(access{arg: arg, at: p, size: size, judged: true, owes: c})
	}
}

// noteDebts records what an instruction of the first function has come to owe.
func (w *walk) noteDebts(v *ir.Value) {
	for i := range w.Debts {
		if d := (debt{Debt: &w.Debts[i]}); d.At == v {
			if d.at = w.operand(v.Args[0]); v.Op == ir.OpCall {
				d.at, d.size = w.operand(v.Args[1]), w.read(w.operand(v.Args[3]), v.Args[3].Type.Bits, false)
			}
			w.debts = append(slices.DeleteFunc(w.debts, func(old debt) bool { return old.Debt == d.Debt }), d)
		}
	}
}

// payAtReturn is for the return of the first function.
func (w *walk) payAtReturn() {
	for _, d := range slices.Backward(w.debts) {
		if w.instr, w.first.at = d.At, d.At; d.Form == contract.Terminated {
			w.payTerminator(d)
			continue
		}
		read := func(v contract.Var) value {
			p := value{obj: d.at.obj, e: d.at.e.Plus(v.At - d.At.Args[0].Int)}
			if v.Kind == contract.Global {
				p = value{obj: w.global(ir.Symbol(v.Of), nil)}
			}
			return w.fetch(&p.obj.store, p.e, w.cellFor(v, d.IsPointer(v.Slot)))
		}
		var by value
		if d.By.Kind != 0 {
			by = read(d.By)
		}
		if !slices.ContainsFunc(w.runs, func(r *Run) bool { return r.Script.Goal.Owes == d.Claim }) {
			w.pay(&d.Claim, -1, read(d.Var), by)
		}
	}
}

// payTerminator looks for a run in which a copy has filled its object without a terminator, but for a few bytes that nothing has set.
// That the copy has a limit shows that its source may be as long.
func (w *walk) payTerminator(d debt) {
	const mostUnset = 16
	p, o := d.at, d.at.obj
	limit, sized := end(p)
	unset := limit.Sub(p.e).Sub(d.size.e)
	if !sized || o.dead || o.knownNull() || !unset.IsConst() || unset.Const < 0 || unset.Const > mostUnset || !w.prefer(solve.Below(solve.Lin{}, d.size.e)) {
		return
	}
	if unset.Const > 0 {
		var s stretch
		if w.locate(&s, &o.store, o.writes, p.e.Add(d.size.e)); !o.onHeap || s.wr != nil || s.in != o.base || s.limited || o.escaped {
			return
		}
	}
	length, how := w.span(p, scan{unit: 1, stops: terminator, most: &d.size})
	if how != capped || length.taint < leapt {
		return
	}
	if unset.Const > 0 {
		o.base.writes = append(o.base.writes, write{kind: text, off: p.e.Add(d.size.e), size: unset, bytes: strings.Repeat("x", int(unset.Const))})
	}
	f := fault{access: access{at: p, owes: &d.Claim}, certain: true, conds: []solve.Cond{{}}}
	w.remember(func() int64 { return bit(w.pursue(f)) })
}

// holdsString reports whether p leads to a text that is only as long as it needs to be.
func (w *walk) holdsString(p value) bool {
	_, constant := w.constantText(p, 1)
	return p.obj.constant && constant || p.obj.input || p.obj.claim != nil && p.obj.claim.Form == contract.Terminated
}

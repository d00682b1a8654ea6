package verdict

import (
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/run/search"
	"fencepost/analysis/internal/sym"
)

// A cause is what a finding is about, so that it is not told twice.
type cause struct {
	object *regions.Object
	goal   sym.Expr
	scope  *ranges.Scope
}

// add records a finding, unless an earlier one has the same cause.
func (j *judge) add(f Finding, c cause) {
	// All accesses at fixed offsets share the fault of an allocation that is too small.
	if c.object != nil && c.object.Kind == regions.Heap && c.goal.IsConst() && !f.Below && f.Operand.Arg < 0 && !f.Operand.Known {
		c.goal = sym.Expr{}
	}
	for i, old := range j.causes {
		earlier := &j.result.Findings[i]
		if earlier.Problem != f.Problem || earlier.OnlyIfOpen != f.OnlyIfOpen || old.object != c.object || old.object == nil {
			continue
		}
		// The string that an overrun has left says nothing new.
		if earlier.Write && f.Unterminated() && old.scope.ID <= c.scope.ID {
			return
		}
		if !old.goal.Equal(c.goal) || !old.scope.Dominates(c.scope) {
			continue
		}
		// Constant subscripts are slips of their own, and a write says more than the read beside it.
		if c.goal.IsConst() && f.Operand.Known || f.Write && !earlier.Write && old.scope == c.scope && f.At-earlier.At < sameStatement {
			continue
		}
		return
	}
	j.causes, j.result.Findings = append(j.causes, c), append(j.result.Findings, f)
}

// sameStatement is how many lines of LLVM text a read and a write may be apart to be told together.
const sameStatement = 12

// overrun returns what the prover can say of access i passing the limit l through the pointer p, whatever the values are.
func (j *judge) overrun(i int, l proof.Limit, p regions.Value, verdict Verdict) Finding {
	a := &j.Accesses[i]
	o := j.operandOf(a, l, p)
	f := Finding{
		Site: proof.SiteOf(a), Verdict: verdict, Access: i, Callee: a.Callee, Object: j.Limited(a, l, p), Below: l.Below,
		Operand: j.worded(o), Remedy: j.accessRemedy(a, o, p),
	}
	j.sides(&f, o, j.States[i].Limits, a.Scope)
	start := p.E
	if l.Subscript != nil || l.Part {
		start = j.StartOf(a, l)
	}
	words := j.WordingAt(a.Instr)
	f.Offset, f.Bytes = j.exactly(words, start, a.Scope), j.exactly(words, a.Size, a.Scope)
	if n := f.Object.ElemSize; n > 0 && f.Offset != "" {
		f.Index = j.exactly(words, proof.Floor(j.Unwrapped(start), n), a.Scope)
	}
	if value := j.exactly(words, o.value, a.Scope); o.Known && isNumber(value) {
		f.Operand.Value = value
	}
	return f
}

// exactly returns e as a number if it has only one value in s, else as C; or "" if no reader could use it.
func (j *judge) exactly(words regions.Wording, e sym.Expr, s *ranges.Scope) string {
	if !e.Valid() {
		return ""
	}
	if r := j.World.Bounds(e, s); r.Lo == r.Hi {
		e = r.Lo.Expr()
	}
	if _, fits := j.Unwrapped(e).Const.Int64(); !fits {
		return ""
	}
	return words.Text(e)
}

// deadFailures returns the accesses that are proved to fail when they are reached, and seem never to be.
func (j *judge) deadFailures() []*ir.Value {
	req := j.bareRequest()
	for i, state := range j.States {
		if v := j.Accesses[i].Instr; state.Status == proof.Outside {
			req.Likely, req.Failed = append(req.Likely, v), append(req.Failed, v.ID)
		}
	}
	if req.Likely == nil {
		return nil
	}
	return search.Dead(req)
}

// reportProved reports access i if the prover shows that it fails whenever it runs.
func (j *judge) reportProved(i int) {
	a, state := &j.Accesses[i], j.States[i]
	if j.reportFreed(i) || state.Status != proof.Outside {
		return
	}
	l, p := state.Limits[0], a.Ptr.Essential()
	if targets := p.Targets(); len(targets) > 0 && l.Subscript == nil && !l.Part {
		p = targets[0]
	}
	f := j.overrun(i, l, p, OutOfBounds)
	excess := p.E.Add(a.Size).Sub(p.Obj.After)
	if l.Below {
		excess = p.E.Neg()
	}
	if n, fixed := j.World.Bounds(excess, a.Scope).Hi.Int64(); fixed && n > 0 && n < search.Far && p.Member() == nil && l.Subscript == nil {
		f.setExcess(n)
	} else if n, fixed := excess.Int64(); fixed && n > 0 && p.Member() == nil {
		f.setExcess(n)
	}
	f.ByOne = f.ByOne || j.ByOne(i, l.Below) && f.Callee == ""
	j.result.Fails = append(j.result.Fails, a.Instr.ID)
	j.add(f, cause{p.Obj, l.Goal, a.Scope})
}

// setExcess records by how many bytes at most the access leaves its bound.
func (f *Finding) setExcess(n int64) {
	if f.ByOne = n <= max(f.Object.ElemSize, 1); !f.Below && f.Object.Storage != evidence.Member {
		f.Excess = n
	}
}

// hint records that only a parameter keeps access i, whose object is known, from being proved.
func (j *judge) hint(i int) {
	a, limits := &j.Accesses[i], j.States[i].Limits
	l := limits[0]
	if l.Tacit {
		return
	}
	p := a.Ptr.Essential()
	o := j.operandOf(a, l, p)
	f := Finding{
		Site: proof.SiteOf(a), Verdict: Conditional, Access: i, Callee: a.Callee, OnlyIfOpen: true,
		Object: j.Limited(a, l, p), Below: l.Below, Operand: j.worded(o),
	}
	if j.sides(&f, o, limits, a.Scope); o.Known && f.Operand.Max != "" && f.Object.Bytes != "" && !o.value.IsConst() {
		f.Remedy = j.accessRemedy(a, o, p)
		// One check of a parameter serves the whole function.
		j.add(f, cause{p.Obj, sym.Expr{Terms: l.Goal.Terms}, j.World.Scope(0)})
	}
}

func isNumber(text string) bool {
	return text != "" && !slices.ContainsFunc([]byte(text), func(c byte) bool { return c != '-' && (c < '0' || c > '9') })
}

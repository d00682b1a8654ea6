package main

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"fencepost/analysis/internal/drive/program"
	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/flow"
)

// gatherer finds the claims about one function, and the LLVM instructions that they are about.
type gatherer struct {
	program.Examined
	scope
	from     *llvm.Func
	instrs   map[ir.Loc]*llvm.Instr
	blockOf  map[ir.Loc]int
	bypassed []bool // by block
	claims   []*claim
}

// scope says which claims of a program are gathered.
type scope struct {
	program   *program.Program
	contracts contractIndex
	brief     bool // only contracts and accesses
	trial     bool // see owed.go
}

func gather(e program.Examined, f *llvm.Func, s scope) []*claim {
	body, err := f.Parse()
	if err != nil {
		panic(err) // it has been lowered
	}
	defer body.Release()
	g := &gatherer{Examined: e, scope: s, from: f, instrs: map[ir.Loc]*llvm.Instr{}, blockOf: map[ir.Loc]int{}, bypassed: bypassed(body)}
	if e.Dead {
		g.add(claim{kind: unreachable, subject: "the function"})
		return g.claims
	}
	for i, b := range body.Blocks {
		for j := range b.Instrs {
			g.instrs[b.Instrs[j].Loc], g.blockOf[b.Instrs[j].Loc] = &b.Instrs[j], i
		}
	}
	// At one instruction, the checks run in this order.
	g.assumptions()
	if g.trial {
		g.owed()
		g.rounds(body)
	}
	g.accesses()
	if !g.brief {
		g.deadCode()
		g.wholeProgram()
		g.ranges()
	}
	for _, b := range body.Blocks {
		for _, in := range b.Instrs {
			if in.Flags&ir.NoSignedWrap != 0 && operators[in.Op] != 0 && in.Type.Kind == llvm.Integer && in.Type.Bits <= 64 {
				g.add(claim{kind: noOverflow, at: in.Loc})
			}
		}
	}
	slices.SortStableFunc(g.claims, func(a, b *claim) int { return int(a.at - b.at) })
	return g.claims
}

// bypassed finds the blocks that only pass on and test a truth value. The analysis
// leads the edges that bring a constant around them, and so speaks only of the other edges.
func bypassed(body *llvm.Body) []bool {
	found, labels := make([]bool, len(body.Blocks)), map[int32]bool{}
	computes := func(in llvm.Instr) bool {
		return in.Op == ir.OpCall && calleeName(&in) != "llvm.expect" ||
			!slices.Contains([]ir.Op{ir.OpCall, ir.OpZExt, ir.OpSExt, ir.OpXor, ir.OpCmp, ir.OpJump, ir.OpBranch}, in.Op)
	}
	for i, b := range body.Blocks {
		if phi := &b.Instrs[0]; phi.Op == ir.OpPhi && !slices.ContainsFunc(b.Instrs[1:], computes) {
			found[i] = phi.Type.Bits == 1 || slices.ContainsFunc(phi.Labels, func(label int32) bool { return labels[label] })
			labels[b.Label] = found[i]
		}
	}
	return found
}

func (g *gatherer) add(c claim) {
	c.position, c.function = g.from.Pos(c.at), g.from.Decl.Name
	g.claims = append(g.claims, &c)
}

// instruction returns the LLVM instruction that v stands for, or nil if lowering made v up.
func (g *gatherer) instruction(v *ir.Value) *llvm.Instr {
	in := g.instrs[v.Loc]
	switch {
	case in == nil || g.bypassed[g.blockOf[v.Loc]]:
		return nil
	case in.Op == v.Op, in.Op == llvm.OpGEP && (v.Op == ir.OpField || v.Op == ir.OpIndex):
		return in
	}
	return nil
}

// result returns the instruction whose result is v, or nil.
func (g *gatherer) result(v *ir.Value) *llvm.Instr {
	in := g.instruction(v)
	if in == nil || in.Result < 0 || len(in.Labels) > 0 && in.Op != ir.OpPhi {
		return nil
	}
	if v.Type.Kind == ir.Ptr && in.Type.Kind != llvm.Pointer || v.Type.Kind == ir.Int && (in.Type.Kind != llvm.Integer || in.Type.Bits != int(v.Type.Bits)) {
		return nil
	}
	// A constant expression among the operands is lowered first, at the same place.
	for _, later := range v.Block.Values[slices.Index(v.Block.Values, v)+1:] {
		if later.Loc != v.Loc {
			break
		}
		if later.Op == v.Op {
			return nil
		}
	}
	return in
}

func (g *gatherer) accesses() {
	order := map[bool]int{true: 1}
	// The parts of an aggregate share a site.
	worst := map[proof.Site]verdict.Verdict{}
	for i, a := range g.Result.Accesses {
		worst[a.Site] = max(worst[a.Site], g.Verdicts[i])
	}
	// Reads come first: the size of a write may be the length of a string that is read.
	accesses := slices.Clone(g.Result.Accesses)
	slices.SortStableFunc(accesses, func(a, b verdict.Access) int { return cmp.Compare(order[a.Write], order[b.Write]) })
	for _, a := range accesses {
		v, open := worst[a.Site]
		if delete(worst, a.Site); !open || v > verdict.ByContract && !g.trial {
			continue
		}
		c := claim{kind: safeAccess, at: a.At, arg: a.Arg, write: a.Write, subject: "the read"}
		if a.Write {
			c.subject = "the write"
		}
		if in := g.instrs[a.At]; in.Op == ir.OpCall && !isTransfer(in) && byValue(in) == nil {
			c.kind, c.library, c.subject = safeArgument, true, fmt.Sprintf("%s through argument %d of %s", c.subject, a.Arg+1, calleeName(in))
		}
		switch {
		case v == verdict.Unreachable:
			c.kind = unreachable
		case v == verdict.ByContract:
			c.kind = byContract
		case v > verdict.ByContract:
			c.kind = unproved
		}
		g.add(c)
	}
}

// deadCode claims the first instruction of each block that never runs.
func (g *gatherer) deadCode() {
	first := map[int]ir.Loc{}
	note := func(at ir.Loc) {
		if b := g.blockOf[at]; first[b] == 0 || at < first[b] {
			first[b] = at
		}
	}
	for _, b := range g.IR.Blocks {
		// The prover is asked once, after the guard of the block has come into force.
		asked, never := false, false
		for _, v := range b.Values {
			if v.Op == ir.OpPhi || g.instruction(v) == nil {
				continue
			}
			if never, asked = never || g.Inspector.Never(v, !asked), true; never {
				note(v.Loc)
			}
		}
	}
	for _, at := range slices.Sorted(maps.Values(first)) {
		g.add(claim{kind: unreachable, at: at, subject: "the code"})
	}
}

func (g *gatherer) wholeProgram() {
	type key struct {
		value *ir.Value
		facet flow.Facet
		r     flow.Range
	}
	seen := map[key]bool{}
	for i, node := range g.Result.Flow.Nodes {
		var c claim
		var v *ir.Value
		switch {
		case node.Facet > flow.After:
			continue
		case node.Source == flow.Param:
			v = g.IR.Params[node.Index]
			c.param, c.subject = int(node.Index), fmt.Sprintf("parameter %d", node.Index+1)
		case node.Source == flow.Load || node.Source == flow.Result:
			if v = g.IR.Values[node.At]; g.result(v) == nil {
				continue
			}
			c.at, c.subject = v.Loc, describe(v)
		default:
			continue
		}
		r, isRoom := g.Bounds(i), node.Facet >= flow.Before
		k := key{v, node.Facet, r}
		if seen[k] || isRoom && v.Type.Kind != ir.Ptr || !isRoom && v.Type.Kind != ir.Int {
			continue
		}
		seen[k] = true
		c.within = sym.Everything
		if r.Min != flow.Unbounded.Min {
			c.within.Lo = sym.I(r.Min)
		}
		if r.Max != flow.Unbounded.Max {
			c.within.Hi = sym.I(r.Max)
		}
		if isRoom {
			// A pointer with no room to count is null or not set, and a run cannot tell the latter.
			if c.kind, c.after = programRoom, node.Facet == flow.After; c.within.Lo.Finite() && r.Min <= r.Max {
				g.add(c)
			}
			continue
		}
		c.kind, c.signed = programRange, node.Facet == flow.Signed
		machine := sym.Machine(int(v.Type.Bits), c.signed)
		if c.within = c.within.Meet(machine); c.within != machine {
			g.add(c)
		}
	}
}

// ranges claims the bounds of each result, and of each variable where it is read.
func (g *gatherer) ranges() {
	add := func(v *ir.Value, declared *ir.CType, next *ir.Value, at ir.Loc, subject string) {
		if g.Inspector.Never(next, false) {
			return
		}
		r, signed := g.Inspector.Range(v, declared, next)
		trivial := sym.Machine(int(v.Type.Bits), signed)
		if at == v.Loc && (v.Op == ir.OpZExt || v.Op == ir.OpSExt && signed) {
			trivial = sym.Machine(int(v.Args[0].Type.Bits), v.Op == ir.OpSExt)
		}
		if r != trivial {
			g.add(claim{kind: valueRange, at: at, within: r, signed: signed, subject: subject})
		}
	}
	for _, b := range g.IR.Blocks {
		for i, v := range b.Values {
			if v.Type.Kind == ir.Int && g.result(v) != nil {
				add(v, nil, b.Values[i+1], v.Loc, describe(v))
			}
		}
	}
	for _, u := range g.IR.Uses {
		if !u.Write && u.Value.Type.Kind == ir.Int && u.Next != nil {
			add(u.Value, u.Var.Type, u.Next, u.Loc, "'"+u.Var.Name+"'")
		}
	}
}

func describe(v *ir.Value) string {
	switch {
	case v.Op == ir.OpLoad:
		return "the loaded value"
	case v.Callee != nil:
		return "the result of " + v.Callee.Name
	}
	return "the result of the " + v.Op.String()
}

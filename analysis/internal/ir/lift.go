package ir

// Lifting replaces the loads and stores of scalar variables by SSA values, after
// Cytron et al., "Efficiently Computing Static Single Assignment Form and the
// Control Dependence Graph". A phi is placed only where its variable is live, so
// the locals of one case of a huge switch cost nothing in the others.
//
// It needs ordered blocks with their dominators.

import "slices"

// variable is an alloca that may be lifted.
type variable struct {
	alloca *Value
	typ    Type
	pinned bool     // it must stay in memory
	stores int      // how many assignments it has
	defs   []*Block // the blocks that assign it
	reads  []*Block // the blocks that read it before they assign it
	value  *Value   // at the point that renaming has reached

	undefined *Value
}

// Scalar offers an alloca that holds one value of type t for lifting.
func (b *Builder) Scalar(alloca *Value, t Type) {
	n := len(b.variables)
	b.variables = slices.Grow(b.variables, 1)[:n+1]
	x := &b.variables[n]
	*x = variable{alloca: alloca, typ: t, defs: x.defs[:0], reads: x.reads[:0]}
}

// Declare marks the point from which a variable's value is indeterminate again.
// It leaves no trace in the finished function.
func (b *Builder) Declare(in *Block, alloca *Value) { b.Value(in, OpUndef, Type{}, alloca) }

type lifter struct {
	*Builder
	blocks []*Block
	slots  []*variable // by ID of an alloca
	phis   [][]placedPhi
}

type placedPhi struct {
	phi *Value
	of  *variable
}

func (b *Builder) lift(blocks []*Block) {
	l := lifter{Builder: b, blocks: blocks, slots: make([]*variable, b.nValues), phis: make([][]placedPhi, len(blocks))}
	for i := range b.variables {
		l.slots[b.variables[i].alloca.ID] = &b.variables[i]
	}
	l.survey()
	l.placePhis()
	// Renaming adds at most one undefined value for each variable.
	b.forward = append(b.forward[:0], make([]*Value, b.nValues+len(b.variables))...)
	l.rename()
	l.dropTrivialPhis()
}

// survey finds where the variables are read and assigned, and rules out those
// that are used in any other way.
func (l *lifter) survey() {
	returnsTwice := false
	for _, c := range l.blocks {
		for _, v := range c.Values {
			returnsTwice = returnsTwice || v.Flags&ReturnsTwice != 0
			for i, a := range v.Args {
				if x := l.slots[a.ID]; x != nil {
					x.note(v, i)
				}
			}
		}
	}
	for i := range l.variables {
		x := &l.variables[i]
		// A longjmp is an edge that the graph lacks: only a variable with one value is safe from it.
		if x.pinned || returnsTwice && (x.stores != 1 || len(x.defs) != 1 || x.defs[0] != l.blocks[0]) {
			x.pinned = true
			l.slots[x.alloca.ID] = nil
		}
	}
}

// note records that the variable's address is argument arg of v.
func (x *variable) note(v *Value, arg int) {
	c := v.Block
	endsWith := func(list []*Block) bool { return len(list) > 0 && list[len(list)-1] == c }
	switch {
	case arg != 0 || v.Flags&(Volatile|Access) != 0:
		x.pinned = true
	case v.Op == OpLoad && v.Type == x.typ:
		if !endsWith(x.defs) && !endsWith(x.reads) {
			x.reads = append(x.reads, c)
		}
	case v.Op == OpStore && v.Args[1].Type == x.typ, v.Op == OpUndef:
		if v.Op == OpStore {
			x.stores++
		}
		if !endsWith(x.defs) {
			x.defs = append(x.defs, c)
		}
	default:
		x.pinned = true
	}
	if x.typ.Kind == Other && v.Op != OpUndef && v.Size != x.alloca.Size {
		x.pinned = true
	}
}

// needsPhis is false if every read sees the same assignment.
func (x *variable) needsPhis() bool {
	if x.pinned || len(x.defs) == 0 {
		return false
	}
	return slices.ContainsFunc(x.reads, func(c *Block) bool {
		return len(x.defs) > 1 || c == x.defs[0] || !x.defs[0].Dominates(c)
	})
}

// frontiers returns the dominance frontier of each block.
func frontiers(blocks []*Block) [][]*Block {
	df := make([][]*Block, len(blocks))
	first := make([]*Block, len(blocks)) // most frontiers have one member
	for i := range df {
		df[i] = first[i : i : i+1]
	}
	for _, join := range blocks {
		for _, c := range join.Preds {
			for ; c != join.Idom; c = c.Idom {
				f := df[c.Index]
				if len(f) > 0 && f[len(f)-1] == join {
					break
				}
				df[c.Index] = append(f, join)
			}
		}
	}
	return df
}

func (l *lifter) placePhis() {
	df := frontiers(l.blocks)
	marks := make([]struct{ assigns, live, merged *variable }, len(l.blocks))
	var work []*Block
	pop := func() *Block {
		c := work[len(work)-1]
		work = work[:len(work)-1]
		return c
	}
	for i := range l.variables {
		x := &l.variables[i]
		if !x.needsPhis() {
			continue
		}
		for _, c := range x.defs {
			marks[c.Index].assigns = x
		}
		for _, c := range x.reads {
			marks[c.Index].live = x
		}
		for work = append(work, x.reads...); len(work) > 0; {
			for _, p := range pop().Preds {
				if m := &marks[p.Index]; m.live != x && m.assigns != x {
					m.live = x
					work = append(work, p)
				}
			}
		}
		for work = append(work, x.defs...); len(work) > 0; {
			for _, join := range df[pop().Index] {
				if m := &marks[join.Index]; m.live == x && m.merged != x {
					m.merged = x
					l.addPhi(join, x)
					work = append(work, join)
				}
			}
		}
	}
}

func (l *lifter) addPhi(c *Block, x *variable) {
	phi := l.Value(nil, OpPhi, x.typ)
	phi.Block, phi.Var = c, x.alloca.Var
	phi.Args = append(phi.Args, make([]*Value, len(c.Preds))...)
	if phi.Var != nil && phi.Var.Type != nil && phi.Var.Type.Kind == CUnsigned {
		phi.Flags = Unsigned
	}
	l.phis[c.Index] = append(l.phis[c.Index], placedPhi{phi, x})
}

func (l *lifter) current(x *variable) *Value {
	if x.value != nil {
		return x.value
	}
	// Each variable gets its own, or a test of one would bound the others.
	if x.undefined == nil {
		x.undefined = l.Value(nil, OpUndef, x.typ)
	}
	return x.undefined
}

// assignment is an entry of the log that restores values on leaving a dominator subtree.
type assignment struct {
	of     *variable
	before *Value
	in     *Block
}

func (l *lifter) rename() {
	type inlet struct {
		to   *Block
		pred int
	}
	inlets := make([][]inlet, len(l.blocks))
	for _, c := range l.blocks {
		if len(l.phis[c.Index]) > 0 {
			for i, p := range c.Preds {
				inlets[p.Index] = append(inlets[p.Index], inlet{c, i})
			}
		}
	}
	var log []assignment
	var kept []*Value
	for _, c := range l.blocks {
		for len(log) > 0 && !log[len(log)-1].in.Dominates(c) {
			a := log[len(log)-1]
			a.of.value, log = a.before, log[:len(log)-1]
		}
		kept, log = l.renameBlock(c, kept[:0], log)
		c.Values = append(c.Values[:0], kept...)
		for _, in := range inlets[c.Index] {
			for _, p := range l.phis[in.to.Index] {
				p.phi.Args[in.pred] = l.current(p.of)
			}
		}
	}
}

// renameBlock appends to kept the values that stay in c, and to log its assignments.
func (l *lifter) renameBlock(c *Block, kept []*Value, log []assignment) ([]*Value, []assignment) {
	assign := func(x *variable, v *Value) {
		log = append(log, assignment{x, x.value, c})
		x.value = v
	}
	for _, p := range l.phis[c.Index] {
		kept = append(kept, p.phi)
		assign(p.of, p.phi)
	}
	waiting := len(l.uses) // the first use that has no Next yet
	for _, v := range c.Values {
		x := l.slots[v.ID]
		if v.Op == OpLoad || v.Op == OpStore || v.Op == OpUndef {
			x = l.slots[v.Args[0].ID]
		}
		switch {
		case x == nil && v.Op != OpUndef:
			kept = append(kept, v)
			for ; waiting < len(l.uses); waiting++ {
				l.uses[waiting].Next = v
			}
			continue
		case x == nil || v.Op == OpAlloca:
			continue
		case v.Op == OpUndef:
			assign(x, nil)
			continue
		case v.Op == OpStore:
			assign(x, l.resolve(v.Args[1]))
		default:
			// Only code that is not in SSA form can store a load before it is made.
			if l.resolve(l.current(x)) == v {
				assign(x, nil)
			}
			l.forward[v.ID] = l.current(x)
		}
		if x.alloca.Var != nil {
			l.uses = append(l.uses, Use{Loc: v.Loc, Var: x.alloca.Var, Value: l.current(x), Block: c, Write: v.Op == OpStore})
		}
	}
	return kept, log
}

// resolve returns the value that stands for v after lifting.
func (b *Builder) resolve(v *Value) *Value {
	end := v
	for b.forward[end.ID] != nil {
		end = b.forward[end.ID]
	}
	for v != end {
		v, b.forward[v.ID] = b.forward[v.ID], end
	}
	return end
}

// dropTrivialPhis removes the phis that merge one value with itself.
func (l *lifter) dropTrivialPhis() {
	trivial := func(v *Value) bool {
		if v.Op != OpPhi {
			return false
		}
		var only *Value
		for _, a := range v.Args {
			if a = l.resolve(a); a != v && a != only {
				if only != nil {
					return false
				}
				only = a
			}
		}
		l.forward[v.ID] = only
		return only != nil
	}
	for changed := true; changed; {
		changed = false
		for _, c := range l.blocks {
			n := len(c.Values)
			c.Values = slices.DeleteFunc(c.Values, trivial)
			changed = changed || len(c.Values) != n
		}
	}
}

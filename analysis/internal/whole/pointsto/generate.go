package pointsto

import (
	"cmp"
	"slices"

	"fencepost/analysis/internal/base/codec"
	"fencepost/analysis/internal/ir"
)

// Generate returns the constraints of a function. They depend on its body alone.
func Generate(fn *ir.Func) *Constraints {
	g := generator{
		c:       &Constraints{Terms: []Term{{}}, Values: make([]int32, len(fn.Values)), Variadic: fn.Decl.Variadic, Assembled: fn.Assembled},
		state:   make([]valueState, len(fn.Values)),
		pointer: fn.Target.Pointer,
		terms:   map[Term]int32{},
		steps:   map[Step]int32{},
		symbols: map[ir.Symbol]int32{},
	}
	g.markUses(fn)
	for _, p := range fn.Params {
		param := Param{Term: g.term(p), Type: p.Type}
		if p.Flags&ir.ByValue != 0 {
			param.ByValue = max(p.Size, 1)
		}
		g.c.Params = append(g.c.Params, param)
	}
	returns := returning(fn)
	for _, b := range fn.Blocks {
		unfelt := Doomed
		if returns[b.Index] {
			unfelt = Felt
		}
		for _, v := range b.Values {
			g.instruction(v, unfelt)
		}
	}
	for _, v := range fn.Values {
		if v != nil && v.Type.Kind == ir.Ptr {
			g.term(v)
		}
	}
	g.finish()
	g.c.Hash = codec.Hash(g.c)
	return g.c
}

type generator struct {
	c       *Constraints
	state   []valueState
	pointer int64
	terms   map[Term]int32
	steps   map[Step]int32
	symbols map[ir.Symbol]int32
	phis    []*ir.Value // that have a term, but no edges yet
}

type valueState struct {
	done    bool
	flows   bool // it is used as more than an address
	repeats bool // it is the next value of the pointer that it is computed from
}

// returning marks the blocks from which the function may return.
func returning(fn *ir.Func) []bool {
	marks := make([]bool, len(fn.Blocks))
	var work []*ir.Block
	for _, b := range fn.Blocks {
		if b.Values[len(b.Values)-1].Op == ir.OpReturn {
			work = append(work, b)
		}
	}
	for len(work) > 0 {
		b := work[len(work)-1]
		work = work[:len(work)-1]
		if !marks[b.Index] {
			marks[b.Index] = true
			work = append(work, b.Preds...)
		}
	}
	return marks
}

func (g *generator) markUses(fn *ir.Func) {
	for _, b := range fn.Blocks {
		for _, v := range b.Values {
			handed := v.Args
			switch v.Op {
			case ir.OpLoad, ir.OpCopy, ir.OpFill, ir.OpField, ir.OpIndex, ir.OpCmp:
				continue
			case ir.OpStore:
				handed = v.Args[1:]
				if next := v.Args[1]; next.Op == ir.OpIndex && next.Args[0].Op == ir.OpLoad && next.Args[0].Args[0] == v.Args[0] {
					g.state[next.ID].repeats = true
				}
			}
			for _, arg := range handed {
				g.state[arg.ID].flows = true
				if v.Op == ir.OpPhi && arg.Op == ir.OpIndex && arg.Args[0].Op == ir.OpPhi && arg.Block != nil && arg.Block.Loop != nil {
					g.state[arg.ID].repeats = true
				}
			}
		}
	}
}

func (g *generator) instruction(v *ir.Value, unfelt Unfelt) {
	c := g.c
	if v.Type.Kind == ir.Ptr {
		g.term(v) // in order, so that the recursion stays shallow
	}
	switch v.Op {
	case ir.OpLoad:
		c.Loads = append(c.Loads, g.access(v, v.Type, Felt))
	case ir.OpStore:
		store := g.access(v, v.Args[1].Type, unfelt)
		store.Value, store.Zero = g.term(v.Args[1]), isZero(v.Args[1])
		c.Stores = append(c.Stores, store)
	case ir.OpCopy, ir.OpFill:
		block := Block{At: v.ID, To: g.term(v.Args[0]), Length: g.operand(v.Args[2]), Fill: v.Op == ir.OpFill}
		block.Unfelt = g.unfelt(block.To, unfelt)
		if block.Fill {
			block.Zero = isZero(v.Args[1])
		} else {
			block.From = g.term(v.Args[1])
		}
		block.Length.Term = 0
		c.Blocks = append(c.Blocks, block)
	case ir.OpCall, ir.OpClobber:
		g.call(v, unfelt)
	case ir.OpReturn:
		c.Return, c.ReturnType = g.union(v.Args...), ir.Type{Kind: ir.Other}
		if len(v.Args) == 1 {
			c.ReturnType = v.Args[0].Type
		}
	case ir.OpPtrToInt:
	default:
		g.expose(v)
	}
	if v.Op == ir.OpStore || v.Op == ir.OpCall || v.Op == ir.OpClobber || v.Op == ir.OpReturn {
		g.expose(v)
	}
}

// expose notes the pointers that v uses as integers. Comparing or subtracting
// two pointers tells nothing from which a third could be made.
func (g *generator) expose(v *ir.Value) {
	if v.Op == ir.OpCmp || isDifference(v) {
		return
	}
	for _, arg := range v.Args {
		if arg.Op == ir.OpPtrToInt {
			if t := g.term(arg); t != 0 {
				g.c.Exposed = append(g.c.Exposed, t)
			}
		}
	}
}

func isZero(v *ir.Value) bool { return v.Op == ir.OpConst && v.Int == 0 }

func isDifference(v *ir.Value) bool {
	return v.Op == ir.OpSub && v.Flags&ir.PointerDifference != 0
}

func (g *generator) access(v *ir.Value, t ir.Type, unfelt Unfelt) Access {
	addr := g.term(v.Args[0])
	return Access{
		At: v.ID, Addr: addr, Size: int32(min(v.Size, 1<<30)), Type: t,
		Volatile: v.Flags&ir.Volatile != 0, Unfelt: g.unfelt(addr, unfelt),
	}
}

func (g *generator) unfelt(addr int32, otherwise Unfelt) Unfelt {
	t := g.c.Terms[addr]
	for t.Kind == Derived {
		t = g.c.Terms[t.Base]
	}
	if t.Kind == Local || t.Kind == Chars {
		return Private
	}
	return otherwise
}

func (g *generator) call(v *ir.Value, unfelt Unfelt) {
	call := Call{At: v.ID, Type: v.Type, Twice: v.Flags&ir.ReturnsTwice != 0, Unfelt: unfelt}
	args := v.Args
	if v.Op == ir.OpCall {
		if v.Callee != nil {
			call.Callee = g.named(v.Callee.Symbol)
		} else {
			call.Callee = g.term(args[0])
		}
		args = args[1:]
	}
	call.Args = make([]Operand, len(args))
	for i, arg := range args {
		call.Args[i] = g.operand(arg)
	}
	g.c.Calls, g.c.Catches = append(g.c.Calls, call), g.c.Catches || call.Twice
}

// finish adds what could not be known until every use had been seen.
func (g *generator) finish() {
	c := g.c
	for len(g.phis) > 0 {
		phi := g.phis[len(g.phis)-1]
		g.phis = g.phis[:len(g.phis)-1]
		for _, arg := range phi.Args {
			g.edge(g.term(arg), c.Values[phi.ID])
		}
	}
	for i := range c.Loads {
		c.Loads[i].Value = c.Values[c.Loads[i].At]
	}
	c.Loads = slices.DeleteFunc(c.Loads, func(a Access) bool { return a.Value == 0 && a.Type.Kind == ir.Other })
	for i := range c.Calls {
		c.Calls[i].Result = c.Values[c.Calls[i].At]
	}
	slices.SortFunc(c.Loads, func(a, b Access) int { return cmp.Compare(a.At, b.At) })
	slices.SortFunc(c.Calls, func(a, b Call) int { return cmp.Compare(a.At, b.At) })
	slices.SortFunc(c.Edges, func(a, b Edge) int { return cmp.Or(cmp.Compare(a.To, b.To), cmp.Compare(a.From, b.From)) })
	c.Edges = slices.Compact(c.Edges)
	if c.ReturnType.Kind == ir.Ptr {
		c.markReturned()
	}
}

// markReturned finds the calls whose result the function may return, also by
// way of another call, as in `return strcpy(malloc(n), s)`.
func (c *Constraints) markReturned() {
	callOf := map[int32]*Call{}
	for i := range c.Calls {
		callOf[c.Calls[i].Result] = &c.Calls[i]
	}
	seen := make([]bool, len(c.Terms))
	for work := []int32{c.Return}; len(work) > 0; {
		t := work[len(work)-1]
		work = work[:len(work)-1]
		if t == 0 || seen[t] {
			continue
		}
		seen[t] = true
		work = append(work, c.Terms[t].Base)
		i, _ := slices.BinarySearchFunc(c.Edges, t, func(e Edge, t int32) int { return cmp.Compare(e.To, t) })
		for ; i < len(c.Edges) && c.Edges[i].To == t; i++ {
			work = append(work, c.Edges[i].From)
		}
		if call := callOf[t]; call != nil && call.Type.Kind == ir.Ptr {
			call.Returned = true
			if len(call.Args) > 0 {
				work = append(work, call.Args[0].Term)
			}
		}
	}
}

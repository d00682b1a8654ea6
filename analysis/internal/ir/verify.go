package ir

import (
	"errors"
	"fmt"
	"slices"
)

// Verify checks that a function keeps the promises of this package's types.
func Verify(f *Func) error {
	c := checker{fn: f, place: make([]int, len(f.Values))}
	if len(f.Blocks) == 0 {
		c.fail("it has no blocks")
	}
	for i, v := range f.Values {
		if int(v.ID) != i {
			c.fail("value %d has ID %d", i, v.ID)
		}
	}
	for i, b := range f.Blocks {
		if b.Index != i || len(b.Values) == 0 {
			c.fail("block %d is empty or has Index %d", i, b.Index)
		}
		for j, v := range b.Values {
			if !c.owns(v) || v.Block != b {
				c.fail("%s in %s is not listed or names another block", v, b)
				continue
			}
			c.place[v.ID] = j + 1
		}
	}
	if c.errs == nil {
		c.graph()
		for _, b := range f.Blocks {
			c.block(b)
		}
		c.uses()
	}
	return errors.Join(c.errs...)
}

type checker struct {
	fn    *Func
	place []int // by ID: the position in its block, from 1
	errs  []error
}

func (c *checker) fail(format string, args ...any) {
	const enough = 10
	if len(c.errs) < enough {
		c.errs = append(c.errs, fmt.Errorf("%s: %s", c.fn.Decl.Name, fmt.Sprintf(format, args...)))
	}
}

func (c *checker) owns(v *Value) bool {
	return v != nil && int(v.ID) < len(c.fn.Values) && c.fn.Values[v.ID] == v
}

// graph checks the edges, the dominator tree and the loops.
func (c *checker) graph() {
	edges := map[[2]*Block]int{}
	returns := 0
	for _, b := range c.fn.Blocks {
		if entry := b.Index == 0; entry != (b.Idom == nil) || entry != (len(b.Preds) == 0) {
			c.fail("%s: only the entry lacks a dominator and predecessors", b)
			return
		}
		for _, p := range b.Preds {
			edges[[2]*Block{p, b}]--
			if !b.Idom.Dominates(p) || !b.Idom.Dominates(b) {
				c.fail("%s can be reached around its dominator", b)
			}
		}
		for _, s := range b.Succs {
			edges[[2]*Block{b, s}]++
			if s.Index <= b.Index && (s.Loop == nil || s.Loop.Header != s || !s.Loop.Contains(b)) {
				c.fail("the edge from %s back to %s closes no loop", b, s)
			}
			for l := s.Loop; l != nil && !l.Contains(b); l = l.Parent {
				if l.Header != s && !l.Irreducible {
					c.fail("%s enters the loop of %s from the side", b, l.Header)
				}
			}
		}
		if b.Values[len(b.Values)-1].Op == OpReturn {
			returns++
		}
	}
	for e, n := range edges {
		if n != 0 {
			c.fail("Succs of %s and Preds of %s disagree", e[0], e[1])
		}
	}
	if returns > 1 {
		c.fail("%d blocks return", returns)
	}
	for _, l := range c.fn.Loops {
		if len(l.Blocks) == 0 || l.Blocks[0] != l.Header || l.Parent != nil && l.Parent.Header.Index >= l.Header.Index {
			c.fail("the loop of %s is out of order", l.Header)
		}
	}
}

func (c *checker) block(b *Block) {
	end := b.Values[len(b.Values)-1]
	n := len(b.Succs)
	if end.Op == OpBranch && n != 2 || (end.Op == OpReturn || end.Op == OpUnreachable) != (n == 0) {
		c.fail("%s ends in %s and has %d successors", b, end.Op, n)
	}
	guarded := end.Op == OpBranch || end.Op == OpSwitch
	for _, s := range b.Succs {
		if sigma := s.Values[0]; guarded != (sigma.Op == OpSigma) ||
			guarded && (len(s.Preds) != 1 || !slices.Equal(sigma.Args, end.Args)) {
			c.fail("the sigma of %s does not fit the end of %s", s, b)
		}
	}
	for i, v := range b.Values {
		if v.Op <= OpFunc || (v.Op >= OpJump) != (v == end) || i > 0 && (v.Op == OpSigma || v.Op == OpPhi && b.Values[i-1].Op != OpPhi) {
			c.fail("%s %s is out of place in %s", v.Op, v, b)
		}
		if slices.Contains(v.Args, nil) || !wellTyped(v) {
			c.fail("%s %s in %s is ill-typed", v.Op, v, b)
			continue
		}
		for j, a := range v.Args {
			at := v
			if v.Op == OpPhi {
				at = b.Preds[j].Values[len(b.Preds[j].Values)-1]
			}
			if !c.available(a, at) {
				c.fail("%s is not defined on every path to %s", a, v.Definition())
			}
		}
	}
}

// available reports whether v is defined whenever control is just before at.
func (c *checker) available(v, at *Value) bool {
	switch {
	case !c.owns(v):
		return false
	case v.Block == nil:
		return v.Op <= OpFunc
	case v.Block == at.Block:
		return c.place[v.ID] > 0 && c.place[v.ID] < c.place[at.ID]
	default:
		return c.place[v.ID] > 0 && v.Block.Dominates(at.Block)
	}
}

func (c *checker) uses() {
	for _, u := range c.fn.Uses {
		if u.Var == nil || !c.owns(u.Next) || u.Next.Block != u.Block || !c.available(u.Value, u.Next) {
			c.fail("the use of a variable at %d is inconsistent", u.Loc)
		}
	}
}

func wellTyped(v *Value) bool {
	args := v.Args
	are := func(kinds ...Kind) bool {
		return slices.EqualFunc(args, kinds, func(a *Value, k Kind) bool { return a.Type.Kind == k })
	}
	like := func(list []*Value) bool {
		return !slices.ContainsFunc(list, func(a *Value) bool { return a.Type != v.Type })
	}
	truth := Type{Int, 1}
	switch v.Op {
	case OpAlloca:
		return v.Type.Kind == Ptr && (are() || are(Int))
	case OpLoad:
		return are(Ptr) && v.Type.Kind != Void
	case OpStore:
		return len(args) == 2 && args[0].Type.Kind == Ptr && args[1].Type.Kind != Void
	case OpCopy:
		return are(Ptr, Ptr, Int)
	case OpFill:
		return are(Ptr, Int, Int)
	case OpField:
		return are(Ptr) && like(args) && v.Member != nil
	case OpIndex:
		return are(Ptr, Int) && like(args[:1]) && args[1].Type.Bits == v.Type.Bits
	case OpAdd, OpSub, OpMul, OpSDiv, OpUDiv, OpSRem, OpURem, OpShl, OpLShr, OpAShr, OpAnd, OpOr, OpXor:
		return are(Int, Int) && like(args)
	case OpTrunc:
		return are(Int) && v.Type.Kind == Int && v.Type.Bits < args[0].Type.Bits
	case OpZExt, OpSExt:
		return are(Int) && v.Type.Kind == Int && v.Type.Bits > args[0].Type.Bits
	case OpPtrToInt:
		return are(Ptr) && v.Type.Kind == Int
	case OpIntToPtr:
		return are(Int) && v.Type.Kind == Ptr
	case OpCmp:
		return (are(Int, Int) || are(Ptr, Ptr)) && args[0].Type == args[1].Type && v.Type == truth
	case OpSelect:
		return len(args) == 3 && args[0].Type == truth && like(args[1:])
	case OpPhi:
		return len(args) == len(v.Block.Preds) && like(args) && merges(v)
	case OpSigma, OpSwitch:
		return are(Int)
	case OpBranch:
		return are(Int) && args[0].Type == truth
	case OpCall:
		return len(args) > 0 && args[0].Type.Kind == Ptr && (v.Callee == nil || v.Callee == args[0].Callee)
	case OpResult:
		return len(args) == 1 && args[0].Op == OpCall
	default:
		return true
	}
}

// merges reports whether a phi has two different arguments besides itself.
func merges(phi *Value) bool {
	i := slices.IndexFunc(phi.Args, func(a *Value) bool { return a != phi })
	return i >= 0 && slices.ContainsFunc(phi.Args, func(a *Value) bool { return a != phi && a != phi.Args[i] })
}

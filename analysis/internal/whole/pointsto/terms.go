package pointsto

import (
	"slices"
	"strings"

	"fencepost/analysis/internal/ir"
)

// term returns the term of a value, or 0 if it cannot hold an address. Values
// that are no pointers get one only when they are handed on.
func (g *generator) term(v *ir.Value) int32 {
	if !g.state[v.ID].done {
		g.state[v.ID].done = true
		g.c.Values[v.ID] = g.makeTerm(v)
	}
	return g.c.Values[v.ID]
}

func (g *generator) makeTerm(v *ir.Value) int32 {
	if v.Type.Kind == ir.Int && v.Type.Bits == 1 || isDifference(v) {
		return 0
	}
	switch v.Op {
	case ir.OpConst, ir.OpNull, ir.OpUndef:
		return 0
	case ir.OpParam:
		if v.Flags&ir.ByValue != 0 {
			return g.fresh(Local)
		}
		return g.fresh(Merged)
	case ir.OpLoad, ir.OpCall, ir.OpClobber:
		return g.fresh(Merged)
	case ir.OpPhi:
		g.phis = append(g.phis, v)
		return g.fresh(Merged)
	case ir.OpGlobal:
		if isText(v.Global) {
			return g.shared(Term{Kind: Literal})
		}
		return g.named(v.Global.Symbol)
	case ir.OpFunc:
		return g.named(v.Callee.Symbol)
	case ir.OpAlloca:
		if v.Var != nil && isChars(v.Var.Type) {
			return g.fresh(Chars)
		}
		return g.fresh(Local)
	case ir.OpField:
		return g.field(v)
	case ir.OpIndex:
		return g.join(g.index(v), g.rebased(v.Args[1]))
	case ir.OpIntToPtr:
		// An integer keeps the object of a pointer, but no proof holds it to its member.
		return g.derive(g.fromInteger(v.Args[0]), Step{Kind: Unbind})
	case ir.OpSigma, ir.OpResult, ir.OpPtrToInt, ir.OpTrunc, ir.OpZExt, ir.OpSExt:
		return g.term(v.Args[0])
	case ir.OpSelect:
		return g.union(v.Args[1:]...)
	}
	if g.losesAddress(v) {
		return 0
	}
	t := g.derive(g.union(v.Args...), Step{Kind: Blur})
	if v.Type.Kind == ir.Ptr && t == 0 {
		return g.shared(Term{Kind: Device})
	}
	return t
}

// losesAddress reports whether v is arithmetic too narrow to give an address.
// A pointer that is cast from such pieces is a forged one.
func (g *generator) losesAddress(v *ir.Value) bool {
	return v.Op != ir.OpOpaque && v.Type.Kind == ir.Int && int64(v.Type.Bits) < 8*g.pointer
}

func (g *generator) fresh(kind TermKind) int32 {
	g.c.Terms = append(g.c.Terms, Term{Kind: kind})
	return int32(len(g.c.Terms) - 1)
}

func (g *generator) shared(t Term) int32 { return intern(g.terms, &g.c.Terms, t) }

func (g *generator) named(s ir.Symbol) int32 {
	return g.shared(Term{Kind: Named, Arg: intern(g.symbols, &g.c.Symbols, s)})
}

// intern returns the place of x in list, and appends it if it is new.
func intern[T comparable](index map[T]int32, list *[]T, x T) int32 {
	i, found := index[x]
	if !found {
		i = int32(len(*list))
		index[x], *list = i, append(*list, x)
	}
	return i
}

func (g *generator) derive(base int32, step Step) int32 {
	t := g.c.Terms[base]
	if base == 0 || t.Kind == Chars || t.Kind >= Literal ||
		t.Kind == Derived && g.c.Steps[t.Arg].Kind == Blur {
		return base
	}
	return g.shared(Term{Kind: Derived, Base: base, Arg: intern(g.steps, &g.c.Steps, step)})
}

func (g *generator) edge(from, to int32) {
	if from != 0 && from != to {
		g.c.Edges = append(g.c.Edges, Edge{from, to})
	}
}

func (g *generator) union(values ...*ir.Value) int32 {
	var result int32
	for _, v := range values {
		result = g.join(result, g.term(v))
	}
	return result
}

func (g *generator) join(a, b int32) int32 {
	if a == 0 || b == 0 || a == b {
		return max(a, b)
	}
	t := g.fresh(Merged)
	g.edge(a, t)
	g.edge(b, t)
	return t
}

func (g *generator) field(v *ir.Value) int32 {
	step := Step{Kind: Field, Bytes: v.Int, Flows: g.state[v.ID].flows}
	if m := v.Member; m != nil {
		step.Whole, step.Trailing = m.StructSize, m.Trailing
		if m.Array {
			step.Array = max(v.Size, 1)
		}
	}
	return g.derive(g.term(v.Args[0]), step)
}

func (g *generator) index(v *ir.Value) int32 {
	from, count, state := v.Args[0], v.Args[1], g.state[v.ID]
	if from.Op == ir.OpNull {
		return g.fromInteger(count)
	}
	base := g.term(from)
	if size := v.Int * v.Size; from.Op == ir.OpGlobal && v.Int > 1 && size < from.Global.Size && !isArray(from.Global.Type) {
		// Clang leaves out the selection of a global's first member.
		base = g.derive(base, Step{Kind: Field, Array: size})
	}
	switch {
	case v.Size == 0 || count.Op == ir.OpConst && count.Int == 0:
		return base
	case v.Size < 0 || v.Size > near:
		return g.derive(base, Step{Kind: Blur})
	case count.Op != ir.OpConst || count.Int > near/v.Size || count.Int < -near/v.Size:
		return g.derive(base, Step{Kind: Stride, Bytes: v.Size * divisor(count, 4)})
	case state.repeats:
		return g.derive(base, Step{Kind: Stride, Bytes: v.Size * max(count.Int, -count.Int)})
	}
	return g.derive(base, Step{Kind: Move, Bytes: v.Size * count.Int, Flows: state.flows})
}

// rebased returns where a pointer may get to by a count that is a difference of pointers.
// `p += grown - old` takes it to the new block.
func (g *generator) rebased(count *ir.Value) int32 {
	var to int32
	if p, _ := count.Difference(); p != nil {
		to = g.term(p)
	}
	if to == 0 {
		return 0
	}
	return g.shared(Term{Kind: Derived, Base: to, Arg: intern(g.steps, &g.c.Steps, Step{Kind: Rebase})})
}

// fromInteger returns the term of a pointer that is made from x.
func (g *generator) fromInteger(x *ir.Value) int32 {
	switch {
	case x.Op == ir.OpConst && x.Int == 0:
		return 0
	case isAddress(x, 8):
		return g.term(x)
	case x.Op == ir.OpConst && !isToken(x.Int):
		return g.shared(Term{Kind: Device})
	case x.Op == ir.OpConst, int64(x.Type.Bits) < 8*g.pointer, x.Op == ir.OpZExt, x.Op == ir.OpSExt:
		return g.join(g.term(x), g.shared(Term{Kind: Token}))
	}
	return g.join(g.term(x), g.shared(Term{Kind: Forged}))
}

// isToken reports whether a constant pointer is a marker, as SIG_IGN is, more likely than an address.
func isToken(address int64) bool { return -4096 < address && address < 4096 }

// isAddress reports whether x is visibly a pointer, moved or aligned.
func isAddress(x *ir.Value, depth int) bool {
	switch {
	case depth == 0 || isDifference(x):
		return false
	case x.Op == ir.OpAdd:
		return isAddress(x.Args[0], depth-1) != isAddress(x.Args[1], depth-1)
	case x.Op == ir.OpSub, x.Op == ir.OpAnd, x.Op == ir.OpOr:
		return isAddress(x.Args[0], depth-1) && !isAddress(x.Args[1], depth-1)
	}
	return x.Op == ir.OpPtrToInt && x.Args[0].Op != ir.OpNull
}

// divisor returns a small positive number that divides x. Only a power of two
// survives a wrap.
func divisor(x *ir.Value, depth int) int64 {
	const most = 1 << 12
	var d int64
	switch {
	case x.Op == ir.OpConst && x.Int == 0:
		return most
	case x.Op == ir.OpConst && x.Int > -most && x.Int < most:
		return max(x.Int, -x.Int)
	case x.Op == ir.OpConst:
		return gcd(x.Int%most, most)
	case depth == 0:
		return 1
	case x.Op == ir.OpSExt:
		return divisor(x.Args[0], depth-1)
	case x.Op == ir.OpMul:
		d = divisor(x.Args[0], depth-1) * divisor(x.Args[1], depth-1)
	case x.Op == ir.OpAdd, x.Op == ir.OpSub:
		d = gcd(divisor(x.Args[0], depth-1), divisor(x.Args[1], depth-1))
	default:
		return 1
	}
	return gcd(d, most)
}

func (g *generator) operand(v *ir.Value) Operand {
	o := Operand{Term: g.term(v), Type: v.Type, Int: 1}
	switch {
	case v.Op == ir.OpConst || v.Op == ir.OpNull:
		o.Known, o.Int = true, v.Int
	case v.Type.Kind == ir.Int:
		o.Int, o.Sum = divisor(v, 4), addsHeader(v, 3)
	case v.Type.Kind == ir.Ptr:
		if v = v.Unstepped(); v.Op == ir.OpGlobal && isText(v.Global) {
			o.Known = true
			if init := v.Global.Init; len(init) > 0 && strings.Contains(init[0].Bytes, "%") {
				o.Text = init[0].Bytes
			}
		}
	}
	return o
}

func addsHeader(v *ir.Value, depth int) bool {
	const leastHeader = 3 // less is room for a terminator
	return depth > 0 && (v.Op == ir.OpAdd || v.Op == ir.OpSub || v.Op == ir.OpZExt || v.Op == ir.OpSExt) && slices.ContainsFunc(v.Args, func(x *ir.Value) bool {
		return v.Op == ir.OpAdd && x.Op == ir.OpConst && x.Int >= leastHeader || addsHeader(x, depth-1)
	})
}

// isText reports whether g is a string literal. They are all one object, since
// none is written and none holds an address.
func isText(g *ir.Global) bool {
	return g.Name == "" && g.Constant && g.Defined &&
		(g.Size == 1 || len(g.Init) == 1 && g.Init[0].Offset == 0 && g.Init[0].Bytes != "" && g.Init[0].Size+1 >= g.Size)
}

func isArray(t *ir.CType) bool { return t != nil && t.Kind == ir.CArray }

func isChars(t *ir.CType) bool { return isArray(t) && t.Elem != nil && t.Elem.Size == 1 }

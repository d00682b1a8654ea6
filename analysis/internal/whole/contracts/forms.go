package contracts

import (
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/sym"
)

// forms gives each integer and address of a function a polynomial over leaves. All reads of one place are one leaf.
type forms struct {
	fn     *ir.Func
	exprs  []sym.Expr // by ID
	known  []bool
	leaves []*leaf // by atom
	reads  map[read]sym.Atom
}

// A leaf is a value that is no sum or product of others.
type leaf struct {
	atom  sym.Atom
	value *ir.Value
	place
}

// A place is a slot, in one struct if it is a member. Its Kind is zero for any other memory.
type place struct {
	contract.Var
	base  uint64 // the hash of the struct's address
	ctype *ir.CType
}

type read struct {
	address uint64
	size    int64 // 0 for the length of the string there
}

func newForms(fn *ir.Func) *forms {
	n := len(fn.Values)
	return &forms{fn: fn, exprs: make([]sym.Expr, n), known: make([]bool, n), leaves: []*leaf{nil}, reads: map[read]sym.Atom{}}
}

// beside reports whether one contract can speak of both places.
func (p *place) beside(q *place) bool {
	return p.Kind != 0 && p.Kind == q.Kind && p.Slot != q.Slot && (p.Kind == contract.Global || p.Of == q.Of && p.base == q.base)
}

func (p *place) isPointer() bool { return p.ctype != nil && p.ctype.Kind == ir.CPointer }

func (p *place) isInteger() bool {
	return p.ctype != nil && (p.ctype.Kind == ir.CSigned || p.ctype.Kind == ir.CUnsigned)
}

// unit returns the size of what a pointer or an array holds.
func (p *place) unit() int64 {
	if p.ctype == nil || p.ctype.Elem == nil {
		return 1
	}
	return max(p.ctype.Elem.Size, 1)
}

func typed(slot contract.Slot, name string, t *ir.CType) place {
	if t == nil {
		return place{}
	}
	return place{Var: contract.Var{Slot: slot, Name: name, Size: t.Size, Unsigned: t.Kind == ir.CUnsigned, Array: t.Kind == ir.CArray}, ctype: t}
}

// placeAt returns the member or the global at an address.
func (f *forms) placeAt(addr *ir.Value) place {
	switch slot, ok := contract.At(addr); {
	case !ok:
		return place{}
	case slot.Kind == contract.Global:
		return typed(slot, addr.Global.Name, addr.Global.Type)
	default:
		p := typed(slot, addr.Member.Name, addr.Member.Type)
		p.base = f.of(addr.Args[0]).Hash()
		return p
	}
}

func (f *forms) newLeaf(v *ir.Value, p place) sym.Expr {
	if len(f.leaves) >= int(sym.MaxAtom) {
		return sym.Invalid
	}
	f.leaves = append(f.leaves, &leaf{sym.Atom(len(f.leaves)), v, p})
	return f.leaves[len(f.leaves)-1].atom.Expr()
}

// shared returns the one leaf of all that read the same.
func (f *forms) shared(v, addr *ir.Value, size int64, p place) sym.Expr {
	key := read{f.of(addr).Hash(), size}
	if f.reads[key] == 0 {
		e := f.newLeaf(v, p)
		f.reads[key] = e.Atom()
		return e
	}
	return f.reads[key].Expr()
}

func (f *forms) of(v *ir.Value) sym.Expr {
	if !f.known[v.ID] {
		f.exprs[v.ID], f.known[v.ID] = sym.Invalid, true
		if f.exprs[v.ID] = f.compute(v); !f.exprs[v.ID].Valid() {
			f.exprs[v.ID] = f.newLeaf(v, place{})
		}
	}
	return f.exprs[v.ID]
}

func (f *forms) compute(v *ir.Value) sym.Expr {
	switch v.Op {
	case ir.OpConst:
		return sym.N(v.Int)
	case ir.OpNull:
		return sym.Expr{}
	case ir.OpParam:
		if v.Var != nil && v.Flags&ir.ByValue == 0 {
			return f.newLeaf(v, typed(contract.OfParam(f.fn, v), v.Var.Name, v.Var.Type))
		}
	case ir.OpLoad:
		p := f.placeAt(v.Args[0])
		if p.Size != v.Size || p.Array {
			p = place{}
		}
		return f.shared(v, v.Args[0], v.Size, p)
	case ir.OpCall:
		if m := modelOf(v); m != nil && m.Result.Min == m.Result.Max && m.Result.Min != nil && m.Result.Min.Op == libc.Len && v.Type.Kind == ir.Int {
			return f.shared(v, v.Args[1], 0, place{})
		}
	case ir.OpField:
		return f.of(v.Args[0]).Plus(v.Int)
	case ir.OpIndex:
		return sym.Combine(1, f.of(v.Args[0]), v.Size, f.of(v.Args[1]))
	case ir.OpTrunc, ir.OpZExt, ir.OpSExt, ir.OpPtrToInt, ir.OpIntToPtr:
		return f.of(v.Args[0])
	case ir.OpAdd:
		return f.of(v.Args[0]).Add(f.of(v.Args[1]))
	case ir.OpSub:
		return f.of(v.Args[0]).Sub(f.of(v.Args[1]))
	case ir.OpMul:
		return f.of(v.Args[0]).Mul(f.of(v.Args[1]))
	case ir.OpShl:
		if by := v.Args[1]; by.Op == ir.OpConst && by.Int >= 0 && by.Int < 32 {
			return f.of(v.Args[0]).Times(1 << by.Int)
		}
	case ir.OpPhi, ir.OpSelect:
		if v.Type.Kind == ir.Ptr {
			return f.merged(v)
		}
	}
	return sym.Invalid
}

// merged returns a pointer that has one source on all paths as that source, plus a leaf if it has been moved.
func (f *forms) merged(v *ir.Value) sym.Expr {
	f.exprs[v.ID] = f.newLeaf(v, place{})
	own := f.exprs[v.ID]
	source, moved := f.source(v)
	switch {
	case source == nil:
		return own
	case moved:
		return f.of(source).Add(own)
	}
	return f.of(source)
}

// source returns the value that a pointer is a step from, or nil if that depends on the path.
func (f *forms) source(v *ir.Value) (source *ir.Value, moved bool) {
	const most = 48
	for work, i := []*ir.Value{v}, 0; i < len(work); i++ {
		v, from := work[i], []*ir.Value(nil)
		switch v.Op {
		case ir.OpNull, ir.OpUndef:
		case ir.OpPhi:
			from = v.Args
		case ir.OpSelect:
			from = v.Args[1:]
		case ir.OpField, ir.OpIndex:
			from, moved = v.Args[:1], true
		default:
			if source != nil && !f.of(source).Equal(f.of(v)) {
				return nil, false
			}
			source = v
		}
		for _, arg := range from {
			if !slices.Contains(work, arg) {
				work = append(work, arg)
			}
		}
		if len(work) > most {
			return nil, false
		}
	}
	return source, moved
}

// split returns the leaf that a pointer is a step from, and that step in bytes. The leaf is nil if there is none.
func (f *forms) split(p *ir.Value) (*leaf, sym.Expr) {
	source, _ := f.source(p)
	if source == nil {
		return nil, sym.Invalid
	}
	return f.leafOf(f.of(source)), f.of(p).Sub(f.of(source))
}

// leafOf returns the leaf that e is, or nil.
func (f *forms) leafOf(e sym.Expr) *leaf { return f.leaves[e.Atom()] }

// siblings returns the leaves that e adds and that stand beside p.
func (f *forms) siblings(e sym.Expr, p *place) (found []*leaf) {
	for _, t := range e.Terms {
		if l := f.leaves[t.Of.Atom()]; l != nil && t.Coef > 0 && p.beside(&l.place) {
			found = append(found, l)
		}
	}
	return found
}

// A test says that E is at least zero, or with differs, that it is not zero.
type test struct {
	sym.Expr
	differs bool
	cmp     *ir.Value
}

// testsOf returns what the start of a block says.
func (f *forms) testsOf(b *ir.Block) []test {
	sigma := b.Values[0]
	if sigma.Op != ir.OpSigma || sigma.Args[0].Op != ir.OpCmp || len(sigma.Cases) != 1 {
		return nil
	}
	return f.outcome(sigma.Args[0], sigma.Flags&ir.Negated != 0)
}

// outcome returns what a comparison says if it holds, or if it does not.
func (f *forms) outcome(cmp *ir.Value, holds bool) []test {
	gap := f.of(cmp.Args[1]).Sub(f.of(cmp.Args[0]))
	switch cmp.Pred {
	case ir.EQ, ir.NE:
		differs := holds == (cmp.Pred == ir.NE)
		return []test{{gap, differs, cmp}, {gap.Neg(), differs, cmp}}
	case ir.SLT, ir.ULT:
		gap = gap.Plus(-1)
	case ir.SGT, ir.UGT:
		gap = gap.Neg().Plus(-1)
	case ir.SGE, ir.UGE:
		gap = gap.Neg()
	}
	if !holds {
		gap = gap.Neg().Plus(-1)
	}
	return []test{{gap, false, cmp}}
}

// guards returns the nearest tests that hold in a block.
func (f *forms) guards(b *ir.Block) (tests []test) {
	const most, farthest = 24, 96
	for n := 0; b != nil && len(tests) < most && n < farthest; b, n = b.Idom, n+1 {
		tests = append(tests, f.testsOf(b)...)
	}
	return tests
}

// modelOf returns the library's model of a call, or nil.
func modelOf(call *ir.Value) *libc.Model {
	if call.Callee == nil {
		return nil
	}
	if m := libc.Lookup(string(call.Callee.Symbol)); m != nil && len(call.Args) > m.Params {
		return m
	}
	return nil
}

// quantity returns a size of a model that the integer arguments decide, or an invalid one.
func (f *forms) quantity(call *ir.Value, e *libc.Expr) sym.Expr {
	switch {
	case e == nil:
	case e.Op == libc.Const:
		return sym.N(e.N)
	case e.Op == libc.Arg || e.Op == libc.SignedArg:
		return f.of(call.Args[1+e.N])
	case e.Op == libc.Add:
		return f.quantity(call, e.X).Add(f.quantity(call, e.Y))
	case e.Op == libc.Mul:
		return f.quantity(call, e.X).Mul(f.quantity(call, e.Y))
	case e.Op == libc.Max && e.Y.Op == libc.Const:
		return f.quantity(call, e.X)
	}
	return sym.Invalid
}

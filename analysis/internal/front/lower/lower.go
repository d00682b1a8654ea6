// Package lower turns a function of LLVM's IR into one of package ir.
//
// Besides translating, it restores what clang folded away and the analyses
// need: which loads and stores the user wrote as accesses, and which member or
// row of a global a constant address stands for.
package lower

import (
	"fmt"
	"strings"
	"sync"

	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
)

// origin says how the user came by an address.
type origin uint8

const (
	written  origin = iota // with [], * or ->
	named                  // it is a variable, or a `.` field of one
	plumbing               // clang made it up, for an initialiser or va_arg
	holder                 // what it holds is plumbing, as in a field of a va_list
)

// local is a lowered LLVM value.
type local struct {
	value  *ir.Value
	parts  []*ir.Value // the scalars of an aggregate; then value may be nil
	origin origin
	region int32 // of the block that defines it
	inner  bool  // it addresses a part of an object, and other parts follow

	bitField bool // it is a word with a new value of one bit-field merged in
	scaled   bool // it is a product that the user did not write

	pointee *ir.CType // what the debug info says it points to
}

type lowering struct {
	*ir.Builder
	from *llvm.Func
	body *llvm.Body
	text Source
	fn   *ir.Func

	pointer, size ir.Type

	locals []local
	blocks []block
	labels []int32 // by local: one more than the block that it names

	at      *ir.Block
	region  int32
	instr   *llvm.Instr
	phis    []pendingPhi
	returns []exit
	members map[memberKey]*ir.Member
}

// malformed unwinds the lowering of a function that no clang would write.
type malformed string

var lowerings = sync.Pool{New: func() any { return new(lowering) }}

// Func lowers a function, lifts its variables, splits its edges and orders its
// blocks. It is safe for concurrent use.
func Func(f *llvm.Func, text Source) (fn *ir.Func, err error) {
	body, err := f.Parse()
	if err != nil {
		return nil, err
	}
	defer body.Release()
	defer func() {
		switch r := recover().(type) {
		case nil:
		case malformed:
			fn, err = nil, fmt.Errorf("malformed LLVM IR in %s: %s", f.Decl.Name, r)
		default:
			panic(r)
		}
	}()

	target := f.Module().Target
	width := uint8(8 * target.Pointer)
	l := lowerings.Get().(*lowering)
	*l = lowering{
		Builder: ir.NewBuilder(), from: f, body: body, text: text,
		fn:      &ir.Func{Decl: f.Decl, Target: target, Result: f.Result},
		pointer: ir.Type{Kind: ir.Ptr, Bits: width}, size: ir.Type{Kind: ir.Int, Bits: width},
		locals: zeroed(l.locals, body.Locals), labels: zeroed(l.labels, body.Locals), blocks: zeroed(l.blocks, len(body.Blocks)),
		phis: l.phis[:0],
	}
	l.params()
	l.graph()
	fn = l.fn
	l.Finish(fn)
	l.from, l.text, l.fn = nil, nil, nil
	lowerings.Put(l)
	return fn, nil
}

func zeroed[T any](s []T, n int) []T { return append(s[:0], make([]T, n)...) }

var (
	void  = ir.Type{}
	truth = ir.Type{Kind: ir.Int, Bits: 1}
	other = ir.Type{Kind: ir.Other}
)

func (l *lowering) typeOf(t *llvm.Type) ir.Type {
	switch {
	case t.Kind == llvm.Void:
		return void
	case t.Kind == llvm.Pointer:
		return l.pointer
	case t.Kind == llvm.Integer && t.Bits <= 64:
		return ir.Type{Kind: ir.Int, Bits: uint8(t.Bits)}
	case t.IsFloat():
		return ir.Type{Kind: ir.Other, Bits: uint8(t.Bits)}
	default:
		return other
	}
}

func (l *lowering) params() {
	for i, p := range l.body.Params {
		v := l.Value(nil, ir.OpParam, l.typeOf(p.Type))
		v.Int, v.Size, v.Loc = int64(i), p.Size, 1
		if p.ByValue {
			v.Flags = ir.ByValue
		}
		// An ordinary pointer parameter is stored in a variable before it is used.
		l.locals[p.Local] = local{value: v, origin: named}
		l.fn.Params = append(l.fn.Params, v)
	}
}

// emit appends a value to the current block.
func (l *lowering) emit(op ir.Op, t ir.Type, args ...*ir.Value) *ir.Value {
	v := l.Value(l.at, op, t, args...)
	v.Loc = l.instr.Loc
	return v
}

// operand lowers an operand that is not used as an address in any special way.
func (l *lowering) operand(o *llvm.Operand) local { return l.operandFor(o, use{role: asValue}) }

func (l *lowering) operandFor(o *llvm.Operand, u use) local {
	if o.Kind == llvm.Local {
		x := l.locals[o.Int]
		switch {
		case (x.value != nil || x.parts != nil) && (x.region == 0 || x.region == l.region):
			return x
		case o.Type == nil:
			return local{value: l.Undef(other)}
		default:
			return local{value: l.Undef(l.typeOf(o.Type))} // dead code uses a value of other code
		}
	}
	t := l.typeOf(o.Type)
	switch {
	case o.Kind == llvm.Undefined:
		return local{value: l.Undef(t)}
	case t.Kind == ir.Int && (o.Kind == llvm.Number || o.Kind == llvm.Zero):
		return local{value: l.Const(t, o.Int)}
	case t.Kind == ir.Ptr && o.Kind == llvm.Zero:
		return local{value: l.Null(t)}
	case t.IsFloat() && (o.Kind == llvm.Float || o.Kind == llvm.Zero):
		v := l.emit(ir.OpOpaque, t)
		v.Float, v.Int = ir.FConst, o.Int
		return local{value: v}
	}
	if sym, offset := o.Constant(); sym != nil && sym.Global != nil {
		return l.global(o, sym, offset, u)
	}
	switch o.Kind {
	case llvm.Address:
		return local{value: l.Builder.Func(l.pointer, o.Symbol.Decl)}
	case llvm.Expression:
		return l.compute(o.Expr)
	case llvm.Composite:
		return local{value: l.emit(ir.OpOpaque, t, l.values(o.Expr.Args)...)}
	default:
		return local{value: l.emit(ir.OpOpaque, t)}
	}
}

// value lowers an operand to one value of its type.
func (l *lowering) value(o *llvm.Operand) *ir.Value { return l.valueFor(o, use{role: asValue}) }

func (l *lowering) valueFor(o *llvm.Operand, u use) *ir.Value {
	v := l.whole(l.operandFor(o, u))
	if o.Type == nil {
		return v
	}
	return l.convert(v, l.typeOf(o.Type))
}

func (l *lowering) values(operands []llvm.Operand) []*ir.Value {
	values := make([]*ir.Value, len(operands))
	for i := range operands {
		values[i] = l.value(&operands[i])
	}
	return values
}

// address lowers an operand that must be a pointer.
func (l *lowering) address(o *llvm.Operand, u use) local {
	x := l.operandFor(o, u)
	x.value = l.convert(l.whole(x), l.pointer)
	return x
}

// convert gives v the type t, which it lacks if it is untracked or the result of an unknown instruction.
func (l *lowering) convert(v *ir.Value, t ir.Type) *ir.Value {
	if t == void {
		panic(malformed("a value has no type"))
	}
	if v.Type == t {
		return v
	}
	return l.emit(ir.OpOpaque, t, v)
}

// resize extends or truncates an integer.
func (l *lowering) resize(v *ir.Value, t ir.Type, extend ir.Op) *ir.Value {
	switch {
	case v.Type == t || v.Type.Kind != ir.Int:
		return l.convert(v, t)
	case v.Op == ir.OpConst && v.Type != truth && (v.Int >= 0 || extend == ir.OpSExt):
		return l.Const(t, v.Int)
	case v.Type.Bits > t.Bits:
		return l.emit(ir.OpTrunc, t, v)
	default:
		return l.emit(extend, t, v)
	}
}

// statement lowers an instruction that does not end its block.
func (l *lowering) statement(in *llvm.Instr) {
	l.instr = in
	var x local
	switch in.Op {
	case ir.OpAlloca:
		x = l.alloca(in)
	case ir.OpLoad:
		x = l.load(in)
	case ir.OpStore:
		l.store(in)
	case llvm.OpExchange:
		x = l.exchange(in)
	case llvm.OpDeclare:
		l.declare(in)
	case ir.OpCall:
		x = l.call(in)
	case ir.OpClobber:
		if read, ok := l.flashRead(in); ok {
			x = read
			break
		}
		x.value = l.emit(ir.OpClobber, l.typeOf(in.Type), l.values(in.Args)...)
		l.fn.Assembled = append(l.fn.Assembled, l.from.Module().NamedBy(in.Template)...)
		if in.Unknown {
			l.fn.Unknown++
		}
	case ir.OpPhi:
		x.value = l.phi(in)
	default:
		x = l.compute(in)
	}
	if in.Acquires {
		l.emit(ir.OpClobber, void)
	}
	if in.Result >= 0 {
		if in.Type.Kind == llvm.Pointer && in.Op != ir.OpAlloca && in.Op != llvm.OpGEP && isPlumbing(in.Name) {
			x.origin = plumbing
		}
		x.region = l.region
		l.locals[in.Result] = x
	}
}

// compute lowers an instruction or a constant expression that has no effect.
func (l *lowering) compute(in *llvm.Instr) local {
	t := l.typeOf(in.Type)
	switch in.Op {
	case llvm.OpGEP:
		if t == l.pointer {
			return l.gep(in)
		}
	case llvm.OpCast:
		if l.typeOf(in.Args[0].Type) == t && (t != other || in.Type == in.Args[0].Type) {
			return l.operand(&in.Args[0])
		}
	case llvm.OpExtract:
		return l.extract(in)
	case llvm.OpInsert:
		return l.insert(in)
	default:
	}
	var buf [3]*ir.Value
	args, tracked := buf[:0], t.Kind != ir.Other
	for i := range in.Args {
		args = append(args, l.value(&in.Args[i]))
		tracked = tracked && args[i].Type.Kind != ir.Other
	}
	if !tracked || in.Op >= ir.OpOpaque {
		v := l.float(in.Float, t, args...)
		if v.Float == ir.FCmp {
			v.Int = int64(in.Outcomes)
		}
		if in.Op == ir.OpSelect && t.IsFloat() {
			v.Float = ir.FSelect
		}
		return local{value: v}
	}
	v := l.emit(in.Op, t, args...)
	v.Pred, v.Flags = in.Pred, in.Flags
	if in.Op == ir.OpSub && strings.HasPrefix(in.Name, "sub.ptr.sub") && args[1].Op != ir.OpConst {
		v.Flags |= ir.PointerDifference
	}
	return local{
		value: v, bitField: in.Op == ir.OpOr && strings.HasPrefix(in.Name, "bf.set"),
		scaled: in.Op == ir.OpMul && strings.TrimRight(in.Name, "0123456789") == "",
	}
}

package lower

import (
	"strings"

	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
)

func (l *lowering) alloca(in *llvm.Instr) local {
	var count []*ir.Value
	if len(in.Args) > 0 {
		count = append(count, l.resize(l.value(&in.Args[0]), l.size, ir.OpZExt))
	}
	v := l.emit(ir.OpAlloca, l.pointer, count...)
	v.Size = in.Elem.Size
	if count == nil && l.region == 0 && !in.Elem.IsAggregate() {
		l.Scalar(v, l.typeOf(in.Elem))
	}
	if count != nil {
		return local{value: v} // the result of alloca() or an array of variable length, which no name reads or writes whole
	}
	if strings.HasSuffix(in.Name, "_tid..addr") { // where OpenMP keeps the number of its thread
		return local{value: v, origin: holder}
	}
	return local{value: v, origin: named}
}

// declare attaches a variable of the debug info to its storage.
func (l *lowering) declare(in *llvm.Instr) {
	if in.Args[0].Kind != llvm.Local {
		return
	}
	x := &l.locals[in.Args[0].Int]
	if in.Indirect {
		p := l.justStored(x.value)
		if p == nil || p.Op != ir.OpParam {
			return
		}
		x = &l.locals[l.body.Params[p.Int].Local]
	}
	v := x.value
	if v == nil || v.Var != nil || v.Op != ir.OpAlloca && v.Op != ir.OpParam {
		return
	}
	v.Var = &ir.Var{Name: in.Variable.Name, Type: in.Variable.Type, Loc: in.Loc}
	x.pointee = v.Var.Type
	switch {
	case v.Op == ir.OpParam:
		// Some targets pass a struct as a plain pointer to the caller's copy.
		if in.Variable.Param && v.Var.Type != nil {
			v.Size, v.Flags = v.Var.Type.Size, ir.ByValue
		}
	case in.Variable.Param:
		v.Loc = in.Loc
		l.nameParam(v)
	case len(v.Args) == 0:
		if v.Loc = in.Loc; l.region == liveRegion && v.Block.Index == 0 && (v.Var.Type == nil || v.Var.Type.Kind < ir.CArray) {
			l.Declare(l.at, v)
		}
	}
}

// justStored returns what the last instruction stored at an address, or nil.
func (l *lowering) justStored(address *ir.Value) *ir.Value {
	if n := len(l.at.Values); n > 0 && l.at.Values[n-1].Op == ir.OpStore && l.at.Values[n-1].Args[0] == address {
		return l.at.Values[n-1].Args[1]
	}
	return nil
}

// nameParam passes a variable on to the parameter that was just stored in it.
func (l *lowering) nameParam(slot *ir.Value) {
	p := l.justStored(slot)
	if p == nil {
		return
	}
	if p.Op == ir.OpZExt || p.Op == ir.OpTrunc { // a _Bool, or a promoted parameter of an old-style definition
		p = p.Args[0]
	}
	if t := slot.Var.Type; p.Op == ir.OpParam && (t == nil || t.Kind < ir.CArray) {
		p.Var, p.Loc = slot.Var, slot.Loc
		p.Flags |= unsignedHint(t)
	}
}

func unsignedHint(t *ir.CType) ir.Flags {
	if t != nil && t.Kind == ir.CUnsigned {
		return ir.Unsigned
	}
	return 0
}

// pointeeOf returns what a value of type t points to, if it is a pointer.
func pointeeOf(t *ir.CType) *ir.CType {
	if t != nil && t.Kind == ir.CPointer {
		return t.Elem
	}
	return nil
}

// isPlumbing recognises the names that clang gives to the pointers inside va_arg and array initialisers.
func isPlumbing(name string) bool {
	if first, _, ok := strings.Cut(name, "."); ok {
		return first == "arrayinit" || first == "vaarg" || first == "vaargs" || first == "argp" || first == "overflow_arg_area"
	}
	return false
}

// isAccess reports whether touching size bytes at x is written with [], * or ->.
// Clang drops the `*(T *)&` from a variable; that matters where T is the larger.
func isAccess(x local, size int64) bool {
	if x.origin != named {
		return x.origin == written
	}
	v, offset := x.value, int64(0)
	for ; v.Op == ir.OpField; v = v.Args[0] {
		offset += v.Int
	}
	var limit int64
	switch {
	case v.Op == ir.OpGlobal:
		limit = v.Global.Size
	case v.Op == ir.OpParam, v.Op == ir.OpAlloca && len(v.Args) == 0:
		limit = v.Size
	}
	return limit > 0 && size > limit-offset
}

func accessFlags(in *llvm.Instr, x local, size int64) ir.Flags {
	if isAccess(x, size) {
		return in.Flags | ir.Access
	}
	return in.Flags
}

func (l *lowering) load(in *llvm.Instr) local {
	size := in.Type.StoreSize()
	from := l.address(&in.Args[0], use{role: asRead, size: size, scalar: !in.Type.IsAggregate()})
	flags := accessFlags(in, from, size)
	read := func(s scalar) *ir.Value {
		v := l.emit(ir.OpLoad, l.typeOf(s.typ), l.offset(from.value, s.offset))
		v.Size, v.Flags = s.typ.StoreSize(), flags
		return v
	}
	var x local
	for _, s := range flatten(in.Type) {
		x.parts = append(x.parts, read(s))
	}
	if x.parts != nil {
		return x
	}
	x.value = read(scalar{typ: in.Type})
	if t := from.pointee; t != nil && t.Size == size {
		x.value.Flags |= unsignedHint(t)
		x.pointee = pointeeOf(t)
	}
	if from.origin == holder {
		x.origin = plumbing
	}
	return x
}

func (l *lowering) store(in *llvm.Instr) {
	o := &in.Args[1]
	size := o.Type.StoreSize()
	to := l.address(&in.Args[0], use{role: asWritten, size: size, scalar: !o.Type.IsAggregate()})
	flags := accessFlags(in, to, size)
	write := func(s scalar, value *ir.Value) {
		v := l.emit(ir.OpStore, void, l.offset(to.value, s.offset), value)
		v.Size, v.Flags = s.typ.StoreSize(), flags
	}
	if o.Kind == llvm.Local && l.locals[o.Int].parts != nil {
		if list := flatten(o.Type); list != nil {
			for i, part := range l.scalars(l.operand(o), o.Type) {
				write(list[i], part)
			}
			return
		}
	}
	value := l.value(o)
	if o.Kind == llvm.Local && l.locals[o.Int].bitField && value.Op == ir.OpOr {
		// The word that a bit-field is merged into is read only to be written.
		if kept := value.Args[0]; kept.Op == ir.OpAnd && kept.Args[0].Op == ir.OpLoad {
			kept.Args[0].Flags &^= ir.Access
		}
	}
	write(scalar{typ: o.Type}, value)
}

// exchange lowers an atomic read-modify-write, which counts as one write.
func (l *lowering) exchange(in *llvm.Instr) local {
	t, size := l.typeOf(in.Elem), in.Elem.StoreSize()
	at := l.address(&in.Args[0], use{role: unspelled, size: size, scalar: true})
	args := l.values(in.Args[1:])
	old := l.emit(ir.OpLoad, t, at.value)
	old.Size, old.Flags = size, ir.Volatile
	args = append(args, old)
	store := l.emit(ir.OpStore, void, at.value, l.emit(ir.OpOpaque, t, args...))
	store.Size, store.Flags = size, accessFlags(in, at, size)|ir.Volatile
	if in.Type == in.Elem {
		return local{value: old}
	}
	return local{parts: []*ir.Value{old, l.emit(ir.OpOpaque, truth, args...)}}
}

// transfer lowers llvm.memcpy, llvm.memmove and llvm.memset. What clang writes
// itself has a constant length; any other comes from a builtin that the user called.
func (l *lowering) transfer(op ir.Op, args []llvm.Operand) {
	length := l.resize(l.value(&args[2]), l.size, ir.OpZExt)
	flags := ir.Flags(0)
	pointer := func(i int, flag ir.Flags) *ir.Value {
		u := use{role: asTarget + role(i)}
		if length.Op == ir.OpConst {
			u.size = length.Int
		}
		x := l.address(&args[i], u)
		if length.Op != ir.OpConst || length.Int < 0 || isAccess(x, length.Int) {
			flags |= flag
		}
		return x.value
	}
	to := pointer(0, ir.Access)
	var from *ir.Value
	if op == ir.OpCopy {
		from = pointer(1, ir.SourceAccess)
	} else {
		from = l.value(&args[1])
	}
	if args[3].Int != 0 {
		flags |= ir.Volatile
	}
	l.emit(op, void, to, from, length).Flags = flags
}

// byValue returns the address of a struct argument. One that is read through a
// pointer is copied first, so that the read is an access of its own.
func (l *lowering) byValue(o *llvm.Operand) *ir.Value {
	size := o.ByVal.Size
	x := l.address(o, use{role: unspelled, size: size})
	if !isAccess(x, size) {
		return x.value
	}
	temp := l.emit(ir.OpAlloca, l.pointer)
	temp.Size = size
	l.emit(ir.OpCopy, void, temp, x.value, l.Const(l.size, size)).Flags = ir.SourceAccess
	return temp
}

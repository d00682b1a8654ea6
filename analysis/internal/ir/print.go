package ir

import (
	"fmt"
	"strings"
)

var opNames = [...]string{
	"const", "null", "undef", "param", "global", "func",
	"alloca", "load", "store", "copy", "fill", "field", "index",
	"add", "sub", "mul", "sdiv", "udiv", "srem", "urem", "shl", "lshr", "ashr", "and", "or", "xor",
	"trunc", "zext", "sext", "ptrtoint", "inttoptr", "cmp", "select",
	"phi", "sigma", "call", "result", "opaque", "clobber",
	"jump", "branch", "switch", "return", "unreachable",
}

var flagNames = [...]string{
	"nsw", "exact", "volatile", "access", "source-access", "unsigned", "by-value", "noreturn", "returns-twice", "negated",
	"difference",
}

func (op Op) String() string { return opNames[op] }

func (p Pred) String() string {
	return [...]string{"eq", "ne", "slt", "sle", "sgt", "sge", "ult", "ule", "ugt", "uge"}[p]
}

func (t Type) String() string {
	if t.Kind == Int {
		return fmt.Sprintf("i%d", t.Bits)
	}
	return [...]string{Void: "void", Ptr: "ptr", Other: "other"}[t.Kind]
}

func (f Flags) String() string {
	var names []string
	for i, name := range flagNames {
		if f&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, " ")
}

func (b *Block) String() string { return fmt.Sprintf("b%d", b.Index) }

// String returns the value as it is written in an operand.
func (v *Value) String() string {
	switch v.Op {
	case OpConst:
		return fmt.Sprint(v.Int)
	case OpNull, OpUndef:
		return v.Op.String()
	case OpGlobal:
		return "@" + string(v.Global.Symbol)
	case OpFunc:
		return "@" + string(v.Callee.Symbol)
	default:
		return fmt.Sprintf("v%d", v.ID)
	}
}

// Definition returns the value as it is written on a line of its own.
func (v *Value) Definition() string {
	var words []string
	add := func(format string, args ...any) { words = append(words, fmt.Sprintf(format, args...)) }
	if v.Type.Kind != Void {
		add("%s %s =", v, v.Type)
	}
	add("%s", v.Op)
	if v.Op == OpCmp {
		add("%s", v.Pred)
	}
	for _, a := range v.Args {
		add("%s", a)
	}
	switch {
	case v.Op == OpField:
		add(".%s +%d", v.Member.Name, v.Int)
		if v.Member.Trailing {
			add("trailing")
		}
		if c := v.Member.CountedBy; c != nil {
			add("counted-by=+%d", c.Offset)
		}
	case v.Op == OpIndex && v.Int >= 0:
		add("of=%d", v.Int)
	case v.Op == OpResult || v.Op == OpParam:
		add("#%d", v.Int)
	case v.Op == OpSigma:
		add("%v", v.Cases)
	}
	if v.Size != 0 {
		add("size=%d", v.Size)
	}
	if v.Flags != 0 {
		add("%s", v.Flags)
	}
	if v.Var != nil {
		add("(%s)", v.Var.Name)
	}
	return strings.Join(words, " ")
}

// String returns a listing of the function.
func (f *Func) String() string {
	var s strings.Builder
	fmt.Fprintf(&s, "func %s\n", f.Decl.Symbol)
	for _, p := range f.Params {
		fmt.Fprintf(&s, "  %s\n", p.Definition())
	}
	for _, b := range f.Blocks {
		fmt.Fprintf(&s, "%s:", b)
		if len(b.Preds) > 0 {
			fmt.Fprintf(&s, " from %v", b.Preds)
		}
		if b.Loop != nil {
			fmt.Fprintf(&s, " in loop %s", b.Loop.Header)
			if b.Loop.Irreducible {
				s.WriteString(" irreducible")
			}
		}
		for _, v := range b.Values {
			fmt.Fprintf(&s, "\n  %s", v.Definition())
		}
		if len(b.Succs) > 0 {
			fmt.Fprintf(&s, " to %v", b.Succs)
		}
		s.WriteByte('\n')
	}
	return s.String()
}

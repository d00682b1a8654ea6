package lower

import (
	"slices"

	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
)

// Clang computes the condition of `while (a && b)` as a value: both ways out of
// a meet in a phi, and a branch tests that. Sending the edge that brings a
// constant straight to its target lets both tests dominate the body.

// maxThreaded bounds the blocks that one edge skips.
const maxThreaded = 8

// threadJumps redirects such edges in the parsed body.
func (l *lowering) threadJumps() {
	var uses []int32
	for i := range l.body.Blocks {
		join := &l.body.Blocks[i]
		phi := leadingPhi(join)
		if phi == nil || phi.Type.Bits != 1 {
			continue
		}
		if uses == nil {
			uses = countUses(l.body)
		}
		for _, label := range phi.Labels {
			from := terminator(&l.body.Blocks[l.blockOf(label)])
			edge := slices.Index(from.Labels, join.Label)
			if edge < 0 || from.Op != ir.OpBranch && from.Op != ir.OpJump {
				continue
			}
			if to, ok := l.destination(label, join.Label, uses); ok {
				from.Labels[edge] = to
			}
		}
	}
}

func leadingPhi(b *llvm.Block) *llvm.Instr {
	if len(b.Instrs) > 1 && b.Instrs[0].Op == ir.OpPhi && len(b.Instrs[0].Args) == len(b.Instrs[0].Labels) {
		return &b.Instrs[0]
	}
	return nil
}

func countUses(body *llvm.Body) []int32 {
	uses := make([]int32, body.Locals)
	for _, b := range body.Blocks {
		for i := range b.Instrs {
			for _, arg := range b.Instrs[i].Args {
				if arg.Kind == llvm.Local {
					uses[arg.Int]++
				}
			}
		}
	}
	return uses
}

// A flag is a local that is known to be 0 or 1.
type flag struct {
	local int32
	set   bool
}

func (f flag) is(o *llvm.Operand) bool { return o.Kind == llvm.Local && o.Int == int64(f.local) }

// destination returns where an edge is sure to lead through blocks that do
// nothing but pass on and test the constant that it brings.
func (l *lowering) destination(from, to int32, uses []int32) (label int32, ok bool) {
	known := flag{local: -1}
	for range maxThreaded {
		b := &l.body.Blocks[l.blockOf(to)]
		phi, end := leadingPhi(b), terminator(b)
		if phi == nil || !slices.Contains(phi.Labels, from) {
			break
		}
		arg := &phi.Args[slices.Index(phi.Labels, from)]
		if set, constant := truthOf(arg); constant && phi.Type.Bits == 1 {
			known.set = set
		} else if !known.is(arg) {
			break
		}
		if known, ok = follow(flag{phi.Result, known.set}, b.Instrs[1:len(b.Instrs)-1], uses); !ok {
			break
		}
		if end.Op == ir.OpBranch && known.is(&end.Args[0]) {
			if label = end.Labels[1]; known.set {
				label = end.Labels[0]
			}
			return label, leadingPhi(&l.body.Blocks[l.blockOf(label)]) == nil
		}
		if end.Op != ir.OpJump || len(end.Labels) != 1 || !l.feedsPhi(known, end.Labels[0]) {
			break
		}
		from, to = to, end.Labels[0]
	}
	return 0, false
}

// feedsPhi reports whether the one use of f is in the phi of a block.
func (l *lowering) feedsPhi(f flag, label int32) bool {
	phi := leadingPhi(&l.body.Blocks[l.blockOf(label)])
	return phi != nil && slices.ContainsFunc(phi.Args, func(o llvm.Operand) bool { return f.is(&o) })
}

func truthOf(o *llvm.Operand) (set, constant bool) {
	return o.Int != 0, o.Kind == llvm.Number || o.Kind == llvm.Zero
}

// follow takes f through instructions, if each only negates or widens it and nothing else needs them.
func follow(f flag, instrs []llvm.Instr, uses []int32) (flag, bool) {
	for i := range instrs {
		in := &instrs[i]
		args := in.Args
		expects := in.Op == ir.OpCall && len(args) > 1 && isExpect(args[0].Symbol)
		if expects {
			args = args[1:]
		}
		if f.local < 0 || uses[f.local] != 1 || len(args) == 0 || !f.is(&args[0]) {
			return f, false
		}
		other, constant := truthOf(&args[len(args)-1])
		switch narrow := args[0].Type != nil && args[0].Type.Bits == 1; {
		case expects, in.Op == ir.OpZExt, in.Op == ir.OpSExt && !narrow:
		case in.Op == ir.OpXor && narrow && constant:
			f.set = f.set != other
		case in.Op == ir.OpCmp && constant && !other && (in.Pred == ir.EQ || in.Pred == ir.NE):
			f.set = f.set == (in.Pred == ir.NE)
		default:
			return f, false
		}
		f.local = in.Result
	}
	return f, f.local >= 0 && uses[f.local] == 1
}

func isExpect(callee *llvm.Symbol) bool {
	return callee != nil && callee.Decl != nil && callee.Decl.Name == "llvm.expect"
}

// Package ir is the small typed SSA form that every analysis reads.
//
// It knows nothing of lines or files: an instruction carries a [Loc], which
// only the reader of the LLVM text can turn into a position. That is what lets
// a result outlive an edit elsewhere in the file.
package ir

import "slices"

// ID numbers the values of a function densely from 0, the same on every run.
type ID int32

// Loc names a line of a function's LLVM text, counted from 1; 0 is nowhere.
type Loc int32

// Kind is the machine class of a value.
type Kind uint8

// The kinds of value.
const (
	Void  Kind = iota
	Int        // 1 to 64 bits
	Ptr        // Bits is the target's pointer width
	Other      // floats, vectors, aggregates and wider integers: never tracked by the prover
)

// Type is the machine type of a value.
type Type struct {
	Kind Kind
	Bits uint8 // of an Other, 32 for a float, 64 for a double, and else 0
}

// Op is the operation of a [Value].
type Op uint8

// The operations. Fields that a comment does not name are zero.
const (
	// These belong to no block.
	OpConst  Op = iota // Int, sign-extended from the type's width; an i1 is 0 or 1
	OpNull             // the null pointer
	OpUndef            // an uninitialised or poison value
	OpParam            // Int is the index; Var; Size is the object's bytes if ByValue, else what `T a[static N]` promises
	OpGlobal           // the address of Global
	OpFunc             // the address of the function Callee

	// Memory.
	OpAlloca // Size bytes, times Args[0] if there is one; Var, if it is a variable
	OpLoad   // Size bytes at Args[0]
	OpStore  // Args[1] into Size bytes at Args[0]
	OpCopy   // Args[2] bytes from Args[1] to Args[0]: a struct copy or an initialiser
	OpFill   // Args[2] bytes at Args[0] become Args[1]
	OpField  // Args[0] plus Int bytes: the struct member Member, of Size bytes
	OpIndex  // Args[0] plus Args[1] (pointer-wide) times Size; Int is the array's length, or -1 for pointer arithmetic

	// Integers. All wrap unless InRange is set.
	OpAdd
	OpSub
	OpMul
	OpSDiv
	OpUDiv
	OpSRem
	OpURem
	OpShl
	OpLShr
	OpAShr
	OpAnd
	OpOr
	OpXor
	OpTrunc
	OpZExt
	OpSExt
	OpPtrToInt
	OpIntToPtr
	OpCmp    // Args[0] Pred Args[1], on integers or pointers
	OpSelect // Args[1] if Args[0], else Args[2]

	OpPhi     // one argument for each of Block.Preds; Var, if it merges a variable
	OpSigma   // first in a block with one predecessor: what its branch says of Args[0], see [Value.Cases]
	OpCall    // Args[0] is the function, the rest are arguments; Callee is set if it is direct
	OpResult  // scalar number Int of the aggregate that the call Args[0] returned
	OpOpaque  // an untracked value computed from Args, with no effect on memory; Float may say how
	OpClobber // inline assembly or an unknown instruction: acts like a call of unseen code on Args

	// Terminators.
	OpJump        // to one of Block.Succs: exactly one, but for a computed goto
	OpBranch      // to Succs[0] if Args[0], else Succs[1]
	OpSwitch      // on Args[0]; the sigmas of the successors hold the cases
	OpReturn      // Args: nothing, one value, or the scalars of an aggregate
	OpUnreachable // control never gets here
)

// Pred is the predicate of a comparison.
type Pred uint8

// The predicates; S is signed and U unsigned.
const (
	EQ Pred = iota
	NE
	SLT
	SLE
	SGT
	SGE
	ULT
	ULE
	UGT
	UGE
)

// Flags are the boolean properties of a [Value].
type Flags uint16

// The flags.
const (
	NoSignedWrap      Flags = 1 << iota // signed overflow is undefined here
	Exact                               // a division or shift that drops no bits
	Volatile                            // also set on atomics: another agent may change the cell
	Access                              // Args[0] of a load, store, copy or fill was written with [], * or ->
	SourceAccess                        // the same for Args[1] of a copy
	Unsigned                            // a hint, never a fact: the C type of a parameter, load, phi or call result is unsigned
	ByValue                             // a parameter that points to the callee's own copy of a struct
	NoReturn                            // a call that never returns
	ReturnsTwice                        // a call of setjmp or its kin
	Negated                             // a sigma: Args[0] is none of Cases
	PointerDifference                   // a subtraction of two pointers, which its operands only convert for it
	InRange                             // a NoSignedWrap step that cannot overflow
	MayBeMember                         // an OpIndex by 0: the source may have named an array member of Size bytes there
	Row                                 // an OpIndex by an OpMul: it selects a row of variable length, which is the second factor
	Gathered                            // an OpOpaque that is the aggregate of its Args, which have one type and no gaps
	Overflow                            // an OpOpaque that says whether the Op in Int overflows on its Args, which are signed unless it is Unsigned
)

// Value is an instruction, a parameter or a constant.
type Value struct {
	ID    ID
	Op    Op
	Pred  Pred
	Float FloatOp
	Type  Type
	Flags Flags
	Loc   Loc
	Block *Block
	Args  []*Value
	Int   int64
	Size  int64

	Var    *Var
	Member *Member
	Global *Global
	Callee *Decl

	// Cases of a sigma: Args[0] is one of them, or none if Negated.
	// A branch gives {0}, negated on the edge where the condition holds.
	Cases []int64
}

// Difference returns p and q if v is the distance p - q of two pointers or their addresses, in bytes or elements; else nils.
func (v *Value) Difference() (p, q *Value) {
	for v.Op == OpSDiv || v.Op == OpSExt || v.Op == OpTrunc {
		v = v.Args[0]
	}
	if v.Op == OpSub && v.Args[0].Op == OpConst && v.Args[0].Int == 0 {
		q, p = v.Args[1].Difference()
		return p, q
	}
	if v.Op != OpSub || v.Args[0].Op != OpPtrToInt || v.Args[1].Op != OpPtrToInt {
		return nil, nil
	}
	return v.Args[0].Args[0], v.Args[1].Args[0]
}

// Unstepped returns a pointer without its steps by a constant 0, such as the one by which an array decays.
func (v *Value) Unstepped() *Value {
	for v.Op == OpIndex && v.Args[1].Op == OpConst && v.Args[1].Int == 0 {
		v = v.Args[0]
	}
	return v
}

// Unindexed returns a pointer without any of its steps and subscripts.
func (v *Value) Unindexed() *Value {
	for v.Op == OpIndex {
		v = v.Args[0]
	}
	return v
}

// Uncast returns an integer as it was before its conversions.
func (v *Value) Uncast() *Value {
	for v.Op == OpZExt || v.Op == OpSExt || v.Op == OpTrunc {
		v = v.Args[0]
	}
	return v
}

// Block is a basic block: phis or one sigma first, one terminator last.
type Block struct {
	Index  int // in Func.Blocks
	Values []*Value
	Preds  []*Block
	Succs  []*Block

	Idom *Block // nil for the entry
	Last int    // Index of the last block that this one dominates
	Loop *Loop  // the innermost loop around it, or nil
}

// Dominates reports whether every path to c passes b. A block dominates itself.
func (b *Block) Dominates(c *Block) bool { return b.Index <= c.Index && c.Index <= b.Last }

// Loop is a cycle of the flow graph. Every edge to a block with an Index that
// is not greater than its source's goes to the Header of a loop.
type Loop struct {
	Header      *Block
	Parent      *Loop
	Blocks      []*Block // by Index, with those of inner loops
	Irreducible bool     // it can be entered elsewhere than at Header
}

// Contains reports whether b is in the loop or in one inside it.
func (l *Loop) Contains(b *Block) bool {
	for m := b.Loop; m != nil; m = m.Parent {
		if m == l {
			return true
		}
	}
	return false
}

// LeftFrom reports whether an edge leads from b to a block outside the loop.
func (l *Loop) LeftFrom(b *Block) bool {
	return slices.ContainsFunc(b.Succs, func(to *Block) bool { return !l.Contains(to) })
}

// Func is a function in e-SSA form.
//
// Blocks are all reachable and stand in preorder of the dominator tree with
// children in reverse postorder, so only the back edges of loops point to
// earlier blocks. Every successor of a branch or switch has that one
// predecessor and starts with a sigma. At most one block returns.
type Func struct {
	Decl    *Decl
	Params  []*Value
	Blocks  []*Block
	Loops   []*Loop  // outer before inner
	Values  []*Value // by ID
	Uses    []Use
	Target  Target
	Result  *CType // nil for void
	Unknown int    // instructions that the reader did not know

	Assembled []Symbol // what its inline assembly may name; most of these do not exist
}

// Use is a read or an assignment of a variable that was lifted out of memory.
type Use struct {
	Loc   Loc
	Var   *Var
	Value *Value
	Block *Block
	Next  *Value // the first instruction that stays after it
	Write bool
}

// Target holds the sizes, in bytes, that differ between machines.
type Target struct {
	Pointer, Long, WChar int64
	Align64              int64 // the alignment of an integer of 64 bits
	BigEndian            bool
}

// Package summary holds what callers need to know of a function, as plain data.
//
// Values are polynomials over the summary's own atoms: atom n is Atoms[n-1].
// Objects and choices are numbered from 1 in the same way, and 0 is none.
package summary

import (
	"reflect"
	"slices"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/sym"
)

// Summary is a function as its callers see it.
type Summary struct {
	Atoms   []Atom
	Objects []Object
	Choices []Choice

	Variadic bool
	NoReturn bool
	Results  []Value
	Ensures  []Guard // hold when it returns
	Cells    []Cell  // what memory holds when it returns

	// With More set, it may also change or release whatever points-to says.
	Writes     []Write
	WritesMore bool
	Frees      []Free
	FreesMore  bool

	// Bit i stands for the pointer parameter i.
	Borrows   uint64 // it neither keeps nor releases them
	Passes    uint64 // those of Borrows that the result may point into
	OwnResult bool   // any other result is null, or in a new block that nothing else knows

	// The obligations speak of only so many of the first atoms and objects.
	Obligations                        []Obligation
	ObligationAtoms, ObligationObjects int
}

// Allocates reports whether the function hands out a new heap object.
func (s *Summary) Allocates() bool {
	return slices.ContainsFunc(s.Objects, func(o Object) bool { return o.Kind == Fresh })
}

// AtomKind says how a caller finds the value of an atom.
type AtomKind uint8

// The kinds of atom.
const (
	Local     AtomKind = iota // some value within Range for which Facts hold; input if Source is set
	Parameter                 // integer argument N, of Bits bits
	Loaded                    // the integer of Bits bits at offset X of Object, on entry
	Parsed                    // some value within Range; input if Object holds input on entry
	Length                    // of the string of N-byte characters at offset X of Object, on entry
	Address                   // of Object
	Before                    // the bytes of Object before its pointer
	After                     // the bytes of Object from its pointer on
	Derived                   // operation Op of package ranges on X, Y and N
	Merged                    // Arms[i] where arm i of Choice is taken
	Passed                    // the integer of Bits bits at offset X of the aggregate argument N
)

// Atom is an integer of a summary.
type Atom struct {
	Kind   AtomKind
	Op     uint8
	Bits   uint8
	Signed bool
	Object int32
	Choice int32
	N      int64
	X, Y   sym.Expr
	Arms   []sym.Expr
	Range  sym.Range
	Facts  []Guard
	Source *evidence.Step
}

// ObjectKind says how a caller finds an object.
type ObjectKind uint8

// The kinds of object.
const (
	Unseen   ObjectKind = iota // nothing is known of it
	Null                       //
	Argument                   // what pointer argument N points to
	Pointee                    // what the pointer at offset X of object From points to, on entry
	Named                      // the global or function Symbol
	Fresh                      // a new heap object of X bytes
	Foreign                    // memory of the library, of X bytes
	OneOf                      // Arms[i] where arm i of Choice is taken
)

// Object is something that a summary points into.
type Object struct {
	Kind   ObjectKind
	Zeroed bool
	From   int32
	Choice int32
	N      int64
	X      sym.Expr
	Symbol ir.Symbol
	Arms   []Value
	Place  evidence.Place // of the allocation
	Length sym.Expr       // of the string that it starts with, or invalid
	Source *evidence.Step // where its contents come in, if they are input
}

// Value is an integer, or a pointer E bytes into Object.
type Value struct {
	E      sym.Expr
	Object int32
	Bits   uint8  // of an integer
	Fits   uint8  // the readings of an integer that E is known to be within
	Parts  []Part // that confine a pointer, innermost first
}

// Part is an array member: Size bytes from the offset Start.
type Part struct {
	Start, Size sym.Expr
	Name        string
	Tacit       bool
	NoRow       bool
}

// Guard is a condition.
type Guard struct {
	Cond  sym.Cond
	Place evidence.Place
}

// Choice is a case distinction. If Always, it is made on every run that returns.
type Choice struct {
	Arms   []Arm
	Always bool
}

// Arm is a case of a choice.
type Arm struct {
	Guards   []Guard
	Unlikely bool
}

// Cell is the value of the Size bytes at a pointer; or, with Length set, the
// length of the string of Size-byte characters there.
type Cell struct {
	At     Value
	Size   int64
	Length bool
	Value  Value
}

// Write is memory that may change: Size bytes at Offset of Object, or any of it for a Size of 0.
type Write struct {
	Object       int32
	Offset, Size int64
	Source       *evidence.Step // where the bytes come in, if they are input
}

// Free is an object that may be released.
type Free struct {
	Object int32
	Always bool
}

// Obligation is what a caller has to rule out: that all of the conditions hold.
// The objects whose extents they mention must not be freed.
type Obligation []sym.Cond

// SameObligations reports whether s and t ask the same of their callers.
func (s *Summary) SameObligations(t *Summary) bool {
	return s.ObligationAtoms == t.ObligationAtoms && s.ObligationObjects == t.ObligationObjects &&
		equal(s.Obligations, t.Obligations) &&
		equal(s.Atoms[:s.ObligationAtoms], t.Atoms[:t.ObligationAtoms]) &&
		equal(s.Objects[:s.ObligationObjects], t.Objects[:t.ObligationObjects])
}

func equal[T any](a, b []T) bool {
	return len(a) == len(b) && (len(a) == 0 || reflect.DeepEqual(a, b))
}

package pointsto

import "fencepost/analysis/internal/ir"

// Constraints is all that the solver needs of one function. It is plain data,
// and means nothing outside this package.
type Constraints struct {
	Hash [16]byte // of the other fields

	Terms   []Term  // the first one holds nothing
	Values  []int32 // the term of each value, by ID
	Symbols []ir.Symbol
	Steps   []Step
	Edges   []Edge
	Loads   []Access // by At
	Stores  []Access
	Blocks  []Block
	Calls   []Call  // by At
	Exposed []int32 // terms that are converted to integers

	Assembled []ir.Symbol // see [ir.Func]

	Params     []Param
	Variadic   bool
	Catches    bool // it calls setjmp or its kin, so it may return after a callee that does not
	Return     int32
	ReturnType ir.Type // Other for an aggregate
}

// TermKind says how a [Term] gets its locations.
type TermKind uint8

// The kinds of term.
const (
	Merged  TermKind = iota // from edges, loads and calls
	Derived                 // Steps[Arg] applied to the term Base
	Named                   // the global or function Symbols[Arg]
	Local                   // a stack object
	Chars                   // a stack array of bytes
	Literal                 // a string literal
	Device                  // a fixed address
	Token                   // a small integer in the guise of a pointer
	Forged                  // an address made from an integer of unknown origin
)

// Term is a set of locations that some values of the function share.
type Term struct {
	Kind      TermKind
	Base, Arg int32
}

// StepKind is a kind of address arithmetic.
type StepKind uint8

// The kinds of step.
const (
	Field  StepKind = iota // Bytes into a struct of size Whole
	Move                   // Bytes on, in no known type
	Stride                 // any multiple of Bytes
	Blur                   // anywhere in the object
	Unbind                 // the same place, but no longer bound to an array member
	Rebase                 // anywhere in the object, if this is the start of a heap block; else nowhere
)

// Step is an address computation.
type Step struct {
	Kind     StepKind
	Flows    bool // the result is handed on, so the step may be part of a cycle
	Trailing bool // the array ends its struct
	Bytes    int64
	Whole    int64
	Array    int64 // the size of the member, at least 1, if it is an array
}

// Edge makes the term To hold all that From does.
type Edge struct{ From, To int32 }

// Access is a load or a store of the term Value.
type Access struct {
	At          ir.ID
	Addr, Value int32
	Size        int32
	Type        ir.Type
	Volatile    bool
	Zero        bool // it stores the constant 0
	Unfelt      Unfelt
}

// Unfelt says why callers do not notice an effect.
type Unfelt uint8

// The reasons.
const (
	Felt    Unfelt = iota
	Doomed         // the function cannot return after it
	Private        // it is on the function's own frame
)

// Block is a copy from the term From, or a fill.
type Block struct {
	At       ir.ID
	To, From int32
	Length   Operand
	Fill     bool
	Zero     bool
	Unfelt   Unfelt
}

// Operand is an argument or a length.
type Operand struct {
	Term  int32
	Type  ir.Type
	Known bool   // a constant integer, a null pointer or a string literal
	Int   int64  // the constant, or else a number that divides the value
	Text  string // of a literal that may be a format
	Sum   bool   // a constant is added to it, as the size of a header is to that of a tail
}

// Call is a call, or a clobber if Callee is 0.
type Call struct {
	At       ir.ID
	Callee   int32
	Result   int32
	Type     ir.Type
	Returned bool // the function may return what this call does
	Twice    bool
	Unfelt   Unfelt
	Args     []Operand
}

// Param is a parameter.
type Param struct {
	Term    int32
	Type    ir.Type
	ByValue int64 // the size of the struct that the callee gets a copy of
}

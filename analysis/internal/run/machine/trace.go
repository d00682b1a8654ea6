package machine

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/run/script"
)

// Program is the code that a run may execute.
type Program interface {
	// Body returns nil for a function that has none, or that has a model.
	Body(f ir.Symbol) *ir.Func
	// Model returns nil for a function that has none.
	Model(f ir.Symbol) *libc.Model
	// Global returns the program's definition of a variable, else its declaration; nil for a function.
	Global(g ir.Symbol) *ir.Global
}

// Outcome is how a run ended.
type Outcome struct {
	Fault   *Fault // nil if it ended in another way
	Reached bool   // the fault is that of the script's goal
	Why     string // in words, for tests and for debugging
	Steps   int

	Tests  []*Event // the branches, switches and selects that it executed, in order
	Result []Value  // if its first function returned
}

// Value is an integer, the bits of a float, or a pointer.
type Value struct {
	Bits   int64   // an integer is sign-extended from its width, but an i1 is 0 or 1; of a pointer, its offset in Object
	Object *Object // nil for a number and for a fixed address
	Member *Member // the array member that a pointer is confined to, or nil
}

// Object is a block of memory, or a function.
type Object struct {
	Size   int64      // -1 if it is not known
	Global *ir.Global // if it is one
	Made   *Event     // the alloca or the call that gave it; nil for a global and for one of the script
	Input  bool       // the script says that it holds outside input
	Ended  *Event     // the call that freed it, or the return of its function

	storage
}

// Member is Size bytes from the offset Start of an object.
type Member struct {
	Start, Size int64
	Field       *Event // that selected it
}

// Frame is one execution of a function.
type Frame struct {
	Func *ir.Func
	Call *Event // nil for the first
}

// Event is one execution of an instruction, or the arrival of a parameter or of a given value.
// Through Args and From, an event leads to all that its value was computed from.
type Event struct {
	Instr *ir.Value
	Frame *Frame
	Time  int // later events have greater ones
	Value Value

	// Args are the events of the operands, by Instr.Args; nil for a constant, a global or a function.
	// Of a phi's, only the one that it took is set.
	Args []*Event
	// From is where a value comes from that is no function of Args. For a load, a copy or a library call it is the events
	// that last wrote the bytes read; for a call that was stepped into, the return; for a parameter, the argument.
	From []*Event

	Taken   int   // of a branch or a switch, the successor; of a phi, the predecessor; of a select, the argument
	Input   bool  // its value, or the memory that it writes or reads, is outside input by a model or by the script
	Given   bool  // its value is the script's, or was read from memory that the script filled
	Wrapped bool  // the exact result of an addition, subtraction, multiplication, left shift or truncation did not fit
	Length  int64 // of a library call: the length of the first string that it measured, or -1
}

// Site returns the instruction of e, as a script names it.
func (e *Event) Site() script.Site {
	return script.Site{Func: e.Frame.Func.Decl.Symbol, At: e.Instr.ID}
}

// Outermost returns the call of the first function during which e happened, or e if it is of that function.
func (e *Event) Outermost() *Event {
	for e.Frame.Call != nil {
		e = e.Frame.Call
	}
	return e
}

// Problem is the way in which a run fails.
type Problem uint8

// The problems.
const (
	Overrun  Problem = iota
	Dangling         // the object is freed, or its function has returned
	Overlap          // of the buffers of a copy that forbids it
	Wrap             // see [script.Goal]
)

// Fault is the end of a run that fails.
type Fault struct {
	Problem Problem
	At      *Event // the load, store, copy, fill or call; it has its Args, and its From as far as it got
	Arg     int    // the argument of a call, from 0; 1 for the source of a copy; else -1
	Write   bool
	Callee  string // the name in the model of a library call

	Pointer Value // where the access starts
	Bytes   int64 // how many it touches; math.MaxInt64 for more than that

	// The limit that it passes is the first of these: that of Subscript, of Pointer.Member if InMember, or of the object.
	Subscript *Event // an OpIndex
	InMember  bool
	Below     bool

	Unterminated bool   // it looks for the end of a string, and Bytes goes to the first character outside
	Promised     bool   // no access fails, but At owes Bytes: by `T a[static N]`, or by the claim of the goal
	Wrapping     *Event // for Wrap: the operation
}

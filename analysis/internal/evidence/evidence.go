// Package evidence holds the places, objects and steps that explain a verdict.
package evidence

import "fencepost/analysis/internal/ir"

// Storage says where an object lives.
type Storage uint8

// The kinds of storage.
const (
	Unseen  Storage = iota // behind a pointer of unknown origin; Name is that pointer
	Local                  // declared at Place
	Static                 // declared where Global is
	Literal                // a string literal
	Heap                   // allocated at Place; Name is the variable it was first stored in
	Member                 // an array member
	Row                    // an inner dimension of an array
)

// Object describes what a pointer points into.
type Object struct {
	Storage  Storage
	Name     string
	Global   ir.Symbol
	Place    Place
	Bytes    string // its size
	Count    string // its size in elements; empty if they do not divide it
	Elem     string // the C type of an element; empty if not known
	ElemSize int64
}

// Place is an instruction of some function; of the same one if Func is empty.
type Place struct {
	Func ir.Symbol
	At   ir.Loc
}

// StepKind is the kind of a piece of evidence.
type StepKind uint8

// The kinds of step.
const (
	LastIteration  StepKind = iota // the comparison at Place lets the loop run with Name = Value
	LoopExit                       // the loop whose comparison is at Place ends with Name = Value
	FirstIteration                 // in the first round of the loop, Name = Value
	GuardEdge                      // the comparison at Place admits Name = Value
	Branch                         // on the path through Place, Name = Value
	Input                          // Name comes from outside through the call of Callee at Place
	Wraps                          // the operation at Place wraps, and gives Value
	Freed                          // the call of Callee at Place releases the object
	Returned                       // the function Name returns at Place, which ends its variables
	Calls                          // the call of Callee at Place passes it on
	Accessed                       // the access itself, inside a callee; Callee is set if it is a library call
	Guarded                        // in a proof: the comparison at Place holds
)

// Step is a piece of evidence. Name and Value may be empty.
type Step struct {
	Kind   StepKind
	Place  Place
	Name   string
	Value  string
	Callee string
}

// Binding is the value that a C expression has in a run.
type Binding struct{ Name, Value string }

// Package script holds all that a run needs besides the code: the state that it
// starts in, and the answers of the world around it. The search writes a script,
// the machine plays it, and a reproducer says it in C.
//
// It is plain data, and must not know how its values were found.
package script

import (
	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
)

// Script determines one execution. What it leaves out is zero.
type Script struct {
	Func ir.Symbol
	Args []Value

	// A run that starts after the entry has the Index of its first block here. The values
	// from before that, and the block's phis, are Given or computed by the Prelude, in its order.
	Start   int
	Given   []Given
	Prelude []ir.ID

	Objects []Object
	Globals []Global // the others hold their initial contents

	// Sites answers the instructions that ask the world: calls that are not stepped into,
	// allocas, undefined and untracked values, and loads from fixed addresses.
	Sites []Answers
	// Unseen are the calls that are answered though their callee has a body.
	Unseen []Site

	// The run ends at a fault of Goal. It steps over the faults of Passed, which are known:
	// such an instruction writes only what fits, and reads zeros for the rest.
	Goal   Goal
	Passed []Site
}

// Site is an instruction.
type Site struct {
	Func ir.Symbol
	At   ir.ID
}

// Goal is where a run is meant to fail.
type Goal struct {
	Site
	// Through, if not 0, is the instruction of the first function that must be running: Site itself, or a call that leads there.
	Through ir.ID
	// Wraps, if not 0, is an instruction of the same function. The run then fails
	// by reaching Site when the latest result of that instruction did not fit its type.
	Wraps ir.ID
	// Owes, if it has a Kind, is a claim that the run breaks: at Site, a call, if it is of a parameter;
	// else when the first function returns, by what Site has written last.
	Owes contract.Claim
}

// Value is an integer, the bits of a float, or a pointer.
//
// A pointer is Bits bytes into Object, or the function Func; with neither it is the address Bits.
type Value struct {
	Bits   int64 // an integer is cut to the width of its type
	Object int32 // in Script.Objects, from 1
	Func   ir.Symbol
}

// Given is a value from before the start.
type Given struct {
	ID    ir.ID
	Value Value
}

// Object is memory that the run does not allocate. If it is called, it is unseen code.
type Object struct {
	// Address is what comparisons and conversions see. Objects share no bytes, however close their addresses are.
	Address  int64
	Size     int64 // -1 if it is not known: it then has no bounds on either side
	Contents Contents
	Input    bool // it holds outside input
}

// Global is a variable that does not hold its initial contents.
type Global struct {
	Symbol   ir.Symbol
	Contents Contents
}

// Contents are bytes. A later piece covers an earlier one, and bytes that none covers are zero.
type Contents []Piece

// Piece is Bytes, or a pointer if that is empty, Count times: at Offset, and each Stride bytes further.
type Piece struct {
	Offset, Count, Stride int64
	Bytes                 string
	Pointer               Value
}

// Answers are what one instruction gets, each time that it runs. The last answer repeats.
type Answers struct {
	Site
	Each []Answer
}

// Answer is what the world does for an instruction, Times in a row.
type Answer struct {
	Times   int64
	Results []Value // one, or the scalars of an aggregate
	Writes  []Write
	// Contents are those of the memory that an alloca or an allocating call gives, where its model leaves them open.
	Contents Contents
	// Size is that of such memory if the model does not say; -1 if it is not known.
	Size int64
}

// Write is memory that a call changes in a way that nothing else determines.
// Its offsets count from the pointer that Arg names, or from the start of Global.
type Write struct {
	Arg     int // from 0, as in package libc, where libc.Indirect stands for a "*"
	Element int // for a list of struct iovec, Arg is the list's and this is one more than the index
	Global  ir.Symbol

	Offset, Size int64 // the bytes that Contents replaces; a Size of -1 is the whole object
	Contents     Contents
}

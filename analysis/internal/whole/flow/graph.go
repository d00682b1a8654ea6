// Package flow finds constant bounds that hold in a whole program: on integers,
// and on the room before and after pointers, as they pass through memory,
// arguments and results.
//
// Each function is analysed alone and leaves a [Graph] of what it takes from
// outside and what it hands on. Joining the graphs proves, for instance, that
// every pointer ever stored in a list's next field has room for a node, or that
// every name in it is a terminated string.
//
// The bounds hold up to the first access that leaves its object. A pointer that is null
// or not set has no room to count, but an integer that is not set is unbounded.
package flow

import (
	"math"

	"fencepost/analysis/internal/ir"
)

// Range is the integers from Min to Max. The limits of int64 stand for no bound.
type Range struct{ Min, Max int64 }

// Unbounded is the range of a value of which nothing is known.
var Unbounded = Range{math.MinInt64, math.MaxInt64}

// Facet is the number that is tracked of a value.
type Facet uint8

// The facets. A null pointer has none, and so adds nothing to a bound.
const (
	Signed   Facet = iota // an integer, read as signed
	Unsigned              // an integer, read as unsigned
	Before                // bytes of a pointer's object that lie before it
	After                 // bytes of a pointer's object from it on
	Spare                 // bytes of a pointer's object that follow the terminator of its string, at any time
)

// Source says where a [Node] gets its values.
type Source uint8

// The sources.
const (
	Param  Source = iota // parameter Index, from every caller
	Load                 // what the load At reads
	Result               // what the call At returns
	Sealed               // 0 if no write can unterminate a string at the pointer At
	Union                // any one of Of
	Common               // a value that each of Of has

	// Operations on Of.
	Least
	Wrapped // Of[0] if that is Within, else any number Within
	Leap    // at most Of[0] if that is not negative, else any number
	Product
	Quotient // rounded either way
	Remainder
	Power // 2 to the Of[0]
)

// Node is a number that the function cannot bound alone. A union of the facet
// Spare has the After of each pointer in Of.
type Node struct {
	Source Source
	Facet  Facet
	Index  int32
	At     ir.ID
	Of     []Sum
	Within Range // known to hold whatever the source gives
}

// Sum is Const plus the terms, known to lie Within a range where it is used.
// Open means that nothing but Within is known.
type Sum struct {
	Const  int64
	Terms  []Term
	Within Range
	Open   bool
}

// Term is a multiple of a node, by its index in the same graph.
type Term struct {
	Node  int32
	Times int64
}

// Outlet says where a function hands a value on.
type Outlet uint8

// The outlets.
const (
	Store    Outlet = iota // the store At
	Argument               // argument Index of the call At
	Return
)

// Sink is one facet of a value that is handed on. A reachable store, argument
// or return that has no sink for a facet is unbounded in it, but for an integer
// that has the other reading and fits both, and for a Spare, which follows the After.
type Sink struct {
	Outlet Outlet
	Facet  Facet
	Index  int32
	At     ir.ID
	Null   bool // no value: a null pointer, or code that never runs; for all facets
	Value  Sum
}

// Graph is one function's part of the flow.
type Graph struct {
	Nodes []Node
	Sinks []Sink
}

// Condition holds if each of its clauses has a sum that is never negative.
// A nil Condition never holds.
type Condition [][]Sum

// Package memory tells what a cell of memory holds at a point of a function.
//
// Memory is kept as its history: a graph of the events that may change it, as in
// memory SSA. A load walks back to the event that decides its cell, and makes
// merged values and loop variables on the way, as in the construction of SSA form
// on demand. Two loads that stop at one event get one atom.
//
//	v->len = n;
//	if (c) v->len = 0;
//	buf[0] = 1;      // another object: the walk goes past it
//	return v->len;   // merged: 0 if c, else n
//
// Each walk has limited fuel. Where that runs out, or an event is not followed,
// the cell gets a new unknown value.
//
// The package also keeps the function's mod set, and the [Log] of its accesses.
//
// It must not know library models, summaries, or what a write does to the length
// of a string. Calls reach it as plain writes, and it asks [Strings] and [Calls] for the rest.
package memory

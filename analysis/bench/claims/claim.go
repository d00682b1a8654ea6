package main

import (
	"fmt"

	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/sym"
)

type kind uint8

const (
	valueRange   kind = iota // of an integer, from its function alone
	programRange             // of an integer parameter, load or result, from the whole program
	programRoom              // the bytes before or after such a pointer
	unreachable
	safeAccess
	safeArgument // of a library call
	kinds

	// noOverflow is no claim, but an assumption. It is watched since it explains failures.
	noOverflow = kinds
)

func (k kind) String() string {
	return [kinds]string{"range", "whole-program range", "whole-program room", "unreachable", "safe access", "safe argument"}[k]
}

// claim is something that the analysis holds true of every run.
type claim struct {
	kind     kind
	at       ir.Loc // of the instruction that it is about; 0 for a parameter or the whole function
	param    int
	position llvm.Pos
	function string
	subject  string // what it is about, in words

	within sym.Range // of a value; for room, only its lower end counts
	signed bool
	after  bool // the room is that from the pointer on
	write  bool
	arg    int // of an access, as in verdict.Site

	record    int
	unplanted string // why no check could be planted
}

func (c *claim) place() string {
	return fmt.Sprintf("%s:%d:%d", c.position.File, c.position.Line, c.position.Column)
}

func (c *claim) String() string {
	switch {
	case c.kind == unreachable:
		return c.subject + " is unreachable"
	case c.kind >= safeAccess:
		return c.subject + " is safe"
	case c.kind == programRoom && c.after:
		return fmt.Sprintf("%s has %s bytes or more from it on", c.subject, c.within.Lo)
	case c.kind == programRoom:
		return fmt.Sprintf("%s has %s bytes or more before it", c.subject, c.within.Lo)
	case c.within.Empty():
		return c.subject + " never has a value"
	}
	return fmt.Sprintf("%s is in %s..%s", c.subject, c.within.Lo, c.within.Hi)
}

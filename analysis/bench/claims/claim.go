package main

import (
	"fmt"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/drive/program"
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

	// The others are no claims of their own, so a run that goes against them does not fail.
	noOverflow // an assumption, which is watched since it explains failures
	byContract // an access that is proved given the contracts
	unproved   // any other access, in a trial
	assumed    // a contract
	cast       // that a pointer leads to what it is used as, in a trial
	step       // that no pointer is a step from null, in a trial
	round      // no check: a trial spends fuel
	ownStore   // no check: the function changes what a contract speaks of
)

func (k kind) String() string {
	return [ownStore + 1]string{
		"range", "whole-program range", "whole-program room", "unreachable", "safe access", "safe argument",
		byContract: "access by contract", assumed: "proved contract",
	}[k]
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
	arg    int // of an access, as in verdict.Site; of an assumed array, the argument that it is, or -1

	contract *program.Contract
	via      contract.Slot // of the contract's slots, the one whose address the instruction has
	source   ir.Loc        // of an own store: the instruction that has the address of the slot; 0 for a parameter
	offset   int64         // of a cast: how far into the struct the access is
	library  bool          // the access is through an argument of a library call

	record    int
	unplanted string // why no check could be planted
}

func (c *claim) place() string {
	return fmt.Sprintf("%s:%d:%d", c.position.File, c.position.Line, c.position.Column)
}

func (c *claim) String() string {
	switch {
	case c.contract != nil:
		return spell(c.contract.Claim)
	case c.kind == byContract:
		return c.subject + " holds by contract"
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

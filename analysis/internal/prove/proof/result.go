package proof

import (
	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/regions"
	"fencepost/analysis/internal/whole/flow"
)

// Result is what callers and the whole program need of the proofs. It is plain data that names instructions, never lines.
type Result struct {
	Settled    []Call
	Needs      []Need // the summary's obligations, as users read them
	Flow       flow.Graph
	OverBudget bool

	Relied []regions.Reliance // the claims that ByCounts and Paid rest on
	Paid   []regions.Payment
}

// Status is how far the function alone decides an access.
type Status uint8

// The statuses.
const (
	Never Status = iota // it does not run
	Inside
	Open
	Outside // whenever it runs
)

// State is what is known of an access.
type State struct {
	Status Status
	Limits []Limit // that are not proved; for Outside, the first is passed
	Proof  Proof
	Reason Reason
	Rests  []contract.Slot // whose contracts it holds by, apart from those that go without saying
}

// Proof says what is left to show of an access or of a callee's obligation.
// Nothing is left if Done is set. Otherwise either way will do: all of Needs,
// which index the summary's obligations, are met by every caller, if there are
// any; or Bounds holds.
type Proof struct {
	Done   bool
	Needs  []int32
	Bounds flow.Condition

	ByContract bool // nothing is left to show if the contracts hold
	ByCounts   bool // the claims that the function has Relied on are enough for that
}

// Site is an access or a call.
type Site struct {
	At    ir.Loc
	Arg   int // the argument of a call, from 0; 1 for the source of a struct copy; else -1
	Write bool
}

// Reason names what keeps an access from being proved.
type Reason string

// The reasons.
const (
	LoadedPointer   Reason = "pointer from memory"
	ReturnedPointer Reason = "pointer from a call"
	ForeignPointer  Reason = "pointer from an integer or unseen code"
	MergedPointer   Reason = "pointer from several places"
	CallersPointer  Reason = "pointer from the caller"
	UnknownSize     Reason = "size unknown"
	UnknownIndex    Reason = "index unbounded"
	UnknownString   Reason = "string length unknown"
	MaybeFreed      Reason = "object may be freed"
	Budget          Reason = "over budget"
)

// Call says how one call meets the obligations of one of its targets. A call in
// the program that has no such record for a target meets none of them.
type Call struct {
	At     ir.ID
	Callee ir.Symbol
	Never  bool    // the call never runs, so it meets them all
	Proofs []Proof // by the index of the callee's obligations
}

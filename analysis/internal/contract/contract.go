// Package contract is the vocabulary in which a program's buffers and counts are described:
// that of clang's -fbounds-safety and Checked C, with invariants added.
//
//	long total(const int *a, size_t n);              a is counted by n
//	struct vec { int *data; size_t len, cap; };      data is counted by cap, and len is at most cap
//
// A function assumes its contracts, and owes them to the functions that it calls and returns to.
// A null pointer keeps every contract. The package is plain data.
package contract

import (
	"cmp"
	"strconv"
	"strings"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
)

// Kind says where a slot is.
type Kind uint8

// The kinds of slot. The zero Kind is no slot.
const (
	Param Kind = 1 + iota
	Result
	Member
	Global
)

// Slot is a place that holds a value in every execution, call or struct of its kind.
type Slot struct {
	Kind Kind
	Of   string // the ir.Symbol of the function or the global, or the ir.Member.Struct
	At   int64  // the index of the parameter in the IR, or the offset of the member
}

// Compare orders slots.
func (s Slot) Compare(t Slot) int {
	return cmp.Or(cmp.Compare(s.Of, t.Of), cmp.Compare(s.Kind, t.Kind), cmp.Compare(s.At, t.At))
}

// Var is a slot with what it takes to read and name it.
type Var struct {
	Slot
	Name     string // as in C; empty for a result
	Size     int64  // in bytes
	Unsigned bool
	Array    bool // it is an array member, and no pointer
}

// Form is the shape of a claim.
type Form uint8

// The forms. Elements have Unit bytes.
const (
	Denied     Form = iota // no contract is to be inferred for the slot
	Single                 // the pointer leads to one element
	Counted                // to By + Plus elements; to Plus if there is no By
	Ended                  // to the elements up to the pointer By, and Plus more
	Started                // it is not below the pointer By, and in the same object
	Terminated             // the pointer or array holds a string of such elements
	Bounded                // the integer is from Min to Max
	Limited                // the integer is from 0 to By + Plus
	Unbounded              // the floating-point number may be of any size; this is evidence, and nothing is owed
)

// Claim is what a contract says. It is an input of the functions that use its slots,
// so it holds nothing that changes with an edit elsewhere.
type Claim struct {
	Var
	Form       Form
	By         Var // a sibling: a parameter of the same function, a member of the same struct, or another global
	Unit, Plus int64
	Min, Max   int64

	// Stated is set if a declaration or the configuration says so. Only then is it a fault to give less than is used.
	Stated bool
	// Tight is set if there is evidence that the claim is met with nothing to spare. Only then does a run give a buffer
	// that size. Of an integer it says that this is seen to get to its limit.
	Tight bool
	// InUse is set if a Limited integer counts the elements in use, and is no cursor. Unless it is Tight, a terminator follows them.
	InUse bool
	// Negative is set if a count below zero has a meaning of its own.
	Negative bool
}

// Source is where a contract comes from, strongest first.
type Source uint8

// The sources.
const (
	Configuration Source = iota
	Declaration
	Allocation // and the stores beside it
	Stores
	Callers
	Guards
	Convention // of names and order
	Type       // of the pointer, and how it is used
)

func (s Source) String() string {
	return [...]string{"configuration", "declaration", "allocation", "stores", "callers", "guards", "names", "type"}[s]
}

// Contract is a claim with its grounds.
type Contract struct {
	Claim
	Source   Source
	Evidence evidence.Place // the instruction that an inferred one rests on most; it may be nowhere
	Written  Position       // where a stated one stands
}

// Position is a place in a file. Its Line is 0 for nowhere, and its Column may be.
type Position struct {
	File         string
	Line, Column int
}

// Claims tells the contracts of a program.
type Claims interface {
	// Claims returns those of a function, a struct or a global, by [Slot.Of]. A global
	// also has those of others that name it.
	Claims(owner string) []Claim
	// Public reports whether the function under analysis has callers out of sight, who may pass all that its contracts allow.
	Public() bool
}

// At returns the member or the global that an address selects.
func At(addr *ir.Value) (Slot, bool) {
	switch {
	case addr.Op == ir.OpField && addr.Member != nil && addr.Member.Name != "":
		return Slot{Member, addr.Member.Struct, addr.Int}, true
	case addr.Op == ir.OpGlobal && addr.Global.Name != "":
		return Slot{Global, string(addr.Global.Symbol), 0}, true
	}
	return Slot{}, false
}

// OwedAt returns the slot that a store assigns, or for a call one with only the callee as its Of.
// The claims of that owner are those that the instruction may break.
func OwedAt(v *ir.Value) (Slot, bool) {
	switch {
	case v.Op == ir.OpStore:
		return At(v.Args[0])
	case v.Op == ir.OpCall && v.Callee != nil:
		return Slot{Of: string(v.Callee.Symbol)}, true
	}
	return Slot{}, false
}

// OfParam returns the slot of a parameter of fn.
func OfParam(fn *ir.Func, param *ir.Value) Slot {
	return Slot{Param, string(fn.Decl.Symbol), param.Int}
}

// Owner returns the C name of the function or the struct that a slot is of, or "" for a global.
func (s Slot) Owner() string {
	switch s.Kind {
	case Global:
		return ""
	case Member:
		tag, _, _ := strings.Cut(s.Of, ".")
		return tag
	}
	return s.Of[strings.LastIndexByte(s.Of, ':')+1:]
}

// Bound returns By + Plus as C.
func (c Claim) Bound() string {
	switch {
	case c.By.Kind == 0:
		return strconv.FormatInt(c.Plus, 10)
	case c.Plus > 0:
		return c.By.Name + " + " + strconv.FormatInt(c.Plus, 10)
	case c.Plus < 0:
		return c.By.Name + " - " + strconv.FormatInt(-c.Plus, 10)
	}
	return c.By.Name
}

// IsPointer reports whether one of the two slots of a claim holds a pointer.
func (c Claim) IsPointer(s Slot) bool {
	return s == c.Slot && c.Form < Bounded || c.Form == Ended || c.Form == Started
}

// Package ranges reasons about the integers of one function.
//
// Every integer is a polynomial over atoms, and what is known of the atoms is
// kept apart from the values: definitions, the guards of each scope, the arms of
// each merge, and the invariants of each loop. This is the symbolic range
// analysis of Nazaré et al., "Validation of Memory Accesses Through Symbolic
// Analyses", run on demand: a range is computed by projecting those facts when
// somebody asks for it. A guard on a derived value therefore bounds all that it
// was derived from, with no copying of dependence chains.
//
// An atom stands for its most recent evaluation. Scopes must be opened in
// preorder of the dominator tree, and questions that need the prover asked only
// when every loop is closed.
package ranges

import (
	"errors"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/sym"
)

// Kind says where an atom comes from.
type Kind uint8

// The kinds of atom.
const (
	Unknown Kind = iota // from an unseen callee, memory that was not followed, or an untracked operation
	Entry               // chosen by the caller
	Input               // chosen by outside input
	Derived             // a function of other atoms, see [Definition]
	Merged              // one of several values, by the path taken
	Varying             // changed by a loop
	Counter             // how many rounds of a loop are complete
)

// Atom is what is known of one atom everywhere.
type Atom struct {
	Kind  Kind
	Range sym.Range
	Born  int32 // the scope from which on it has one value
	Def   Definition
	Facts []*Guard

	// With a Choice, the atom is Arms[i] where arm i is taken.
	Choice *Choice
	Arms   []sym.Expr

	Var     *Var           // of a Varying atom
	Loop    *Loop          // of a Counter
	Extent  bool           // it measures an object whose size is not seen
	Address bool           // it is the address of an object
	Source  *evidence.Step // where the input that taints it comes in, or nil
	Owner   any            // what the atom means to its maker

	index     []indexed // the guards that may bear on it, by scope
	entry     bool      // it is made of Entry atoms alone
	overflows bool      // it is derived or merged from an Overflow
	packed    bool      // it is a Pack, or is cut or merged from one
}

// World holds the atoms and scopes of one function.
type World struct {
	// Budget is how many more systems the solver may be given.
	Budget int

	atoms   []*Atom
	slab    []Atom
	scopes  []*Scope
	derived map[definitionKey]sym.Atom
	bounds  map[boundsKey]knownBounds
	solver  sym.Solver
	ranges  func(sym.Atom) sym.Range
	solving []*trial
	redo    []*Var
	queries []*query

	anyPacked bool                  // spares most functions the search for packed atoms
	fields    map[fieldKey]sym.Expr // of merged atoms
}

// NewWorld returns an empty world.
func NewWorld(budget int) *World {
	w := &World{Budget: budget, atoms: []*Atom{nil}, derived: map[definitionKey]sym.Atom{}, bounds: map[boundsKey]knownBounds{}}
	w.ranges = func(a sym.Atom) sym.Range { return w.atoms[a].Range }
	return w
}

// Atom returns the description of a.
func (w *World) Atom(a sym.Atom) *Atom { return w.atoms[a] }

// New returns a new atom. It panics with [ErrTooLarge] past [sym.MaxAtom].
func (w *World) New(kind Kind, r sym.Range, born int32) (sym.Atom, *Atom) {
	if len(w.atoms) > int(sym.MaxAtom) {
		panic(ErrTooLarge)
	}
	if len(w.slab) == 0 {
		w.slab = make([]Atom, min(8+len(w.atoms)/2, 256))
	}
	at := &w.slab[0]
	w.slab = w.slab[1:]
	at.Kind, at.Range, at.Born, at.entry = kind, r, born, kind == Entry
	w.atoms = append(w.atoms, at)
	return sym.Atom(len(w.atoms) - 1), at
}

// Born returns the scope from which on e has one value.
func (w *World) Born(e sym.Expr) int32 {
	var born int32
	for a := range e.Atoms() {
		born = max(born, w.atoms[a].Born)
	}
	return born
}

// IsEntry reports whether the caller alone decides a.
func (w *World) IsEntry(a sym.Atom) bool { return w.atoms[a].entry }

// Taint returns where the input that decides e comes in, or nil.
func (w *World) Taint(e sym.Expr) *evidence.Step {
	for a := range e.Atoms() {
		if source := w.atoms[a].Source; source != nil {
			return source
		}
	}
	return nil
}

// Inherit marks at as tainted if e is.
func (w *World) Inherit(at *Atom, e sym.Expr) {
	if at.Source == nil {
		at.Source = w.Taint(e)
	}
}

// Global returns the values of e anywhere.
func (w *World) Global(e sym.Expr) sym.Range { return e.Range(w.ranges) }

// Ranges returns the function that gives each atom's range anywhere.
func (w *World) Ranges() func(sym.Atom) sym.Range { return w.ranges }

// Constrain adds a fact that always holds of at.
func (at *Atom) Constrain(c sym.Cond) {
	if c.E.Valid() {
		at.Facts = append(at.Facts, &Guard{Cond: c})
	}
}

// ErrTooLarge is the panic of a function with more values than can be numbered.
var ErrTooLarge = errors.New("the function has too many values")

// MakeEntry says that a, though not chosen by the caller, is known to it.
func (w *World) MakeEntry(a sym.Atom) { w.atoms[a].entry = true }

package search

import (
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/solve"
)

// origin says who decides a variable.
type origin uint8

const (
	outside origin = iota // input, or chance: it takes every value that its model allows
	rounds                // how many rounds of a loop were leapt over
	unknown               // a parameter, memory of the caller or a result of unseen code: it takes only some values of its type
)

// limit says what the bounds of a remainder are worth.
type limit uint8

const (
	written limit = iota // the code says `%`
	mask                 // the low bits of a word
	field                // other bits, or all those of a narrower type
)

// A variable is what a walk knows of one, besides its conditions.
type variable struct {
	origin  origin
	limit   limit
	result  bool            // of unseen code
	about   []solve.Var     // of such a result: the input that the code was given
	behind  int64           // of a count of rounds: how many were walked before
	below   solve.Lin       // of a measure that is Limited: its limit
	length  bool            // of a string
	measure bool            // it is the length of a buffer under contract, or a place in one
	claim   *contract.Claim // that lets it be what it is
}

// reason says why a condition is part of a path.
type reason uint8

const (
	chosen  reason = iota // the search picked it
	implied               // it follows from what a value is
	tested                // the code tests it
)

// limitedBy returns what a model's limit on a value is worth: input reaches it, but an unknown value need not.
func (o origin) limitedBy() reason {
	if o == outside {
		return implied
	}
	return chosen
}

// A fact is a condition of the path.
type fact struct {
	solve.Cond
	why   reason
	frame *frame
	block *ir.Block // that the test leads to; nil if it is no branch
	ends  *ir.Loop  // that the test can end
	taint taint     // of what is tested
}

// taint marks a value that owes something to unknown variables which its terms do not show.
// One above zero is the number of a loop whose rounds it counts, as long as unknown values let that go on.
type taint int32

const (
	leapt     taint = -1 // it is no larger than the limits on its terms allow, but may be smaller
	picked    taint = -2 // code that was not walked in full has picked it, and only the prover knows from what
	unfounded taint = -3 // any other: it may be whatever the search needed
	blurred   taint = -4 // a leap lost track of it
)

func (t taint) and(u taint) taint {
	switch {
	case t == u || u == 0:
		return t
	case t == 0:
		return u
	case min(t, u) == picked:
		return picked
	}
	return min(t, u, unfounded)
}

func (w *walk) newVariable(o origin, domain solve.Range) solve.Lin {
	if o == outside && !w.hasInput {
		w.hasInput, w.budget = true, w.budget+inputBudget
	}
	w.variables = append(w.variables, variable{origin: o})
	return w.system.New(solve.Variable{Domain: domain}).Lin()
}

func (w *walk) untrusted(e solve.Lin) bool {
	return slices.ContainsFunc(e.Terms, func(t solve.Term) bool { return w.variables[t.Var].origin == unknown })
}

// fromOutside reports whether e depends on input.
func (w *walk) fromOutside(e solve.Lin) bool {
	return slices.ContainsFunc(e.Terms, func(t solve.Term) bool { return w.variables[t.Var].origin == outside })
}

type defined struct {
	def   *solve.Def
	limit limit
	v     solve.Var
}

// define returns a variable for a function of others; the same one for the same quotient, remainder or product.
func (w *walk) define(def solve.Def, domain solve.Range, l limit) solve.Lin {
	const recent = 64
	for _, d := range w.defined[max(len(w.defined)-recent, 0):] {
		if d.def.Op == def.Op && d.def.N == def.N && d.limit == l && d.def.X.Equal(def.X) && d.def.Y.Equal(def.Y) &&
			slices.Equal(d.def.Cases, def.Cases) {
			return d.v.Lin()
		}
	}
	x := variable{origin: rounds, limit: l}
	switch {
	case w.untrusted(def.X) || w.untrusted(def.Y):
		x.origin = unknown
	case w.fromOutside(def.X) || w.fromOutside(def.Y):
		x.origin = outside
	}
	v := w.system.New(solve.Variable{Domain: domain, Def: &def})
	w.variables, w.defined = append(w.variables, x), append(w.defined, defined{&def, l, v})
	return v.Lin()
}

func (w *walk) assume(why reason, conds ...solve.Cond) {
	for _, c := range conds {
		w.addFact(fact{Cond: c, why: why})
	}
}

func (w *walk) addFact(f fact) {
	if !f.E.IsConst() {
		w.system.Assume(f.Cond)
		w.facts = append(w.facts, f)
	}
}

// distrust takes the input that unseen code has looked at for unknown, once the code goes by its answer: that may be its check.
func (w *walk) distrust(e solve.Lin) {
	for _, t := range e.Terms {
		for _, v := range w.variables[t.Var].about {
			w.variables[v].origin = unknown
		}
	}
}

// bases calls visit with each free variable that e is a function of.
func (w *walk) bases(e solve.Lin, visit func(solve.Var)) {
	const most = 64
	work := slices.Clone(e.Terms)
	for i := 0; i < len(work) && i < most; i++ {
		if def := w.system.Declared(work[i].Var).Def; def != nil {
			work = append(append(work, def.X.Terms...), def.Y.Terms...)
		} else {
			visit(work[i].Var)
		}
	}
}

package contracts

import (
	"cmp"
	"maps"
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
)

// Program is what contracts are inferred from.
type Program struct {
	Funcs  []Function          // in an order that does not depend on their positions
	Stated []contract.Contract // these beat what is inferred of their slots
	Global func(ir.Symbol) *ir.Global
}

// Function is a body with what it shows.
type Function struct {
	Symbol ir.Symbol
	Public bool // it has callers out of sight
	*Observations
}

// Set is the contracts of a program. It never changes.
type Set struct {
	All     []contract.Contract // by slot
	numbers []contract.Contract // of the form Unbounded
	claims  map[string][]contract.Claim
}

// Claims is as in [contract.Claims]. It leaves out what only restates a pointer's type, which the prover takes for granted.
func (s *Set) Claims(owner string) []contract.Claim { return s.claims[owner] }

// Of returns the contracts of a function, a struct or a global, by [contract.Slot.Of].
func (s *Set) Of(owner string) []contract.Contract {
	start, _ := slices.BinarySearchFunc(s.All, owner, func(c contract.Contract, owner string) int { return cmp.Compare(c.Of, owner) })
	end := start
	for end < len(s.All) && s.All[end].Of == owner {
		end++
	}
	return s.All[start:end:end]
}

// Find returns the contract that makes a claim, or nil.
func (s *Set) Find(claim contract.Claim) *contract.Contract {
	for _, list := range [][]contract.Contract{s.numbers, s.Of(claim.Of)} {
		if i := slices.IndexFunc(list, func(c contract.Contract) bool { return c.Claim == claim }); i >= 0 {
			return &list[i]
		}
	}
	return nil
}

// A slot is all that the program shows of one.
type slot struct {
	contract.Var
	unit   int64
	tail   int64
	traits Traits
	first  evidence.Place
	public bool

	stated  []contract.Contract
	pairs   []*pair          // that it is the first of
	sources []*slot          // whose strings or numbers it gets
	unsized bool             // it gets a pointer whose room is tied to no sibling
	blocks  []evidence.Place // where it gets one whose room is seen
	taken   bool             // it is an integer that is named after a pointer
	follows bool             // it is a parameter, and the one before is a pointer
	sizes   []*slot          // the siblings that are named as its size, or as the size of nothing else
	changes []change
}

type inference struct {
	Program
	slots  map[contract.Slot]*slot
	order  []*slot
	pairs  map[[2]contract.Slot]*pair
	zeroed map[string]bool
	found  []contract.Contract
}

// Infer returns the contracts of a program.
func Infer(p Program) *Set {
	in := &inference{Program: p, slots: map[contract.Slot]*slot{}, pairs: map[[2]contract.Slot]*pair{}, zeroed: map[string]bool{}}
	for _, f := range p.Funcs {
		in.gather(f)
	}
	for _, c := range p.Stated {
		in.state(c)
	}
	in.order = slices.SortedFunc(maps.Values(in.slots), func(a, b *slot) int { return a.Compare(b.Slot) })
	in.readNames()
	in.followStrings()
	in.weighPairs()
	for _, s := range in.order {
		in.found = append(in.found, s.stated...)
		if s.Name != "" && (s.traits.has(isPointer) || s.Array) {
			in.pointer(s)
		}
	}
	in.bounds()
	s := newSet(in.found)
	s.numbers = in.numbers()
	for _, c := range s.numbers {
		s.claims[c.Of] = append(s.claims[c.Of], c.Claim)
	}
	return s
}

func newSet(all []contract.Contract) *Set {
	order := func(a, b contract.Contract) int {
		return cmp.Or(a.Compare(b.Slot), cmp.Compare(a.Form, b.Form), a.By.Compare(b.By.Slot))
	}
	slices.SortStableFunc(all, order)
	s := &Set{All: slices.CompactFunc(all, func(a, b contract.Contract) bool { return order(a, b) == 0 }), claims: map[string][]contract.Claim{}}
	for _, c := range s.All {
		if c.Source == contract.Type && c.Form == contract.Single {
			continue
		}
		if s.claims[c.Of] = append(s.claims[c.Of], c.Claim); c.By.Kind != 0 && c.By.Of != c.Of {
			s.claims[c.By.Of] = append(s.claims[c.By.Of], c.Claim)
		}
	}
	return s
}

func (in *inference) slot(s contract.Slot) *slot {
	if in.slots[s] == nil {
		in.slots[s] = &slot{Var: contract.Var{Slot: s}}
	}
	return in.slots[s]
}

func (in *inference) pair(of, by contract.Slot) *pair {
	key := [2]contract.Slot{of, by}
	if in.pairs[key] == nil {
		p := &pair{of: in.slot(of), by: in.slot(by)}
		in.pairs[key], p.of.pairs = p, append(p.of.pairs, p)
	}
	return in.pairs[key]
}

func (in *inference) gather(f Function) {
	if f.Observations == nil {
		return
	}
	place := func(at ir.Loc) evidence.Place { return evidence.Place{Func: f.Symbol, At: at} }
	for _, m := range f.Mentions {
		s := in.slot(m.Slot)
		if m.Name != "" && (s.Name == "" || m.Traits.has(isString|isScanned) && !s.traits.has(isString|isScanned)) {
			s.Var, s.unit, s.tail, s.first, s.public = m.Var, m.Unit, m.Tail, place(m.At), f.Public && m.Kind == contract.Param
		}
		s.traits |= m.Traits
	}
	for _, u := range f.Uses {
		p := in.pair(u.Of, u.By)
		p.uses = append(p.uses, use{u, place(u.At)})
	}
	for _, h := range f.Handovers {
		in.handover(h, place(h.At), f.Handovers)
	}
	for _, c := range f.Changes {
		in.slot(c.To).changes = append(in.slot(c.To).changes, change{c, place(c.At)})
	}
	for _, name := range f.Zeroed {
		in.zeroed[name] = true
	}
}

func (in *inference) handover(h Handover, at evidence.Place, all []Handover) {
	if to := in.slot(h.To); h.By.Kind == 0 {
		to.unsized = to.unsized || !slices.ContainsFunc(all, func(other Handover) bool { return other.To == h.To && other.By.Kind != 0 })
		if h.Measured {
			to.blocks = append(to.blocks, at)
		}
		if h.From.Kind != 0 {
			to.sources = append(to.sources, in.slot(h.From))
		}
		return
	}
	given := handover{Handover: h, at: at, to: in.pair(h.To, h.By)}
	if h.From.Kind != 0 {
		given.from = in.pair(h.From, h.FromBy)
		given.from.passed = append(given.from.passed, given)
	}
	given.to.given = append(given.to.given, given)
}

// state records a stated contract. One of the configuration beats a declaration.
func (in *inference) state(c contract.Contract) {
	s := in.slot(c.Slot)
	if slices.ContainsFunc(s.stated, func(old contract.Contract) bool { return old.Source < c.Source || old.Claim == c.Claim }) {
		return
	}
	s.stated = append(slices.DeleteFunc(s.stated, func(old contract.Contract) bool { return old.Source > c.Source }), c)
	if c.By.Kind != 0 {
		in.pair(c.Slot, c.By.Slot)
	}
	if c.Form == contract.Terminated {
		s.traits |= isString
	}
}

// readNames finds the integers whose names or places tie them to a pointer.
func (in *inference) readNames() {
	for i, s := range in.order {
		if s.Name == "" || !s.traits.has(isPointer) || s.Kind == contract.Global {
			continue
		}
		first := i
		for first > 0 && in.order[first-1].Of == s.Of {
			first--
		}
		for _, other := range in.order[first:] {
			if other.Of != s.Of {
				break
			}
			_, own := counts(other.Var, s.Var)
			other.taken, other.follows = other.taken || own, other.follows || s.Kind == contract.Param && other.At == s.At+1
			if kind, of := namingOf(other.Name); kind >= length && !other.traits.has(isPointer) && (of == "" || own || of == "new") {
				s.sizes = append(s.sizes, other)
			}
			if own && s.Kind == contract.Param && !other.traits.has(isPointer) {
				in.pair(s.Slot, other.Slot)
			}
		}
	}
}

// followStrings lets a pointer inherit what is done with the parameters that it is passed for.
func (in *inference) followStrings() {
	for work := slices.Clone(in.order); len(work) > 0; work = work[1:] {
		to := work[0]
		inherited := to.traits & (isString | isScanned | endsScan | isWritten)
		if to.Kind != contract.Param || slices.ContainsFunc(to.pairs, func(p *pair) bool { return p.isUsedAsCount() }) {
			if inherited &= isWritten; to.Kind == contract.Param && to.traits.has(endsScan) {
				inherited |= isScanned
			}
		}
		for _, from := range to.sources {
			if to.Kind == contract.Param && from.traits&inherited != inherited {
				from.traits, work = from.traits|inherited, append(work, from)
			}
		}
	}
}

func (in *inference) add(s *slot, claim contract.Claim, source contract.Source, at evidence.Place) {
	if claim.Var = s.Var; s.stated == nil {
		in.found = append(in.found, contract.Contract{Claim: claim, Source: source, Evidence: at})
	}
}

// pointer adds the contracts of a pointer or an array.
func (in *inference) pointer(s *slot) {
	counted := in.extents(s)
	// What is filled first is no string until then.
	filled := s.Kind == contract.Param && s.traits.has(isWritten) && (counted || !s.traits.has(isScanned)) ||
		s.Kind != contract.Param && slices.ContainsFunc(s.pairs, func(p *pair) bool { return p.first(appended) != nil })
	switch {
	case s.unit == 1 && !filled && (s.traits.has(isString) || s.traits.has(isScanned) && !counted):
		tight := !counted && !s.Array && s.traits.has(isString|endsScan) && (s.public || s.traits.has(varies) || s.Kind != contract.Param)
		in.add(s, contract.Claim{Form: contract.Terminated, Unit: 1, Tight: tight}, contract.Type, s.first)
	case !counted && s.traits.has(isMoved) && s.stated == nil:
		in.add(s, contract.Claim{Form: contract.Denied}, contract.Stores, s.first) // it may have got to the end of its array
	case !counted && s.traits.has(isRead):
		in.add(s, contract.Claim{Form: contract.Single, Unit: s.unit - s.tail}, contract.Type, s.first)
	}
}

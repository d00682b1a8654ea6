package contracts

import (
	"cmp"
	"maps"
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
)

// This file decides whether a sibling counts or ends a pointer, and how closely.

// A pair is a pointer and a sibling that may tell its extent, with the evidence.
type pair struct {
	of, by *slot
	uses   []use
	given  []handover // that it receives
	passed []handover // that it is the source of
	extent
}

// An extent is the judgement on a pair.
type extent struct {
	holds      bool
	unit, plus int64 // both in bytes
	tight      bool
	disputed   bool // a caller gives less than is used. That caller may be the one that is wrong, and its own run shows the fault
	source     contract.Source
	at         evidence.Place
}

type use struct {
	Use
	at evidence.Place
}

type handover struct {
	Handover
	at       evidence.Place
	from, to *pair
}

// weighPairs judges all pairs. Each round carries what the one before has found through one more call or store.
func (in *inference) weighPairs() {
	const mostRounds = 8
	var pairs []*pair
	for _, s := range in.order {
		slices.SortFunc(s.pairs, func(a, b *pair) int { return a.by.Compare(b.by.Slot) })
		if s.stated != nil || s.traits.has(isPointer) {
			pairs = append(pairs, s.pairs...)
		}
	}
	next := make([]extent, len(pairs))
	for round, changed := 0, true; changed && round < mostRounds; round++ {
		for i, p := range pairs {
			next[i] = p.weigh()
		}
		changed = false
		for i, p := range pairs {
			changed, p.extent = changed || p.extent != next[i], next[i]
		}
	}
}

func (p *pair) isEnded() bool { return p.by.traits.has(isPointer) }

// first returns the first use of one of some kinds, or nil.
func (p *pair) first(kinds ...useKind) *use {
	if i := slices.IndexFunc(p.uses, func(u use) bool { return slices.Contains(kinds, u.Kind) }); i >= 0 {
		return &p.uses[i]
	}
	return nil
}

func (p *pair) isUsedAsCount() bool { return p.first(guarded, sized, counting) != nil }

// naming returns what the names and the order of the two say, and whether the sibling is named after the pointer.
func (p *pair) naming() (kind naming, own bool) {
	if p.isEnded() {
		if isEnd(p.by.Name) && !isEnd(p.of.Name) && p.of.unit == p.by.unit {
			return capacity, false
		}
		return unrelated, false
	}
	kind, own = counts(p.by.Var, p.of.Var)
	before := p.by.At == p.of.At-1 && !p.by.follows && !p.of.traits.has(ofChars)
	if !own && (p.by.taken || p.of.Kind == contract.Param && p.by.At != p.of.At+1 && !before) {
		return unrelated, false
	}
	return kind, own
}

func (p *pair) weigh() extent {
	for _, c := range p.of.stated {
		if c.By.Slot == p.by.Slot && (c.Form == contract.Counted || c.Form == contract.Ended) {
			return extent{holds: true, unit: c.Unit, plus: c.Plus * c.Unit, tight: true, source: c.Source}
		}
	}
	if p.of.stated != nil || p.of.Name == "" || p.by.Name == "" || p.by.Array || p.isOfAnother() {
		return extent{}
	}
	if kind, _ := p.naming(); p.of.traits.has(ofVoid) && kind <= number && !p.isUsedAsCount() && !p.isEnded() {
		return extent{} // nothing says how large an element is
	}
	e := p.byUses()
	if e.unit == 0 {
		e.unit = p.of.unit
	}
	if p.isEnded() {
		e.unit = 1
	}
	if e = p.byHandovers(e); p.of.Kind != contract.Param && !p.coversBlocks(e) {
		e.tight, e.source = false, max(e.source, contract.Guards)
	}
	if kind, _ := p.naming(); p.of.Kind == contract.Param && kind == capacity && p.of.traits&(ofChars|isScanned|isWritten) == ofChars|isScanned {
		e.tight = false // it is the room around a string
	}
	if p.of.Kind == contract.Param && p.of.traits.has(ofStructs) && (e.unit == 1 || len(p.uses)+len(p.given) == 0) && !p.isEnded() {
		e.tight = false // it is the size of one of a few kinds of struct, as that of a socket address is
	}
	return e
}

// isOfAnother reports whether a parameter is the count of the pointer before it, while this pointer has its own.
func (p *pair) isOfAnother() bool {
	return p.of.Kind == contract.Param && p.by.follows && p.by.At != p.of.At+1 && !p.isEnded() && slices.ContainsFunc(p.of.pairs, func(next *pair) bool {
		kind, _ := next.naming()
		return next.by.At == p.of.At+1 && !next.isEnded() && (kind != unrelated || next.isUsedAsCount())
	})
}

// coversBlocks reports whether each block that the pointer gets comes with the count, and the count grows with no other.
func (p *pair) coversBlocks(e extent) bool {
	for _, at := range p.of.blocks {
		if !slices.ContainsFunc(p.given, func(h handover) bool {
			_, _, tells := h.spare(e.unit)
			return h.at == at && tells
		}) {
			return false
		}
	}
	return len(p.given) == 0 || !slices.ContainsFunc(p.by.changes, func(c change) bool {
		grows := c.Min != c.Max && (c.From != c.To || c.Plus > 0 || c.Times > 1)
		return grows && !slices.ContainsFunc(p.given, func(h handover) bool { return h.at.Func == c.at.Func })
	})
}

// byUses returns what the accesses and the names say.
func (p *pair) byUses() (e extent) {
	kind, own := p.naming()
	named := kind >= length || kind == number && p.first(indexed, stepped, appended, ends) == nil
	// A test of an integer before `s->member` says nothing of how many structs there are.
	array := !p.of.traits.has(ofStructs) || p.of.traits.has(roams) && own
	u := p.first(guarded, sized, counting)
	if u == nil && named && array {
		u = p.first(announced, compared, ends)
	}
	if last := p.first(indexed); u == nil && last != nil && (last.Plus == 0 && kind != unrelated || kind >= length && !p.of.traits.has(ofChars)) {
		u = last
	}
	onward := slices.IndexFunc(p.passed, func(h handover) bool { return h.to.holds && h.Less >= 0 })
	switch {
	case p.isEnded() && (isEnd(p.of.Name) && !isEnd(p.by.Name) || !named && p.first(guarded, sized) == nil):
		return e
	case u != nil:
		e = extent{holds: true, unit: u.Unit, source: contract.Guards, at: u.at}
	case onward >= 0:
		h := p.passed[onward]
		if e = (extent{holds: true, source: contract.Guards, at: h.at}); h.to.unit == 1 && !h.to.isEnded() {
			e.unit = 1
		}
	case named && p.of.traits.has(roams) && (own || p.of.Kind == contract.Param && array):
		e = extent{holds: true, source: contract.Convention, at: p.of.first}
	default:
		return e
	}
	if kind == unrelated {
		e.plus = max(p.leastNeed(), 0)
	}
	if kind <= length && p.first(ends) != nil {
		e.plus = max(e.plus, p.first(ends).Plus)
	}
	if p.of.Kind != contract.Param && p.first(appended) != nil {
		e.plus = 0 // the room for one more is made just before
	}
	if p.copiesTerminator() {
		e.plus = 1
	}
	if kind == unrelated {
		return e
	}
	e.tight = e.plus == 0 && p.keepsConvention(kind)
	if u == nil || u.Kind != guarded || p.leastNeed() > 0 {
		e.source = contract.Convention
	}
	return e
}

// copiesTerminator reports whether the count is the length of a string that is copied with one byte more.
func (p *pair) copiesTerminator() bool {
	kind, _ := p.naming()
	return kind != unrelated && kind <= length && p.of.traits.has(ofChars) && slices.ContainsFunc(p.uses, func(u use) bool { return u.Kind == sized && u.Plus == 1 })
}

// leastNeed returns how far beyond the count the most modest guard lets its access go.
func (p *pair) leastNeed() int64 {
	least, found := int64(0), false
	for _, u := range p.uses {
		if u.Kind <= counting && (!found || u.Plus < least) {
			least, found = u.Plus, true
		}
	}
	return least
}

// keepsConvention reports whether nothing speaks against the name of the sibling, which says that the buffer ends there.
func (p *pair) keepsConvention(kind naming) bool {
	beyond := map[evidence.Place]bool{}
	for _, u := range p.uses {
		switch {
		case u.FromOne && u.Plus > 0, u.Kind == appended && kind != capacity:
			return false
		case u.Kind <= counting && u.Plus > 0:
			beyond[evidence.Place{Func: u.at.Func}] = true
		}
	}
	if len(beyond) > 1 || p.of.traits.has(isString|isScanned) && !p.of.traits.has(isWritten) && p.of.traits.has(isString|ofChars) {
		return false
	}
	if slices.ContainsFunc(p.passed, func(h handover) bool {
		return h.to.holds && !h.to.isEnded() && (h.to.unit > p.of.unit || h.Less == 0 && h.to.copiesTerminator())
	}) {
		return false // it is handed on as a count of larger elements, or as the length of a string
	}
	if p.hasRival(kind) || kind <= length && p.of.traits.has(ofChars) && p.of.traits.has(isEnded) {
		return false
	}
	if p.of.Kind == contract.Param {
		return p.of.public
	}
	// An array that nothing in sight allocates is mostly a table with an initialiser, which may be longer.
	return (p.of.unit == 1 || p.of.traits.has(isWritten)) && !p.of.unsized && len(p.given) == 0 && !slices.ContainsFunc(p.of.pairs, func(other *pair) bool { return len(other.given) > 0 })
}

// hasRival reports whether another sibling may as well be the size of a buffer that is written.
func (p *pair) hasRival(kind naming) bool {
	return p.of.traits.has(isWritten) && slices.ContainsFunc(p.of.sizes, func(other *slot) bool {
		rival, _ := namingOf(other.Name)
		return other != p.by && rival >= kind && !(other.follows && other.At != p.of.At+1)
	})
}

// spare returns how many bytes a handover gives beyond the count, whether that is all, and whether it tells.
func (h *handover) spare(unit int64) (bytes int64, exact, tells bool) {
	switch {
	case h.from != nil:
		return h.from.plus + h.Less*unit, h.from.tight, h.from.holds && (h.from.unit == unit || h.from.isEnded() || h.to.isEnded())
	case h.Unit == 0:
		return h.Spare - h.Count*unit, h.Exact, true
	}
	return h.Spare, h.Exact, h.Unit == unit
}

// byHandovers corrects an extent by what the pair is given, or rules it out.
func (p *pair) byHandovers(e extent) extent {
	kind, _ := p.naming()
	if !e.holds && e.unit > 1 && slices.ContainsFunc(p.given, func(h handover) bool { return h.Exact && (h.Unit == 1 || h.Unit == 0 && h.Spare == h.Count) }) {
		e.unit = 1
	}
	var least *handover
	var leastSpare int64
	exact := false
	for i := range p.given {
		h := &p.given[i]
		spare, all, tells := h.spare(e.unit)
		switch {
		case !tells:
			continue
		case spare < 0 && h.from == nil:
			return extent{}
		case least == nil || spare < leastSpare:
			least, leastSpare, exact = h, spare, all
		case spare == leastSpare && all && !exact:
			least, exact = h, true
		}
	}
	if least == nil || leastSpare < 0 {
		return e
	}
	computed, stored := least.Measured && least.Unit != 0, p.of.Kind != contract.Param
	near := leastSpare <= p.of.unit || stored && computed
	switch {
	case !near:
		e.tight = e.tight && !stored && !computed
		return e
	case !e.holds && (!exact || kind == unrelated && !(stored && computed) || p.isEnded() && kind == unrelated):
		return e
	}
	given := extent{holds: true, unit: e.unit, plus: leastSpare, tight: exact, source: contract.Callers, at: least.at}
	if stored {
		given.source = contract.Allocation
	}
	// Two values may be equal by chance, and what one array has to spare may be meant for that call alone.
	if !e.holds && !stored || kind == unrelated && !p.isUsedAsCount() || !stored && least.Unit == 0 && least.from == nil && leastSpare > 0 {
		given.tight = false
	}
	disputed := (!p.of.public || kind == unrelated) && p.leastNeed() > leastSpare || slices.ContainsFunc(p.passed, func(h handover) bool { return h.to.disputed })
	if !stored && disputed {
		e.tight, e.disputed, given.tight, given.disputed = false, true, false, true
	}
	switch {
	case leastSpare == 0 && !exact:
		e.plus = min(e.plus, 0)
		return e
	case !stored && leastSpare > 0 && !slices.ContainsFunc(p.uses, func(u use) bool { return u.Plus > 0 }):
		given.plus, given.tight = 0, false // other callers need not give what is not used
	}
	return given
}

// extents adds the counts and the ends of a pointer, and reports whether it has any.
func (in *inference) extents(s *slot) bool {
	held := slices.DeleteFunc(slices.Clone(s.pairs), func(p *pair) bool { return !p.holds })
	if len(held) == 0 {
		return slices.ContainsFunc(s.stated, func(c contract.Contract) bool { return c.Form == contract.Counted })
	}
	slices.SortStableFunc(held, func(a, b *pair) int {
		x, xOwn := a.naming()
		y, yOwn := b.naming()
		return cmp.Or(cmp.Compare(min(a.source, contract.Guards), min(b.source, contract.Guards)), rank(a.tight, b.tight), cmp.Compare(y, x), rank(xOwn, yOwn))
	})
	best := held[0]
	for _, p := range s.pairs {
		if at, ok := in.limited(p, best); ok {
			kind, _ := p.naming()
			terminated := p.first(ends) != nil || p.copiesTerminator()
			c := contract.Claim{Form: contract.Limited, By: best.by.Var, InUse: p.holds && kind != unrelated || terminated}
			c.Tight = !terminated && (c.InUse || p.isMostlyGuarded(best))
			in.add(p.by, c, contract.Guards, at)
		} else if p.holds {
			in.add(s, p.claim(p == best), p.source, p.at)
		}
	}
	in.starts(best)
	return true
}

// rank orders what is true first.
func rank(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

func (p *pair) claim(best bool) contract.Claim {
	c := contract.Claim{Form: contract.Counted, By: p.by.Var, Unit: p.unit, Tight: p.tight && best, Negative: p.by.traits.has(mayBeBelow0) && !p.by.Unsigned}
	if p.isEnded() {
		c.Form, c.Unit = contract.Ended, p.of.unit
	}
	c.Plus = p.plus / c.Unit
	return c
}

// limited reports whether the integer member of p is a length or a cursor within the count of best, and why.
func (in *inference) limited(p, best *pair) (evidence.Place, bool) {
	if p == best || p.of.Kind == contract.Param || p.isEnded() || best.isEnded() || len(p.uses) == 0 || p.by.traits.has(mayBeBelow0) && !p.by.Unsigned {
		return evidence.Place{}, false
	}
	if both := in.pairs[[2]contract.Slot{p.by.Slot, best.by.Slot}]; both != nil && both.first(compared) != nil && (p.holds || p.first(indexed, stepped, appended, ends) != nil) {
		return both.first(compared).at, !p.holds || p.unit == best.unit
	}
	return p.at, p.holds && p.unit == best.unit && p.source >= contract.Guards && best.source <= contract.Allocation
}

// isMostlyGuarded reports whether most reads at the cursor of p come after a test that it is below the count of best.
func (p *pair) isMostlyGuarded(best *pair) bool {
	reads, guarded := map[ir.Symbol]bool{}, 0
	for _, u := range p.uses {
		reads[u.at.Func] = reads[u.at.Func] || u.Kind == indexed || u.Kind == stepped
	}
	maps.DeleteFunc(reads, func(_ ir.Symbol, read bool) bool { return !read })
	for f := range reads {
		if slices.ContainsFunc(best.uses, func(u use) bool { return u.at.Func == f && u.Cursor == p.by.Slot && u.Plus <= 0 }) {
			guarded++
		}
	}
	return guarded > 0 && 2*guarded >= len(reads)
}

// starts adds that a member which moves towards an end stays above another that has the same end and stands still.
func (in *inference) starts(moving *pair) {
	if !moving.isEnded() || moving.of.Kind == contract.Param || !moving.of.traits.has(isMoved) {
		return
	}
	for _, p := range moving.of.pairs {
		base := in.pairs[[2]contract.Slot{p.by.Slot, moving.by.Slot}]
		if base != nil && base.holds && !p.by.traits.has(isMoved) && p.first(compared) != nil {
			in.add(moving.of, contract.Claim{Form: contract.Started, By: p.by.Var, Unit: moving.of.unit, Tight: true}, contract.Guards, p.first(compared).at)
			return
		}
	}
}

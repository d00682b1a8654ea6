package contracts

import (
	"math"
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
)

// This file finds the constant ranges of integer members and globals: the least that all changes keep.
// A count is taken not to go below zero by counting down.

type change struct {
	Change
	at evidence.Place
}

// A span is the values that a slot is seen to get, and the change that gives the largest.
type span struct {
	min, max int64
	top      *change
}

const endless = math.MaxInt64

// bounds adds the ranges of the integers that index an array, and of the capacities that never get to zero.
func (in *inference) bounds() {
	const mostRounds = 6
	spans := map[contract.Slot]span{}
	var slots []*slot
	for _, s := range in.order {
		if len(s.changes) > 0 && !s.traits.has(isExposed) {
			slots, spans[s.Slot] = append(slots, s), in.start(s)
		}
	}
	for round, changed := 0, true; changed; round++ {
		changed = false
		for _, s := range slots {
			if next := s.after(spans); next != spans[s.Slot] {
				if round >= mostRounds {
					next = span{min: min(next.min, 0), max: endless}
				}
				spans[s.Slot], changed = next, changed || next != spans[s.Slot]
			}
		}
	}
	capacities := map[contract.Slot]bool{}
	for _, c := range in.found {
		capacities[c.By.Slot] = capacities[c.By.Slot] || c.Form == contract.Counted && c.Source == contract.Allocation
	}
	for _, s := range slots {
		r, largest := spans[s.Slot], int64(endless>>(64-min(8*s.Size, 64)))
		if s.Unsigned && s.Size < 8 {
			largest = 2*largest + 1
		}
		switch {
		case r.min > r.max:
		case s.traits.has(isIndex) && r.max < largest && r.top != nil:
			in.add(s, contract.Claim{Form: contract.Bounded, Min: min(r.min, 0), Max: r.max, Tight: r.top.Wraps}, contract.Stores, r.top.at)
		case capacities[s.Slot] && r.min > 0:
			in.add(s, contract.Claim{Form: contract.Bounded, Min: r.min, Max: endless}, contract.Stores, s.changes[0].at)
		}
	}
}

// start returns what a slot holds before any store. A member is zero unless it is always given a constant first.
func (in *inference) start(s *slot) span {
	if s.Kind == contract.Global {
		g := in.Global(ir.Symbol(s.Of))
		if g == nil || !g.Defined {
			return span{max: endless}
		} else if len(g.Init) == 1 {
			return span{min: g.Init[0].Int, max: g.Init[0].Int}
		}
	} else if !in.zeroed[s.Of] && !s.traits.has(mayBe0) && slices.ContainsFunc(s.changes, func(c change) bool { return c.Min == c.Max }) {
		return span{min: endless, max: math.MinInt64}
	}
	return span{}
}

// after returns the span of a slot once each of its changes may have been made.
func (s *slot) after(spans map[contract.Slot]span) span {
	r := spans[s.Slot]
	for i := range s.changes {
		c := &s.changes[i]
		if least, most := c.values(spans); least <= most {
			if r.min = min(r.min, least); most > r.max {
				r.max, r.top = most, c
			}
		}
	}
	return r
}

// values returns the least and the greatest value that a change gives.
func (c *change) values(spans map[contract.Slot]span) (least, most int64) {
	least, most = max(c.Min, 0), c.Max
	from, known := spans[c.From]
	switch {
	case c.Min == c.Max:
		return c.Min, c.Max
	case !known:
		return least, most
	case from.min > from.max:
		return from.min, from.max
	case c.Plus >= 0:
		least = max(c.Min, from.min)
	}
	if c.From == c.To && (c.Plus > 0 || c.Times > 1) {
		// It goes up until a test stops it.
		for _, stop := range c.Except {
			if c.Times == 1 && from.max < stop && stop%c.Plus == 0 {
				most = min(most, stop-c.Plus)
			}
		}
		return least, most
	}
	if from.max < endless/2/c.Times && c.Plus < endless/2 {
		most = min(most, from.max*c.Times+c.Plus)
	}
	if slices.Contains(c.Except, most) {
		most--
	}
	return least, most
}

// numbers returns the slots that are printed with all their digits, and can get any double.
func (in *inference) numbers() (found []contract.Contract) {
	for _, s := range in.order {
		if !s.traits.has(isPrinted) || s.Size != 8 || s.stated != nil {
			continue
		}
		work := []*slot{s}
		for i := 0; i < len(work); i++ {
			// A member that nothing in sight sets is set by the callers.
			if from := work[i]; from.public || from.traits.has(isParsed) || from.Kind == contract.Member && !from.traits.has(varies) {
				found = append(found, contract.Contract{Claim: contract.Claim{Var: s.Var, Form: contract.Unbounded, Tight: true}, Source: contract.Stores, Evidence: from.first})
				break
			}
			work = append(work, slices.DeleteFunc(slices.Clone(work[i].sources), func(from *slot) bool { return slices.Contains(work, from) })...)
		}
	}
	return found
}

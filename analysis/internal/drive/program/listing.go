package program

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/tell/diag"
	"fencepost/analysis/internal/tell/report"
)

// Listing adds up the contracts of several programs. One is proved only if every program that uses
// its slot has it and proves it. As for accesses, code that cannot run counts only if no other does.
type Listing struct {
	// Shows is as in [Options].
	Shows func(u *unit.Unit, path string) bool

	mu      sync.Mutex
	entries []entry
	users   map[sharedSlot]int // the programs in which code that can run names it
}

// sharedSlot is a slot across programs, which may each define their own function or global of one name.
type sharedSlot struct {
	contract.Slot
	file string
}

// entry is a contract in one program.
type entry struct {
	diag.Contract
	slot           sharedSlot
	source         contract.Source
	live, fallback bool
}

func (p *Program) sharedSlot(slot contract.Slot) sharedSlot {
	if f := p.bySymbol[ir.Symbol(slot.Of)]; f != nil && slot.Kind != contract.Member {
		return sharedSlot{slot, f.Pos.File}
	}
	if u := p.definer(slot); u != nil {
		return sharedSlot{slot, u.Path()}
	}
	return sharedSlot{Slot: slot}
}

// List enters the contracts of a program into a listing.
func (p Pipeline) List(ctx context.Context, prog *Program, l *Listing) error {
	byHome := map[*unit.Unit][]*contract.Contract{}
	for i, c := range prog.contracts.All {
		if c.Form != contract.Denied {
			home := prog.home(c.Slot)
			byHome[home] = append(byHome[home], &prog.contracts.All[i])
		}
	}
	l.countUsers(prog)
	return p.Pool.Each(ctx, len(prog.Units), func(i int) error {
		u := prog.Units[i]
		return p.contain("the list of contracts", func() { l.enter(ctx, newView(p, prog, u, Options{}), byHome[u]) })
	})
}

func (l *Listing) countUsers(prog *Program) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.users == nil {
		l.users = map[sharedSlot]int{}
	}
	for slot, live := range prog.slots().live {
		if live {
			l.users[prog.sharedSlot(slot)]++
		}
	}
}

func (l *Listing) enter(ctx context.Context, v *View, contracts []*contract.Contract) {
	prog, claims := v.program, make([]contract.Claim, len(contracts))
	for i, c := range contracts {
		claims[i] = c.Claim
	}
	var entries []entry
	for i, defined := range v.unit.Define(ctx, claims) {
		c := contracts[i]
		if c.Kind == contract.Global && !c.Stated && prog.definer(c.Slot) == nil {
			continue // it is a library's
		}
		listed := v.reporter.Contract(c, report.Position(defined.Position), defined.Owner)
		if listed.Line == 0 || listed.File != v.unit.Config.Path && !l.Shows(v.unit, listed.File) {
			continue
		}
		listed.Claim, listed.Proved = defined.Claim, v.mismatched == nil && prog.fact(c)
		entries = append(entries, entry{listed, prog.sharedSlot(c.Slot), c.Source, prog.slots().live[c.Slot], prog.fallback})
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.entries = append(l.entries, entries...)
}

// Contracts returns each contract once, sorted, with its files as rename calls them.
func (l *Listing) Contracts(rename func(path string) string) []diag.Contract {
	type identity struct {
		diag.Point
		target, message string
	}
	same := map[identity][]entry{}
	for _, e := range l.entries {
		if e.File = rename(e.File); e.Evidence != nil {
			e.Evidence = &diag.Point{File: rename(e.Evidence.File), Line: e.Evidence.Line, Column: e.Evidence.Column}
		}
		key := identity{e.Point, e.Target, e.Message}
		same[key] = append(same[key], e)
	}
	all := []diag.Contract{}
	for _, key := range slices.SortedFunc(maps.Keys(same), func(a, b identity) int {
		return cmp.Or(comparePoints(&a.Point, &b.Point), cmp.Compare(a.target, b.target), cmp.Compare(a.message, b.message))
	}) {
		if c, ok := l.merge(same[key]); ok {
			all = append(all, c)
		}
	}
	return all
}

// merge makes one of the entries of a contract. A fallback program may cost a proof, but brings no contract of its own.
func (l *Listing) merge(entries []entry) (diag.Contract, bool) {
	own := slices.DeleteFunc(slices.Clone(entries), func(e entry) bool { return e.fallback })
	if len(own) == 0 {
		return diag.Contract{}, false
	}
	c := slices.MinFunc(own, func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.source, b.source), comparePoints(a.Evidence, b.Evidence), cmp.Compare(a.Claim, b.Claim))
	}).Contract
	holders := map[sharedSlot]int{}
	for _, e := range entries {
		if e.live {
			holders[e.slot]++
		}
	}
	c.Proved = !slices.ContainsFunc(entries, func(e entry) bool {
		return !e.Proved && (e.live || len(holders) == 0) || holders[e.slot] < l.users[e.slot]
	})
	return c, true
}

// comparePoints puts nil last.
func comparePoints(a, b *diag.Point) int {
	switch {
	case a != nil && b != nil:
		return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line, a.Column-b.Column)
	case a != nil:
		return -1
	case b != nil:
		return 1
	}
	return 0
}

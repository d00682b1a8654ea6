package pointsto

import (
	"cmp"
	"slices"
	"sync"

	"fencepost/analysis/internal/ir"
)

// Solution is the result for a program. It is safe for concurrent use.
type Solution struct {
	live *World
	idle func() *World
}

// World is a solution for some of a program's functions.
//
// In a closed program, the functions that can run have a world that the others
// cannot affect. Those others are seen in a second one, where unseen code calls
// them, so that nothing is proved of them merely because they never run.
type World struct {
	*solver
	views   []view // by set, for the sets of nodes
	groups  []group
	groupOf []int32   // by effect
	touches [][]touch // by object
	reaches []reach   // by vertex
	depths  []depth   // by instance
	callers [][]Site  // by the id of a symbol

	mainThread    reach
	escapedLocals []int32
}

// Site is an instruction of a function.
type Site struct {
	Func ir.Symbol
	At   ir.ID
}

// Solve finds where the pointers of a program may point. It changes nothing in p.
func Solve(p Program) *Solution {
	k := linkProgram(p)
	return &Solution{newWorld(k, false, p.Cancelled), sync.OnceValue(func() *World { return newWorld(k, true, nil) })}
}

func newWorld(k *linked, idle bool, stop func() bool) *World {
	w := &World{solver: newSolver(k)}
	w.stop = stop
	w.solve(idle)
	w.stop = nil
	w.settle()
	w.groupEffects()
	w.findReaches()
	w.rankInstances()
	w.findEscapedLocals()
	w.findCallers()
	return w
}

// settle brings every set into its final form and drops what only solving needs.
func (w *World) settle() {
	w.escaped[forged] = true
	final, settled := newSets(), make([]set, len(w.sets.lists))
	for i := range w.nodes {
		s := w.nodes[w.find(int32(i))].set
		if s != empty && settled[s] == empty {
			settled[s] = final.intern(w.normalise(append(w.scratch[:0], w.sets.lists[s]...)))
		}
		w.nodes[i].done = settled[s]
	}
	w.sets = final
	w.views = make([]view, len(final.lists))
	for s, list := range final.lists {
		w.views[s] = w.newView(list)
	}
	held := make([]bool, len(final.lists))
	for i := range w.objects {
		o := &w.objects[i]
		o.reads, o.watchers = nil, nil
		for _, c := range o.writes {
			held[w.setOf(c.node)] = true
		}
	}
	for s, list := range final.lists {
		for _, l := range list {
			o := &w.objects[w.locations[l].object]
			o.held = o.held || held[s]
		}
	}
	w.links, w.uses, w.transfers, w.locationIndex, w.bound = nil, nil, nil, nil, nil
	w.unions, w.drained, w.stepSets, w.stepLocations, w.readCells, w.writeCells = nil, nil, nil, nil, nil, nil
}

// normalise sorts a list of locations by object, and drops those that the unknown one covers.
func (w *World) normalise(list []int32) []int32 {
	if slices.ContainsFunc(list, func(l int32) bool { return l <= forged }) {
		list = append(slices.DeleteFunc(list, w.covered), unknown)
	}
	slices.SortFunc(list, func(a, b int32) int {
		return cmp.Or(cmp.Compare(w.locations[a].object, w.locations[b].object), cmp.Compare(a, b))
	})
	return slices.Compact(list)
}

func (w *World) setOf(node int32) set { return w.nodes[node].done }

func (w *World) findCallers() {
	w.callers = make([][]Site, len(w.symbols))
	for _, f := range w.funcs {
		if len(w.states[f.id].instances) == 0 {
			continue
		}
		for i := range f.body.Calls {
			targets, _ := w.targets(f, i)
			for _, callee := range targets {
				w.callers[callee.id] = append(w.callers[callee.id], Site{f.name, f.body.Calls[i].At})
			}
		}
	}
}

// targets returns the functions that call i of f may reach, by name, and whether those are all.
func (w *World) targets(f *symbol, i int) (targets []*symbol, complete bool) {
	call := &f.body.Calls[i]
	if callee := f.callee(call); callee != nil {
		return []*symbol{callee}, !callee.weak || !w.open
	}
	complete = true
	for _, id := range w.states[f.id].instances {
		in := &w.instances[id]
		targets = append(targets, w.sitesOf(in)[i].targets...)
		complete = complete && !w.views[w.setOf(in.node(call.Callee))].outside
	}
	slices.SortFunc(targets, func(a, b *symbol) int { return cmp.Compare(a.name, b.name) })
	return slices.Compact(targets), complete && len(targets) > 0
}

// function returns the symbol of a function that has a body, or nil.
func (k *linked) function(name ir.Symbol) *symbol {
	if f := k.byName[name]; f != nil && f.body != nil {
		return f
	}
	return nil
}

func (f *symbol) callAt(at ir.ID) (int, bool) {
	return slices.BinarySearchFunc(f.body.Calls, at, func(c Call, at ir.ID) int { return cmp.Compare(c.At, at) })
}

// World returns the world in which a function is seen.
func (s *Solution) World(f ir.Symbol) *World {
	if s.Dead(f) {
		return s.idle()
	}
	return s.live
}

// Dead reports whether the program is closed and can never run f.
func (s *Solution) Dead(f ir.Symbol) bool {
	sym := s.live.function(f)
	return sym != nil && len(s.live.states[sym.id].instances) == 0
}

// DirectCallees returns the functions that f calls by name, sorted.
func (s *Solution) DirectCallees(f ir.Symbol) []ir.Symbol { return s.live.callees(f, false) }

// Callees returns the functions that f may call by name or through pointers, sorted.
func (s *Solution) Callees(f ir.Symbol) []ir.Symbol {
	if sym := s.live.function(f); sym != nil && slices.ContainsFunc(sym.body.Calls, func(c Call) bool { return sym.callee(&c) == nil }) {
		return s.World(f).callees(f, true)
	}
	return s.DirectCallees(f)
}

func (w *World) callees(f ir.Symbol, indirect bool) []ir.Symbol {
	sym := w.function(f)
	if sym == nil {
		return nil
	}
	var names []ir.Symbol
	for i := range sym.body.Calls {
		if indirect || sym.callee(&sym.body.Calls[i]) != nil {
			targets, _ := w.targets(sym, i)
			names = appendNames(names, targets)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func appendNames(names []ir.Symbol, symbols []*symbol) []ir.Symbol {
	for _, sym := range symbols {
		names = append(names, sym.name)
	}
	return names
}

// Callers returns the calls that may reach f, sorted. The result is shared.
// In a closed program, calls that never run are left out, unless f never does.
func (s *Solution) Callers(f ir.Symbol) []Site { return s.World(f).Callers(f) }

// AllCallersKnown reports whether f is called, and only by its [Solution.Callers].
func (s *Solution) AllCallersKnown(f ir.Symbol) bool { return s.World(f).AllCallersKnown(f) }

// Callers is [Solution.Callers] in one world.
func (w *World) Callers(f ir.Symbol) []Site {
	if sym := w.byName[f]; sym != nil {
		return w.callers[sym.id]
	}
	return nil
}

// AllCallersKnown is [Solution.AllCallersKnown] in one world.
func (w *World) AllCallersKnown(f ir.Symbol) bool {
	sym := w.function(f)
	return sym != nil && !w.states[sym.id].entered && len(w.callers[sym.id]) > 0
}

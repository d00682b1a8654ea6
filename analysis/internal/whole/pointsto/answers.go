package pointsto

import (
	"slices"

	"fencepost/analysis/internal/ir"
)

// view is a set as queries read it.
type view struct {
	locations []int32 // by object
	all       bool    // all of memory
	unknown   bool
	escaped   bool // it holds the unknown location or one that that covers
	outside   bool // it may hold code that is not the program's
	changing  bool // it holds a device or the library's memory
	heap      bool
}

func (w *World) newView(locations []int32) view {
	v := view{locations: locations}
	for _, l := range locations {
		id := w.locations[l].object
		v.unknown = v.unknown || id == unknown
		v.changing = v.changing || id == foreign || id == tokens
		v.outside = v.outside || id == unknown || id == foreign
		v.escaped = v.escaped || w.escaped[id]
		v.heap = v.heap || id == unknown || w.objects[id].kind == heap
	}
	return v
}

var allMemory = view{all: true, unknown: true, escaped: true, outside: true, changing: true, heap: true}

// oracle answers for one function.
type oracle struct {
	*World
	fn        *symbol
	instances []int32

	named   []view // by Set
	names   sets   // gives the names
	bySet   map[set]Set
	dangers map[Extent]danger
	derefs  map[Extent]Set
	scratch []int32
}

// Oracle returns the answers for a function. It is for one goroutine.
func (s *Solution) Oracle(f ir.Symbol) Oracle {
	w := s.World(f)
	o := &oracle{World: w, fn: w.function(f), named: []view{allMemory}, names: newSets(), bySet: map[set]Set{}}
	if o.fn != nil {
		o.instances = w.states[o.fn.id].instances
	}
	return o
}

// name returns the Set of a list of locations, which it may reorder. An empty
// list comes from a null pointer or from code that never runs; nothing should
// be proved from that, so it counts as unknown.
func (o *oracle) name(list []int32) Set {
	if len(list) == 0 {
		list = append(list, unknown)
	}
	o.scratch = list
	name := o.names.intern(o.normalise(list))
	if int(name) == len(o.named) {
		o.named = append(o.named, o.newView(o.names.lists[name]))
	}
	return Set(name)
}

func (o *oracle) view(s Set) *view {
	if s < 0 || int(s) >= len(o.named) {
		return &allMemory
	}
	return &o.named[s]
}

// gather appends the locations of a term in all instances of f.
func (w *World) gather(list []int32, f *symbol, term int32) []int32 {
	for _, id := range w.states[f.id].instances {
		list = append(list, w.sets.lists[w.setOf(w.instances[id].node(term))]...)
	}
	return list
}

func (o *oracle) Of(v ir.ID) Set {
	if o.fn == nil || v < 0 || int(v) >= len(o.fn.body.Values) {
		return 0
	}
	term := o.fn.body.Values[v]
	key := -set(term)
	if len(o.instances) == 1 {
		key = o.setOf(o.World.instances[o.instances[0]].node(term))
	}
	name, found := o.bySet[key]
	if !found {
		name = o.name(o.gather(o.scratch[:0], o.fn, term))
		o.bySet[key] = name
	}
	return name
}

// globalObject returns the object of a global, or 0 if no code in this world can reach it.
func (w *World) globalObject(g ir.Symbol) (int32, *ir.Global) {
	sym := w.byName[g]
	switch {
	case sym == nil:
		return 0, nil
	case sym.global != nil && isText(sym.global):
		return literals, sym.global
	}
	return w.states[sym.id].object, sym.global
}

func (o *oracle) OfGlobal(g ir.Symbol) Set {
	id, _ := o.globalObject(g)
	if id == 0 {
		return 0
	}
	return o.name(append(o.scratch[:0], o.objects[id].start))
}

func (o *oracle) NeverWritten(g ir.Symbol) bool {
	id, global := o.globalObject(g)
	if global == nil || !global.Defined || global.Size < 0 {
		return false
	}
	return global.Constant || id != 0 && !o.escaped[id] && len(o.touches[id]) == 0
}

func (e Extent) plain() bool {
	return e.Size >= 0 && e.Size < near && e.Offset > -near && e.Offset < near
}

func (o *oracle) Deref(e Extent) Set {
	v := o.view(e.Set)
	if v.all {
		return 0
	}
	if name, found := o.derefs[e]; found {
		return name
	}
	var held []set
	for _, l := range v.locations {
		at, read := &o.locations[l], everywhere
		if e.plain() {
			read = area{at.shape().shift(e.Offset), e.Size}
		}
		if o.opaque(at.object) {
			held = append(held, o.setOf(unknownNode))
			continue
		}
		for _, c := range o.objects[at.object].writes {
			if c.overlaps(read) {
				held = append(held, o.setOf(c.node))
			}
		}
	}
	slices.Sort(held)
	list := o.scratch[:0]
	for _, s := range slices.Compact(held) {
		list = append(list, o.sets.lists[s]...)
	}
	if o.derefs == nil {
		o.derefs = map[Extent]Set{}
	}
	o.derefs[e] = o.name(list)
	return o.derefs[e]
}

// extent is what e covers at a location, if subscripts may leave their arrays.
func (w *World) extent(l int32, e Extent) area {
	if !e.plain() {
		return everywhere
	}
	return w.locations[l].reach(e.Offset, e.Size)
}

func (o *oracle) Overlap(a, b Extent) bool {
	return o.overlap(o.view(a.Set), a, o.view(b.Set), b)
}

func (w *World) overlap(x *view, a Extent, y *view, b Extent) bool {
	if x.all || y.all || x.unknown && y.escaped || y.unknown && x.escaped {
		return true
	}
	others := y.locations
	for _, l := range x.locations {
		id := w.locations[l].object
		for len(others) > 0 && w.locations[others[0]].object < id {
			others = others[1:]
		}
		for _, m := range others {
			if w.locations[m].object != id {
				break
			}
			if w.extent(l, a).overlaps(w.extent(m, b)) {
				return true
			}
		}
	}
	return false
}

func (o *oracle) Releasable(s Set) bool { return o.view(s).heap }

func (o *oracle) Targets(call ir.ID) ([]ir.Symbol, bool) {
	return o.World.Targets(Site{o.symbolName(), call})
}

func (o *oracle) symbolName() ir.Symbol {
	if o.fn == nil {
		return ""
	}
	return o.fn.name
}

// Targets returns the functions that a call may reach, sorted, and whether those are all.
func (w *World) Targets(call Site) ([]ir.Symbol, bool) {
	f := w.function(call.Func)
	if f == nil {
		return nil, false
	}
	i, found := f.callAt(call.At)
	if !found {
		return nil, false
	}
	targets, complete := w.targets(f, i)
	return appendNames(nil, targets), complete
}

func (o *oracle) HasTail(s Set, size int64) bool {
	return slices.ContainsFunc(o.view(s).locations, func(l int32) bool {
		object := &o.objects[o.locations[l].object]
		return object.start == l && object.roomy > size
	})
}

package pointsto

import (
	"cmp"
	"slices"

	"fencepost/analysis/internal/ir"
)

// Cell is the places in one object from which a scalar may be read. It is comparable.
type Cell struct {
	object int32
	shifts uint8 // how many copies have moved it to other offsets
	typ    ir.Type
	area   area
}

// Type returns the type of the scalar.
func (c Cell) Type() ir.Type { return c.typ }

const maxShifts = 6

// Stores names the stores that write the same type to the same locations.
type Stores int32

// Origins is where the value of a cell may come from.
type Origins struct {
	Stores  []Stores  // that write exactly the cell, with its type
	Copies  []Cell    // that are copied over it
	Initial []Initial // of a global
	Spills  []Stores  // that write it only if they leave their array member
	Fills   []Fill    // that zero it
	Zero    bool
	Unset   bool // it may be read before it is written
	Opaque  bool // something else may write it; the other fields are then incomplete
}

// Fill is the writes of a name, which zero Size bytes; any number if that is not above 0.
type Fill struct {
	Writes Stores
	Size   int64
}

// Beside returns the cell of a type that lies some bytes from c.
func (c Cell) Beside(bytes int64, t ir.Type) Cell {
	return Cell{object: c.object, typ: t, area: area{c.area.shift(bytes), int64(t.Bits) / 8}}
}

// Initial is an integer, or a pointer Int bytes into an object of Size bytes.
type Initial struct {
	Int, Size int64
	String    bool // it leads to a string that stays terminated
}

// Reads returns the cells that a load may read, and whether those are all.
func (w *World) Reads(load Site) ([]Cell, bool) {
	f := w.function(load.Func)
	if f == nil {
		return nil, false
	}
	i, found := slices.BinarySearchFunc(f.body.Loads, load.At, func(a Access, at ir.ID) int { return cmp.Compare(a.At, at) })
	if !found || f.body.Loads[i].Volatile {
		return nil, false
	}
	a := f.body.Loads[i]
	var cells []Cell
	for _, l := range w.normalise(w.gather(nil, f, a.Addr)) {
		at := &w.locations[l]
		if w.opaque(at.object) {
			return nil, false
		}
		cells = append(cells, Cell{object: at.object, typ: a.Type, area: at.area(int64(a.Size))})
	}
	aside := a.Type.Kind == ir.Ptr && slices.ContainsFunc(w.states[f.id].instances, func(id int32) bool { return w.depths[id].aside })
	return cells, !aside || !slices.ContainsFunc(cells, func(c Cell) bool { return w.keepsLocal(c, true) })
}

// Variable returns the cell that a global of a scalar type is, if the world has it.
func (w *World) Variable(g ir.Symbol, t ir.Type) (Cell, bool) {
	id, _ := (&oracle{World: w}).globalObject(g)
	return Cell{object: id, typ: t, area: area{size: int64(t.Bits) / 8}}, id != 0
}

// Sites returns the stores of a name.
func (w *World) Sites(s Stores) []Site {
	sites := make([]Site, len(w.groups[s].effects))
	for i, e := range w.groups[s].effects {
		sites[i] = Site{w.instances[w.effects[e].instance].fn.name, w.effects[e].at}
	}
	return sites
}

// Origins returns all that may put a value into a cell.
func (w *World) Origins(c Cell) Origins {
	var r Origins
	switch o := &w.objects[c.object]; {
	case c.object == arguments && !w.escaped[arguments] && c.typ.Kind == ir.Ptr && len(w.touches[arguments]) == 0:
		return Origins{Initial: []Initial{{Size: 1, String: w.keepsStrings(words)}}} // a string has its terminator
	case w.opaque(c.object), o.kind <= code, o.kind == stack && o.held && o.flat, c.typ.Kind == ir.Ptr && w.keepsLocal(c, false):
		return Origins{Opaque: true}
	case o.kind == static:
		w.initial(&r, c, o.symbol.global)
	default:
		r.Zero, r.Unset = o.zeroed, !o.zeroed
	}
	for _, t := range w.touches[c.object] {
		g, to := &w.groups[t.group], &w.locations[t.location]
		if r.Opaque {
			break
		}
		if g.kind == frees {
			continue
		}
		if !c.area.overlaps(to.area(g.size)) {
			if c.area.overlaps(to.reach(0, g.size)) {
				r.Spills = append(r.Spills, Stores(t.group))
			}
			continue
		}
		switch g.kind {
		case stores:
			r.Stores = append(r.Stores, Stores(t.group))
			r.Opaque = g.typ != c.typ || !c.area.coincides(to.area(g.size))
		case copies, zeroes:
			if w.block(&r, c, g, to); g.kind == zeroes {
				r.Fills = append(r.Fills, Fill{Stores(t.group), g.size})
			}
		default:
			r.Opaque = true
		}
	}
	return r
}

// block adds what a copy or a zero fill at a location leaves in a cell.
func (w *World) block(r *Origins, c Cell, g *group, to *location) {
	room := to.room(g.size)
	part, left := area{c.area.minus(to.shape()), c.area.size}.clip(room)
	if !left {
		return
	}
	// A length that is not known could end inside the cell. It is assumed not to tear a pointer.
	torn := g.size == unsized && c.typ.Kind != ir.Ptr && (g.unit%part.size != 0 || part.off%part.size != 0 || part.grain()%part.size != 0)
	if torn || !part.within(room) {
		r.Opaque = true
		return
	}
	if g.kind == zeroes {
		r.Zero = true
		return
	}
	for _, l := range w.sets.lists[g.from] {
		from := &w.locations[l]
		source := Cell{from.object, c.shifts, c.typ, area{part.plus(from.shape()), part.size}}
		// Between a struct and an array of such, only the stride changes.
		if source.area != c.area && !(part.exact() && source.area.off == c.area.off) {
			source.shifts++
		}
		r.Copies = append(r.Copies, source)
		r.Opaque = r.Opaque || source.shifts > maxShifts
	}
}

func (w *World) initial(r *Origins, c Cell, g *ir.Global) {
	cells := g.Init
	if !c.area.outer.endless() {
		byOffset := func(c ir.Cell, off int64) int { return cmp.Compare(c.Offset, off) }
		first, _ := slices.BinarySearchFunc(cells, c.area.off, byOffset)
		end, _ := slices.BinarySearchFunc(cells, c.area.off+c.area.width(0), byOffset)
		cells = cells[max(first-1, 0):end]
	}
	for _, init := range cells {
		at := area{shape{off: init.Offset}, init.Size}
		switch {
		case !at.overlaps(c.area):
		case init.Bytes != "" && c.area.size == 1:
			for i := range len(init.Bytes) {
				if c.area.overlaps(area{shape{off: init.Offset + int64(i)}, 1}) {
					r.Initial = append(r.Initial, Initial{Int: int64(int8(init.Bytes[i]))})
				}
			}
		case init.Bytes != "" || init.Unknown || !at.coincides(c.area):
			r.Opaque = true
		case init.Target != "":
			target := w.byName[init.Target].global
			if target == nil || target.Size < 0 || c.typ.Kind != ir.Ptr {
				r.Opaque = true
				return
			}
			if init.PartSize > 0 {
				r.Initial = append(r.Initial, Initial{Int: init.Int - init.PartStart, Size: init.PartSize})
			} else {
				r.Initial = append(r.Initial, Initial{init.Int, target.Size, w.holdsString(target, init.Int)})
			}
		case c.typ.Kind == ir.Ptr:
			r.Zero, r.Opaque = true, r.Opaque || init.Int != 0
		default:
			r.Initial = append(r.Initial, Initial{Int: init.Int})
		}
	}
	r.Zero = r.Zero || !covers(len(r.Initial), c.area, g.Size)
}

// covers reports whether an area has no more than n offsets in an object of the
// given size. The initial cells that were counted all lie on such offsets.
func covers(n int, a area, size int64) bool {
	a, left := a.clip(size)
	return !left || a.inner.step == 0 && a.within(size) && max(a.outer.count, 1) <= int64(n)
}

// Passes reports whether a call gives parameter i of f a value of its type, and returns that type.
func (w *World) Passes(call Site, f ir.Symbol, i int) (ir.Type, bool) {
	c, callee := w.callOf(call), w.function(f)
	if c == nil || callee == nil || i >= len(c.Args) || i >= len(callee.body.Params) {
		return ir.Type{}, false
	}
	p := callee.body.Params[i]
	return p.Type, p.Type == c.Args[i].Type && p.ByValue == 0
}

// Returns reports whether a call gets its result from the body of f, with the
// type that it expects and alive, and returns that type. It is Void if f never returns.
func (w *World) Returns(call Site, f ir.Symbol) (ir.Type, bool) {
	c, callee := w.callOf(call), w.function(f)
	if c == nil || callee == nil || callee.model != nil || c.Type.Kind == ir.Ptr && w.returnsLocal(callee) {
		return ir.Type{}, false
	}
	t := callee.body.ReturnType
	return t, t.Kind == ir.Void || t == c.Type && t.Kind != ir.Other
}

func (w *World) callOf(call Site) *Call {
	if f := w.function(call.Func); f != nil {
		if i, found := f.callAt(call.At); found {
			return &f.body.Calls[i]
		}
	}
	return nil
}

package search

// This file reads the initial contents of globals.

import (
	"slices"
	"sort"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/solve"
)

// initially reads a cell of a global's initial contents.
func (w *walk) initially(g *ir.Global, off solve.Lin, c cell) value {
	if !off.IsConst() {
		return w.element(g, off, c)
	}
	n := sizeOf(c.Type)
	i := initAt(g, off.Const)
	if i == len(g.Init) || g.Init[i].Offset >= off.Const+n {
		return w.recast(number(0), ir.IntOf(n), c.Type)
	}
	init := &g.Init[i]
	x, t, at := number(init.Int), ir.IntOf(init.Size), off.Const-init.Offset
	switch {
	case at < 0 || at+n > init.Size:
		return w.assemble(c, func(i int64) value { return w.initially(g, off.Plus(i), byteCell) })
	case init.Bytes != "":
		return w.recast(number(w.decode(init.Bytes[at:][:n])), ir.IntOf(n), c.Type)
	case init.Unknown && !init.Float || init.Size > 8:
		x = w.freshOf(c, unknown)
		x.taint = unfounded
		return x
	case init.Target != "":
		x.obj, t.Kind = w.global(init.Target, nil), ir.Ptr
	}
	if n == init.Size {
		return w.recast(x, t, c.Type)
	}
	return w.assemble(c, func(i int64) value { return w.byteOf(x, t, at+i) })
}

// A column is the cells of a global that lie stride bytes apart.
type column struct {
	global        *ir.Global
	first, stride int64
	cell
}

func (c column) last() int64 { return (c.global.Size - c.first - sizeOf(c.Type)) / c.stride }

// casesOf returns the values of a column, or nil unless all are plain numbers.
func (w *walk) casesOf(c column) []solve.Case {
	const longest = 1024
	if c.Kind != ir.Int || c.last() >= longest {
		return nil
	}
	return cached(&w.shapes.columns, c, func() (cases []solve.Case) {
		w.system.Work += int(c.last()) / 4
		for i := range c.last() + 1 {
			n, ok := w.numberIn(c.global, c.first+i*c.stride, sizeOf(c.Type))
			if n = cut(n, c.Bits, !c.unsigned); !ok || n <= tame.Lo || n >= tame.Hi {
				return nil
			}
			cases = addCase(cases, solve.Range{Lo: i, Hi: i}, n)
		}
		return cases
	})
}

// numberIn returns size bytes of a global's initial contents, unless they are part of a pointer or not known.
func (w *walk) numberIn(g *ir.Global, off, size int64) (n int64, ok bool) {
	for i := initAt(g, off); i < len(g.Init) && g.Init[i].Offset < off+size; i++ {
		init := &g.Init[i]
		if init.Unknown || init.Target != "" || init.Bytes == "" && init.Size > 8 {
			return 0, false
		}
		for at := max(off, init.Offset); at < min(off+size, init.Offset+init.Size); at++ {
			var b byte
			if init.Bytes != "" {
				b = init.Bytes[at-init.Offset]
			} else {
				b = byte(init.Int >> w.Func.Target.Shift(at-init.Offset, init.Size))
			}
			n |= int64(b) << w.Func.Target.Shift(at-off, size)
		}
	}
	return n, true
}

// initAt returns the first initial value that ends after an offset.
func initAt(g *ir.Global, off int64) int {
	return sort.Search(len(g.Init), func(i int) bool { return g.Init[i].Offset+g.Init[i].Size > off })
}

// element reads a table at a subscript that is not constant.
func (w *walk) element(g *ir.Global, off solve.Lin, c cell) value {
	const mostTried, mostCases = 8, 256
	varies := w.leaping != nil && w.counts(off)
	stride := off.Content()
	index, _ := off.Over(stride)
	col, r := column{g, off.Const - index.Const*stride, stride, c}, w.system.Range(index)
	r = solve.Range{Lo: max(r.Lo, 0), Hi: min(r.Hi, col.last())}
	if cases := w.casesOf(col); cases != nil && r.Lo <= r.Hi {
		cases = cases[slices.IndexFunc(cases, func(c solve.Case) bool { return c.Hi >= r.Lo }):]
		if end := slices.IndexFunc(cases, func(c solve.Case) bool { return c.Lo > r.Hi }); end >= 0 {
			cases = cases[:end:end]
		}
		if w.steps += len(cases) / 64; !varies && len(cases) <= mostCases || len(cases) == 1 {
			return value{e: w.lookup(index, cases)}
		}
	}
	if varies {
		return w.blur(c)
	}
	guarded := !w.untrusted(index) || w.recall(func() bool { return w.confined(index, col.last()) })
	if r.Lo < r.Hi && r.Hi-r.Lo < mostTried {
		is := func(way int) []solve.Cond { return []solve.Cond{solve.Same(index, solve.N(r.Lo+int64(way)))} }
		w.assume(chosen, is(w.choose(choice{ways: int(r.Hi-r.Lo) + 1, conds: is}))...)
	}
	x := w.initially(g, w.pin(value{e: off}).e, c)
	if !guarded {
		x.taint = unfounded
	}
	return x
}

package strs

import (
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/memory"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// unconstrained reports whether nothing in the function says how long a string is.
func (ls *Lengths) unconstrained(length sym.Expr) bool {
	a := length.Atom()
	return a != 0 && ls.world.Atom(a).Kind <= ranges.Entry && len(ls.world.Atom(a).Facts) == 0
}

// AfterWrite returns the length of the cell after w, which starts gap bytes further on.
func (ls *Lengths) AfterWrite(q memory.Query, w *memory.Write, gap sym.Expr) values.Value {
	c := q.Cell
	zero, unit := sym.Expr{}, c.Size
	source := w.Input
	if w.Text {
		source = nil
	}
	start, count := gap.Over(unit), w.Size.Over(unit)
	if !start.Valid() {
		return values.Value{E: ls.Unknown(q, source), Fits: values.FitsBoth}
	}
	end, old := start.Add(count), ls.settled(q.Old().E, q.Scope())
	atLeast := func(least sym.Expr) func() values.Value {
		return func() values.Value {
			a := ls.Unknown(q, source).Atom()
			ls.world.Atom(a).Constrain(sym.AtMost(least, a.Expr()))
			ls.boundByZero(a, q, w.To.E.Add(w.Size))
			return values.Value{E: a.Expr(), Fits: values.FitsBoth}
		}
	}
	options := []memory.Option{memory.When(lengthValue(old), sym.Below(old, start))}
	if count.Valid() {
		options = append(options, memory.When(lengthValue(old), sym.AtMost(end, zero)), memory.When(lengthValue(old), sym.AtMost(count, zero)).Unlikely())
	}
	hit := func(value func() values.Value, conds ...sym.Cond) {
		conds = append(conds, sym.AtMost(start, old), sym.Below(zero, end), sym.Below(zero, count))
		o := memory.When(value, conds...)
		if ls.unconstrained(old) && !start.Equal(zero) {
			o = o.Unlikely()
		}
		options = append(options, o)
	}
	// Characters that are not zero either stay inside the old string or overrun its terminator.
	solid := func(conds ...sym.Cond) {
		hit(lengthValue(old), append([]sym.Cond{sym.AtMost(end, old)}, conds...)...)
		hit(atLeast(end), append([]sym.Cond{sym.Below(old, end)}, conds...)...)
	}
	uniform := !w.Partial && (w.Content == memory.Repeated && w.Unit == unit || w.Content == memory.Stored && count.Equal(sym.N(1)))
	switch chars := ls.world.RangeOf(ls.vals.Reduce(w.Value, 8*int(unit), true, q.Scope()), q.Scope()); {
	case !count.Valid(): // it may end inside a character
		hit(atLeast(start))
	case !w.Partial && (w.Content == memory.Stored || w.Content == memory.Repeated) && w.Value.Obj == nil && w.Value.E.Equal(zero):
		hit(lengthValue(ls.world.Max(start, zero, q.Scope())))
	case uniform && !chars.Has(sym.Int{}):
		solid()
	case uniform && w.Content == memory.Stored:
		hit(func() values.Value {
			x := atLeast(start)()
			ls.world.Atom(x.E.Atom()).Constrain(sym.AtMost(x.E, ls.world.Max(old, start, q.Scope())))
			return x
		}, sym.Below(start, old))
		hit(atLeast(start), sym.AtMost(old, start))
	case !w.Partial && !w.Text && (w.Content == memory.Copied || w.Content == memory.Padded && w.Unit == unit) && ls.world.RangeOf(start, q.Scope()).Lo.Sign() >= 0:
		text := ls.settled(q.Copied(w.From).E, q.Scope())
		hit(lengthValue(start.Add(text)), sym.Below(text, count))
		solid(sym.AtMost(count, text))
	default:
		hit(atLeast(start))
	}
	return q.Choose(options...)
}

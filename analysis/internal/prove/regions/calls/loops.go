package calls

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/regions/memory"
	"fencepost/analysis/internal/prove/summary"
)

// ShowsWrites reports whether a call's instruction alone tells where all writes of its summary go.
func ShowsWrites(v *ir.Value, sum *summary.Summary) bool {
	return !sum.WritesMore && !slices.ContainsFunc(sum.Writes, func(w summary.Write) bool { return !direct(v, sum.Objects[w.Object-1]) })
}

// ListWrites lists the writes of a call in a loop for which ShowsWrites holds.
func (cr *Caller) ListWrites(v *ir.Value, sum *summary.Summary, to memory.Footprint) {
	for _, w := range sum.Writes {
		switch o := sum.Objects[w.Object-1]; o.Kind {
		case summary.Argument:
			to.Through(v.Args[1+o.N], w.Offset, w.Size)
		case summary.Named:
			to.Global(cr.vals.NamedObject(o.Symbol, nil), w.Offset, w.Size)
		}
	}
}

// direct reports whether a call's instruction alone tells where an object of its summary is.
func direct(call *ir.Value, o summary.Object) bool {
	return o.Kind == summary.Named || o.Kind == summary.Fresh || o.Kind == summary.Argument && int(o.N)+1 < len(call.Args)
}

package pointsto

import (
	"slices"
	"strings"

	"fencepost/analysis/internal/ir"
)

// KeepsStrings reports whether a string that a pointer of a function leads to
// stays terminated for good. It does if every write there ends in a zero byte:
// one that covers the terminator then leaves another behind it.
func (w *World) KeepsStrings(pointer Site) bool {
	f := w.function(pointer.Func)
	if f == nil || pointer.At < 0 || int(pointer.At) >= len(f.body.Values) {
		return false
	}
	locations := w.gather(nil, f, f.body.Values[pointer.At])
	return len(locations) > 0 && !slices.ContainsFunc(locations, func(l int32) bool { return !w.keepsStrings(w.locations[l].object) })
}

func (w *World) keepsStrings(object int32) bool {
	if w.opaque(object) || w.objects[object].kind == outside && object != words {
		return false
	}
	return !slices.ContainsFunc(w.touches[object], func(t touch) bool {
		g := &w.groups[t.group]
		return !g.endsInZero && g.kind != zeroes && g.kind != frees
	})
}

// holdsString reports whether a terminator follows an offset of a global for good.
func (w *World) holdsString(g *ir.Global, offset int64) bool {
	id, _ := w.globalObject(g.Symbol)
	return id != 0 && offset >= 0 && offset < g.Size && EndsInZero(g) && w.keepsStrings(id)
}

// EndsInZero reports whether the last byte of a global is zero when the program starts.
func EndsInZero(g *ir.Global) bool {
	if !g.Defined || g.Size <= 0 || len(g.Init) == 0 {
		return g.Defined && g.Size > 0
	}
	last := g.Init[len(g.Init)-1]
	return last.Offset+last.Size < g.Size || strings.HasSuffix(last.Bytes, "\x00")
}

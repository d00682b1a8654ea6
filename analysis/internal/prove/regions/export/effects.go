package export

import (
	"slices"

	"fencepost/analysis/internal/prove/regions/memory"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/prove/summary"
)

// exportEffects adds what the function may write, free and keep.
func (x *Exporter) exportEffects() {
	f, sum := x.f, x.Summary
	mod := f.Memory.ModSet()
	sum.WritesMore = mod.More
	effects := slices.DeleteFunc(slices.Clone(mod.Effects), func(e memory.Effect) bool { return e.Obj.Kind == values.Heap && x.objects[e.Obj] == 0 })
	if len(effects) > maxEffects {
		effects = wholeObjects(effects)
	}
	if sum.WritesMore = sum.WritesMore || len(effects) > maxEffects; !sum.WritesMore {
		for _, e := range effects {
			sum.Writes = append(sum.Writes, summary.Write{Object: x.Object(e.Obj), Offset: e.Off, Size: e.Size, Source: e.Input})
		}
	}
	x.exportFrees()
	sum.Borrows, sum.Passes = f.Aliases.Lending()
	sum.OwnResult = len(f.Exit.Args) == 1 && f.Aliases.OwnResult(f.Exit.Args[0])
}

// wholeObjects joins the effects on each object into one.
func wholeObjects(effects []memory.Effect) []memory.Effect {
	var out []memory.Effect
	for _, e := range effects {
		i := slices.IndexFunc(out, func(o memory.Effect) bool { return o.Obj == e.Obj })
		switch {
		case i < 0:
			out = append(out, e)
		case e.Size == 0 || out[i].Size == 0:
			out[i] = memory.Effect{Obj: e.Obj}
		default:
			off := min(e.Off, out[i].Off)
			out[i] = memory.Effect{Obj: e.Obj, Off: off, Size: max(e.Off+e.Size, out[i].Off+out[i].Size) - off}
		}
	}
	return out
}

func (x *Exporter) exportFrees() {
	f, sum := x.f, x.Summary
	frees, more := f.Lifetimes.Frees(f.Values.PointAt(f.Exit))
	sum.FreesMore = sum.FreesMore || more
	for _, free := range frees {
		i := slices.IndexFunc(sum.Frees, func(old summary.Free) bool { return old.Object == x.objects[free.Obj] })
		switch {
		case i >= 0:
			sum.Frees[i].Always = sum.Frees[i].Always || free.Always
		case len(sum.Frees) == maxEffects:
			sum.FreesMore = true
		default:
			sum.Frees = append(sum.Frees, summary.Free{Object: x.Object(free.Obj), Always: free.Always})
		}
	}
}

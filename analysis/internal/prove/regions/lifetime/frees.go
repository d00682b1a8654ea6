package lifetime

import "fencepost/analysis/internal/prove/regions/values"

// A Free is an object of the caller that the function may release.
type Free struct {
	Obj    *values.Object
	Always bool // on every path to the exit, unless its pointer is null
}

// Frees returns the caller's objects that may be released, once for each release, and whether others may be too.
func (t *Tracker) Frees(exit values.Point) (frees []Free, more bool) {
	for i := range t.releases {
		r := &t.releases[i]
		var targets []values.Value
		if r.Ptr.Obj != nil {
			targets = r.Ptr.Targets()
		}
		more = more || targets == nil
		for _, p := range targets {
			if p.Obj.Kind != values.Entry {
				// A new object that escaped and is freed can only be reached as a dangling pointer.
				more = more || p.Obj.Kind > values.Entry
				continue
			}
			always := t.freedBy(p, exit) != nil || r.Always && r.through == nil && len(targets) == 1 && onlyIfNull(r)
			frees = append(frees, Free{p.Obj, always})
		}
	}
	return frees, more
}

// onlyIfNull reports whether a release is skipped only where its pointer is null.
func onlyIfNull(r *Release) bool {
	n := 0
	for g := range r.at.Scope.Since(nil, 2) {
		if n++; g.E.Atom() == 0 || !g.E.Equal(r.Ptr.Obj.Addr) {
			return false
		}
	}
	b := r.at.Block
	return n == 1 && r.at.Scope.Loop == nil && len(b.Preds) == 1 && len(b.Idom.Preds) == 0
}

package unit

import (
	"context"
	"maps"
	"slices"

	"fencepost/analysis/internal/base/codec"
	"fencepost/analysis/internal/base/work"
)

// Some things in a module belong to no function, though a body brings them in. The baseline
// does not say which body. So it is compiled again, emptied like the edited file, as a control.

// legacy is what the bodies that are not emptied leave to the others.
type legacy struct {
	structs  map[codec.Sum]bool // that the debug info describes
	implicit map[implicitCall]bool
}

// implicitCall declares a function, in a block or at -1.
type implicitCall struct {
	block int
	name  string
}

func legacyOf(out compiled, blocks []block) *legacy {
	l := &legacy{structs: out.module.DescribedStructs(), implicit: map[implicitCall]bool{}}
	for _, call := range out.Implicit {
		at := -1
		if call.File == out.texts[0].Path {
			at = blockAt(blocks, call.Line)
		}
		l.implicit[implicitCall{at, call.Name}] = true
	}
	return l
}

// control returns the legacy of the baseline's own versions of the changed bodies, or nil.
// It remembers the last one, since a run of edits tends to stay in one function.
func (l *Loader) control(ctx context.Context, pool *work.Pool, req Request, base *baseline, e *edit) *legacy {
	base.lastControl.Lock()
	defer base.lastControl.Unlock()
	if last := &base.lastControl; last.legacy != nil && slices.Equal(last.changed, e.changed) {
		return last.legacy
	}
	content, _ := forClang(base.Texts[0])
	out, err := l.compileAs(ctx, pool, req, e.emptied(base.file, e.before, content, base.mayEmpty))
	if err != nil {
		return nil
	}
	base.lastControl.changed, base.lastControl.legacy = e.changed, legacyOf(out, e.before)
	return base.lastControl.legacy
}

// keeps reports whether the other bodies get from the new legacy what they got from the old.
func (b *baseline) keeps(old, now *legacy) bool {
	for sum := range old.structs {
		if !now.structs[sum] {
			return false
		}
	}
	for sum := range now.structs {
		if !old.structs[sum] && !b.structs()[sum] {
			return false
		}
	}
	// A name that is new to the file concerns no other body.
	known := maps.Clone(now.implicit)
	maps.DeleteFunc(known, func(call implicitCall, _ bool) bool { return !old.implicit[call] && !b.hasWord(call.name) })
	return maps.Equal(known, old.implicit)
}

package lower

import (
	"slices"

	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/source"
)

// counterName returns the argument of the counted_by attribute of a flexible
// member, which neither the IR nor the debug info holds.
func (text Source) counterName(m *llvm.Module, f *llvm.Field) string {
	if text == nil {
		return ""
	}
	pos := m.FieldPos(f)
	file := text(pos.File)
	if file == nil {
		return ""
	}
	member, _ := file.Member(pos.Line, f.Member.Name)
	for _, a := range member.Annotations {
		if a.Says == source.CountedBy && len(a.Args[0]) == 1 && !a.Conditional {
			return a.Args[0][0]
		}
	}
	return ""
}

// counter returns the member that counts f, for the flexible members that the digest covers.
func (text Source) counter(fn *llvm.Func, f *llvm.Field) *ir.Counter {
	if !f.IsFlexible() || !slices.Contains(fn.Mentions().Flexible, f) {
		return nil
	}
	name := text.counterName(fn.Module(), f)
	if name == "" {
		return nil
	}
	fields := member(f.Owner, name)
	if fields == nil {
		return nil
	}
	last := fields[len(fields)-1].Shape
	c := &ir.Counter{Size: last.Size, Unsigned: last.Kind == ir.CUnsigned}
	for _, f := range fields {
		c.Offset += f.Offset
	}
	if last.Kind != ir.CSigned && last.Kind != ir.CUnsigned {
		return nil
	}
	return c
}

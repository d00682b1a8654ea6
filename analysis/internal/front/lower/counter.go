package lower

import (
	"slices"
	"strings"

	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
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
	line, tokens := file.Line(pos.Line), file.Tokens()
	declarator := -1
	for i, _ := file.TokenAt(line.Start); i < len(tokens) && int(tokens[i].Start) < line.End; i++ {
		if file.Spell(i) == f.Member.Name && file.Spell(i+1) == "[" && file.Spell(i+2) == "]" {
			if declarator >= 0 {
				return "" // the debug info gives no column to choose by
			}
			declarator = i
		}
	}
	for i := declarator; file.Spell(i) != ";" && file.Spell(i) != ""; i++ {
		if strings.EqualFold(strings.Trim(file.Spell(i), "_"), "counted_by") && file.Spell(i+1) == "(" && file.Spell(i+3) == ")" {
			return file.Spell(i + 2)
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

package program

import (
	"context"
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/source"
)

// inferredAt returns the inferred contracts of the parameter, member or global whose name is at a position, or ends there.
func (e *Explorer) inferredAt(ctx context.Context, v *View, line, column int) []contract.Claim {
	text := places{v}.Source(e.path)
	offset := text.Offset(line, column)
	i, on := text.TokenAt(offset)
	if (!on || text.Tokens()[i].Kind != source.Name) && offset > 0 {
		i, on = text.TokenAt(offset - 1)
	}
	if !on {
		return nil
	}
	// Most names have no contract, and an editor asks at each move of the cursor.
	var claims []contract.Claim
	name := text.Spell(i)
	for _, c := range v.program.contracts.All {
		if c.Name == name && !c.Stated {
			claims = append(claims, c.Claim)
		}
	}
	if claims == nil {
		return nil
	}
	m := mention{View: v, path: e.path, text: text, name: name, offset: int(text.Tokens()[i].Start)}
	means := m.meaning(ctx)
	return slices.DeleteFunc(claims, func(c contract.Claim) bool { return !means(c.Slot) })
}

// mention is a name in a file.
type mention struct {
	*View
	path   string
	text   *source.File
	name   string
	offset int
}

// meaning returns a test for the slot that is meant, among those of the name.
func (m mention) meaning(ctx context.Context) func(contract.Slot) bool {
	line, column := m.text.Position(m.offset)
	declaredHere := func(s contract.Slot) bool {
		return s.Kind != contract.Param && m.unit.Declaration(ctx, s) == contract.Position{File: m.path, Line: line, Column: column}
	}
	if f, n := m.enclosing(), m.text.NodeAt(m.offset); f != nil && n != nil && n.Name == m.name {
		switch declared := n.Lookup(m.name); {
		case n.Is(source.Member):
			slot := m.member(f, line, column)
			return func(s contract.Slot) bool { return s == slot }
		case !n.Is(source.Ident) && !n.Is(source.Declarator):
		case n.Is(source.Declarator) && n.IsParameter() || n.Is(source.Ident) && declared != nil && declared.IsParameter():
			return func(s contract.Slot) bool { return s.Kind == contract.Param && s.Of == string(f.symbol) }
		case n.Is(source.Ident) && (declared == nil || declared.HasWord("extern")):
			return m.seesGlobal
		}
		return declaredHere
	}
	here := func(d source.Declared) bool { return d.Line == line && d.Column == column }
	for _, d := range m.text.Declarations() {
		switch {
		case d.Role == source.AsVariable && here(d):
			return m.seesGlobal
		case slices.ContainsFunc(d.Params, here):
			return func(s contract.Slot) bool { return s.Kind == contract.Param && s.Of == m.symbolOf(d.Name) }
		}
	}
	return declaredHere
}

// enclosing returns the function whose definition has the name in it, or nil.
func (m mention) enclosing() *function {
	definition, ok := m.text.FunctionAt(m.offset)
	if !ok {
		return nil
	}
	first, _ := m.text.Position(definition.Start)
	last, _ := m.text.Position(definition.NameAt.Start)
	var renamed *function // by a macro
	for _, f := range m.functions {
		if f.Pos.File == m.path && first <= f.Pos.Line && f.Pos.Line <= last {
			if renamed = f; f.Name == definition.Name {
				break
			}
		}
	}
	return renamed
}

// symbolOf returns the symbol that a function's name has in the unit.
func (m mention) symbolOf(name string) string {
	if i := slices.IndexFunc(m.functions, func(f *function) bool { return f.Name == name }); i >= 0 {
		return string(m.functions[i].symbol)
	}
	return name
}

// seesGlobal reports whether the name means a slot outside all functions: the unit's static, or else the external one.
func (m mention) seesGlobal(s contract.Slot) bool {
	symbol := m.unit.Path() + ":" + m.name
	if _, static := m.program.globals[ir.Symbol(symbol)]; !static {
		symbol = m.name
	}
	return s == contract.Slot{Kind: contract.Global, Of: symbol}
}

// member returns the slot of the nearest selection of the name. In the arguments of a macro, none is located just there.
func (m mention) member(f *function, line, column int) (nearest contract.Slot) {
	least := 0
	places{m.View}.read(f, func(fn *ir.Func) {
		for _, value := range fn.Values {
			if value == nil || value.Op != ir.OpField || value.Member == nil || value.Member.Name != m.name {
				continue
			}
			// A line away is further than any column.
			const lineLength = 1 << 10
			at := places{m.View}.Position(f.symbol, value.Loc)
			distance := lineLength*max(at.Line-line, line-at.Line) + max(at.Column-column, column-at.Column)
			if slot, ok := contract.At(value); ok && (nearest.Kind == 0 || distance < least) {
				nearest, least = slot, distance
			}
		}
	})
	return nearest
}

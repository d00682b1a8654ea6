package unit

import (
	"slices"
	"strings"

	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/whole/link"
)

// Entrances are the ways into a unit's code that it does not take itself, and the ways out.
type Entrances struct {
	Starts   bool        // some need no call from another file: constructors, registered tables, assembly
	Idle     []ir.Symbol // the external functions that it never names
	Handlers []ir.Symbol // those of Idle that have no parameters

	// Uses is Link.Uses without the functions under a false #if, which are declared only to have clang emit them.
	Uses []ir.Symbol
	// Assembles says that a function may use further names, in inline assembly or in a body that cannot be read.
	Assembles bool
}

// Entrances needs the constraints to be known.
func (u *Unit) Entrances() Entrances { return u.entrances() }

func (c *code) findEntrances() Entrances {
	e, named, aliased := Entrances{Starts: c.Assembly}, map[ir.Symbol]bool{}, map[ir.Symbol]bool{}
	complete := true // named holds all that the unit names
	for i, entry := range c.Entries {
		constraints, _ := entry.Constraints()
		e.Assembles = e.Assembles || constraints == nil || len(constraints.Assembled) > 0
		if constraints == nil {
			complete = false
			continue
		}
		for _, symbol := range constraints.Symbols {
			named[symbol] = named[symbol] || symbol != c.Funcs[i].Symbol
		}
		if wrapped, ok := strings.CutPrefix(c.Funcs[i].Name, WrapPrefix); ok {
			named[ir.Symbol(wrapped)] = true
		}
	}
	for _, g := range c.Globals {
		if _, target, ok := llvm.Alias(g); ok {
			aliased[target] = true
		}
		for _, cell := range g.Init {
			named[cell.Target] = true
		}
		// The contents of a weak variable are not read.
		named[g.Symbol], complete = true, complete && (g.Defined || slices.Contains(c.Link.Uses, g.Symbol))
	}
	e.Uses = slices.DeleteFunc(slices.Clone(c.Link.Uses), func(name ir.Symbol) bool { return complete && !named[name] && !c.Assembly })
	for _, g := range c.Globals {
		// A static that counts as external is in a section, or marked as used.
		pinned := g.External && string(g.Symbol) != g.Name
		e.Starts = e.Starts || pinned && slices.ContainsFunc(g.Init, func(cell ir.Cell) bool { return cell.Target != "" })
	}
	for i, f := range c.Funcs {
		e.Starts = e.Starts || f.Exposed && !aliased[f.Symbol] || f.External && strings.HasPrefix(f.Name, WrapPrefix)
		if !f.External || f.Inline || f.System || named[f.Symbol] || f.Symbol == link.Main {
			continue
		}
		e.Idle = append(e.Idle, f.Symbol)
		if constraints, _ := c.Entries[i].Constraints(); constraints == nil || len(constraints.Params) == 0 {
			e.Handlers = append(e.Handlers, f.Symbol)
		}
	}
	return e
}

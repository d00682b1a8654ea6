package program

import (
	"cmp"
	"slices"

	"fencepost/analysis/internal/judge/verdict"
)

// indexTables lists, by struct, the functions in the initialisers of external globals.
func (p *Program) indexTables() map[string][]verdict.Operation {
	tables := map[string][]verdict.Operation{}
	for _, g := range p.globals {
		for _, cell := range g.Init {
			if cell.Struct != "" && g.External {
				tables[cell.Struct] = append(tables[cell.Struct], verdict.Operation{At: cell.At, Func: cell.Target})
			}
		}
	}
	for owner, list := range tables {
		slices.SortFunc(list, func(a, b verdict.Operation) int { return cmp.Or(cmp.Compare(a.At, b.At), cmp.Compare(a.Func, b.Func)) })
		tables[owner] = slices.Compact(list)
	}
	return tables
}

func (w world) Operations(owner string) []verdict.Operation { return w.program.tables()[owner] }

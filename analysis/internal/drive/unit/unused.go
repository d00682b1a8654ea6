package unit

import (
	"fencepost/analysis/internal/ir"
)

// Unused reports whether one of Funcs is a static function of a header that the
// unit only holds because it includes that header. The constraints must be known.
func (u *Unit) Unused(i int) bool {
	unused := u.unused()
	return unused != nil && unused[i]
}

func (c *code) findUnused() []bool {
	unused, candidates := make([]bool, len(c.Funcs)), map[ir.Symbol]int{}
	var used []int
	for i, f := range c.Funcs {
		if unused[i] = !f.External && !f.Exposed && f.Pos.File != c.Inputs[0].Path; unused[i] {
			candidates[f.Symbol] = i
		} else {
			used = append(used, i)
		}
	}
	if len(candidates) == 0 {
		return nil
	}
	use := func(symbol ir.Symbol) {
		if i, ok := candidates[symbol]; ok && unused[i] {
			unused[i], used = false, append(used, i)
		}
	}
	for _, g := range c.Globals {
		for _, cell := range g.Init {
			use(cell.Target)
		}
	}
	for ; len(used) > 0; used = used[1:] {
		constraints, _ := c.Entries[used[0]].Constraints()
		if constraints == nil { // it may use any
			return nil
		}
		for _, symbol := range constraints.Symbols {
			use(symbol)
		}
	}
	return unused
}

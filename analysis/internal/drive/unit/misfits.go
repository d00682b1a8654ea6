package unit

import (
	"cmp"
	"fmt"
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/front/config"
)

// Misfit is a contract in a configuration that does not fit the function, struct or global that it names.
type Misfit struct {
	Path      string
	Line      int
	Cause     string
	Prototype bool // only that was seen, and the definition may have other names
}

func (m Misfit) Error() string { return fmt.Sprintf("%s:%d: %s", m.Path, m.Line, m.Cause) }

// Misfits returns those that some units show, one for a line, in order. It leaves out the contracts
// that fit in one of all the units, since two files may use one name for different things.
func Misfits(some, all []*Unit) (misfits []Misfit) {
	for _, u := range some {
		for _, m := range u.Statements.Misfits {
			r := u.Config.Contracts[m.Rule]
			if !slices.ContainsFunc(all, func(other *Unit) bool { return other.applies(u.Config.Path, r) }) {
				misfits = append(misfits, Misfit{u.Config.Path, r.Line, m.Cause, m.Prototype})
			}
		}
	}
	rank := map[bool]int{true: 1} // a definition has the better cause
	slices.SortFunc(misfits, func(a, b Misfit) int {
		return cmp.Or(cmp.Compare(a.Path, b.Path), a.Line-b.Line, rank[a.Prototype]-rank[b.Prototype], cmp.Compare(a.Cause, b.Cause))
	})
	return slices.CompactFunc(misfits, func(a, b Misfit) bool { return a.Path == b.Path && a.Line == b.Line })
}

func (u *Unit) applies(path string, r config.Rule) bool {
	return slices.ContainsFunc(u.Statements.Contracts, func(c contract.Contract) bool {
		return c.Source == contract.Configuration && u.Config.Path == path && u.Config.Contracts[c.Written.Line].Same(r)
	})
}

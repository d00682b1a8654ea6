package program

import (
	"cmp"
	"slices"

	"fencepost/analysis/internal/contract"
)

func (v places) Contracts(owner string) []contract.Contract {
	all := v.program.contracts.All
	start, _ := slices.BinarySearchFunc(all, owner, func(c contract.Contract, owner string) int { return cmp.Compare(c.Of, owner) })
	end := start
	for end < len(all) && all[end].Of == owner {
		end++
	}
	return all[start:end:end]
}

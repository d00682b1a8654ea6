package search

import (
	"slices"

	"fencepost/analysis/internal/ir"
)

// A door says what the walks have found of the branch that leads to a block.
type door uint8

const (
	untried door = iota
	shut         // constants have always decided for another way
	ajar
)

// Dead returns those of req.Likely that constants keep every walk away from.
//
// The prover shows that an access fails whenever it is reached, but may miss that it never is:
//
//	for (n = 32; n >= 12; n -= 12) p += 12;
//	if (n == 10) use(p[9]);    // n is 8
func Dead(req Request) (dead []*ir.Value) {
	s := newSearch(req)
	for _, instr := range req.Likely {
		s.addTarget(instr)
	}
	s.start, s.tree, s.doors = req.Func.Blocks[0], new(node), make([]door, len(req.Func.Blocks))
	s.explore(s.targets, mostBudget, patience)
	for _, t := range s.targets {
		for b := t.instr.Block; b != nil && t.arrivals == 0; b = b.Idom {
			if s.isShut(b, nil) {
				dead = append(dead, t.instr)
				break
			}
		}
	}
	return dead
}

// isShut reports whether all ways into a block, but for those from within it, lie behind doors that are shut.
func (s *search) isShut(b *ir.Block, seen []*ir.Block) bool {
	if s.doors[b.Index] != untried || s.visited[b.Index] || len(b.Preds) == 0 {
		return s.doors[b.Index] == shut
	}
	const longest = 32
	return len(seen) < longest && !slices.ContainsFunc(b.Preds, func(from *ir.Block) bool {
		return !b.Dominates(from) && !s.isShut(from, append(seen, b))
	})
}

// noteDoors records a branch of the first function that has led to a block.
func (w *walk) noteDoors(to *ir.Block, constant bool) {
	if w.doors == nil || w.frame != w.first || to == nil {
		return
	}
	for _, b := range w.instr.Block.Succs {
		if b == to || !constant {
			w.doors[b.Index] = ajar
		} else if w.doors[b.Index] == untried {
			w.doors[b.Index] = shut
		}
	}
}

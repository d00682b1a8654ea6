package search

import (
	"slices"

	"fencepost/analysis/internal/ir"
)

// An index may grow in one arm of a loop, and be used in another:
//
//	if (c == '\n') line[n] = 0, n = 0;           the target
//	else if (n < sizeof line) line[n++] = c;     its feeder
//
// A walk that heads for the target never lets the index grow. So some more head for the feeder
// until they have leapt, and only then for the target.

// fedSteps is enough for a walk to get to a loop, to leap, and to come to the target.
const fedSteps = 2 * loopSteps

// exploreFed goes on with the targets that have a feeder.
func (s *search) exploreFed() {
	for left, i := nearBudget, 0; left > 0 && i < len(s.targets); i++ {
		if step := feederOf(s.targets[i].instr); step != nil && !s.targets[i].found {
			s.start, s.tree, s.feeder = s.Func.Blocks[0], new(node), s.withWays(&target{instr: step})
			s.explore(s.targets[i:i+1], leastBudget, patience)
			s.feeder, left = nil, left-leastBudget+s.budget
		}
	}
}

// feederOf returns a step by a constant, in an arm of a loop and off the way to an instruction, that later rounds carry to its operands; or nil.
func feederOf(instr *ir.Value) *ir.Value {
	const most = 32
	if instr.Block.Loop == nil {
		return nil
	}
	work := slices.Clone(instr.Args[:1])
	if instr.Op == ir.OpCall {
		work = slices.Clone(instr.Args[1:])
	}
	for i := 0; i < min(len(work), most); i++ {
		v := work[i]
		if !isArithmetic(v) && v.Op != ir.OpPhi {
			continue
		}
		steps := (v.Op == ir.OpAdd || v.Op == ir.OpSub || v.Op == ir.OpIndex) && v.Args[1].Op == ir.OpConst && v.Args[1].Int != 0
		if l := v.Block.Loop; steps && l != nil && l.Contains(instr.Block) && isArm(v.Block) && !v.Block.Dominates(instr.Block) && !instr.Block.Dominates(v.Block) {
			return v
		}
		for _, arg := range v.Args {
			if !slices.Contains(work, arg) {
				work = append(work, arg)
			}
		}
	}
	return nil
}

// isArm reports whether a round of the loop around a block can pass it by.
func isArm(b *ir.Block) bool {
	return slices.ContainsFunc(b.Loop.Header.Preds, func(latch *ir.Block) bool { return b.Loop.Contains(latch) && !b.Dominates(latch) })
}

// overfed reports whether a fault is at the walk's target, and the feeder's guard has let the index get just past the end.
// Such a walk forces one arm in every round, so nothing else that it meets is evidence.
func (w *walk) overfed(f fault) bool {
	return w.goal == w.fed && w.first.at == w.fed.instr && f.elem > 0 && !f.excess.IsConst() && w.atEdge(f, w.guards)
}

// turnToFed is for a walk that has leapt over rounds of a loop.
func (w *walk) turnToFed(l *ir.Loop) {
	if w.fed != nil && w.frame == w.first && l.Contains(w.goal.instr.Block) {
		w.goal = w.fed
	}
}

package assume

import (
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// A function owes the counts and ranges of a callee's parameters at the call. A store to a member
// or a global may break a claim for a while, which must hold again before other code can rely on it:
//
//	v->data = realloc(v->data, 2 * v->cap);    // the room is now that of the new block
//	v->cap *= 2;                               // both stores are paid for at the return

// Payment is a call or a store that is proved to keep a claim, given those that the function has relied on.
type Payment struct {
	At ir.ID
	contract.Claim
}

// Payments returns all that the function is proved to keep. It is for the first stage.
// A call that passes a stale pointer, which it has freed, keeps nothing.
func (a *Assumptions) Payments(stale func(p values.Value, call *ir.Value) bool) (paid []Payment) {
	for _, b := range a.Values.IR.Blocks {
		for i, v := range b.Values {
			slot, owes := contract.OwedAt(v)
			if !owes {
				continue
			}
			for _, c := range a.claims.Claims(slot.Of) {
				switch {
				case !isOwed(c):
				case v.Op == ir.OpCall && c.Kind == contract.Param && a.passes(v, c, stale),
					v.Op == ir.OpStore && (c.Slot == slot && c.Size == v.Size || c.By.Slot == slot && c.By.Size == v.Size) && a.restores(b, i, c):
					paid = append(paid, Payment{v.ID, c})
				}
			}
		}
	}
	return paid
}

func (a *Assumptions) passes(call *ir.Value, c contract.Claim, stale func(values.Value, *ir.Value) bool) bool {
	s, read := a.Values.PointAt(call).Scope, func(v contract.Var) values.Value { return a.argument(call.Args[1:], v) }
	return s.Dead || a.holds(c, s, read) && (read(c.Var).Obj == nil || !stale(read(c.Var), call))
}

// holds reports whether a claim is proved of some values.
func (a *Assumptions) holds(c contract.Claim, s *ranges.Scope, read reader) bool {
	conds, p, bytes, ok := a.conditions(c, s, read)
	if ok && p.Obj != nil {
		before, after := a.Values.Room(p, s)
		conds = append(conds, sym.AtMost(bytes, after), sym.Cond{E: before}, sym.Cond{E: after})
	}
	a.Update()
	return ok && !slices.ContainsFunc(conds, func(c sym.Cond) bool { return !c.E.Valid() || a.world.Refute(s, c.Not()) == ranges.Open })
}

// restores reports whether a claim holds again on each path from the store at an index of a block:
// at the next call of the program, at the return, and before the struct goes out of sight.
func (a *Assumptions) restores(from *ir.Block, index int, c contract.Claim) bool {
	store := from.Values[index]
	if a.Values.PointAt(store).Scope.Dead {
		return true
	}
	base := store.Args[0]
	if c.Kind == contract.Member {
		base = base.Args[0]
	}
	holdsAt := func(v *ir.Value) bool {
		at := a.Values.PointAt(v)
		return at.Scope.Dead || a.holds(c, at.Scope, func(slot contract.Var) values.Value {
			return a.read(at, a.Values.Value(base), values.PathOf(base), c, slot, nil)
		})
	}
	seen := map[*ir.Block]bool{}
	var follow func(rest []*ir.Value) bool
	follow = func(rest []*ir.Value) bool {
		end := rest[len(rest)-1]
		if i := slices.IndexFunc(rest, a.RunsProgram); i >= 0 {
			return holdsAt(rest[i])
		}
		lost := func(next *ir.Block) bool {
			return base.Block != nil && (next == base.Block || !base.Block.Dominates(next))
		}
		if end.Op == ir.OpReturn || slices.ContainsFunc(end.Block.Succs, lost) {
			return holdsAt(end)
		}
		return !slices.ContainsFunc(end.Block.Succs, func(next *ir.Block) bool {
			known := seen[next]
			seen[next] = true
			return !known && !follow(next.Values)
		})
	}
	return follow(from.Values[index+1:])
}

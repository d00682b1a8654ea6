package ir_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"fencepost/analysis/internal/ir"
)

var (
	word    = ir.Type{Kind: ir.Int, Bits: 32}
	pointer = ir.Type{Kind: ir.Ptr, Bits: 64}
)

// step assigns its own Loc to a variable, or passes the variable to an opaque value with that Loc.
type step struct {
	variable int
	write    bool
}

// generate builds a function with any flow graph. The step at Loc n is steps[n].
func generate(t *rapid.T) (fn *ir.Func, steps []step) {
	const variables = 3
	b := ir.NewBuilder()
	n := rapid.IntRange(2, 14).Draw(t, "blocks")
	blocks, succs := []*ir.Block{b.Block()}, make([][]int, n)
	for i := 1; i < n; i++ {
		from := rapid.IntRange(0, i-1).Draw(t, "parent")
		blocks, succs[from] = append(blocks, b.Block()), append(succs[from], i)
	}
	for range rapid.IntRange(0, 2*n).Draw(t, "edges") {
		from, to := rapid.IntRange(0, n-1).Draw(t, "from"), rapid.IntRange(1, n-1).Draw(t, "to")
		if !slices.Contains(succs[from], to) {
			succs[from] = append(succs[from], to)
		}
	}
	var slots []*ir.Value
	for range variables {
		slot := b.Value(blocks[0], ir.OpAlloca, pointer)
		slot.Var = &ir.Var{}
		b.Scalar(slot, word)
		slots = append(slots, slot)
	}
	for i, c := range blocks {
		for range rapid.IntRange(0, 3).Draw(t, "steps") {
			s := step{rapid.IntRange(0, variables-1).Draw(t, "variable"), rapid.Bool().Draw(t, "write")}
			var v *ir.Value
			if s.write {
				b.Value(c, ir.OpStore, ir.Type{}, slots[s.variable], b.Const(word, int64(len(steps))))
				v = b.Value(c, ir.OpClobber, ir.Type{})
			} else {
				v = b.Value(c, ir.OpOpaque, word, b.Value(c, ir.OpLoad, word, slots[s.variable]))
			}
			v.Loc, steps = ir.Loc(len(steps)), append(steps, s)
		}
		switch {
		case len(succs[i]) == 0:
			b.Value(c, ir.OpUnreachable, ir.Type{})
		case rapid.Bool().Draw(t, "guarded"):
			b.Value(c, ir.OpSwitch, ir.Type{}, b.Undef(word))
			for _, to := range succs[i] {
				b.GuardedEdge(c, blocks[to], []int64{int64(to)}, false)
			}
		default:
			b.Value(c, ir.OpJump, ir.Type{})
			for _, to := range succs[i] {
				b.Edge(c, blocks[to])
			}
		}
	}
	fn = &ir.Func{Decl: &ir.Decl{Name: "f"}}
	b.Finish(fn)
	if err := ir.Verify(fn); err != nil {
		t.Fatalf("%v\n%v", err, fn)
	}
	return fn, steps
}

// reachable returns the blocks that paths of one edge or more lead to from start, through blocks that are open.
func reachable(start *ir.Block, open func(*ir.Block) bool) map[*ir.Block]bool {
	seen := map[*ir.Block]bool{}
	for work := slices.Clone(start.Succs); len(work) > 0; work = work[1:] {
		if c := work[0]; !seen[c] && open(c) {
			seen[c], work = true, append(work, c.Succs...)
		}
	}
	return seen
}

func TestDominatorsMatchTheirDefinition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		fn, _ := generate(t)
		for _, b := range fn.Blocks[1:] {
			around := reachable(fn.Blocks[0], func(c *ir.Block) bool { return c != b })
			for _, c := range fn.Blocks[1:] {
				if b.Dominates(c) == around[c] || b != c && b.Dominates(c) && !b.Dominates(c.Idom) {
					t.Fatalf("wrong dominance of %s over %s in\n%v", b, c, fn)
				}
			}
		}
	})
}

func TestLoopsAreTheCycles(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		fn, _ := generate(t)
		for _, b := range fn.Blocks {
			if onCycle := reachable(b, func(*ir.Block) bool { return true })[b]; onCycle != (b.Loop != nil) {
				t.Fatalf("%s is on a cycle: %v, in\n%v", b, onCycle, fn)
			}
		}
		for _, l := range fn.Loops {
			irreducible := false
			for _, b := range l.Blocks {
				irreducible = irreducible || !l.Header.Dominates(b)
				if len(reachable(b, l.Contains)) != len(l.Blocks) {
					t.Fatalf("%s does not reach all of the loop of %s in\n%v", b, l.Header, fn)
				}
			}
			if irreducible != l.Irreducible {
				t.Fatalf("the loop of %s is irreducible: %v, in\n%v", l.Header, irreducible, fn)
			}
		}
	})
}

func TestLiftedValuesAreThoseOfMemory(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		fn, steps := generate(t)
		const undefined = -1
		memory, phis := []int64{undefined, undefined, undefined}, map[*ir.Value]int64{}
		eval := func(v *ir.Value) int64 {
			switch v.Op {
			case ir.OpConst:
				return v.Int
			case ir.OpPhi:
				return phis[v]
			default:
				return undefined
			}
		}
		var from *ir.Block
		for b, left := fn.Blocks[0], 60; left > 0; left-- {
			entering := map[*ir.Value]int64{}
			for _, v := range b.Values {
				if v.Op == ir.OpPhi {
					entering[v] = eval(v.Args[slices.Index(b.Preds, from)])
				}
			}
			for _, v := range b.Values {
				switch v.Op {
				case ir.OpPhi:
					phis[v] = entering[v]
				case ir.OpClobber:
					memory[steps[v.Loc].variable] = int64(v.Loc)
				case ir.OpOpaque:
					if got, want := eval(v.Args[0]), memory[steps[v.Loc].variable]; got != want {
						t.Fatalf("%s reads %d, want %d, in\n%v", v, got, want, fn)
					}
				case ir.OpLoad, ir.OpStore, ir.OpAlloca:
					t.Fatalf("%s is left in\n%v", v.Definition(), fn)
				default:
				}
			}
			if len(b.Succs) == 0 {
				break
			}
			from, b = b, b.Succs[rapid.IntRange(0, len(b.Succs)-1).Draw(t, "way")]
		}
		if len(fn.Uses) != len(steps) {
			t.Fatalf("%d uses of %d steps", len(fn.Uses), len(steps))
		}
	})
}

// diamond returns a function that merges two values.
func diamond() *ir.Func {
	b := ir.NewBuilder()
	entry, arm, join := b.Block(), b.Block(), b.Block()
	b.Value(entry, ir.OpBranch, ir.Type{}, b.Undef(ir.Type{Kind: ir.Int, Bits: 1}))
	b.GuardedEdge(entry, arm, []int64{0}, true)
	b.GuardedEdge(entry, join, []int64{0}, false)
	sum := b.Value(arm, ir.OpAdd, word, b.Const(word, 1), b.Const(word, 2))
	b.Value(arm, ir.OpJump, ir.Type{})
	b.Edge(arm, join)
	b.Value(join, ir.OpReturn, ir.Type{}, b.Value(join, ir.OpPhi, word, b.Const(word, 0), sum))
	fn := &ir.Func{Decl: &ir.Decl{Name: "f"}}
	b.Finish(fn)
	return fn
}

func TestVerifyFindsDamage(t *testing.T) {
	if err := ir.Verify(diamond()); err != nil {
		t.Fatal(err)
	}
	for want, damage := range map[string]func(arm, join *ir.Block){
		"not defined on every path": func(arm, join *ir.Block) { join.Values[1].Args[0] = arm.Values[1] },
		"ill-typed":                 func(arm, _ *ir.Block) { arm.Values[1].Type.Bits = 8 },
		"does not fit":              func(arm, _ *ir.Block) { arm.Values = arm.Values[1:] },
		"around its dominator":      func(arm, join *ir.Block) { join.Idom = arm },
		"closes no loop":            func(arm, _ *ir.Block) { arm.Succs[0] = arm },
		"out of place":              func(_, join *ir.Block) { slices.Reverse(join.Values) },
	} {
		fn := diamond()
		damage(fn.Blocks[1], fn.Blocks[3])
		if err := ir.Verify(fn); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

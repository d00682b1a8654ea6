package callgraph

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// reach is the transitive closure, by brute force.
func reach(n int, callees func(f int) []int) [][]bool {
	r := make([][]bool, n)
	for f := range r {
		r[f] = make([]bool, n)
		for _, g := range callees(f) {
			r[f][g] = true
		}
	}
	for k := range n {
		for i := range n {
			for j := range n {
				r[i][j] = r[i][j] || r[i][k] && r[k][j]
			}
		}
	}
	return r
}

func TestOnlyCallsThatCloseACycleAreCut(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 14).Draw(t, "functions")
		callees := rapid.Map(rapid.SliceOfNDistinct(rapid.IntRange(0, n-1), 0, min(n, 2), rapid.ID),
			func(s []int) []int { return slices.Sorted(slices.Values(s)) })
		nodes := make([]Node, n)
		for f := range nodes {
			nodes[f] = Node{callees.Draw(t, "direct"), callees.Draw(t, "indirect")}
		}
		all := func(f int) []int { return slices.Concat(nodes[f].Direct, nodes[f].Indirect) }
		reaches, reachesDirectly := reach(n, all), reach(n, func(f int) []int { return nodes[f].Direct })

		steps, stepOf := Order(nodes)
		members := 0
		for _, step := range steps {
			if members += len(step.Members); len(step.Members) > SmallCycle {
				t.Fatalf("a step of %d functions", len(step.Members))
			}
		}
		if members != n {
			t.Fatalf("%d members for %d functions", members, n)
		}
		for f := range nodes {
			step := steps[stepOf[f]]
			for _, g := range all(f) {
				switch {
				case stepOf[g] < stepOf[f] && !slices.Contains(step.After, stepOf[g]):
					t.Fatalf("%d does not wait for %d", f, g)
				case stepOf[g] == stepOf[f] && !step.Cyclic:
					t.Fatalf("the step of %d and %d is not cyclic", f, g)
				case stepOf[g] > stepOf[f] && !reaches[g][f]:
					t.Fatalf("the call from %d to %d is cut, and closes no cycle", f, g)
				case stepOf[g] > stepOf[f] && slices.Contains(nodes[f].Direct, g) && !reachesDirectly[g][f]:
					t.Fatalf("the direct call from %d to %d is cut in place of an indirect one", f, g)
				}
			}
		}
	})
}

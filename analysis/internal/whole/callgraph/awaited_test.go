package callgraph

import (
	"slices"
	"testing"
)

func TestAnEarlierStepNeedNotBeAwaited(t *testing.T) {
	steps := []Step{{}, {}, {After: []int{0}}, {After: []int{2}}, {After: []int{1, 3}}}
	for _, order := range [][]int{{0, 1, 2, 3, 4}, {4, 3, 2, 1, 0}} {
		awaited := NewAwaited(steps, 3)
		got := slices.DeleteFunc(order, func(step int) bool { return !awaited.Has(step) })
		if slices.Sort(got); !slices.Equal(got, []int{0, 2, 3}) {
			t.Errorf("step 3 has %v", got)
		}
	}
}

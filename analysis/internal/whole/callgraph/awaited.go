package callgraph

// Awaited is a step and all those that it waits for, directly or not. Any other
// step may be running at the same time. The set is found only as far as it is asked for.
type Awaited struct {
	steps []Step
	from  int
	seen  []bool
	queue []int
}

// NewAwaited returns the set for one of steps.
func NewAwaited(steps []Step, from int) *Awaited { return &Awaited{steps: steps, from: from} }

// Has reports whether a step is in the set.
func (a *Awaited) Has(step int) bool {
	if step >= a.from {
		return step == a.from
	}
	if a.seen == nil {
		a.seen, a.queue = make([]bool, a.from), []int{a.from}
	}
	for ; !a.seen[step] && len(a.queue) > 0; a.queue = a.queue[1:] {
		for _, earlier := range a.steps[a.queue[0]].After {
			if !a.seen[earlier] {
				a.seen[earlier], a.queue = true, append(a.queue, earlier)
			}
		}
	}
	return a.seen[step]
}

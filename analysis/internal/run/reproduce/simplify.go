package reproduce

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/machine"
	"fencepost/analysis/internal/run/script"
)

const (
	replaySteps = 1 << 21
	mostTries   = 64 // of each kind of change
)

// stackNeed is what a run needs of the locals that it reads before it writes them.
type stackNeed struct {
	matters bool
	filler  byte
}

// simplify takes out of the script what a real program cannot do, or need not, as long as the
// machine still comes to the fault. It reports false if the script does not lead there at all.
func (w *writer) simplify() bool {
	if !w.try(func(*script.Script) {}) {
		return false
	}
	if w.Script.Goal.Wraps != 0 {
		w.followWrap()
	}
	// The real program runs every body, and stops at its first fault.
	if !w.try(func(s *script.Script) { s.Unseen = nil }) {
		for i := min(len(w.Script.Unseen), mostTries) - 1; i >= 0; i-- {
			w.try(func(s *script.Script) { s.Unseen = without(s.Unseen, i) })
		}
	}
	for i := min(len(w.Script.Passed), mostTries) - 1; i >= 0; i-- {
		w.try(func(s *script.Script) { s.Passed = without(s.Passed, i) })
	}
	for i := min(len(w.Script.Globals), mostTries) - 1; i >= 0; i-- {
		w.try(func(s *script.Script) { s.Globals = without(s.Globals, i) })
	}
	w.journal = machine.Record(w.Program, w.Script, replaySteps)
	w.settleStack()
	return true
}

func without[T any](list []T, i int) []T { return slices.Delete(slices.Clone(list), i, i+1) }

// try keeps a change to the script if the run still fails at its goal.
func (w *writer) try(change func(*script.Script)) bool {
	s := *w.Script
	change(&s)
	reached := machine.Play(w.Program, &s, replaySteps).Reached
	if reached {
		w.Script = &s
	}
	return reached
}

// followWrap lets a run go on from the allocation of a wrapped size, if it then overruns the block.
func (w *writer) followWrap() {
	s := *w.Script
	s.Goal = script.Goal{}
	f := machine.Play(w.Program, &s, replaySteps).Fault
	if f == nil || f.Problem != machine.Overrun {
		return
	}
	if made := f.Pointer.Object.Made; made != nil && made.Outermost().Instr.ID == w.Script.Goal.At {
		s.Goal.Site, w.Script = f.At.Site(), &s
	}
}

// settleStack looks for one byte that serves for all uninitialised locals, since a program can fill the stack with that.
func (w *writer) settleStack() {
	var locals []*machine.Event
	fillers, seen := []byte{0, 'x', 0xff, 1}, map[script.Site]bool{}
	for _, e := range w.journal.Asked {
		if site := e.Site(); (e.Instr.Op == ir.OpAlloca || e.Instr.Op == ir.OpUndef) && !seen[site] {
			seen[site], locals = true, append(locals, e)
		}
	}
	works := slices.DeleteFunc(slices.Clone(fillers), func(b byte) bool {
		s := *w.Script
		s.Sites = slices.DeleteFunc(slices.Clone(s.Sites), func(a script.Answers) bool { return seen[a.Site] })
		for _, e := range locals {
			s.Sites = append(s.Sites, script.Answers{Site: e.Site(), Each: []script.Answer{{
				Times: 1, Results: []script.Value{{Bits: int64(uint64(b) * 0x0101010101010101)}},
				Contents: script.Contents{{Count: 1 << 40, Stride: 1, Bytes: string([]byte{b})}},
			}}})
		}
		return !machine.Play(w.Program, &s, replaySteps).Reached
	})
	switch len(works) {
	case len(fillers):
	case 0:
		w.notes = append(w.notes, "The run depends on what uninitialised locals hold, which this program cannot set. So it may take another way.")
	default:
		w.stack = stackNeed{true, works[0]}
	}
}

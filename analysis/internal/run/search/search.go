// Package search looks for runs that fail: executions that start at a function and
// end at an access outside its object.
//
// It is under-constrained symbolic execution, after Ramos and Engler. It walks one path
// at a time, makes parameters and memory as they are first read, steps into callees, and
// keeps the conditions of the path for package solve:
//
//	int at(unsigned k) {       // k is a variable
//	  if (k > 12) return 0;    // one walk has k > 12, the next k <= 12
//	  return slots[k];         // can k be 12 or more? With k = 12 it is
//	}
//
// What it finds may be wrong, since it guesses at loops and library calls. So it writes the
// values into a script, and returns only what the machine confirms. Whether a fault
// says anything of the program is decided in evidence.go.
//
// It asks the prover through [Request], and never changes what that knows.
package search

import (
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/machine"
	"fencepost/analysis/internal/run/script"
)

// Program is everything outside a function's body that a search from it depends on.
type Program interface {
	machine.Program
	contract.Claims
	// Callee describes a function with a body; it is zero for any other.
	Callee(f ir.Symbol) Callee
	// NeverWritten reports whether a global keeps its initial contents for good.
	NeverWritten(g ir.Symbol) bool
	// Targets returns the functions that an indirect call of the first function may reach, and whether those are all.
	Targets(call ir.ID) ([]ir.Symbol, bool)
}

// Callee is what decides whether a walk steps into a function.
type Callee struct {
	Size      Size
	Open      bool // a caller may be able to make it fail
	NoReturn  bool
	Allocates bool
	Fails     []ir.ID // its accesses and calls that fail whatever a caller does
}

// Size is as much of a function's length as matters, so that most edits leave it the same.
type Size uint8

const (
	tiny Size = 1 + iota
	small
	large
	huge
)

// SizeOf returns the size of a function with a number of instructions, before it is lowered.
func SizeOf(instructions int) Size {
	const mostTiny, mostSmall, mostLarge = 80, 400, 4000
	return tiny + Size(bit(instructions > mostTiny)+bit(instructions > mostSmall)+bit(instructions > mostLarge))
}

// IsSmall reports whether walks step into such a function at most of its calls.
func (s Size) IsSmall() bool { return s <= small }

// Request says where to search, with what the prover knows of the function.
type Request struct {
	Func    *ir.Func
	Program Program
	First   bool // the program starts here, so the globals hold their initial contents
	Mode    Mode

	Open   []*ir.Value // the accesses and calls that may fail
	Likely []*ir.Value // those of them that are worth a detour
	Wraps  []Wrap
	Debts  []Debt  // with any, Likely has the return
	Failed []ir.ID // the accesses that are known to fail

	// Never reports whether a block is proved not to run.
	Never func(*ir.Block) bool
	// AtEdge reports whether an access is proved to leave its object by one element at most, on one side.
	AtEdge func(access *ir.Value, arg int, below bool) bool
	// HasTail reports whether the program allocates more behind the struct that an array ends.
	HasTail func(field *ir.Value) bool
	// Near reports whether that holds for any buffer and side of an instruction.
	Near func(*ir.Value) bool
}

// Mode says what a search takes from the contracts. In each, members keep their ranges.
type Mode uint8

// The modes.
const (
	Plain Mode = iota // nothing more
	Free              // the buffers behind parameters have any length and any bytes; only faults that need this count
	Sized             // each buffer also has just the size that its contract gives; only faults in those count
)

// Wrap is an operation that may wrap on the way to the size that Allocation asks for.
type Wrap struct {
	Op, Allocation *ir.Value
	Signed         [2]bool // how its operands are read
}

// Run is a script, and the fault to which the machine has played it.
type Run struct {
	Script *script.Script
	*machine.Outcome
	// Farthest is by how many bytes the access can leave its bound, on the paths that were walked. It is at most [Far].
	Farthest int64
	// Claims are the contracts that its fault rests on. In the mode Sized, the first is that of the object.
	Claims []contract.Claim
}

// Far stands for a distance with no limit in sight.
const Far = 1 << 15

// The budget counts instructions and the work of the solver.
const (
	leastBudget     = 2000
	budgetPerTarget = 200
	budgetPerValue  = 3
	mostBudget      = 16_000
	nearBudget      = 12_000 // more, for the accesses that are Near
	inputBudget     = 4000   // more, once a walk has met input
	confirmBudget   = 12_000 // more, once there is a fault to confirm
	foundBudget     = 1500   // and for each run that is found
	walkSteps       = 6000
	leastReplay     = 1 << 16
	mostReplay      = 1 << 20

	// patience is how many walks in a row may take no new turn.
	patience = 10
	// maxRejections is how often the machine may refuse a run to one place.
	maxRejections = 3
)

// A target is an instruction of the first function at which runs are sought.
type target struct {
	instr    *ir.Value
	aimed    int // how many walks had it as their goal
	arrivals int
	likely   bool
	found    bool
	leads    []bool // by block: a path leads from there to it
	direct   []bool // one that starts no new round of a loop around it
}

type search struct {
	Request
	targets []*target
	byInstr map[*ir.Value]*target
	live    []bool // by block: it leads to a target without a run
	visited []bool // by block
	runs    []*Run

	budget   int
	doors    []door // by block; only for [Dead]
	start    *ir.Block
	tree     *node
	turns    map[turn]int32 // how often each was taken
	news     int            // how many of them are in the first function, or in a call that was the goal
	thorough bool           // a fault was in sight, so walks step into all small callees
	feeder   *target        // that walks head for first; see feeders.go
	hasInput bool
	shortcut bool // the start is a later one, though walks from the entry have got further
	brief    int  // so many of the next walks leave each loop after one round or two
	briefed  bool // that has been asked for
	cut      bool // some path was given up for its length

	found      map[aim]*Run
	rejected   map[aim]int
	unleapable map[*ir.Loop]bool
	tooLong    map[*ir.Value]bool     // calls
	needed     map[script.Site]bool   // calls
	shortages  map[*ir.Block]shortage // by allocation
	shapes     shapes
	walk       walk
}

func newSearch(req Request) *search {
	return &search{
		Request: req, byInstr: map[*ir.Value]*target{}, visited: make([]bool, len(req.Func.Blocks)), turns: map[turn]int32{},
		found: map[aim]*Run{}, rejected: map[aim]int{}, unleapable: map[*ir.Loop]bool{}, tooLong: map[*ir.Value]bool{}, needed: map[script.Site]bool{},
		shortages: map[*ir.Block]shortage{},
	}
}

// Find returns the runs that it finds, at most one for each buffer of a target.
func Find(req Request) []*Run {
	s := newSearch(req)
	for _, instr := range req.Likely {
		s.addTarget(instr)
	}
	for _, wrap := range req.Wraps {
		s.addTarget(wrap.Allocation)
	}
	for _, d := range req.Debts {
		req.Open = append(req.Open, d.At)
	}
	for _, instr := range req.Open {
		if s.byInstr[instr] == nil {
			s.byInstr[instr] = &target{instr: instr}
		}
	}
	whole := min(leastBudget+budgetPerTarget*len(s.targets)+budgetPerValue*len(req.Func.Values), mostBudget)
	s.start, s.tree = req.Func.Blocks[0], new(node)
	if s.explore(s.targets, whole, patience); s.cut {
		s.exploreNear()
		s.exploreFar(whole)
		s.exploreFed()
	}
	return s.runs
}

// exploreNear goes on with the accesses that miss their proof by one element, which are the likeliest faults of all.
// If the way to one is too costly for more than a walk or two, it also starts at its loop.
func (s *search) exploreNear() {
	near := slices.DeleteFunc(slices.Clone(s.targets), func(t *target) bool { return t.found || !s.Near(t.instr) })
	s.explore(near, nearBudget, 3*patience)
	for left := nearBudget; len(near) > 0 && left > 0; near = near[1:] {
		if t, l := near[0], near[0].instr.Block.Loop; l != nil && !t.found && t.aimed <= 2 && l.Header.Idom.Idom != nil {
			s.start, s.tree, s.shortcut = l.Header.Idom, new(node), true
			s.explore(near[:1], leastBudget, patience)
			s.shortcut, left = false, left-leastBudget
		}
	}
}

// exploreFar starts nearer to the targets that no walk from the entry has come to.
func (s *search) exploreFar(whole int) {
	for left, i := whole/2, 0; left > 0 && i < len(s.targets); i++ {
		if start := s.laterStart(s.targets[i]); start != nil {
			share := min(left, whole/8)
			s.start, s.tree = start, new(node)
			s.explore(slices.DeleteFunc(slices.Clone(s.targets), func(t *target) bool {
				return t.arrivals > 0 || !start.Dominates(t.instr.Block)
			}), share, patience)
			left -= share - s.budget
		}
	}
}

func (s *search) addTarget(instr *ir.Value) {
	if s.byInstr[instr] == nil {
		s.byInstr[instr] = &target{instr: instr, likely: true}
		s.targets = append(s.targets, s.byInstr[instr])
	}
}

// laterStart returns the first dominator of a target that no walk has come to; nil if one has come to the target.
func (s *search) laterStart(t *target) (start *ir.Block) {
	if t.arrivals > 0 || t.found {
		return nil
	}
	for start = t.instr.Block; start.Idom != nil && !s.visited[start.Idom.Index]; {
		start = start.Idom
	}
	if l := start.Loop; l != nil && l.Header == start {
		start = start.Idom // so that its variables have their first values
	}
	if start.Idom == nil {
		return nil
	}
	return start
}

// explore walks towards some targets, until no path is left or so many in a row bring nothing new.
func (s *search) explore(targets []*target, budget, patience int) {
	s.budget, s.live = budget, nil
	// One long walk must not keep a second target from its first.
	for n, idle := 0, 0; !s.tree.done; n++ {
		goal := s.nextGoal(targets)
		if goal == nil {
			return
		}
		if s.budget <= 0 && s.brief == 0 && (goal.aimed+goal.arrivals > 0 || n > 1) || idle >= patience && goal.aimed >= 2 {
			s.cut = true
			return
		}
		known := s.news
		s.walk.run(s, goal, n)
		if s.brief > 0 {
			if s.brief--; s.brief == 0 || s.brief == briefWalks {
				s.relearn() // brief walks have no choice to leap
			}
		}
		if goal.aimed, idle = goal.aimed+1, idle+1; s.news > known {
			idle = 0
		}
	}
}

// nextGoal returns the target that has had the least attention, or nil if all have a run.
func (s *search) nextGoal(targets []*target) (goal *target) {
	var open []*ir.Block
	for _, t := range targets {
		if t.found {
			continue
		}
		if open = append(open, t.instr.Block); goal == nil || t.aimed+t.arrivals < goal.aimed+goal.arrivals {
			goal = t
		}
	}
	if s.live == nil {
		s.live = leadingTo(s.Func, open...)
	}
	return s.withWays(goal)
}

// withWays finds the blocks that lead to a target, which may be nil.
func (s *search) withWays(t *target) *target {
	if t != nil && t.leads == nil {
		t.leads, t.direct = leadingTo(s.Func, t.instr.Block), leadingStraightTo(s.Func, t.instr.Block)
	}
	return t
}

// relearn starts the tree again, since walks now go another way.
func (s *search) relearn() { s.tree = new(node) }

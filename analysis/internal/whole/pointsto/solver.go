package pointsto

import (
	"slices"

	"fencepost/analysis/internal/ir"
)

// solver is the state of the fixpoint, and afterwards its result.
type solver struct {
	*linked
	closed bool
	stop   func() bool // nil if nothing cancels

	sets          sets
	objects       []object
	escaped       []bool // by object; apart from them, because it is read so often
	locations     []location
	locationIndex map[location]int32
	steps         []Step
	stepIndex     map[Step]int32

	nodes     []node
	links     []link
	uses      []use
	transfers []transfer

	states    []symbolState // by the id of a symbol
	instances []instance
	sites     []site
	effects   []effect

	// What is left to do.
	queue         []int32
	pending       []binding
	escaping      []int32
	uninitialised []*symbol
	bound         map[binding]bool

	work, budget, nextCollapse int
	limit                      int // the most locations in a set
	cloned                     int

	scratch                 []int32
	unions, drained         memo
	stepSets, stepLocations memo
	readCells, writeCells   memo
}

// symbolState is what one solver knows of a symbol.
type symbolState struct {
	object    int32 // 0 until it is used
	shared    int32 // the instance of a function that is not a clone, plus 1
	instances []int32
	entered   bool // it is called in ways that no call site shows
	callable  bool // by unseen code
}

// The limit on sets starts high and falls each time that a budget is spent.
const (
	firstLimit = 1024
	lastLimit  = 4
)

func newSolver(k *linked) *solver {
	s := &solver{
		linked: k, closed: true, sets: newSets(), limit: firstLimit,
		locationIndex: map[location]int32{}, stepIndex: map[Step]int32{}, bound: map[binding]bool{},
		nodes: make([]node, firstNode, 2*k.size+int(firstNode)), links: make([]link, 1, 2*k.size+1), uses: make([]use, 1, k.size+1),
		states: make([]symbolState, len(k.symbols)),
		unions: newMemo(k.size), drained: newMemo(k.size / 4), stepSets: newMemo(k.size), stepLocations: newMemo(k.size),
		readCells: newMemo(k.size), writeCells: newMemo(k.size),
	}
	s.budget, s.nextCollapse = s.allowance(), 4*k.size
	for range literals {
		s.newObject(object{kind: outside, flat: true})
	}
	s.newObject(object{kind: text, flat: true, constant: true})
	s.escaped[unknown], s.escaped[foreign] = true, true
	s.nodes[unknownNode] = node{set: s.startOf(unknown), done: s.startOf(unknown)}
	s.nodes[forgedNode] = node{set: s.startOf(forged), done: s.startOf(forged)}
	s.add(s.cellToWrite(tokens, everywhere), s.startOf(tokens))
	s.add(s.cellToWrite(arguments, everywhere), s.startOf(words))
	return s
}

func (s *solver) allowance() int { return 40*s.size + 2_000_000 }

// solve finds the fixpoint. Functions that nothing calls are left out of a
// closed program, unless idle is set.
func (s *solver) solve(idle bool) {
	if s.open {
		s.letIn()
	}
	for _, name := range s.shared {
		if sym := s.byName[name]; sym != nil {
			s.escape(s.objectOf(sym))
		}
	}
	for _, f := range s.funcs {
		switch {
		case f.name == mainSymbol:
			s.start(f)
		case f.exposed, f.external && (!f.used && len(f.body.Params) == 0 || replacesLibrary(f.name)):
			// Interrupt handlers and the like are called from outside every C file.
			s.escape(s.objectOf(f))
		}
	}
	s.run()
	s.checkForgery()
	if s.closed && !idle {
		return
	}
	for _, used := range []bool{false, true} {
		for _, f := range s.funcs {
			if f.used == used && len(s.states[f.id].instances) == 0 {
				s.enter(f)
				s.run()
			}
		}
	}
	s.checkForgery()
}

// checkForgery lets the exposed objects escape if a forged pointer is used.
// Uses that move addresses have been seen already; these are the others.
func (s *solver) checkForgery() {
	holdsForged := func(n int32) bool {
		list := s.sets.lists[s.nodes[s.find(n)].set]
		return slices.Contains(list[:min(len(list), 2)], forged)
	}
	used := slices.ContainsFunc(s.effects, func(e effect) bool { return holdsForged(e.addr) }) ||
		slices.ContainsFunc(s.instances, func(in instance) bool {
			return slices.ContainsFunc(in.fn.body.Loads, func(a Access) bool { return holdsForged(in.node(a.Addr)) })
		}) ||
		slices.ContainsFunc(s.sites, func(at site) bool {
			return len(at.callees) == 0 && slices.ContainsFunc(at.call.Args, func(arg Operand) bool {
				return arg.Type.Kind == ir.Ptr && holdsForged(s.instances[at.instance].node(arg.Term))
			})
		})
	if used {
		s.escape(forged)
		s.run()
	}
}

// letIn gives unseen code every name that another file could use.
func (s *solver) letIn() {
	if !s.closed {
		return
	}
	s.closed = false
	s.escape(tokens)
	for _, f := range s.funcs {
		if f.external || s.damaged {
			s.escape(s.objectOf(f))
		}
	}
	for _, g := range s.globals {
		if g.global.External || s.damaged {
			s.escape(s.objectOf(g))
		}
	}
}

func (s *solver) run() {
	for {
		switch {
		case len(s.escaping) > 0:
			s.release(pop(&s.escaping))
		case len(s.uninitialised) > 0:
			g := pop(&s.uninitialised)
			s.initialise(s.states[g.id].object, g.global)
		case len(s.pending) > 0:
			s.bind(pop(&s.pending))
		case len(s.queue) == 0:
			return
		case s.work > s.nextCollapse:
			s.collapseCycles()
			s.nextCollapse = s.work + 2*(len(s.nodes)+len(s.links))
			if s.stop != nil && s.stop() {
				s.limit = 1
			}
		case s.work > s.budget && s.limit > lastLimit:
			s.limit, s.budget = s.limit/4, s.work+s.allowance()/2
		default:
			n := s.queue[0]
			s.queue = s.queue[1:]
			s.propagate(n)
		}
	}
}

func pop[T any](list *[]T) T {
	last := (*list)[len(*list)-1]
	*list = (*list)[:len(*list)-1]
	return last
}

// objectOf returns the object of a global or a function.
func (s *solver) objectOf(sym *symbol) int32 {
	state, g := &s.states[sym.id], sym.global
	switch {
	case state.object != 0:
		return state.object
	case g == nil:
		state.object = s.newObject(object{kind: code, flat: true, constant: true, symbol: sym})
	case isText(g):
		state.object = literals
	default:
		known := g.Defined && g.Size >= 0
		state.object = s.newObject(object{kind: static, flat: isChars(g.Type), constant: g.Constant && known, symbol: sym})
		s.uninitialised = append(s.uninitialised, sym)
		if !known || g.External && Standard(sym.name) { // old C defines optind, which getopt still writes
			s.escape(state.object)
		}
	}
	if sym.missing {
		s.letIn()
	}
	return state.object
}

// Package machine plays a script: it executes the IR on concrete values, with the exact bounds of
// every object, until an access leaves them. It must not know how the script was found or what the prover thinks.
//
// It does not model:
//
//   - threads, signal handlers, and callbacks other than those of qsort and bsearch;
//   - arithmetic on long doubles, vectors and integers of more than 64 bits, atomic updates, and inline assembly:
//     the script answers these;
//   - computed gotos, and initial values that the front end does not track: the run ends there;
//   - rounding modes, excess precision, and locales other than "C";
//   - the end of a block's variables before their function returns, and the size of the stack;
//   - structs that go through "..." in memory, and the operands in the va_list of vprintf and its kin.
//
// Undefined behaviour that is no matter of bounds ends a run without a fault. Only signed overflow wraps.
package machine

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/script"
)

// machine is the state of one run.
type machine struct {
	program Program
	script  *script.Script
	outcome Outcome
	journal *Journal // nil unless it is asked for
	limit   int
	bytes   int64 // that were handled and not yet counted as a step

	target  ir.Target
	pointer ir.Type

	world
	addresses
	libraryState

	stack   []*frame
	jumping *landing // where the longjmp that is under way goes

	time   int
	events slab[Event]
	lists  slab[*Event]
	spare  [][]*Event // the registers of frames that have ended
}

// frame is a [Frame] that has not ended.
type frame struct {
	*Frame
	registers []*Event // by ID: the latest execution

	block *ir.Block
	next  int // in the block's Values

	locals []*Object
	extra  []argument // those of a variadic function after its parameters
	parts  []argument // the scalars that the latest call returned
	exit   *Event

	wrapped bool // the latest result of the goal's Wraps was too large
}

// argument is a value on its way into or out of a call.
type argument struct {
	Value
	typ   ir.Type
	event *Event
}

// stopped is the panic that ends a run.
type stopped struct{}

// Play runs a script for at most limit steps. A step is an instruction, or 16 bytes that a copy or a library call handles.
func Play(p Program, s *script.Script, limit int) *Outcome {
	m := &machine{program: p, script: s, limit: limit}
	m.play()
	outcome := m.outcome // a copy, so that the machine can be collected
	return &outcome
}

func (m *machine) play() {
	defer func() {
		if r := recover(); r != nil && r != (stopped{}) {
			panic(r)
		}
	}()
	s := m.script
	fn := m.program.Body(s.Func)
	if fn == nil || s.Start < 0 || s.Start >= len(fn.Blocks) {
		m.stop("the script starts in no known code")
	}
	m.target, m.pointer = fn.Target, ir.Type{Kind: ir.Ptr, Bits: uint8(8 * fn.Target.Pointer)}
	m.makeWorld()

	args := make([]argument, max(len(s.Args), len(fn.Params)))
	for i, a := range s.Args {
		args[i] = argument{Value: m.value(a), typ: m.pointer}
	}
	f := m.push(fn, nil, args)
	for _, given := range s.Given {
		e := m.event(f, m.instruction(fn, given.ID))
		e.Value, e.Given = m.fit(m.value(given.Value), e.Instr.Type), true
		f.registers[given.ID] = e
	}
	for _, id := range s.Prelude {
		if v := m.instruction(fn, id); v.Block != nil && v.Op != ir.OpPhi && v.Op < ir.OpJump {
			m.execute(f, v)
		}
	}
	f.block = fn.Blocks[s.Start]
	f.next = countPhis(f.block)
	for _, result := range m.finish(f) {
		m.outcome.Result = append(m.outcome.Result, result.Value)
	}
	m.outcome.Why = "it returned"
}

func (m *machine) instruction(fn *ir.Func, id ir.ID) *ir.Value {
	if id < 0 || int(id) >= len(fn.Values) {
		m.stop("the script names a value that its function lacks")
	}
	return fn.Values[id]
}

// stop ends the run. It does not return.
func (m *machine) stop(why string) {
	m.outcome.Why = why
	panic(stopped{})
}

// spend counts steps before they are taken.
func (m *machine) spend(steps int64) {
	if steps > int64(m.limit-m.outcome.Steps) {
		m.outcome.Steps = m.limit
		m.stop("it reached the limit of steps")
	}
	m.outcome.Steps += int(steps)
}

// handle counts the steps for some bytes.
func (m *machine) handle(bytes int64) {
	const perStep = 16
	if m.bytes = add(m.bytes, bytes); m.bytes >= perStep {
		m.spend(m.bytes / perStep)
		m.bytes %= perStep
	}
}

// slab hands out parts of ever larger blocks, since a short run is the rule and a long one makes millions.
type slab[T any] struct {
	free []T
	size int
}

func (s *slab[T]) take(n int) []T {
	if len(s.free) < n {
		s.size = min(2*s.size+32, 4096)
		s.free = make([]T, max(n, s.size))
	}
	part := s.free[:n:n]
	s.free = s.free[n:]
	return part
}

// event starts the record of one execution of v.
func (m *machine) event(f *frame, v *ir.Value) *Event {
	m.time++
	e := &m.events.take(1)[0]
	e.Instr, e.Frame, e.Time, e.Length = v, f.Frame, m.time, -1
	e.Args = m.lists.take(len(v.Args))
	return e
}

// derive adds a source to the From of an event.
func (m *machine) derive(e, source *Event) {
	switch n := len(e.From); {
	case source == nil || source == e || n > 0 && e.From[n-1] == source:
	case n == 0:
		e.From = m.lists.take(1)
		e.From[0] = source
	default:
		e.From = append(e.From, source)
	}
}

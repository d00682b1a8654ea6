package machine

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/run/script"
)

// world is what the run did not make: the globals, and the objects and answers of the script.
type world struct {
	objects   []*Object
	symbols   map[ir.Symbol]*Object
	variables map[*ir.Global]*Object // a faster way to the same
	sites     map[script.Site]*cursor
}

// cursor is how far the answers of a site are used up.
type cursor struct {
	left []script.Answer
	used int64 // of the first
}

func (m *machine) makeWorld() {
	m.world = world{symbols: map[ir.Symbol]*Object{}, variables: map[*ir.Global]*Object{}, sites: map[script.Site]*cursor{}}
	for _, given := range m.script.Objects {
		o := m.allocate(nil, given.Size, given.Contents, origin{given: true, input: given.Input})
		o.Input = given.Input
		o.scripted, m.objects = true, append(m.objects, o)
		if o.address = m.pointer.Unsigned(given.Address); o.address != 0 {
			m.placed, m.occupied = append(m.placed, o), append(m.occupied, o)
		}
	}
	for _, given := range m.script.Globals {
		o := m.named(given.Symbol)
		o.content = m.allocate(nil, o.Size, given.Contents, origin{given: true}).content
	}
	for _, answers := range m.script.Sites {
		if len(answers.Each) > 0 {
			m.sites[answers.Site] = &cursor{left: answers.Each}
		}
	}
}

func (m *machine) variable(g *ir.Global) *Object {
	o := m.variables[g]
	if o == nil {
		if o = m.named(g.Symbol); o.Global == nil {
			m.define(o, g)
		}
		m.variables[g] = o
	}
	return o
}

// named returns a global or a function.
func (m *machine) named(name ir.Symbol) *Object {
	o := m.symbols[name]
	if o == nil {
		o = m.allocate(nil, -1, nil, origin{})
		o.function, m.symbols[name] = name, o
		if g := m.program.Global(name); g != nil {
			m.define(o, g)
		}
	}
	return o
}

func (m *machine) define(o *Object, g *ir.Global) {
	o.Global, o.Size, o.function = g, g.Extent(), ""
	if !o.blank.given {
		o.blank.given, o.layers = !g.Defined, []layer{{span: o.span(), origin: o.blank, cells: g.Init}}
	}
}

func (m *machine) value(v script.Value) Value {
	switch {
	case v.Object < 0 || int(v.Object) > len(m.objects):
		m.stop("the script names an object that it lacks")
	case v.Object > 0:
		return Value{Bits: m.pointer.Cut(v.Bits), Object: m.objects[v.Object-1]}
	case v.Func != "":
		return Value{Bits: m.pointer.Cut(v.Bits), Object: m.named(v.Func)}
	}
	return Value{Bits: v.Bits}
}

// silence is the answer of a site that has none.
var silence = script.Answer{Size: -1}

// answer uses up the next answer of an event's site.
func (m *machine) answer(e *Event) *script.Answer {
	m.journal.ask(e)
	c := m.sites[e.Site()]
	if c == nil {
		return &silence
	}
	for len(c.left) > 1 && c.used >= c.left[0].Times {
		c.left, c.used = c.left[1:], 0
	}
	c.used++
	return &c.left[0]
}

// result returns the value that an answer gives an event.
func (m *machine) result(e *Event, a *script.Answer) Value {
	if e.Given = true; len(a.Results) == 0 {
		return Value{}
	}
	return m.fit(m.value(a.Results[0]), e.Instr.Type)
}

// unseen executes code that only the script knows of.
func (m *machine) unseen(f *frame, e *Event, args []argument) Value {
	a := m.answer(e)
	targets := make([]Value, len(a.Writes))
	for i, w := range a.Writes {
		if targets[i] = m.destination(e, w, args); w.Element > 0 {
			targets[i] = m.loadPointer(e, m.move(targets[i], int64(w.Element-1)*2*m.target.Pointer))
		}
	}
	for i, w := range a.Writes {
		targets[i].Member = nil // it may know what lies around a member
		m.replace(targets[i], written(w), w.Contents, origin{writer: e, given: true})
	}
	m.setParts(f, a)
	m.errnoIsKnown = false
	return m.result(e, a)
}

func (m *machine) setParts(f *frame, a *script.Answer) {
	f.parts = nil
	for _, r := range a.Results {
		f.parts = append(f.parts, argument{Value: m.value(r)})
	}
}

func written(w script.Write) span {
	if w.Size < 0 {
		return everywhere
	}
	return spanAt(w.Offset, w.Size)
}

// destination returns the pointer that the Arg or the Global of a write names.
func (m *machine) destination(e *Event, w script.Write, args []argument) Value {
	switch {
	case w.Global == "errno" && m.program.Global(w.Global) == nil:
		return m.errno(e)
	case w.Global != "":
		return Value{Object: m.named(w.Global)}
	case w.Arg < 0 || w.Arg%libc.Indirect >= len(args):
		m.stop("the script writes through an argument that the call lacks")
	}
	return m.follow(e, args, w.Arg)
}

// follow returns an argument, or what it leads to if its index has [libc.Indirect].
func (m *machine) follow(e *Event, args []argument, arg int) Value {
	p := args[arg%libc.Indirect].Value
	for range arg / libc.Indirect {
		p = m.loadPointer(e, p)
	}
	return p
}

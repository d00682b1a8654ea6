package story

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/machine"
)

// A slice is the events that some values were computed from.
type slice struct {
	events []*machine.Event
	has    map[*machine.Event]bool
	cells  map[cell]bool
}

// A cell is memory that the script has filled, or the string there. Two reads of it share no event.
type cell struct {
	object *machine.Object
	offset int64
	length bool
}

func cellOf(e *machine.Event) (cell, bool) {
	switch {
	case e.Instr.Op == ir.OpLoad && (e.Given || e.Input):
		p, ok := pointerOf(e, 0)
		return cell{p.Object, p.Bits, false}, ok
	case e.Instr.Op == ir.OpCall && e.Length >= 0:
		for i := len(e.Args) - 1; i > 0; i-- {
			if p, ok := pointerOf(e, i); ok && e.Instr.Args[i].Type.Kind == ir.Ptr && p.Object.Global == nil {
				return cell{p.Object, p.Bits, true}, true
			}
		}
	}
	return cell{}, false
}

func pointerOf(e *machine.Event, arg int) (machine.Value, bool) {
	if e.Args[arg] == nil {
		return machine.Value{}, false
	}
	return e.Args[arg].Value, e.Args[arg].Value.Object != nil
}

// sources returns the events that the value of e comes from directly.
func sources(e *machine.Event) []*machine.Event {
	switch e.Instr.Op {
	case ir.OpLoad:
		// The element of a table follows from its subscript.
		if p, ok := pointerOf(e, 0); ok && len(e.From) == 0 && !e.Given && p.Object.Global != nil {
			return e.Args
		}
		return e.From
	case ir.OpStore:
		return e.Args[1:]
	case ir.OpSelect:
		return e.Args[e.Taken : e.Taken+1]
	case ir.OpCopy, ir.OpResult:
		return e.From
	case ir.OpCall:
		if len(e.From) > 0 && e.From[0].Frame.Call == e {
			return e.From
		}
		list := e.From[:len(e.From):len(e.From)]
		for i, arg := range e.Args {
			// What the world answers owes nothing to the arguments, but the size of an allocation does.
			if e.Instr.Args[i].Type.Kind == ir.Int && !e.Input && (!e.Given || e.Value.Object != nil && e.Value.Object.Made == e) {
				list = append(list, arg)
			}
		}
		if p := e.Value.Object; p != nil && p.Made != e && len(e.Args) > 1 && e.Args[1] != nil && e.Args[1].Value.Object == p {
			list = append(list, e.Args[1])
		}
		return list
	}
	return append(e.From[:len(e.From):len(e.From)], e.Args...)
}

// sliceOf returns the slice of some events, or its first most.
func sliceOf(most int, seeds ...*machine.Event) *slice { return sliceUpTo(most, nil, seeds...) }

// sliceUpTo does the same, but does not go through the event end.
func sliceUpTo(most int, end *machine.Event, seeds ...*machine.Event) *slice {
	s := &slice{has: map[*machine.Event]bool{}, cells: map[cell]bool{}}
	add := func(events []*machine.Event) {
		for _, e := range events {
			if e != nil && e != end && !s.has[e] && len(s.events) < most {
				s.has[e], s.events = true, append(s.events, e)
			}
		}
	}
	add(seeds)
	for i := 0; i < len(s.events); i++ {
		if c, ok := cellOf(s.events[i]); ok {
			s.cells[c] = true
		}
		add(sources(s.events[i]))
	}
	return s
}

// shares returns an event near the value of e that is in the slice, and no mere object; or nil.
func (s *slice) shares(e *machine.Event) *machine.Event {
	const near = 12
	for _, source := range sliceOf(near, e).events {
		c, isCell := cellOf(source)
		varies := source.Instr.Type.Kind == ir.Int || source.Instr.Op == ir.OpPhi || source.Instr.Op == ir.OpStore || source.Input
		if s.has[source] && varies && (source.Instr.Op != ir.OpCall || source.Instr.Type.Kind == ir.Int) || isCell && s.cells[c] {
			return source
		}
	}
	return nil
}

// input returns the earliest event of a slice that brings outside input, or nil.
func (s *slice) input() (first *machine.Event) {
	for _, e := range s.events {
		if isInput(e) && (first == nil || e.Time < first.Time) {
			first = e
		}
	}
	return first
}

// isInput also holds for argc.
func isInput(e *machine.Event) bool {
	return e.Input || e.Instr.Op == ir.OpParam && e.Instr.Int == 0 && e.Frame.Call == nil && e.Frame.Func.Decl.Name == "main"
}

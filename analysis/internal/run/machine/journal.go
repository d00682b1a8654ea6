package machine

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/run/script"
)

// Journal is what a run took from the world around it.
type Journal struct {
	*Outcome
	Objects []*Object  // those of the script, in its order
	Entered []*ir.Func // each once, in the order of their first calls
	Calls   []*Call    // that were not stepped into, in order; the run may have ended in the last
	Asked   []*Event   // the other instructions that took an answer, with or without one in the script
	Touched map[*Object]Extent

	entered map[*ir.Func]bool
}

// Extent is the offsets from Low up to, but not including, High.
type Extent struct{ Low, High int64 }

// Call is one execution of unseen code, or of a function with a model.
type Call struct {
	At      *Event
	Callee  Value
	Model   *libc.Model // nil for unseen code
	Args    []Value
	Answer  *script.Answer
	Results []Value // nil if it did not return

	Computed bool           // the machine has an implementation of the function, and used it
	Left     []script.Write // what it wrote to its buffers, as far as the answer does not say
}

// Record is [Play] with a journal.
func Record(p Program, s *script.Script, limit int) *Journal {
	m := &machine{program: p, script: s, limit: limit, journal: &Journal{Touched: map[*Object]Extent{}, entered: map[*ir.Func]bool{}}}
	m.play()
	m.journal.Outcome, m.journal.Objects = &m.outcome, m.objects
	return m.journal
}

// Symbol returns the name of a global or a function; it is empty for any other object.
func (o *Object) Symbol() ir.Symbol {
	if o.Global != nil {
		return o.Global.Symbol
	}
	return o.function
}

func (j *Journal) enter(fn *ir.Func) {
	if j != nil && !j.entered[fn] {
		j.entered[fn], j.Entered = true, append(j.Entered, fn)
	}
}

func (j *Journal) ask(e *Event) {
	if j != nil && e.Instr.Op != ir.OpCall {
		j.Asked = append(j.Asked, e)
	}
}

// touch notes an access that is in bounds.
func (j *Journal) touch(p Value, bytes int64) {
	if j != nil && p.Object != nil && bytes > 0 {
		known := j.Touched[p.Object]
		j.Touched[p.Object] = Extent{min(known.Low, p.Bits), max(known.High, add(p.Bits, bytes))}
	}
}

// outside executes a call that is not stepped into: by its model, or as unseen code if c is nil.
func (m *machine) outside(f *frame, e *Event, callee Value, args []argument, c *call) Value {
	var entry *Call
	if m.journal != nil {
		entry = &Call{At: e, Callee: callee}
		for _, a := range args {
			entry.Args = append(entry.Args, a.Value)
		}
		if m.journal.Calls = append(m.journal.Calls, entry); c != nil {
			entry.Model, entry.Answer = c.model, c.reply
		} else {
			entry.Answer = m.nextAnswer(e)
		}
	}
	var result Value
	if c != nil {
		result = c.run()
	} else {
		result = m.unseen(f, e, args)
	}
	if entry == nil {
		return result
	}
	entry.Results = []Value{m.fit(result, e.Instr.Type)}
	if c != nil {
		entry.Computed, entry.Left = c.computed, c.left()
	}
	return result
}

// nextAnswer returns what [machine.answer] would, and leaves it unused.
func (m *machine) nextAnswer(e *Event) *script.Answer {
	if c := m.sites[e.Site()]; c != nil {
		defer func(before cursor) { *c = before }(*c)
	}
	return m.answer(e)
}

// left returns the bytes that the call has written at the start of its buffers.
func (c *call) left() (writes []script.Write) {
	const most = 1 << 12
	for _, b := range c.buffers {
		if !b.Write || b.Content == libc.Allocated || !c.computed && !b.determined() {
			continue
		}
		var bytes []byte
		start, area := b.start.Bits, b.span().cut(spanAt(b.start.Bits, most)).cut(b.start.bounds())
		for at := area.low; at < area.high; at++ {
			if page, i := c.page(b.start.Object, at); page.origins[i].writer == c.at {
				bytes = append(bytes, page.bytes[i])
			} else if bytes == nil {
				start = at + 1
			} else {
				break
			}
		}
		if offset := start - b.base.Bits; bytes != nil {
			writes = append(writes, script.Write{
				Arg: b.Arg, Offset: offset, Size: int64(len(bytes)), Contents: script.Contents{{Offset: offset, Count: 1, Bytes: string(bytes)}},
			})
		}
	}
	return writes
}

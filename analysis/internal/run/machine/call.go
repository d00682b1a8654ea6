package machine

import (
	"slices"

	"fencepost/analysis/internal/ir"
)

// maxDepth is about where the stack of a real process ends, and keeps that of the machine small.
const maxDepth = 20000

func (m *machine) call(f *frame, e *Event, callee Value, args []argument) Value {
	if o := callee.Object; m.nearNull(callee) || o != nil && o.function == "" && !o.scripted {
		m.stop("it called what is no function")
	}
	m.payAtCall(e, args)
	result := m.dispatch(f, e, callee, args)
	if e.Instr.Flags&ir.NoReturn != 0 {
		m.stop("it called a function that does not return")
	}
	return m.fit(result, e.Instr.Type)
}

func (m *machine) dispatch(f *frame, e *Event, callee Value, args []argument) Value {
	if callee.Object == nil || callee.Object.function == "" {
		return m.outside(f, e, callee, args, nil)
	}
	name := callee.Object.function
	if fn := m.program.Body(name); fn != nil {
		m.checkPromises(e, fn, args)
		if m.isUnseen(e) {
			return m.outside(f, e, callee, args, nil)
		}
		if f.parts = m.invoke(e, fn, args); len(f.parts) == 0 {
			return Value{}
		}
		return f.parts[0].Value
	}
	return m.outside(f, e, callee, args, m.libraryCall(f, e, name, args))
}

func (m *machine) isUnseen(e *Event) bool { return slices.Contains(m.script.Unseen, e.Site()) }

// checkPromises holds the arguments to the parameters that are written `T a[static N]`.
func (m *machine) checkPromises(e *Event, fn *ir.Func, args []argument) {
	for i, p := range fn.Params[:min(len(fn.Params), len(args))] {
		if p.Size > 0 && p.Flags&ir.ByValue == 0 {
			m.check(Fault{At: e, Arg: i, Pointer: args[i].Value, Bytes: p.Size, Promised: true})
		}
	}
}

// invoke steps into a function, and returns the scalars of its result.
func (m *machine) invoke(call *Event, fn *ir.Func, args []argument) []argument {
	f := m.push(fn, call, args)
	results := m.finish(f)
	m.derive(call, f.exit)
	return results
}

func (m *machine) push(fn *ir.Func, call *Event, args []argument) *frame {
	if len(m.stack) == maxDepth {
		m.stop("it overflowed the stack")
	}
	f := &frame{Frame: &Frame{Func: fn, Call: call}, block: fn.Blocks[0], extra: args[min(len(args), len(fn.Params)):]}
	if n := len(m.spare); n > 0 {
		f.registers, m.spare = m.spare[n-1], m.spare[:n-1]
	}
	m.handle(int64(len(fn.Values) / 16))
	f.registers = append(f.registers[:0], make([]*Event, len(fn.Values))...)
	m.stack = append(m.stack, f)
	m.journal.enter(fn)
	for i, p := range fn.Params {
		if i >= len(args) {
			m.stop("a call passes too few arguments")
		}
		e := m.event(f, p)
		e.Value, e.Given = m.fit(args[i].Value, p.Type), call == nil
		m.derive(e, args[i].event)
		if p.Flags&ir.ByValue != 0 {
			own := m.allocate(e, p.Size, nil, origin{writer: e})
			own.local, f.locals = true, append(f.locals, own)
			m.copy(e, Value{Object: own}, Value{Bits: e.Value.Bits, Object: e.Value.Object}, p.Size)
			e.Value = Value{Object: own}
		}
		f.registers[p.ID] = e
	}
	return f
}

// finish runs the innermost frame until it returns.
func (m *machine) finish(f *frame) []argument {
	for f.exit == nil {
		m.resume(f)
	}
	m.pop(f.exit)
	return f.parts
}

// resume runs a frame until it returns, or until a longjmp lands in it.
func (m *machine) resume(f *frame) {
	defer func() {
		if m.jumping != nil && m.jumping.frame == f {
			m.jumping, _ = nil, recover()
		}
	}()
	for f.exit == nil {
		f.next++
		m.execute(f, f.block.Values[f.next-1])
	}
}

// pop ends the innermost frame.
func (m *machine) pop(by *Event) {
	f := m.stack[len(m.stack)-1]
	for _, o := range f.locals {
		o.Ended, o.content = by, content{}
	}
	m.stack, m.spare = m.stack[:len(m.stack)-1], append(m.spare, f.registers)
}

// landing is the place of a setjmp.
type landing struct {
	frame *frame
	block *ir.Block
	next  int
	call  *Event
}

// setjmp leaves a pointer in the buffer that stands for the landing, so that a copy of the buffer works too.
func (c *call) setjmp() Value {
	mark := c.bundle(0)
	if c.landings == nil {
		c.landings = map[*Object]*landing{}
	}
	c.landings[mark.Object] = &landing{c.frame, c.frame.block, c.frame.next, c.at}
	c.storePointer(c.at, c.args[0].Value, mark)
	return Value{}
}

func (c *call) longjmp() {
	to := c.landings[c.loadPointer(c.at, c.args[0].Value).Object]
	if to == nil || !slices.Contains(c.stack, to.frame) {
		c.stop("it jumped out of the run")
	}
	for c.stack[len(c.stack)-1] != to.frame {
		c.pop(c.at)
	}
	again := c.event(to.frame, to.call.Instr)
	copy(again.Args, to.call.Args)
	c.derive(again, c.at)
	if again.Value.Bits = c.signed(1); again.Value.Bits == 0 {
		again.Value.Bits = 1
	}
	to.frame.registers[again.Instr.ID], to.frame.block, to.frame.next = again, to.block, to.next
	c.jumping = to
	panic(to)
}

// listSize returns the size of the va_list that is the first argument, which tells how it is laid out.
func (c *call) listSize() int64 {
	if v := c.at.Instr.Args[1]; v.Op == ir.OpIndex || v.Op == ir.OpField {
		return v.Size
	}
	return c.args[0].bounds().size()
}

// startList makes a va_list that finds all arguments on the stack, as if the registers were used up.
func (c *call) startList() Value {
	word, area, offset := c.target.Pointer, c.bundle(-1), int64(0)
	for _, a := range c.frame.extra {
		size := int64(a.typ.Bits+7) / 8
		if size == 0 && a.Object != nil {
			size = a.Object.Size
		}
		align := word
		if size > word && (word == 8 || c.target.Align64 == 8) {
			align = 2 * word
		}
		offset = (offset + align - 1) / align * align
		if a.typ.Kind == ir.Int {
			size = max(size, word) // in a slot, a narrow integer lies at the less significant end
		}
		c.derive(c.at, a.event)
		c.store(c.at, c.move(area, offset), a.Value, a.typ, size)
		offset += max(size, word)
	}
	list := c.args[0].Value
	switch size := c.listSize(); {
	case size == word:
		c.storePointer(c.at, list, area)
	case size == 24 && word == 8: // x86-64
		c.storeInteger(c.at, list, 48, 4)
		c.storeInteger(c.at, c.move(list, 4), 176, 4)
		c.storePointer(c.at, c.move(list, 8), area)
	case size == 32 && word == 8 && !c.target.BigEndian: // AArch64
		c.fill(c.at, list, 0, 1, size)
		c.storePointer(c.at, list, area)
	default:
		c.stop("it started a va_list of an unknown layout")
	}
	return Value{}
}

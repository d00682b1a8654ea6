package search

// This file has what a library call leaves behind: the pointer that it returns, and the contents of its buffers.

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/run/solve"
)

// pointer returns the result of a call that has not failed.
func (c *libraryCall) pointer() value {
	r := &c.model.Result
	switch {
	case r.Kind >= libc.Absolute:
		return c.returned
	case c.v.Type.Kind != ir.Ptr:
		c.giveUp() // the program declares the function in another way
	case r.Kind == libc.New:
		return c.allocation(r)
	case r.Kind == libc.Static:
		return c.static(r)
	}
	p := c.argument(r.Arg)
	if p.obj == nil || p.obj.knownNull() || r.Min == nil {
		return c.unknownResult()
	}
	offset := c.bytes(r.Min)
	if r.Min != r.Max && (r.Max == nil || *r.Min != *r.Max) {
		offset.taint = unfounded
	}
	c.answer.give(offset, ir.IntOf(8))
	p.e, p.taint = p.e.Add(offset.e), p.taint.and(offset.taint)
	return p
}

// newBlock allocates size bytes. Only a size that no system grants gives null.
func (c *libraryCall) newBlock(size value) value {
	half := rangeOf(uint8(8*c.Func.Target.Pointer), true)
	if !c.prefer(c.open(solve.Cond{E: size.e}, solve.AtMost(size.e, solve.N(half.Hi)))...) {
		c.end()
	}
	return value{obj: c.allocate(size, true, c.answer)}
}

func (c *libraryCall) allocation(r *libc.Result) value {
	c.answer.give(number(0), ir.IntOf(8))
	if r.Size == nil {
		return value{obj: c.foreign(r)}
	}
	p := c.newBlock(c.bytes(r.Size))
	switch old := c.args[min(r.Arg, len(c.args)-1)]; {
	case r.Zeroed:
		p.obj.base = nil
	case r.Length != nil:
		c.putString(p, c.args[0], c.eval(r.Length, nil))
	case r.Moves && old.obj != nil && !old.obj.knownNull():
		size := value{e: p.obj.size}
		if old.obj.sized && c.split(solve.AtMost(old.obj.size, size.e), new(taint)) {
			size.e = old.obj.size
		}
		c.put(&p.obj.store, viewOf(old, solve.Lin{}, size))
	case r.OrArg:
		p.obj.base.taint = 0 // a mapping has contents
	}
	return p
}

// foreign returns memory that the library has filled.
func (c *libraryCall) foreign(r *libc.Result) *object {
	o, from := c.allocate(value{}, false, c.answer), unknown
	if r.Input {
		from = outside
	}
	o.base, o.input, o.textMember = newSource(from), r.Input, r.Member
	return o
}

func (c *libraryCall) static(r *libc.Result) value {
	c.answer.give(number(0), ir.IntOf(8))
	if !r.String && !r.Reuses && !r.Nullable {
		// It is a variable of the library, such as errno. Code reads that after a failure, so it is not zero.
		return cached(&c.statics, c.model.Name, func() value {
			o := c.foreign(r)
			o.base.avoid, o.base.unit = terminator, 4
			return value{obj: o}
		})
	}
	o := c.foreign(r)
	switch {
	case r.String && r.Length != nil && c.args[r.Arg].obj != nil:
		whole := c.length(r.Arg, nil)
		from := unknown
		if !c.untrusted(whole.e) && !whole.e.IsConst() {
			from = outside
		}
		c.require(implied, solve.AtMost(c.makeString(o, from, c.unit), whole.e))
	case r.String:
		c.makeString(o, o.base.origin, c.unit)
	}
	return value{obj: o}
}

// putString writes length characters of the string at from, and a terminator.
func (c *libraryCall) putString(to, from, length value) {
	bytes := value{e: length.e.Times(c.unit), taint: length.taint}
	c.put(&to.obj.store, viewOf(from, to.e, bytes))
	c.terminate(to, bytes)
}

func (c *libraryCall) terminate(p, bytes value) {
	c.put(&p.obj.store, write{off: p.e.Add(bytes.e), size: solve.N(c.unit), typ: ir.IntOf(c.unit), ends: true, taint: bytes.taint.and(p.taint)})
}

// write gives a buffer the contents that the model says.
func (c *libraryCall) write(b *libc.Buffer, a access) {
	to, from := a.at, c.args[min(max(b.From, 0)%libc.Indirect, len(c.args)-1)]
	switch {
	case a.size.e.Is(0) || b.Implicit && slices.ContainsFunc(c.model.Buffers, func(other libc.Buffer) bool { return other.Arg == b.Arg && other.Length != nil }):
	case b.Content == libc.Copied && !b.Partial && from.obj != nil:
		wr := viewOf(from, to.e, a.size)
		wr.taint = wr.taint.and(to.taint)
		c.put(&to.obj.store, wr)
	case b.Content == libc.CopiedText && from.obj != nil:
		length := c.length(b.From, &value{e: c.quotient(a.size.e, c.unit)})
		length.e = length.e.Times(c.unit)
		c.fill(value{obj: to.obj, e: to.e.Add(length.e)}, value{e: a.size.e.Sub(length.e), taint: length.taint}, number(0), c.unit)
		c.put(&to.obj.store, viewOf(from, to.e, length))
	case b.Content == libc.Filled:
		c.fill(to, a.size, from, c.unit)
	case b.Content == libc.Zeroed:
		c.fill(to, a.size, number(0), 1)
	case b.Content == libc.Allocated:
		block := value{obj: c.foreign(&c.model.Result)}
		if b.From >= 0 {
			block = c.newBlock(c.integer(b.From, false))
		}
		c.putScalar(to, block, c.v.Args[0].Type)
	case b.Length != nil:
		c.writeString(b, a)
	default:
		c.invent(b, a)
	}
}

func (c *libraryCall) originOf(b *libc.Buffer) origin {
	if b.Content == libc.Input && c.clear(b.Unless) && !c.deliversRecords() {
		return outside
	}
	return unknown
}

// invent fills a buffer from a source; only as far as the result says, if that counts what was read.
func (c *libraryCall) invent(b *libc.Buffer, a access) {
	contents, size := newSource(c.originOf(b)), a.size
	if b.Content != libc.Input && b.Content != libc.Arbitrary || b.Content == libc.Input && contents.origin != outside {
		contents.taint = unfounded
	}
	if count := c.model.Result.Max; b.Partial && c.model.Result.Input && count != nil && count.Op == libc.Arg && c.v.Type.Kind == ir.Int {
		if !c.either(solve.Below(solve.Lin{}, c.returned.e), chosen) {
			return
		}
		if c.clear(c.model.Result.Unless) {
			c.args = slices.Clone(c.args)
			c.args[count.N] = c.returned
			size = c.bytes(b.Size)
		}
	}
	a.at.obj.input = a.at.obj.input || contents.origin == outside
	c.overwrite(c.answer, b.Arg, a.at, solve.Lin{}, size, contents)
}

func (c *libraryCall) writeString(b *libc.Buffer, a access) {
	if !c.usually(solve.Below(solve.Lin{}, a.size.e)) {
		return
	}
	start, length := c.argument(b.Arg), c.eval(b.Length, nil)
	if whole := c.returned.e; b.Partial && c.v.Type.Kind == ir.Int && c.model.Result.Min == c.model.Result.Max && c.model.Result.Min != nil && !whole.Equal(length.e) {
		start.obj.truncated = true
	}
	source := slices.IndexFunc(c.model.Buffers, func(other libc.Buffer) bool { return !other.Write && other.Size.Uses(libc.Len) })
	switch {
	case c.model.Format != nil && !c.model.PrintsList():
		c.print(start, length)
	case source >= 0 && !b.Length.Uses(libc.Returned) && c.model.Format == nil && b.Content != libc.Input:
		// It appends if the new length is made of the old.
		if old, appends := c.lengths[b.Arg]; appends {
			start.e, start.taint, length.e = start.e.AddTimes(old.length.e, c.unit), start.taint.and(old.length.taint), length.e.Sub(old.length.e)
		}
		c.putString(start, c.args[c.model.Buffers[source].Arg], length)
	default:
		o := c.originOf(b)
		if b.AtMost && b.Length.Op != libc.Line {
			most := length
			length.e = c.newVariable(o, solve.Range{Hi: longestText})
			c.require(o.limitedBy(), solve.AtMost(length.e, most.e))
			if c.model.PrintsList() {
				c.prefer(solve.Same(length.e, c.formatted().e))
			}
		}
		c.inventString(b.Arg, start, length, o, c.unit)
	}
}

func (c *libraryCall) inventString(arg int, p, length value, o origin, unit int64) *store {
	contents, chars := newSource(o), newText(o, unit)
	contents.writes, p.obj.input = stringOf(chars, solve.Lin{}, length), p.obj.input || o == outside
	c.overwrite(c.answer, arg, p, solve.Lin{}, value{e: length.e.Plus(1).Times(unit), taint: length.taint}, contents)
	return chars
}

// vectors checks the buffers of a list of struct iovec.
func (c *libraryCall) vectors() (buffers []access) {
	const mostVectors = 8
	v := c.model.Vectors
	if v == nil || !c.isPointer(v.Arg) {
		return nil
	}
	word, pointer := c.Func.Target.Pointer, cell{Type: c.v.Args[0].Type}
	list, size := c.args[v.Arg], cell{ir.IntOf(word), true}
	var count value
	if v.Count != nil {
		count = c.eval(v.Count, nil)
	} else {
		count, list = c.fetch(&list.obj.store, list.e.Plus(3*word), size), c.fetch(&list.obj.store, list.e.Plus(2*word), pointer)
	}
	count = c.pin(count)
	c.touch(v.Arg, false, list, value{e: count.e.Times(2 * word), taint: count.taint})
	for i := range min(count.e.Const, mostVectors) {
		p := c.fetch(&list.obj.store, list.e.Plus(2*word*i), pointer)
		length := c.read(c.fetch(&list.obj.store, list.e.Plus(2*word*i+word), size), size.Bits, false)
		buffers = append(buffers, c.touch(v.Arg, v.Write, p, length))
		c.total = value{e: c.total.e.Add(length.e), taint: c.total.taint.and(length.taint)}
	}
	return buffers
}

func (c *libraryCall) scatter(buffers []access) {
	for i, a := range buffers {
		if a.write && !a.at.obj.knownNull() {
			c.overwrite(c.answer, c.model.Vectors.Arg, a.at, solve.Lin{}, a.size, newSource(outside)).element = i + 1
		}
	}
}

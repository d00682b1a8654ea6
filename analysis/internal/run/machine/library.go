package machine

// A library call goes in two steps. Its model says which bytes it touches, and those are checked. Then it is
// computed if its arguments determine it, and else it takes the script's answer, as far as the model allows that.

import (
	"math"
	"slices"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/run/script"
)

// libraryState is what the library keeps between calls.
type libraryState struct {
	statics      map[string]Value
	token        Value // where strtok goes on
	landings     map[*Object]*landing
	errnoIsKnown bool // no call since it was last used may have changed it
}

// call is one execution of a function with a model.
type call struct {
	*machine
	frame *frame
	at    *Event
	args  []argument
	model *libc.Model
	reply *script.Answer

	symbol string
	name   string // the same for the twins of a function; empty if the model is a project's own
	unit   int64  // the bytes of a character

	buffers []buffer
	vectors []buffer
	lengths map[int]measure // by argument
	printed *printout       // nil if the text is not known

	computed bool // it took more than its model
}

// buffer is a [libc.Buffer] with its place.
type buffer struct {
	*libc.Buffer
	base  Value // the argument
	start Value
	bytes int64 // -1 if the model states no size
}

func (b buffer) span() span { return spanAt(b.start.Bits, b.bytes) }

// libraryCall returns nil if no model fits the call.
func (m *machine) libraryCall(f *frame, e *Event, callee ir.Symbol, args []argument) *call {
	pointerBits := func(arg int) int {
		if args[arg].typ.Kind != ir.Ptr {
			return 0
		}
		return int(args[arg].typ.Bits)
	}
	model := m.program.Model(callee).For(len(args), pointerBits)
	if model == nil {
		return nil
	}
	c := &call{machine: m, frame: f, at: e, args: args, model: model, reply: m.answer(e), unit: 1}
	if model.Wide {
		c.unit = m.target.WChar
	}
	c.symbol = string(callee[strings.LastIndexByte(string(callee), ':')+1:])
	switch {
	case libc.Lookup(c.symbol).For(len(args), pointerBits) != model:
	case strings.HasPrefix(c.symbol, "llvm."):
		c.name = c.symbol
	default:
		c.name = strings.TrimSuffix(strings.TrimSuffix(strings.TrimLeft(model.Name, "_"), "_P"), "_l")
	}
	return c
}

func (c *call) run() Value {
	if f := c.model.Format; f != nil && !f.Scan && !f.List {
		c.printed = c.print()
	}
	c.checkBuffers()
	c.checkVectors()
	c.checkOverlap()
	switch {
	case strings.HasSuffix(c.name, "longjmp"):
		c.longjmp()
	case c.model.NoReturn:
		c.stop("it called a function that does not return")
	case c.model.Assumes && c.signed(0) == 0:
		c.stop("an assumption does not hold")
	}
	for _, compute := range []func(*call) (Value, bool){
		(*call).formatted, (*call).searched, (*call).edited, (*call).parsed, (*call).counted, (*call).calculated, (*call).special,
	} {
		if result, ok := compute(c); ok {
			c.computed = true
			return result
		}
	}
	return c.modelled()
}

func (c *call) signed(arg int) int64 { return c.number(c.args[arg].Value) }

func (c *call) unsigned(arg int) int64 { return c.size(c.args[arg].Value, c.args[arg].typ) }

func (c *call) pointerAt(arg int) Value { return c.follow(c.at, c.args, arg) }

func (c *call) isClear(mask *libc.Mask) bool { return mask == nil || c.signed(mask.Arg)&mask.Bits == 0 }

// intSize returns the bytes of an int.
func (m *machine) intSize() int64 { return min(m.target.Pointer, 4) }

// touch checks an access through an argument.
func (c *call) touch(arg int, p Value, bytes int64, write, unterminated bool) {
	if bytes > 0 && c.nearNull(p) {
		c.stop("it passed a null pointer to " + c.model.Name)
	}
	c.check(Fault{At: c.at, Arg: arg % libc.Indirect, Write: write, Callee: c.model.Name, Pointer: p, Bytes: bytes, Unterminated: unterminated})
}

// stopsEarly reports whether the function may stop before the end of a string. It then checks each character that it gets to.
func stopsEarly(b *libc.Buffer) bool { return b.Partial && b.Size.Uses(libc.Len) }

// bytesUpTo returns how much of a buffer is read by a function that stops at a character: all, unless that is within its bounds.
func (c *call) bytesUpTo(b buffer, char int64) int64 {
	count := max(c.eval(b.Size), 0)
	room := count
	if p := b.base; p.Member != nil {
		room = (p.Member.Start + p.Member.Size - p.Bits) / c.unit
	} else if p.Object != nil && p.Object.Size >= 0 {
		room = (p.Object.Size - p.Bits) / c.unit
	}
	if room < count && b.base.Bits >= 0 {
		if end := c.text(b.Arg).find(char, room); end != (Value{}) {
			return end.Bits - b.base.Bits + c.unit
		}
	}
	return multiply(count, c.unit)
}

func (c *call) checkBuffers() {
	c.buffers = make([]buffer, len(c.model.Buffers))
	for i := range c.buffers {
		b := buffer{Buffer: &c.model.Buffers[i], bytes: -1}
		b.base = c.pointerAt(b.Arg)
		if b.start = b.base; b.Offset != nil {
			b.start = c.move(b.base, multiply(c.eval(b.Offset), c.unit))
		}
		switch {
		case b.Size == nil || !b.Write && !c.isClear(b.Unless):
		case b.Optional && c.nearNull(b.base), b.Size.Uses(libc.Line) && c.answersNull():
			b.bytes = 0
		case !b.Write && (c.name == "memchr" || c.name == "wmemchr" || c.name == "memccpy"):
			b.bytes = c.bytesUpTo(b, c.signed(b.Arg+1))
		case stopsEarly(b.Buffer):
			b.bytes = max(min(c.evalUpTo(b.Size, 1), 1), 0) * c.unit
		default:
			b.bytes = multiply(max(c.eval(b.Size), 0), c.unit)
		}
		c.buffers[i] = b
	}
	// A string without an end comes first, since the other sizes rest on its length.
	for _, b := range c.buffers {
		if s := c.lengths[b.Arg]; s.open && !b.Implicit && (b.Size.Uses(libc.Len) && !b.Write || b.Offset.Uses(libc.Len)) {
			if bytes := (s.length + 1) * c.unit; b.span().high >= add(b.base.Bits, bytes) {
				c.touch(b.Arg, b.base, bytes, false, true)
			}
		}
	}
	for _, b := range c.buffers {
		if !b.Implicit {
			c.touch(b.Arg, b.start, b.bytes, b.Write, false)
		}
	}
}

// checkVectors checks the buffers of a list of struct iovec.
func (c *call) checkVectors() {
	v := c.model.Vectors
	if v == nil {
		return
	}
	word, list := c.target.Pointer, c.args[v.Arg].Value
	var count int64
	if v.Count != nil {
		count = c.eval(v.Count)
	} else { // a struct msghdr
		count = c.loadInteger(c.at, c.move(list, 3*word), word)
		list = c.loadPointer(c.at, c.move(list, 2*word))
	}
	for i := range count {
		c.spend(1)
		p := c.loadPointer(c.at, c.move(list, 2*i*word))
		size := c.size(c.load(c.at, c.move(list, (2*i+1)*word), c.pointer, word), c.pointer)
		c.touch(v.Arg, p, size, v.Write, false)
		c.vectors = append(c.vectors, buffer{base: p, start: p, bytes: size})
	}
}

func (c *call) checkOverlap() {
	if !c.model.Disjoint && c.printed == nil {
		return
	}
	sources := c.buffers
	if c.printed != nil {
		sources = slices.Concat(c.printed.sources, sources)
	}
	for _, to := range c.buffers {
		if !to.Write || to.Implicit || to.start.Object == nil {
			continue
		}
		if c.printed != nil {
			to.bytes = min(to.bytes, multiply(add(c.printed.length, 1), c.unit))
		}
		for _, from := range sources {
			if !from.Write && from.start.Object == to.start.Object && from.span().overlaps(to.span()) {
				c.fail(Fault{Problem: Overlap, At: c.at, Arg: to.Arg, Write: true, Callee: c.model.Name, Pointer: to.start, Bytes: to.bytes})
			}
		}
	}
}

const unlimited = math.MaxInt64

func (c *call) eval(e *libc.Expr) int64 { return c.evalUpTo(e, unlimited) }

// evalUpTo may return any value from enough on for one that is that large, so that it reads no more of a string than matters.
func (c *call) evalUpTo(e *libc.Expr, enough int64) int64 {
	switch e.Op {
	case libc.Arg:
		return c.unsigned(int(e.N))
	case libc.SignedArg:
		return c.signed(int(e.N))
	case libc.Len:
		return c.length(int(e.N), enough)
	case libc.Returned:
		return c.result(c.at, c.reply).Bits
	case libc.Formatted:
		if c.printed != nil {
			return c.printed.length
		}
		return max(c.result(c.at, c.reply).Bits, 0)
	case libc.Line:
		if w := c.writeTo(0); w != nil {
			return max(written(*w).high/c.unit-1, 0)
		}
		return 0
	case libc.Bits:
		return int64(c.at.Instr.Type.Bits)
	case libc.Loaded:
		return c.size(c.load(c.at, c.args[e.N].Value, c.pointer, c.target.Pointer), c.pointer)
	case libc.Total:
		var total int64
		for _, v := range c.vectors {
			total = add(total, v.bytes)
		}
		return total
	case libc.Inet:
		const version4 = 2
		if c.signed(int(e.N)) == version4 {
			return 4
		}
		return 16
	case libc.Word:
		return c.target.Pointer
	case libc.Add:
		if e.Y.Op == libc.Const && e.Y.N >= 0 {
			return add(c.evalUpTo(e.X, enough), e.Y.N)
		}
		return add(c.eval(e.X), c.eval(e.Y))
	case libc.Sub:
		return subtract(c.eval(e.X), c.eval(e.Y))
	case libc.Mul:
		return multiply(c.eval(e.X), c.eval(e.Y))
	case libc.Min:
		first, second := e.X, e.Y
		if first.Uses(libc.Len) {
			first, second = second, first
		}
		n := c.evalUpTo(first, enough)
		return min(n, c.evalUpTo(second, min(n, enough)))
	case libc.Max:
		return max(c.evalUpTo(e.X, enough), c.evalUpTo(e.Y, enough))
	default:
		return e.N
	}
}

// measure is what a search for a terminator found.
type measure struct {
	length int64
	ended  bool // it did not stop at the limit that it was given
	open   bool // it ended at the bounds
}

// measure looks at no more than limit characters, and does not fail.
func (c *call) measure(p Value, unit, limit int64) measure {
	s, bounds := measure{}, p.bounds()
	for ; s.length < limit; s.length++ {
		at := c.move(p, s.length*unit)
		c.handle(unit)
		if s.open = !bounds.covers(spanAt(at.Bits, unit)); s.open || c.loadInteger(c.at, at, unit) == 0 {
			if s.ended = true; c.at.Length < 0 {
				c.at.Length = s.length
			}
			break
		}
	}
	return s
}

// length returns the length that the string at an argument had before the call, or any from enough on.
func (c *call) length(arg int, enough int64) int64 {
	s := c.lengths[arg]
	if !s.ended && s.length < enough {
		if s = c.measure(c.pointerAt(arg), c.unit, enough); c.lengths == nil {
			c.lengths = map[int]measure{}
		}
		c.lengths[arg] = s
	}
	return s.length
}

// text is a string that is checked as it is read.
type text struct {
	*call
	arg   int
	start Value
	width int64 // of a character
}

func (c *call) text(arg int) text { return text{c, arg, c.pointerAt(arg), c.unit} }

func (t text) place(i int64) Value { return t.move(t.start, i*t.width) }

// char returns character i: an unsigned char, or a wchar_t.
func (t text) char(i int64) int64 {
	t.handle(t.width)
	t.touch(t.arg, t.start, (i+1)*t.width, false, true)
	return t.narrow(t.loadInteger(t.at, t.place(i), t.width))
}

// narrow converts an integer to a character of the string.
func (t text) narrow(n int64) int64 {
	if t.width == 4 {
		return int64(int32(n))
	}
	return n & (1<<(8*t.width) - 1)
}

func (t text) set(i, char int64) { t.storeInteger(t.at, t.place(i), char, t.width) }

// count returns the length, or limit if that is less.
func (t text) count(limit int64) int64 {
	s := t.measure(t.start, t.width, limit)
	if s.open {
		t.touch(t.arg, t.start, (s.length+1)*t.width, false, true)
	}
	return s.length
}

// String returns the bytes of a narrow string, or a wide one as UTF-8.
func (t text) String() string {
	var s strings.Builder
	for i := int64(0); ; i++ {
		switch char := t.char(i); {
		case char == 0:
			return s.String()
		case t.width == 1:
			s.WriteByte(byte(char))
		default:
			s.WriteRune(rune(char))
		}
	}
}

// characters undoes [text.String] for a part of a format.
func (c *call) characters(s string) (chars []int64) {
	if c.unit == 1 {
		for i := range len(s) {
			chars = append(chars, int64(s[i]))
		}
		return chars
	}
	for _, r := range s {
		chars = append(chars, int64(r))
	}
	return chars
}

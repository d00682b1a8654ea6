package machine

import (
	"math"
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/run/script"
)

// modelled carries out a call by its model. The answer supplies what that leaves open.
func (c *call) modelled() Value {
	r := &c.model.Result
	c.at.Input = c.at.Input || r.Input || r.Member != "" || c.model.Sets != "" || slices.ContainsFunc(c.buffers, c.isInput)
	c.setParts(c.frame, c.reply)

	// The model speaks of the state before the call, so all is evaluated before anything is written.
	result := c.returned()
	changes := make([]change, len(c.reply.Writes))
	for i, w := range c.reply.Writes {
		changes[i] = c.permit(w)
	}
	lengths := c.promisedLengths(result)

	for _, b := range c.buffers {
		if b.Write {
			c.write(b)
		}
	}
	for i, w := range c.reply.Writes {
		if to := changes[i]; !to.ignored {
			c.at.Given = true
			c.replace(to.base, written(w), w.Contents, origin{writer: c.at, given: true, input: to.input})
		}
	}
	for _, promise := range lengths {
		c.holdLength(promise)
	}
	if r.Kind != libc.New || result.Object != nil {
		for _, arg := range c.model.Frees {
			c.free(c.pointerAt(arg))
		}
	}
	c.errnoIsKnown = c.errnoIsKnown && !c.at.Given
	return result
}

func (c *call) isInput(b buffer) bool { return b.Content == libc.Input && c.isClear(b.Unless) }

func (c *call) refuse(what string) {
	c.stop("the model of " + c.model.Name + " does not allow " + what)
}

func (c *call) writeTo(arg int) *script.Write {
	for i, w := range c.reply.Writes {
		if w.Arg == arg && w.Global == "" {
			return &c.reply.Writes[i]
		}
	}
	return nil
}

// determined reports whether the model alone says what a write leaves.
func (b buffer) determined() bool {
	return !b.Partial && b.bytes >= 0 && libc.Copied <= b.Content && b.Content <= libc.Zeroed
}

func (c *call) write(b buffer) {
	switch {
	case b.Content == libc.Allocated:
		size := c.reply.Size
		if b.From >= 0 {
			size = c.unsigned(b.From)
		}
		c.storePointer(c.at, b.start, c.fresh(size, c.at.Input))
	case !b.determined():
	case b.Content == libc.Copied:
		c.copy(c.at, b.start, c.pointerAt(b.From), b.bytes)
	case b.Content == libc.CopiedText:
		size := min(c.length(b.From, b.bytes/c.unit)*c.unit, b.bytes)
		c.copy(c.at, b.start, c.pointerAt(b.From), size)
		c.fill(c.at, c.move(b.start, size), 0, 1, b.bytes-size)
	case b.Content == libc.Filled:
		c.fill(c.at, b.start, c.signed(b.From), c.unit, b.bytes)
	default:
		c.fill(c.at, b.start, 0, 1, b.bytes)
	}
}

// change is where a write of the answer goes.
type change struct {
	base           Value
	input, ignored bool
}

// permit ends the run unless the model allows a write.
func (c *call) permit(w script.Write) change {
	fits := func(b buffer) bool {
		area := written(w).moved(b.base.Bits)
		if w.Size < 0 {
			area = b.base.bounds()
		}
		if b.bytes < 0 {
			return b.base.Object == nil || b.base.bounds().covers(area)
		}
		return area.empty() || b.span().covers(area)
	}
	switch v := c.model.Vectors; {
	case w.Global != "":
		if slices.Contains(c.model.Globals(), string(w.Global)) {
			return change{base: c.destination(c.at, w, c.args), input: string(w.Global) == c.model.Sets}
		}
	case w.Element > 0:
		if v != nil && v.Write && w.Arg == v.Arg && w.Element <= len(c.vectors) && fits(c.vectors[w.Element-1]) {
			return change{base: c.vectors[w.Element-1].base, input: c.at.Input}
		}
	default:
		for _, b := range c.buffers {
			if !b.Write || b.Arg != w.Arg {
				continue
			}
			if stopsEarly(b.Buffer) {
				b.bytes = multiply(c.eval(b.Size), c.unit)
			}
			if b.determined() || fits(b) {
				return change{base: b.base, input: c.isInput(b), ignored: b.determined() || b.Content == libc.Allocated}
			}
		}
	}
	c.refuse("a write of the script")
	return change{}
}

// promise is the length that a model gives the string at a pointer after the call.
type promise struct {
	at     Value
	length int64
	atMost bool
}

func (c *call) promisedLengths(result Value) (promises []promise) {
	switch r := &c.model.Result; {
	case r.Nullable && result == Value{}:
		return nil
	case c.model.Success != nil && result.Bits != c.model.Success.N:
		return nil
	case c.model.Format != nil && result.Bits < 0:
		return nil
	case r.Kind == libc.Static && r.String && r.Length == nil:
		promises = append(promises, promise{result, unlimited, true})
	case r.Length != nil && !r.Moves:
		promises = append(promises, promise{result, c.eval(r.Length), r.Kind == libc.Static})
	}
	for _, b := range c.buffers {
		if b.Length != nil && b.bytes != 0 && b.base.Object != nil && !b.determined() {
			promises = append(promises, promise{b.base, c.eval(b.Length), b.AtMost})
		}
	}
	return promises
}

func (c *call) holdLength(p promise) {
	if p.length == unlimited && p.at.bounds() == everywhere {
		return // the script's contents end somewhere
	}
	before := c.at.Length
	s := c.measure(p.at, c.unit, add(p.length, 1))
	c.at.Length = before
	// Of a call that is stepped over, only a part was written.
	if s.open && s.length <= p.length && slices.Contains(c.script.Passed, c.at.Site()) {
		return
	}
	if s.open || s.length > p.length || s.length < p.length && !p.atMost {
		c.refuse("the length of the string that the script leaves")
	}
}

func (c *call) answersNull() bool {
	return len(c.reply.Results) > 0 && c.reply.Results[0] == script.Value{Bits: -1}
}

func (c *call) returned() Value {
	r, t := &c.model.Result, c.at.Instr.Type
	switch {
	case r.Nullable && c.answersNull():
		c.at.Given = true
		return Value{}
	case r.Kind == libc.Into:
		return c.into()
	case r.Kind == libc.New || r.Kind == libc.Static:
		return c.object()
	case r.Kind == libc.Absolute:
		return Value{Bits: max(c.signed(r.Arg), -c.signed(r.Arg))}
	case t.Kind == ir.Void:
		return Value{}
	case t.Kind != ir.Int:
		return c.result(c.at, c.reply)
	}
	low, high := c.interval()
	if r.Kind == libc.Number && low == high {
		return Value{Bits: low}
	}
	result := c.result(c.at, c.reply)
	n := c.number(result)
	if !r.Signed && r.Max != nil && low >= 0 {
		n = c.size(result, t)
	}
	allowed := low <= n && n <= high
	switch r.Kind {
	case libc.Class:
		arg := c.signed(r.Arg)
		allowed = n == 0 || low <= arg && arg <= high && (r.Min != nil || arg != 0)
	case libc.Order:
		allowed = n != 0 || c.order(false) == 0
	}
	if !allowed {
		c.refuse("the result of the script")
	}
	return result
}

// interval returns the range of a result, or of its offset.
func (c *call) interval() (low, high int64) {
	r := &c.model.Result
	if low, high = math.MinInt64, math.MaxInt64; r.When != nil && c.eval(r.When) == 0 {
		return low, high
	}
	if r.Min != nil {
		low = c.eval(r.Min)
	}
	if r.Max != nil && c.isClear(r.Unless) {
		high = c.eval(r.Max)
	}
	return low, high
}

func (c *call) into() Value {
	r := &c.model.Result
	p := c.pointerAt(r.Arg)
	if p == (Value{}) && slices.ContainsFunc(c.buffers, func(b buffer) bool { return b.Arg == r.Arg && b.Optional }) {
		c.at.Given = true
		return c.fresh(c.reply.Size, c.at.Input)
	}
	low, high := c.interval()
	offset := multiply(low, c.unit)
	if low != high {
		if offset = c.result(c.at, c.reply).Bits; offset%c.unit != 0 || offset/c.unit < low || offset/c.unit > high {
			c.refuse("the result of the script")
		}
	}
	if s := c.text(r.Arg); r.Finds != nil && s.char(offset/c.unit) != s.narrow(c.eval(r.Finds)) {
		c.refuse("the result of the script")
	}
	c.at.Given = c.at.Given || r.Nullable
	return c.move(p, offset)
}

// fresh returns a new object with the answer's contents, or null if none can be that large.
func (c *call) fresh(size int64, input bool) Value {
	if c.tooLarge(size) {
		return Value{}
	}
	return Value{Object: c.allocate(c.at, size, c.reply.Contents, origin{writer: c.at, given: true, input: input})}
}

// object returns the memory that a call allocates or lends.
func (c *call) object() Value {
	r, size := &c.model.Result, c.reply.Size
	if r.Size != nil {
		size = multiply(max(c.eval(r.Size), 0), c.unit)
	} else {
		c.at.Given = true
	}
	p := c.fresh(size, r.Input || r.Member != "")
	switch {
	case p.Object == nil:
	case r.Zeroed:
		p.Object.content = content{blank: &origin{writer: c.at}}
	case r.Moves && slices.Contains(c.model.Frees, r.Arg):
		c.takeOver(p.Object, c.pointerAt(r.Arg))
	case r.Moves:
		c.copy(c.at, p, c.pointerAt(r.Arg), size)
	}
	return p
}

// takeOver gives an object the bytes of one that is about to be freed, at no cost for their number.
func (c *call) takeOver(o *Object, p Value) {
	old := p.Object
	if old == nil || old.Ended != nil {
		return
	}
	if p.Bits != 0 {
		c.copy(c.at, Value{Object: o}, Value{Bits: p.Bits, Object: old}, o.Size)
		return
	}
	tail := layer{span: o.span().cut(span{old.span().high, unlimited}), origin: o.blank, contents: c.reply.Contents}
	o.content = old.content
	c.lay(o, tail)
}

func (c *call) free(p Value) {
	switch o := p.Object; {
	case o == nil:
	case c.name == "munmap" && (p.Bits != 0 || c.unsigned(1) < o.Size): // a part stays
	case o.Ended != nil || o.local || o.Global != nil || o.function != "" || p.Bits != 0 && o.Size >= 0:
		c.stop("it freed what is no block of the heap")
	default:
		o.Ended, o.content = c.at, content{}
	}
}

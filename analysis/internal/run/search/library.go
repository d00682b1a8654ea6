package search

import (
	"fmt"
	"slices"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/run/machine"
	"fencepost/analysis/internal/run/solve"
)

// A libraryCall is the execution of a call by its model.
type libraryCall struct {
	*walk
	v      *ir.Value
	model  *libc.Model
	args   []value
	unit   int64
	answer *answer

	lengths  map[int]measure
	pieces   []piece // of a format
	printed  *value
	line     solve.Lin
	total    value
	returned value
}

type measure struct {
	length value
	how    ending
}

// abandoned ends a call whose fault is stepped over.
type abandoned struct{}

func (w *walk) library(v *ir.Value, m *libc.Model, args []value) (x value) {
	if m.NoReturn || v.Flags&ir.NoReturn != 0 {
		w.end()
	}
	w.steps += 4
	c := &libraryCall{walk: w, v: v, model: m, args: args, unit: 1, answer: w.answer(v), lengths: map[int]measure{}}
	if m.Wide {
		c.unit = w.Func.Target.WChar
	}
	defer func() {
		if cause := recover(); cause == (abandoned{}) {
			x = c.unknownResult()
			x.taint = unfounded
		} else if cause != nil {
			panic(cause)
		}
	}()
	c.noteSeek()
	if compute := machine.Unary(m.Name); compute != nil && len(args) == 1 && v.Type.Bits == 64 && v.Type.IsFloat() && args[0].e.IsConst() && !args[0].whole {
		return value{e: solve.N(v.Type.FloatBits(compute(v.Type.Float(args[0].e.Const)))), taint: args[0].taint}
	}
	if exact := exactly[plainName(m.Name)]; exact != nil {
		if x, ok := exact(c); ok {
			return x
		}
	}
	return c.byModel()
}

func plainName(name string) string { return strings.TrimSuffix(strings.TrimPrefix(name, "__"), "_P") }

func (c *libraryCall) byModel() value {
	m := c.model
	if m.Assumes {
		holds, _ := c.condition(value{test: &test{ir.NE, c.args[0], number(0), c.v.Args[1].Type}})
		c.require(chosen, holds)
		c.addFact(fact{Cond: holds, why: tested, frame: c.frame, block: c.v.Block})
	}
	if m.Format != nil && m.Format.Scan {
		return c.scanf()
	}
	c.printf()
	vectors := c.vectors()
	if m.Result.Kind == libc.Number {
		c.returned = c.number()
	} else if m.Result.Kind >= libc.Absolute {
		c.returned = c.unknownResult()
	}
	accesses := make([]access, len(m.Buffers))
	for i := range m.Buffers {
		accesses[i] = c.check(&m.Buffers[i])
	}
	c.checkOverlap(accesses)
	result := c.returned
	failed := m.Result.Nullable && m.Result.Kind != libc.New && c.any(2) == 1
	if failed {
		result = c.null()
		c.answer.give(number(-1), ir.IntOf(8))
	} else if m.Result.Kind != libc.Number {
		result = c.pointer()
	}
	for i := range m.Buffers {
		if b := &m.Buffers[i]; b.Write && !failed && accesses[i].at.obj != nil {
			c.write(b, accesses[i])
		}
	}
	c.scatter(vectors)
	c.sideEffects()
	return result
}

func (c *libraryCall) unknownResult() value {
	return c.result(c.v, c.unknownResults(c.v, c.answer, nil))
}

func (c *libraryCall) sideEffects() {
	m := c.model
	for _, arg := range m.Keeps {
		if p := c.argument(arg); p.obj != nil && !p.obj.input {
			c.expose(p.obj)
		}
	}
	for _, arg := range m.Frees {
		if o := c.args[arg].obj; o != nil && (o.kind == made || o.kind == given && !o.isNull) && !o.dead {
			o.dead, o.doubtful = true, c.args[arg].taint <= unfounded || c.guardedByUnknown() || plainName(m.Name) == "munmap" && !o.sized
			o.nonNull, o.freedIn, c.freed = true, c.v.Block, o
		}
	}
	if m.Sets == "" {
		return
	}
	if g := c.Program.Global(ir.Symbol(m.Sets)); g != nil {
		c.setGlobal(g, value{obj: c.inputString()}, c.v.Args[0].Type, outside)
	}
	c.advanceOptions()
}

func (c *libraryCall) setGlobal(g *ir.Global, x value, t ir.Type, o origin) {
	holder := newSource(o)
	holder.writes = []write{{size: solve.N(sizeOf(t)), val: x, typ: t}}
	c.overwrite(c.answer, 0, value{obj: c.global(g.Symbol, g)}, solve.Lin{}, number(sizeOf(t)), holder).global = g.Symbol
}

// advanceOptions gives optind a value that getopt can leave in it.
func (c *libraryCall) advanceOptions() {
	g := c.Program.Global("optind")
	if g == nil || c.v.Args[1].Type.Kind != ir.Int {
		return
	}
	t := c.v.Args[1].Type
	next := c.newVariable(unknown, solve.Range{Lo: 1, Hi: rangeOf(t.Bits, true).Hi})
	c.require(chosen, solve.AtMost(next, c.integer(0, true).e))
	c.setGlobal(g, value{e: next}, t, unknown)
}

// argument returns a pointer that a model names.
func (c *libraryCall) argument(arg int) value {
	p := c.args[arg%libc.Indirect]
	if arg < libc.Indirect {
		return p
	}
	if arg >= 2*libc.Indirect || !c.isPointer(arg) || c.isNull(p) || p.obj.kind == fixed {
		return value{}
	}
	return c.fetch(&p.obj.store, p.e, cell{Type: c.v.Args[0].Type})
}

func (c *libraryCall) isPointer(arg int) bool {
	return c.v.Args[1+arg%libc.Indirect].Type.Kind == ir.Ptr
}

func (c *libraryCall) integer(arg int, signed bool) value {
	if t := c.v.Args[1+arg].Type; t.Kind == ir.Int {
		x := c.read(c.args[arg], t.Bits, signed)
		x.obj = nil
		return x
	}
	return value{e: c.newVariable(unknown, solve.Range{Hi: widest}), taint: unfounded}
}

// touch is that of the walk, for a buffer.
func (c *libraryCall) touch(arg int, write bool, p, size value) access {
	a := access{arg: arg % libc.Indirect, write: write, at: p, size: size, judged: true}
	if !c.walk.touch(a) && !c.prefer(solve.Cond{E: size.e, Rel: solve.EQ}) {
		panic(abandoned{})
	}
	return a
}

// scanAt scans the string at p, which is or follows from an argument, and checks what that reads.
func (c *libraryCall) scanAt(arg int, p value, sc scan) (value, ending) {
	if p.obj == nil || p.obj.kind == fixed {
		return value{e: c.newVariable(unknown, solve.Range{Hi: longestText}), taint: unfounded}, stopped
	}
	if p.obj.scanned = c.v; sc.most == nil || c.prefer(solve.Below(solve.Lin{}, sc.most.e)) {
		c.touch(arg, false, p, number(sc.unit))
	}
	length, how := c.span(p, sc)
	if how == ranOff {
		c.touch(arg, false, p, value{e: length.e.Plus(1).Times(sc.unit), taint: length.taint})
		c.end()
	}
	return length, how
}

// length returns that of the string at an argument, or most if that is less.
func (c *libraryCall) length(arg int, most *value) value {
	known, measured := c.lengths[arg]
	if !measured || known.how == capped && (most == nil || !most.e.Equal(known.length.e)) {
		known.length, known.how = c.scanAt(arg, c.argument(arg), scan{c.unit, terminator, most})
		c.lengths[arg] = known
	}
	return known.length
}

// eval returns a quantity of the model. Strings are measured only up to most, if that is set.
func (c *libraryCall) eval(e *libc.Expr, most *value) value {
	switch e.Op {
	case libc.Const:
		return number(e.N)
	case libc.Arg, libc.SignedArg:
		return c.integer(int(e.N), e.Op == libc.SignedArg)
	case libc.Len:
		return c.length(int(e.N), most)
	case libc.Returned:
		return c.returned
	case libc.Formatted:
		return c.formatted()
	case libc.Line:
		if c.line.IsConst() {
			c.line = c.newVariable(outside, solve.Range{Hi: longestText})
		}
		return value{e: c.line}
	case libc.Bits:
		return number(int64(c.v.Type.Bits))
	case libc.Word:
		return number(c.Func.Target.Pointer)
	case libc.Total:
		return c.total
	case libc.Loaded:
		p, word := c.args[e.N], cell{ir.IntOf(c.Func.Target.Pointer), true}
		if p.obj == nil || c.isNull(p) {
			return number(0)
		}
		return c.read(c.fetch(&p.obj.store, p.e, word), word.Bits, false)
	case libc.Inet:
		const inet = 2
		family := c.integer(int(e.N), true)
		if !family.e.IsConst() && c.prefer(solve.Same(family.e, solve.N(inet))) {
			return number(4) // it is that of the address, whatever brought it
		}
		family = c.pin(family)
		return value{e: solve.N(4 + 12*bit(!family.e.Is(inet))), taint: family.taint}
	}
	first, second := e.X, e.Y
	if e.Op == libc.Min && first.Uses(libc.Len) {
		first, second = second, first
	}
	x := c.eval(first, most)
	if e.Op == libc.Min && !first.Uses(libc.Len) && second.Uses(libc.Len) && c.isSize(first, x) {
		most = &x
	}
	y := c.eval(second, most)
	out := value{taint: x.taint.and(y.taint)}
	switch e.Op {
	case libc.Add:
		out.e = x.e.Add(y.e)
	case libc.Sub:
		out.e = x.e.Sub(y.e)
	case libc.Mul:
		out.e = c.product(x.e, y.e)
	default:
		less := c.isSize(first, x) && (!c.isSize(second, y) || c.split(solve.AtMost(x.e, y.e), &out.taint))
		if out.e = y.e; less == (e.Op == libc.Min) {
			out.e = x.e
		}
		if e.Op == libc.Min && x.taint == 0 && out.taint == leapt && out.e.Equal(x.e) {
			out.e = c.upTo(out.e)
		}
	}
	return out
}

// upTo returns an unknown variable that has the value most, and that a limit of the code keeps from being larger.
func (w *walk) upTo(most solve.Lin) solve.Lin {
	e := cached(&w.capped, fmt.Sprint(most), func() solve.Lin { return w.newVariable(unknown, w.system.Range(most)) })
	w.assume(implied, solve.AtMost(e, most))
	w.assume(chosen, solve.Same(e, most))
	return e
}

// isSize decides whether a quantity is what it reads as, and no unsigned argument so large that it reads as negative.
func (c *libraryCall) isSize(e *libc.Expr, x value) bool {
	return e.Op != libc.Arg || c.usually(solve.Cond{E: x.e})
}

func (c *libraryCall) bytes(e *libc.Expr) value {
	x := c.eval(e, nil)
	x.e = x.e.Times(c.unit)
	return x
}

// clear reports whether some bits of an argument are; it is true for no mask.
func (c *libraryCall) clear(m *libc.Mask) bool {
	return m == nil || c.pin(c.integer(m.Arg, false)).e.Const&m.Bits == 0
}

// check looks for a fault in a buffer. The access has no pointer if the call leaves the buffer alone.
func (c *libraryCall) check(b *libc.Buffer) access {
	p := c.argument(b.Arg)
	if !c.isPointer(b.Arg) || p.obj == nil || p.obj.kind == fixed || b.Optional && p.obj.knownNull() {
		return access{}
	}
	if b.Size == nil || !b.Write && !c.clear(b.Unless) {
		if !b.Write {
			return access{}
		}
		limit, sized := end(p)
		if !sized || p.obj.kind == given || b.Arg >= libc.Indirect {
			if !p.obj.input {
				c.fade(&p.obj.store)
			}
			return access{}
		}
		return access{at: p, size: value{e: limit.Sub(p.e)}}
	}
	// Nothing can go wrong in a string that nothing bounds, so it need not be measured.
	if _, sized := end(p); !b.Write && !sized && !p.obj.dead && p.obj.kind != null && !c.model.Disjoint || !b.Write && p.obj.constant && c.isLiteral(b, p) {
		return access{}
	}
	size := c.bytes(b.Size)
	if b.Offset != nil {
		offset := c.bytes(b.Offset)
		p.e, p.taint = p.e.Add(offset.e), p.taint.and(offset.taint)
	}
	if b.Write && b.Size.Uses(libc.Line) {
		c.writeString(b, access{size: size}) // the script must hold the line that is too long
	}
	if !b.Implicit {
		return c.touch(b.Arg, b.Write, p, size)
	}
	if limit, sized := end(p); sized && !c.prefer(solve.AtMost(p.e.Add(size.e), limit)) {
		size.e = limit.Sub(p.e)
	}
	if p.obj.knownNull() || p.obj.dead {
		c.end()
	}
	return access{at: p, size: size}
}

func (c *libraryCall) isLiteral(b *libc.Buffer, p value) bool {
	if b.Size.Op != libc.Add || b.Size.X.Op != libc.Len {
		return false
	}
	_, ok := c.constantText(p, c.unit)
	return ok
}

func (c *libraryCall) checkOverlap(accesses []access) {
	to := slices.IndexFunc(accesses, func(a access) bool { return a.write })
	if to < 0 {
		return
	}
	for _, from := range accesses {
		if c.model.Disjoint && from.judged && !from.write {
			c.disjoint(accesses[to], from)
		}
	}
	for _, p := range c.pieces {
		if p.from.obj != nil {
			c.disjoint(accesses[to], access{at: p.from, size: value{e: p.length.e.Plus(1)}})
		}
	}
}

// number returns an integer result, or one that the model does not describe.
func (c *libraryCall) number() value {
	r, t := &c.model.Result, c.v.Type
	if t.Kind != ir.Int || r.When != nil && c.pin(c.eval(r.When, nil)).e.Is(0) {
		return c.unknownResult()
	}
	if r.Min != nil && r.Min == r.Max {
		x := c.eval(r.Min, nil)
		c.answer.give(x, t)
		return x
	}
	o := unknown
	if r.Input && !c.deliversRecords() || r.Random {
		o = outside
	}
	domain := rangeOf(t.Bits, r.Signed || r.Min == nil || r.Max == nil || r.Min.Op != libc.Const || r.Min.N < 0)
	var limits []solve.Cond
	var x value
	for i, e := range []*libc.Expr{r.Min, r.Max} {
		switch {
		case e == nil || i == 1 && (!c.clear(r.Unless) || e.Op == libc.Formatted && !c.model.PrintsList()):
		case e.Op == libc.Const && i == 0:
			domain.Lo = max(domain.Lo, e.N)
		case e.Op == libc.Const:
			domain.Hi = min(domain.Hi, e.N)
		default:
			if bound := c.eval(e, nil); c.isSize(e, bound) {
				limits, x.taint = append(limits, solve.Cond{E: bound.e, Rel: solve.Rel(i)}), x.taint.and(bound.taint)
			}
		}
	}
	x.e = c.newVariable(o, domain)
	c.variables[len(c.variables)-1].result = o == unknown
	for _, limit := range limits {
		cond := solve.AtMost(limit.E, x.e)
		if limit.Rel != 0 {
			cond = solve.AtMost(x.e, limit.E)
		}
		c.require(o.limitedBy(), cond)
	}
	if c.model.PrintsList() {
		c.prefer(solve.Same(x.e, c.formatted().e))
	}
	if c.model.Success != nil {
		c.prefer(solve.Same(x.e, solve.N(c.model.Success.N)))
	}
	if r.Parses {
		x.taint = unfounded
	}
	if r.Input {
		c.noteRead(x)
	}
	c.answer.give(x, t)
	return x
}

// deliversRecords reports whether the function reads what the call brings as a struct that the system delivers whole.
func (c *libraryCall) deliversRecords() bool {
	return len(c.model.Records) > 0 && cached(&c.shapes.records, c.frame.fn, func() bool {
		return slices.ContainsFunc(c.frame.fn.Values, func(v *ir.Value) bool {
			return v.Op == ir.OpField && slices.ContainsFunc(c.model.Records, func(tag string) bool { return strings.Contains(v.Member.Struct, tag) })
		})
	})
}

package pointsto

import (
	"math"
	"slices"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
)

// libraryCall is a call that is treated by a model.
type libraryCall struct {
	*solver
	*libc.Model
	at     int32
	caller instance
	site   *Call
}

func (s *solver) libraryCall(at int32, m *libc.Model) libraryCall {
	call := s.sites[at].call
	m = m.For(len(call.Args), func(i int) int {
		if t := call.Args[i].Type; t.Kind == ir.Ptr {
			return int(t.Bits)
		}
		return 0
	})
	return libraryCall{s, m, at, s.instances[s.sites[at].instance], call}
}

func (s *solver) callLibrary(at int32, f *symbol) {
	c := s.libraryCall(at, f.model)
	switch {
	case c.Model == nil:
		if f.model.PointerBits != 0 && f.body == nil {
			s.letIn() // on this target the name is the program's, so one of its files is missing
		}
		s.callUnseen(at)
		return
	case strings.HasPrefix(string(f.name), "llvm.va_"):
		c.argumentList(string(f.name))
		return
	}
	for i := range c.Buffers {
		c.buffer(&c.Buffers[i])
	}
	for _, i := range c.Frees {
		c.act(action{kind: frees, addr: c.arg(i)})
	}
	for _, i := range c.Keeps {
		c.keep(i)
	}
	if c.Format != nil {
		c.format()
	}
	for _, back := range c.callbacks() {
		s.use(c.arg(back.Arg), use{kind: useCall, arg: at, other: s.objectOf(f)})
	}
	c.globals()
	c.hiddenState(f)
	c.result()
}

func (c libraryCall) arg(i int) int32 {
	switch {
	case i >= libc.Indirect:
		return c.contents(c.arg(i-libc.Indirect), c.covered(i-libc.Indirect))
	case i < 0 || i >= len(c.site.Args):
		return noNode
	}
	return c.caller.node(c.site.Args[i].Term)
}

// covered returns how many bytes of an argument hold the pointers that the call follows.
func (c libraryCall) covered(i int) int64 {
	for _, b := range c.Buffers {
		if b.Arg == i && !c.Wide {
			size, _ := c.evaluate(b.Size).length()
			return size
		}
	}
	return unsized
}

func (c libraryCall) act(a action) {
	if a.addr == noNode {
		return
	}
	site := &c.sites[c.at]
	site.effects = append(site.effects, int32(len(c.effects)))
	c.effects = append(c.effects, effect{action: a, instance: site.instance, unfelt: c.site.Unfelt})
	if a.kind == copies {
		c.copyBlock(a.addr, a.from, a.size)
	}
}

// scramble writes bytes that may hold the locations of value.
func (c libraryCall) scramble(addr, value int32, size int64) {
	c.act(action{kind: scrambles, addr: addr, size: size})
	c.store(addr, value, size)
}

// writeString writes characters and then their terminator.
func (c libraryCall) writeString(addr int32, size int64) {
	c.act(action{kind: scrambles, endsInZero: true, addr: addr, size: size})
}

func (c libraryCall) argumentList(name string) {
	const size = 32 // of the largest va_list
	switch {
	case strings.HasPrefix(name, "llvm.va_start") && c.caller.varargs != 0:
		c.scramble(c.arg(0), c.holding(c.caller.varargs), size)
	case strings.HasPrefix(name, "llvm.va_copy"):
		c.scramble(c.arg(0), c.contents(c.arg(1), size), size)
	}
}

// contents returns a node that holds what is stored at addr.
func (c libraryCall) contents(addr int32, size int64) int32 {
	n := c.newNodes(1)
	c.use(addr, use{kind: useLoad, other: n, size: size})
	return n
}

// keep lets an argument escape. Later calls may write it without naming it.
func (c libraryCall) keep(i int) {
	c.edge(c.arg(i), escapeSink)
	if c.Writes(i) {
		c.act(action{kind: scrambles, addr: unknownNode, size: unsized})
	}
}

// evaluate returns a quantity of the model, or a divisor of it if it is not known.
func (c libraryCall) evaluate(e *libc.Expr) Operand {
	switch {
	case e == nil:
	case e.Op == libc.Const:
		return Operand{Known: true, Int: e.N}
	case e.Op == libc.Word:
		if i := slices.IndexFunc(c.site.Args, func(o Operand) bool { return o.Type.Kind == ir.Ptr }); i >= 0 {
			return Operand{Known: true, Int: int64(c.site.Args[i].Type.Bits / 8)}
		}
	case e.Op == libc.Inet:
		return Operand{Known: true, Int: 16} // at most
	case e.Op == libc.Arg || e.Op == libc.SignedArg:
		if int(e.N) < len(c.site.Args) && isInteger(c.site.Args[e.N]) && c.site.Args[e.N].Int >= 0 {
			return c.site.Args[e.N]
		}
	case e.Op == libc.Mul || e.Op == libc.Max:
		x, y := c.evaluate(e.X), c.evaluate(e.Y)
		if x.Int < 0 || y.Int < 0 || x.Int >= 1<<22 || y.Int >= 1<<22 {
			break
		}
		if e.Op == libc.Mul {
			return Operand{Known: x.Known && y.Known, Int: x.Int * y.Int}
		} else if x.Known && y.Known {
			return Operand{Known: true, Int: max(x.Int, y.Int)}
		}
	}
	return Operand{Int: 1}
}

// elements returns the node of any element of an argument that is an array of
// n*size bytes, and that size. For another argument it returns its own node.
func (c libraryCall) elements(i int) (node int32, size int64) {
	for _, b := range c.Buffers {
		if b.Arg == i && b.Size != nil && b.Size.Op == libc.Mul {
			size, unit := c.evaluate(b.Size.Y).length()
			return c.derive(c.arg(i), Step{Kind: Stride, Bytes: unit}), size
		}
	}
	return c.arg(i), 0
}

func (c libraryCall) buffer(b *libc.Buffer) {
	addr := c.arg(b.Arg)
	size, unit := c.evaluate(b.Size).length()
	if c.Wide || b.Offset != nil {
		size, unit = unsized, 1
	}
	isText := b.Length != nil || b.Size != nil && mentionsText(b.Size)
	switch {
	case !b.Write:
		// Bytes that leave the program may come back as a pointer.
		if !isText && (!b.Implicit || b.Arg >= libc.Indirect) && !b.Partial && c.Result.Kind == libc.Number {
			c.use(addr, use{kind: useLoad, other: exposeSink, size: size})
		}
	case b.Length != nil && !b.Length.Uses(libc.Returned) && c.Success == nil:
		c.writeString(addr, size)
	case isText, b.Content == libc.CopiedText, c.Format != nil && c.Format.List && b.Implicit:
		c.scramble(addr, noNode, size)
	case b.Content == libc.Copied:
		if b.Partial || b.Offset != nil {
			c.scramble(addr, noNode, size)
		}
		c.act(action{kind: copies, addr: addr, from: c.arg(b.From), size: size, unit: unit})
	case b.Content == libc.Zeroed, b.Content == libc.Filled && c.evaluate(&libc.Expr{Op: libc.Arg, N: int64(b.From)}).isZero():
		c.act(action{kind: zeroes, addr: addr, size: size, unit: unit})
	case b.Content == libc.Filled, b.Content == libc.Lowered:
		c.scramble(addr, noNode, size)
	case b.Content == libc.Shuffled:
		c.shuffle(b.Arg)
	case b.Content == libc.PointerInto, b.Content == libc.PointerPast:
		c.scramble(addr, c.derive(c.arg(b.From), Step{Kind: Stride, Bytes: 1}), pointerCell)
	case b.Content == libc.Allocated:
		c.allocateInto(addr, b.Reuses)
	case b.Content == libc.Input:
		c.scramble(addr, forgedNode, size)
	default:
		c.scramble(addr, unknownNode, size)
	}
}

// pointerCell is the size of the largest pointer.
const pointerCell = 8

func (o Operand) isZero() bool { return o.Known && o.Int == 0 }

func mentionsText(e *libc.Expr) bool {
	return e != nil && (e.Op == libc.Len || e.Op == libc.Formatted || e.Op == libc.Line || mentionsText(e.X) || mentionsText(e.Y))
}

func (c libraryCall) shuffle(i int) {
	element, size := c.elements(i)
	if size > 0 {
		c.act(action{kind: copies, addr: element, from: element, size: size, unit: size})
	} else {
		c.scramble(c.arg(i), c.contents(c.arg(i), unsized), unsized)
	}
}

// allocateInto stores the address of a new object that the library has filled.
func (c libraryCall) allocateInto(addr int32, reuses bool) {
	fresh := c.holding(c.newObject(object{kind: heap}))
	if c.Name != "posix_memalign" {
		c.scramble(fresh, unknownNode, unsized)
	}
	if reuses {
		old := c.contents(addr, pointerCell)
		c.scramble(old, noNode, unsized)
		c.act(action{kind: frees, addr: old})
	}
	c.scramble(addr, fresh, pointerCell)
}

// roomy returns the constant size that an allocation asks for, or the largest there is if that adds a header; else 0.
func (c libraryCall) roomy() (size int64) {
	for _, arg := range c.site.Args {
		if arg.Sum {
			return math.MaxInt64
		}
		if arg.Known && isInteger(arg) && c.Result.Size != nil && c.Result.Size.Op == libc.Arg {
			size = arg.Int
		}
	}
	return size
}

func (c libraryCall) result() {
	r, to := &c.Result, c.caller.node(c.site.Result)
	switch r.Kind {
	case libc.New:
		fresh := c.holding(c.newObject(object{kind: heap, zeroed: r.Zeroed, roomy: c.roomy()}))
		c.edge(fresh, to)
		if r.OrArg {
			c.edge(c.arg(r.Arg), to)
		}
		switch {
		case r.Length != nil:
			c.writeString(fresh, unsized)
		case r.Moves:
			c.act(action{kind: copies, addr: fresh, from: c.arg(r.Arg), size: far, unit: far})
		case c.Name == "mmap" || c.Name == "mmap64": // another mapping may show the same bytes
			c.edge(fresh, escapeSink)
			c.edge(unknownNode, to)
		case r.Input || len(c.Buffers) > 0:
			c.scramble(fresh, noNode, unsized)
		}
	case libc.Into:
		c.edge(c.into(r), to)
		if len(c.Keeps) > 0 || slices.ContainsFunc(c.Buffers, func(b libc.Buffer) bool { return b.Arg == r.Arg && b.Optional && b.Arg < libc.Indirect }) {
			c.edge(unknownNode, to)
		}
		if r.Reuses {
			c.act(action{kind: scrambles, addr: c.holding(foreign), size: unsized})
		}
	case libc.Static:
		c.add(to, c.startOf(foreign))
		if r.OrArg {
			c.edge(c.derive(c.arg(r.Arg), Step{Kind: Stride, Bytes: 1}), to)
		}
		if !strings.HasPrefix(c.Name, "_") { // these only tell where errno or a table is
			c.act(action{kind: scrambles, addr: c.holding(foreign), size: unsized})
		}
	default:
		c.number(to)
	}
}

func (c libraryCall) into(r *libc.Result) int32 {
	if c.evaluate(r.Min).isZero() && c.evaluate(r.Max).isZero() {
		return c.arg(r.Arg)
	}
	if element, size := c.elements(r.Arg); size != 0 && c.Callback != nil {
		return element
	}
	return c.derive(c.arg(r.Arg), Step{Kind: Stride, Bytes: 1})
}

// number gives a result that the model calls a number the addresses it may be made from.
func (c libraryCall) number(to int32) {
	if to == noNode {
		return
	}
	if c.site.Type.Kind == ir.Ptr {
		c.edge(unknownNode, to)
	}
	if len(c.Buffers) > 0 || c.Format != nil {
		return
	}
	for i, arg := range c.site.Args {
		if arg.Type == c.site.Type {
			c.edge(c.derive(c.arg(i), Step{Kind: Blur}), to)
		}
	}
}

// callbacks returns the ways in which the call may use a function argument.
// Where systems order the arguments differently, one that names a function settles it.
func (c libraryCall) callbacks() []*libc.Callback {
	var all, named []*libc.Callback
	for back := c.Callback; back != nil; back = back.Or {
		if all = append(all, back); c.caller.fn.callee(&Call{Callee: c.site.Args[back.Arg].Term}) != nil {
			named = append(named, back)
		}
	}
	if named != nil {
		return named
	}
	return all
}

// callBack calls f, or unseen code if f is nil, as the callback of a library function.
func (s *solver) callBack(at int32, f *symbol, m *libc.Model) {
	c := s.libraryCall(at, m)
	for _, back := range c.callbacks() {
		c.callWith(f, back)
	}
}

func (c libraryCall) callWith(f *symbol, back *libc.Callback) {
	s, at := c.solver, c.at
	if f == nil || f.body == nil {
		// A library function that only reads, such as strcmp, changes nothing.
		if f == nil || f.model == nil || !onlyReads(f.model) {
			for _, i := range back.With {
				s.edge(c.arg(i), escapeSink)
			}
			s.sites[at].unseen = s.sites[at].unseen || !back.Later
		}
		return
	}
	id, state := s.sharedInstance(f), &s.states[f.id]
	state.entered = true
	for i := range f.body.Params {
		value := unknownNode
		if i < len(back.With) && back.With[i] >= 0 {
			value, _ = c.elements(back.With[i])
		}
		s.pass(id, i, value)
	}
	if back.Later {
		state.callable = true
		s.edge(s.instances[id].node(f.body.Return), escapeSink)
	} else {
		s.sites[at].callees = append(s.sites[at].callees, id)
	}
}

func onlyReads(m *libc.Model) bool {
	return len(m.Frees)+len(m.Keeps) == 0 && m.Callback == nil && m.Format == nil && m.Changes == nil && m.Uses == nil && m.Sets+m.Hooks == "" &&
		!slices.ContainsFunc(m.Buffers, func(b libc.Buffer) bool { return b.Write })
}

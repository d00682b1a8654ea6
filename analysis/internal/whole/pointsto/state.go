package pointsto

import (
	"regexp"
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
)

// Most programs hand the library nothing that calls such as fputs would write
// later, and should not pay for the few that do. So each function of the library
// is checked against the program once. The answer is kept as the contents of the
// function's own object, where an [Oracle] can read it: its own address for yes.

// Entangled reports whether the calls of a modelled function may reach memory of
// the program that their arguments do not show: through the library's hidden
// state, or through a "%n" in a format that was handed on.
func Entangled(o Oracle, f ir.Symbol) bool {
	self := o.OfGlobal(f)
	return self == 0 || o.Deref(Extent{Set: self, Size: Anywhere}) == self
}

// globals adds the writes to the variables that the model names.
func (c libraryCall) globals() {
	for _, name := range c.Globals() {
		if g := c.byName[ir.Symbol(name)]; g != nil && g.global != nil {
			c.scramble(c.holding(c.objectOf(g)), unknownNode, unsized)
		}
	}
	if c.ChangesThrough {
		c.act(action{kind: scrambles, addr: unknownNode, size: unsized})
	}
}

// hiddenState adds what a call of f puts into the library's state, or does with what is there.
func (c libraryCall) hiddenState(f *symbol) {
	switch {
	case c.Hooks != "":
		// A model with a callback says itself what it hands over.
		for i := 0; i < len(c.site.Args) && c.Callback == nil; i++ {
			c.edge(c.arg(i), escapeSink)
		}
	case c.KeptIn != "":
		for _, i := range c.Keeps {
			c.edge(c.arg(i), c.keptBy(f))
		}
	case (c.Uses != nil || c.Result.OrKept != "" || c.PrintsList()) && c.entangled(f):
		if c.Result.OrKept != "" {
			c.edge(unknownNode, c.caller.node(c.site.Result))
		}
		for _, state := range c.Uses {
			c.useState(state)
		}
	}
}

func (c libraryCall) useState(state string) {
	for _, other := range c.feeders(state) {
		if other.model.Hooks != "" {
			c.sites[c.at].unseen = true
		} else {
			c.scramble(c.keptBy(other), noNode, unsized)
		}
	}
	if c.isRetargeted(state) {
		c.sites[c.at].unseen = true
		for i := range c.Params {
			if !slices.ContainsFunc(c.Buffers, func(b libc.Buffer) bool { return b.Arg == i }) {
				c.edge(c.arg(i), escapeSink) // the stream
			}
		}
	}
}

// systemCalls are what newlib's functions end in, also with the ending "_r". Firmware defines them itself.
var systemCalls = []ir.Symbol{
	"_write", "_read", "_open", "_close", "_lseek", "_isatty", "_stat", "_fstat", "_link", "_unlink", "_rename",
	"_getpid", "_fork", "_wait", "_execve", "_gettimeofday", "_times",
	"__io_putchar", "__io_getchar", // what the _write and _read of ST's templates call
}

// isRetargeted reports whether the users of a state run on the program's own functions.
// On 16-bit targets all streams do: a FILE is a struct of pointers to them.
func (c libraryCall) isRetargeted(state string) bool {
	if state == "streams" && slices.ContainsFunc(c.site.Args, func(o Operand) bool { return o.Type == ir.Type{Kind: ir.Ptr, Bits: 16} }) {
		return true
	}
	defined := func(name ir.Symbol) bool { return c.byName[name] != nil && c.byName[name].body != nil }
	return (state == "streams" || state == "system_calls") &&
		slices.ContainsFunc(systemCalls, func(name ir.Symbol) bool { return defined(name) || defined(name+"_r") })
}

// keptBy returns the node of the contents of a function's object.
func (s *solver) keptBy(f *symbol) int32 { return s.cellToWrite(s.objectOf(f), everywhere) }

// feeders returns the functions of the program that put something into a state.
func (s *solver) feeders(state string) (found []*symbol) {
	for _, f := range s.symbols {
		if state != "" && f.model != nil && (f.model.Hooks == state || f.model.KeptIn == state) {
			found = append(found, f)
		}
	}
	return found
}

func (c libraryCall) entangled(f *symbol) bool {
	object := c.objectOf(f)
	decided := len(c.objects[object].writes) > 0
	answer := c.keptBy(f)
	if !decided && (slices.ContainsFunc(c.Uses, c.isFed) || slices.ContainsFunc(c.Uses, c.isRetargeted) || c.isFed(c.Result.OrKept) || c.PrintsList() && c.handsOnCounts()) {
		c.add(answer, c.startOf(object))
	}
	return c.nodes[c.find(answer)].set != empty
}

// isFed reports whether the program may put anything into a state, by a call or through the variable of that name.
func (s *solver) isFed(state string) bool {
	if g := s.byName[ir.Symbol(state)]; g != nil && g.global != nil && !g.global.Defined {
		return true
	}
	return slices.ContainsFunc(s.feeders(state), func(f *symbol) bool {
		called := s.anyCall(func(_ *Call, callee *symbol) bool { return callee == f })
		return !called || f.model.Hooks != "" || s.anyCall(func(call *Call, callee *symbol) bool {
			return callee == f && slices.ContainsFunc(f.model.Keeps, func(i int) bool { return i >= len(call.Args) || !call.Args[i].Known })
		})
	})
}

var countDirective = regexp.MustCompile(`%[-+ #'*$.0-9hljztqL]*n`)

// handsOnCounts reports whether the program passes a format with "%n" to a function of its own.
func (s *solver) handsOnCounts() bool {
	return s.anyCall(func(call *Call, callee *symbol) bool {
		return (callee == nil || callee.model == nil) &&
			slices.ContainsFunc(call.Args, func(arg Operand) bool { return arg.Text != "" && countDirective.MatchString(arg.Text) })
	})
}

func (s *solver) anyCall(holds func(call *Call, callee *symbol) bool) bool {
	for _, f := range s.funcs {
		for i := range f.body.Calls {
			if call := &f.body.Calls[i]; holds(call, f.callee(call)) {
				return true
			}
		}
	}
	return false
}

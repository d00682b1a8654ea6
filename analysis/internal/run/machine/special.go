package machine

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/script"
)

// special computes the functions that need the machine's own state, or that call back.
func (c *call) special() (Value, bool) {
	switch c.name {
	case "setjmp", "sigsetjmp":
		return c.setjmp(), true
	case "llvm.va_start":
		return c.startList(), true
	case "llvm.va_copy":
		size := c.listSize()
		if size > 32 {
			c.stop("it copied a va_list of an unknown layout")
		}
		c.copy(c.at, c.args[0].Value, c.args[1].Value, size)
		return Value{}, true
	case "llvm.ptrmask":
		p := c.args[0].Value
		return c.move(p, c.address(p)&c.signed(1)-c.address(p)), true
	case "errno_location", "error", "errno":
		p := c.errno(c.at)
		if !c.errnoIsKnown && len(c.reply.Contents) > 0 {
			c.replace(p, everywhere, c.reply.Contents, origin{writer: c.at, given: true})
		}
		c.errnoIsKnown = true
		return p, true
	case "h_errno_location":
		return c.static(c.name, func() Value { return c.fresh(4, false) }), true
	case "ctype_b_loc", "ctype_tolower_loc", "ctype_toupper_loc":
		return c.static(c.name, c.ctypeTable), true
	case "qsort", "qsort_r":
		return Value{}, c.sort()
	case "bsearch":
		return c.bisect()
	}
	return Value{}, false
}

// static returns memory that the library has once.
func (m *machine) static(name string, create func() Value) Value {
	if m.statics == nil {
		m.statics = map[string]Value{}
	}
	if _, found := m.statics[name]; !found {
		m.statics[name] = create()
	}
	return m.statics[name]
}

func (m *machine) errno(e *Event) Value {
	return m.static("errno", func() Value { return Value{Object: m.allocate(e, 4, nil, origin{given: true})} })
}

// outOfRange sets errno to ERANGE, which is the same on all common systems.
func (c *call) outOfRange() {
	p := c.destination(c.at, script.Write{Global: "errno"}, nil)
	c.storeInteger(c.at, p, 34, c.intSize())
}

// ctypeTable returns the address of a pointer to the entry for character 0.
func (c *call) ctypeTable() Value {
	entries, size := CtypeTable("__"+c.name), int64(4)
	var bytes []byte
	for _, entry := range entries {
		if c.name == "ctype_b_loc" { // glibc's masks follow the byte order, so the bytes do not
			size, bytes = 2, append(bytes, byte(entry), byte(entry>>8))
		} else {
			bytes = append(bytes, c.target.Encode(entry, size)...)
		}
	}
	table := c.allocate(c.at, int64(len(bytes)), script.Contents{{Count: 1, Bytes: string(bytes)}}, origin{})
	cell := Value{Object: c.allocate(c.at, c.target.Pointer, nil, origin{})}
	c.storePointer(c.at, cell, Value{Bits: 128 * size, Object: table})
	return cell
}

// comparison returns a function that calls the callback at an argument, or nil if that is not to be stepped into.
func (c *call) comparison(arg int) func(a, b Value) int {
	var fn *ir.Func
	if o := c.args[arg].Object; o != nil && o.function != "" && !c.isUnseen(c.at) {
		fn = c.program.Body(o.function)
	}
	if fn == nil {
		return nil
	}
	return func(a, b Value) int {
		args := append([]argument{{a, c.pointer, c.at}, {b, c.pointer, c.at}}, c.args[arg+1:]...)
		results := c.invoke(c.at, fn, args)
		if len(results) == 0 {
			c.stop("a comparison returned nothing")
		}
		return int(max(min(c.number(results[0].Value), 1), -1))
	}
}

// sort keeps equal elements in their order, as glibc's does.
func (c *call) sort() bool {
	compare := c.comparison(3)
	if compare == nil {
		return false
	}
	base, count, size := c.args[0].Value, c.unsigned(1), c.unsigned(2)
	c.spend(count)
	element := func(i int64) Value { return c.move(base, i*size) }
	order := make([]int64, count)
	for i := range order {
		order[i] = int64(i)
	}
	slices.SortStableFunc(order, func(i, j int64) int { return compare(element(i), element(j)) })
	sorted := c.bundle(multiply(count, size))
	for to, from := range order {
		c.copy(c.at, c.move(sorted, int64(to)*size), element(from), size)
	}
	c.copy(c.at, base, sorted, sorted.Object.Size)
	return true
}

func (c *call) bisect() (Value, bool) {
	compare := c.comparison(4)
	if compare == nil {
		return Value{}, false
	}
	for low, high := int64(0), c.unsigned(2); low < high; {
		middle := low + (high-low)/2
		p := c.move(c.args[1].Value, middle*c.unsigned(3))
		switch order := compare(c.args[0].Value, p); {
		case order < 0:
			high = middle
		case order > 0:
			low = middle + 1
		default:
			return p, true
		}
	}
	return Value{}, true
}

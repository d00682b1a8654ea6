package search

// A model gives only the range of what strchr or atoi returns. The machine computes such
// functions from their arguments, so the search must make arguments that give its results.

import (
	"math"
	"strconv"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/run/machine"
	"fencepost/analysis/internal/run/solve"
)

// exactly holds those functions. One that reports false leaves the call to its model.
var exactly = map[string]func(*libraryCall) (value, bool){}

func init() {
	add := func(names string, f func(*libraryCall) (value, bool)) {
		for name := range strings.FieldsSeq(names) {
			exactly[name] = f
		}
	}
	add("strcmp strncmp strcasecmp strncasecmp wcscmp wcsncmp memcmp bcmp wmemcmp", (*libraryCall).compare)
	add("strchr index strrchr rindex strchrnul wcschr wcsrchr memchr wmemchr", (*libraryCall).find)
	add("strspn strcspn strpbrk", (*libraryCall).spanOf)
	add("memccpy", (*libraryCall).copyUpTo)
	add("feof feof_unlocked ferror ferror_unlocked", (*libraryCall).streamFlag)
	add("strstr", (*libraryCall).findText)
	add("strtok strtok_r strsep", (*libraryCall).token)
	add("atoi atol atoll strtol strtoll strtoul strtoull strtoimax strtoumax", (*libraryCall).parse)
	add("abs labs llabs imaxabs", (*libraryCall).magnitude)
	add("htons ntohs htonl ntohl bswap bswap_16 bswap_32 bswap_64", (*libraryCall).swap)
	add("isdigit isxdigit isascii isalnum isalpha isblank isgraph islower isprint ispunct isspace isupper iscntrl tolower toupper",
		(*libraryCall).classify)
	add("ctype_b_loc ctype_tolower_loc ctype_toupper_loc", (*libraryCall).ctypeTable)
}

func (c *libraryCall) takesPointers(n int) bool {
	for i := range n {
		if !c.isPointer(i) || c.args[i].obj.kind == fixed {
			return false
		}
	}
	return true
}

// compare goes through two strings or blocks. At the first unknown character, it decides whether they are to be equal.
func (c *libraryCall) compare() (value, bool) {
	const longest = 128
	if !c.takesPointers(2) {
		return value{}, false
	}
	text, folds := c.model.Result.Kind == libc.Order, strings.Contains(c.model.Name, "case")
	var most *value
	if c.model.Params == 3 {
		most = new(c.integer(2, false))
		if !text {
			c.check(&c.model.Buffers[0])
			c.check(&c.model.Buffers[1])
		}
	}
	var out value
	for i, decided := int64(0), false; i < longest; i++ {
		if most != nil && c.usually(solve.Cond{E: most.e}) && !c.split(solve.Below(solve.N(i), most.e), new(taint)) {
			break
		}
		var chars [2]value
		for k, p := range c.args[:2] {
			if text {
				c.touch(k, false, p, value{e: solve.N((i + 1) * c.unit), taint: out.taint})
			}
			chars[k] = c.charAt(c.moved(p, number(i)))
			if x := &chars[k].e; folds && x.IsConst() && 'A' <= x.Const && x.Const <= 'Z' {
				x.Const += 'a' - 'A'
			}
		}
		c.steps += 2
		gap := chars[0].e.Sub(chars[1].e)
		if out.taint = out.taint.and(chars[0].taint).and(chars[1].taint); c.untrusted(gap) {
			out.taint = unfounded
		}
		same := solve.Cond{E: gap, Rel: solve.EQ}
		if decided && !c.prefer(same) || !decided && !c.either(same, chosen) {
			if out.e = solve.N(1); !c.prefer(solve.Below(solve.Lin{}, gap)) {
				out.e = solve.N(-1)
			}
			break
		}
		decided = decided || !gap.IsConst()
		if text && !chars[1].e.IsConst() {
			chars[1] = chars[0]
		}
		if text && c.prefer(solve.Cond{E: chars[1].e, Rel: solve.EQ}) {
			break
		}
	}
	return out, true
}

func (c *libraryCall) moved(p, length value) value {
	p.e, p.taint = p.e.AddTimes(length.e, c.unit), p.taint.and(length.taint)
	return p
}

func (c *libraryCall) charAt(p value) value {
	return c.read(c.fetch(&p.obj.store, p.e, cell{ir.IntOf(c.unit), true}), uint8(8*c.unit), false)
}

// atEnd decides whether a scan that has stopped at p has met the terminator.
func (c *libraryCall) atEnd(p value) bool {
	return c.stopsAt(c.charAt(p), scan{unit: c.unit, stops: terminator}, new(taint))
}

// notFound is the null pointer, for a search that has passed length characters.
func (c *libraryCall) notFound(length value) value {
	c.steer(length.e, length.taint, false)
	return c.null()
}

func (c *libraryCall) find() (value, bool) {
	if !c.takesPointers(1) || c.v.Type.Kind != ir.Ptr {
		return value{}, false
	}
	name := plainName(c.model.Name)
	char, possible := c.sought(name)
	if !possible {
		return c.null(), true
	}
	sc := scan{unit: c.unit, stops: charsOf(string([]byte{byte(char.e.Const)}))}
	if c.model.Params == 3 {
		sc.most = new(c.integer(2, false))
		c.readUpTo(0, sc)
	} else {
		sc.stops = sc.stops.or(terminator)
	}
	var latest value
	for p := c.args[0]; ; p = c.moved(latest, number(1)) {
		length, how := c.scanAt(0, p, sc)
		length.taint = length.taint.and(char.taint)
		p = c.moved(p, length)
		if missing := how == capped || sc.most == nil && !char.e.Is(0) && name != "strchrnul" && c.atEnd(p); missing && latest.obj == nil {
			return c.notFound(length), true
		} else if missing {
			return latest, true
		}
		if latest = p; !strings.Contains(name, "rchr") && name != "rindex" || name == "strchr" || char.e.Is(0) {
			return p, true
		}
		c.checkSteps()
	}
}

// sought gives the character that a call looks for a value, unless it is none of a constant set.
// Walks try the terminator, some member, and none: code that asks `strchr("+-", *p)` tests the character.
func (c *libraryCall) sought(name string) (char value, possible bool) {
	const longestSet = 24
	char = c.integer(1, true)
	if char.e.IsConst() || name != "strchr" && name != "index" || !c.system.Range(char.e).Within(solve.Range{Lo: -128, Hi: 255}) {
		return c.pin(c.integer(1, false)), true
	}
	set, constant := c.constantText(c.args[0], 1)
	if !constant || set == "" || len(set) > longestSet || strings.ContainsFunc(set, func(r rune) bool { return r > 127 }) {
		return c.pin(c.integer(1, false)), true
	}
	is := func(member byte) solve.Cond { return solve.Same(char.e, solve.N(int64(member))) }
	ways := [3][]solve.Cond{{is(0).Not()}, {is(0)}, {is(set[0])}}
	for _, member := range []byte(set) {
		if ways[0] = append(ways[0], is(member).Not()); !c.possible(ways[2]...) {
			ways[2][0] = is(member)
		}
	}
	way := c.turn(char.e, char.taint, len(ways), func(way int) ([]solve.Cond, *ir.Block, reason) { return ways[way], nil, chosen })
	if way == 0 {
		return char, false
	}
	return c.pin(char), true
}

// readUpTo checks a block that is read only as far as some character, and returns how many come before that.
func (c *libraryCall) readUpTo(arg int, sc scan) (value, ending) {
	p := c.args[arg]
	if p.obj.knownNull() || p.obj.dead {
		c.touch(arg, false, p, *sc.most)
	}
	length, how := c.span(p, sc)
	if how == ranOff {
		c.touch(arg, false, p, value{e: sc.most.e.Times(sc.unit), taint: sc.most.taint})
		c.end()
	}
	return length, how
}

// copyUpTo executes memccpy.
func (c *libraryCall) copyUpTo() (value, bool) {
	if !c.takesPointers(2) || c.v.Type.Kind != ir.Ptr {
		return value{}, false
	}
	to, most := c.args[0], c.integer(3, false)
	c.touch(0, true, to, most)
	size, how := c.readUpTo(1, scan{1, charsOf(string([]byte{byte(c.pin(c.integer(2, false)).e.Const)})), &most})
	size.e = size.e.Plus(bit(how == stopped))
	if c.put(&to.obj.store, viewOf(c.args[1], to.e, size)); how != stopped {
		return c.notFound(size), true
	}
	return c.moved(to, size), true
}

func (c *libraryCall) spanOf() (value, bool) {
	set, ok := c.constantText(c.args[1], 1)
	if !ok || !c.takesPointers(1) {
		return value{}, false
	}
	stops := charsOf(set).or(terminator)
	if plainName(c.model.Name) == "strspn" {
		stops = charsOf(set).not()
	}
	length, _ := c.scanAt(0, c.args[0], scan{unit: 1, stops: stops})
	switch p := c.moved(c.args[0], length); {
	case c.v.Type.Kind != ir.Ptr:
		c.noteCharacter(c.v, p)
		return length, true
	case c.atEnd(p):
		return c.notFound(length), true
	default:
		return p, true
	}
}

func (c *libraryCall) findText() (value, bool) {
	part, ok := c.constantText(c.args[1], 1)
	if !ok || part == "" || !c.takesPointers(1) || c.v.Type.Kind != ir.Ptr {
		return value{}, false
	}
	for p := c.args[0]; ; p = c.moved(p, number(1)) {
		length, _ := c.scanAt(0, p, scan{unit: 1, stops: charsOf(part[:1]).or(terminator)})
		if p = c.moved(p, length); c.atEnd(p) {
			return c.notFound(length), true
		}
		if c.spells(0, p, part) {
			return p, true
		}
		c.checkSteps()
	}
}

// spells reports whether the string at p starts with some characters, and lets it if it can.
func (c *libraryCall) spells(arg int, p value, chars string) bool {
	for i := range int64(len(chars)) {
		c.touch(arg, false, p, number(i+1))
		if !c.prefer(solve.Same(c.charAt(c.moved(p, number(i))).e, solve.N(int64(chars[i])))) {
			return false
		}
	}
	return true
}

func (c *libraryCall) token() (value, bool) {
	set, ok := c.constantText(c.args[1], 1)
	name, pointer := plainName(c.model.Name), c.v.Args[0].Type
	if !ok || !c.takesPointers(1) || c.v.Type.Kind != ir.Ptr {
		return value{}, false
	}
	state, p := c.args[len(c.args)-1], c.args[0]
	switch name {
	case "strtok":
		state = cached(&c.statics, name, func() value { return value{obj: c.newObject(made)} })
	case "strsep":
		state, p = p, c.null()
	}
	if p.obj.kind == null {
		if p = c.fetch(&state.obj.store, state.e, cell{Type: pointer}); name == "strsep" && c.isNull(p) {
			return c.null(), true
		}
	}
	// An unknown string gets one separator at a time.
	if rest, known := c.constantText(p, 1); known && name != "strsep" {
		p = c.moved(p, number(int64(len(rest)-len(strings.TrimLeft(rest, set)))))
	}
	length, _ := c.scanAt(0, p, scan{unit: 1, stops: charsOf(set).or(terminator)})
	next := c.moved(p, length)
	last := c.atEnd(next)
	if c.steer(length.e, length.taint, false); name != "strsep" {
		if last && !c.either(solve.Below(solve.Lin{}, length.e), chosen) {
			return c.null(), true
		}
		c.require(chosen, solve.Below(solve.Lin{}, length.e))
	}
	if l := c.innermost(); l != nil && l.round > 0 {
		c.pin(length) // later words matter by their number, and are cheap to place if they are short
	}
	if !last {
		c.terminate(next, value{})
		next = c.moved(next, number(1))
	} else if name == "strsep" {
		next = c.null()
	}
	c.putScalar(state, next, pointer)
	return p, true
}

// digits returns how many characters it takes to write e, at least width.
func (w *walk) digits(e solve.Lin, base, width int64, signed bool) solve.Lin {
	var above, below []solve.Case
	for n, low := int64(1), int64(0); low <= tame.Hi/base/base; n++ {
		high := max(low, 1)*base - 1
		above = addCase(above, solve.Range{Lo: low, Hi: high}, max(n, width))
		below = append([]solve.Case{{Range: solve.Range{Lo: -high, Hi: -max(low, 1)}, Value: max(n+1, width)}}, below...)
		if low = high + 1; low > max(w.system.Range(e).Hi, -w.system.Range(e).Lo) {
			break
		}
	}
	if signed && w.system.Range(e).Lo < 0 {
		above = append(below, above...)
	}
	return w.lookup(e, above)
}

// numberAt returns the integer that the string at p starts with, and how many characters that takes.
func (c *libraryCall) numberAt(arg int, p value, base int64, domain solve.Range) (x, length value) {
	rest, _ := c.scanAt(arg, p, scan{unit: 1, stops: terminator})
	if chars, ok := c.constantText(p, 1); ok {
		return constantNumber(chars, base)
	}
	c.require(chosen, solve.Below(solve.Lin{}, rest.e))
	var s stretch
	switch c.locate(&s, &p.obj.store, p.obj.writes, p.e); {
	case s.wr != nil && s.wr.kind == numeral:
		return s.wr.val, value{e: s.wr.size}
	case !s.in.invents:
		return value{e: c.newVariable(unknown, domain), taint: unfounded}, value{e: solve.N(1), taint: unfounded}
	}
	base = max(base, 10*bit(base == 0))
	x = value{e: c.newVariable(s.in.origin, domain), taint: s.in.taint.and(s.taint)}
	length = value{e: c.digits(x.e, base, 1, true), taint: x.taint}
	c.require(chosen, solve.AtMost(length.e, rest.e))
	s.in.writes = append(s.in.writes, write{kind: numeral, off: s.off, size: length.e, val: x, stride: base})
	c.noteStore(s.in, len(s.in.writes)-1)
	return x, length
}

func constantNumber(chars string, base int64) (x, length value) {
	start := len(chars) - len(strings.TrimLeft(chars, " \t\n\v\f\r"))
	for end := min(len(chars), start+24); end > start; end-- {
		if n, err := strconv.ParseInt(chars[start:end], int(base), 64); err == nil {
			return number(n), number(int64(end))
		}
	}
	return number(0), number(0)
}

func (c *libraryCall) parse() (value, bool) {
	base := number(10)
	if c.model.Params == 3 {
		base = c.pin(c.integer(2, true))
	}
	if !c.takesPointers(1) || c.v.Type.Kind != ir.Int || base.e.Const < 0 || base.e.Const == 1 || base.e.Const > 32 {
		return value{}, false
	}
	x, length := c.numberAt(0, c.args[0], base.e.Const, rangeOf(c.v.Type.Bits, true))
	if c.model.Params == 3 && c.isPointer(1) && !c.isNull(c.args[1]) {
		c.putScalar(c.args[1], c.moved(c.args[0], length), c.v.Args[0].Type)
	}
	return x, true
}

func (c *libraryCall) magnitude() (value, bool) {
	x := c.integer(0, true)
	if !c.usually(solve.Cond{E: x.e}) {
		x.e = x.e.Times(-1)
	}
	return x, c.v.Type.Kind == ir.Int
}

func (c *libraryCall) swap() (value, bool) {
	t := c.v.Type
	if t.Kind != ir.Int || c.v.Args[1].Type != t {
		return value{}, false
	}
	if c.Func.Target.BigEndian && !strings.Contains(c.model.Name, "swap") {
		return c.args[0], true
	}
	return c.assemble(cell{Type: t}, func(i int64) value { return c.byteOf(c.args[0], t, sizeOf(t)-1-i) }), true
}

func (c *libraryCall) classify() (value, bool) {
	x := c.integer(0, true)
	if c.v.Type.Kind != ir.Int || !c.prefer(c.open(solve.AtMost(solve.N(math.MinInt8), x.e), solve.AtMost(x.e, solve.N(math.MaxUint8)))...) {
		return value{}, false
	}
	cases := cached(&c.shapes.classes, c.model.Name, func() (cases []solve.Case) {
		for char := int64(math.MinInt8); char <= math.MaxUint8; char++ {
			n, _ := machine.Ctype(plainName(c.model.Name), char)
			if c.model.Result.Parses {
				n -= char // most characters stay as they are
			}
			cases = addCase(cases, solve.Range{Lo: char, Hi: char}, n)
		}
		return cases
	})
	out := value{e: c.lookup(x.e, cases), taint: x.taint}
	if c.model.Result.Parses {
		out.e = out.e.Add(x.e)
	}
	return out, true
}

// ctypeTable returns where glibc keeps the pointer to the middle of one of its tables.
func (c *libraryCall) ctypeTable() (value, bool) {
	return cached(&c.statics, c.model.Name, func() value {
		table, holder, width := c.newObject(named), c.newObject(made), 4-2*bit(c.model.Name == "__ctype_b_loc")
		table.constant, table.global = true, cached(&c.shapes.tables, c.model.Name, func() *ir.Global {
			g := new(ir.Global)
			for _, n := range machine.CtypeTable(c.model.Name) {
				g.Init, g.Size = append(g.Init, ir.Cell{Offset: g.Size, Size: width, Int: n}), g.Size+width
			}
			return g
		})
		table.initial, holder.constant = table.global, true
		holder.writes = []write{{size: solve.N(c.Func.Target.Pointer), val: value{obj: table, e: solve.N(-math.MinInt8 * width)}, typ: c.v.Type}}
		return value{obj: holder}
	}), c.v.Type.Kind == ir.Ptr
}

package library

import (
	"slices"
	"strings"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/ranges"
	"fencepost/analysis/internal/prove/regions/memory"
	"fencepost/analysis/internal/prove/regions/strs"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// directives returns the parsed format of a call, if it is a constant.
func (lib *Models) directives(v *ir.Value, m *libc.Model) ([]libc.Directive, bool) {
	unit, parse := int64(1), libc.ParsePrintf
	if m.Wide {
		unit = lib.fn.Target.WChar
	}
	if m.Format.Scan {
		parse = libc.ParseScanf
	}
	return lib.formatAt(v.Args[1+m.Format.Arg], unit, parse)
}

func (lib *Models) formatAt(format *ir.Value, unit int64, parse func(string) ([]libc.Directive, error)) ([]libc.Directive, bool) {
	format = format.Unstepped()
	if _, known := lib.vals.Peek(format); format.Block != nil && !known {
		return nil, false
	}
	text, ok := lib.consts.Text(lib.vals.Value(format), unit)
	list, err := parse(text)
	return list, ok && err == nil
}

// formatTargets returns the operands that a call may write through.
func (lib *Models) formatTargets(v *ir.Value, m *libc.Model) []*ir.Value {
	list, ok := lib.directives(v, m)
	writes := !ok || m.Format.Scan || libc.Counts(list)
	var targets []*ir.Value
	for _, arg := range v.Args[2+m.Format.Arg:] {
		if writes && !m.Format.List && arg.Type.Kind == ir.Ptr {
			targets = append(targets, arg)
		}
	}
	return targets
}

// clobberOperands lets a call whose format is not understood write through its operands.
func (c *call) clobberOperands(source *evidence.Step) {
	for _, arg := range c.formatTargets(c.v, c.model) {
		c.mem.Record(&memory.Write{To: c.vals.PointerIn(arg, c.before), Size: sym.Invalid, Path: values.PathOf(arg), Input: source, Text: true, Partial: true})
	}
}

// operands hands out the arguments after the format.
type operands struct {
	call *call
	next int
}

// take returns the index of the next operand, or -1 if there is none of the kind.
func (o *operands) take(kind ir.Kind) int {
	i := o.next
	if o.next++; o.call.model.Format.List || i+1 >= len(o.call.v.Args) || o.call.v.Args[i+1].Type.Kind != kind {
		return -1
	}
	return i
}

// printf lists the strings that a call prints, and finds the length of its text.
func (c *call) printf() {
	list, ok := c.directives(c.v, c.model)
	args := &operands{c, c.model.Format.Arg + 1}
	var total sym.Expr
	for _, d := range list {
		total = total.Add(c.printed(d, args))
	}
	if c.hasZeros = c.hasZeros || !ok; ok {
		c.formatted = total
	}
	c.clobberOperands(nil)
}

// between returns an unknown length from least to most.
func (c *call) between(least, most sym.Expr) sym.Expr {
	s := c.before.Scope
	a, at := c.strs.NewAtom(s.ID, nil)
	at.Range = at.Range.Meet(sym.Range{Lo: c.world.RangeOf(least, s).Lo, Hi: c.world.RangeOf(most, s).Hi})
	at.Constrain(sym.AtMost(least, a.Expr()))
	at.Constrain(sym.AtMost(a.Expr(), most))
	return a.Expr()
}

// printed returns the length of the text of one directive.
func (c *call) printed(d libc.Directive, args *operands) sym.Expr {
	if d.Verb == 0 {
		return sym.N(int64(len(d.Literal)))
	}
	s := c.before.Scope
	number := func(n int) sym.Expr {
		if n != libc.FromArgument {
			return sym.N(int64(n))
		} else if i := args.take(ir.Int); i >= 0 {
			return c.vals.Number(c.v.Args[i+1], true, s)
		}
		return sym.Invalid
	}
	width, precision := number(d.Width), number(d.Precision)
	if d.Width == libc.FromArgument {
		width = c.world.Max(width, width.Neg(), s)
	}
	var n sym.Expr
	switch d.Verb {
	case 'c':
		i := args.take(ir.Int)
		c.hasZeros = c.hasZeros || i < 0 || !c.isPrintable(c.vals.Value(c.v.Args[i+1]).E)
		if d.Length != "" {
			return c.between(sym.Expr{}, sym.Invalid)
		}
		n = sym.N(1)
	case 's':
		n = c.printedString(d, args.take(ir.Ptr), precision)
	case 'd', 'i', 'u', 'x', 'X', 'o':
		n = c.printedInteger(d, args.take(ir.Int), precision)
	case 'm':
		n = sym.Invalid
	default:
		args.next++
		n = c.printedOther(d, precision)
	}
	if !n.Valid() {
		n = c.between(sym.Expr{}, sym.Invalid)
	}
	if d.Width == libc.Absent {
		return n
	}
	return c.world.Max(n, width, s)
}

func (c *call) isPrintable(char sym.Expr) bool {
	s := c.before.Scope
	return !c.world.RangeOf(c.world.Wrap(char, 8, true, s), s).Has(sym.Int{}) || !c.world.RangeOf(c.world.Wrap(char, 8, false, s), s).Has(sym.Int{})
}

func (c *call) printedString(d libc.Directive, i int, precision sym.Expr) sym.Expr {
	s := c.before.Scope
	if i < 0 || d.Length != "" || c.unit != 1 {
		if d.Precision >= 0 && c.unit == 1 {
			return c.between(sym.Expr{}, precision)
		}
		return sym.Invalid
	}
	n := c.strs.At(c.before, c.arg(i), 1, c.path(i))
	read := n.Plus(1)
	if d.Precision != libc.Absent {
		// A negative precision is none, as it is when read as unsigned.
		precision = c.world.Wrap(precision, c.vals.PointerBits(), false, s)
		n, read = c.world.Min(n, precision, s), c.world.Min(read, precision, s)
	}
	if !values.IsLiteral(c.v.Args[i+1]) {
		c.list(i, false, false, c.arg(i), read, nil)
	}
	return n
}

func (c *call) printedInteger(d libc.Directive, i int, precision sym.Expr) sym.Expr {
	const longest = 24
	s, signed := c.before.Scope, d.Verb == 'd' || d.Verb == 'i'
	if strings.ContainsAny(d.Flags, "'I") {
		return sym.Invalid
	}
	if i < 0 {
		return c.between(sym.Expr{}, c.world.Max(precision.Plus(2), sym.N(longest), s))
	}
	arg := c.v.Args[i+1]
	bits := map[string]int{"": 8 * int(c.intSize()), "h": 16, "hh": 8, "l": 8 * int(c.fn.Target.Long), "z": c.vals.PointerBits(), "t": c.vals.PointerBits()}[d.Length]
	if bits == 0 {
		bits = 64
	}
	x := c.world.Wrap(c.vals.Value(arg).E, bits, signed, s)
	if bits > int(arg.Type.Bits) {
		x = c.vals.UnknownInt(bits, signed, s.ID).E
	} else if bits == int(arg.Type.Bits) {
		x = c.vals.Number(arg, signed, s)
	}
	base := map[byte]int64{'x': 16, 'X': 16, 'o': 8}[d.Verb]
	if base == 0 {
		base = 10
	}
	n := c.world.Derive(ranges.Definition{Op: ranges.Digits, X: x, N: base}, s)
	var extra int64
	switch {
	case strings.Contains(d.Flags, "#"):
		extra = 2
	case signed && strings.ContainsAny(d.Flags, "+ "):
		extra = 1
	}
	if d.Precision != libc.Absent {
		if n = c.world.Max(n, precision, s); c.world.RangeOf(x, s).Lo.Sign() < 0 {
			extra = max(extra, 1)
		}
		if d.Precision <= 0 {
			return c.between(sym.Expr{}, n.Plus(extra))
		}
	}
	if extra > 0 {
		return c.between(n, n.Plus(extra))
	}
	return n
}

// printedOther bounds the text of a pointer or a floating-point number.
func (c *call) printedOther(d libc.Directive, precision sym.Expr) sym.Expr {
	const usualPrecision, signAndExponent, doubleDigits, hexDigits = 6, 12, 309, 32
	s, localised := c.before.Scope, strings.ContainsAny(d.Flags, "'I")
	switch {
	case d.Verb == 'n':
		return sym.Expr{}
	case localised:
		return sym.Invalid
	case d.Verb == 'p':
		prefix := int64(len("0x"))
		if strings.ContainsAny(d.Flags, "+ ") {
			prefix++
		}
		return c.between(sym.N(1), c.world.Max(precision, sym.N(2*max(c.fn.Target.Pointer, 2)), s).Plus(prefix))
	}
	precision = c.world.Max(precision, sym.N(usualPrecision), s)
	switch d.Verb {
	case 'e', 'E', 'g', 'G':
		return c.between(sym.N(1), precision.Plus(signAndExponent))
	case 'a', 'A':
		return c.between(sym.N(1), precision.Plus(signAndExponent+hexDigits))
	case 'f', 'F':
		if d.Length == "" || d.Length == "l" {
			return c.between(sym.N(1), precision.Plus(doubleDigits+2))
		}
	}
	return sym.Invalid
}

// scanf writes through the operands of a call.
func (c *call) scanf() {
	source, from := c.source(), c.model.Format.Source
	limit := sym.Invalid
	if from >= 0 {
		source = c.world.Taint(c.mem.Read(c.before, c.mem.CellAt(c.arg(from), 1, values.IntegerCell, true, c.path(from))).E)
		limit = c.lengthOf(from)
	}
	list, ok := c.directives(c.v, c.model)
	if !ok || c.unit != 1 {
		c.clobberOperands(source)
		return
	}
	args, converted := &operands{c, c.model.Format.Arg + 1}, int64(0)
	for _, d := range list {
		if d.Verb == 0 || d.Suppress {
			continue
		}
		if d.Verb != 'n' {
			converted++
		}
		i, succeeds := args.take(ir.Ptr), sym.AtMost(sym.N(converted), c.returned)
		if c.model.Format.Sized && d.IsText() {
			c.scannedUpTo(d, i, args.take(ir.Int), source, limit, succeeds)
		} else if i >= 0 {
			c.scanned(d, i, source, limit, succeeds)
		}
	}
	if a := c.returned.Atom(); a != 0 {
		at := c.world.Atom(a)
		at.Range.Hi = sym.I(converted)
		if limit.Valid() {
			c.strs.Implies(c.returned, strs.Implication{When: sym.Below(sym.Expr{}, c.returned), Then: sym.AtMost(sym.N(leastMatched(list)), limit)})
		}
		// A word cannot fail to match: there is one, or the input has ended.
		if list = slices.DeleteFunc(list, isBlank); len(list) == 1 && list[0].Verb == 's' && list[0].Length == "" && !list[0].Allocate && converted == 1 && !c.model.Format.Sized {
			at.Constrain(sym.Differ(c.returned, sym.Expr{}))
		}
	}
}

// leastMatched returns how many characters a scan has read at least, once it has stored something.
func leastMatched(list []libc.Directive) (n int64) {
	for _, d := range list {
		if d.Verb != 0 && d.Verb != 'n' {
			return n + 1
		}
		n += int64(len(strings.Join(strings.Fields(d.Literal), "")))
	}
	return 0
}

func isBlank(d libc.Directive) bool { return d.Verb == 0 && strings.TrimSpace(d.Literal) == "" }

func (c *call) scanned(d libc.Directive, i int, source *evidence.Step, limit sym.Expr, succeeds sym.Cond) {
	p, s := c.arg(i), c.before.Scope
	w := &memory.Write{To: p, Size: sym.N(c.scannedSize(d)), Path: c.path(i), Input: source, Partial: true}
	text := (d.Verb == 's' || d.Verb == '[') && !d.Allocate && d.Length == ""
	var length sym.Expr
	switch {
	case d.Verb == 'n' || d.Allocate:
		w.Input = nil
	case text:
		if d.Width >= 0 && limit.Valid() {
			limit = c.world.Min(limit, sym.N(int64(d.Width)), s)
		} else if d.Width >= 0 {
			limit = sym.N(int64(d.Width))
		}
		length = c.lengthUpTo(limit, source)
		w.Size, w.Text = length.Plus(1), true
		// A stream may bring zero bytes, which end the string but not the conversion.
		if c.model.Format.Source < 0 && (d.Verb == 's' || strings.HasPrefix(d.Literal, "^")) {
			length = c.lengthUpTo(length, source)
		}
	case w.Size.Const.Sign() == 0:
		w.Size = sym.Invalid
	}
	named := c.v.Args[i+1].Op == ir.OpAlloca || c.v.Args[i+1].Op == ir.OpGlobal
	if !c.model.Format.Sized && (text || !named || !w.Size.Equal(p.Obj.After)) {
		c.list(i, true, true, p, w.Size, nil)
	}
	c.mem.Record(w)
	if text && succeeds.E.Valid() {
		c.strs.Learn(p, 1, c.path(i), length, succeeds)
	}
}

// scannedUpTo writes characters through operand i, as many as operand count allows.
// Microsoft's library may fill all of them, also behind the terminator.
func (c *call) scannedUpTo(d libc.Directive, i, count int, source *evidence.Step, limit sym.Expr, succeeds sym.Cond) {
	if i < 0 {
		return
	}
	s, size := c.before.Scope, sym.Invalid
	if count >= 0 && d.Length == "" {
		size = c.vals.Number(c.v.Args[count+1], false, s)
	}
	p, text := c.arg(i), d.Verb != 'c'
	c.mem.Record(&memory.Write{To: p, Size: size, Path: c.path(i), Input: source, Text: text, Partial: true})
	if !text || !size.Valid() || !succeeds.E.Valid() {
		return
	}
	most := size.Plus(-1)
	if limit.Valid() {
		most = c.world.Min(most, limit, s)
	}
	if d.Width >= 0 {
		most = c.world.Min(most, sym.N(int64(d.Width)), s)
	}
	c.strs.Learn(p, 1, c.path(i), c.lengthUpTo(most, source), succeeds)
}

// scannedSize returns the bytes that a conversion other than of a string stores, or 0.
func (c *call) scannedSize(d libc.Directive) int64 {
	t := c.fn.Target
	switch {
	case d.Allocate || d.Verb == 'p':
		return t.Pointer
	case d.Verb == 'c' && d.Length == "":
		return int64(max(d.Width, 1))
	case strings.IndexByte("diouxXn", d.Verb) >= 0:
		return map[string]int64{"hh": 1, "h": 2, "": c.intSize(), "l": t.Long, "ll": 8, "q": 8, "L": 8, "j": 8, "z": t.Pointer, "t": t.Pointer}[d.Length]
	case strings.IndexByte("aefgAEFG", d.Verb) >= 0:
		if t.Pointer > 2 || d.Length == "" { // the size of a double on small targets is a matter of flags
			return map[string]int64{"": 4, "l": 8}[d.Length]
		}
	}
	return 0
}

func (lib *Models) intSize() int64 { return min(lib.fn.Target.Pointer, 4) }

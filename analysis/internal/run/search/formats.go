package search

import (
	"fmt"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/run/solve"
)

// A piece is what one directive of a format prints: known characters, those of a string, or some that are not zero.
type piece struct {
	length value
	chars  string
	from   value
}

// directives returns the parts of the call's format, if that is constant.
func (c *libraryCall) directives(parse func(string) ([]libc.Directive, error)) ([]libc.Directive, bool) {
	format, ok := c.constantText(c.args[c.model.Format.Arg], c.unit)
	if !ok || c.model.Format.List {
		return nil, false
	}
	list := cached(&c.shapes.formats, formatKey{format, c.model.Format.Scan}, func() []libc.Directive {
		list, _ := parse(format) // one that cannot be read has no directives
		return list
	})
	return list, list != nil || format == ""
}

type formatKey struct {
	text string
	scan bool
}

// printf reads the operands of a format. It measures numbers only if the text is kept.
func (c *libraryCall) printf() {
	if c.model.Format == nil {
		return
	}
	list, ok := c.directives(libc.ParsePrintf)
	next := c.model.Format.Arg + 1
	if !ok || next+libc.Operands(list) > len(c.args) {
		return
	}
	kept := c.model.Result.Min != nil || c.model.Writes(0)
	c.printed = &value{}
	amount := func(n int) value {
		if n != libc.FromArgument {
			return number(int64(n))
		}
		next++
		return c.integer(next-1, true)
	}
	for _, d := range list {
		width, precision := amount(d.Width), amount(d.Precision)
		p := piece{length: number(int64(len(d.Literal))), chars: d.Literal}
		switch {
		case d.Verb == 0:
		case d.Verb == 's' && c.isPointer(next):
			p = c.printString(d, next, precision, kept)
		case kept:
			p = c.printScalar(d, next, c.pin(width), c.pin(precision))
		}
		if next += int(bit(d.Verb != 0 && d.Verb != 'm')); kept && d.IsText() && !width.e.Is(libc.Absent) && c.split(solve.Below(p.length.e, width.e), &p.length.taint) {
			p = piece{length: value{e: width.e, taint: p.length.taint.and(width.taint)}}
		}
		c.pieces = append(c.pieces, p)
		*c.printed = value{e: c.printed.e.Add(p.length.e), taint: c.printed.taint.and(p.length.taint)}
	}
}

func (c *libraryCall) printString(d libc.Directive, arg int, precision value, kept bool) piece {
	p, sc := c.args[arg], scan{unit: 1, stops: terminator}
	if _, sized := end(p); !kept && !sized && !p.obj.dead || p.obj.knownNull() {
		return piece{length: number(int64(len("(null)")))}
	}
	if d.Length == "l" {
		sc.unit = c.Func.Target.WChar
	}
	if c.usually(solve.Cond{E: precision.e}) {
		sc.most = &precision
	}
	length, _ := c.scanAt(arg, p, sc)
	if sc.unit != c.unit {
		return piece{length: length}
	}
	return piece{length: length, from: p}
}

// widthOf returns the bits of an integer operand by its directive.
func (c *libraryCall) widthOf(d libc.Directive) uint8 {
	t := c.Func.Target
	size, ok := map[string]int64{"hh": 1, "h": 2, "": min(t.Long, t.Pointer, 4), "l": t.Long, "z": t.Pointer, "t": t.Pointer}[d.Length]
	if !ok {
		size = 8
	}
	return uint8(8 * size)
}

func (c *libraryCall) printScalar(d libc.Directive, arg int, width, precision value) piece {
	base := map[byte]int64{'d': 10, 'i': 10, 'u': 10, 'x': 16, 'X': 16, 'o': 8}[d.Verb]
	t := width.taint.and(precision.taint)
	spec := "%" + strings.NewReplacer("'", "", "I", "").Replace(d.Flags)
	if width.e.Const > 0 {
		spec += fmt.Sprint(width.e.Const)
	}
	if precision.e.Const >= 0 {
		spec += fmt.Sprint(".", precision.e.Const)
	}
	known := func(chars string, t taint) piece {
		return piece{length: value{e: solve.N(int64(len(chars))), taint: t}, chars: chars}
	}
	switch {
	case d.Verb == 'c':
		return piece{length: number(1)}
	case d.Verb == 'n':
		return piece{}
	case d.Verb == 'm' || max(width.e.Const, precision.e.Const) > longestText:
	case base != 0 && c.v.Args[1+arg].Type.Kind == ir.Int:
		signed := d.Verb == 'd' || d.Verb == 'i'
		x := c.read(c.args[arg], min(c.widthOf(d), c.v.Args[1+arg].Type.Bits), signed)
		verb := strings.NewReplacer("i", "d", "u", "d").Replace(string(d.Verb))
		if t = t.and(x.taint); x.e.IsConst() && signed {
			return known(fmt.Sprintf(spec+verb, x.e.Const), t)
		} else if x.e.IsConst() {
			return known(fmt.Sprintf(spec+verb, uint64(x.e.Const)), t)
		}
		if !signed || c.untrusted(x.e) || strings.ContainsAny(d.Flags, "+ ") {
			c.prefer(solve.Cond{E: x.e})
		}
		sign := bit(signed && strings.ContainsAny(d.Flags, "+ ")) + 2*bit(base == 16 && strings.Contains(d.Flags, "#"))
		return piece{length: value{e: c.digits(x.e, base, max(width.e.Const-sign, precision.e.Const), signed).Plus(sign), taint: t}}
	case c.v.Args[1+arg].Type.IsFloat() && strings.IndexByte("feE", d.Verb) >= 0:
		double := ir.Type{Kind: ir.Other, Bits: 64}
		x := c.bitsOf(c.args[arg], double)
		if c.enormous != nil && double.Float(x.e.Const) == enormous {
			x.taint = 0
		}
		return known(fmt.Sprintf(spec+string(d.Verb), double.Float(x.e.Const)), t.and(x.taint))
	}
	return piece{length: value{e: solve.N(1), taint: unfounded}}
}

// formatted returns the length of the text that the format gives.
func (c *libraryCall) formatted() value {
	if c.printed == nil {
		c.printed = &value{e: c.newVariable(unknown, solve.Range{Hi: longestText}), taint: unfounded * taint(bit(!c.model.PrintsList()))}
	}
	return *c.printed
}

// print writes the first characters of that text, and a terminator.
func (c *libraryCall) print(p, length value) {
	chars := newText(unknown, c.unit)
	chars.taint = unfounded
	bytes := value{e: length.e.Times(c.unit), taint: length.taint.and(p.taint)}
	views := []write{openTo(chars, p.e, bytes)}
	at := p.e
	for _, piece := range c.pieces {
		switch size := piece.length; {
		case c.unit != 1 || !length.e.Equal(c.formatted().e):
		case piece.chars != "":
			views = append(views, write{kind: text, off: at, size: size.e, bytes: piece.chars, taint: bytes.taint})
		case piece.from.obj != nil:
			views = append(views, viewOf(piece.from, at, size))
		}
		at = at.Add(piece.length.e)
	}
	for _, wr := range views {
		c.put(&p.obj.store, wr)
	}
	c.terminate(p, bytes)
}

var spaces = charsOf(" \t\n\v\f\r")

// scanf either converts all that its format asks for, or fails at once.
func (c *libraryCall) scanf() value {
	f := c.model.Format
	list, ok := c.directives(libc.ParseScanf)
	if !ok || c.v.Type.Kind != ir.Int || f.Source >= 0 && (c.unit != 1 || !c.isPointer(f.Source) || c.args[f.Source].obj.kind == fixed) {
		for _, p := range c.args[f.Arg+1:] {
			if p.obj != nil {
				c.expose(p.obj)
			}
		}
		return c.unknownResult()
	}
	count := int64(0)
	for _, d := range list {
		count += bit(d.Verb != 0 && d.Verb != 'n' && !d.Suppress)
	}
	if f.Source < 0 && c.any(2) == 1 {
		c.answer.give(number(-1), c.v.Type)
		return number(-1)
	}
	c.answer.give(number(count), c.v.Type)
	count = 0
	var cursor value
	if f.Source >= 0 {
		cursor = c.args[f.Source]
		length, _ := c.scanAt(f.Source, cursor, scan{unit: 1, stops: terminator})
		c.steer(length.e, length.taint, false)
	}
	next := f.Arg + 1
	for _, d := range list {
		to := -1
		if d.Verb != 0 && !d.Suppress {
			if to, next = next, next+1+int(bit(f.Sized && d.IsText())); next > len(c.args) || !c.isPointer(to) || d.Allocate {
				c.giveUp()
			}
		}
		if f.Source < 0 {
			c.receive(d, to)
		} else if !c.convert(d, to, &cursor) {
			break
		}
		count += bit(to >= 0 && d.Verb != 'n')
	}
	return number(count)
}

// cellOf returns the type that a conversion of a number stores.
func (c *libraryCall) cellOf(d libc.Directive) cell {
	switch {
	case d.Verb == 'p':
		return cell{Type: c.v.Args[0].Type}
	case strings.IndexByte("aAeEfFgG", d.Verb) >= 0:
		return cell{Type: ir.Type{Kind: ir.Other, Bits: uint8(32 << bit(d.Length != ""))}}
	}
	return cell{ir.Type{Kind: ir.Int, Bits: c.widthOf(d)}, strings.IndexByte("din", d.Verb) < 0}
}

// scanBase returns the base in which a run spells the number for a conversion.
func scanBase(d libc.Directive) int64 {
	switch d.Verb {
	case 'x', 'X':
		return 16
	case 'o':
		return 8
	}
	return 10
}

// stopsOf returns the characters that end a conversion of a string.
func stopsOf(d libc.Directive) charset {
	if d.Verb == 's' {
		return spaces.or(terminator)
	}
	members, negated := strings.CutPrefix(d.Literal, "^")
	var set charset
	for i := 0; i < len(members); i++ {
		set = set.or(charsOf(members[i : i+1]))
		if i+2 < len(members) && members[i+1] == '-' {
			for char := int(members[i]); char <= int(members[i+2]); char++ {
				set = set.or(charsOf(string([]byte{byte(char)})))
			}
			i += 2
		}
	}
	if !negated {
		set = set.not()
	}
	return set.or(terminator)
}

// receive gives an operand its value from outside.
func (c *libraryCall) receive(d libc.Directive, to int) {
	if to < 0 {
		return
	}
	p, unit := c.args[to], int64(1)
	if d.Length == "l" {
		unit = c.Func.Target.WChar
	}
	if d.IsText() && d.Verb != 'c' {
		length := value{e: c.newVariable(outside, solve.Range{Lo: 1, Hi: max(int64(d.Width), longestText*bit(d.Width == libc.Absent))})}
		if c.model.Format.Sized {
			c.require(implied, solve.Below(length.e, c.integer(to+1, false).e))
		}
		contents, chars := newSource(outside), newText(outside, unit)
		size := value{e: length.e.Plus(1).Times(unit)}
		chars.avoid, contents.writes = stopsOf(d), stringOf(chars, solve.Lin{}, length)
		c.deliver(to, p, size, contents)
		return
	}
	contents, size := newSource(outside), number(max(int64(d.Width), 1)*unit)
	if d.Verb != 'c' {
		t := c.cellOf(d)
		x := c.freshOf(t, outside)
		if d.Verb == 'n' {
			x = value{taint: unfounded}
		} else if d.Width != libc.Absent && t.Kind == ir.Int {
			c.require(implied, solve.AtMost(c.digits(x.e, scanBase(d), 1, true), solve.N(int64(d.Width))))
		}
		size = number(sizeOf(t.Type))
		contents.writes = []write{{size: size.e, val: x, typ: t.Type}}
	}
	c.deliver(to, p, size, contents)
}

// deliver writes input to an operand. The script gets it first, since the machine takes the size of the access from there.
func (c *libraryCall) deliver(arg int, p, size value, contents *store) {
	c.answer.writes = append(c.answer.writes, change{arg: arg, size: size.e, contents: contents})
	c.touch(arg, true, p, size)
	c.put(&p.obj.store, openTo(contents, p.e, size))
	p.obj.input = true
}

// convert does a directive of sscanf at a cursor, and reports whether it matches.
func (c *libraryCall) convert(d libc.Directive, to int, cursor *value) bool {
	source := c.model.Format.Source
	skipSpaces := func() {
		for char := c.charAt(*cursor); char.e.IsConst() && spaces.has(char.e.Const); char = c.charAt(*cursor) {
			*cursor = c.moved(*cursor, number(1))
		}
	}
	var x, length value
	switch {
	case d.Verb == 0:
		for i := range len(d.Literal) {
			if c.spells(source, *cursor, d.Literal[i:i+1]) {
				*cursor = c.moved(*cursor, number(1))
			} else if !spaces.has(int64(d.Literal[i])) {
				return false
			}
		}
		return true
	case d.Verb == 's' || d.Verb == '[':
		if _, constant := c.constantText(*cursor, 1); constant && d.Verb == 's' {
			skipSpaces()
		}
		sc := scan{unit: 1, stops: stopsOf(d)}
		if d.Width != libc.Absent {
			sc.most = new(number(int64(d.Width)))
		}
		if length, _ = c.scanAt(source, *cursor, sc); !c.prefer(solve.Below(solve.Lin{}, length.e)) {
			return false
		}
		if to >= 0 {
			c.touch(to, true, c.args[to], value{e: length.e.Plus(1), taint: length.taint})
			c.putString(c.args[to], *cursor, length)
		}
		*cursor = c.moved(*cursor, length)
		return true
	case d.Verb == 'c':
		x, length = c.charAt(*cursor), number(1)
		d.Length, d.Verb = "hh", 'u'
	case d.Verb == 'n':
		x.e = cursor.e.Sub(c.args[source].e)
	default:
		t, domain := c.cellOf(d), wholeFloats
		if t.Kind == ir.Int {
			domain = rangeOf(t.Bits, !t.unsigned)
		}
		x, length = c.numberAt(source, *cursor, scanBase(d), domain)
		if x.whole = t.Kind == ir.Other; length.e.Is(0) || d.Width != libc.Absent && !c.prefer(solve.AtMost(length.e, solve.N(int64(d.Width)))) {
			return false
		}
	}
	if t := c.cellOf(d); to >= 0 {
		c.touch(to, true, c.args[to], number(sizeOf(t.Type)))
		if t.Kind == ir.Ptr {
			x = c.pointerTo(x)
		}
		c.putScalar(c.args[to], x, t.Type)
	}
	*cursor = c.moved(*cursor, length)
	return true
}

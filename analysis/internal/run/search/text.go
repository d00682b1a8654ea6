package search

// A string of unknown length is two writes: a view of L bytes of a source that avoids zero,
// and a terminator behind it. A scan goes through memory stretch by stretch, and where
// it meets a source that has not decided yet, it makes such writes there.

import (
	"strings"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/solve"
)

// longestText bounds the strings that a run is given.
const longestText = 1 << 17

// A charset is a set of characters. All above 255 count as that one.
type charset [4]uint64

var terminator = charset{1}

func charsOf(s string) (set charset) {
	for i := range len(s) {
		set[s[i]/64] |= 1 << (s[i] % 64)
	}
	return set
}

func (s charset) has(c int64) bool {
	c = int64(min(uint64(c), 255))
	return s[c/64]>>(c%64)&1 != 0
}

func (s charset) or(t charset) charset {
	return charset{s[0] | t[0], s[1] | t[1], s[2] | t[2], s[3] | t[3]}
}

func (s charset) not() charset { return charset{^s[0], ^s[1], ^s[2], ^s[3]} }

func (s charset) members() (chars []int64) {
	for c := int64(0); c < 256 && s != terminator; c++ {
		if s.has(c) {
			chars = append(chars, c)
		}
	}
	if s == terminator {
		return []int64{0}
	}
	return chars
}

// filler returns a plain character that is not in s, or -1.
func (s charset) filler() int64 {
	for i := range int64(256) {
		if c := ('x' + i) % 256; !s.has(c) {
			return c
		}
	}
	return -1
}

// newText returns a source whose characters are not zero.
func newText(o origin, unit int64) *store {
	s := newSource(o)
	s.avoid, s.unit = terminator, unit
	return s
}

// stringOf returns the writes of a string of length characters at an offset.
func stringOf(chars *store, off solve.Lin, length value) []write {
	bytes := value{e: length.e.Times(chars.unit), taint: length.taint}
	return []write{
		openTo(chars, off, bytes),
		{off: off.Add(bytes.e), size: solve.N(chars.unit), typ: ir.IntOf(chars.unit), ends: true, taint: length.taint},
	}
}

// makeString lets an object be a string of any length, and nothing more.
func (w *walk) makeString(obj *object, o origin, unit int64) solve.Lin {
	length := w.newVariable(o, solve.Range{Hi: longestText})
	obj.base, obj.size, obj.sized = newSource(o), length.Plus(1).Times(unit), o == outside
	obj.base.writes = stringOf(newText(o, unit), solve.Lin{}, value{e: length})
	return length
}

// inputString returns a new string of input, such as an argument of the program.
func (w *walk) inputString() *object {
	o := w.newObject(given)
	o.nonNull, o.input = true, true
	w.makeString(o, outside, 1)
	return o
}

// mayBeFull reports whether a buffer is stated to be all characters: it is `nonstring`, or counted by a length.
// Any other count is the room for a string.
func mayBeFull(c *contract.Claim) bool {
	return c.Stated && (c.Array || strings.Contains(strings.ToLower(c.By.Name), "len"))
}

// A stretch is bytes that one write decides, or that lie below all writes of a store.
type stretch struct {
	in      *store
	wr      *write
	off     solve.Lin // in the store
	room    solve.Lin
	limited bool // it has an end
	last    bool // that is the end of the object
	goesOn  bool // what follows is unknown too
	taint   taint
}

// split decides a condition that the code does not spell out. If that rests on unknown values, it taints t.
func (w *walk) split(c solve.Cond, t *taint) bool {
	if !w.possible(c) {
		return false
	} else if !w.possible(c.Not()) {
		return true
	}
	if w.untrusted(c.E) {
		*t = t.and(leapt)
	}
	return w.either(c, chosen)
}

func (w *walk) shorten(s *stretch, room solve.Lin) {
	if !s.limited || !w.possible(solve.Below(s.room, room)) || !w.split(solve.AtMost(s.room, room), &s.taint) {
		s.room, s.limited, s.last, s.goesOn = room, true, s.last && room.Equal(s.room), false
	}
}

// locate narrows a stretch to what lies at an offset of a store.
func (w *walk) locate(s *stretch, in *store, writes []write, off solve.Lin) {
	w.steps += 1 + len(writes)/8
	for i := len(writes) - 1; i >= 0; i-- {
		wr := &writes[i]
		d := off.Sub(wr.off)
		switch {
		case wr.size.Is(0) || len(w.open(solve.AtMost(wr.size, d))) == 0:
			continue
		case d.Is(0):
		case w.possible(solve.Below(d, solve.Lin{})) && (!w.possible(solve.Below(solve.Lin{}, d)) || w.split(solve.Below(d, solve.Lin{}), &s.taint)):
			before := s.room
			if w.shorten(s, d.Times(-1)); !before.Equal(s.room) {
				s.taint, s.goesOn = s.taint.and(wr.taint), in.invents
			}
			continue
		case w.split(solve.AtMost(wr.size, d), &s.taint):
			continue
		}
		w.shorten(s, wr.size.Sub(d))
		if s.taint = s.taint.and(wr.taint); wr.kind == view {
			w.locate(s, wr.from, wr.shown(), off.Add(wr.shift))
		} else {
			s.in, s.wr, s.off = in, wr, off
		}
		return
	}
	if s.in, s.off = in, off; in.base != nil {
		w.locate(s, in.base, in.base.writes, off)
	}
}

type ending uint8

const (
	stopped ending = iota // at one of the characters
	capped
	ranOff // the end of the object
)

// A scan looks for one of some characters.
type scan struct {
	unit  int64
	stops charset
	most  *value // characters, if not nil
}

// end returns where the object or the member of p ends.
func end(p value) (solve.Lin, bool) {
	if p.member != nil {
		return p.member.start.Add(p.member.size), true
	}
	return p.obj.size, p.obj.sized
}

// span returns how many characters lie between p and the first that the scan stops at.
func (w *walk) span(p value, sc scan) (length value, how ending) {
	const mostStretches = 300
	bytes := solve.Lin{}
	length.taint = p.taint
	limit, sized := end(p)
	var before stretch
	for range mostStretches {
		length.e = w.quotient(bytes, sc.unit)
		at, s := p.e.Add(bytes), stretch{}
		if sc.most != nil && !w.split(solve.Below(length.e, sc.most.e), &length.taint) {
			return value{e: sc.most.e, taint: length.taint.and(sc.most.taint)}, capped
		}
		if sized {
			if s.room, s.limited, s.last = limit.Sub(at), true, true; !w.split(solve.AtMost(solve.N(sc.unit), s.room), &length.taint) {
				if before.in != nil && before.in.invents && (before.in.origin == unknown || before.in.claim != nil && !mayBeFull(before.in.claim)) && before.taint == 0 {
					length.taint = unfounded // only input is expected to lack a terminator
				}
				return length, ranOff
			}
		}
		if sc.most != nil {
			w.shorten(&s, sc.most.e.Times(sc.unit).Sub(bytes))
		}
		w.locate(&s, &p.obj.store, p.obj.writes, at)
		passed, found := w.skip(&s, sc, value{obj: p.obj, e: at})
		if bytes, length.taint, before = bytes.Add(passed), length.taint.and(s.taint), s; found {
			length.e = w.quotient(bytes, sc.unit)
			return length, stopped
		}
	}
	w.giveUp()
	return length, stopped
}

// skip returns how many bytes of a stretch at p a scan passes, and whether it stops there.
func (w *walk) skip(s *stretch, sc scan, p value) (solve.Lin, bool) {
	switch {
	case s.wr == nil && s.in.invents:
		return w.plant(s, sc)
	case s.wr != nil && s.wr.kind == numeral && sc.stops.or(charsOf("-0123456789").not()) == charsOf("-0123456789").not():
		return s.room, false
	case s.wr != nil && s.wr.kind == repeated && s.wr.stride == sc.unit && sizeOf(s.wr.typ) == sc.unit:
		if !w.stopsAt(s.wr.val, sc, &s.taint) {
			return s.room, false
		}
	}
	if s.limited && !w.split(solve.Below(solve.Lin{}, s.room), &s.taint) {
		return s.room, false
	}
	if chars := s.literal(); sc.unit == 1 && chars != "" {
		if s.limited && s.room.IsConst() {
			chars = chars[:min(int64(len(chars)), s.room.Const)]
		} else if s.limited && !w.split(solve.AtMost(solve.N(int64(len(chars))), s.room), &s.taint) {
			chars = chars[:1]
		}
		for i := range len(chars) {
			if sc.stops.has(int64(chars[i])) {
				return solve.N(int64(i)), true
			}
		}
		return solve.N(int64(len(chars))), false
	}
	if w.stopsAt(w.fetch(&p.obj.store, p.e, cell{ir.IntOf(sc.unit), true}), sc, &s.taint) {
		return solve.Lin{}, true
	}
	return solve.N(sc.unit), false
}

// literal returns the constant bytes from the start of a stretch, which may be more than its room.
func (s *stretch) literal() string {
	switch {
	case s.wr != nil && s.wr.kind == text:
		if d := s.off.Sub(s.wr.off); d.IsConst() {
			return s.wr.bytes[d.Const:]
		}
	case s.wr == nil && s.in.initial != nil && s.off.IsConst() && len(s.in.initial.Init) == 1:
		if c := s.in.initial.Init[0]; c.Offset == 0 && s.off.Const >= 0 && s.off.Const < int64(len(c.Bytes)) {
			s.taint = s.taint.and(s.in.below)
			return c.Bytes[s.off.Const:]
		}
	}
	return ""
}

// stopsAt decides whether a character is one that a scan looks for.
func (w *walk) stopsAt(char value, sc scan, t *taint) bool {
	char = w.read(char, uint8(8*sc.unit), false)
	if stops := sc.stops.members(); len(stops) <= 4 && !char.e.IsConst() {
		*t = t.and(char.taint)
		for _, c := range stops {
			if is := solve.Same(char.e, solve.N(c)); !(w.untrusted(char.e) && w.prefer(is.Not())) && w.split(is, t) {
				return true
			}
		}
		return false
	}
	char = w.pin(char)
	*t = t.and(char.taint)
	return sc.stops.has(char.e.Const)
}

// plant decides where a scan stops in a stretch of a source, and writes that into it.
func (w *walk) plant(s *stretch, sc scan) (solve.Lin, bool) {
	in, stops := s.in, sc.stops
	if in.avoid.or(stops) == in.avoid {
		return s.room, false
	}
	add := func(writes ...write) {
		for _, wr := range writes {
			in.writes = append(in.writes, wr)
			w.noteStore(in, len(in.writes)-1)
		}
	}
	s.taint = s.taint.and(in.taint)
	measures := stops.has(0) && !in.avoid.has(0)
	if measures {
		stops = terminator // the others are looked for within the string
	}
	before := newSource(in.origin)
	before.avoid, before.unit, before.taint, before.claim = in.avoid.or(stops), sc.unit, in.taint, in.claim
	length := w.newVariable(in.origin, solve.Range{Hi: longestText})
	w.variables[len(w.variables)-1].claim, w.variables[len(w.variables)-1].length = in.claim, measures
	w.measured = w.measured || measures
	fits := func(way int) []solve.Cond {
		if !s.limited || way == 1 {
			return nil
		}
		return []solve.Cond{solve.AtMost(length.Plus(1).Times(sc.unit), s.room)}
	}
	// Only input is expected to lack a terminator.
	if s.limited && !(measures && s.last && (in.origin != outside || in.claim != nil && !mayBeFull(in.claim)) && w.possible(fits(0)...)) && before.avoid.filler() >= 0 {
		if in.origin != outside && measures {
			w.steer(length, 0, false)
		}
		if w.choose(choice{ways: 2, conds: fits}) == 1 {
			if in.origin != outside && measures && !s.goesOn {
				s.taint = s.taint.and(leapt)
			}
			add(openTo(before, s.off, value{e: s.room}))
			return s.room, false
		}
	}
	if s.limited {
		w.require(chosen, fits(0)...)
	}
	writes := stringOf(before, s.off, value{e: length})
	writes[1].val = number(stops.not().or(in.avoid).filler())
	if add(writes...); !measures {
		w.steer(length, 0, false)
	}
	if measures && sc.stops != terminator {
		return solve.Lin{}, false
	}
	return length.Times(sc.unit), true
}

// constantText returns the string at p, if all of it is constant.
func (w *walk) constantText(p value, unit int64) (string, bool) {
	const longest = 512
	if o := p.obj; o == nil || !p.e.IsConst() || o.kind != named && o.kind != made || o.dead {
		return "", false
	}
	if s := (stretch{in: &p.obj.store, off: p.e}); unit == 1 && p.obj.constant {
		if chars, _, ends := strings.Cut(s.literal(), "\x00"); ends {
			return chars, true
		}
	}
	var chars []byte
	for i := int64(0); i < longest && p.obj.sized && p.obj.size.IsConst() && p.e.Const+(i+1)*unit <= p.obj.size.Const; i++ {
		var s stretch
		if w.locate(&s, &p.obj.store, p.obj.writes, p.e.Plus(i*unit)); s.in.invents {
			break
		}
		c := w.read(w.fetch(&p.obj.store, p.e.Plus(i*unit), cell{ir.IntOf(unit), true}), uint8(8*unit), false)
		if !c.e.IsConst() || c.taint != 0 || c.e.Const > 255 {
			break
		} else if c.e.Is(0) {
			return string(chars), true
		}
		chars = append(chars, byte(c.e.Const))
	}
	return "", false
}

package machine

// Nothing here checks an access. Outside the bounds of its pointer, a read gives zeros and a write is dropped.

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/script"
)

// allocate makes an object whose bytes have one origin.
func (m *machine) allocate(made *Event, size int64, contents script.Contents, from origin) *Object {
	o := &Object{Size: max(size, -1), Made: made}
	o.blank = &from
	if len(contents) > 0 {
		o.layers = []layer{{span: o.span(), origin: o.blank, contents: contents}}
	}
	return o
}

// bundle returns room for the bytes of an untracked value that is too wide for Bits, such as a vector.
func (m *machine) bundle(size int64) Value {
	return Value{Object: m.allocate(nil, size, nil, origin{})}
}

func (o *Object) span() span {
	if o.Size < 0 {
		return everywhere
	}
	return span{0, o.Size}
}

// bounds returns the offsets that a pointer may touch.
func (p Value) bounds() span {
	switch {
	case p.Object == nil || p.Object.Ended != nil:
		return span{}
	case p.Member != nil:
		return p.Object.span().cut(spanAt(p.Member.Start, p.Member.Size))
	}
	return p.Object.span()
}

// writable returns the part of a span, counted from the start of the object, that a write through p reaches.
func (m *machine) writable(p Value, s span) span {
	if s = s.cut(p.bounds()); !s.empty() && (p.Object.function != "" || p.Object.Global != nil && p.Object.Global.Constant) {
		m.stop("it wrote to constant memory")
	}
	return s
}

// note records that an event has read a byte.
func (m *machine) note(e *Event, from *origin) {
	if from.readAt != e.Time {
		from.readAt = e.Time
		e.Given, e.Input = e.Given || from.given, e.Input || from.input
		m.derive(e, from.writer)
	}
}

func (m *machine) load(e *Event, p Value, t ir.Type, size int64) Value {
	if t.Bits == 0 {
		whole := m.bundle(size)
		m.copy(e, whole, p, size)
		return whole
	}
	var n int64
	var pointer *origin // of a byte that is a part of one
	var parts int64
	area := spanAt(p.Bits, size).cut(p.bounds())
	for at := area.low; at < area.high; at++ {
		page, i := m.page(p.Object, at)
		from := page.origins[i]
		if m.note(e, from); from.untracked {
			m.stop("it read an initial value that is not tracked")
		}
		n |= int64(page.bytes[i]) << m.target.Shift(at-p.Bits, size)
		if from.object != nil {
			if pointer != nil && pointer.object != from.object {
				m.number(Value{Object: pointer.object})
				parts = 0
			}
			pointer, parts = from, parts+1
		}
	}
	if parts == size && size == m.target.Pointer && !t.IsFloat() {
		v := m.within(pointer.object, n)
		v.Member = pointer.member
		return v
	}
	if pointer != nil {
		m.number(Value{Object: pointer.object})
	}
	if t.Kind == ir.Ptr {
		return m.recognise(Value{Bits: t.Cut(n)})
	}
	return Value{Bits: t.Cut(n)}
}

func (m *machine) store(e *Event, p, v Value, t ir.Type, size int64) {
	if t.Bits == 0 && v.Object != nil {
		m.copy(e, p, v, size)
		return
	}
	n, from := m.address(v), &origin{writer: e, object: v.Object, member: v.Member}
	area := m.writable(p, spanAt(p.Bits, size))
	for at := area.low; at < area.high; at++ {
		page, i := m.page(p.Object, at)
		page.bytes[i], page.origins[i] = byte(uint64(n)>>m.target.Shift(at-p.Bits, size)), from
	}
}

// loadInteger reads an unsigned integer.
func (m *machine) loadInteger(e *Event, p Value, size int64) int64 {
	t := ir.IntOf(size)
	return int64(t.Unsigned(m.number(m.load(e, p, t, size))))
}

func (m *machine) storeInteger(e *Event, p Value, n, size int64) {
	m.store(e, p, Value{Bits: n}, ir.IntOf(size), size)
}

func (m *machine) loadPointer(e *Event, p Value) Value {
	return m.load(e, p, m.pointer, m.target.Pointer)
}

func (m *machine) storePointer(e *Event, p, v Value) { m.store(e, p, v, m.pointer, m.target.Pointer) }

// copy acts as memmove does.
func (m *machine) copy(e *Event, to, from Value, size int64) {
	area := m.writable(to, spanAt(to.Bits, size))
	if area.empty() {
		return
	}
	m.handle(area.size())
	plain, source := &origin{writer: e}, from.bounds()
	var seen, made *origin // the bytes of one pointer share an origin
	at, step := area.low, int64(1)
	if to.Object == from.Object && to.Bits > from.Bits {
		at, step = area.high-1, -1
	}
	for ; area.low <= at && at < area.high; at += step {
		b, origin := byte(0), plain
		if offset := add(from.Bits, at-to.Bits); source.low <= offset && offset < source.high {
			page, i := m.page(from.Object, offset)
			old := page.origins[i]
			m.note(e, old)
			if b = page.bytes[i]; old.object != nil || old.untracked {
				if old != seen {
					seen, made = old, old.copiedBy(e)
				}
				origin = made
			}
		}
		page, i := m.page(to.Object, at)
		page.bytes[i], page.origins[i] = b, origin
	}
}

func (o *origin) copiedBy(e *Event) *origin {
	return &origin{writer: e, untracked: o.untracked, object: o.object, member: o.member}
}

// fill writes an integer of unit bytes over size bytes.
func (m *machine) fill(e *Event, p Value, n, unit, size int64) {
	var contents script.Contents
	if n != 0 {
		contents = script.Contents{{Count: size / unit, Stride: unit, Bytes: m.target.Encode(n, unit)}}
	}
	m.replace(p, span{0, size}, contents, origin{writer: e})
}

// replace writes contents over a span. The offsets of both count from p.
func (m *machine) replace(p Value, s span, contents script.Contents, from origin) {
	m.lay(p.Object, layer{span: m.writable(p, s.moved(p.Bits)), origin: &from, base: p.Bits, contents: contents})
}

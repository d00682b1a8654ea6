package machine

// A pointer is an object and an offset. An object gets an address when one is first needed.
//
// An integer that is made from a pointer keeps its object through additions and masks. Where that is lost, as when
// a pointer is copied byte by byte, it is found again among the objects whose address the program has seen as a number.
// This is the rule "PNVI-ae" of Memarian et al., "Exploring C Semantics and Pointer Provenance".

import (
	"slices"

	"fencepost/analysis/internal/ir"
)

type addresses struct {
	next     uint64
	placed   []*Object
	occupied []*Object // those that may lie at or after next
	exposed  []*Object
}

// spacing returns the first address of the machine's own objects, and the gap that it leaves around each object.
func (m *machine) spacing() (first, gap uint64) {
	switch m.pointer.Bits {
	case 16:
		return 0x800, 16
	case 32:
		return 0x1000_0000, 1 << 12
	default:
		return 0x1000_0000_0000, 1 << 24
	}
}

// tooLarge reports whether a size is half the address space or more.
func (m *machine) tooLarge(size int64) bool {
	return size >= int64(min(uint64(1)<<(m.pointer.Bits-1), 1<<63-1))
}

// place gives an object an address. At the end of the space it starts over, between the objects that still live.
func (m *machine) place(o *Object) {
	first, gap := m.spacing()
	room := func(o *Object) uint64 { return (uint64(max(o.Size, 0)) + gap + 15) &^ 15 }
	m.next = max(m.next, first)
	for again := false; ; {
		if last := m.pointer.Unsigned(-1); m.next > last-room(o) {
			if again {
				m.stop("it ran out of addresses")
			}
			m.placed = slices.DeleteFunc(m.placed, func(o *Object) bool { return o.Ended != nil })
			m.next, m.occupied, again = first, slices.Clone(m.placed), true
		}
		m.handle(int64(len(m.occupied) / 16))
		i := slices.IndexFunc(m.occupied, func(other *Object) bool {
			return other.address-m.next < room(o) || m.next-other.address < room(other)
		})
		if i < 0 {
			break
		}
		other := m.occupied[i]
		if m.next = (other.address + room(other) + 15) &^ 15; m.next < other.address {
			m.next = m.pointer.Unsigned(-1)
		}
	}
	o.address, m.next, m.placed = m.next, m.next+room(o), append(m.placed, o)
}

// address returns the bits of a value as the hardware would hold them.
func (m *machine) address(v Value) int64 {
	if v.Object == nil {
		return v.Bits
	}
	if v.Object.address == 0 {
		m.place(v.Object)
	}
	return m.pointer.Cut(int64(v.Object.address) + v.Bits)
}

// number is [machine.address] for a program that computes with the bits.
func (m *machine) number(v Value) int64 {
	if v.Object == nil {
		return v.Bits
	}
	if !v.Object.exposed {
		v.Object.exposed, m.exposed = true, append(m.exposed, v.Object)
	}
	return m.address(v)
}

// fit gives a value the type that its receiver expects.
func (m *machine) fit(v Value, t ir.Type) Value {
	switch {
	case t.Kind == ir.Void:
		return Value{}
	case v.Object == nil || t.Bits != 0 && (t.Bits != m.pointer.Bits || t.IsFloat()):
		return Value{Bits: t.Cut(m.number(v))}
	}
	return v
}

func (m *machine) move(p Value, bytes int64) Value {
	p.Bits = m.pointer.Cut(p.Bits + bytes)
	return p
}

// within returns the pointer into an object that has a given address.
func (m *machine) within(o *Object, address int64) Value {
	return Value{Bits: m.pointer.Cut(address - m.address(Value{Object: o})), Object: o}
}

// inherit gives the result of an operation the object of the operand that it is a step from.
func (m *machine) inherit(op ir.Op, result int64, a, b Value) Value {
	if a.Object == nil && op != ir.OpSub {
		a, b = b, a
	}
	if a.Object != nil && b.Object == nil && (op == ir.OpAdd || op == ir.OpSub || op == ir.OpAnd && b.Bits < 0) {
		return m.within(a.Object, result)
	}
	return Value{Bits: result}
}

// exposedAt returns the pointer that has an address, if that is in or just behind an exposed object.
func (m *machine) exposedAt(address int64) (Value, bool) {
	_, gap := m.spacing()
	for _, o := range slices.Backward(m.exposed) {
		m.handle(1)
		p := m.within(o, address)
		if 0 <= p.Bits && (p.Bits <= o.Size || o.Size < 0 && p.Bits < int64(gap)) {
			return p, true
		}
	}
	return Value{}, false
}

// recognise finds the object of a pointer that has lost it.
func (m *machine) recognise(p Value) Value {
	if p.Object == nil && p.Bits != 0 {
		if found, ok := m.exposedAt(p.Bits); ok {
			return found
		}
	}
	return p
}

// rebase follows a pointer that was moved by the distance between two objects, as in `p += new - old` after realloc.
func (m *machine) rebase(p Value) Value {
	if o := p.Object; o != nil && o.exposed && o.Size >= 0 && (p.Bits < 0 || p.Bits > o.Size) {
		if found, ok := m.exposedAt(m.address(p)); ok && !found.Object.scripted {
			return found
		}
	}
	return p
}

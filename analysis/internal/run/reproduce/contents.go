package reproduce

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/script"
)

// A target is memory that is to be set.
type target struct {
	bytes string    // its address, as a pointer to char
	name  string    // an lvalue of typ; or, if many is set, a pointer to the first of several
	typ   *ir.CType // nil if it is not known
	many  bool
	dirty bool // it may hold other bytes than zeros
}

// An image is contents byte by byte, so that they can be told by the parts of a type.
type image struct {
	*writer
	low      int64
	bytes    []byte
	open     []bool // the script gives the byte, and no statement has set it yet
	pointers map[int64]script.Value
	scalars  map[int64]int64 // the sizes of the pieces that look like integers
	out      code
}

// largestImage is how many bytes are worth telling by their parts.
const largestImage = 1 << 16

func (w *writer) pieceSize(p script.Piece) int64 {
	if p.Bytes == "" {
		return w.entry.Target.Pointer
	}
	return int64(len(p.Bytes))
}

// extent returns the offsets that contents cover, and 0.
func (w *writer) extent(contents script.Contents) (low, high int64) {
	for _, p := range contents {
		if last := p.Offset + (p.Count-1)*p.Stride; p.Count > 0 {
			low, high = min(low, p.Offset, last), max(high, max(p.Offset, last)+w.pieceSize(p))
		}
	}
	return low, high
}

// lay returns the statements that put contents into the bytes from low up to high of a target.
func (w *writer) lay(t target, contents script.Contents, low, high int64) code {
	whole := high
	first, end := w.extent(contents)
	if low, high = max(low, first), min(high, end); low >= high {
		return nil
	}
	if high-low > largestImage {
		return w.layPieces(t, contents, low, high)
	}
	m := &image{
		writer: w, low: low, bytes: make([]byte, high-low), open: make([]bool, high-low),
		pointers: map[int64]script.Value{}, scalars: map[int64]int64{},
	}
	for _, p := range contents {
		m.paint(w.clip(p, low, high))
	}
	switch {
	case t.typ == nil || t.typ.Size == 0:
	case t.many:
		m.elements(t.name, t.typ, 0, whole/t.typ.Size)
	default:
		m.value(t.name, t.typ, 0)
	}
	m.rest(t)
	return m.out
}

// clip drops the copies of a piece that lie outside some offsets, and puts the others in rising order.
func (w *writer) clip(p script.Piece, low, high int64) script.Piece {
	switch {
	case p.Stride == 0:
		p.Count, p.Stride = min(p.Count, 1), 1
	case p.Stride < 0:
		p.Offset, p.Stride = p.Offset+(p.Count-1)*p.Stride, -p.Stride
	}
	if before := low - p.Offset - w.pieceSize(p); before >= 0 {
		skipped := before/p.Stride + 1
		p.Offset, p.Count = p.Offset+skipped*p.Stride, p.Count-skipped
	}
	p.Count = min(p.Count, (high-p.Offset+p.Stride-1)/p.Stride)
	return p
}

func (w *writer) layPieces(t target, contents script.Contents, low, high int64) (out code) {
	for _, p := range contents {
		p = w.clip(p, low, high)
		at, value := moved(t.bytes, p.Offset), quote(p.Bytes)
		if p.Bytes == "" {
			value = fmt.Sprintf("&(void *){%s}", w.pointer(p.Pointer))
		}
		switch {
		case p.Count <= 0:
		case len(p.Bytes) == 1 && p.Stride == 1:
			out.add("__builtin_memset(%s, %s, %d);", at, character(p.Bytes[0]), p.Count)
		default:
			out.add("%s(%s, %s, %d, %d, %d);", w.helper("repeat"), at, value, w.pieceSize(p), p.Count, p.Stride)
		}
	}
	return out
}

func (m *image) paint(p script.Piece) {
	size := m.pieceSize(p)
	for i := range p.Count {
		start := p.Offset + i*p.Stride - m.low
		for at := max(start, 0); at < min(start+size, int64(len(m.bytes))); at++ {
			delete(m.pointers, at)
			delete(m.scalars, at)
			if m.bytes[at], m.open[at] = 0, true; p.Bytes != "" {
				m.bytes[at] = p.Bytes[at-start]
			}
		}
		switch {
		case start < 0 || start+size > int64(len(m.bytes)):
		case p.Bytes == "":
			m.pointers[start] = p.Pointer
		case p.Count == 1 && (size == 2 || size == 4 || size == 8) && strings.ContainsFunc(p.Bytes, func(r rune) bool { return r < '\t' || r > '~' }):
			m.scalars[start] = size
		}
	}
}

// part returns the indexes of those of some bytes that are in the image.
func (m *image) part(offset, size int64) (from, to int64) {
	from = min(max(offset-m.low, 0), int64(len(m.bytes)))
	return from, max(from, min(offset+size-m.low, int64(len(m.bytes))))
}

func (m *image) hasPointer(from, to int64) bool {
	for at := max(from-m.entry.Target.Pointer+1, 0); at < to; at++ {
		if _, found := m.pointers[at]; found {
			return true
		}
	}
	return false
}

// take marks bytes as set, and returns them as a number.
func (m *image) take(offset, size int64) int64 {
	var word [8]byte
	from, to := m.part(offset, size)
	copy(word[min(max(from+m.low-offset, 0), 8):], m.bytes[from:to])
	clear(m.open[from:to])
	return int64(binary.LittleEndian.Uint64(word[:]))
}

// scalar returns the value at an offset, or "" if there is none or the type cannot hold it.
func (m *image) scalar(t *ir.CType, offset int64) string {
	from, to := m.part(offset, t.Size)
	if t.Size > 8 || !slices.Contains(m.open[from:to], true) {
		return ""
	}
	if p, found := m.pointers[offset-m.low]; found && t.Kind == ir.CPointer {
		m.take(offset, t.Size)
		return m.pointer(p)
	}
	bits := uint8(8 * t.Size)
	switch {
	case m.hasPointer(from, to):
		return ""
	case t.Kind == ir.CPointer:
		return m.pointer(script.Value{Bits: m.take(offset, t.Size)})
	case t.Kind != ir.COther:
		return integer(m.take(offset, t.Size), ir.Type{Kind: ir.Int, Bits: bits}, t.Kind == ir.CUnsigned)
	case t.Name == "float" || t.Name == "double":
		return float(m.take(offset, t.Size), ir.Type{Kind: ir.Other, Bits: bits})
	}
	return ""
}

func (m *image) value(name string, t *ir.CType, offset int64) {
	switch t.Kind {
	case ir.CArray:
		if e := t.Elem; e != nil && e.Size > 0 && t.Size > 0 {
			m.elements(name, e, offset, t.Size/e.Size)
		}
	case ir.CStruct, ir.CUnion:
		members, _ := m.File.Members(t.Name)
		prefix := name + "."
		if pointer, ok := strings.CutSuffix(name, "[0]"); ok && identifier.MatchString(pointer) {
			prefix = pointer + "->"
		}
		for _, member := range members {
			m.value(prefix+member.Name, member.Type, offset+member.Offset)
		}
	default:
		if value := m.scalar(t, offset); value != "" {
			m.out.add("%s = %s;", name, value)
		}
	}
}

func (m *image) elements(name string, t *ir.CType, offset, n int64) {
	const fewest = 4 // that are worth a loop
	from, to := m.part(offset, n*t.Size)
	if t.Size == 1 && t.Kind < ir.CPointer && !m.hasPointer(from, to) {
		m.text("(char *)"+name, offset, from, to, false)
		return
	}
	for i, end := (from+m.low-offset)/t.Size, (to+m.low-offset+t.Size-1)/t.Size; i < end; i++ {
		if t.Kind >= ir.CArray {
			m.value(fmt.Sprintf("%s[%d]", name, i), t, offset+i*t.Size)
			continue
		}
		value, first := m.scalar(t, offset+i*t.Size), i
		for value != "" && i+1 < end && m.repeats(offset+i*t.Size, t.Size) {
			i++
			m.take(offset+i*t.Size, t.Size)
		}
		if i-first+1 >= fewest {
			m.out.add("{ long fencepost_i; for (fencepost_i = %d; fencepost_i <= %d; fencepost_i++) %s[fencepost_i] = %s; }", first, i, name, value)
			continue
		}
		for ; value != "" && first <= i; first++ {
			m.out.add("%s[%d] = %s;", name, first, value)
		}
	}
}

// repeats reports whether the element after the one at an offset is open and the same.
func (m *image) repeats(offset, size int64) bool {
	from, to := m.part(offset, 2*size)
	return to-from == 2*size && m.open[from+size] && m.pointers[from] == m.pointers[from+size] &&
		slices.Equal(m.bytes[from:from+size], m.bytes[from+size:to])
}

// text sets the open bytes of a part as literals. The pointer is to an offset.
func (m *image) text(pointer string, offset, from, to int64, dirty bool) {
	const longRun, longLiteral = 40, 64
	run := func(at int64) (n int64) {
		for at+n < to && m.open[at+n] && m.bytes[at+n] == m.bytes[at] {
			n++
		}
		return n
	}
	for from < to {
		end, at := from+run(from), moved(pointer, from+m.low-offset)
		switch {
		case end == from:
			end++
		case end-from >= longRun:
			if dirty || m.bytes[from] != 0 {
				m.out.add("__builtin_memset(%s, %s, %d);", at, character(m.bytes[from]), end-from)
			}
		default:
			for end < to && end-from < longLiteral && m.open[end] && run(end) < longRun {
				end++
			}
			m.out.add("__builtin_memcpy(%s, %s, %d);", at, quote(strings.TrimSuffix(string(m.bytes[from:end]), "\x00")), end-from)
		}
		clear(m.open[from:end])
		from = end
	}
}

// rest sets what no part of a type has taken.
func (m *image) rest(t target) {
	from := int64(0)
	for at := range int64(len(m.bytes)) {
		p, isPointer := m.pointers[at]
		size := m.scalars[at]
		if isPointer {
			size = m.entry.Target.Pointer
		}
		if size == 0 || slices.Contains(m.open[at:at+size], false) || !isPointer && m.hasPointer(at, at+size) {
			continue
		}
		m.text(t.bytes, 0, from, at, t.dirty)
		scalar := ir.IntOf(size)
		typ, value := machineType(scalar), integer(m.take(at+m.low, size), scalar, false)
		if from = at + size; isPointer {
			typ, value = "void *", m.pointer(p)
		}
		m.out.add("*(%s)(%s) = %s;", declare(typ, "*"), moved(t.bytes, at+m.low), value)
	}
	m.text(t.bytes, 0, from, int64(len(m.bytes)), t.dirty)
}

// Package constants reads integers and strings from the initialisers of globals.
//
//	const short sizes[] = {4, 16, 8};  // the 2 bytes at 2 are 16; sizes[i] is from 4 to 16
//	const char name[] = "abc";         // the text at 1 is "bc"
//
// It must not know the function that reads them, or whether a global still has its first contents.
package constants

import (
	"sort"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// Reader reads initialisers. Its zero value is for a little-endian target.
type Reader struct {
	BigEndian bool

	tables map[tableKey]tableSummary
}

// Covering returns the part of a global's contents that covers a byte, or nil where it is zero.
func Covering(g *ir.Global, off int64) *ir.Cell {
	i := sort.Search(len(g.Init), func(i int) bool { return g.Init[i].Offset+g.Init[i].Size > off })
	if i < len(g.Init) && g.Init[i].Offset <= off {
		return &g.Init[i]
	}
	return nil
}

// Int returns the bits of size bytes of a global's first contents, if they are a known integer.
func (rd *Reader) Int(g *ir.Global, off, size int64) (uint64, bool) {
	var n uint64
	if off < 0 || off+size > g.Size {
		return 0, false
	}
	significance := func(i, size int64) int64 {
		if rd.BigEndian {
			return 8 * (size - 1 - i)
		}
		return 8 * i
	}
	for i := int64(0); i < size; i++ {
		var b byte
		switch c := Covering(g, off+i); {
		case c == nil:
		case c.Unknown || c.Target != "":
			return 0, false
		case c.Bytes != "":
			b = c.Bytes[off+i-c.Offset]
		case c.Offset == off && c.Size == size:
			return uint64(c.Int), true
		default:
			b = byte(c.Int >> min(significance(off+i-c.Offset, c.Size), 63))
		}
		n |= uint64(b) << significance(i, size)
	}
	return n, true
}

// Text returns the string at p, if p is into a constant.
func (rd *Reader) Text(p values.Value, unit int64) (string, bool) {
	p = p.Essential()
	off, ok := p.E.Int64()
	if !ok || p.Obj == nil || !p.Obj.Constant {
		return "", false
	}
	g := p.Obj.Global
	if c := Covering(g, off); c != nil && unit == 1 && c.Bytes != "" {
		if text, _, ends := strings.Cut(c.Bytes[off-c.Offset:], "\x00"); ends {
			return text, true
		}
	}
	var text []byte
	for ; ; off += unit {
		char, ok := rd.Int(g, off, unit)
		if !ok || char == 0 {
			return string(text), ok
		}
		if unit > 1 && char > 127 {
			char = '?'
		}
		text = append(text, byte(char))
	}
}

// Offsets returns the first and last offset that a varying cell can have in its global within r, and their stride.
func Offsets(c *values.Cell, r sym.Range) (first, last, stride int64) {
	stride = max(c.Off.Content(), 1)
	r = r.Meet(sym.Between(0, c.Obj.Global.Size-c.Size))
	if r.Empty() {
		return 0, -1, stride
	}
	_, up := c.Off.Const.Sub(r.Lo).Floor(stride)
	_, down := r.Hi.Sub(c.Off.Const).Floor(stride)
	return r.Lo.Clamp() + up, r.Hi.Clamp() - down, stride
}

type tableKey struct {
	global            *ir.Global
	first, last, step int64
	size              int64
	signed            bool
}

// A tableSummary holds the least and the greatest entry, if all are known.
type tableSummary struct {
	entries sym.Range
	known   bool
}

const maxTableEntries = 1 << 16

// Extremes returns the least and the greatest entry that c can be from the offset first to last, if all are known.
func (rd *Reader) Extremes(c *values.Cell, first, last, stride int64) (sym.Range, bool) {
	t := rd.summariseTable(tableKey{c.Obj.Global, first, last, stride, c.Size, c.Signed})
	return t.entries, t.known
}

func (rd *Reader) summariseTable(key tableKey) tableSummary {
	t, done := rd.tables[key]
	if done || key.last < key.first || (key.last-key.first)/key.step > maxTableEntries && len(key.global.Init) > 0 {
		return t
	}
	t.known, t.entries = true, sym.Nothing
	for off := key.first; off <= key.last && t.known; off += key.step {
		var bits uint64
		bits, t.known = rd.Int(key.global, off, key.size)
		x := sym.Int{Lo: bits}.Wrap(8*int(key.size), key.signed)
		t.entries = t.entries.Join(sym.Range{Lo: x, Hi: x})
		if len(key.global.Init) == 0 {
			break
		}
	}
	if rd.tables == nil {
		rd.tables = map[tableKey]tableSummary{}
	}
	rd.tables[key] = t
	return t
}

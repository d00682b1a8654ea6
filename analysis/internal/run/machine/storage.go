package machine

// The bytes of an object are held in small pages, which are made when first touched. A write that is
// large and regular is kept as a layer instead, which is painted on each page as that is made.

import (
	"math"
	"slices"
	"sort"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/script"
)

// storage is the part of an [Object] that only the machine knows.
type storage struct {
	content
	address  uint64    // 0 until it is needed
	function ir.Symbol // if it is one

	local, scripted, exposed bool
}

type content struct {
	blank  *origin // of the zeros that nothing has covered
	layers []layer
	latest *page
	pages  map[int64]*page // by start; nil while latest is the only one
}

// origin says where a byte came from.
type origin struct {
	writer       *Event
	given, input bool
	untracked    bool // its real value is not known
	readAt       int  // the Time of the event that last read it

	object *Object // if it is a part of a pointer
	member *Member
}

const pageSize = 32

type page struct {
	start   int64
	bytes   [pageSize]byte
	origins [pageSize]*origin
}

// span is the offsets from low up to, but not including, high.
type span struct{ low, high int64 }

var everywhere = span{math.MinInt64, math.MaxInt64}

func (s span) cut(t span) span          { return span{max(s.low, t.low), min(s.high, t.high)} }
func (s span) empty() bool              { return s.low >= s.high }
func (s span) covers(t span) bool       { return s.low <= t.low && t.high <= s.high }
func (s span) moved(by int64) span      { return span{add(s.low, by), add(s.high, by)} }
func (s span) size() int64              { return max(subtract(s.high, s.low), 0) }
func (p *page) span() span              { return spanAt(p.start, pageSize) }
func spanAt(start, size int64) span     { return span{start, add(start, size)} }
func (s span) overlaps(other span) bool { return !s.cut(other).empty() }

// layer replaces a span by zeros, and then by contents or by the initial cells of a global.
type layer struct {
	span
	origin   *origin
	base     int64 // what the offsets of the contents count from
	contents script.Contents
	cells    []ir.Cell
}

// page returns the page that holds an offset, and the place in it.
func (m *machine) page(o *Object, offset int64) (*page, int64) {
	start := offset &^ (pageSize - 1)
	if o.latest != nil && o.latest.start == start {
		return o.latest, offset - start
	}
	p := o.pages[start]
	if p == nil {
		p = &page{start: start}
		for i := range p.origins {
			p.origins[i] = o.blank
		}
		for i := range o.layers {
			m.paint(p, &o.layers[i])
		}
		if o.latest != nil {
			if o.pages == nil {
				o.pages = map[int64]*page{o.latest.start: o.latest}
			}
			o.pages[start] = p
		}
	}
	o.latest = p
	return p, offset - start
}

func (m *machine) lay(o *Object, l layer) {
	if l.empty() {
		return
	}
	const small = 8 * pageSize
	if size := l.size(); size <= small {
		m.handle(size)
		for at := l.low; at < l.high; {
			p, _ := m.page(o, at)
			m.paint(p, &l)
			at = p.span().high
		}
		return
	}
	m.handle(int64(len(o.layers) + len(o.pages)))
	o.layers = append(slices.DeleteFunc(o.layers, func(old layer) bool { return l.covers(old.span) }), l)
	var touched []*page
	for _, p := range o.pages {
		if l.overlaps(p.span()) {
			touched = append(touched, p)
		}
	}
	if o.pages == nil && o.latest != nil {
		touched = append(touched, o.latest)
	}
	// Painting gives objects their addresses, which must be the same in every run.
	sort.Slice(touched, func(i, j int) bool { return touched[i].start < touched[j].start })
	m.handle(int64(len(touched)) * pageSize)
	for _, p := range touched {
		m.paint(p, &l)
	}
}

func (m *machine) paint(p *page, l *layer) {
	area := l.cut(p.span())
	if area.empty() {
		return
	}
	for at := area.low; at < area.high; at++ {
		p.bytes[at-p.start], p.origins[at-p.start] = 0, l.origin
	}
	for _, piece := range l.contents {
		m.paintPiece(p, area, l, piece)
	}
	first := sort.Search(len(l.cells), func(i int) bool { return l.cells[i].Offset+l.cells[i].Size > area.low })
	for _, c := range l.cells[first:] {
		switch {
		case c.Offset >= area.high:
			return
		case c.Unknown && !c.Float:
			p.put(area, c.Offset, string(make([]byte, c.Size)), &origin{untracked: true})
		case c.Bytes != "":
			p.put(area, c.Offset, c.Bytes, l.origin)
		case c.Target != "":
			bytes, from := m.pointerBytes(Value{Bits: c.Int, Object: m.named(c.Target)}, l.origin)
			p.put(area, c.Offset, bytes, from)
		default:
			p.put(area, c.Offset, m.target.Encode(c.Int, c.Size), l.origin)
		}
	}
}

func (m *machine) paintPiece(p *page, area span, l *layer, piece script.Piece) {
	start, count, stride := add(l.base, piece.Offset), piece.Count, piece.Stride
	switch {
	case count <= 0:
		return
	case stride == 0:
		count, stride = 1, 1
	case stride < 0:
		start, stride = add(start, multiply(count-1, stride)), subtract(0, stride)
	}
	bytes, from, size := piece.Bytes, l.origin, int64(len(piece.Bytes))
	if size == 0 {
		size = m.target.Pointer
	}
	var i uint64 // the copies before it end before the area
	if distance := uint64(area.low - start); start < area.low && distance > uint64(size) {
		i = (distance - uint64(size)) / uint64(stride)
	}
	for at := start + int64(i)*stride; i < uint64(count) && at < area.high; i, at = i+1, add(at, stride) {
		if bytes == "" {
			bytes, from = m.pointerBytes(m.value(piece.Pointer), from)
		}
		p.put(area, at, bytes, from)
	}
}

// put writes those of some bytes that fall in an area of the page.
func (p *page) put(area span, start int64, bytes string, from *origin) {
	area = area.cut(spanAt(start, int64(len(bytes))))
	for at := area.low; at < area.high; at++ {
		p.bytes[at-p.start], p.origins[at-p.start] = bytes[at-start], from
	}
}

func (m *machine) pointerBytes(p Value, like *origin) (string, *origin) {
	from := *like
	from.object = p.Object
	return m.target.Encode(m.address(p), m.target.Pointer), &from
}

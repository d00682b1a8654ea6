package pointsto

const (
	far  = 1 << 50 // a length with no end
	near = 1 << 44 // no offset that is tracked is larger
)

// dim is count multiples of step from 0 on, or all its multiples if count is 0.
// The zero dim is just 0.
type dim struct{ step, count int64 }

func (d dim) endless() bool { return d.step != 0 && d.count == 0 }

// span is the last multiple of a dim that has an end.
func (d dim) span() int64 { return d.step * max(d.count-1, 0) }

func spanning(step, span int64) dim {
	if span < step || step == 0 {
		return dim{}
	}
	return dim{step, min(span, far)/step + 1}
}

// merge returns a dim that holds every sum of two dims with an end.
func merge(a, b dim) dim { return spanning(gcd(a.step, b.step), a.span()+b.span()) }

// shape is a set of offsets: off plus a value of each dim. Only outer may be
// endless, and inner is set only if outer is.
type shape struct {
	off          int64
	outer, inner dim
}

var anywhere = shape{outer: dim{step: 1}}

func (s shape) exact() bool { return s.outer.step == 0 }

func (s shape) shift(by int64) shape {
	s.off += by
	if s.outer.endless() {
		s.off = mod(s.off, s.outer.step)
	}
	return s
}

// with returns a shape that holds every sum of s and d.
func (s shape) with(d dim) shape {
	a, b := s.outer, s.inner
	switch {
	case d.step == 0:
		return s
	case a.endless() && d.endless():
		return periodic(s.off, gcd(a.step, d.step), b, dim{})
	case a.endless():
		return periodic(s.off, a.step, b, d)
	case d.endless():
		return periodic(s.off, d.step, a, b)
	case d.step == a.step:
		return shape{s.off, merge(a, d), b}
	case d.step > a.step:
		return shape{s.off, d, merge(a, b)}
	}
	return shape{s.off, a, merge(b, d)}
}

func periodic(off, period int64, a, b dim) shape {
	if a.step%period == 0 {
		a = dim{}
	}
	if b.step%period == 0 {
		b = dim{}
	}
	inner := merge(a, b)
	if inner.step != 0 && inner.span()+inner.step >= period {
		period, inner = gcd(period, inner.step), dim{}
	}
	return shape{mod(off, period), dim{step: period}, inner}
}

func (s shape) plus(t shape) shape { return s.with(t.outer).with(t.inner).shift(t.off) }

// minus returns a shape that holds every difference of s and t.
func (s shape) minus(t shape) shape {
	for _, d := range [...]dim{t.outer, t.inner} {
		if d.span() > near {
			d.count = 0
		}
		s = s.with(d).shift(-d.span())
	}
	return s.shift(-t.off)
}

// grain divides the distance between any two offsets. It is 0 if there is only one.
func (s shape) grain() int64 { return gcd(s.outer.step, s.inner.step) }

// unbounded lets every subscript leave its array.
func (s shape) unbounded() shape {
	if s.exact() {
		return s
	}
	return periodic(s.off, s.grain(), dim{}, dim{})
}

// area is size bytes at each offset of a shape.
type area struct {
	shape
	size int64
}

// width is how many bytes from off the area covers, when offsets are taken modulo m.
func (a area) width(m int64) int64 {
	w := a.size
	for _, d := range [...]dim{a.outer, a.inner} {
		switch {
		case d.step == 0 || m != 0 && d.step%m == 0:
		case d.endless():
			return m
		default:
			w += d.span()
		}
	}
	return w
}

// overlaps reports whether a and b may share a byte.
func (a area) overlaps(b area) bool {
	if !a.outer.endless() && !b.outer.endless() && (a.off+a.width(0) <= b.off || b.off+b.width(0) <= a.off) {
		return false
	}
	outer := gcd(a.outer.step, b.outer.step)
	if outer == 0 {
		return true
	}
	for _, m := range [...]int64{outer, gcd(a.grain(), b.grain()), a.outer.step, b.outer.step} {
		if m > 1 {
			if gap := mod(b.off-a.off, m); a.width(m) <= gap && gap+b.width(m) <= m {
				return false
			}
		}
	}
	return true
}

// coincides reports whether a and b cover the same bytes wherever they overlap.
func (a area) coincides(b area) bool {
	m := gcd(a.grain(), b.grain())
	return a.size == b.size && (a.off == b.off && m == 0 || m >= a.size && (a.off-b.off)%m == 0)
}

// clip drops offsets of the area that cannot reach the bytes from 0 to n, and
// reports whether any is left.
func (a area) clip(n int64) (area, bool) {
	if a.outer.endless() && n >= near {
		return a, true
	}
	for !a.exact() {
		d := a.outer
		first := floorDiv(-a.off-a.inner.span()-a.size, d.step) + 1
		last := floorDiv(n-1-a.off, d.step)
		if !d.endless() {
			first, last = max(first, 0), min(last, d.count-1)
		}
		if first > last {
			return a, false
		}
		a.off += first * d.step
		if first < last {
			a.outer.count = last - first + 1
			return a, true
		}
		a.outer, a.inner = a.inner, dim{}
	}
	return a, a.off < n && a.off+a.size > 0
}

// within reports whether a clipped area never straddles an end of the bytes from 0 to n.
func (a area) within(n int64) bool {
	if a.outer.endless() {
		return a.off%a.size == 0 && a.grain()%a.size == 0
	}
	return a.off >= 0 && (n >= near || a.off+a.width(0) <= n)
}

// cut is like clip, but may also shorten the area.
func (a area) cut(n int64) (area, bool) {
	a, left := a.clip(n)
	if left && !a.outer.endless() && (a.exact() || a.size >= a.outer.step) && (a.off < 0 || a.off+a.width(0) > n) {
		start := max(a.off, 0)
		a = area{shape{off: start}, min(a.off+a.width(0), n) - start}
	}
	return a, left
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

func mod(a, m int64) int64 { return (a%m + m) % m }

func floorDiv(a, m int64) int64 { return (a - mod(a, m)) / m }

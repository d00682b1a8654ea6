package pointsto

import (
	"maps"
	"testing"

	"pgregory.net/rapid"
)

// window is how far endless dims are followed.
const window = 90

func offsets(s shape) map[int64]bool {
	set := map[int64]bool{}
	first, end := int64(0), max(s.outer.count, 1)
	if s.outer.endless() {
		first, end = -window/s.outer.step, window/s.outer.step+1
	}
	for i := first; i < end; i++ {
		for j := range max(s.inner.count, 1) {
			set[s.off+i*s.outer.step+j*s.inner.step] = true
		}
	}
	return set
}

func (s shape) has(x int64) bool {
	for j := range max(s.inner.count, 1) {
		rest := x - s.off - j*s.inner.step
		if rest == 0 || !s.exact() && rest%s.outer.step == 0 && (s.outer.endless() || rest > 0 && rest <= s.outer.span()) {
			return true
		}
	}
	return false
}

func drawArea(t *rapid.T) area {
	s := shape{off: rapid.Int64Range(-8, 24).Draw(t, "off")}
	for range rapid.IntRange(0, 3).Draw(t, "dims") {
		d := dim{rapid.Int64Range(1, 24).Draw(t, "step"), rapid.SampledFrom([]int64{0, 2, 3, 4}).Draw(t, "count")}
		wider := s.with(d)
		for x := range offsets(s) {
			for y := range offsets(shape{outer: d}) {
				if !wider.has(x + y) {
					t.Fatalf("%v with %v is %v, which lacks %d", s, d, wider, x+y)
				}
			}
		}
		s = wider
	}
	return area{s, rapid.Int64Range(1, 9).Draw(t, "size")}
}

func TestAreasAgainstBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b := drawArea(t), drawArea(t)
		sum, difference, ys := a.plus(b.shape), a.minus(b.shape), offsets(b.shape)
		for x := range maps.Keys(offsets(a.shape)) {
			for y := range ys {
				meet := x < y+b.size && y < x+a.size
				switch {
				case !sum.has(x+y) || !difference.has(x-y) || !a.unbounded().has(x):
					t.Fatalf("%v and %v: %d and %d are lost", a, b, x, y)
				case meet && !a.overlaps(b):
					t.Fatalf("%v and %v overlap at %d and %d", a, b, x, y)
				case meet && x != y && a.coincides(b):
					t.Fatalf("%v and %v overlap in part at %d and %d", a, b, x, y)
				}
			}
		}
	})
}

func TestClippingAgainstBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, n := drawArea(t), rapid.Int64Range(1, 40).Draw(t, "n")
		clipped, left := a.clip(n)
		short, _ := a.cut(n)
		for x := range offsets(a.shape) {
			if x >= n || x+a.size <= 0 {
				continue
			}
			if !left || !clipped.has(x) || clipped.within(n) && (x < 0 || x+a.size > n) {
				t.Fatalf("%v clipped to %d is %v, %v: wrong at %d", a, n, clipped, left, x)
			}
			for b := max(x, 0); b < min(x+a.size, n); b++ {
				if !short.overlaps(area{shape{off: b}, 1}) {
					t.Fatalf("%v cut to %d is %v, which lacks byte %d", a, n, short, b)
				}
			}
		}
	})
}

package solve

import (
	"testing"

	"pgregory.net/rapid"
)

// TestAgainstEnumeration holds that a solution meets the conditions, that Never is true, and that few answers are Unknown.
func TestAgainstEnumeration(t *testing.T) {
	const reach = 6
	asked, unknown := 0, 0
	rapid.Check(t, func(t *rapid.T) {
		var s System
		s.Reset()
		free := Variable{Domain: Range{-reach, reach}}
		x, y, z := s.New(free).Lin(), s.New(free).Lin(), s.New(free).Lin()
		q := s.New(Variable{Domain: Range{-9, 9}, Def: &Def{Op: Quot, X: x.Add(y), N: 3}}).Lin()
		r := s.New(Variable{Domain: Range{0, 2}, Def: &Def{Op: Mod, X: x.Add(y), Y: q, N: 3}}).Lin()
		table := &Def{Op: Table, X: z, Cases: []Case{{Range{-reach, -1}, 4}, {Range{0, 2}, -1}, {Range{3, reach}, 2}}}
		terms := []Lin{x, y, z, q, r, s.New(Variable{Domain: Range{-1, 4}, Def: table}).Lin()}

		var p Problem
		for _, e := range terms {
			p.Mention(e, s.Declared)
		}
		for range rapid.IntRange(1, 4).Draw(t, "conditions") {
			e := N(rapid.Int64Range(-8, 8).Draw(t, "constant"))
			for range 2 {
				e = e.AddTimes(rapid.SampledFrom(terms).Draw(t, "term"), rapid.Int64Range(-3, 3).Draw(t, "coefficient"))
			}
			p.Add(Cond{e, Rel(rapid.IntRange(0, 2).Draw(t, "relation"))}, s.Declared)
		}
		meets := func(a, b, c int64) bool {
			s.vars[0].value, s.vars[1].value, s.vars[2].value, s.stamp = a, b, c, s.stamp+1
			for _, cond := range p.Conds {
				if holds, _ := cond.Decided(Range{s.Value(cond.E), s.Value(cond.E)}); !holds {
					return false
				}
			}
			return true
		}
		asked++
		switch p.Solve() {
		case Found:
			if !meets(p.Value(x), p.Value(y), p.Value(z)) {
				t.Fatalf("%v does not meet %v", p.values, p.Conds)
			}
		case Never:
			const side = 2*reach + 1
			for i := range int64(side * side * side) {
				if meets(i%side-reach, i/side%side-reach, i/side/side-reach) {
					t.Fatalf("%v has a solution", p.Conds)
				}
			}
		default:
			unknown++
		}
	})
	if unknown*5 > asked {
		t.Errorf("%d of %d answers are unknown", unknown, asked)
	}
}

func TestPrefersSmallValues(t *testing.T) {
	var s System
	s.Reset()
	k, n := s.New(Variable{Domain: Range{0, 1 << 30}}).Lin(), s.New(Variable{Domain: Range{-1 << 31, 1 << 31}}).Lin()
	s.Assume(AtMost(k.Plus(2), n))
	if !s.Settle(Lin{}, AtMost(N(8), k.Plus(2))) || s.Value(k) != 6 || s.Value(n) != 8 {
		t.Errorf("k = %d and n = %d, want 6 and 8", s.Value(k), s.Value(n))
	}
	s.Assume(AtMost(n, N(9)))
	if s.Possible(AtMost(N(8), k)) {
		t.Error("k + 2 <= n <= 9 lets k be 8")
	}
}

func TestProduct(t *testing.T) {
	var s System
	s.Reset()
	side := Variable{Domain: Range{1, 1 << 20}}
	w, h := s.New(side).Lin(), s.New(side).Lin()
	area := s.New(Variable{Domain: Range{1, 1 << 40}, Def: &Def{Op: Product, X: w, Y: h}}).Lin()
	if !s.Possible(Same(area, N(12)), AtMost(N(2), w)) || s.Value(w)*s.Value(h) != 12 {
		t.Errorf("%d * %d is not 12", s.Value(w), s.Value(h))
	}
	var p Problem
	if p.Add(Below(area, w), s.Declared); p.Solve() != Never {
		t.Error("a product of positive numbers may be below a factor")
	}
}

package sym

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// satisfies reports whether p meets the facts whose label is in used.
func (p point) satisfies(facts []Fact, used Tag) bool {
	return !slices.ContainsFunc(facts, func(f Fact) bool { return f.Tag&used != 0 && !p.meets(f.Cond) })
}

func drawKeep(t *rapid.T) func(Atom) bool {
	mask := rapid.IntRange(0, 1<<len(atoms)-1).Draw(t, "kept")
	return func(a Atom) bool { return mask>>slot(a)&1 != 0 }
}

// The facts that an answer names must be enough for it, at every point.
func TestSolverAgainstEveryPoint(t *testing.T) {
	var s Solver
	rapid.Check(t, func(t *rapid.T) {
		b, degree, keep := drawSmallBox(t), rapid.IntRange(1, 3).Draw(t, "degree"), drawKeep(t)
		points := b.points()
		var facts []Fact
		for i := range rapid.IntRange(1, 6).Draw(t, "facts") {
			// Each fact passes close to some point, so that few are decided alone.
			c := drawCond(t, degree, smallInts)
			c.E = c.E.Plus(rapid.Int64Range(-1, 1).Draw(t, "slack") - rapid.SampledFrom(points).Draw(t, "near").value(c.E).Int64())
			facts = append(facts, Fact{c, 1 << i})
		}
		refuted, why := s.Refute(facts, b.of)
		derived, possible := s.Project(facts, b.of, keep)
		for _, p := range points {
			if refuted && p.satisfies(facts, why) || !possible && p.satisfies(facts, ^Tag(0)) {
				t.Fatalf("%v is refuted by %b, but %v is a solution", facts, why, p)
			}
			for _, f := range derived {
				if !f.E.All(keep) || p.satisfies(facts, f.Tag) && !p.meets(f.Cond) {
					t.Fatalf("%v gives %v, which fails at %v or has an atom to drop", facts, f, p)
				}
			}
		}
	})
}

// Systems too wide to enumerate are built around a known solution.
func TestSolverKeepsAPlantedSolution(t *testing.T) {
	var s Solver
	sizes := rapid.SampledFrom([]*rapid.Generator[int64]{smallInts, edgeInts})
	rapid.Check(t, func(t *rapid.T) {
		p, coefs, degree := drawPoint(t, sizes.Draw(t, "values")), sizes.Draw(t, "coefficients"), rapid.IntRange(1, 3).Draw(t, "degree")
		b := drawBoxAround(t, p)
		var facts []Fact
		for range rapid.OneOf(rapid.IntRange(1, 8), rapid.IntRange(1, 2*maxRows)).Draw(t, "facts") {
			c := drawCond(t, degree, coefs)
			c.E = c.E.Sub(c.E.Range(func(a Atom) Range { return Between(p[slot(a)], p[slot(a)]) }).Lo.Expr())
			if c.Rel != EQ {
				c.E = c.E.Plus(rapid.Int64Range(0, 2).Draw(t, "slack"))
			}
			if p.meets(c) {
				facts = append(facts, Fact{Cond: c})
			}
		}
		refuted, _ := s.Refute(facts, b.of)
		derived, possible := s.Project(facts, b.of, drawKeep(t))
		if refuted || !possible || slices.ContainsFunc(derived, func(f Fact) bool { return !p.meets(f.Cond) }) {
			t.Fatalf("%v loses %v: refuted %v, possible %v, derived %v", facts, p, refuted, possible, derived)
		}
	})
}

// For differences of two atoms, elimination is a decision procedure.
func TestSolverDecidesDifferences(t *testing.T) {
	var s Solver
	anyAtom := rapid.Map(rapid.SampledFrom(atoms[:]), Atom.Expr)
	rapid.Check(t, func(t *rapid.T) {
		b := drawSmallBox(t)
		var facts []Fact
		for range rapid.IntRange(1, 6).Draw(t, "facts") {
			e := anyAtom.Draw(t, "x").Sub(anyAtom.Draw(t, "y")).Plus(smallInts.Draw(t, "c"))
			facts = append(facts, Fact{Cond{e, rapid.SampledFrom([]Rel{GE, GE, EQ}).Draw(t, "relation")}, 1})
		}
		solvable := slices.ContainsFunc(b.points(), func(p point) bool { return p.satisfies(facts, 1) })
		if refuted, _ := s.Refute(facts, b.of); refuted == solvable {
			t.Fatalf("%v: refuted %v, solvable %v", facts, refuted, solvable)
		}
	})
}

func naturals(Atom) Range { return Between(0, 1<<31-1) }

func TestSolverProvesTheUsualShapes(t *testing.T) {
	i, j, n, m := Atom(4).Expr(), Atom(3).Expr(), Atom(2).Expr(), Atom(1).Expr()
	for name, conds := range map[string][]Cond{
		"chain":       {Below(i, j), Below(j, n), AtMost(n, i.Plus(1))},
		"stride":      {Same(i, j.Times(2)), Below(i, N(10)), AtMost(N(10), i.Plus(1))},
		"parity":      {Same(i.Times(2), j.Times(2).Plus(1))},
		"disequality": {AtMost(i, N(8)), Differ(i, N(8)), AtMost(N(8), i)},
		"end pointer": {AtMost(i, n), Differ(i, n), AtMost(n, i)},
		"matrix":      {Below(i, n), Below(j, m), AtMost(n.Mul(m), i.Mul(m).Add(j))},
		"midpoint":    {Below(i, j), AtMost(j, n), AtMost(m.Times(2), i.Add(j)), AtMost(n, m)},
	} {
		var facts []Fact
		for _, c := range conds {
			facts = append(facts, Fact{Cond: c})
		}
		if refuted, _ := new(Solver).Refute(facts, naturals); !refuted {
			t.Errorf("%s is not refuted", name)
		}
	}
}

func TestProjectKeepsARelation(t *testing.T) {
	i, n, m := Atom(3).Expr(), Atom(2).Expr(), Atom(1).Expr()
	facts := []Fact{{Below(i, n), 1}, {AtMost(m, i), 2}}
	derived, _ := new(Solver).Project(facts, naturals, func(a Atom) bool { return a != 3 })
	if !slices.ContainsFunc(derived, func(f Fact) bool { return f.Equal(Below(m, n)) && f.Tag == 3 }) {
		t.Errorf("Project = %v, want m < n from both facts", derived)
	}
}

func TestDisequalitySharpensOnlyATightBound(t *testing.T) {
	i, n := Atom(2).Expr(), Atom(1).Expr()
	for gap := range int64(3) {
		for _, ne := range []Cond{Differ(i.Plus(gap), n), Differ(n, i.Plus(gap))} {
			facts := []Fact{{AtMost(i, n), 1}, {ne, 2}, {AtMost(n, i), 4}}
			if refuted, why := new(Solver).Refute(facts, naturals); refuted != (gap == 0) || refuted && why != 7 {
				t.Errorf("i = n and i + %d != n: refuted %v by %b", gap, refuted, why)
			}
		}
	}
}

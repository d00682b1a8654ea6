package sym

import (
	"testing"

	"pgregory.net/rapid"
)

// A false solution would cost proofs, and make them depend on the questions before.
func TestSampleIsATrueSolution(t *testing.T) {
	var s sample
	found := 0
	sizes := rapid.SampledFrom([]*rapid.Generator[int64]{smallInts, edgeInts})
	rapid.Check(t, func(t *rapid.T) {
		b, coefs := drawBoxAround(t, drawPoint(t, sizes.Draw(t, "values"))), sizes.Draw(t, "coefficients")
		var facts []Fact
		for range rapid.IntRange(1, 4).Draw(t, "facts") {
			if c := drawCond(t, rapid.IntRange(1, 3).Draw(t, "degree"), coefs); c.E.Valid() {
				facts = append(facts, Fact{Cond: c, Tag: 1})
			}
		}
		if !s.satisfy(facts, b.of) {
			return
		}
		found++
		var p point
		for _, i := range s.used {
			c := s.cells[i]
			if p[slot(c.atom)] = int64(c.value); !b.of(c.atom).Has(I(int64(c.value))) {
				t.Fatalf("atom %d is %v, outside %v", c.atom, c.value, b.of(c.atom))
			}
		}
		if !p.satisfies(facts, 1) {
			t.Fatalf("%v is no solution of %v", p, facts)
		}
	})
	if found == 0 {
		t.Error("no solution was found")
	}
}

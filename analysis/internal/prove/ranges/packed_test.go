package ranges

import (
	"testing"

	"fencepost/analysis/internal/sym"
)

// Each byte of a packed integer must come out as the member that went in, however the whole was read on the way.
func TestPackedMembersComeBack(t *testing.T) {
	for _, signed := range []bool{false, true} {
		w := NewWorld(1 << 30)
		s := w.Open(nil, 0, 0, nil)
		member := func() sym.Expr {
			a, _ := w.New(Entry, sym.Machine(8, true), 0)
			return a.Expr()
		}
		members := []sym.Expr{member(), sym.N(-7), member(), member()}
		pack := func(low, high sym.Expr, n int64) sym.Expr {
			return w.Derive(Definition{Op: Pack, X: low, Y: high, N: n}, s)
		}
		whole := w.Wrap(pack(pack(members[0], members[1], 8), pack(members[2], members[3], 8), 16), 32, signed, s)
		for i, want := range members {
			shifted := w.Derive(Definition{Op: Quot, X: whole, N: 1 << (8 * i)}, s)
			for _, e := range []sym.Expr{shifted, w.Extract(whole, Field{Skip: 8 * i, Bits: 8}, s)} {
				if got := w.Wrap(e, 8, true, s); !got.Equal(want) {
					t.Errorf("signed %v: byte %d is %v, want %v", signed, i, got, want)
				}
			}
		}
		across := w.Wrap(w.Extract(whole, Field{Skip: 8, Bits: 16}, s), 16, false, s)
		if w.Refute(s, sym.Same(members[2], sym.N(1)), sym.Same(across, sym.N(0x1f9))) != Open {
			t.Errorf("signed %v: the value of a field across two members is ruled out", signed)
		}
	}
}

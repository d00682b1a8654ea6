package search_test

import (
	"slices"
	"testing"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/machine/machinetest"
	"fencepost/analysis/internal/run/search"
	"fencepost/internal/testonly/clangtest"
)

// program knows nothing but the bodies, so that the search stands alone.
type program struct{ *machinetest.Program }

func (p program) Callee(f ir.Symbol) search.Callee {
	if p.Body(f) == nil {
		return search.Callee{}
	}
	return search.Callee{Size: search.SizeOf(0), Open: true}
}

func (program) NeverWritten(ir.Symbol) bool       { return false }
func (program) Claims(string) []contract.Claim    { return nil }
func (program) Public() bool                      { return true }
func (program) Targets(ir.ID) ([]ir.Symbol, bool) { return nil, false }

// request aims at every access and call of the function f.
func request(t *testing.T, code string) search.Request {
	t.Helper()
	p := machinetest.Compile(t, clangtest.Newest(t), "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\nint t[16]; int unseen(void);\n"+code)
	req := search.Request{
		Func: p.Body("f"), Program: program{p},
		Never: func(*ir.Block) bool { return false }, AtEdge: func(*ir.Value, int, bool) bool { return false },
		Near: func(*ir.Value) bool { return false }, HasTail: func(*ir.Value) bool { return false },
	}
	for _, v := range req.Func.Values {
		if v.Flags&ir.Access != 0 || v.Op == ir.OpCall {
			req.Likely = append(req.Likely, v)
		}
	}
	return req
}

func TestFindsTheSmallestRun(t *testing.T) {
	for _, c := range []struct {
		name, code string
		args       []int64
		offset     int64 // of the fault in its object
	}{
		{"edge of a guard", "int f(unsigned k) { return k > 16 ? 0 : t[k]; }", []int64{16}, 64},
		{"guard that counts bytes", "int f(unsigned k) { return k < sizeof t ? t[k] : 0; }", []int64{16}, 64},
		{"input", "int f(void) { int c = getchar(); return c < 0 ? 0 : t[c]; }", nil, 64},
		{"long loop", "void f(void) { static char b[9000]; for (int i = 0; i <= 9000; i++) b[i] = 1; }", nil, 9000},
		{"whatever the size is", "void f(size_t n) { char *p = malloc(n); p[n] = 0; }", []int64{1}, 1},
		{"in a callee", "int at(int i) { return t[i]; } int f(void) { return at(-1); }", nil, -4},
		{"through memory", "struct s { int i; }; int f(void) { struct s a = {16}, b; memcpy(&b, &a, sizeof a); return t[b.i]; }", nil, 64},
		{"parsed input", `int f(void) { char l[8]; if (!fgets(l, 8, stdin)) return 0; int n = atoi(l); return n < 0 ? 0 : t[n]; }`, nil, 64},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			runs := search.Find(request(t, c.code))
			if len(runs) != 1 {
				t.Fatalf("%d runs, want 1", len(runs))
			}
			var args []int64
			for _, arg := range runs[0].Script.Args {
				args = append(args, arg.Bits)
			}
			if offset := runs[0].Fault.Pointer.Bits; !slices.Equal(args, c.args) || offset != c.offset {
				t.Errorf("the arguments %v lead to offset %d, want %v and %d", args, offset, c.args, c.offset)
			}
		})
	}
}

func TestFindsNoRunWithoutEvidence(t *testing.T) {
	for name, code := range map[string]string{
		"parameter":         "int f(int k) { return t[k]; }",
		"limit of a type":   "int f(unsigned char k) { return t[k]; }",
		"distant guard":     "int f(unsigned k) { return k < 1000 ? t[k] : 0; }",
		"field of a word":   "int f(unsigned k) { return t[k >> 8 & 31]; }",
		"error code":        "int f(void) { int k = unseen(); return k < 0 ? 0 : t[k - 1]; }",
		"sentinel":          "void f(const int *p) { for (int i = 0; p[i]; i++) t[i] = p[i]; }",
		"path is ruled out": "int f(int k) { int i = k ? 16 : 0; return k ? 0 : t[i]; }",
		"guard in a callee": "int ok(int i) { return i >= 0 && i < 16; } int f(void) { int c = getchar(); return ok(c) ? t[c] : 0; }",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if runs := search.Find(request(t, code)); len(runs) > 0 {
				t.Errorf("a run fails at offset %d", runs[0].Fault.Pointer.Bits)
			}
		})
	}
}

func TestDead(t *testing.T) {
	for code, want := range map[string]int{
		"void f(void) { int n = 32; while (n >= 12) n -= 12; if (n == 9) t[16] = 0; }":      1,
		"void f(void) { int n = 33; while (n >= 12) n -= 12; if (n == 9) t[16] = 0; }":      0,
		"void f(int k) { int late = 0; if (k > 5) late = 1; if (late) t[16] = 0; }":         0,
		"void f(void) { for (int i = 0; i < 5000; i++) if (i == 4000) t[16] = 0; }":         0,
		"void f(unsigned k) { if ((k * k ^ k >> 3) * 2654435761u == 77777777) t[16] = 0; }": 0,
	} {
		t.Run(code, func(t *testing.T) {
			t.Parallel()
			if dead := search.Dead(request(t, code)); len(dead) != want {
				t.Errorf("%d accesses are dead, want %d", len(dead), want)
			}
		})
	}
}

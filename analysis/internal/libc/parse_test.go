package libc

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestParse(t *testing.T) {
	n := func(n int64) *Expr { return &Expr{N: n} }
	of := func(op ExprOp, arg int64) *Expr { return &Expr{Op: op, N: arg} }
	op := func(op ExprOp, x, y *Expr) *Expr { return &Expr{Op: op, X: x, Y: y} }
	for line, want := range map[string]Model{
		"f()":                    {},
		"f(_, _, ...): noreturn": {Params: 2, NoReturn: true},
		"f(fd, buf, len): write buf[len] partial input; return -1..len input": {
			Params:  3,
			Buffers: []Buffer{{Arg: 1, Write: true, Size: of(Arg, 2), Partial: true, Content: Input}},
			Result:  Result{Min: n(-1), Max: of(Arg, 2), Input: true},
		},
		"f(d, s): wide; write d[?] at len(d) copy s length <= result; read s optional; return into d; disjoint": {
			Params: 2, Wide: true, Disjoint: true,
			Buffers: []Buffer{
				{Write: true, Offset: of(Len, 0), Content: Copied, From: 1, Length: of(Returned, 0), AtMost: true},
				{Arg: 1, Size: op(Add, of(Len, 1), n(1)), Optional: true},
			},
			Result: Result{Kind: Into, Min: n(0), Max: n(0)},
		},
		"f(p, int a, b): free p; keep b; return new[a - 1 - 2*min(b, 3)] copy p nullable": {
			Params: 3, Frees: []int{0}, Keeps: []int{2},
			Result: Result{
				Kind: New, Moves: true, Nullable: true,
				Size: op(Sub, op(Sub, of(SignedArg, 1), n(1)), op(Mul, n(2), op(Min, of(Arg, 2), n(3)))),
			},
		},
		"f(s, fmt, ap): vscanf fmt from s; return 0.. from s": {
			Params: 3, Format: &Format{Arg: 1, Scan: true, List: true}, Result: Result{Min: n(0), Parses: true},
		},
		"f(a, b, n): return order a b[n]": {Params: 3, Result: Result{Kind: Order, Other: 1, Size: of(Arg, 2)}},
		"f(_, flags): sets last; return 0..bits unless flags 32": {
			Params: 2, Sets: "last", Result: Result{Min: n(0), Max: of(Bits, 0), Unless: &Mask{Arg: 1, Bits: 32}},
		},
		"f(p, n): write *p[*n]; write p[word] implicit pointer *p[*n]; write n[word] lower; read **p[?]; success 0": {
			Params: 2, Success: n(0),
			Buffers: []Buffer{
				{Arg: Indirect, Write: true, Size: of(Loaded, 1)},
				{Write: true, Size: of(Word, 0), Implicit: true, Content: PointerInto, From: Indirect, Span: of(Loaded, 1)},
				{Arg: 1, Write: true, Size: of(Word, 0), Content: Lowered},
				{Arg: 2 * Indirect, Implicit: true},
			},
		},
		"f(p): keep p in log; uses a b; hooks c; changes x *y; return int 0..9 when p": {
			Params: 1, Keeps: []int{0}, KeptIn: "log", Uses: []string{"a", "b"}, Hooks: "c", Changes: []string{"x", "y"}, ChangesThrough: true,
			Result: Result{Signed: true, Min: n(0), Max: n(9), When: of(Arg, 0)},
		},
		"f(a, b): call a(b) or b(a)":          {Params: 2, Callback: &Callback{With: []int{1}, Or: &Callback{Arg: 1, With: []int{0}}}},
		"f(word, total): write word[total]":   {Params: 2, Buffers: []Buffer{{Write: true, Size: of(Arg, 1)}}},
		"f(_, int c): return if c in 48..57":  {Params: 2, Result: Result{Kind: Class, Arg: 1, Min: n(48), Max: n(57)}},
		"f(run, arg): call run(_, arg) later": {Params: 2, Callback: &Callback{With: []int{-1, 1}, Later: true}},
	} {
		want.Name = "f"
		got, err := Parse(line)
		if diff := cmp.Diff(&want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", line, err, diff)
		}
	}
}

func TestParseNamesTheMistake(t *testing.T) {
	for line, want := range map[string]string{
		"copy":                             "expected a name and its parameters",
		"void f(p)":                        "expected a name and its parameters",
		"f(char *p)":                       `expected ")", found "*"`,
		"f(p, p)":                          `two parameters are named "p"`,
		"f(p) free p":                      `expected ":"`,
		"f(p): frees p":                    `unknown clause "frees"`,
		"f(p, n): read q[n]":               `expected a parameter (p, n), found "q"`,
		"f(p, n): read p[m]":               `found "m"`,
		"f(p, n): read p[n":                `expected "]" at the end`,
		"f(p): write p":                    `expected "["`,
		"f(p): read p zero":                `found "zero"`,
		"f(p): return 0; return 1":         "more than one return clause",
		"f(p): return into p random":       `found "random"`,
		"f(p): return 0.. random":          "both ends",
		"f(p): return result":              `cannot use "result"`,
		"f(p): write p[formatted]":         "needs a printf",
		"f(p): read p; disjoint":           "needs a read and a write",
		"f(p): return 0..total":            "needs a scatter or gather",
		"f(p, n): scatter p[n]":            "needs a write of its buffers",
		"f(p): uses":                       "expected the name of a state",
		"f(): return 99999999999999999999": "expected a number",
	} {
		if _, err := Parse(line); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: the error is %v, want one with %s", line, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, name := range []string{"strncat", "getline", "bsearch", "sscanf", "realloc"} {
		f.Add(name + "(" + index()[name][0])
	}
	f.Fuzz(func(t *testing.T, line string) {
		m, err := Parse(line)
		if err != nil {
			return
		}
		for _, b := range m.Buffers {
			if b.Arg%Indirect >= m.Params || b.From%Indirect >= m.Params {
				t.Errorf("%+v names an argument past the %d of the model", b, m.Params)
			}
		}
	})
}

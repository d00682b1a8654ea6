package lower_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/front/lower"
	"fencepost/analysis/internal/ir"
	"fencepost/internal/testonly/clangtest"
)

// listingCases pairs a definition of f with patterns that its listing must
// match, or must not if they start with "!". In them, % stands for any value.
var listingCases = [][]string{
	{"int f(unsigned n) { int s = 0; for (unsigned i = 0; i < n; i++) s += i; return s; }",
		`param #0 unsigned \(n\)`, `phi 0 % unsigned \(i\)`, `phi 0 % \(s\)`, `sigma % \[0\] negated`, "in loop", "!alloca|load|store"},
	{"int f(int c) { int x; if (c) x = 1; return x; }", "phi (undef 1|1 undef)"},
	{"int f(int c) { int dead = 0; if (c) dead = 1; return c; }", "!phi"},
	{"void f(int c) { while (c--) { int x; if (c) x = 1; use(x); } }", `!(?s)phi[^\n]*\(x\).*phi[^\n]*\(x\)`},
	{"int f(void) { volatile int v = 1; int taken; use(&taken); return v; }", `alloca size=4 \(v\)`, `alloca size=4 \(taken\)`, "load % size=4 volatile"},
	{"int f(int fixed, int moving) { if (setjmp(0)) return moving; moving++; return fixed; }", `alloca size=4 \(moving\)`, `!alloca size=4 \(fixed\)`, "returns-twice"},
	{"int f(int n) { switch (n) { case 3: case -1: return 1; case 2: default: return 0; } }", `sigma % \[-1 3\]\n`, `sigma % \[-1 (2 )?3\] negated`},
	{"void f(int n) { char v[n]; use(v); }", `alloca % size=1 \(v\)`},
	{"void f(int a[static 4], _Bool b) { stop(); }", `param #0 size=16 \(a\)`, `param #1 unsigned \(b\)`, "call @stop noreturn"},
	{"long f(struct big b) { return b.a[0]; }", `param #0 size=40 by-value \(b\)`},
	{"struct pair f(void) { return get(); }", "ptr = result % #0", "i64 = result % #1", "return % %"},
	{"int f(void) { return old(1, 2); }", "call @old 1 2"},
	{"long f(char *a, char *b) { return a - b; }", "sub % % difference"},
	{"int f(struct count *c, unsigned char *p) { return c->n + p[1] + size(); }", "load % size=4 access unsigned", "load % size=1 access unsigned", "call @size unsigned"},
	{"int f(unsigned a) { return __builtin_add_overflow(a, 1u, &a); }", "= add % 1\n", "cmp ult", "!call"},
	{"int f(int a) { if (__builtin_expect(a, 0)) return __builtin_bswap32(a); return 0; }", "call @llvm.bswap %", "!expect"},
	{"char *f(char **p, char *q) { return __atomic_exchange_n(p, q, 5); }", "load % size=8 volatile\n", "opaque % %", "store % % size=8 volatile access"},
	{"int f(int *p) { return __atomic_load_n(p, __ATOMIC_ACQUIRE); }", "clobber"},
	{"int f(int *p) { return __atomic_fetch_add(p, 1, __ATOMIC_RELAXED); }", "!clobber"},
	{"long f(char *p) { return ((__int128)(long)p + 1) >> 1; }", "other = opaque %", "i64 = opaque %"},
	{"void f(int a, int b) { while (a > 0 && (b > 1 || b < -1)) use(); }", "!phi"},
	{"void f(int a, int b) { do use(); while (!(a > 0 || b > 1)); if (__builtin_expect(!!(a && b), 0)) use(); }", "!phi"},
	{"int f(int a, int b) { return (a && b) ?: 7; }", "phi 0 %", "phi % 7"},
	{"void f(int *p) { return; unused: *p = 1; }", "branch 0", "store % 1 size=4 access"},
}

func TestListings(t *testing.T) {
	code := `struct pair { char *p; long n; }; struct big { long a[5]; }; struct count { unsigned n; };
void use(); int old(); int setjmp(void *); _Noreturn void stop(void); struct pair get(void); unsigned size(void) { return 1; }
`
	for i, c := range listingCases {
		code += strings.Replace(c[0], "f(", fmt.Sprintf("f%d(", i), 1) + "\n"
	}
	clangtest.Each(t, func(t *testing.T, clang string) {
		u := compile(t, clang, code, "--target=x86_64-linux-gnu")
		for i, c := range listingCases {
			got := u.function(t, fmt.Sprint("f", i)).String()
			for _, pattern := range c[1:] {
				pattern, absent := strings.CutPrefix(pattern, "!")
				if regexp.MustCompile(strings.ReplaceAll(pattern, "%", `v\d+`)).MatchString(got) == absent {
					t.Errorf("%s\nmatching %q gave %v in\n%s", c[0], pattern, absent, got)
				}
			}
		}
	})
}

func TestPositions(t *testing.T) {
	const code = `int table[4];
int f(int *p, int n) {
  int i = n + 1;
  switch (i) {
  case 1: return p[i];
  }
#line 70 "grammar.y"
  return i < 3;
}
`
	clangtest.Each(t, func(t *testing.T, clang string) {
		u := compile(t, clang, code)
		f := u.find(t, "f")
		fn := u.lowered(t, f)
		at := func(pos llvm.Pos) string {
			return fmt.Sprintf("%s:%d:%d", filepath.Base(pos.File), pos.Line, pos.Column)
		}
		got := []string{"f " + at(f.DeclPos()), "table " + at(u.GlobalPos("table"))}
		for _, v := range fn.Values {
			if slices.Contains([]ir.Op{ir.OpParam, ir.OpAdd, ir.OpSwitch, ir.OpLoad, ir.OpCmp}, v.Op) {
				got = append(got, fmt.Sprint(v.Op, " ", at(f.Pos(v.Loc))))
			}
		}
		for _, use := range fn.Uses {
			got = append(got, fmt.Sprint(use.Var.Name, " ", use.Var.Type.Name, " ", use.Write, " ", use.Value.Op, " ", at(f.Pos(use.Loc))))
		}
		want := []string{
			"f test.c:2:0", "table test.c:1:0",
			"param test.c:2:12", "param test.c:2:19", "add test.c:3:13", "switch test.c:4:3", "load test.c:5:18", "cmp grammar.y:70:12",
			"p int * true param test.c:2:12", "n int true param test.c:2:19", "n int false param test.c:3:11",
			"i int true add test.c:3:7", "i int false add test.c:4:11", "p int * false param test.c:5:18",
			"i int false add test.c:5:20", "i int false add grammar.y:70:10",
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Error(diff)
		}
		if !filepath.IsAbs(f.DeclPos().File) {
			t.Errorf("%s is not absolute", f.DeclPos().File)
		}
	})
}

const handWritten = `target triple = "x86_64-linux-gnu"
define i32 @f(ptr %p) {
entry:
  %x = alloca i32
  %new = frobnicate fast ptr %x, ptr %p
  %sum = add i32 %new, 1
  %odd = icmp eq i32 %sum, 1
  br i1 %odd, label %one, label %two
one:
  ret i32 %sum
two:
  ret i32 2
}
!llvm.ident = !{}
`

func TestUnknownInstructionCostsOnlyPrecision(t *testing.T) {
	fn, err := lower.Func(load(t, []byte(handWritten)).Funcs[0], nil)
	if err != nil {
		t.Fatal(err)
	}
	if err := ir.Verify(fn); err != nil {
		t.Error(err)
	}
	want := regexp.MustCompile(`(?s)v1 ptr = alloca.*v2 other = clobber v1 v0\n  v3 i32 = opaque v2.*= phi v\d+ 2\n  return`)
	if fn.Unknown != 1 || !want.MatchString(fn.String()) {
		t.Errorf("%d unknown instructions in\n%v", fn.Unknown, fn)
	}
}

func TestMalformedFunction(t *testing.T) {
	for _, c := range [][3]string{
		{"label %two", "label %three", "a label is not defined"},
		{"ret i32 2", "yield i32 2", "ends in no known way"},
		{"(ptr %p)", "(pointer %p)", "expected a type"},
	} {
		f := load(t, []byte(strings.Replace(handWritten, c[0], c[1], 1))).Funcs[0]
		if _, err := lower.Func(f, nil); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %q the error is %v, want %q", c[1], err, c[2])
		}
	}
}

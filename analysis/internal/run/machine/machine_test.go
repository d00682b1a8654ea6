package machine_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/machine"
	"fencepost/analysis/internal/run/machine/machinetest"
	"fencepost/analysis/internal/run/script"
	"fencepost/internal/testonly/clangtest"
)

// bare declares what the examples need without the headers of a target.
const bare = `#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
void *malloc(size_t), *calloc(size_t, size_t), *realloc(void *, size_t), free(void *), *memcpy(void *, const void *, size_t);
void *memset(void *, int, size_t); size_t strlen(const char *); int snprintf(char *, size_t, const char *, ...);
int unseen(); void keep(void *);
struct rec { char name[4]; int32_t n; char tail[4]; };
struct old { int32_t n; char data[1]; };
struct pair { char *p; long n; };
`

// portable ends in the same way on every target.
var portable = []example{
	ex("long s = 0; for (int i = 1; i <= 10; i++) s += i; return s;", "55"),
	ex("int a = 1, b = 2; for (int i = 0; i < 3; i++) { int t = a; a = b; b = t; } return a * 10 + b;", "21"),
	ex("int n = 7; switch (n) { case 1: return 1; case 7: case 9: n++; default: return n; }", "8"),
	ex("int32_t a = -7, b = 2; return a / b * 100 + a % b * 10 + (a >> 1);", "-314"),
	ex("uint8_t a = 200; int8_t b = a; return a + b;", "144"),
	ex("float x = 2.5f; double y = x * 3 - 1; return y > 6 ? (long)(y * 2) : 0;", "13"),
	ex("static const float t[] = {0.5f, 1.5f}; int i = 1; return t[i] * 4;", "6"),
	ex("int g@(int n) { return n < 2 ? 1 : n * g@(n - 1); } long f@(void) { int (*p)(int) = g@; return p(5); }", "120"),
	ex(`struct pair g@(struct pair a) { a.n++; return a; }
		long f@(void) { struct pair a = {"xyz", 1}, b = g@(a); return a.n * 1000 + b.p[b.n]; }`, "1122"),
	ex(`struct big@ { long a[9]; }; long g@(struct big@ b) { return ++b.a[8]; }
		long f@(void) { struct big@ b = {{0}}; return g@(b) + g@(b) + b.a[8]; }`, "2"),
	ex(`char s@[] = "abc"; struct pair t@[] = {{s@ + 1, 1}}; long f@(void) { return t@[0].p[t@[0].n]; }`, "99"),
	ex("struct { unsigned a : 3; int b : 4; } s = {9, -2}; s.a += 2; return s.a * 10 + s.b;", "28"),
	ex(`char s[16]; return snprintf(s, sizeof s, "%d|%ld|%s", -5, 70000L, "ab") * 100 + strlen(s);`, "1111"),

	// Pointers keep their objects.
	ex("char a[4], *p = a, *q; memcpy(&q, &p, sizeof p); return q[4];", "overrun 1@4"),
	ex("char a[4], *p = a, *q; for (size_t i = 0; i < sizeof p; i++) ((char *)&q)[i] = ((char *)&p)[i]; return q[4];", "overrun 1@4"),
	ex("char a[20]; return *(char *)(((uintptr_t)a + 17 + 15) & ~(uintptr_t)15);", "overrun 1@32"),
	ex("char a[4]; uintptr_t tagged = (uintptr_t)a | 1; return ((char *)(tagged ^ 1))[-1];", "overrun 1@-1 below"),
	ex("char a[4], b[4]; return (a == b) + ((uintptr_t)a & 15) + (a + 3 - a);", "3"),
	ex("char *a = malloc(4), *p = a + 1; *p = 9; char *b = realloc(a, 8); p += b - a; return *p;", "9"),
	ex("long n = 0; for (int i = 0; i < 5000; i++) { char *p = malloc(64); n += p != 0; free(p); } return n;", "5000"),

	// Limits.
	ex("int32_t a[4]; int i = 4; a[i] = 0; return 0;", "overrun write 4@16 subscript"),
	ex("char a[3][4]; int i = 4; return a[1][i];", "overrun 1@8 subscript"),
	ex("char a[3][4]; int i = -1; return a[1][i];", "overrun 1@3 subscript below"),
	ex("char a[3][4] = {0}, *p = a[0]; return p[11];", "0"),
	ex("struct rec r; char *p = r.name; return p[4];", "overrun 1@4 member"),
	ex("struct rec r = {.n = 5}; char *p = r.tail; return ((struct rec *)(p - offsetof(struct rec, tail)))->n;", "5"),
	ex("struct rec *r = malloc(sizeof *r + 4); int i = 7; return r->tail[i];", "0"),
	ex("struct rec *r = malloc(sizeof *r + 4); int i = 8; return r->tail[i];", "overrun 1@16"),
	ex("long f@(struct rec *r) { int i = 4; return r->tail[i]; }", "overrun 1@12 subscript", object(script.Object{Size: -1})),
	ex("long f@(struct old *r) { return r->data[40]; }", "0", object(script.Object{Size: -1})),
	ex("struct { struct rec all[2]; char rest[40]; } s; struct rec *p = s.all; return p[2].name[0];", "overrun 1@24 member"),
	ex("struct rec *p = malloc(8), r = *p; return 0;", "overrun #1 12@0"),
	ex("extern char t@[10]; char *p = t@; return p[10];", "overrun 1@10"),
	ex("extern char end@[1]; char *p = end@; return p[10];", "0"),
	ex("char a[4]; memset(a + 9, 0, 0); return 1;", "1"),
	ex("int n = 3; char a[n]; return a[3];", "overrun 1@3"),
	ex("int n = 3; char a[n]; return *(int32_t *)a;", "overrun 4@0"),
	ex("char *p = malloc(4); free(p); return *p;", "dangling 1@0"),
	ex("char *p = malloc(4); realloc(p, 4); return *p;", "dangling 1@0"),
	ex("char *g@(void) { char a[4], *p = a; return p; } long f@(void) { return *g@(); }", "dangling 1@0"),
	ex("void g@(char a[static 8]) {} long f@(void) { char a[7]; g@(a); return 0; }", "overrun #0 8@0 promised"),
	ex("return malloc(SIZE_MAX / 2 + 1) == 0;", "1"),

	// Other ends.
	ex("struct rec *r = 0; return r->n;", "it went through a null pointer"),
	ex("char *p = 0; return p[5000];", "it went through a null pointer"),
	ex("int n = 0; return 1 / n;", "it divided by zero"),
	ex("int n = 70; return 1 << n;", "it shifted by the width or more"),
	ex("float x = 1e30f; return x;", "it converted a float that is out of range"),
	ex("__builtin_unreachable();", "it reached unreachable code"),
	ex("for (;;) {}", "it reached the limit of steps"),
	ex("long f@(void) { return f@(); }", "it overflowed the stack"),
	ex(`char *p = "abc"; *p = 0; return 0;`, "it wrote to constant memory"),
	ex("char *p = malloc(4); free(p); free(p); return 0;", "it freed what is no block of the heap"),
	ex("volatile char *p = (char *)0x7000; *p = 1; return *p;", "9", answer("load", gives(9))),
}

// variadic needs a target on which clang spells out va_arg.
var variadic = []example{
	ex(`long g@(int n, ...) { va_list ap, aq; va_start(ap, n); int a = va_arg(ap, int); va_copy(aq, ap); double x = va_arg(ap, double);
			char *s = va_arg(ap, char *); long long b = va_arg(ap, long long); return a + x + s[1] + (b >> 32) + va_arg(aq, double); }
		long f@(void) { return g@(0, 1, 10.0, "ab", 1000LL << 32); }`, "1119"),
}

func TestTargets(t *testing.T) {
	for _, target := range []string{"x86_64-linux-gnu", "aarch64-linux-gnu", "i386-linux-gnu", "armv7-none-eabi", "powerpc64-linux-gnu"} {
		t.Run(target, func(t *testing.T) {
			play(t, bare, slices.Concat(portable, variadic), "-ffreestanding", "--target="+target)
		})
	}
	t.Run("avr", func(t *testing.T) {
		play(t, bare, append([]example{
			ex("unsigned n = 65535; return n + 2;", "1"),
			ex("return *(volatile char *)0x25;", "3", answer("load", gives(3))),
		}, portable...), "-ffreestanding", "--target=avr", "-mmcu=atmega328p")
	})
}

func TestByteOrder(t *testing.T) {
	const code = "static int32_t g = 0x01020304; int16_t n = 0x0506; return *(char *)&g * 10 + *(char *)&n;"
	play(t, bare, []example{ex(code, "46")}, "-ffreestanding", "--target=i386-linux-gnu")
	play(t, bare, []example{ex(code, "15")}, "-ffreestanding", "--target=powerpc-linux-gnu")
}

func TestCountedBy(t *testing.T) {
	const header = bare + `#if !__has_attribute(counted_by)
#define counted_by(n) unused
#endif
struct list { int n; short a[] __attribute__((counted_by(n))); };`
	play(t, header, []example{
		ex("struct list *l = malloc(99); l->n = 3; return l->a[2];", "0"),
		ex("struct list *l = malloc(99); l->n = 3; return l->a[3];", "overrun 2@10 member"),
	})
}

func wraps(op, at string) edit {
	return func(p *machinetest.Program, s *script.Script) {
		s.Goal = script.Goal{Site: site(p, s, at), Wraps: site(p, s, op).At}
	}
}

func TestScripts(t *testing.T) {
	huge := script.Contents{{Offset: -1 << 40, Count: 1 << 50, Stride: 2, Bytes: "a"}, {Offset: -4, Count: 1, Bytes: "b"}}
	play(t, bare, []example{
		ex("long f@(char *p) { return p[-6] + p[-5] + p[-4] + p[1L << 45]; }", "292", object(script.Object{Size: -1, Contents: huge})),
		ex("char *p = calloc(1, 1L << 32); memset(p, 7, 1L << 31); p = realloc(p, 1L << 33); return p[5] + p[1L << 31] + p[1L << 32];", "7"),
		ex("long f@(char **p) { return p[2][3]; }", "overrun 1@4", object(script.Object{Size: 24, Contents: script.Contents{
			{Count: 3, Stride: 8, Pointer: script.Value{Object: 2, Bits: 1}},
		}}), object(script.Object{Size: 4})),
		ex("long f@(char *p, char *q) { *q = 1; return q - p + p[16]; }", "16",
			object(script.Object{Size: -1, Address: 0x5000}), object(script.Object{Size: -1, Address: 0x5010})),
		ex("long f@(char *p) { char a[4]; return p == a; }", "0", object(script.Object{Size: 4, Address: 0x1000_0000_0000})),
		ex("long f@(int (*g)(void)) { return g(); }", "4", object(script.Object{Size: -1}), answer("call", gives(4))),
		ex("int g@[2] = {1, 2}; long f@(void) { return g@[0] + g@[1]; }", "5", func(_ *machinetest.Program, s *script.Script) {
			s.Globals = []script.Global{{Symbol: "g" + s.Func[1:], Contents: text("\x05")}}
		}),
		ex("long n = 0; for (int i = 0; i < 5; i++) n = n * 10 + unseen(); return n;", "11233",
			answer("unseen", script.Answer{Times: 2, Results: []script.Value{{Bits: 1}}}, gives(2), gives(3))),
		ex("char a[4] = {1, 1, 1, 1}, *p = a; unseen(&p); return a[0] + a[1] + a[2] + a[3];", "11",
			answer("unseen", gives(0, script.Write{Arg: 1 << 16, Offset: 1, Size: 2, Contents: script.Contents{{Offset: 2, Count: 1, Bytes: "\x09"}}}))),
		ex("struct pair g@(void); long f@(void) { return g@().n; }", "6", answer("call", script.Answer{Results: []script.Value{{}, {Bits: 6}}})),
		ex("int g@(void) { return 1; } long f@(void) { return g@(); }", "2", answer("call", gives(2)), func(p *machinetest.Program, s *script.Script) {
			s.Unseen = p.Sites(s.Func, "call")
		}),
		ex("int n; return n + n;", "6", answer("undef", gives(3), gives(4))),
		ex("char a[4]; return a[1];", "98", answer("alloca", script.Answer{Contents: text("ab")})),
		ex("long double x = unseen(), y[1] = {x}; return y[0];", "0"),

		ex("struct rec r = {.n = 1}; char *p = r.name; *(int32_t *)(p + 2) = -1; return r.n * 1000 + *(int32_t *)(p + 3);", "1255", passing("store"), passing("load")),
		ex("char a[3][2] = {0}; int i = 2; a[1][i] = 1; return a[2][0];", "0", passing("store")),

		ex("long f@(unsigned n) { keep(malloc(n * 8)); return 0; }", "wrap of mul", numbers(1<<29), wraps("mul", "malloc")),
		ex("long f@(unsigned n) { keep(malloc(n * 8)); return 0; }", "0", numbers(1<<29-1), wraps("mul", "malloc")),
		ex("long f@(int n) { keep(malloc(n + 1)); return 0; }", "wrap of add", numbers(1<<31-1), wraps("add", "malloc")),
		ex("long f@(unsigned n) { keep(malloc(n + -1)); return 0; }", "0", numbers(0), wraps("add", "malloc")),
		ex("long f@(int n) { keep(malloc((uint16_t)n)); return 0; }", "wrap of trunc", numbers(1<<16), wraps("trunc", "malloc")),
		ex("long f@(int n) { keep(malloc((uint16_t)n)); return 0; }", "0", numbers(1<<16-1), wraps("trunc", "malloc")),
	})
}

func TestLaterStart(t *testing.T) {
	start := func(p *machinetest.Program, s *script.Script) {
		s.Start = p.Bodies[s.Func].Loops[0].Header.Index
		s.Given = []script.Given{{ID: site(p, s, "unseen").At, Value: script.Value{Bits: 5}}, {ID: site(p, s, "phi").At, Value: script.Value{Bits: 1 << 20}}}
		s.Prelude = []ir.ID{site(p, s, "sext").At, site(p, s, "malloc").At}
	}
	play(t, bare, []example{ex("char *p = malloc(unseen()); for (int i = 0;; i++) p[i >> 18] = 0;", "it reached the limit of steps", start),
		ex("char *p = malloc(unseen()); for (int i = 0;; i += 1 << 18) p[i >> 18] = 0;", "overrun write 1@5", start)})
}

func TestTraceLeadsToInput(t *testing.T) {
	p := machinetest.Compile(t, clangtest.Newest(t), `#include <string.h>
		#include <unistd.h>
		int unseen(void);
		static int twice(int n) { return 2 * n; }
		int f(void) {
			char in[2], copy[2], table[8];
			int other = unseen();
			read(0, in, 2);
			memcpy(copy, in, 2);
			int i = other ? 0 : twice(copy[1]);
			return table[i];
		}`)
	s := &script.Script{Func: "f"}
	answer("read", gives(2, writes(1, "\x00\x04")))(p, s)
	o := machine.Play(p, s, limit)
	if o.Fault == nil || o.Fault.Subscript == nil {
		t.Fatal(o.Why)
	}
	var lines, inputs []int
	var visit func(e *machine.Event)
	visit = func(e *machine.Event) {
		line := p.Line(e.Frame.Func, e.Instr)
		if e.Instr.Op != ir.OpPhi && e.Instr.Op != ir.OpAlloca {
			lines = append(lines, line)
		}
		if e.Input {
			inputs = append(inputs, line)
		}
		for _, source := range slices.Concat(e.Args, e.From) {
			if source != nil {
				visit(source)
			}
		}
	}
	visit(o.Fault.Subscript)
	slices.Sort(lines)
	slices.Sort(inputs)
	if lines, inputs = slices.Compact(lines), slices.Compact(inputs); !slices.Equal(lines, []int{4, 8, 9, 10, 11}) || !slices.Equal(inputs, []int{8, 9}) {
		t.Errorf("the slice has the lines %v, with input on %v", lines, inputs)
	}
	if len(o.Tests) != 1 || o.Tests[0].Taken != 1 || !o.Tests[0].Args[0].Args[0].Given {
		t.Errorf("the tests are %v", o.Tests)
	}
}

// A wrong script must end its run, not the analysis.
func TestEveryModelTakesAnyArguments(t *testing.T) {
	tables, err := filepath.Glob("../../libc/models/*.txt")
	if err != nil {
		t.Fatal(err)
	}
	var code strings.Builder
	seen := map[string]bool{}
	for _, table := range tables {
		data, err := os.ReadFile(table)
		if err != nil {
			t.Fatal(err)
		}
		for line := range strings.Lines(strings.ReplaceAll(string(data), "\n ", " ")) {
			names, _, _ := strings.Cut(line, "(")
			for name := range strings.FieldsSeq(names) {
				if line[0] != '#' && !strings.Contains(name, ".") && !seen[name] {
					seen[name] = true
					fmt.Fprintf(&code, "long the_%[1]s() __asm__(\"%[1]s\");\n"+
						"long call_%[1]s(long a, long b, long c, long d, long e, long f, long g) { return the_%[1]s(a, b, c, d, e, f, g); }\n"+
						"long bare_%[1]s(long a) { return the_%[1]s(a); }\n", name)
				}
			}
		}
	}
	p := machinetest.Compile(t, clangtest.Newest(t), code.String())
	random := rand.New(rand.NewPCG(1, 1))
	number := func() int64 {
		return []int64{0, 0, 1, 2, 3, 8, -1, 1 << 40, math.MaxInt64, math.MinInt64}[random.IntN(10)]
	}
	value := func() script.Value {
		if random.IntN(2) == 0 {
			return script.Value{Bits: number()}
		}
		return script.Value{Object: 1 + random.Int32N(3), Bits: number() * random.Int64N(2)}
	}
	ends := map[bool]int{}
	for _, name := range slices.Sorted(maps.Keys(p.Bodies)) {
		for range 40 {
			pieces := script.Contents{{Offset: number(), Count: number(), Stride: number(), Pointer: value()}}
			s := &script.Script{Func: name, Objects: []script.Object{
				{Size: 16, Contents: text([]string{"%s%n", "%*.*d%c", "12 %[^]", "%ms%5c%lf"}[random.IntN(4)])}, {Size: -1, Contents: pieces}, {Size: number(), Address: number()},
			}}
			for range 7 {
				s.Args = append(s.Args, value())
			}
			a := script.Answer{Results: []script.Value{value()}, Size: number(), Contents: pieces}
			for range random.IntN(2) {
				a.Writes = append(a.Writes, script.Write{Arg: random.IntN(4), Offset: number(), Size: number(), Contents: pieces})
			}
			if answer("call", a)(p, s); random.IntN(2) == 0 {
				passing("call")(p, s)
			}
			o := machine.Play(p, s, 200)
			if ends[o.Fault != nil]++; o.Why == "" || o.Steps > 200 {
				t.Errorf("%s ends after %d steps with %q", name, o.Steps, o.Why)
			}
		}
	}
	if ends[true] == 0 || ends[false] == 0 {
		t.Errorf("%d runs fail and %d do not", ends[true], ends[false])
	}
}

func BenchmarkPlay(b *testing.B) {
	p := machinetest.Compile(b, clangtest.Newest(b), "int a[999]; void f(void) { for (unsigned i = 0;; i++) a[i % 999] += i; }")
	for b.Loop() {
		machine.Play(p, &script.Script{Func: "f"}, 1_000_000)
	}
}

package lower_test

import (
	"fmt"
	"strings"
	"testing"

	"fencepost/analysis/internal/ir"
	"fencepost/internal/testonly/clangtest"
)

const declarations = `
struct pair { char *p; long n; };
struct big { long a[5]; };
struct hack { int n; char data[1]; };
struct record {
  char name[8]; int n; int m[2][3]; unsigned bit : 3, more : 4;
  union { char bytes[4]; long word; } u;
  struct hack inner;
  struct { int x; char anonymous[2]; };
  struct hack last;
} g, gs[3];
struct flexible { char tag; unsigned short count; int items[] __attribute__((counted_by(count))); };
struct variant { int kind; union { char small[4], full[8]; long word; }; };
struct unseen { char first[4]; int n; char second[4]; };
extern struct unseen elsewhere;
extern int open_ended[];
int tab[4][3], list[100] = {1, 2}, scalar;
__attribute__((weak)) int replaceable[2];
_Thread_local struct record own;
enum { two = 2 };
#define WHOLE ((char *)&g)
#define CLEAR(field) use(&g, field)
void use(void *, ...);
void by_value(struct pair, ...);
void by_memory(struct big);
struct big make(void);
struct record rebuild(char *);
`

// accessCases pairs a statement with its accesses, and with the pointers that
// it passes to use. An address is its root and its steps: .member, with + if it is
// trailing; [index/length]; and <index*size> for pointer arithmetic. Where versions
// of clang differ, | separates the alternatives.
var accessCases = [][2]string{
	// Variables and their fields are no accesses.
	{"struct record l; l.n = scalar; g.n = l.n; g.bit = l.more; l = g; g.u.word = 1;", ""},
	{"int a[4] = {i, i}, z[40] = {0}, few[40] = {1, 2}; char s[9] = \"x\"; struct record l = {\"x\", i};", ""},
	{"struct pair l = {0}; by_value(l); by_memory(make()); l = (struct pair){p, i};", ""},
	{"__builtin_va_list ap; __builtin_va_start(ap, r); i = __builtin_va_arg(ap, struct big).a[0] ? 0 : __builtin_va_arg(ap, int);", "read ?.a+[0/5]"},
	{"__builtin_va_list ap; __builtin_va_start(ap, r); *__builtin_va_arg(ap, int *) = 1;", "write ?"},
	{"g = rebuild(g.name);", ""},

	// Pointers.
	{"*p = p[i];", "read p<i*1>; write p"},
	{"int x, *q = &x; *q = 1;", "write x"},
	{"r->n++;", "read r.n; write r.n"},
	{"r->bit = 1;", "write r."},
	{"r->bit += 1;", "read r.; write r."},
	{"*r = r[1];", "write r; read r<1*72>"},
	{"by_memory(*(struct big *)p);", "read p"},
	{"*(long long *)&i = 0;", "write i"},
	{"__atomic_fetch_add(p, 1, 0);", "write p"},
	{"char a[4]; __builtin_memcpy(a, &scalar, i);", "write a[0/4]; read scalar"},
	{"__builtin_memset(g.name, 0, 9);", "write g.name[0/8]"},
	{"return; label: p[1] = 0;", "write p<1*1>"},

	// Local arrays and members.
	{"int a[4]; *a = a[0];", "read a[0/4]; write a[0/4]"},
	{"int v[i]; v[1] = 0;", "write v<1*4>"},
	{"r->m[1][i] = 0;", "write r.m[1/2][i/3]"},
	{"r->u.bytes[i] = 0;", "write r.u[i/4]"},
	{"r->anonymous[i] = 0;", "write r..anonymous[i/2]"},
	{"r->inner.data[i] = r->last.data[i];", "read r.last.data+[i/1]; write r.inner.data[i/1]"},
	{"((struct hack *)r->name)->data[i] = 0;", "write r.name[0/8].data+[i/1]"},
	{"((struct variant *)p)->small[i] = 0;", "write p.[i/4]"},
	{"((struct variant *)p)->full[i] = 0;", "write p.<i*1>"},
	{"((struct flexible *)p)->items[i] = 0;", "write p.items+{unsigned 2 at 2}<i*4>"},

	// Constant addresses, which clang folds.
	{"list[0] = list[100];", "read list[100/100]; write list[0/100]"},
	{"*list = *(list + 101);", "read list[101/100]; write list[0/100]|read list[0/100]<101*4>; write list[0/100]"},
	{"tab[1][3] = tab[0][0];", "read tab[0/4][0/3]; write tab[1/4][3/3]"},
	{"tab[two][-1] += 1;", "read tab[2/4][-1/3]; write tab[2/4][-1/3]"},
	{"tab[0][i] = 0;", "write tab[0/4][i/3]"},
	{"g.name[0] = *g.name;", "read g.name[0/8]; write g.name[0/8]"},
	{"g.name[i] = g.name[9];", "read g.name[9/8]; write g.name[i/8]"},
	{"*(g.name + 9) = 0;", "write g.name[0/8]<9*1>"},
	{"gs[0].name[i] = gs[1].m[0][0];", "read gs[1/3].m[0/2][0/3]; write gs[0/3].name[i/8]"},
	{"gs[0] = g;", "write gs[0/3]"},
	{"g.u.bytes[0] = g.u.bytes[5];", "read g.u[5/4]; write g.u[0/4]"},
	{"((char *)&g)[9] = 0;", "write g<9*1>"},
	{"((struct hack *)list)->n = 0;", "write list[0/100]"},
	{"open_ended[7] = replaceable[3];", "read replaceable<3*4>; write open_ended<7*4>"},
	{"own.name[0] = own.n;", "write own.name[0/8]"},
	{"i = \"abc\"[1] + \"abc\"[i];", "read literal[1/4]; read literal[i/4]"},

	// Only the text tells these apart.
	{"use(g.name, &g, &g.name, g.m, g.m[0], &g.m[1][0]);", "pass g.name[0/8] g g.name g.m[0/2] g.m[0/2][0/3] g.m[1/2][0/3]"},
	{"use(tab, tab[0], &tab[0], &tab[0][3]);", "pass tab[0/4] tab[0/4][0/3] tab[0/4] tab[0/4][3/3]"},
	{"use(gs, gs[0].name, g.anonymous);", "pass gs[0/3] gs[0/3].name[0/8] g..anonymous[0/2]"},
	{"char *a = g.name, *b; b = (char *)&g; use(a, b, g.name + i, (char *)&g + 9);", "pass g.name[0/8] g g.name[0/8]<i*1> g<9*1>"},
	{"use(elsewhere.first, &elsewhere, elsewhere.second);", "pass elsewhere.[0/4] elsewhere elsewhere.+[0/4]"},
	{"use(WHOLE, g.name);", "pass g(or 8) g.name[0/8]"},
	{"CLEAR(g.name);", "pass g(or 8) g(or 8)"},
	{"use(0, (struct pair){0}, &g, g.name);", "pass ? g(or 8) g(or 8)"},
}

func TestAccesses(t *testing.T) {
	code := declarations
	for i, c := range accessCases {
		code += fmt.Sprintf("void f%d(char *p, int i, struct record *r, ...) {\n  %s\n}\n", i, c[0])
	}
	clangtest.Each(t, func(t *testing.T, clang string) {
		u := compile(t, clang, code, "--target=x86_64-linux-gnu")
		for i, c := range accessCases {
			got := accesses(u.function(t, fmt.Sprint("f", i)))
			if !strings.Contains("|"+c[1]+"|", "|"+got+"|") {
				t.Errorf("%s\n got: %s\nwant: %s", c[0], got, c[1])
			}
		}
	})
}

func accesses(fn *ir.Func) string {
	var list []string
	for _, v := range fn.Values {
		switch {
		case v.Flags&ir.Access != 0 && v.Op == ir.OpLoad:
			list = append(list, "read "+address(v.Args[0]))
		case v.Flags&ir.Access != 0:
			list = append(list, "write "+address(v.Args[0]))
		case v.Op == ir.OpCall && v.Callee.Name == "use":
			passed := "pass"
			for _, a := range v.Args[1:] {
				if a.Type.Kind == ir.Ptr && a.Op != ir.OpNull {
					passed += " " + address(a)
				}
			}
			list = append(list, passed)
		}
		if v.Flags&ir.SourceAccess != 0 {
			list = append(list, "read "+address(v.Args[1]))
		}
	}
	return strings.Join(list, "; ")
}

func address(v *ir.Value) string {
	switch {
	case v.Op == ir.OpField:
		s := address(v.Args[0]) + "." + v.Member.Name
		if v.Member.Trailing {
			s += "+"
		}
		if c := v.Member.CountedBy; c != nil && c.Unsigned {
			s += fmt.Sprintf("{unsigned %d at %d}", c.Size, c.Offset)
		}
		return s
	case v.Flags&ir.MayBeMember != 0:
		return fmt.Sprintf("%s(or %d)", address(v.Args[0]), v.Size)
	case v.Op == ir.OpIndex && v.Int >= 0:
		return fmt.Sprintf("%s[%s/%d]", address(v.Args[0]), address(v.Args[1]), v.Int)
	case v.Op == ir.OpIndex:
		return fmt.Sprintf("%s<%s*%d>", address(v.Args[0]), address(v.Args[1]), v.Size)
	case v.Op == ir.OpSExt:
		return address(v.Args[0])
	case v.Op == ir.OpConst:
		return v.String()
	case v.Op == ir.OpGlobal && v.Global.Name == "":
		return "literal"
	case v.Op == ir.OpGlobal:
		return v.Global.Name
	case v.Var != nil:
		return v.Var.Name
	default:
		return "?"
	}
}

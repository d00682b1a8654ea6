package source

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// shape writes a tree with every inner node in angle brackets.
func shape(n *Node) string {
	if len(n.Kids) == 0 {
		return n.String()
	}
	var b strings.Builder
	at := n.Start
	for _, kid := range n.Kids {
		b.WriteString(string(n.File.Text[at:max(at, kid.Start)]) + shape(kid))
		at = max(at, kid.End)
	}
	return "‹" + b.String() + string(n.File.Text[at:n.End]) + "›"
}

// marked returns the file without its @, and the offset of that mark.
func marked(text string) (*File, int) {
	return New([]byte(strings.Replace(text, "@", "", 1))), strings.Index(text, "@")
}

func inFunction(body string) (*File, int) { return marked("int f(int n, char *p) {\n" + body + "\n}") }

func TestStatementShapes(t *testing.T) {
	for _, want := range []string{
		"‹‹a = ‹b += ‹‹c * d› + e›››;›",
		"‹‹‹*‹p++›› = ‹‹‹q[i]›->m›.n››;›",
		"‹‹‹a || ‹b && c›› ? d : ‹e ? f : g››;›",
		"‹‹x = ‹‹(T)‹*p›› + ‹‹(a)› * b›››;›",
		"‹‹x = ‹‹sizeof ‹*p›› * sizeof(struct s *)››;›",
		"‹‹f(a, ‹(‹b, c›)›, \"x\" PRId64 \"y\")›;›",
		"‹T ‹*a = b›, ‹c‹[N]›‹[2]› = ‹{1, 2}››;›",
		"‹if (a) ‹if (b) ‹x;› else ‹y;›››",
		"‹for (‹int ‹i = 0›;› ‹i < n›; ‹i++›) ‹{ continue; }››",
		"‹do ‹x;› while (y);›",
		"‹switch (a) ‹{ ‹case 1: ‹default: ‹return b;››› }››",
		"‹‹EACH(x, list)› ‹{ ‹y;› }››",
		"‹‹x = ‹(‹{ ‹int ‹t = 1›;› ‹t;› }›)››;›",
	} {
		f, at := inFunction("@" + strings.NewReplacer("‹", "", "›", "").Replace(want))
		if got := shape(f.NodeAt(at).Function().Body().Kids[0]); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestFunctions(t *testing.T) {
	f := New([]byte(`
#ifdef __cplusplus
extern "C" {
#endif
struct __attribute__((packed)) s { int a; };
REGISTER(x) struct t { int b; };
int table[] = { f(1) }, proto(void);
static inline int plain(int a) { return a; }
old(a, b) int a; char *b; { return a; }
API int (wrapped)(int a) { return a; }
void (*handler(int sig))(int) { return 0; }
void __attribute__((cold)) tagged(void) __attribute__((noinline)) {}
#ifdef A
int twice(int a) {
#else
int twice(long a) {
#endif
}
#ifdef __cplusplus
}
#endif
int last(void) {}`))
	var got []string
	for _, fn := range f.Functions() {
		got = append(got, f.Words(fn.Head)+"|"+fn.Name)
	}
	want := []string{
		"static inline int|plain", "|old", "API int (|wrapped", "void (*|handler",
		"void __attribute__((cold))|tagged", "int|twice", "int|last",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestFromLocationToAccess(t *testing.T) {
	for text, want := range map[string]string{
		"x = @rows[i][j];":         "[rows[i] rows[i][j]] <nil>",
		"@rows[i][j] = 0;":         "[rows[i]] <nil>",
		"x = &@rows[i][j];":        "[rows[i]] <nil>",
		"x = @s[i].v[j];":          "[s[i].v[j]] <nil>",
		"x = s->n->@m;":            "[s->n->m] <nil>",
		"x = (*s).@m;":             "[(*s).m] <nil>",
		"x = @((char *)p)[1];":     "[((char *)p)[1]] <nil>",
		"x = @*(p + 1);":           "[*(p + 1)] <nil>",
		"(a[i]) @+= 2;":            "[a[i]] a[i]",
		"@--a /* ] */ [\n i];":     "[a [ i]] a [ i]",
		"*p++ @= 1;":               "[*p++] *p++",
		"s[1] = @t[2];":            "[t[2]] s[1]",
		"s[1] = (struct s)@{1,2};": "[] s[1]",
		"s[1] = @NEXT(p);":         "[] <nil>",
	} {
		f, at := inFunction(text)
		if got := fmt.Sprint(f.Reads(at), f.Written(at)); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestLookup(t *testing.T) {
	f, at := inFunction("long a; { short a; } for (unsigned i = 0, *q;;) { void (*call)(int); @x; int late; }")
	var got []string
	for _, name := range []string{"n", "p", "a", "i", "q", "call", "late", "x"} {
		if d := f.NodeAt(at).Lookup(name); d != nil {
			got = append(got, d.Type)
		}
	}
	if want := []string{"int", "char *", "long", "unsigned", "unsigned *", "void ( *"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestHasEffect(t *testing.T) {
	for text, want := range map[string]bool{
		"a[i] + strlen(s)": false, "LIMIT": false, "a[i++]": true, "f(x)": true, "(x = 1)": true, "NEXT": true,
	} {
		f, at := marked("#define NEXT (i++)\n#define LIMIT (sizeof(a) - 1)\nvoid f(void) { @return " + text + "; }")
		if got := f.NodeAt(at).Kids[0].HasEffect(); got != want {
			t.Errorf("%s: got %v", text, got)
		}
	}
}

func TestDeepNesting(t *testing.T) {
	const depth = 3 * maxNesting
	f, at := inFunction(strings.Repeat("(", depth) + "@x" + strings.Repeat(")", depth) + ";")
	if n := f.NodeAt(at); n.Form != Opaque {
		t.Errorf("the innermost node has form %d, want it opaque", n.Form)
	}
}

func FuzzFile(f *testing.F) {
	f.Add("int f(a) char *a; { for (int i = 0; i < 3; i++) a[i] = *p->q ? (T)x : sizeof(int); l: goto l; }")
	f.Add("\xef\xbb\xbf#if 0\n'\n#else\r\nstruct s { int a[2]:3; } v = {1}; /* \x95\\\n#line 3 \"a\"\n#endif\\")
	f.Add("void (*g(int a))(int) { switch (a) { case 1: do M(x) { ({ int (*b)[2]; }); } while (0); else } }")
	f.Fuzz(func(t *testing.T, text string) {
		file := New([]byte(text))
		end := int32(0)
		for i, token := range file.Tokens() {
			if token.Start < end || token.End <= token.Start || int(token.End) > len(text) {
				t.Fatalf("token %d is %+v after offset %d", i, token, end)
			}
			end = token.End
			offset := int(token.Start)
			if got := file.Offset(file.Position(offset)); got != offset {
				t.Fatalf("offset %d comes back as %d", offset, got)
			}
			for n := range file.NodeAt(offset).Up() {
				if n.Parent != nil && (!n.Contains(offset) || !n.Parent.Covers(n.Range)) {
					t.Fatalf("%q at %v is misplaced in %q, looking for offset %d", n, n.Range, n.Parent, offset)
				}
				n.Lookup(n.Name)
			}
			file.Reads(offset)
			file.Written(offset)
			file.CallAt(offset)
		}
		if blanked := WithoutLineDirectives(file.Text); blanked != nil && len(blanked) != len(text) {
			t.Fatalf("blanking changed the length from %d to %d", len(text), len(blanked))
		}
	})
}

func BenchmarkOneLookupInLargeFile(b *testing.B) {
	const function = "/* Sums a row. */\nstatic int sum(const int *a, int n) {\n  int s = 0;\n" +
		"  for (int i = 0; i < n; i++)\n    s += a[i]; // no overflow\n  return s;\n}\n"
	text := []byte(strings.Repeat(function, 12000))
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		f := New(text)
		if f.NodeAt(f.Offset(42005, 10)) == nil {
			b.Fatal("no node")
		}
	}
}

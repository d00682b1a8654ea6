package source

import (
	"fmt"
	"strings"
	"testing"
)

var declarationCases = map[string]string{
	"BEGIN_DECLS EXPORT(int) f(int a[2], size_t);":              "EXPORT(-) f(a/1 -)",
	"int f(IN size_t N, char __user *buf UNUSED, int g(int));":  "f(N buf g)",
	"void f(int (*)(int), const T[3], struct s, unsigned,...);": "f(- -/1 - -)",
	"int is_sized_by(struct s *x), *__single p = 0, single;":    "p/1 single",
	"struct s f(void) { int n; return g(n); }":                  "f()",
	"struct PACKED s { int n : 2, *__counted_by(n) p; };":       "s .n .p/1",
	"struct __attribute__((packed)) { char c[2] NONSTRING; };":  ".c/1",
	"typedef int row[3], *pointer;":                             "row[]",
}

func TestDeclarations(t *testing.T) {
	var spell func(all []Declared) string
	spell = func(all []Declared) string {
		var words []string
		for _, d := range all {
			word := map[Role]string{AsVariable: "@", AsFunction: "@(" + spell(d.Params) + ")", AsMember: ".@", AsArrayType: "@[]"}[d.Role]
			if word = strings.Replace(word, "@", d.Name, 1); word == "" {
				word = "-"
			}
			if len(d.Annotations) > 0 {
				word += fmt.Sprint("/", len(d.Annotations))
			}
			words = append(words, word)
		}
		return strings.Join(words, " ")
	}
	for text, want := range declarationCases {
		if got := spell(New([]byte(text)).Declarations()); got != want {
			t.Errorf("%s gives %q, want %q", text, got, want)
		}
	}
}

func FuzzDeclarations(f *testing.F) {
	for text := range declarationCases {
		f.Add(text)
	}
	f.Add("#if A\nvoid f([[gnu::access(none, 1)]] int a[static\n#else\n(\n#endif\n__sized_by(n)]) {}")
	f.Fuzz(func(t *testing.T, text string) {
		file := New([]byte(text))
		for _, d := range file.Declarations() {
			if max(d.Offset, d.Insert, d.End) > len(text) {
				t.Errorf("%+v is outside the text", d)
			}
		}
		for _, body := range file.PlainBodies() {
			if body.Start > body.End {
				t.Errorf("a body is %v", body)
			}
		}
		file.Member(1, "p")
	})
}

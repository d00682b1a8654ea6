package source

import (
	"strings"
	"testing"
)

func spellAll(f *File) string {
	var words []string
	for i := range f.Tokens() {
		words = append(words, f.Spell(i))
	}
	return strings.Join(words, " ")
}

func TestTokens(t *testing.T) {
	for name, c := range map[string]struct{ text, want string }{
		"operators":          {"a->b<<=c++ +--d...e>=f", "a -> b <<= c ++ + -- d ... e >= f"},
		"numbers":            {"1e+5+0x1p-2-.5f+1'000", "1e+5 + 0x1p-2 - .5f + 1'000"},
		"literals":           {`L"a\"]"'\''u8"x" "\\"x`, `L"a\"]" '\'' u8"x" "\\" x`},
		"comments":           {"a/* [ */b// (\nc/**/d/*/ */e", "a b c d e"},
		"byte-order mark":    {"\xef\xbb\xbf#define A\nb", "b"},
		"splices":            {"ab\\\ncd -\\\r\n> e\\ \nf /\\\n* x *\\\n/ g", "abcd -> ef g"},
		"spliced comment":    {"a // x\\\nb\nc", "a c"},
		"Latin-1 comment":    {"a /* caf\xe9 */ b // \xe9\nc", "a b c"},
		"Shift-JIS comment":  {"a /* \x95\x5c */ b // \x95\x5c\x8e\xa6\nc", "a b c"},
		"non-ASCII names":    {`größe[\u00e9t$]`, `größe [ \u00e9t$ ]`},
		"directives":         {"a\n  /* */ # define X \\\n 1 /*\n*/ 2\nb # c", "a b # c"},
		"if 0":               {"#if 0\ndon't\n#if 1\nx\n#else\ny\n#endif\n#else\nz\n#endif\nw", "z w"},
		"unclosed literal":   {"\"abc\nd", "\"abc d"},
		"unclosed comment":   {"a /* b", "a"},
		"old Macintosh ends": {"a // x\rb\r#if 1\rc", "a b c"},
	} {
		if got := spellAll(New([]byte(c.text))); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestPositions(t *testing.T) {
	f := New([]byte("\xef\xbb\xbfa\r\n\tb\rc\n\nd"))
	for i, want := range [][2]int{{1, 4}, {2, 2}, {3, 1}, {5, 1}} {
		offset := int(f.Tokens()[i].Start)
		if line, column := f.Position(offset); [2]int{line, column} != want {
			t.Errorf("%s is at %d:%d, want %v", f.Spell(i), line, column, want)
		}
		if got, ok := f.TokenAt(f.Offset(want[0], want[1])); !ok || got != i {
			t.Errorf("the token at %v is number %d, want %d", want, got, i)
		}
	}
	if got, want := f.Offset(2, 99), 8; got != want {
		t.Errorf("a column past the line's end is at %d, want %d", got, want)
	}
}

func TestBracketsPairAcrossConditionals(t *testing.T) {
	f := New([]byte("{\n#ifdef A\nif (a) {\n#else\nif (b) {\n#endif\n}\n}"))
	if got, want := int(f.Tokens()[0].Match), len(f.Tokens())-1; got != want {
		t.Errorf("the first brace pairs with token %d, want %d", got, want)
	}
}

func TestWithoutLineDirectives(t *testing.T) {
	for text, want := range map[string]string{
		"a\n#line 7 \"p.y\"\r\nb\n # 3\nc": "a\n             \r\nb\n    \nc",
		"/*\n#line 7\n*/ a #line":          "",
		"#define line 1":                   "",
	} {
		if got := string(WithoutLineDirectives([]byte(text))); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

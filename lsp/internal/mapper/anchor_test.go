package mapper

import (
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// spanOf returns the span of the first want in a file whose lines end in LF or CRLF.
func spanOf(file, want string) Span {
	at := strings.Index(file, want)
	line, column := strings.Count(file[:at], "\n")+1, at-strings.LastIndex(file[:at], "\n")
	return Span{line, column, line, column + len(want)}
}

// marked shows where v finds s, or returns "gone".
func marked(v *View, s Span) string {
	start, end, ok := v.Find(s)
	if !ok {
		return "gone"
	}
	now := string(v.Now.bytes)
	return now[:start] + "«" + now[start:end] + "»" + now[end:]
}

// typed applies edits written as "before|removed|inserted".
func typed(rev Revision, edits ...string) Revision {
	for _, e := range edits {
		part := strings.Split(e, "|")
		start := strings.Index(string(rev.bytes), part[0]+part[1]) + len(part[0])
		rev = rev.Replace(start, start+len(part[1]), part[2])
	}
	return rev
}

func TestSpanFollowsEdits(t *testing.T) {
	const file = "f();\n  a[i] = 0;\ng();\n"
	for name, c := range map[string]struct {
		edits []string
		want  string
	}{
		"line above":        {[]string{"||x;\n"}, "x;\nf();\n  «a[i]» = 0;\ng();\n"},
		"twin line above":   {[]string{"f();\n||  a[i] = 0;\n"}, "f();\n  a[i] = 0;\n  «a[i]» = 0;\ng();\n"},
		"line deleted":      {[]string{"|f();\n|"}, "  «a[i]» = 0;\ng();\n"},
		"at both edges":     {[]string{"\n  ||*", "a[i]||++"}, "f();\n  *«a[i]»++ = 0;\ng();\n"},
		"inside":            {[]string{"a[i|| - 1"}, "gone"},
		"inside and undone": {[]string{"a[i|| - 1", "a[i| - 1|"}, "f();\n  «a[i]» = 0;\ng();\n"},
		"end retyped":       {[]string{"a[i|]|", "a[i||]"}, "f();\n  «a[i]» = 0;\ng();\n"},
		"start retyped":     {[]string{"  |a|", "  ||a"}, "f();\n  «a[i]» = 0;\ng();\n"},
		"name made longer":  {[]string{"\n  ||dat"}, "gone"},
		"deleted":           {[]string{"|  a[i] = 0;\n|"}, "gone"},
		"line sent whole":   {[]string{"|  a[i] = 0;\n|  a[i] = 10;\n"}, "f();\n  «a[i]» = 10;\ng();\n"},
		"all sent whole":    {[]string{"|" + file + "|x;\nf();\n  a[i] = 0;\nh();\n"}, "x;\nf();\n  «a[i]» = 0;\nh();\n"},
		"formatted":         {[]string{"|" + file + "|\tf();\n\ta[i] = 0;\n\tg();\n"}, "\tf();\n\t«a[i]» = 0;\n\tg();\n"},
		"line ends changed": {[]string{"|" + file + "|f();\r\n  a[i] = 0;\r\ng();\r\n"}, "f();\r\n  «a[i]» = 0;\r\ng();\r\n"},
	} {
		rev := Open(file)
		anchor := NewAnchor([]byte(file), rev, Charset{})
		if got := marked(anchor.At(typed(rev, c.edits...)), spanOf(file, "a[i]")); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

// Each byte carries the offset it had at first, or -1, and the view must agree.
func TestViewAgreesWithTaggedBytes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const file = "(a)\n(b) (c)\n\n(d)\n"
		rev := Open(file)
		anchor := NewAnchor([]byte(file), rev, Charset{})
		tags := make([]int, len(file))
		for i := range tags {
			tags[i] = i
		}
		for range rapid.IntRange(0, 6).Draw(t, "edits") {
			start := rapid.IntRange(0, len(tags)).Draw(t, "start")
			end := rapid.IntRange(start, min(start+3, len(tags))).Draw(t, "end")
			with := ""
			if start == end {
				with = rapid.SampledFrom([]string{"+", "\n", "+\n+"}).Draw(t, "with")
			}
			rev = rev.Replace(start, end, with)
			tags = append(append(tags[:start:start], []int{-1, -1, -1}[:len(with)]...), tags[end:]...)
		}
		v := anchor.At(rev)
		for now, was := range tags {
			line, column, ok := v.Place(now)
			if ok != (was >= 0) || ok && anchor.offset(line, column) != was {
				t.Fatalf("byte %d was %d, but Place says %d:%d %v", now, was, line, column, ok)
			}
		}
		for _, word := range []string{"(a)", "(b)", "(c)", "(d)"} {
			start, _, ok := v.Find(spanOf(file, word))
			if want := strings.Index(string(rev.bytes), word); ok != (want >= 0) && tags[want] == strings.Index(file, word) &&
				tags[want+2] == tags[want]+2 || ok && start != want {
				t.Fatalf("%s in %q: found at %d, %v", word, rev.bytes, start, ok)
			}
		}
	})
}

func TestFileBytesDifferFromBuffer(t *testing.T) {
	for name, c := range map[string]struct{ file, buffer string }{
		"byte-order mark":      {"\uFEFFx; «a[i]»;\n", "x; «a[i]»;\n"},
		"mark kept in buffer":  {"\uFEFFx; «a[i]»;\r\n", "\uFEFFx; «a[i]»;\n"},
		"CRLF":                 {"x;\r\n\r\n «a[i]»;\r\n", "x;\n\n «a[i]»;\n"},
		"no last newline":      {"x;\n «a[i]»", "x;\n «a[i]»\n"},
		"Latin-1":              {"/* \xe9\xe8\x85 */ «f(\"\xfc\")»;", "/* éè\u0085 */ «f(\"ü\")»;"},
		"Windows-1252":         {"/* \x80\x93 */ «a[i]»;", "/* €“ */ «a[i]»;"},
		"Latin-1 as UTF-8":     {"/* \xe9t\xe9 */ «a[i]»;", "/* \uFFFDt\uFFFD */ «a[i]»;"},
		"Shift-JIS":            {"/* \x95\x5c\x8e\xa6\xb1 */ «a[i]»;", "/* 表示ｱ */ «a[i]»;"},
		"Shift-JIS as Latin-1": {"/* \x95\x5c\x8e\xa6 */ «a[i]»;", "/* \u0095\\\u008e¦ */ «a[i]»;"},
		"GBK":                  {"/* \xd6\xd0\xce\xc4 */ «a[i]»;", "/* 中文 */ «a[i]»;"},
		"KOI8-R":               {"/* \xc4\xc1 */ «a[i]»;", "/* да */ «a[i]»;"},
	} {
		plain := strings.NewReplacer("«", "", "»", "").Replace
		file, rev := plain(c.file), Open(plain(c.buffer))
		if _, ok := Match([]byte(file), rev.Text); !ok {
			t.Errorf("%s: the file does not match its buffer", name)
		}
		span := spanOf(file, c.file[strings.Index(c.file, "«")+len("«"):strings.Index(c.file, "»")])
		v := NewAnchor([]byte(file), rev, Charset{}).At(rev)
		if got := marked(v, span); got != c.buffer || v.Edited() {
			t.Errorf("%s: got %q, edited %v; want %q", name, got, v.Edited(), c.buffer)
		}
		if line, column, _ := v.Place(strings.Index(c.buffer, "«")); line != span.Line || column != span.Column {
			t.Errorf("%s: placed at %d:%d, want %v", name, line, column, span)
		}
	}
}

func TestBufferDiffersInSubstance(t *testing.T) {
	const file = "x;\n/* \xe9 */ a[i];\n"
	rev := Open("new;\nx;\n/* \uFFFD */ a[i];\nmore;\n")
	if _, ok := Match([]byte(file), rev.Text); ok {
		t.Error("a buffer with more lines matches the file")
	}
	if _, ok := Match([]byte("a[1];\n"), NewText([]byte("a[2];\n"))); ok {
		t.Error("a buffer with another digit matches the file")
	}
	got := marked(NewAnchor([]byte(file), rev, Charset{}).At(rev), spanOf(file, "a[i]"))
	if want := "new;\nx;\n/* \uFFFD */ «a[i]»;\nmore;\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestEncode(t *testing.T) {
	latin, _ := Match([]byte("\xe9"), NewText([]byte("é")))
	for buffer, want := range map[string]string{"éü": "\xe9\xfc", "é語": "é語"} {
		if got := string(latin.Encode(NewText([]byte(buffer)))); got != want {
			t.Errorf("%q: got %q, want %q", buffer, got, want)
		}
	}
}

func TestRewrite(t *testing.T) {
	const file = "p = get(n);\r\n  use(p);\r\n"
	plusOne, check := Span{1, 10, 1, 10}, Span{2, 1, 2, 1}
	for name, c := range map[string]struct {
		at    Span
		with  string
		edits []string
		want  string
	}{
		"insertion moves":          {plusOne, " + 1", []string{"||*"}, "*p = get(n + 1);\n  use(p);\n"},
		"insertion already made":   {plusOne, " + 1", []string{"(n|| + 1"}, "gone"},
		"typed at the insertion":   {plusOne, " + 1", []string{"(n||2"}, "gone"},
		"line takes buffer's ends": {check, "\xe9;\r\n", []string{";\n||x;\n"}, "p = get(n);\nx;\n\uFFFD;\n  use(p);\n"},
		"line already added":       {check, "x;\r\n", []string{";\n||x;\n"}, "gone"},
		"lines joined":             {check, "x;\r\n", []string{";|\n|"}, "gone"},
		"replacement moves":        {spanOf(file, "use"), "f", []string{"||\n"}, "\np = get(n);\n  f(p);\n"},
		"replaced text changed":    {spanOf(file, "use"), "f", []string{"|use|used"}, "gone"},
	} {
		rev := Open(strings.ReplaceAll(file, "\r", ""))
		anchor := NewAnchor([]byte(file), rev, Charset{})
		rev = typed(rev, c.edits...)
		got := "gone"
		if start, end, text, ok := anchor.At(rev).Rewrite(c.at, c.with); ok {
			got = string(rev.Replace(start, end, text).bytes)
		}
		if got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestSpanOutsideTheText(t *testing.T) {
	rev := Open("ab\n")
	v := NewAnchor([]byte("ab"), rev, Charset{}).At(rev)
	for span, want := range map[Span]string{
		{0, 0, 0, 0}: "«»ab\n", {1, 2, 1, 99}: "a«b»\n", {9, 1, 9, 5}: "ab\n«»", {1, 3, 1, 1}: "ab«»\n",
	} {
		if got := marked(v, span); got != want {
			t.Errorf("%v: got %q, want %q", span, got, want)
		}
	}
}

package difftest

import (
	"slices"
	"strings"
	"testing"
)

func TestTwoFilesShareOnlyWhatBothNeed(t *testing.T) {
	lines := []string{
		"struct t1@ { int a[2]; };",
		"static int g2@[2] = {1, 2};",
		"static int f3@(int n) { ENTER()",
		"return RD(OBJ(g2@), n); }",
		"int entry@(int n) { ENTER()",
		"return f3@(n); }",
	}
	p := program{layout: twoFiles, lines: lines}
	for p.home("g2@") != 0 || p.home("f3@") != 0 {
		p.seed++
	}
	r := newResult(p, make([]observation, len(lines)))
	for file, want := range [][]string{
		{lines[0], lines[1], "int f3@(int n) { ", "return g2@[n]; }", "", ""},
		{lines[0], "", "extern int f3@(int n);", "", "int entry@(int n) { ", lines[5]},
	} {
		if got := r.share(file); !slices.Equal(got, want) {
			t.Errorf("file %d is\n%s\nwant\n%s", file, strings.Join(got, "\n"), strings.Join(want, "\n"))
		}
	}
}

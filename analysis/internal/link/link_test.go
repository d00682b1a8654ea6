package link

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"fencepost/analysis/internal/ir"
)

// parse reads "path name ~name >name @path": a definition, an offer, a use and the object file.
func parse(lines []string) []*File {
	var files []*File
	for _, line := range lines {
		words := strings.Fields(line)
		f := &File{Path: words[0]}
		for _, word := range words[1:] {
			switch word[0] {
			case '~':
				f.Offers = append(f.Offers, ir.Symbol(word[1:]))
			case '@':
				f.Object = word[1:]
			case '>':
				f.Uses = append(f.Uses, ir.Symbol(word[1:]))
			default:
				f.Defines = append(f.Defines, ir.Symbol(word))
			}
		}
		files = append(files, f)
	}
	return files
}

// show lists each program's files, then "?name" for what it misses.
func show(files []*File, programs []Program) []string {
	var lines []string
	for _, p := range programs {
		var words []string
		for _, f := range p.Files {
			words = append(words, files[f].Path)
		}
		for _, use := range p.Missing {
			words = append(words, "?"+string(use.Symbol))
		}
		lines = append(lines, strings.Join(words, " "))
	}
	return lines
}

func TestPrograms(t *testing.T) {
	for name, test := range map[string]struct{ files, want []string }{
		"a chain of needs": {
			[]string{"a main >f", "b f >g >x", "c g", "d unrelated"},
			[]string{"a b c ?x", "d"}},
		"a library belongs to each main": {
			[]string{"a main >f", "b main >f", "lib f"},
			[]string{"a lib", "b lib"}},
		"the nearest of two definitions": {
			[]string{"one/m main >f", "one/u f", "two/m main >f", "two/u f"},
			[]string{"one/m one/u", "two/m two/u"}},
		"the same target beats the same folder": {
			[]string{"one/m main >f @app/m", "one/u f @tool/u", "two/u f @app/u"},
			[]string{"one/m two/u", "one/u"}},
		"no guess between equals": {
			[]string{"m main >f", "u f", "v f"},
			[]string{"m ?f", "u", "v"}},
		"another name settles the choice": {
			[]string{"m main >f >g", "u f", "v f g"},
			[]string{"m v", "u"}},
		"a library's hook comes from each program": {
			[]string{"lib/l run >hook", "one/h hook", "one/m main >run", "two/h hook", "two/m main >run"},
			[]string{"lib/l one/h one/m", "lib/l two/h two/m"}},
		"another main is never taken": {
			[]string{"a main >f", "b main f"},
			[]string{"a ?f", "b"}},
		"a caller that nothing needs joins": {
			[]string{"a outer >inner", "b inner >f", "m main f"},
			[]string{"a b m"}},
		"a caller does not pick among programs": {
			[]string{"a main f", "b main f", "c g >f"},
			[]string{"a", "b", "c ?f"}},
		"a rival implementation stands apart": {
			[]string{"lib g", "m main >f >h", "u f h >g", "v f >g"},
			[]string{"lib m u", "lib v"}},
		"a library without main is one program": {
			[]string{"a a >x", "b b >y", "c c >x >y", "x x", "y y"},
			[]string{"a b c x y"}},
		"tentative definitions do not clash": {
			[]string{"a main ~n >f", "b f ~n >k", "c ~k"},
			[]string{"a b c"}},
		"a strong definition beats a weak one": {
			[]string{"a main >f", "strong f", "weak ~f"},
			[]string{"a strong", "weak"}},
		"two commands for one file": {
			[]string{"m main >f", "u f", "u f"},
			[]string{"m u", "u"}},
		"one program's getline is not another's": {
			[]string{"one/m main >getline", "one/u getline", "two/m main >getline"},
			[]string{"one/m one/u", "two/m ?getline"}},
	} {
		files := parse(test.files)
		got := show(files, Programs(files, func(name ir.Symbol) bool { return name == "getline" }))
		if diff := cmp.Diff(test.want, got); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

package link

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"fencepost/analysis/internal/ir"
)

// parse reads "path name ~name >name ^name @target +trait": a definition, an offer, a use,
// a spare definition, a target, and one of the file's flags.
func parse(lines []string) []*File {
	var files []*File
	for _, line := range lines {
		words := strings.Fields(line)
		f := &File{Path: words[0]}
		traits := map[string]*bool{
			"unseen": &f.Unseen, "unlisted": &f.Unlisted, "pic": &f.PIC, "exports": &f.Exports, "starts": &f.Starts, "public": &f.Public,
		}
		for _, word := range words[1:] {
			switch name := ir.Symbol(word[1:]); word[0] {
			case '~':
				f.Offers = append(f.Offers, name)
			case '@':
				f.Targets = append(f.Targets, word[1:])
			case '>':
				f.Uses = append(f.Uses, name)
			case '^':
				f.Defines, f.Spare = append(f.Defines, name), append(f.Spare, name)
			case '+':
				*traits[word[1:]] = true
			default:
				f.Defines = append(f.Defines, ir.Symbol(word))
			}
		}
		files = append(files, f)
	}
	return files
}

// show lists each program's files, with a ' for each earlier variant, then "?name" for
// what it misses, its absent files in parentheses, and "..." if it is open.
// A fallback starts with "or".
func show(files []*File, programs []Program) []string {
	var lines []string
	for _, p := range programs {
		var words []string
		if p.Fallback {
			words = append(words, "or")
		}
		for _, f := range p.Files {
			first := slices.IndexFunc(files, func(other *File) bool { return other.Path == files[f].Path })
			words = append(words, files[f].Path+strings.Repeat("'", f-first))
		}
		for _, use := range p.Missing {
			words = append(words, "?"+string(use.Symbol))
		}
		for _, f := range p.Absent {
			words = append(words, "("+files[f].Path+")")
		}
		if p.Open {
			words = append(words, "...")
		}
		lines = append(lines, strings.Join(words, " "))
	}
	return lines
}

type cases map[string]struct{ files, want string }

// run knows getline as a name of the C library, and rand as one that its users take from a system header.
func (c cases) run(t *testing.T) {
	libc := Library{
		Has:      func(name ir.Symbol) bool { return name == "getline" || name == "rand" },
		Declares: func(use Use) bool { return use.Symbol == "rand" },
	}
	for name, test := range c {
		files := parse(strings.Split(test.files, "; "))
		if diff := cmp.Diff(strings.Split(test.want, "; "), show(files, Programs(files, libc))); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func TestNeeds(t *testing.T) {
	cases{
		"a chain of needs":                       {"a main >f; b f >g >x; c g; d unrelated", "a b c ?x; d"},
		"a file belongs to each main":            {"a main >f; b main >f; u f", "a u; b u"},
		"another main is never taken":            {"a main >f; b main f", "a ?f; b"},
		"a library without main is one program":  {"a a >x; b b >y; c c >x >y; x x; y y", "a b c x y"},
		"even if a program repeats its names":    {"all main a b x; la a >x; lb b >x; lx x", "all; la lb lx"},
		"tentative definitions do not clash":     {"a main ~n >f; b f ~n >k; c ~k", "a b c"},
		"one program's getline is not another's": {"one/m main >getline; one/u getline; two/m main >getline", "one/m one/u; two/m ?getline"},
	}.run(t)
}

func TestChoices(t *testing.T) {
	cases{
		"each program has its own":          {"one/m main >f; one/u f; two/m main >f; two/u f", "one/m one/u; two/m two/u"},
		"the target beats the folder":       {"one/m main >f @app; one/u f @tool; two/u f @app", "one/m two/u; one/u"},
		"the database beats the folder":     {"hw/u f; src/m main >f; src/u f +unlisted", "hw/u src/m; src/u"},
		"the nearest is only a guess":       {"hw/u f; src/m main >f; src/u f", "src/m src/u; or src/m ?f ...; hw/u; src/u"},
		"so is a file that is not listed":   {"m main >f; u f +unlisted", "m u; or m ?f"},
		"no guess between equals":           {"m main >f; u f; v f", "m ?f ...; u; v"},
		"another name settles the choice":   {"m main >f >g; u f; v f g", "m v; u"},
		"a rival stands apart":              {"lib g; m main >f >h; u f h >g; v f >g", "lib m u; lib v"},
		"an unseen rival":                   {"m main >f; u f; v f +unseen", "m ?f ...; u"},
		"a hook comes from each program":    {"l run >hook; one/h hook; one/m main >run; two/h hook; two/m main >run", "l one/h one/m; l two/h two/m"},
		"an override may be left out":       {"m main ~f; u f", "m u; or m"},
		"but not of its own target":         {"m main ~f @app; u f @app", "m u"},
		"nor if it is needed":               {"m main ~f >g; u f g", "m u"},
		"any of two overrides may be":       {"m main ~f ~g; u f; v g", "m u v; or m (u) (v)"},
		"with all that they need":           {"m main ~f ~g; u f >h; v g; w h", "m u v w; or m (u) (v) (w)"},
		"unless one is unseen":              {"m main ~f ~g; u f +unseen; v g", "m u v ...; or m ..."},
		"or has a rival":                    {"hw/u f; src/m main >f ~g; src/u f; src/v g", "src/m src/u src/v; or src/m ?f ...; hw/u; src/u"},
		"the C library's may be taken":      {"m main >rand; u rand", "m u; or m ?rand"},
		"a library has not its test's stub": {"l f >hook; test/h hook", "l test/h; or l ?hook"},
		"each variant may be taken":         {"m main >f; u f; u f", "m u; or m u'; u'"},
		"unless the target tells":           {"a main >f @a; b main >f @b; u f @b; u f @a", "a u'; b u"},
	}.run(t)
}

func TestGuests(t *testing.T) {
	cases{
		"a caller that nothing needs joins":    {"a outer >inner; b inner >f; m main f", "a b m"},
		"every program that it may call":       {"a main >f; b main >f; c g >f; u f", "a c u; b c u"},
		"of rivals, only as a fallback":        {"a main f; b main f; c g >f", "a; or a c; b; or b c; c ?f"},
		"a constructor that another one needs": {"a main >n >g; b main >n; p g >n +starts; u n", "a p u; b p u"},
		"and what it calls":                    {"a main >n >g; b main >n; h set >n; p g >set +starts; u n", "a h p u; b h p u"},
		"by a tentative definition":            {"m main ~n; p ~n +starts", "m p"},
		"not from another program's folder":    {"a/m main >n; a/p >n +starts; b/m main >n; u n", "a/m a/p u; b/m u"},
		"nor from another executable":          {"a main >n @a; b main >n @b; p >n +starts @a; u n @a @b", "a p u; b u"},
		"guests that exclude each other":       {"m main n; p name >n +starts; q name >n +starts", "m p ...; q ?n"},
		"an unseen caller":                     {"m main f; u g >f +unseen", "m u ..."},
		"an unseen user of the same library":   {"app/m main >f; other/v >f +unseen; u f +exports", "app/m u; u"},
		"an unseen program":                    {"a main >f; b main >f +unseen; u f", "a u; b u ..."},
	}.run(t)
}

func TestLibraries(t *testing.T) {
	cases{
		"an application with dead code":   {"m main >f; u f ^g", "m u"},
		"with a public header":            {"m main >f; u f +public", "m u"},
		"in another folder":               {"app/m main >f; core/u f", "app/m core/u"},
		"that is all compiled with -fPIC": {"m main >f +pic; u f +pic", "m u"},
		"in a folder of tests":            {"tests/m main >f; tests/u f", "tests/m tests/u"},
		"with tests":                      {"m main >f; test main >f; u f", "m u; test u"},

		"only tests use it":            {"src/u f >g; src/v g; tests/m main >f", "src/u src/v tests/m; src/u src/v"},
		"-fPIC":                        {"m main >f; u f +pic", "m u; u"},
		"exports":                      {"m main >f; u f +exports", "m u; u"},
		"an executable that exports":   {"m main f +exports", "m ..."},
		"a target without main":        {"m main >f @app; u f @core", "m u; u"},
		"public and partly unused":     {"m main >f; u f ^g +public", "m u; u"},
		"public and apart":             {"app/m main >f; core/u f +public", "app/m core/u; core/u"},
		"shared and partly unused":     {"a main >f; b main >f; u f ^g", "a u; b u; u"},
		"partly used by tests alone":   {"m main >f; test main >g; u f ^g", "m u; test u; u"},
		"public and beside a library":  {"m main >f >h >k; u f ^g +public; v h +public; w k", "m u v w; u; v"},
		"its other files are no guest": {"src/u f; src/v g >f +public; tests/m main >f", "src/u tests/m; src/u src/v"},
	}.run(t)
}

func TestIsTrial(t *testing.T) {
	for path, want := range map[string]bool{
		"/tests/p/test.c": true, "/tests/p/examples/zpipe.c": true, "/tests/p/src/selfTest.c": true, "/tests/p/t/basic.c": true, "/tests/p/demo2.c": true,
		"/tests/p/main.c": false, "/tests/p/src/demodulate.c": false, "/tests/p/cli/checksum.c": false,
	} {
		if got := IsTrial(path, "/tests/p/src/lib.c"); got != want {
			t.Errorf("%s: got %v", path, got)
		}
	}
}

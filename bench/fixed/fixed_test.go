package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"fencepost/bench/internal/peers"
	"fencepost/internal/testonly/clangtest"
)

var header = strings.Join(columns, "\t") + "\n"

func write(t *testing.T, file, text string) string {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(file), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return file
}

func git(t *testing.T, dir string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), clangtest.Tool(t, "git", "git"), append([]string{"-C", dir, "-c", "user.name=t", "-c", "user.email=t@example.com"}, args...)...)
	cmd.Env = append(cmd.Environ(), "GIT_CONFIG_GLOBAL="+os.DevNull, "GIT_CONFIG_NOSYSTEM=1")
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("git %v: %v\n%s", args, err, out)
	}
	return strings.TrimSpace(string(out))
}

// history makes a repository with one commit for each text of src/t.c, and returns their hashes.
func history(t *testing.T, dir string, texts ...string) (commits []string) {
	t.Helper()
	write(t, filepath.Join(dir, ".gitattributes"), "src export-ignore\n")
	git(t, dir, "init")
	for _, text := range texts {
		write(t, filepath.Join(dir, "src", "t.c"), text)
		git(t, dir, "add", ".")
		git(t, dir, "commit", "-m", "Change")
		commits = append(commits, git(t, dir, "rev-parse", "HEAD"))
	}
	return commits
}

func TestScoresEveryRow(t *testing.T) {
	const top = "#include <sys/conf.h>\nint a[N];\n"
	root := t.TempDir()
	commits := history(t, filepath.Join(root, "o+n", "clone"),
		top+"int f(void) { return a[4]; }\nint g(void) { return a[5]; }\n",
		top+"\nint f(void) { return a[3]; }\nint g(void) { return a[5]; }\n",
		top+"int f(void) { return a[; }\n")
	rows := []struct{ repo, commit, place, want string }{
		{"o/n", commits[1], "src/t.c:3", `( +caught){2,}$`},
		{"o/n", commits[1], "src/t.c:4", `( +stays){2,}$`},
		{"o/n", commits[1], "src/t.c:1", `( +missed){2,}$`},
		{"o/n", commits[2], "src/t.c:5", ` error +src/t.c does not compile after the fix: .*expected expression`},
		{"o/n", commits[0], "src/t.c:3", ` error +commit \w+ has no parent`},
		{"o/n", "0123456789", "src/t.c:3", ` error +cannot find commit 0123456789`},
		{"o/other", commits[1], "src/t.c:3", ` error .* holds no git repository named o/other`},
		{"o/n", commits[1], "src/t.c:4-5", ` error +faulty_access: src/t.c ends at line 4`},
		{"o/n", commits[1], "t.c:3", ` error +faulty_access: there is no t.c`},
	}
	table := header
	for _, r := range rows {
		table += fmt.Sprintf("%s\t%s\tsrc/t.c\t-I . -DN=4\tsys/conf.h\t%s\tf\tk\n", r.repo, r.commit, r.place)
	}
	b := bench{clang: clangtest.Newest(t), withPeers: true, limit: time.Minute}
	var out strings.Builder
	err := b.run(t.Context(), &out, write(t, filepath.Join(root, "bugs.tsv"), table), root)
	if err == nil || err.Error() != "errors on 6 of 9 rows" {
		t.Errorf("got the error %v", err)
	}
	wants := []string{`(?m)^fencepost +1 +1 +1 +0 +6$`}
	for i, r := range rows {
		wants = append(wants, fmt.Sprintf(`(?m)^%d +%s +f +k[ a-z]*?%s`, i+1, r.repo, r.want))
	}
	for _, want := range wants {
		if !regexp.MustCompile(want).MatchString(out.String()) {
			t.Errorf("want %s in\n%s", want, &out)
		}
	}
	if status := git(t, filepath.Join(root, "o+n", "clone"), "status", "--short"); status != "" {
		t.Errorf("the repository has changed:\n%s", status)
	}
}

func TestFollowsFindingsThroughTheFix(t *testing.T) {
	const before = "void f(void) {\n  one;\n  two;\n  three;\n  four;\n}\nvoid g(void) {\n  f();\n  five;\n}\n"
	guarded := strings.Replace(before, "  two;", "  guard;\n  two;", 1)
	for name, c := range map[string]struct {
		after     string
		then, now [][]int // the lines of each finding; the fault is on line 3
		want      outcome
	}{
		"gone":                            {guarded, [][]int{{3}}, nil, caught},
		"elsewhere":                       {guarded, [][]int{{4}}, nil, missed},
		"one line down":                   {guarded, [][]int{{3}}, [][]int{{4}}, stays},
		"another takes its line number":   {"\n" + before, [][]int{{2}, {3}}, [][]int{{3}}, caught},
		"a note, gone":                    {guarded, [][]int{{8, 3}}, nil, caught},
		"from the access to a call":       {guarded, [][]int{{3}}, [][]int{{9, 4}}, stays},
		"from a call to the access":       {guarded, [][]int{{8, 3}}, [][]int{{4}}, stays},
		"an old finding has a note there": {guarded, [][]int{{3}, {5, 3}}, [][]int{{6, 4}}, caught},
		"rewritten":                       {strings.Replace(before, "two", "2", 1), [][]int{{3}}, [][]int{{3}}, stays},
		"rewritten lower down":            {strings.NewReplacer("  two;\n", "", "four;", "four;\n  2;").Replace(before), [][]int{{3}}, [][]int{{5}}, stays},
		"a new one in another function":   {strings.NewReplacer("  two;\n", "", "five", "5").Replace(before), [][]int{{3}}, [][]int{{8}}, caught},
	} {
		tr := trial{bug{faultyFile: "t.c", faulty: span{3, 3}}, t.TempDir(), t.TempDir()}
		write(t, filepath.Join(tr.before, "t.c"), before)
		write(t, filepath.Join(tr.after, "t.c"), c.after)
		got, err := tr.judge(t.Context(), tool{check: func(_ context.Context, tree string, _ bug) (found []finding, _ error) {
			for _, lines := range map[string][][]int{tr.before: c.then, tr.after: c.now}[tree] {
				var f finding
				for _, line := range lines {
					f = append(f, peers.Place{File: "t.c", Line: line})
				}
				found = append(found, f)
			}
			return found, nil
		}})
		if got != c.want || err != nil {
			t.Errorf("%s: got %s, %v; want %s", name, got, err, c.want)
		}
	}
}

func TestFunctionAt(t *testing.T) {
	for _, head := range []string{"int f(void) {", "static char *\nf (int a)\n{", "API(char *) f(int (*g)(void)) {", "int f(a)\nint a;\n{"} {
		if got := functionAt("int e(void);\n"+head+"\n  g(1);\n\n\n}\nint h(void);\n", 5); got != "f" {
			t.Errorf("%q is taken for %q", head, got)
		}
	}
}

func TestFindsRepositories(t *testing.T) {
	source := t.TempDir()
	commits := history(t, source, "old", "new")
	for _, dir := range []string{"o/n", "o+n", "n", "n.git", "o+n/repo"} {
		for _, bare := range []string{"--bare", "--no-bare"} {
			root := t.TempDir()
			git(t, root, "clone", bare, source, dir)
			repo, err := findRepository(root, "o/n")
			if err == nil {
				err = repo.exportFix(t.Context(), bug{commit: commits[1]}, filepath.Join(root, "before"), filepath.Join(root, "after"))
			}
			if text, _ := os.ReadFile(filepath.Join(root, "before", "src", "t.c")); err != nil || string(text) != "old" {
				t.Errorf("%s %s: got %q, %v", dir, bare, text, err)
			}
		}
	}
}

func TestExportLeavesOutFilesThatTheCopyLacks(t *testing.T) {
	dir, tree := t.TempDir(), filepath.Join(t.TempDir(), "tree")
	write(t, filepath.Join(dir, "large.bin"), "large")
	commit := history(t, dir, "code")[0]
	blob := git(t, dir, "rev-parse", "HEAD:large.bin")
	if err := os.Remove(filepath.Join(dir, ".git", "objects", blob[:2], blob[2:])); err != nil {
		t.Fatal(err)
	}
	if err := repository(filepath.Join(dir, ".git")).export(t.Context(), commit, tree, nil); err != nil || !exists(tree, "src/t.c") {
		t.Errorf("src/t.c is not exported: %v", err)
	}
}

func TestBadTablesNameTheCause(t *testing.T) {
	const row = "o/n\tabcdef0\tt.c\t-DA\tc.h\tt.c:3-4\tf\tk\n"
	with := func(old, text string) string { return header + strings.Replace(row, old, text, 1) }
	file := filepath.Join(t.TempDir(), "bugs.tsv")
	for text, want := range map[string]string{
		"":                                    `:1: no column "repo"`,
		strings.ReplaceAll(header, "\t", ","): "with tabs between",
		header:                                "has no rows",
		with("\tk", ""):                       ":2: 7 tab-separated fields, but the first line has 8",
		with("o/n", "n"):                      `:2: repo is "n"`,
		with("abcdef0", "--all"):              `:2: fix_commit is "--all"`,
		with("t.c", "../t.c"):                 `:2: path is "../t.c"`,
		with("-DA", "'-DA"):                   `:2: flags is "'-DA"`,
		with("-DA", "-DA=1;2"):                `:2: flags is "-DA=1;2"`,
		with("c.h", "a.h,../c.h"):             `:2: empty_headers has "../c.h"`,
		with("3-4", "4-3"):                    `:2: faulty_access is "t.c:4-3"`,
		with(":3-4", ""):                      `:2: faulty_access is "t.c"`,
	} {
		if _, err := readTable(write(t, file, text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
	bugs, err := readTable(write(t, file, "\ufeff"+strings.ReplaceAll(header+row+"\n"+row, "\n", "\r\n")))
	if err != nil || len(bugs) != 2 || bugs[1].number != 2 || bugs[1].kind != "k" {
		t.Errorf("a table from Windows gives %+v, %v", bugs, err)
	}
}

func TestSelectsRows(t *testing.T) {
	bugs := []bug{{number: 1}, {number: 2}, {number: 3}, {number: 4}}
	if got, err := selectRows(bugs, "03-4,1"); err != nil || len(got) != 3 || got[1].number != 3 {
		t.Errorf("got %v, %v", got, err)
	}
	for _, list := range []string{"0", "5", "a", "1,", "3-2"} {
		if _, err := selectRows(bugs, list); err == nil {
			t.Errorf("%q is accepted", list)
		}
	}
}

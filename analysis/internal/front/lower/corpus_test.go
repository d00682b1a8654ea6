package lower_test

import (
	"flag"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"fencepost/analysis/internal/front/build"
	"fencepost/analysis/internal/front/lower"
	"fencepost/internal/testonly/clangtest"
)

var (
	corpus  = flag.String("corpus", "testdata", "the C files or folders for TestCorpus and the benchmarks, separated by commas")
	listing = flag.Bool("listing", false, "have TestCorpus print the lowered functions")
)

// commands returns how the files of the corpus are compiled.
func commands(t testing.TB) []build.Command {
	t.Helper()
	resolver := build.NewResolver("")
	var all []build.Command
	for path := range strings.SplitSeq(*corpus, ",") {
		path, err := filepath.Abs(path)
		files := []string{path}
		if err == nil && filepath.Ext(path) != ".c" {
			files, err = resolver.Files(path, func(string) bool { return false })
		}
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range files {
			cmds, err := resolver.Commands(file)
			if err != nil {
				t.Fatal(err)
			}
			all = append(all, cmds[0])
		}
	}
	return all
}

// TestCorpus lowers and verifies every function of every file that clang accepts.
func TestCorpus(t *testing.T) {
	clangtest.Each(t, func(t *testing.T, clang string) {
		var files, rejected, functions, instructions int
		for _, cmd := range commands(t) {
			text, err := emit(t, clang, cmd)
			if err != nil {
				t.Log(err)
				rejected++
				continue
			}
			files++
			u := load(t, text)
			for _, f := range u.Funcs {
				lower.Digest(f, u.text)
				if fn := u.lowered(t, f); *listing {
					fmt.Println(fn)
				}
				functions, instructions = functions+1, instructions+f.Instructions()
			}
		}
		if functions == 0 {
			t.Error("no function was lowered")
		}
		t.Logf("%d files (clang rejects %d more), %d functions, %d instructions", files, rejected, functions, instructions)
	})
}

// BenchmarkCorpus measures the stages of the front end apart, without clang.
func BenchmarkCorpus(b *testing.B) {
	var units []unit
	for _, cmd := range commands(b) {
		if text, err := emit(b, clangtest.Newest(b), cmd); err == nil {
			units = append(units, load(b, text))
		}
	}
	stages := []struct {
		name string
		run  func(fresh unit)
	}{
		{"read", func(unit) {}},
		{"read+digest", func(u unit) {
			for _, f := range u.Funcs {
				f.Digest()
			}
		}},
		{"read+digest+text", func(u unit) {
			for _, f := range u.Funcs {
				lower.Digest(f, u.text)
			}
		}},
		{"read+lower", func(u unit) {
			for _, f := range u.Funcs {
				if _, err := lower.Func(f, u.text); err != nil {
					b.Error(err)
				}
			}
		}},
	}
	for _, stage := range stages {
		b.Run(stage.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				for _, u := range units {
					stage.run(load(b, u.ir))
				}
			}
		})
	}
}

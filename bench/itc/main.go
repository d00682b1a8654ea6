// Itc scores Fencepost and the installed peers on the bounds tests of the Toyota ITC benchmarks.
//
//	go run ./bench/itc [-clang PATH] [-peers=false] FOLDER
//
// The folder holds 01.w_Defects, 02.wo_Defects and include. A test is found if
// an error or a warning stands in a function that carries its number; the same
// in its corrected twin is a false alarm.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"fencepost/analysis"
	"fencepost/bench/internal/corpus"
	"fencepost/bench/internal/peers"
)

var suites = []string{"overrun_st", "underrun_st", "buffer_overrun_dynamic", "buffer_underrun_dynamic", "littlemem_st"}

// tool returns the lines of a file that it reports.
type tool struct {
	name  string
	check func(file string) ([]int, error)
}

func main() {
	clang := flag.String("clang", "", "the clang to use")
	withPeers := flag.Bool("peers", true, "also score clang's analyzer, cppcheck and gcc")
	flag.Parse()
	if flag.NArg() != 1 {
		fmt.Fprintln(os.Stderr, "usage: itc [-clang PATH] [-peers=false] FOLDER")
		os.Exit(2)
	}
	if err := run(context.Background(), os.Stdout, flag.Arg(0), *clang, *withPeers); err != nil {
		fmt.Fprintln(os.Stderr, "itc:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, out io.Writer, dir, clang string, withPeers bool) error {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return err
	}
	flags := []string{"-I" + filepath.Join(dir, "include")}
	engine, err := analysis.New(analysis.Options{Clang: clang, Flags: flags, NoCache: true})
	if err != nil {
		return err
	}
	tools := []tool{ours(ctx, engine)}
	if withPeers {
		for _, p := range peers.Installed(ctx, clang) {
			tools = append(tools, theirs(ctx, p, flags))
		}
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "tool\t%s\tfound\tfalse alarms\n", strings.Join(suites, "\t"))
	var scores []score
	for _, t := range tools {
		s, err := t.score(dir)
		if err != nil {
			return err
		}
		scores = append(scores, s)
		fmt.Fprintf(table, "%s\t%s\t%d of %d\t%d\n", t.name, strings.Join(s.bySuite, "\t"), s.found, s.found+len(s.missed), len(s.falseAlarms))
	}
	err = table.Flush()
	fmt.Fprintf(out, "\nFencepost misses: %s\nFencepost's false alarms: %s\n", list(scores[0].missed), list(scores[0].falseAlarms))
	return err
}

func list(names []string) string {
	if len(names) == 0 {
		return "none"
	}
	return strings.Join(names, " ")
}

func ours(ctx context.Context, engine *analysis.Engine) tool {
	return tool{"fencepost", func(file string) (lines []int, err error) {
		report, err := engine.Check(ctx, analysis.Request{Paths: []string{file}})
		if err != nil {
			return nil, err
		}
		if len(report.Errors) > 0 {
			return nil, errors.New(report.Errors[0].Message)
		}
		for _, f := range report.Findings {
			if f.Severity != analysis.Hint && f.File == file {
				lines = append(lines, f.Line)
			}
		}
		return lines, nil
	}}
}

// theirs counts a peer's report for every function that its notes pass through.
func theirs(ctx context.Context, p peers.Peer, flags []string) tool {
	return tool{p.Version, func(file string) (lines []int, err error) {
		reports, err := p.Check(ctx, file, flags, 10*time.Minute)
		for _, r := range reports {
			lines = append(lines, r.Lines...)
		}
		return lines, err
	}}
}

type score struct {
	bySuite             []string
	found               int
	missed, falseAlarms []string
}

func (t tool) score(dir string) (s score, err error) {
	for _, suite := range suites {
		found, missed, err := t.split(filepath.Join(dir, "01.w_Defects", suite+".c"))
		if err != nil {
			return s, err
		}
		alarms, _, err := t.split(filepath.Join(dir, "02.wo_Defects", suite+".c"))
		if err != nil {
			return s, err
		}
		s.bySuite = append(s.bySuite, fmt.Sprintf("%d of %d", len(found), len(found)+len(missed)))
		s.found += len(found)
		s.missed, s.falseAlarms = append(s.missed, missed...), append(s.falseAlarms, alarms...)
	}
	return s, nil
}

var numberedFunction = regexp.MustCompile(`(\w+?_\d{3})\w*\s*\([^(){};]*\)\s*\{`)

// split divides the tests of a file into those that the tool reports and the others.
func (t tool) split(file string) (reported, silent []string, err error) {
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, nil, err
	}
	lines, err := t.check(file)
	if err != nil {
		return nil, nil, err
	}
	code := corpus.Code(text)
	tests := map[string]bool{}
	for _, at := range numberedFunction.FindAllStringSubmatchIndex(code, -1) {
		name, first, last := code[at[2]:at[3]], corpus.Line(code, at[0]), corpus.Line(code, corpus.Closer(code, at[1]-1))
		tests[name] = tests[name] || slices.ContainsFunc(lines, func(line int) bool { return first <= line && line <= last })
	}
	for _, name := range slices.Sorted(maps.Keys(tests)) {
		if tests[name] {
			reported = append(reported, name)
		} else {
			silent = append(silent, name)
		}
	}
	return reported, silent, nil
}

// Fixed scores Fencepost and the installed peers on overruns that maintainers have fixed.
//
//	go run ./bench/fixed [options] TABLE REPOSITORIES
//
// Each row of the table names a fix in one of the git repositories, and the faulty
// lines in its parent. A bug is caught if an error or a warning stands there, or has
// a note there, and is gone after the fix. docs/contributing.md has the columns.
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"fencepost/bench/internal/peers"
)

type bench struct {
	binary, clang string
	withPeers     bool
	rows          string
	limit         time.Duration
}

func main() {
	var b bench
	flag.StringVar(&b.binary, "fencepost", "", "the binary to score (default: built from this checkout)")
	flag.StringVar(&b.clang, "clang", peers.NewestClang(), "the clang to use")
	flag.BoolVar(&b.withPeers, "peers", true, "also score clang's analyzer, cppcheck and gcc")
	flag.StringVar(&b.rows, "rows", "", "the rows to score, as in 1,4-6 (default: all)")
	flag.DurationVar(&b.limit, "limit", 2*time.Minute, "a peer's processor time for one file")
	flag.Parse()
	if flag.NArg() != 2 {
		fmt.Fprintln(os.Stderr, "usage: fixed [options] TABLE REPOSITORIES")
		flag.PrintDefaults()
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := b.run(ctx, os.Stdout, flag.Arg(0), flag.Arg(1))
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "fixed:", err)
		os.Exit(1)
	}
}

// result is a bug with the outcome of each tool, and the causes of those that are errors.
type result struct {
	bug
	outcomes []outcome
	problems []string
}

func (b *bench) run(ctx context.Context, out io.Writer, table, repositories string) (err error) {
	bugs, err := readTable(table)
	if err != nil {
		return err
	}
	if bugs, err = selectRows(bugs, b.rows); err != nil {
		return fmt.Errorf("-rows %s: %w", b.rows, err)
	}
	if repositories, err = filepath.Abs(repositories); err != nil {
		return err
	}
	if _, err := os.ReadDir(repositories); err != nil {
		return fmt.Errorf("the folder of repositories: %w", err)
	}
	scratch, err := os.MkdirTemp("", "fixed")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()
	tools, err := b.tools(ctx, scratch)
	if err != nil {
		return err
	}
	var results []result
	for _, row := range bugs {
		dir := filepath.Join(scratch, "trees")
		results = append(results, b.score(ctx, trial{row, filepath.Join(dir, "before"), filepath.Join(dir, "after")}, repositories, tools))
		if err := errors.Join(ctx.Err(), os.RemoveAll(dir)); err != nil {
			return err
		}
	}
	return printResults(out, tools, results)
}

func (b *bench) tools(ctx context.Context, scratch string) (tools []tool, err error) {
	if b.binary == "" {
		b.binary = filepath.Join(scratch, "fencepost.exe")
		if out, err := exec.CommandContext(ctx, "go", "build", "-o", b.binary, "fencepost/cmd/fencepost").CombinedOutput(); err != nil {
			return nil, fmt.Errorf("building fencepost: %w\n%s", err, out)
		}
	}
	for _, program := range []*string{&b.binary, &b.clang} { // they run in other folders
		if *program, err = exec.LookPath(*program); err != nil {
			return nil, err
		}
		if *program, err = filepath.Abs(*program); err != nil {
			return nil, err
		}
	}
	tools = []tool{b.ours()}
	if b.withPeers {
		for _, p := range peers.Installed(ctx, b.clang) {
			tools = append(tools, b.theirs(p))
		}
		for _, name := range []string{"cppcheck", "gcc"} {
			if !slices.ContainsFunc(tools, func(t tool) bool { return t.name == name }) {
				fmt.Fprintf(os.Stderr, "fixed: %s is not installed, and is left out\n", name)
			}
		}
	}
	return tools, nil
}

func (b *bench) score(ctx context.Context, t trial, repositories string, tools []tool) result {
	if err := b.prepare(ctx, t, repositories); err != nil {
		return result{t.bug, slices.Repeat([]outcome{failed}, len(tools)), []string{err.Error()}}
	}
	r := result{bug: t.bug}
	for _, with := range tools {
		o, err := t.judge(ctx, with)
		if errors.Is(err, peers.ErrTooSlow) {
			o = tooSlow
		} else if err != nil {
			r.problems = append(r.problems, with.name+": "+cause([]byte(err.Error()), err))
		}
		r.outcomes = append(r.outcomes, o)
	}
	return r
}

// prepare exports the two trees, and makes sure that no tool can miss the bug through a fault of the row.
func (b *bench) prepare(ctx context.Context, t trial, repositories string) error {
	repo, err := findRepository(repositories, t.repo)
	if err != nil {
		return err
	}
	if err := repo.exportFix(ctx, t.bug, t.before, t.after); err != nil {
		return err
	}
	for _, tree := range []string{t.before, t.after} {
		cmd := exec.CommandContext(ctx, b.clang, slices.Concat([]string{"-fsyntax-only", "-w"}, peers.ClangFlags(t.flags), []string{t.path})...)
		cmd.Dir = tree
		if out, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("%s does not compile %s the fix: %s", t.path, filepath.Base(tree), cause(out, err))
		}
	}
	text, err := os.ReadFile(filepath.Join(t.before, t.faultyFile))
	if err != nil {
		return fmt.Errorf("faulty_access: there is no %s before the fix", t.faultyFile)
	}
	if lines := len(slices.Collect(bytes.Lines(text))); t.faulty.last > lines {
		return fmt.Errorf("faulty_access: %s ends at line %d before the fix", t.faultyFile, lines)
	}
	return nil
}

// printResults returns an error if a row has one.
func printResults(out io.Writer, tools []tool, results []result) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprint(table, "row\trepository\tfunction\tkind")
	for _, t := range tools {
		fmt.Fprint(table, "\t", t.name)
	}
	broken := 0
	for _, r := range results {
		fmt.Fprintf(table, "\n%d\t%s\t%s\t%s", r.number, r.repo, r.function, r.kind)
		for _, o := range r.outcomes {
			fmt.Fprint(table, "\t", o)
		}
		if len(r.problems) > 0 {
			fmt.Fprint(table, "  ", strings.ReplaceAll(strings.Join(r.problems, "; "), "\t", " "))
			broken++
		}
	}
	fmt.Fprintf(table, "\n\nof %d", len(results))
	for _, o := range outcomes {
		fmt.Fprint(table, "\t", o)
	}
	for i, t := range tools {
		counts := map[outcome]int{}
		for _, r := range results {
			counts[r.outcomes[i]]++
		}
		fmt.Fprint(table, "\n", t.name)
		for _, o := range outcomes {
			fmt.Fprint(table, "\t", counts[o])
		}
	}
	fmt.Fprintln(table)
	if err := table.Flush(); err != nil || broken == 0 {
		return err
	}
	return fmt.Errorf("errors on %d of %d rows", broken, len(results))
}

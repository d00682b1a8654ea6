// Mutate makes one small slip at a time near an access, and counts the mutants
// that bring a new error or warning from Fencepost and from its peers.
//
//	go run ./bench/mutate [options] FOLDER...
//
// Each folder is a program. Not every mutant is a real overrun, so the counts
// compare tools; they are no measure of recall.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"fencepost/bench/internal/peers"
)

type bench struct {
	clang   string
	perKind int
	seed    uint64
	tools   []string
	limit   time.Duration
	whole   bool
	list    bool
	store   string
	scratch string
}

func main() {
	var b bench
	flag.StringVar(&b.clang, "clang", peers.NewestClang(), "the clang to use")
	flag.IntVar(&b.perKind, "n", 40, "mutants of each kind")
	flag.Uint64Var(&b.seed, "seed", 1, "the seed of the sample")
	tools := flag.String("tools", "fencepost,cppcheck,clang", "the tools to run; gcc is known too")
	flag.DurationVar(&b.limit, "limit", 20*time.Second, "a peer's processor time for one file")
	flag.BoolVar(&b.whole, "whole", false, "let Fencepost see the whole program; the peers see one file")
	flag.BoolVar(&b.list, "list", false, "list each mutant with the tools that catch it")
	flag.StringVar(&b.store, "cache", "", "a folder that keeps the peers' results for later runs")
	flag.Parse()
	if flag.NArg() == 0 {
		fmt.Fprintln(os.Stderr, "usage: mutate [options] FOLDER...")
		flag.PrintDefaults()
		os.Exit(2)
	}
	b.tools = strings.Split(*tools, ",")
	if err := b.run(context.Background(), os.Stdout, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "mutate:", err)
		os.Exit(1)
	}
}

// row is a mutant with the outcome of each tool.
type row struct {
	mutant
	outcomes []outcome
}

func (b *bench) run(ctx context.Context, out io.Writer, dirs []string) (err error) {
	if b.scratch, err = os.MkdirTemp("", "mutate"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.scratch)) }()
	if b.store == "" {
		b.store = filepath.Join(b.scratch, "results")
	}
	if err := os.MkdirAll(b.store, 0o700); err != nil {
		return err
	}
	tools, err := b.chooseTools(ctx)
	if err != nil {
		return err
	}
	mutants, err := b.mutants(ctx, dirs)
	if err != nil {
		return err
	}
	var rows []row
	for _, m := range mutants {
		r := row{mutant: m}
		var catchers []string
		for _, t := range tools {
			o, err := t.judge(ctx, m)
			if err != nil {
				return fmt.Errorf("%s: %w", m, err)
			}
			if r.outcomes = append(r.outcomes, o); o == caught {
				catchers = append(catchers, t.name)
			}
		}
		if rows = append(rows, r); b.list {
			fmt.Fprintf(out, "%s: caught by %v\n", m, catchers)
		}
	}
	return b.printTable(out, rows)
}

func (b *bench) chooseTools(ctx context.Context) (chosen []tool, err error) {
	known := []tool{b.ours()}
	for _, p := range peers.Installed(ctx, b.clang) {
		known = append(known, b.theirs(p))
	}
	for _, name := range b.tools {
		i := slices.IndexFunc(known, func(t tool) bool { return t.name == name })
		if i < 0 {
			return nil, fmt.Errorf("%s is not known or not installed: install it, or leave it out of -tools", name)
		}
		chosen = append(chosen, known[i])
	}
	return chosen, nil
}

// mutants returns the sample, file by file.
func (b *bench) mutants(ctx context.Context, dirs []string) (mutants []mutant, err error) {
	programs := make([][]*file, len(dirs))
	for i, dir := range dirs {
		if programs[i], err = readProgram(dir); err != nil {
			return nil, err
		}
	}
	for _, k := range kinds {
		chosen, err := b.sample(ctx, candidates(programs, k, b.seed), b.perKind)
		if err != nil {
			return nil, err
		}
		mutants = append(mutants, chosen...)
	}
	slices.SortStableFunc(mutants, func(a, b mutant) int { return strings.Compare(a.path, b.path) })
	return mutants, nil
}

func (b *bench) printTable(out io.Writer, rows []row) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintf(table, "slip\tmutants\t%s\t\n", strings.Join(b.tools, "\t"))
	line := func(title string, counted outcome, includes func(row) bool) {
		included := slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return !includes(r) })
		fmt.Fprintf(table, "%s\t%d\t", title, len(included))
		for i := range b.tools {
			n := 0
			for _, r := range included {
				if r.outcomes[i] == counted {
					n++
				}
			}
			fmt.Fprintf(table, "%d\t", n)
		}
		fmt.Fprintln(table)
	}
	for _, k := range kinds {
		line(k.name, caught, func(r row) bool { return r.kind == k.name })
	}
	line("all", caught, func(row) bool { return true })
	line("where every tool finished", caught, func(r row) bool { return !slices.Contains(r.outcomes, tooSlow) })
	line("over the time limit", tooSlow, func(row) bool { return true })
	return table.Flush()
}

// Alias compares the share of no-alias answers of Fencepost and of LLVM's basic-aa.
//
//	go run ./analysis/bench/alias [-clang PATH] [-opt PATH] FOLDER...
//
// Each folder is one program. Both sides read the same IR, with variables
// promoted to registers, and answer the questions of `opt -passes=aa-eval`:
// every pair of the addresses that one function loads from or stores to.
// Fencepost sees the whole program, and basic-aa one function at a time.
//
// It asks the passes directly, which is why it lives beside them.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"text/tabwriter"
)

func main() {
	var t tools
	flag.StringVar(&t.clang, "clang", "", "the clang to use, 15 or later")
	flag.StringVar(&t.opt, "opt", "", "LLVM's opt of the same version; by default opt-NN")
	flag.Parse()
	if flag.NArg() == 0 {
		fmt.Fprintln(os.Stderr, "usage: alias [-clang PATH] [-opt PATH] FOLDER...")
		os.Exit(2)
	}
	if err := run(context.Background(), os.Stdout, t, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "alias:", err)
		os.Exit(1)
	}
}

// tally counts pairs, and the no-alias answers of each side.
type tally struct{ pairs, basic, ours int }

func (t *tally) add(u tally) {
	t.pairs, t.basic, t.ours = t.pairs+u.pairs, t.basic+u.basic, t.ours+u.ours
}

func (t *tally) row(table io.Writer, name string) {
	ratio := func(a, b int) float64 { return float64(a) / float64(max(b, 1)) }
	fmt.Fprintf(table, "%s\t%d\t%.1f %%\t%.1f %%\t%.2f\t\n",
		name, t.pairs, 100*ratio(t.basic, t.pairs), 100*ratio(t.ours, t.pairs), ratio(t.ours, t.basic))
}

func run(ctx context.Context, out io.Writer, t tools, dirs []string) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "program\tpairs\tbasic-aa\tfencepost\tratio\t")
	var total tally
	for _, dir := range dirs {
		files, err := t.compile(ctx, dir, out)
		if err != nil {
			return err
		}
		counts, err := compare(files)
		if err != nil {
			return err
		}
		counts.row(table, filepath.Base(dir))
		total.add(counts)
	}
	total.row(table, "total")
	return table.Flush()
}

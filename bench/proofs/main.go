// Proofs reports the share of accesses that Fencepost proves safe, and ranks the reasons for the rest.
//
//	go run ./bench/proofs [-clang PATH] [-findings] FOLDER...
//
// Each folder is checked as one program, with the flags of its
// compile_flags.txt or compile_commands.json.
package main

import (
	"bytes"
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"text/tabwriter"

	"fencepost/analysis"
	"fencepost/bench/internal/corpus"
)

func main() {
	clang := flag.String("clang", "", "the clang to use")
	findings := flag.Bool("findings", false, "also list every error and warning")
	flag.Parse()
	if flag.NArg() == 0 {
		fmt.Fprintln(os.Stderr, "usage: proofs [-clang PATH] [-findings] FOLDER...")
		os.Exit(2)
	}
	if err := run(context.Background(), os.Stdout, flag.Args(), *clang, *findings); err != nil {
		fmt.Fprintln(os.Stderr, "proofs:", err)
		os.Exit(1)
	}
}

// tally holds the counts of one program, or of several.
type tally struct {
	lines, accesses int
	verdicts        map[string]int
	reasons         map[string]int // of the verdict unknown
	severities      map[analysis.Severity]int
}

func newTally() *tally {
	return &tally{verdicts: map[string]int{}, reasons: map[string]int{}, severities: map[analysis.Severity]int{}}
}

func (t *tally) add(lines int, report *analysis.Report) {
	t.lines += lines
	t.accesses += len(report.Accesses)
	for _, a := range report.Accesses {
		t.verdicts[a.Verdict]++
		if a.Verdict == "unknown" {
			t.reasons[a.Reason]++
		}
	}
	for _, f := range report.Findings {
		t.severities[f.Severity]++
	}
}

func (t *tally) share(verdict string) float64 { return percent(t.verdicts[verdict], t.accesses) }

func percent(part, whole int) float64 { return 100 * float64(part) / float64(max(whole, 1)) }

func (t *tally) row(table io.Writer, name string) {
	fmt.Fprintf(table, "%s\t%d\t%d\t%.1f %%\t%.1f %%\t%.1f %%\t%d\t%d\t%d\t\n", name, t.lines, t.accesses,
		t.share("safe"), t.share("conditional"), t.share("unreachable"),
		t.severities[analysis.Error], t.severities[analysis.Warning], t.severities[analysis.Hint])
}

func run(ctx context.Context, out io.Writer, dirs []string, clang string, listFindings bool) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "program\tlines\taccesses\tsafe\tconditional\tunreachable\terrors\twarnings\thints\t")
	pooled := newTally()
	var meanSafe, meanConditional float64
	for _, dir := range dirs {
		lines, report, err := check(ctx, dir, clang)
		if err != nil {
			return err
		}
		for _, e := range report.Errors {
			fmt.Fprintf(out, "%s: not analysed: %s\n", e.File, e.Message)
		}
		for _, f := range report.Findings {
			if listFindings && f.Severity != analysis.Hint {
				fmt.Fprintf(out, "%s:%d:%d: %s: %s [%s]\n", f.File, f.Line, f.Column, f.Severity, f.Message, f.Code)
			}
		}
		t := newTally()
		t.add(lines, report)
		pooled.add(lines, report)
		t.row(table, filepath.Base(dir))
		meanSafe += t.share("safe") / float64(len(dirs))
		meanConditional += t.share("conditional") / float64(len(dirs))
	}
	pooled.row(table, "pooled")
	fmt.Fprintf(table, "mean\t\t\t%.1f %%\t%.1f %%\t\t\t\t\t\n\n", meanSafe, meanConditional)

	fmt.Fprintln(table, "reason for unknown\taccesses\tof all\t")
	for _, reason := range slices.SortedFunc(maps.Keys(pooled.reasons), func(a, b string) int {
		return cmp.Or(pooled.reasons[b]-pooled.reasons[a], cmp.Compare(a, b))
	}) {
		fmt.Fprintf(table, "%s\t%d\t%.1f %%\t\n", reason, pooled.reasons[reason], percent(pooled.reasons[reason], pooled.accesses))
	}
	return table.Flush()
}

func check(ctx context.Context, dir, clang string) (lines int, report *analysis.Report, err error) {
	files, err := corpus.Files(dir, ".c", ".h")
	if err != nil {
		return 0, nil, err
	}
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			return 0, nil, err
		}
		lines += bytes.Count(text, []byte("\n"))
	}
	engine, err := analysis.New(analysis.Options{Clang: clang, NoCache: true})
	if err != nil {
		return 0, nil, err
	}
	report, err = engine.Check(ctx, analysis.Request{Paths: []string{dir}, Accesses: true})
	return lines, report, err
}

package difftest

import (
	"bytes"
	"context"
	"flag"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"fencepost/internal/clangtest"
)

var (
	functions = flag.Int("functions", 150, "how many functions to generate")
	firstSeed = flag.Uint64("seed", 1, "the seed of the first program; the next ones count up")
	reports   = flag.Int("reports", 3, "how many contradictions to reduce and print")
)

func newChecker(t *testing.T, clang string, analyse analyser) checker {
	t.Helper()
	tracer, err := newTracer(t.Context(), clang, t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	return checker{tracer, analyse}
}

// search checks the programs from a seed on, and returns those that are contradicted, the shortest first.
func search(t *testing.T, c checker, seed uint64, functions int) (failed []result, checked map[string]int) {
	t.Helper()
	var programs []program
	for ; functions > 0; seed++ {
		programs = append(programs, generate(seed))
		functions -= programs[len(programs)-1].functions()
	}
	batches := slices.Collect(slices.Chunk(programs, 50))
	results := make([][]result, len(batches))
	group, ctx := errgroup.WithContext(t.Context())
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, batch := range batches {
		group.Go(func() (err error) {
			if results[i], err = c.check(ctx, batch); err != nil && ctx.Err() == nil {
				t.Logf("in the programs from seed %d on:", batch[0].seed)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
	checked = map[string]int{}
	for _, r := range slices.Concat(results...) {
		for claim, n := range r.checked {
			checked[claim] += n
		}
		if len(r.contradictions) > 0 {
			failed = append(failed, r)
		}
	}
	slices.SortStableFunc(failed, func(a, b result) int { return len(a.lines) - len(b.lines) })
	return failed, checked
}

func TestNoRunContradictsTheAnalysis(t *testing.T) {
	t.Setenv("FENCEPOST_DEBUG", "1")
	clangtest.Each(t, func(t *testing.T, clang string) {
		t.Parallel()
		c := newChecker(t, clang, fencepost(clang))
		failed, checked := search(t, c, *firstSeed, *functions)
		t.Logf("checked: %v", checked)
		for i, r := range failed {
			first := r.contradictions[0]
			t.Errorf("seed %d: %s: %s", r.seed, r.plain[first.line], first.detail)
			if i < *reports {
				small, err := c.reduce(t.Context(), r)
				t.Log("\n"+small.reproducer(), err)
			}
		}
		for _, claim := range []string{claimSafe, claimUnreachable, claimOutOfBounds, claimRange} {
			if checked[claim] == 0 && *functions >= 100 {
				t.Errorf("no claim of the kind %q was checked", claim)
			}
		}
	})
}

// The planted fault is an analysis that takes every "<=" for "<".
func TestCatchesPlantedUnsoundness(t *testing.T) {
	clang := clangtest.Newest(t)
	c := newChecker(t, clang, func(ctx context.Context, path string) (claims, error) {
		text, err := os.ReadFile(path)
		if err == nil {
			err = os.WriteFile(path, bytes.ReplaceAll(text, []byte(" <= "), []byte(" <  ")), 0o600)
		}
		if err != nil {
			return claims{}, err
		}
		return fencepost(clang)(ctx, path)
	})
	failed, _ := search(t, c, 1, 100)
	if len(failed) == 0 {
		t.Fatal("no run contradicts the faulty analysis")
	}
	small, err := c.reduce(t.Context(), failed[0])
	if err != nil {
		t.Fatal(err)
	}
	if text := small.reproducer(); len(small.lines) > 12 || !strings.Contains(text, " <= ") || !strings.Contains(text, "WRONG") {
		t.Errorf("the reproducer does not isolate the fault:\n%s", text)
	}
}

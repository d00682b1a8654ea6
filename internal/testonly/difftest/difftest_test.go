package difftest

import (
	"cmp"
	"context"
	"flag"
	"os"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/sync/errgroup"

	"fencepost/internal/testonly/clangtest"
)

var (
	functions = flag.Int("functions", 150, "how many functions to generate")
	firstSeed = flag.Uint64("seed", 1, "the seed of the first program; the next ones count up")
	reports   = flag.Int("reports", 3, "how many contradictions to reduce and print")
	topicList = flag.String("idioms", strings.Join(allTopics(), ","), "the files of idioms to draw on")

	// processors is read before the engine raises the limit.
	processors = runtime.GOMAXPROCS(0)
)

// TestMain trades memory for time. The engine leaves the collector alone if GOGC is set.
func TestMain(m *testing.M) {
	if os.Getenv("GOGC") == "" && os.Setenv("GOGC", "400") == nil {
		debug.SetGCPercent(400)
	}
	m.Run()
}

func newChecker(t *testing.T, clang string, analyse analyser) checker {
	t.Helper()
	tracer, err := newTracer(t.Context(), clang, t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	return checker{tracer, analyse}
}

// batchSize is how many programs are compiled together.
const batchSize = 240

// search checks the programs from a seed on, and returns those that are contradicted, the shortest first.
// It calls found for each as soon as it is known, with the number of functions up to it.
func search(t *testing.T, c checker, seed uint64, functions int, topics []string, found func(r result, after int)) (failed []result, checked map[string]int) {
	t.Helper()
	var mu sync.Mutex
	var group errgroup.Group
	group.SetLimit(processors)
	checked = map[string]int{}
	for count := 0; count < functions; {
		var batch []program
		before := count
		for ; count < functions && len(batch) < batchSize; seed++ {
			batch = append(batch, generate(seed, topics))
			count += batch[len(batch)-1].functions()
		}
		group.Go(func() error {
			results, err := c.check(t.Context(), batch)
			if err != nil {
				t.Errorf("seeds %d to %d: %v", batch[0].seed, batch[len(batch)-1].seed, err)
			}
			mu.Lock()
			defer mu.Unlock()
			for _, r := range results {
				for claim, n := range r.checked {
					checked[claim] += n
				}
				if before += r.functions(); len(r.contradictions) > 0 {
					failed = append(failed, r)
					found(r, before)
				}
			}
			return nil
		})
	}
	_ = group.Wait() // a batch reports its own error, so that a long search goes on
	slices.SortFunc(failed, func(a, b result) int { return cmp.Or(len(a.lines)-len(b.lines), cmp.Compare(a.seed, b.seed)) })
	return failed, checked
}

func chosenTopics(t *testing.T) []string {
	t.Helper()
	topics := strings.Split(*topicList, ",")
	for _, topic := range topics {
		if idioms()[topic] == nil {
			t.Fatalf("-idioms has %q: use some of %s", topic, strings.Join(allTopics(), ","))
		}
	}
	return topics
}

func TestNoRunContradictsTheAnalysis(t *testing.T) {
	t.Setenv("FENCEPOST_DEBUG", "1")
	clangtest.Each(t, func(t *testing.T, clang string) {
		t.Parallel()
		c := newChecker(t, clang, fencepost(clang))
		failed, checked := search(t, c, *firstSeed, *functions, chosenTopics(t), func(r result, after int) {
			first := r.contradictions[0]
			line, _, _ := strings.Cut(r.plain[first.line], "; ")
			t.Errorf("seed %d, after %d functions: %s // %s", r.seed, after, line, first.detail)
		})
		t.Logf("checked: %v", checked)
		for _, r := range failed[:min(len(failed), *reports)] {
			small, err := c.reduce(t.Context(), r)
			t.Log("\n"+small.reproducer(), err)
		}
		for _, claim := range []string{claimSafe, claimUnreachable, claimOutOfBounds, claimRange} {
			if checked[claim] == 0 && *functions >= 100 {
				t.Errorf("no claim of the kind %q was checked", claim)
			}
		}
	})
}

// misreading returns a checker whose analysis sees one text in place of another.
func misreading(t *testing.T, pattern, replacement string) checker {
	t.Helper()
	clang := clangtest.Newest(t)
	return newChecker(t, clang, func(ctx context.Context, paths []string) (claims, error) {
		for _, path := range paths {
			text, err := os.ReadFile(path)
			if err == nil {
				err = os.WriteFile(path, regexp.MustCompile(pattern).ReplaceAll(text, []byte(replacement)), 0o600)
			}
			if err != nil {
				return claims{}, err
			}
		}
		return fencepost(clang)(ctx, paths)
	})
}

// The planted fault is an analysis that takes every loop's "<=" for "<".
func TestCatchesPlantedUnsoundness(t *testing.T) {
	c := misreading(t, `(for \(.*) <= `, "$1 <  ")
	failed, _ := search(t, c, 1, 40, []string{"loops"}, func(result, int) {})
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

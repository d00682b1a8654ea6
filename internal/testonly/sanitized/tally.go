package sanitized

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"fencepost/analysis"
)

// exemptions are the reasons for which a finding need not have a reproducer.
var exemptions = []error{analysis.ErrInObject, analysis.ErrLaterStart, analysis.ErrForeign, analysis.ErrOnlyWraps, analysis.ErrContract}

// Tally counts what becomes of the reproducers of a test. It is safe for concurrent use.
type Tally struct {
	mu     sync.Mutex
	counts map[string]int
}

// NewTally returns a tally that is logged when the test ends. The test fails if it has checked findings and most were exempt.
func NewTally(t *testing.T) *Tally {
	l := &Tally{counts: map[string]int{}}
	t.Cleanup(func() {
		const enough = 20
		var all, exempt int
		for _, outcome := range slices.Sorted(maps.Keys(l.counts)) {
			t.Logf("%4d %s", l.counts[outcome], outcome)
			if all += l.counts[outcome]; strings.Contains(outcome, "exempt") {
				exempt += l.counts[outcome]
			}
		}
		if all >= enough && 2*exempt > all {
			t.Errorf("%d of %d findings are exempt", exempt, all)
		}
	})
	return l
}

// Check returns an error unless the sanitizers stop a finding's reproducer at its fault, or the finding is exempt.
// Without a compiler, it is enough that the reproducer is written.
func (l *Tally) Check(t testing.TB, compiler string, s *analysis.Snapshot, f analysis.Finding) error {
	t.Helper()
	var outcome string
	r, err := s.Reproduce(t.Context(), f)
	switch i := slices.IndexFunc(exemptions, func(reason error) bool { return errors.Is(err, reason) }); {
	case i >= 0:
		outcome, err = "exempt: "+exemptions[i].Error(), nil
	case errors.Is(err, analysis.ErrNoRun) && f.Severity == analysis.Error:
		outcome, err = "exempt: it rests on a proof, and "+err.Error(), nil
	case err == nil && compiler == "":
		outcome = "written, and not built"
	case err == nil:
		outcome, err = trap(t, compiler, r)
	}
	if err != nil {
		outcome, err = "failed", fmt.Errorf("%s:%d: %s: %w", filepath.Base(f.File), f.Line, f.Message, err)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.counts[fmt.Sprintf("%ss %s", f.Severity, outcome)]++
	return err
}

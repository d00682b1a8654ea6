package program

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"sync"

	"fencepost/analysis/internal/base/codec"
	"fencepost/analysis/internal/base/codes"
	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/front/config"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/tell/diag"
	"fencepost/analysis/internal/tell/report"
)

// Options say what to report.
type Options struct {
	report.Strictness
	Accesses bool
	Callers  bool // list the Outer aliases of each finding
	// Shows reports whether what stands in a file is wanted, when it is seen through a unit.
	Shows func(u *unit.Unit, path string) bool
}

// Totals adds up the views of a check. A function of the source is seen once
// for each unit and program that it is in, and an access is safe only if it is
// in all of them; but where it can run, views in which it cannot do not count.
type Totals struct {
	options Options

	mu        sync.Mutex
	tallies   map[definition]*tally
	fallbacks map[definition][]*tally // they have no findings, so they add to a tally and never replace it
	work      map[*unit.Function]bool // whether it was analysed, not reused
	gaveUp    map[*unit.Function]bool

	// A function's callers differ from view to view, and those of any view count.
	excused map[fault]bool
	outer   map[fault][]diag.Alias

	mismatches map[Mismatch]bool
}

// fault is what the findings of several views have in common if they are merged.
type fault struct {
	file string
	diag.Span
	topic    string
	argument int
}

func faultOf(f diag.Finding) fault { return fault{f.File, f.Span, report.Topic(f.Code), f.Argument} }

type definition struct {
	report.Position
	name string
}

func definitionOf(f *unit.Function) definition { return definition{report.Position(f.Pos), f.Name} }

// live reports whether f can run in this program.
func (p *Program) live(f *function) bool {
	return !f.unit.Unused(f.index) && !p.solution.Dead(f.symbol)
}

type tally struct {
	live     bool
	verdicts [][]verdict.Verdict // one list for each length: macros can change a function's accesses
	findings []diag.Finding
	accesses []diag.Access
}

// NewTotals returns empty totals.
func NewTotals(options Options) *Totals {
	return &Totals{
		options: options, tallies: map[definition]*tally{}, fallbacks: map[definition][]*tally{},
		work: map[*unit.Function]bool{}, gaveUp: map[*unit.Function]bool{},
		excused: map[fault]bool{}, outer: map[fault][]diag.Alias{},
	}
}

func (l *Totals) enter(v *View, i int) {
	f := v.functions[i]
	fn := v.function(f)
	shown := func(path string) bool { return v.unit.Text(path) != nil && l.options.Shows(v.unit, path) }
	t := tally{live: v.program.live(f)}
	for _, finding := range v.reporter.Findings(fn) {
		finding.Severity = severity(finding, v.unit.Config)
		if finding.Severity != config.Off && shown(finding.File) {
			t.findings = append(t.findings, finding)
		}
	}
	if l.options.Accesses {
		t.accesses = slices.DeleteFunc(v.reporter.Accesses(fn), func(a diag.Access) bool { return !shown(a.File) })
	}
	counted := shown(f.Pos.File)
	if counted {
		t.verdicts = append(t.verdicts, v.reporter.Verdicts(fn))
	}

	l.mu.Lock()
	defer l.mu.Unlock()
	for i := range t.findings {
		l.takeCallers(&t.findings[i])
	}
	if counted {
		l.work[f.Function] = l.work[f.Function] || f.analysed
		if fn.Result.OverBudget {
			l.gaveUp[f.Function] = true
		}
	}
	switch key := definitionOf(f.Function); {
	case v.program.fallback:
		if t.live {
			l.fallbacks[key] = append(l.fallbacks[key], &t)
		}
		if t.live && l.tallies[key] != nil {
			l.tallies[key].add(&t)
		}
	case l.tallies[key] == nil || t.live && !l.tallies[key].live:
		l.tallies[key] = &t
		for _, fallback := range l.fallbacks[key] {
			t.add(fallback)
		}
	case t.live == l.tallies[key].live:
		l.tallies[key].add(&t)
	}
}

// takeCallers moves what a view knows of the calls that lead to a finding into the totals.
func (l *Totals) takeCallers(f *diag.Finding) {
	key := faultOf(*f)
	if f.Excused {
		l.excused[key], f.Excused = true, false
	}
	if i := slices.IndexFunc(f.Aliases, func(a diag.Alias) bool { return a.Relation == diag.Outer }); i >= 0 {
		l.outer[key], f.Aliases = append(l.outer[key], f.Aliases[i:]...), f.Aliases[:i]
	}
}

// callersOf returns the Outer aliases of a finding, sorted and each once.
func (l *Totals) callersOf(f diag.Finding) []diag.Alias {
	byPlace := func(a, b diag.Alias) int {
		return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line, a.Column-b.Column, cmp.Compare(a.Function, b.Function))
	}
	return slices.CompactFunc(slices.SortedFunc(slices.Values(l.outer[faultOf(f)]), byPlace), func(a, b diag.Alias) bool { return byPlace(a, b) == 0 })
}

// severity applies the configuration. Raising a code leaves its hints alone: they rest on no evidence.
func severity(f diag.Finding, cfg *config.Config) codes.Severity {
	if set, ok := cfg.Severity[f.Code]; ok && (set == config.Off || f.Severity != codes.Hint) {
		return set
	}
	return f.Severity
}

func (t *tally) add(other *tally) {
	// Of findings that differ only in their notes or fixes the first stays, and views come in any order.
	findings := slices.Concat(t.findings, other.findings)
	slices.SortFunc(findings, func(a, b diag.Finding) int {
		x, y := codec.Hash(&a), codec.Hash(&b)
		return cmp.Or(len(b.Fixes)-len(a.Fixes), bytes.Compare(x[:], y[:]))
	})
	t.findings = report.MergeFindings(findings)
	t.accesses = report.MergeAccesses(append(t.accesses, other.accesses...))
	for _, verdicts := range other.verdicts {
		worst := t.verdictsLike(verdicts)
		if worst == nil {
			t.verdicts = append(t.verdicts, slices.Clone(verdicts))
		}
		for i := range worst {
			worst[i] = max(worst[i], verdicts[i])
		}
	}
}

func (t *tally) verdictsLike(verdicts []verdict.Verdict) []verdict.Verdict {
	for _, known := range t.verdicts {
		if len(known) == len(verdicts) {
			return known
		}
	}
	return nil
}

// Results returns the findings and accesses, sorted and each once, with their files as rename calls them.
func (l *Totals) Results(rename func(path string) string) (findings []diag.Finding, accesses []diag.Access) {
	byPlace := func(a, b definition) int {
		return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line, cmp.Compare(a.name, b.name))
	}
	for _, key := range slices.SortedFunc(maps.Keys(l.tallies), byPlace) {
		for _, f := range l.tallies[key].findings {
			if l.excused[faultOf(f)] {
				continue
			}
			f.Aliases = slices.Concat(f.Aliases, l.callersOf(f))
			for i := range f.Aliases {
				f.Aliases[i].File = rename(f.Aliases[i].File)
			}
			f.File, f.Related, f.Flow = rename(f.File), renamed(f.Related, rename), renamed(f.Flow, rename)
			findings = append(findings, f)
		}
		for _, a := range l.tallies[key].accesses {
			a.File = rename(a.File)
			accesses = append(accesses, a)
		}
	}
	return report.MergeFindings(findings), report.MergeAccesses(accesses)
}

func renamed(notes []diag.Note, rename func(path string) string) []diag.Note {
	notes = slices.Clone(notes)
	for i := range notes {
		notes[i].File = rename(notes[i].File)
	}
	return notes
}

// Stats counts the work of a check, and the accesses that it judged.
type Stats struct {
	Files        int
	Functions    int
	Analysed     int
	Reused       int
	OverBudget   int
	Instructions int
	Accesses     int
	Safe         int
	Conditional  int
	ByContract   int // of those
	Unreachable  int
	Open         int // neither safe, unreachable nor in bounds by contract
}

// Stats returns the counts for a check of a number of files.
func (l *Totals) Stats(files int) Stats {
	s := Stats{Files: files, Functions: len(l.work), OverBudget: len(l.gaveUp)}
	for f, analysed := range l.work {
		if s.Instructions += f.Instructions; analysed {
			s.Analysed++
		}
	}
	s.Reused = s.Functions - s.Analysed
	for _, t := range l.tallies {
		for _, v := range slices.Concat(t.verdicts...) {
			switch s.Accesses++; v {
			case verdict.Unreachable:
				s.Unreachable++
			case verdict.Safe:
				s.Safe++
			case verdict.ByContract:
				s.Conditional, s.ByContract = s.Conditional+1, s.ByContract+1
			case verdict.Conditional:
				s.Conditional++
			}
		}
	}
	s.Open = s.Accesses - s.Safe - s.Unreachable - s.ByContract
	return s
}

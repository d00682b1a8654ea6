package difftest

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"fencepost/analysis"
)

// The claims that a run can contradict.
const (
	claimSafe        = "safe"
	claimUnreachable = "unreachable"
	claimOutOfBounds = "out-of-bounds"
	claimRange       = "range"
	claimAnalysed    = "analysed" // the program is valid C, so any error of the analysis contradicts this
)

type contradiction struct {
	line   int // an index into the program's lines
	claim  string
	detail string
}

// result is the outcome of checking one program.
type result struct {
	program
	seen           []observation
	plain          []string
	questions      map[int][]question // by line
	contradictions []contradiction
	checked        map[string]int // claims that the runs could have contradicted, and other counts
}

// newResult writes a program as plain C, with questions in place of its probes.
func newResult(p program, seen []observation) result {
	r := result{program: p, seen: seen, questions: map[int][]question{}, checked: map[string]int{"functions": p.functions()}}
	for i, line := range p.lines {
		if seen[i].names != nil {
			line, r.questions[i] = ask(line, seen[i])
		} else {
			line = plain(line)
		}
		r.plain = append(r.plain, line)
	}
	return r
}

var blankLines = regexp.MustCompile(`\n\n+`)

// reproducer prints the program as C, with its contradictions as comments.
func (r result) reproducer() string {
	r.plain = slices.Clone(r.plain)
	for _, c := range r.contradictions {
		r.plain[c.line] += " // WRONG: " + c.detail
	}
	text := ""
	for i, source := range r.layout.sources([]*result{&r}) {
		text += fmt.Sprintf("// seed %d, %s\n%s", r.seed, fileName(i), blankLines.ReplaceAllString(source, "\n"))
	}
	return text
}

type checker struct {
	*tracer
	analyse analyser
}

// check runs programs together, and analyses those of each layout together, since starting clang costs more than a program does.
func (c checker) check(ctx context.Context, programs []program) ([]result, error) {
	dir, err := os.MkdirTemp(filepath.Dir(c.dir), "batch")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // the folder around it is removed too
	seen, err := c.run(ctx, dir, programs)
	if err != nil {
		return nil, err
	}
	results := make([]result, len(programs))
	var groups [layouts][]*result
	for i, p := range programs {
		results[i], seen = newResult(p, seen[:len(p.lines)]), seen[len(p.lines):]
		groups[p.layout] = append(groups[p.layout], &results[i])
	}
	for _, group := range groups {
		if len(group) > 0 {
			if err := c.compare(ctx, dir, group); err != nil {
				return nil, err
			}
		}
	}
	for i := range results {
		results[i].seen, results[i].questions = nil, nil // too large to keep through a long search
	}
	return results, nil
}

// compare analyses programs of one layout, and holds the claims against their runs.
// If the analysis fails, it narrows the failure down to single programs.
func (c checker) compare(ctx context.Context, parent string, group []*result) error {
	dir, err := os.MkdirTemp(parent, "plain")
	if err != nil {
		return err
	}
	var paths []string
	for i, source := range group[0].layout.sources(group) {
		paths = append(paths, filepath.Join(dir, fileName(i)))
		if err := os.WriteFile(paths[i], []byte(source), 0o600); err != nil {
			return err
		}
	}
	said, err := c.analyse(ctx, paths)
	switch half := len(group) / 2; {
	case err == nil:
	case ctx.Err() != nil:
		return err
	case half == 0:
		group[0].contradictions = []contradiction{{0, claimAnalysed, "the analysis failed: " + strings.ReplaceAll(err.Error(), "\n", "\n// ")}}
		return nil
	default:
		return errors.Join(c.compare(ctx, parent, group[:half]), c.compare(ctx, parent, group[half:]))
	}
	byLine := map[int][]analysis.Access{}
	for _, a := range said.accesses {
		byLine[a.Line] = append(byLine[a.Line], a)
	}
	top := strings.Count(plainHeader, "\n") + 1
	for _, r := range group {
		for _, d := range definitions(r.lines) {
			for k := d.start; k < d.end; k++ {
				o, accesses := r.seen[k], byLine[top+k]
				if o.names == nil {
					r.judge(k, "read", accesses, o.read)
					r.judge(k, "write", accesses, o.write)
				}
				for _, q := range r.questions[k] {
					r.judgeQuestion(k, accesses, q)
				}
				if len(o.samples) > 0 {
					r.judgeRange(k, said.hovers[r.home(d.name)](top+k, probedColumn), o)
				}
			}
		}
		top += len(r.lines)
	}
	return nil
}

func (r *result) judgeQuestion(line int, accesses []analysis.Access, q question) {
	known := len(r.contradictions)
	r.checked["questions"]++
	r.judge(line, "read", slices.DeleteFunc(slices.Clone(accesses), func(a analysis.Access) bool {
		return a.Column < q.column || a.Column >= q.column+len(q.text)
	}), q.read)
	for i := known; i < len(r.contradictions); i++ {
		r.contradictions[i].detail += ": " + q.text
	}
}

// judge compares the verdicts on a line's reads, or on its writes, with what
// they did. A trace does not tell them apart, so only a claim on all of them counts.
func (r *result) judge(line int, kind string, accesses []analysis.Access, seen outcome) {
	accesses = slices.DeleteFunc(slices.Clone(accesses), func(a analysis.Access) bool { return a.Kind != kind })
	all := func(verdicts ...string) bool {
		return !slices.ContainsFunc(accesses, func(a analysis.Access) bool { return !slices.Contains(verdicts, a.Verdict) })
	}
	if seen&(outside|freed) != 0 {
		r.checked["seen out of bounds"] += len(accesses)
	}
	var claim string
	var against outcome
	switch {
	case len(accesses) == 0:
		return
	case all(claimUnreachable):
		claim, against = claimUnreachable, ran
	case seen == 0:
		return
	case all(claimSafe, claimUnreachable):
		claim, against = claimSafe, outside|freed
	case all(claimOutOfBounds):
		claim, against = claimOutOfBounds, inside
	default:
		return
	}
	r.checked[claim] += len(accesses)
	for _, o := range []outcome{ran, inside, outside, freed} {
		if seen&against&o != 0 {
			did := map[outcome]string{ran: "reached it", inside: "stayed inside", outside: "left the object", freed: "found the object freed"}
			r.contradictions = append(r.contradictions, contradiction{line, claim, fmt.Sprintf("the %s is called %s, but a run %s", kind, claim, did[o])})
		}
	}
}

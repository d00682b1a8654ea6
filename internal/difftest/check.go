package difftest

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fencepost/analysis"
)

// claims are what an analysis says of a file.
type claims struct {
	accesses []analysis.Access
	hover    func(line, column int) *analysis.Hover
}

type analyser func(ctx context.Context, path string) (claims, error)

// fencepost analyses with the product itself.
func fencepost(clang string) analyser {
	return func(ctx context.Context, path string) (claims, error) {
		engine, err := analysis.New(analysis.Options{Clang: clang, NoCache: true, Jobs: 1})
		if err != nil {
			return claims{}, err
		}
		report, err := engine.Check(ctx, analysis.Request{Paths: []string{path}, Accesses: true})
		if err != nil {
			return claims{}, err
		}
		if len(report.Errors) > 0 {
			return claims{}, fmt.Errorf("%s: %s", path, report.Errors[0].Message)
		}
		snapshot, err := engine.Analyze(ctx, path, nil)
		if err != nil {
			return claims{}, err
		}
		return claims{report.Accesses, snapshot.Hover}, nil
	}
}

// The claims that a run can contradict.
const (
	claimSafe        = "safe"
	claimUnreachable = "unreachable"
	claimOutOfBounds = "out-of-bounds"
	claimRange       = "range"
)

type contradiction struct {
	line   int // an index into the program's lines
	claim  string
	detail string
}

// result is the outcome of checking one program.
type result struct {
	program
	plain          []string
	contradictions []contradiction
	checked        map[string]int // claims that the runs could have contradicted, and other counts
}

// reproducer prints the program as C, with its contradictions as comments.
func (r result) reproducer() string {
	lines := slices.Clone(r.plain)
	for _, c := range r.contradictions {
		lines[c.line] += " // WRONG: " + c.detail
	}
	return fmt.Sprintf("// seed %d\n%s%s\n", r.seed, plainHeader, strings.ReplaceAll(strings.Join(lines, "\n"), "@", ""))
}

type checker struct {
	*tracer
	analyse analyser
}

// check runs and analyses programs together in one file, since starting clang costs more than a program does.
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
	results, source := render(programs, seen)
	path := filepath.Join(dir, "plain.c")
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		return nil, err
	}
	said, err := c.analyse(ctx, path)
	if err != nil {
		return nil, err
	}
	byLine := map[int][]analysis.Access{}
	for _, a := range said.accesses {
		byLine[a.Line] = append(byLine[a.Line], a)
	}
	line := strings.Count(plainHeader, "\n")
	for i := range results {
		r := &results[i]
		for k, text := range r.plain {
			o := seen[0]
			seen, line = seen[1:], line+1
			r.judge(k, "read", byLine[line], o.read)
			r.judge(k, "write", byLine[line], o.write)
			if len(o.samples) > 0 {
				r.judgeRange(k, said.hover(line, strings.Index(text, o.names[0])+1), o)
			}
		}
	}
	return results, nil
}

// render writes the programs as plain C, and adds to seen what their gauges read.
func render(programs []program, seen []observation) (results []result, source string) {
	var text strings.Builder
	text.WriteString(plainHeader)
	for i, p := range programs {
		r := result{program: p, checked: map[string]int{"functions": p.functions()}}
		for _, line := range p.lines {
			if o := &seen[0]; o.names != nil {
				line, o.read = gauge(line, *o)
			}
			seen, r.plain = seen[1:], append(r.plain, plain(line))
		}
		text.WriteString(rename(strings.Join(r.plain, "\n"), i) + "\n")
		results = append(results, r)
	}
	return results, text.String()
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

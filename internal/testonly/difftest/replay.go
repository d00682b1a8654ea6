package difftest

// A run that is to be replayed notes the values that it reads and probes, and ends at its first access out
// of bounds. It leaves nothing to chance but its seed: memory starts as zeros, allocation does not fail, and strcmp
// gives -1, 0 or 1. Like the machine, it holds memchr and snprintf to the whole size that they are given.

import (
	"context"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Recording is some generated programs as one file of ordinary C, with what they did natively.
type Recording struct {
	Source    string
	Flags     []string // that it is compiled with
	Functions int
	Runs      []Run
}

// Run is a call of Func with Seed.
type Run struct {
	Program uint64 // the seed that generates it
	Func    string
	Seed    int64
	Notes   []int64 // the arguments of its calls of `note`
	End     End
	Line    int // in Source, of the access that ended it
}

// End is how a run ended.
type End string

// The ends.
const (
	Returned   End = "returned"
	LeftObject End = "object" // or found it freed
	LeftMember End = "member" // or a row, within its object
	CutOff     End = ""       // by other undefined behaviour, or for lack of fuel
)

// untracked matches the statements whose results the IR does not hold.
var untracked = regexp.MustCompile(`__int128|__atomic|__asm__|_overflow`)

// Record generates programs from a seed on, and runs each for some rounds. Source needs the files that it leaves in dir.
func Record(ctx context.Context, clang, dir string, seed uint64, count, rounds int) (*Recording, error) {
	t, err := newTracer(ctx, clang, dir)
	if err != nil {
		return nil, err
	}
	const header = "#include \"replay.h\"\n" + sharedDeclarations
	r := &Recording{Flags: []string{"-I" + t.dir}}
	var text, drivers strings.Builder
	programs := make([]program, count)
	for i := range programs {
		p := generate(seed+uint64(i), allTopics())
		for k, line := range p.lines {
			p.lines[k] = noting(line)
			text.WriteString(rename(plain(strings.Replace(p.lines[k], "ENTER()", "spend();", 1)), i) + "\n")
		}
		const driver = "void replay@(long seed) { state = seed; fill_pool(); note(%[1]s); note(%[1]s); note(%[1]s); }\n"
		drivers.WriteString(rename(fmt.Sprintf(driver, p.call()), i))
		programs[i], r.Functions = p, r.Functions+p.functions()
	}
	r.Source = header + text.String() + drivers.String()

	source, _ := tracedSource(programs)
	out, err := t.execute(ctx, dir, source, strconv.Itoa(rounds))
	for record := range strings.Lines(strings.TrimSpace(out)) {
		i := len(r.Runs) / rounds
		run := parseRun(record)
		run.Program, run.Func, run.Line = programs[i].seed, rename("replay@", i), run.Line+strings.Count(header, "\n")
		r.Runs = append(r.Runs, run)
	}
	return r, err
}

// classes makes a test of a character give 0 or 1.
var classes = strings.NewReplacer("isdigit(", "!!isdigit(", "isalpha(", "!!isalpha(")

func noting(line string) string {
	line = classes.Replace(line)
	if value, ok := strings.CutPrefix(line, "sink = "); ok {
		return "note(" + strings.TrimSuffix(value, ";") + ");"
	}
	switch {
	case strings.HasPrefix(line, "PROBE"):
		return "note(" + strings.Join(scalarName.FindAllString(line, -1), "), note(") + ");"
	case untracked.MatchString(line):
		return ";"
	}
	return line
}

func parseRun(record string) (run Run) {
	fields := strings.Fields(record)
	run.Seed, _ = strconv.ParseInt(fields[0], 10, 64)
	for _, field := range fields[1:] {
		if n, err := strconv.ParseInt(field, 10, 64); err == nil {
			run.Notes = append(run.Notes, n)
			continue
		}
		end, line, _ := strings.Cut(field, ":")
		run.End = End(end)
		run.Line, _ = strconv.Atoi(line)
	}
	return run
}

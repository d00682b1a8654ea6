package difftest

import (
	"context"
	"embed"
	"fmt"
	"math/big"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

//go:embed runtime
var runtimeFiles embed.FS

// outcome is the set of things that a line's reads, or its writes, did in some run.
type outcome int

const (
	ran outcome = 1 << iota
	inside
	outside
	freed
)

// observation is what the runs saw of one line.
type observation struct {
	read, write outcome
	names       []string     // of a probe's variables; the first is the probed one
	samples     [][]*big.Int // their values at the moments that probe.h keeps
}

const (
	rounds     = 300 // of inputs for each program
	probeWidth = 16  // VALUES in probe.h
)

// tracer compiles and runs programs.
type tracer struct {
	clang string
	dir   string // holds the runtime
}

func newTracer(ctx context.Context, clang, dir string) (*tracer, error) {
	if err := os.CopyFS(dir, runtimeFiles); err != nil {
		return nil, err
	}
	t := &tracer{clang, filepath.Join(dir, "runtime")}
	_, err := output(ctx, t.dir, clang, "-w", "-O1", "-c", "trace.c")
	return t, err
}

func output(ctx context.Context, dir, name string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, name, args...)
	var stderr strings.Builder
	cmd.Dir, cmd.Stderr = dir, &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", cmd, err, &stderr)
	}
	return string(out), nil
}

var (
	scalarName      = regexp.MustCompile(`\bv\d+\b`)
	sizeDeclaration = regexp.MustCompile(`\bsize_t (v\d+)\b`)
)

// execute compiles a traced source, runs it and returns what it prints.
func (t *tracer) execute(ctx context.Context, dir, source string, args ...string) (string, error) {
	if err := os.WriteFile(filepath.Join(dir, "traced.c"), []byte(source), 0o600); err != nil {
		return "", err
	}
	// The checks trap, so they need no sanitizer library.
	const checks = "signed-integer-overflow,shift-exponent,integer-divide-by-zero,vla-bound"
	if _, err := output(ctx, dir, t.clang, "-w", "-fsanitize="+checks, "-fsanitize-trap="+checks,
		"-I", t.dir, "traced.c", filepath.Join(t.dir, "trace.o"), "-o", "traced"); err != nil {
		return "", err
	}
	return output(ctx, dir, filepath.Join(dir, "traced"), args...)
}

// run returns an observation for each line of the programs, one after another.
func (t *tracer) run(ctx context.Context, dir string, programs []program) ([]observation, error) {
	source, seen := tracedSource(programs)
	out, err := t.execute(ctx, dir, source)
	for record := range strings.Lines(out) {
		fields := strings.Fields(record)
		line, _ := strconv.Atoi(fields[0])
		values := make([]*big.Int, len(fields)-2)
		for i := range values {
			values[i], _ = new(big.Int).SetString(fields[i+2], 10)
		}
		if o := &seen[line-1]; fields[1] == "probe" {
			o.samples = append(o.samples, values)
		} else {
			o.read, o.write = outcome(values[0].Int64()), outcome(values[1].Int64())
		}
	}
	return seen, err
}

// tracedSource also returns an observation for each line, with only its names set.
func tracedSource(programs []program) (string, []observation) {
	var text, driver, calls strings.Builder
	var seen []observation
	text.WriteString("#include \"trace.h\"\n" + sharedDeclarations + "#line 1\n")
	for i, p := range programs {
		reset := ""
		for _, d := range definitions(p.lines) {
			if d.kind == variable {
				reset += resetOf(d.name, p.lines[d.start])
			}
			var scope, sizes []string
			for _, line := range p.lines[d.start:d.end] {
				var names []string
				if strings.HasPrefix(line, "PROBE") {
					names = probeNames(line, scope)
					line = probeCall(names, sizes)
				}
				scope = append(scope, scalarName.FindAllString(line, -1)...)
				for _, m := range sizeDeclaration.FindAllStringSubmatch(line, -1) {
					sizes = append(sizes, m[1])
				}
				seen = append(seen, observation{names: names})
				text.WriteString(rename(traced(line), i) + "\n")
			}
		}
		driver.WriteString(rename(fmt.Sprintf("static void reset@(void) { %s}\nstatic void call@(void) { note(%s); }\n", reset, p.call()), i))
		calls.WriteString(rename(fmt.Sprintf("run(reset@, call@, %du, %d);\n", p.seed, rounds), i))
	}
	return text.String() + driver.String() + "void run_all(void) {\n" + calls.String() + "}\n", seen
}

// resetOf returns the statement that gives a global its first value. A traced pointer is no constant, so it is assigned.
func resetOf(name, declaration string) string {
	if _, value, late := strings.Cut(declaration, "= LATE"); late {
		return name + " = " + value + " "
	}
	if strings.Contains(declaration, "const ") {
		return ""
	}
	return fmt.Sprintf("reset(&%s, sizeof %[1]s); ", name)
}

// probeNames returns the variables of a probe, then others that a reported range may name.
func probeNames(line string, scope []string) []string {
	names := scalarName.FindAllString(line, -1)
	for _, name := range scope {
		if len(names) < probeWidth && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// probeCall passes each variable as a long, with a bit for each that is a size_t.
func probeCall(names, sizes []string) string {
	unsigned := 0
	for i, name := range names {
		if slices.Contains(sizes, name) {
			unsigned |= 1 << i
		}
	}
	return fmt.Sprintf("probe(__LINE__, %d, %d, (long[]){%s});", len(names), unsigned, strings.Join(names, ", "))
}

func rename(text string, program int) string {
	return strings.ReplaceAll(text, "@", "_"+strconv.Itoa(program))
}

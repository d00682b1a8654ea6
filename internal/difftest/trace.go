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
	samples     [][]*big.Int // their values where the first is at an extreme, alone or against another
}

const (
	rounds     = 300 // of inputs for each program
	probeWidth = 16  // VALUES in trace.c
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
	scalarName = regexp.MustCompile(`\bv\d+\b`)
	variable   = regexp.MustCompile(`^(?:static )?(?:unsigned )?(?:char|short|int|long|struct vec) \*?(g\d+@)`)
)

// run returns an observation for each line of the programs, one after another.
func (t *tracer) run(ctx context.Context, dir string, programs []program) ([]observation, error) {
	source, seen := tracedSource(programs)
	if err := os.WriteFile(filepath.Join(dir, "traced.c"), []byte(source), 0o600); err != nil {
		return nil, err
	}
	// The checks trap, so they need no sanitizer library.
	const checks = "signed-integer-overflow,shift-exponent,integer-divide-by-zero,vla-bound"
	if _, err := output(ctx, dir, t.clang, "-w", "-fsanitize="+checks, "-fsanitize-trap="+checks,
		"-I", t.dir, "traced.c", filepath.Join(t.dir, "trace.o"), "-o", "traced"); err != nil {
		return nil, err
	}
	out, err := output(ctx, dir, filepath.Join(dir, "traced"))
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
	var text, driver strings.Builder
	var seen []observation
	text.WriteString("#include \"trace.h\"\n" + sharedDeclarations + "#line 1\n")
	calls := ""
	for i, p := range programs {
		var scope []string
		keeps := ""
		for _, line := range p.lines {
			if strings.Contains(line, "ENTER()") {
				scope = nil
			}
			if m := variable.FindStringSubmatch(line); m != nil {
				keeps += fmt.Sprintf("keep(&%s, sizeof %[1]s); ", m[1])
			}
			var names []string
			if strings.HasPrefix(line, "PROBE") {
				names = probeNames(line, scope)
				line = "PROBE(0, " + strings.Join(names, ", ") + ");"
			}
			scope = append(scope, scalarName.FindAllString(line, -1)...)
			seen = append(seen, observation{names: names})
			text.WriteString(rename(traced(line), i) + "\n")
		}
		driver.WriteString(rename(fmt.Sprintf("static void keep@(void) { %s}\nstatic void call@(void) { entry@(%s); }\n",
			keeps, strings.Join(p.args, ", ")), i))
		calls += rename(fmt.Sprintf("run(keep@, call@, %du, %d);\n", p.seed, rounds), i)
	}
	return text.String() + driver.String() + "void run_all(void) {\n" + calls + "}\n", seen
}

// probeNames returns the two variables of a probe, then others that a reported range may name.
func probeNames(line string, scope []string) []string {
	names := scalarName.FindAllString(line, -1)
	for _, name := range scope {
		if len(names) < probeWidth && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

func rename(text string, program int) string {
	return strings.ReplaceAll(text, "@", "_"+strconv.Itoa(program))
}

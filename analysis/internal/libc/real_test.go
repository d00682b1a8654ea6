//go:build linux

package libc

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fencepost/internal/testonly/clangtest"
)

// readCalls returns the trials of testdata/calls.txt, and the functions that it says cannot be run.
func readCalls(t *testing.T) (trials []trial, excused []string) {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", "calls.txt"))
	if err != nil {
		t.Fatal(err)
	}
	pools := map[string][]string{}
	for line := range strings.Lines(string(data)) {
		line = strings.TrimSpace(line)
		names, args, _ := strings.Cut(line, "(")
		switch name, values, isPool := strings.Cut(line, " = "); {
		case line == "" || line[0] == '#':
		case line[0] == '-':
			excused = append(excused, strings.Fields(line[1:])...)
		case isPool && !strings.Contains(name, "("):
			pools[name] = strings.Split(values, " | ")
		default:
			for name := range strings.FieldsSeq(names) {
				trials = append(trials, newTrial(t, name, strings.TrimSuffix(args, ")"), pools))
			}
		}
	}
	return trials, excused
}

func newTrial(t *testing.T, name, args string, pools map[string][]string) trial {
	t.Helper()
	made := trial{function: name, model: Lookup(name), repeats: 1}
	if args == "" {
		made.repeats = 20 // such a function may answer differently each time
	}
	for _, arg := range splitArguments(args) {
		if pools[arg] != nil {
			made.pools = append(made.pools, pools[arg])
		} else {
			made.pools = append(made.pools, []string{arg})
		}
	}
	if made.model == nil || made.model.Params > len(made.pools) {
		t.Fatalf("no model fits the call %s", made.spell(0))
	}
	return made
}

func splitArguments(list string) (args []string) {
	depth, start := 0, 0
	list = strings.ReplaceAll(list, "OPERANDS", `-42, "word", 0`)
	for i, c := range list + "," {
		depth += strings.Count(string(c), "(") - strings.Count(string(c), ")")
		if c == ',' && depth == 0 && i > 0 {
			args, start = append(args, strings.TrimSpace(list[start:i])), i+1
		}
	}
	return args
}

// runTrials returns, for each trial, the call that contradicts its model and how, or "".
func runTrials(t *testing.T, trials []trial) []string {
	t.Helper()
	dir := t.TempDir()
	source, program := filepath.Join(dir, "harness.c"), filepath.Join(dir, "harness")
	if err := os.WriteFile(source, []byte(harness(trials)), 0o600); err != nil {
		t.Fatal(err)
	}
	compile := exec.CommandContext(t.Context(), clangtest.Newest(t), "-w", "-fno-builtin", "-Wno-incompatible-pointer-types",
		"-Wno-incompatible-function-pointer-types", "-Itestdata", source, "-o", program, "-lm")
	if out, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("the harness does not compile; it needs glibc 2.36 or later (`sudo apt-get install libc6-dev`): %v\n%s", err, out)
	}
	run := exec.CommandContext(t.Context(), program)
	run.Dir, run.Stderr = dir, t.Output()
	out, err := run.Output()
	if err != nil {
		t.Fatal(err)
	}
	faults := slices.Repeat([]string{"it did not finish"}, len(trials))
	for line := range strings.Lines(string(out)) {
		var i, call int
		if _, err := fmt.Sscan(line, &i, &call); err != nil {
			t.Fatalf("the harness printed %q: %v", line, err)
		}
		if what := strings.SplitN(strings.TrimSpace(line), " ", 3)[2]; what == "ok" {
			faults[i] = ""
		} else {
			faults[i] = trials[i].spell(call) + ": " + what
		}
	}
	return faults
}

func TestModelsHoldInRuns(t *testing.T) {
	t.Parallel()
	trials, _ := readCalls(t)
	calls := 0
	for i, fault := range runTrials(t, trials) {
		if calls += trials[i].calls(); fault != "" {
			t.Errorf("the model of %s does not hold: %s", trials[i].function, fault)
		}
	}
	t.Logf("%d functions, %d calls", len(trials), calls)
}

func TestEveryWriterIsRun(t *testing.T) {
	trials, covered := readCalls(t)
	for _, trial := range trials {
		covered = append(covered, trial.function)
	}
	done := map[string]bool{}
	for _, name := range covered {
		for _, text := range index()[name] {
			done[text] = true
		}
	}
	for name, text := range entries() {
		m, _ := parse(name, text)
		if !done[text] && m != nil && slices.ContainsFunc(m.Buffers, func(b Buffer) bool { return b.Write && !b.Implicit }) {
			t.Errorf("%s writes a buffer, but testdata/calls.txt neither calls it nor says why not", name)
			done[text] = true
		}
	}
}

func TestRunsRefuteWrongModels(t *testing.T) {
	t.Parallel()
	wrong := [][2]string{
		{"strncat(d, s, n): write d[min(n, len(s))] at len(d)", "a byte"},
		{"strtok_r(s, set, state): write s[len(s)+1] optional; write state[8] implicit", "writes a byte"},
		{"recvmsg(fd, m, flags): write m[?] implicit; write *m[?]", "writes a byte"},
		{"strnlen(s, n): read s[min(n, len(s))]", "touches a byte"},
		{"strncpy(d, s, n): write d[n] length <= n-1", "another length"},
		{"gets(s): write s[line+1] length = line", "another length"},
		{"getnameinfo(a, size, host, n, service, m): write host[n] optional length <= n-1; write service[m] optional", "another length"},
		{"strncpy(d, s, n): write d[n] copy s", "other contents"},
		{"strtol(s, end): write end[8] optional pointer s", "other contents"},
		{"ntohs(x): return 0..32767", "result"},
		{"arc4random(): return 0..", "result"},
		{"read(fd, buf, n): write buf[n]; return 0..n", "result"},
		{"recv(fd, buf, n): write buf[n]; return -1..n", "result"},
		{"epoll_wait(fd, events, int n): write events[?]; return -1..n", "result"},
		{"strchr(s, c): return into s at 0..len(s)-1 nullable", "result"},
		{"malloc(n): return new[n]", "null"},
		{"malloc(n): return new[2*n] nullable", "too small"},
		{"dirname(s): write s[len(s)+1]; return static[?] string", "memory of the program"},
		{"mktime(tm): write tm[?] implicit", "changes timezone"},
		{"setenv(name, value): read name; read value", "changes environ"},
	}
	all, _ := readCalls(t)
	var trials []trial
	for _, w := range wrong {
		m, err := Parse(w[0])
		if err != nil {
			t.Fatal(err)
		}
		planted := all[slices.IndexFunc(all, func(t trial) bool { return t.function == m.Name })]
		planted.model = m
		trials = append(trials, planted)
	}
	for i, fault := range runTrials(t, trials) {
		if !strings.Contains(fault, wrong[i][1]) {
			t.Errorf("%s: the runs found %q, want %q", wrong[i][0], fault, wrong[i][1])
		}
	}
}

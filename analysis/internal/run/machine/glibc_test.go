package machine_test

import (
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"fencepost/analysis/internal/run/machine"
	"fencepost/analysis/internal/run/machine/machinetest"
	"fencepost/analysis/internal/run/script"
	"fencepost/internal/testonly/clangtest"
)

var calls = flag.Int("calls", 3000, "how many groups of library calls to compare")

func TestAgreesWithGlibc(t *testing.T) {
	const path = "testdata/calls.c"
	code, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	clangtest.Each(t, func(t *testing.T, clang string) {
		native := filepath.Join(t.TempDir(), "calls")
		build := exec.CommandContext(t.Context(), clang, "-w", "-DNATIVE", "-fno-builtin", "-ffp-contract=off", path, "-lm", "-o", native)
		if out, err := build.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		out, err := exec.CommandContext(t.Context(), native, fmt.Sprint(*firstSeed), fmt.Sprint(*calls)).Output()
		if err != nil {
			t.Fatal(err)
		}
		p := machinetest.Compile(t, clang, string(code))
		seed, values := int64(*firstSeed), 0
		failed := map[string]bool{} // by line, so that one flaw is reported once
		for record := range strings.Lines(string(out)) {
			o := machine.Play(p, &script.Script{Func: "calls", Args: []script.Value{{Bits: seed}}}, limit)
			wanted := strings.Fields(record)
			if where, what := compareNotes(p, o, wanted); what == "" {
				values += len(wanted)
			} else if !failed[where] {
				failed[where] = true
				t.Errorf("seed %d, %s: %s", seed, where, what)
			}
			seed++
		}
		t.Logf("%d values agree", values)
		if values == 0 {
			t.Error("nothing was compared")
		}
	})
}

// compareNotes returns the first difference, if there is one.
func compareNotes(p *machinetest.Program, o *machine.Outcome, wanted []string) (where, what string) {
	notes := noted(o, "note", "near")
	for i, e := range notes[:min(len(notes), len(wanted))] {
		want, _ := strconv.ParseInt(wanted[i], 10, 64)
		x, y := math.Float64frombits(uint64(e.Value.Bits)), math.Float64frombits(uint64(want))
		if e.Value.Bits == want || e.Frame.Func.Decl.Name == "near" && math.Abs(x-y) <= 1e-12*math.Abs(y) {
			continue
		}
		call := e.Frame.Call
		for strings.HasPrefix(call.Frame.Func.Decl.Name, "note_") {
			call = call.Frame.Call
		}
		return fmt.Sprint("line ", p.Line(call.Frame.Func, call.Instr)), fmt.Sprintf("note %d is %#x, want %#x", i, e.Value.Bits, want)
	}
	if len(notes) != len(wanted) || o.Why != "it returned" {
		return describe(o), fmt.Sprintf("it made %d notes, want %d", len(notes), len(wanted))
	}
	return "", ""
}

package machine_test

import (
	"flag"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/machine"
	"fencepost/analysis/internal/run/machine/machinetest"
	"fencepost/analysis/internal/run/script"
	"fencepost/internal/testonly/clangtest"
	"fencepost/internal/testonly/difftest"
)

var (
	programs  = flag.Int("programs", 120, "how many programs to generate")
	firstSeed = flag.Uint64("seed", 1, "the seed of the first program or call; the next ones count up")
)

// noted returns the parameters of the functions of some names, which each test theirs once.
func noted(o *machine.Outcome, names ...string) (params []*machine.Event) {
	for _, test := range o.Tests {
		if slices.Contains(names, test.Frame.Func.Decl.Name) {
			params = append(params, test.Args[0].Args[0])
		}
	}
	return params
}

var generatedName = regexp.MustCompile(`^(f\d+|entry)_\d+$`)

// faultLine returns the line of the generated code that is at fault, or has called what is.
func faultLine(p *machinetest.Program, f *machine.Fault) int {
	e := f.At
	for !generatedName.MatchString(e.Frame.Func.Decl.Name) {
		e = e.Frame.Call
	}
	return p.Line(e.Frame.Func, e.Instr)
}

// replay counts the ways in which the machine agrees with a native run, and fails if it does not.
func replay(p *machinetest.Program, run difftest.Run, counts map[string]int) error {
	o := machine.Play(p, &script.Script{Func: ir.Symbol(run.Func), Args: []script.Value{{Bits: run.Seed}}}, 2_000_000)
	err := compareRuns(p, o, run, counts)
	if err != nil && mixesPointers(o) {
		counts["rests on an address"]++
		return nil
	}
	return err
}

// mixesPointers reports whether a test or the fault rests on a load that took a part of a pointer for a number, or
// the reverse. The native run has other addresses.
func mixesPointers(o *machine.Outcome) bool {
	work, seen := slices.Clone(o.Tests), map[*machine.Event]bool{nil: true}
	if o.Fault != nil {
		work = append(work, o.Fault.At)
	}
	var stored func(e *machine.Event) (pointers, numbers bool)
	stored = func(e *machine.Event) (pointers, numbers bool) {
		if e.Instr.Op == ir.OpStore {
			pointers = e.Args[1] != nil && e.Args[1].Value.Object != nil
			return pointers, !pointers
		}
		if e.Instr.Op == ir.OpCopy && e.Instr.Args[1].Op == ir.OpGlobal { // an initialiser
			pointers = slices.ContainsFunc(e.Instr.Args[1].Global.Init, func(c ir.Cell) bool { return c.Target != "" })
		}
		for _, writer := range e.From {
			p, n := stored(writer)
			pointers, numbers = pointers || p, numbers || n
		}
		return pointers, numbers
	}
	for len(work) > 0 {
		e := work[len(work)-1]
		if work = work[:len(work)-1]; seen[e] {
			continue
		}
		if e.Instr.Op == ir.OpLoad {
			if pointers, numbers := stored(e); pointers && (numbers || e.Instr.Type.Kind != ir.Ptr) {
				return true
			}
		}
		seen[e], work = true, append(append(work, e.Args...), e.From...)
	}
	return false
}

func compareRuns(p *machinetest.Program, o *machine.Outcome, run difftest.Run, counts map[string]int) error {
	notes, line := noted(o, "note"), 0
	if o.Fault != nil {
		line = faultLine(p, o.Fault)
	}
	counts["steps"] += o.Steps
	for i, want := range run.Notes {
		if i == len(notes) {
			return fmt.Errorf("it ends early, on line %d: %s", line, describe(o))
		}
		if e := notes[i]; e.Value.Bits != want || e.Value.Object != nil {
			return fmt.Errorf("line %d notes %d, want %d", p.Line(e.Frame.Call.Frame.Func, e.Frame.Call.Instr), e.Value.Bits, want)
		}
		counts["values"]++
	}
	together := len(notes) == len(run.Notes)
	switch {
	case run.End == difftest.CutOff:
		counts["cut off"]++
	case run.End == difftest.Returned && together && o.Why == "it returned":
		counts["returned"]++
	case run.End != difftest.Returned && together && line == run.Line:
		counts["same fault in "+string(run.End)]++
	case run.End == difftest.LeftMember:
		counts["went on from member"]++ // a run keeps to fewer bounds than a proof does
	default:
		return fmt.Errorf("it ends on line %d with %q, want %s on line %d", line, describe(o), run.End, run.Line)
	}
	return nil
}

func TestAgreesWithNativeRuns(t *testing.T) {
	const batch, rounds = 200, 20
	clangtest.Each(t, func(t *testing.T, clang string) {
		counts := map[string]int{}
		for done := 0; done < *programs; done += batch {
			r, err := difftest.Record(t.Context(), clang, t.TempDir(), *firstSeed+uint64(done), min(batch, *programs-done), rounds)
			if err != nil {
				t.Fatal(err)
			}
			counts["functions"] += r.Functions
			p := machinetest.Compile(t, clang, r.Source, r.Flags...)
			failed := map[uint64]bool{}
			for _, run := range r.Runs {
				if err := replay(p, run, counts); err != nil && !failed[run.Program] {
					failed[run.Program] = true
					t.Errorf("seed %d, with the input %d: %v", run.Program, run.Seed, err)
				}
			}
			if *programs == 1 {
				for i, line := range strings.Split(r.Source, "\n") {
					t.Log(i+1, line)
				}
			}
		}
		t.Log(counts)
		if *programs >= 100 && (counts["returned"] == 0 || counts["same fault in object"] == 0 || counts["same fault in member"] <= counts["went on from member"]) {
			t.Errorf("too little was compared: %v", counts)
		}
	})
}

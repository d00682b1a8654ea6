package story_test

import (
	"fmt"
	"slices"
	"testing"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/machine"
	"fencepost/analysis/internal/run/machine/machinetest"
	"fencepost/analysis/internal/run/script"
	"fencepost/analysis/internal/run/story"
	"fencepost/internal/testonly/clangtest"
)

// tell plays f with an argument up to the last store of the function failing, and tells that run.
func tell(t *testing.T, code string, failing ir.Symbol, arg int64) story.Story {
	t.Helper()
	p := machinetest.Compile(t, clangtest.Newest(t), "int t[16];\n"+code)
	stores := p.Sites(failing, "store")
	run := machine.Play(p, &script.Script{Func: "f", Args: []script.Value{{Bits: arg}}, Goal: script.Goal{Site: stores[len(stores)-1]}}, 1000)
	if !run.Reached {
		t.Fatal(run.Why)
	}
	return story.Of(run, p, func(*machine.Event) string { return "" })
}

func TestSteps(t *testing.T) {
	kinds := map[evidence.StepKind]string{evidence.GuardEdge: "guard", evidence.LastIteration: "loop", evidence.Branch: "branch", evidence.Accessed: "access"}
	for _, c := range []struct {
		name, code string
		arg        int64
		want       []string
	}{
		{"only the tightest guard", "void f(int k) { if (k > 100) return; if (k < 0) return; if (k <= 16) t[k] = 0; }", 16, []string{"guard k=16"}},
		{"no test of other values", "void f(int k) { if (k > 3) for (int i = 0; i <= 16; i++) t[i] = 0; }", 4, []string{"loop i=16"}},
		{"the arm that chose", "void f(int k) { int i = 0; if (k) i = 16; t[i] = 0; }", 1, []string{"branch i=16"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			var got []string
			for _, s := range tell(t, c.code, "f", c.arg).Steps {
				got = append(got, fmt.Sprintf("%s %s=%s", kinds[s.Kind], s.Name, s.Value))
			}
			if !slices.Equal(got, c.want) {
				t.Errorf("the steps are %q, want %q", got, c.want)
			}
		})
	}
}

func TestCalls(t *testing.T) {
	const set = "void set(int i) { t[i] = 0; }\n"
	for _, c := range []struct {
		name, code              string
		needsCaller, inevitable bool
	}{
		{"constant", set + "void f(int k) { set(16); }", true, true},
		{"guarded parameter", set + "void f(int k) { if (k <= 16) set(k); }", true, false},
		{"one of two constants", set + "void f(int k) { int i = 0; if (k) i = 16; set(i); }", true, false},
		{"the callee's own", "void set(int on) { int i = 16; if (on) t[i] = 0; }\nvoid f(int k) { set(k); }", false, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := tell(t, c.code, "set", 16)
			if s.Called != "set" || s.NeedsCaller != c.needsCaller || s.Inevitable != c.inevitable {
				t.Errorf("%s needs its caller: %v, is inevitable: %v; want %v and %v", s.Called, s.NeedsCaller, s.Inevitable, c.needsCaller, c.inevitable)
			}
		})
	}
}
